import { ticks } from "d3-array";
import { type Box, sideLengths } from "../../geometry/box.js";
import type { Polyline } from "../../geometry/polyline.js";
import { Canvas, type Color, ink, type Rectangle } from "./canvas.js";
import { textWidth, write } from "./lettering.js";

const margins = { left: 84, right: 124, top: 36, bottom: 40 };

/** A plot's key, to its right, is at least this tall. */
const leastKeyHeight = 120;

/** The colour of what is outside the region. */
export const solid: Color = [200, 200, 200];

export function label(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : String(rounded);
}

/** About `count` round values along an axis, with their text. An axis with room for less than one gets only the first. */
function axisLabels(view: Box, axis: number, count: number): [number, string][] {
  const digits = 4 + Math.ceil(Math.log10(1 + Math.abs(view.min[axis]) / sideLengths(view)[axis]));
  const values = ticks(view.min[axis], view.max[axis], Math.max(1, count));
  return values.slice(0, count < 0.6 ? 1 : undefined).map((value) => [value, label(value, Math.min(15, digits))]);
}

/** A canvas with an area that shows a box of the plane, and room for a key on its right. */
export class Plot {
  readonly canvas: Canvas;
  readonly area: Rectangle;
  readonly key: Rectangle;
  private readonly labels: [number, string][][];

  constructor(
    private readonly view: Box,
    width: number,
    height: number,
    keyWidth = 0,
  ) {
    const tallest = Math.max(height, leastKeyHeight);
    this.labels = [width / 130, height / 110].map((count, axis) => axisLabels(view, axis, count));
    const left = Math.max(margins.left, ...this.labels[1].map(([, text]) => textWidth(text) + 20));
    this.canvas = new Canvas(left + width + Math.max(margins.right, keyWidth), margins.top + tallest + margins.bottom);
    this.area = { left, top: margins.top + ((tallest - height) >> 1), width, height };
    this.key = { left: left + width + 20, top: margins.top, width: 16, height: tallest };
  }

  column(x: number): number {
    return this.area.left + (this.area.width * (x - this.view.min[0])) / (this.view.max[0] - this.view.min[0]);
  }

  row(y: number): number {
    return this.area.top + (this.area.height * (this.view.max[1] - y)) / (this.view.max[1] - this.view.min[1]);
  }

  line(x0: number, y0: number, x1: number, y1: number, thickness: number, color: Color): void {
    this.canvas.line(this.column(x0), this.row(y0), this.column(x1), this.row(y1), thickness, color, this.area);
  }

  outline(walls: readonly Polyline[]): void {
    for (const wall of walls) {
      for (let at = 0; at + 2 < wall.length; at += 2)
        this.line(wall[at], wall[at + 1], wall[at + 2], wall[at + 3], 1.2, ink);
    }
  }

  drawGridLines(color: Color): void {
    const { canvas, area } = this;
    for (const [x] of this.labels[0]) canvas.fill({ ...area, left: Math.floor(this.column(x)), width: 1 }, color);
    for (const [y] of this.labels[1]) canvas.fill({ ...area, top: Math.floor(this.row(y)), height: 1 }, color);
  }

  drawAxes(): void {
    const { canvas, area } = this;
    const bottom = area.top + area.height;
    canvas.frame(area);
    for (const [x, text] of this.labels[0]) {
      canvas.fill({ left: Math.floor(this.column(x)), top: bottom, width: 1, height: 6 }, ink);
      write(canvas, text, this.column(x), bottom + 18, 0.5);
    }
    for (const [y, text] of this.labels[1]) {
      canvas.fill({ left: area.left - 6, top: Math.floor(this.row(y)), width: 6, height: 1 }, ink);
      write(canvas, text, area.left - 12, this.row(y), 1);
    }
  }
}
