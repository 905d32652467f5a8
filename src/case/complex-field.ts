import { type Complex, plus } from "../algebra/complex.js";
import { type Block, blocksOf } from "../grid/blocks.js";
import { type Raster, rasterize, type RasterOptions } from "../grid/raster.js";
import { interpolateValues, type Site, SiteFinder, stencilsOf } from "../grid/sampling.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { Slice } from "../grid/slice.js";
import { InputError } from "../runtime/errors.js";
import {
  type CrossSections,
  fluxThrough,
  type Harmonic,
  Outflow,
  requireFarField,
} from "../solvers/helmholtz/radiation.js";
import { crossesOpenSide } from "../solvers/helmholtz/exits.js";
import { mustBe } from "./suggest.js";

const parts = {
  real: (re: number) => re,
  imaginary: (_re: number, im: number) => im,
  magnitude: Math.hypot,
  phase: (re: number, im: number) => Math.atan2(im, re),
  level: (re: number, im: number) => 20 * Math.log10(Math.hypot(re, im)),
};

/** A real quantity of a complex value. `phase` is in radians, and `level` is 20 log₁₀ |u|, in decibels. */
export type ComplexPart = "real" | "imaginary" | "magnitude" | "phase" | "level";

/** One part of some complex values. */
export function partOf(part: ComplexPart, re: Float64Array, im: Float64Array): Float64Array {
  if (!Object.hasOwn(parts, part))
    throw new InputError(["part"], mustBe(`one of ${Object.keys(parts).join(", ")}`, part));
  return re.map((value, index) => parts[part](value, im[index]));
}

/** A solution at one frequency, with any incident wave in it. It needs no engine and no disposal. */
export class ComplexField {
  /** Its angular frequency. The time factor is e^(−iωt). */
  readonly omega: number;
  readonly #harmonic: Harmonic;
  #outflow: Outflow | undefined;

  /** @internal */
  constructor(
    harmonic: Harmonic,
    /** @internal */
    readonly name = "u",
  ) {
    this.#harmonic = harmonic;
    this.omega = harmonic.omega;
  }

  /** @internal */
  get composite(): CompositeGrid {
    return this.#harmonic.grid;
  }

  /** @internal */
  get harmonic(): Harmonic {
    return this.#harmonic;
  }

  /** The value at a point, as `[re, im]`. A point outside the region is an `InputError`. */
  sample(point: readonly number[]): Complex {
    const [[re], [im]] = this.valuesAt([point], [SiteFinder.of(this.composite).require(point, ["point"])]);
    return [re, im];
  }

  /** One part, by default the real one, at the centres of a lattice of pixels over the domain. */
  raster({ part = "real", ...options }: RasterOptions & { part?: ComplexPart } = {}): Raster {
    const [re, im] = this.rasters(options);
    return { ...re, values: partOf(part, re.values, im.values) };
  }

  /** One part, by default the real one, at the grid's own points. */
  blocks({ part = "real" }: { part?: ComplexPart } = {}): Block[] {
    const [real, imaginary] = this.#harmonic.parts.map((values) => blocksOf(this.composite, values));
    return real.map((block, index) => {
      const { values } = imaginary[index];
      this.#addWaves((place) => block.coordinates.map((along) => along[place]), block.values, values);
      return { ...block, values: partOf(part, block.values, values) };
    });
  }

  /**
   * ∫ Im(ū ∂u/∂n) / (2ωρ) along a line in the region: the mean power that crosses it from left to right. In three dimensions
   * the points are opposite corners of a rectangle across an axis, and power counts in the direction of that axis.
   */
  flux(from: readonly number[], to: readonly number[]): number {
    return fluxThrough(this.#harmonic, from, to);
  }

  /**
   * F in a direction, or at an angle in degrees from the x axis towards y. Far away, u less the incident wave is
   * F e^(ikr) / √r in the plane, and F e^(ikr) / r in three dimensions.
   */
  farField(towards: number | readonly number[]): Complex {
    const { bounds, dimension } = this.composite;
    const direction = Array.isArray(towards)
      ? towards
      : new Slice(bounds, undefined).directionAt(Number.isFinite(towards) ? Number(towards) : NaN);
    const length = Math.hypot(...direction);
    if (direction.length !== dimension || !(length > 0 && length < Infinity))
      throw new InputError(
        ["angle"],
        mustBe(`a number of degrees, or a direction of ${dimension} numbers that are not all 0`, towards),
      );
    const outflow = this.#outflowWithin(requireFarField(this.#harmonic, ["farField"]));
    return outflow.farField(direction.map((share) => share / length));
  }

  /** @internal */
  get crossSections(): CrossSections | undefined {
    const { grid, waves, surroundings } = this.#harmonic;
    if (crossesOpenSide(grid)) return undefined;
    return waves && surroundings?.damping === 0 ? this.#outflowWithin(surroundings).crossSections(waves) : undefined;
  }

  /**
   * The real and imaginary parts at some points, or NaN where there is no site.
   * @internal
   */
  valuesAt(points: readonly (readonly number[])[], sites: readonly (Site | undefined)[]): Float64Array[] {
    const stencils = stencilsOf(sites);
    const [re, im] = this.#harmonic.parts.map((values) => {
      const out = new Float64Array(points.length).fill(NaN);
      interpolateValues(stencils, values, out);
      return out;
    });
    this.#addWaves((place) => points[place], re, im);
    return [re, im];
  }

  /** @internal */
  rasters(options: RasterOptions): Raster[] {
    const slice = new Slice(this.composite.bounds, options.slice);
    const [re, im] = this.#harmonic.parts.map((values) => rasterize(this.composite, values, options));
    this.#addWaves(
      (place) => slice.pointAt(re.x[place % re.width], re.y[Math.floor(place / re.width)]),
      re.values,
      im.values,
    );
    return [re, im];
  }

  #addWaves(pointAt: (place: number) => readonly number[], re: Float64Array, im: Float64Array): void {
    const { waves } = this.#harmonic;
    for (let place = 0; waves && place < re.length; place++)
      [re[place], im[place]] = plus([re[place], im[place]], waves.valueAt(pointAt(place)));
  }

  #outflowWithin(surroundings: NonNullable<Harmonic["surroundings"]>): Outflow {
    return (this.#outflow ??= new Outflow(this.#harmonic, surroundings));
  }
}
