// Turns fields into frames for the page, no faster than it asks for them.
import { dot } from "../../src/algebra/arrays.js";
import type { ComplexField } from "../../src/case/complex-field.js";
import { Field } from "../../src/case/field.js";
import type { Progress } from "../../src/case/pacer.js";
import { type PictureOptions, renderPng } from "../../src/case/picture.js";
import { encodeComplexNpy, encodeNpy } from "../../src/formats/npy.js";
import { typicalPeak } from "../../src/formats/pictures/field-picture.js";
import { sideLengths } from "../../src/geometry/box.js";
import type { CompositeGrid } from "../../src/grid/composite-grid.js";
import { paint, type Pixels, Rasterizer } from "../../src/viewer/painting.js";
import { colors } from "../colors.js";
import type { Download, Frame, FromLive, Picture, Reading, Scene, View } from "../messages.js";
import { gridLinesOf } from "./geometry.js";

type Term = Pick<Field, "sample" | "raster" | "name">;

/** What is seen at one moment. If only the weights change with time, `steady` is the field that the terms are parts of. */
interface Sum {
  readonly terms: readonly Term[];
  readonly weights: readonly number[];
  readonly steady?: Field | ComplexField;
}

/** Colours follow a fading wave down to this share of its greatest strength, and by this share of the way in a frame. */
const fading = { faintest: 0.2, pace: 0.15, framesBetweenLooks: 4 };

/** The most pixels in a frame. The page stretches it to fit. */
const mostPixels = 260_000;

export class Screen {
  view: View = { room: [800, 500], probes: [], showsGrids: false, mode: undefined };
  private id = 0;
  private signal = new AbortController().signal;
  private shown: { scene: Scene; grid: CompositeGrid; options: PictureOptions } | undefined;
  private latest: Sum | undefined;
  private readonly rasterizer = new Rasterizer();
  private steadyPixels: { terms: readonly Term[]; width: number; rasters: Pixels[]; peak: number } | undefined;
  private readings: Reading[] = [];
  private scale = { limit: 0, peak: 0, strongest: 0, frames: 0, time: 0 };
  private mayShow = true;
  private wake: () => void = () => {};

  constructor(private readonly send: (message: FromLive, transfer?: ArrayBuffer[]) => void) {}

  begin(id: number, signal: AbortSignal): this {
    [this.id, this.signal, this.mayShow, this.readings, this.latest] = [id, signal, true, [], undefined];
    this.scale.time = Infinity;
    signal.addEventListener("abort", () => this.wake());
    return this;
  }

  allowFrame(): void {
    this.mayShow = true;
    this.wake();
  }

  setView(view: View): void {
    const isNew = (key: keyof View): boolean => String(view[key]) !== String(this.view[key]);
    const [isResized, needsLines] = [isNew("room"), isNew("room") || isNew("showsGrids")];
    if (isNew("probes")) this.readings = [];
    this.view = view;
    if (needsLines) this.sendLines();
    if (isResized && this.latest) this.send({ id: this.id, kind: "picture", picture: this.picture() });
  }

  setScene(scene: Scene, grid: CompositeGrid, { slice, colorLimit }: PictureOptions): void {
    this.shown = { scene, grid, options: { slice, colorLimit } };
    this.send({ id: this.id, kind: "scene", scene });
    this.sendLines();
  }

  setBodies(bodies: Scene["bodies"]): void {
    this.send({ id: this.id, kind: "bodies", bodies });
  }

  setFrequencies(frequencies: readonly number[]): void {
    if (this.shown) this.setScene({ ...this.shown.scene, frequencies }, this.shown.grid, this.shown.options);
  }

  report(progress: Progress): void {
    this.send({ id: this.id, kind: "progress", progress });
  }

  tell(notes: readonly string[]): void {
    this.send({ id: this.id, kind: "notes", notes });
  }

  /** Reads the probes of a sum of fields. */
  record({ terms, weights }: Sum, time: number): void {
    const valueAt = (point: readonly number[]): number => {
      try {
        return dot(
          terms.map((term) => term.sample(point)),
          weights,
        );
      } catch {
        return NaN;
      }
    };
    this.readings.push({ time, values: this.view.probes.map(valueAt) });
  }

