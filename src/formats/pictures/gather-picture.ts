import { ticks } from "d3-array";
import { clamp } from "../../algebra/arrays.js";
import { type Canvas, type Color, ink } from "./canvas.js";
import { fieldColors } from "./color-scales.js";
import { write } from "./lettering.js";
import { label, Plot } from "./plot.js";

export interface GatherStyle {
  /** What the traces are laid out by, and its value for the first and for the last. */
  readonly across: { readonly name: string; readonly ends: readonly number[] };
  readonly endTime: number;
  readonly width: number;
  readonly height: number;
  /** The magnitude at which colours saturate. */
  readonly limit: number;
}

/** Traces side by side, with time running down. Each has a sample for each row of the picture. */
export function drawGather(traces: readonly Float64Array[], style: GatherStyle): Canvas {
  const { across, endTime, width, height, limit } = style;
  const [first, last] = across.ends;
  const margin = Math.abs(last - first) / (2 * (traces.length - 1)) || 0.5;
  const view = { min: [Math.min(first, last) - margin, 0], max: [Math.max(first, last) + margin, endTime] };
  const plot = new Plot(view, width, height);
  const { canvas, area, key } = plot;
  const colorOf = (share: number): Color =>
    fieldColors[Math.round(((clamp(share, -1, 1) + 1) / 2) * (fieldColors.length - 1))];
  for (let column = 0; column < width; column++) {
    const place = Math.floor(((column + 0.5) / width) * traces.length);
    const trace = traces[first > last ? traces.length - 1 - place : place];
    for (let row = 0; row < height; row++)
      canvas.paint(area.left + column, area.top + row, colorOf(trace[row] / limit));
  }
  canvas.frame(area);
  const bottom = area.top + height;
  for (const x of ticks(view.min[0], view.max[0], Math.max(1, width / 130))) {
    canvas.fill({ left: Math.floor(plot.column(x)), top: bottom, width: 1, height: 6 }, ink);
    write(canvas, label(x, 9), plot.column(x), bottom + 18, 0.5);
  }
  for (const time of ticks(0, endTime, Math.max(1, height / 110))) {
    const row = area.top + (height * time) / endTime;
    canvas.fill({ left: area.left - 6, top: Math.floor(row), width: 6, height: 1 }, ink);
    write(canvas, label(time), area.left - 12, row, 1);
  }
  write(canvas, "t", area.left - 12, area.top - 18, 1);
  write(canvas, across.name, key.left + 20, area.top + area.height + 18);
  for (let row = 0; row < key.height; row++)
    canvas.fill({ ...key, top: key.top + row, height: 1 }, colorOf(1 - (2 * row + 1) / key.height));
  canvas.frame(key);
  write(canvas, "u", key.left + key.width / 2, key.top - 18, 0.5);
  for (const share of [-1, 0, 1])
    write(
      canvas,
      label(share * limit, 2),
      key.left + key.width + 6,
      key.top + ((1 - share) * key.height) / 2 + 6 * share,
    );
  return canvas;
}
