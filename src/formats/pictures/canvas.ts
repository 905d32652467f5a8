import { encode } from "fast-png";
import { clamp } from "../../algebra/arrays.js";

/** Red, green and blue, each from 0 to 255. */
export type Color = readonly number[];

export const ink: Color = [40, 40, 40];

/** From text such as "#1f77b4". */
export function fromHex(text: string): Color {
  return [1, 3, 5].map((at) => parseInt(text.slice(at, at + 2), 16));
}

/** A rectangle of pixels, from its top left corner. */
export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** An RGB picture. The centre of the top left pixel is (0.5, 0.5). */
export class Canvas {
  readonly pixels: Uint8ClampedArray;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8ClampedArray(3 * width * height).fill(255);
  }

  paint(column: number, row: number, color: Color, opacity = 1): void {
    if (column < 0 || row < 0 || column >= this.width || row >= this.height) return;
    const at = 3 * (row * this.width + column);
    for (let channel = 0; channel < 3; channel++)
      this.pixels[at + channel] += opacity * (color[channel] - this.pixels[at + channel]);
  }

  fill({ left, top, width, height }: Rectangle, color: Color): void {
    for (let row = top; row < top + height; row++)
      for (let column = left; column < left + width; column++) this.paint(column, row, color);
  }

  /** An anti-aliased line with round ends, which is a dot if it has no length. Nothing is drawn outside `clip`. */
  line(x0: number, y0: number, x1: number, y1: number, thickness: number, color: Color, clip?: Rectangle): void {
    const { left = 0, top = 0, width = this.width, height = this.height } = clip ?? {};
    const reach = thickness / 2 + 0.5;
    const [dx, dy] = [x1 - x0, y1 - y0];
    const lastColumn = Math.min(left + width - 1, Math.max(x0, x1) + reach);
    const lastRow = Math.min(top + height - 1, Math.max(y0, y1) + reach);
    for (let row = Math.max(top, Math.floor(Math.min(y0, y1) - reach)); row <= lastRow; row++) {
      for (let column = Math.max(left, Math.floor(Math.min(x0, x1) - reach)); column <= lastColumn; column++) {
        const x = column + 0.5 - x0;
        const y = row + 0.5 - y0;
        const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy) || 0, 0, 1);
        const cover = reach - Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2);
        if (cover > 0) this.paint(column, row, color, Math.min(1, cover, thickness));
      }
    }
  }

  /** A one-pixel frame just outside a rectangle. */
  frame({ left, top, width, height }: Rectangle): void {
    for (const row of [top - 1, top + height])
      this.fill({ left: left - 1, top: row, width: width + 2, height: 1 }, ink);
    for (const column of [left - 1, left + width]) this.fill({ left: column, top, width: 1, height }, ink);
  }

  toPng(): Uint8Array {
    return encode({ width: this.width, height: this.height, data: this.pixels, channels: 3 });
  }
}
