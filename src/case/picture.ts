import { drawField, typicalPeak } from "../formats/pictures/field-picture.js";
import { InputError } from "../runtime/errors.js";
import { Field } from "./field.js";

export interface PictureOptions {
  /** The width of the plotted area in pixels. By default its longer side has 800. */
  width?: number;
  /** The magnitude at which colours saturate. By default it follows the field. */
  colorLimit?: number;
}

/** A PNG file of a field, with its walls, axes and a colour bar. */
export function renderPng(field: Field, { width, colorLimit }: PictureOptions = {}): Uint8Array {
  if (!(field instanceof Field)) throw new InputError([], "renderPng takes a field, such as result.field.");
  if (colorLimit !== undefined && !(colorLimit > 0 && colorLimit < Infinity))
    throw new InputError(["colorLimit"], "must be a number above 0.");
  const raster = field.raster({ width });
  return drawField(field.composite, raster, field.time, colorLimit ?? typicalPeak(raster)).toPng();
}