  /** Sends a frame, once the page wants it. */
  async show(sum: Sum, moment: Omit<Frame, keyof Picture>): Promise<void> {
    this.latest = sum;
    if (moment.time < this.scale.time) this.scale = { limit: 0, peak: 0, strongest: 0, frames: 0, time: 0 };
    this.scale.time = moment.time;
    const [{ room }, early] = [this.view, this.picture()];
    while (!this.mayShow && !this.signal.aborted) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.signal.aborted) return;
    this.mayShow = false;
    const frame = { ...moment, ...(String(room) === String(this.view.room) ? early : this.picture()) };
    const [{ id }, { probes }, readings] = [this, this.view, this.readings.splice(0)];
    this.send({ id, kind: "frame", frame, probes, readings }, [frame.pixels.buffer]);
  }

  download(format: Download): void {
    const { latest, shown } = this;
    if (!latest || !shown) return;
    const whole = latest.steady ?? (latest.terms[0] as Field);
    const asArray = (): Uint8Array[] => {
      const [real, imaginary] = whole instanceof Field ? [whole.raster(shown.options)] : whole.rasters(shown.options);
      const shape = [real.height, real.width];
      return imaginary ? encodeComplexNpy(real.values, imaginary.values, shape) : encodeNpy(real.values, shape);
    };
    void new Blob((format === "png" ? [renderPng(whole, shown.options)] : asArray()) as Uint8Array<ArrayBuffer>[])
      .arrayBuffer()
      .then((buffer) =>
        this.send({ id: this.id, kind: "file", name: `field.${format}`, bytes: new Uint8Array(buffer) }),
      );
  }

  /** That of the picture on the page. */
  private get width(): number {
    const [[across, up], [roomAcross, roomUp]] = [
      this.shown ? sideLengths(this.shown.scene.bounds) : [1, 1],
      this.view.room,
    ];
    return Math.min(roomAcross, (roomUp * across) / up);
  }

  private sendLines(): void {
    if (this.shown && this.view.showsGrids && this.shown.grid.dimension === 2)
      this.send({ id: this.id, kind: "lines", lines: gridLinesOf(this.shown.grid, this.width) });
  }

  private picture(): Picture {
    const { scene, options } = this.shown as NonNullable<Screen["shown"]>;
    const { terms, weights, steady } = this.latest as Sum;
    const [across, up] = sideLengths(scene.bounds);
    const width = Math.max(1, Math.round(Math.min(this.width, Math.sqrt((mostPixels * across) / up))));
    const pixelsOf = (term: Term): Pixels =>
      term instanceof Field
        ? this.rasterizer.pixelsOf(term, { width, slice: options.slice })
        : term.raster({ width, slice: options.slice });
    const [pixels, peak] = steady ? this.turned(terms, weights, width, pixelsOf) : this.followed(pixelsOf(terms[0]));
    const limit = options.colorLimit ?? (peak || 1);
    return {
      ...{ width, limit },
      height: pixels.height,
      name: terms[0].name,
      pixels: paint(pixels, colors, [-limit, limit]),
    };
  }

  private turned(
    terms: readonly Term[],
    weights: readonly number[],
    width: number,
    pixelsOf: (term: Term) => Pixels,
  ): [Pixels, number] {
    if (this.steadyPixels?.terms !== terms || this.steadyPixels.width !== width) {
      const rasters = terms.map(pixelsOf).map((own) => ({ ...own, values: own.values.slice() }));
      this.steadyPixels = { terms, width, rasters, peak: Math.max(...rasters.map((own) => typicalPeak(own))) };
    }
    const { rasters, peak } = this.steadyPixels;
    const values = new Float64Array(rasters[0].values.length);
    rasters.forEach(({ values: own }, term) => {
      for (let pixel = 0, weight = weights[term]; pixel < own.length; pixel++) values[pixel] += weight * own[pixel];
    });
    return [{ ...rasters[0], values }, peak];
  }

  private followed(pixels: Pixels): [Pixels, number] {
    const { scale } = this;
    if (scale.frames++ % fading.framesBetweenLooks === 0) scale.peak = typicalPeak(pixels, 8000);
    scale.strongest = Math.max(scale.strongest, scale.peak);
    const wanted = Math.max(scale.peak, fading.faintest * scale.strongest);
    scale.limit = wanted > 2 * scale.limit ? wanted : scale.limit + fading.pace * (wanted - scale.limit);
    return [pixels, 0.8 * scale.limit];
  }
}
