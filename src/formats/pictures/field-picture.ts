import { ticks } from "d3-array";
import { clamp } from "../../algebra/arrays.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { Raster } from "../../grid/raster.js";
import { type Canvas, type Color, ink } from "./canvas.js";
import { fieldColors, sequentialColors } from "./color-scales.js";
import { write } from "./lettering.js";
import { label, Plot, solid } from "./plot.js";
import { Slice, type SliceOption } from "../../grid/slice.js";

/** The magnitude that all but a thousandth of the pixels stay under, so that a point source does not wash out the rest. */
export function typicalPeak({ values }: Pick<Raster, "values">, samples = 50_000): number {
  const stride = Math.ceil(values.length / samples) | 1;
  const sampled: number[] = [];
  for (let index = 0; index < values.length; index += stride)
    if (!Number.isNaN(values[index])) sampled.push(Math.abs(values[index]));
  const magnitudes = Float64Array.from(sampled).sort();
  return magnitudes[Math.floor(0.999 * magnitudes.length)] || magnitudes.at(-1) || 0;
}

export interface FieldStyle {
  readonly caption: string;
  readonly slice?: SliceOption;
  /** Of the quantity, over the colour bar. */
  readonly name: string;
  /** The values at which colours saturate. */
  readonly range: readonly [number, number];
  readonly isSequential?: boolean;
}

export function colorsOf({ isSequential }: Pick<FieldStyle, "isSequential">): readonly Color[] {
  return isSequential ? sequentialColors : fieldColors;
}

/** A field with its walls, axes and colour bar. */
export function drawField(grid: CompositeGrid, raster: Raster, style: FieldStyle): Canvas {
  const { width, height, values } = raster;
  const slice = new Slice(grid.bounds, style.slice);
  const plot = new Plot(slice.bounds, width, height);
  const { canvas, area, key } = plot;
  const [least, most] = style.range[0] < style.range[1] ? style.range : [-1, 1];
  const colors = colorsOf(style);
  const shareOf = (value: number): number => (value - least) / (most - least);
  const colorOf = (share: number): Color => colors[Math.round(clamp(share, 0, 1) * (colors.length - 1))];
  const isAtWall = (row: number, column: number): boolean =>
    [
      [row - 1, column],
      [row + 1, column],
      [row, column - 1],
      [row, column + 1],
    ].some(([other, place]) => place >= 0 && place < width && Number.isFinite(values[other * width + place]));
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const value = values[row * width + column];
      canvas.paint(
        area.left + column,
        area.top + height - 1 - row,
        Number.isNaN(value) ? (grid.dimension === 3 && isAtWall(row, column) ? ink : solid) : colorOf(shareOf(value)),
      );
    }
  }
  plot.outline(grid.region.walls);
  plot.drawAxes();
  write(canvas, [style.caption, slice.caption].filter(Boolean).join(", "), area.left, key.top - 18);

  for (let row = 0; row < key.height; row++)
    canvas.fill({ ...key, top: key.top + row, height: 1 }, colorOf(1 - (row + 0.5) / key.height));
  canvas.frame(key);
  write(canvas, style.name, key.left + key.width / 2, key.top - 18, 0.5);
  for (const value of ticks(least, most, Math.max(3, key.height / 90))) {
    const row = Math.floor(key.top + key.height * (1 - shareOf(value)));
    canvas.fill({ left: key.left + key.width, top: row, width: 5, height: 1 }, ink);
    write(canvas, label(value), key.left + key.width + 10, row);
  }
  return canvas;
}
