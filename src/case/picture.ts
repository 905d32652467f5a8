import type { Canvas } from "../formats/pictures/canvas.js";
import { drawField, type FieldStyle, typicalPeak } from "../formats/pictures/field-picture.js";
import { label } from "../formats/pictures/plot.js";
import type { Raster, RasterOptions } from "../grid/raster.js";
import type { SliceOption } from "../grid/slice.js";
import { InputError } from "../runtime/errors.js";
import { ComplexField, type ComplexPart, partOf } from "./complex-field.js";
import { Field } from "./field.js";

/** How a field is drawn. The width is that of the plotted area. */
export interface PictureOptions extends RasterOptions {
  /** The magnitude at which colours saturate. By default it follows the field. */
  colorLimit?: number;
  /** What to show of a complex field. The default is `real`. */
  part?: ComplexPart;
}

/** A picture of the level spans this many decibels. */
const levelRange = 40;

export function requireColorLimit(colorLimit: number | undefined): void {
  if (colorLimit !== undefined && !(colorLimit > 0 && colorLimit < Infinity))
    throw new InputError(["colorLimit"], "must be a number above 0.");
}

/** A PNG file of a field, with its walls, axes and a colour bar. */
export function renderPng(field: Field | ComplexField, options: PictureOptions = {}): Uint8Array {
  const { colorLimit, part, slice } = options;
  requireColorLimit(colorLimit);
  if (field instanceof ComplexField) return drawPart(field, field.rasters(options), part ?? "real", options).toPng();
  if (!(field instanceof Field)) throw new InputError([], "renderPng takes a field, such as result.field.");
  if (part !== undefined && part !== "real")
    throw new InputError(["part"], "is for complex fields, and this one is real.");
  const raster = field.raster(options);
  return drawReal(field, raster, colorLimit ?? typicalPeak(raster), slice).toPng();
}

export function drawReal(
  { composite, time, omega, name }: Field,
  raster: Raster,
  limit: number,
  slice?: SliceOption,
): Canvas {
  const moment = time < Infinity ? `t = ${label(time, 4)}` : "";
  const caption = omega === undefined ? moment : `ω = ${label(omega, 7)}`;
  return drawField(composite, raster, { caption, slice, name, range: [-limit, limit] });
}

/** From the rasters of a field's real and imaginary parts. */
export function drawPart(
  { composite, omega, name }: ComplexField,
  [re, im]: readonly Raster[],
  part: ComplexPart,
  { colorLimit, slice }: PictureOptions,
): Canvas {
  const rasterOf = (which: ComplexPart): Raster => ({ ...re, values: partOf(which, re.values, im.values) });
  const limit = colorLimit ?? (typicalPeak(rasterOf("magnitude")) || 1);
  return drawField(composite, rasterOf(part), {
    ...styleOfPart(part, name, limit),
    slice,
    caption: `ω = ${label(omega, 7)}`,
  });
}

/** How one part of a complex field is coloured, if its magnitude saturates at some limit. */
export function styleOfPart(part: ComplexPart, name: string, limit: number): Omit<FieldStyle, "caption"> {
  const level = 20 * Math.log10(limit);
  const styles: Record<ComplexPart, Omit<FieldStyle, "caption">> = {
    real: { name: `Re ${name}`, range: [-limit, limit] },
    imaginary: { name: `Im ${name}`, range: [-limit, limit] },
    magnitude: { name: `|${name}|`, range: [0, limit], isSequential: true },
    phase: { name: `arg ${name}`, range: [-Math.PI, Math.PI] },
    level: { name: "dB", range: [level - levelRange, level], isSequential: true },
  };
  return styles[part];
}
