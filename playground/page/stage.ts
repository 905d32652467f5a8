// The picture: the field, the walls and any grid lines over it, and the colour bar.
import { label } from "../../src/formats/pictures/plot.js";
import { type Box, sideLengths } from "../../src/geometry/box.js";
import { accents, stops } from "../colors.js";
import type { GridLines, Picture, Scene } from "../messages.js";
import { byId, freshContext, setText } from "./dom.js";

export class Stage {
  private scene: Scene | undefined;
  private lines: GridLines | undefined;
  private readonly field = byId<HTMLCanvasElement>("field");
  private readonly picture = byId("picture");
  private readonly holder = byId("room");

  constructor(onResize: () => void) {
    byId("ramp").style.background = `linear-gradient(to top, ${stops})`;
    new ResizeObserver(() => {
      this.fit();
      onResize();
    }).observe(this.holder);
  }

  get bounds(): Box {
    return this.scene?.bounds ?? { min: [-1, -1], max: [1, 1] };
  }

  /** The most that the picture may cover, in CSS pixels. */
  get room(): number[] {
    return [this.holder.clientWidth, this.holder.clientHeight].map((length) => Math.max(16, length));
  }

  /** CSS pixels to a unit of length. */
  get scale(): number {
    return Math.min(...sideLengths(this.bounds).map((length, axis) => this.room[axis] / length));
  }

  pixelOf([x, y]: readonly number[]): number[] {
    const [{ min, max }, { scale }] = [this.bounds, this];
    return [(x - min[0]) * scale, (max[1] - y) * scale];
  }

  pointAt({ clientX, clientY }: { clientX: number; clientY: number }): number[] {
    const [{ left, top }, { min, max }, { scale }] = [this.picture.getBoundingClientRect(), this.bounds, this];
    return [min[0] + (clientX - left) / scale, max[1] - (clientY - top) / scale];
  }

  setScene(scene: Scene): void {
    if (JSON.stringify(scene.bounds) !== JSON.stringify(this.scene?.bounds)) this.field.width = 0;
    [this.scene, this.lines] = [scene, undefined];
    this.fit();
  }

  setLines(lines: GridLines | undefined): void {
    this.lines = lines;
    this.drawLines();
  }

  show({ pixels, width, height, name, limit }: Picture): void {
    const { field } = this;
    if (field.width !== width || field.height !== height) [field.width, field.height] = [width, height];
    field.getContext("2d")?.putImageData(new ImageData(pixels, width, height), 0, 0);
    setText("quantity", name);
    setText("most", label(limit, 2));
    setText("least", label(-limit, 2));
  }

  private fit(): void {
    const [width, height] = sideLengths(this.bounds).map((length) => `${length * this.scale}px`);
    Object.assign(this.picture.style, { width, height });
    byId("colorbar").style.height = height;
    this.drawLines();
  }

  private drawLines(): void {
    const [context, { min, max }, { scale, lines }] = [freshContext(byId("lines")), this.bounds, this];
    const stroke = (chain: Float32Array, isJoined: boolean, color: string, width: number): void => {
      context.beginPath();
      for (let at = 0; at < chain.length; at += 2)
        context[(isJoined ? at : at % 4) === 0 ? "moveTo" : "lineTo"](
          (chain[at] - min[0]) * scale,
          (max[1] - chain[at + 1]) * scale,
        );
      [context.strokeStyle, context.lineWidth] = [color, width];
      context.stroke();
    };
    lines?.components.forEach(({ isCartesian, segments }, place) => {
      const color = accents[(place + accents.length - 1) % accents.length];
      stroke(segments, false, place === 0 && isCartesian ? "#9db2d640" : `${color}${isCartesian ? "70" : "d0"}`, 0.7);
    });
    for (const wall of this.scene?.walls ?? []) stroke(wall, true, "#c9d4e6", 1.25);
    setText("legend", lines && lines.stride > 1 ? `1 grid line in ${lines.stride}` : "");
  }
}
