import { GifWriter } from "omggif";
import { range } from "../../algebra/arrays.js";
import type { Canvas } from "./canvas.js";
import { fieldColors } from "./color-scales.js";
import { solid } from "./plot.js";

const greyCount = 255 - fieldColors.length;
const palette = [
  ...fieldColors,
  solid,
  ...range(greyCount).map((index) => range(3).map(() => Math.round((255 * index) / (greyCount - 1)))),
];

/** Hundredths of a second for each frame. */
const frameDelay = 5;

/** Encodes an animated GIF piece by piece, so that no frame is kept. */
export class Animation {
  /** Whether the header has been written already, by an earlier run. */
  isBegun = false;
  private writer: GifWriter | undefined;
  private buffer = new Uint8Array(0);
  private readonly nearest = new Map<number, number>();

  /** The bytes of a frame, after the file's header if it is the first. All frames must have one size. */
  addFrame({ width, height, pixels }: Canvas): Uint8Array {
    if (!this.writer) {
      this.buffer = new Uint8Array(2 * width * height + 4096);
      this.writer = new GifWriter(this.buffer, width, height, {
        loop: 0,
        palette: palette.map(([red, green, blue]) => (red << 16) | (green << 8) | blue),
      });
      if (this.isBegun) this.writer.setOutputBufferPosition(0);
    }
    const indices = new Uint8Array(width * height);
    for (let pixel = 0; pixel < indices.length; pixel++)
      indices[pixel] = this.indexOf(pixels[3 * pixel], pixels[3 * pixel + 1], pixels[3 * pixel + 2]);
    return this.take(this.writer.addFrame(0, 0, width, height, indices as unknown as number[], { delay: frameDelay }));
  }

  /** The bytes that end the file. */
  finish(): Uint8Array {
    return this.take(this.writer?.end() ?? 0);
  }

  private take(length: number): Uint8Array {
    this.writer?.setOutputBufferPosition(0);
    return this.buffer.slice(0, length);
  }

  private indexOf(red: number, green: number, blue: number): number {
    const color = (red << 16) | (green << 8) | blue;
    let index = this.nearest.get(color);
    if (index === undefined) {
      const distances = palette.map(
        (entry) => (entry[0] - red) ** 2 + (entry[1] - green) ** 2 + (entry[2] - blue) ** 2,
      );
      this.nearest.set(color, (index = distances.indexOf(Math.min(...distances))));
    }
    return index;
  }
}
