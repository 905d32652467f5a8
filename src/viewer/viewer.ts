import { ComplexField, type ComplexPart, partOf } from "../case/complex-field.js";
import { Field } from "../case/field.js";
import { type PictureOptions, requireColorLimit, styleOfPart } from "../case/picture.js";
import { checkOptions } from "../case/suggest.js";
import { colorsOf, type FieldStyle, typicalPeak } from "../formats/pictures/field-picture.js";
import { label, solid } from "../formats/pictures/plot.js";
import { sideLengths } from "../geometry/box.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { rasterSize } from "../grid/raster.js";
import { Slice } from "../grid/slice.js";
import { InputError } from "../runtime/errors.js";
import { paint, type Pixels, Rasterizer } from "./painting.js";

/** The width is that of the plotted area, in the canvas's pixels. */
export interface ViewerOptions extends PictureOptions {
  /** Whether a colour bar stands beside the field. By default it does. */
  colorBar?: boolean;
}

/** The little of an `HTMLCanvasElement` or an `OffscreenCanvas` that is needed, so that the types also work without the DOM's. */
export interface ViewerCanvas {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** Gives the context that is drawn on. */
  getContext(kind: "2d"): unknown;
  /** Where it lies on the page, for `pointAt`. An offscreen canvas has none. */
  getBoundingClientRect?(): { left: number; top: number; width: number; height: number };
}

type Style = Omit<FieldStyle, "caption">;

/** In pixels. */
const bar = { room: 76, gap: 12, width: 12, inset: 24 };

/** As a wave fades, the colours follow it down to this share of its greatest strength. */
const faintest = 0.1;

/** Draws fields on a canvas, with their walls and a colour bar, quickly enough for an animation. */
export class Viewer {
  readonly #canvas: ViewerCanvas;
  readonly #context: CanvasRenderingContext2D;
  readonly #options: ViewerOptions;
  readonly #rasterizer = new Rasterizer();
  #shown: { grid: CompositeGrid; slice: Slice; width: number; height: number; time: number } | undefined;
  #strongest = 0;

