import type { Field } from "../case/field.js";
import type { Color } from "../formats/pictures/canvas.js";
import type { Raster, RasterOptions } from "../grid/raster.js";
import { PixelMap } from "./pixel-map.js";

export type Pixels = Pick<Raster, "width" | "height" | "values">;

/** Takes rasters of one field after another, as quickly as their grids allow. */
export class Rasterizer {
  private map: PixelMap | undefined;
  private values: Float64Array | undefined;

  /** The next call overwrites the values. */
  pixelsOf(field: Field, options: RasterOptions & { readonly width: number }): Pixels {
    const [{ composite }, { width }] = [field, options];
    if (!PixelMap.suits(composite) || options.slice) return field.raster(options);
    if (this.map?.grid !== composite || this.map.width !== width)
      [this.map, this.values] = [new PixelMap(composite, width), undefined];
    return { width, height: this.map.height, values: (this.values = this.map.read(field.values, this.values)) };
  }
}

/** The bytes of an `ImageData`, with y upwards and nothing outside the region. The colours span a range of values. */
export function paint(
  { width, height, values }: Pixels,
  colors: readonly Color[],
  [least, most]: readonly number[],
): Uint8ClampedArray<ArrayBuffer> {
  const palette = new Uint32Array(Uint8Array.from(colors.flatMap((color) => [...color, 255])).buffer);
  const words = new Uint32Array(width * height);
  const [last, scale] = [palette.length - 1, palette.length / (most - least)];
  for (let row = 0; row < height; row++) {
    for (let from = row * width, to = (height - 1 - row) * width, end = from + width; from < end; from++, to++) {
      const place = (values[from] - least) * scale;
      if (!Number.isNaN(place)) words[to] = palette[place <= 0 ? 0 : place >= last ? last : place | 0];
    }
  }
  return new Uint8ClampedArray(words.buffer);
}