  /** @internal */
  constructor(canvas: ViewerCanvas, options: ViewerOptions) {
    this.#context = canvas?.getContext?.("2d") as CanvasRenderingContext2D;
    if (!this.#context) throw new InputError([], "createViewer takes a canvas that has no other kind of context.");
    this.#canvas = canvas;
    this.#options = checked(options);
  }

  /** Sizes the canvas to a field and draws it. The options stand, for this call, over those of the viewer. */
  show(field: Field | ComplexField, options: ViewerOptions = {}): void {
    if (!(field instanceof Field || field instanceof ComplexField))
      throw new InputError([], "show takes a field, such as result.field.");
    const settings = { ...this.#options, ...checked(options) };
    const { composite: grid } = field;
    const slice = new Slice(grid.bounds, settings.slice);
    const { width, height } = rasterSize(slice.bounds, settings.width, ["width"]);
    const time = field instanceof Field ? field.time : NaN;
    if (this.#shown?.grid !== grid || !(time > this.#shown.time)) this.#strongest = 0;
    const [pixels, style] =
      field instanceof Field ? this.#ofReal(field, { ...settings, width }) : ofComplex(field, { ...settings, width });
    this.#shown = { grid, slice, width, height, time };

    const [canvas, context, { colorBar = true }] = [this.#canvas, this.#context, settings];
    const across = width + (colorBar ? bar.room : 0);
    if (canvas.width !== across || canvas.height !== height) [canvas.width, canvas.height] = [across, height];
    context.clearRect(width, 0, bar.room, height);
    context.putImageData(new ImageData(paint(pixels, colorsOf(style), style.range), width, height), 0, 0);
    context.globalCompositeOperation = "destination-over";
    context.fillStyle = `rgb(${solid})`;
    context.fillRect(0, 0, width, height);
    context.globalCompositeOperation = "source-over";
    drawWalls(context, grid, width, height);
    if (colorBar) drawBar(context, style, width + bar.gap, height);
  }

  /** The point in space under a pointer, for `field.sample`, or undefined if that is off the plotted area. */
  pointAt({ clientX, clientY }: { readonly clientX: number; readonly clientY: number }): number[] | undefined {
    const [shown, box] = [this.#shown, this.#canvas.getBoundingClientRect?.()];
    if (!shown || !box) return undefined;
    const { slice, width } = shown;
    const shares = [
      (((clientX - box.left) / box.width) * this.#canvas.width) / width,
      1 - (clientY - box.top) / box.height,
    ];
    const [across, up] = shares.map((share, axis) => slice.bounds.min[axis] + share * sideLengths(slice.bounds)[axis]);
    return shares.every((share) => share >= 0 && share <= 1) ? slice.pointAt(across, up) : undefined;
  }

  #ofReal(field: Field, options: ViewerOptions & { width: number }): [Pixels, Style] {
    if ((options.part ?? "real") !== "real")
      throw new InputError(["part"], "is for complex fields, and this one is real.");
    const pixels = this.#rasterizer.pixelsOf(field, options);
    const peak = options.colorLimit ?? typicalPeak(pixels);
    this.#strongest = Math.max(this.#strongest, peak);
    const limit = options.colorLimit ?? (Math.max(peak, faintest * this.#strongest) || 1);
    return [pixels, { name: field.name, range: [-limit, limit] }];
  }
}

/** A viewer on a canvas. It holds nothing that needs disposal. */
export function createViewer(canvas: ViewerCanvas, options: ViewerOptions = {}): Viewer {
  return new Viewer(canvas, options);
}

function checked(options: ViewerOptions): ViewerOptions {
  checkOptions(options, ["width", "slice", "colorLimit", "part", "colorBar"]);
  requireColorLimit(options.colorLimit);
  return options;
}

function ofComplex(field: ComplexField, options: ViewerOptions): [Pixels, Style] {
  const [[re, im], { part = "real", colorLimit }] = [field.rasters(options), options];
  const pixelsOf = (which: ComplexPart): Pixels => ({ ...re, values: partOf(which, re.values, im.values) });
  return [pixelsOf(part), styleOfPart(part, field.name, colorLimit ?? (typicalPeak(pixelsOf("magnitude")) || 1))];
}

function drawWalls(
  context: CanvasRenderingContext2D,
  { region, bounds }: CompositeGrid,
  width: number,
  height: number,
): void {
  const [across, up] = sideLengths(bounds);
  context.save();
  context.beginPath();
  context.rect(0, 0, width, height);
  context.clip();
  context.beginPath();
  for (const wall of region.walls) {
    for (let at = 0; at < wall.length; at += 2) {
      const [x, y] = [((wall[at] - bounds.min[0]) / across) * width, ((bounds.max[1] - wall[at + 1]) / up) * height];
      context[at === 0 ? "moveTo" : "lineTo"](x, y);
    }
  }
  [context.strokeStyle, context.lineWidth] = ["#222", 1.25];
  context.stroke();
  context.restore();
}

function drawBar(context: CanvasRenderingContext2D, style: Style, left: number, height: number): void {
  const [colors, [least, most]] = [colorsOf(style), style.range];
  const [top, bottom] = [bar.inset, height - bar.inset / 2];
  const gradient = context.createLinearGradient(0, bottom, 0, top);
  colors.forEach((color, place) => gradient.addColorStop(place / (colors.length - 1), `rgb(${color})`));
  context.fillStyle = gradient;
  context.fillRect(left, top, bar.width, bottom - top);
  // This grey can be read on a light page and on a dark one.
  [context.fillStyle, context.font, context.textBaseline] = ["#777", "12px system-ui, sans-serif", "middle"];
  context.fillText(style.name, left, top / 2);
  for (const share of [0, 0.5, 1])
    context.fillText(label(least + share * (most - least), 2), left + bar.width + 5, bottom + share * (top - bottom));
}
