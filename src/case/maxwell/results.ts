import { range } from "../../algebra/arrays.js";
import type { Complex } from "../../algebra/complex.js";
import { Slice } from "../../grid/slice.js";
import type { Box } from "../../geometry/box.js";
import type { Raster, RasterOptions } from "../../grid/raster.js";
import type { CrossSections } from "../../solvers/helmholtz/radiation.js";
import type { Powers } from "../../solvers/maxwell/monitors.js";
import type { Resonance } from "../../solvers/maxwell/resonances.js";
import type { ComplexField } from "../complex-field.js";
import type { Field } from "../field.js";
import type { CaseSettings } from "../schema/case.js";
import { componentNames, type Components, type ElectromagneticField } from "./fields.js";
import type { MaterialFit } from "./material.js";
import { converted, type Units } from "./units.js";

export type Probes<Value> = readonly ({ readonly at: readonly number[] } & Components<Value>)[];

/** What is read off the field at one frequency. */
export interface MaxwellResponse {
  /** Its angular frequency. */
  readonly omega: number;
  /** In vacuum. */
  readonly wavelength: number;
  /** The total field at the case's probes, in order. */
  readonly probes: Probes<Complex>;
  /** The mean power through the case's `fluxes`, in order. */
  readonly fluxes: readonly number[];
  /** Under a plane wave alone, in open space. */
  readonly crossSections?: CrossSections;
  /** The share of a plane wave's power that a strip sends back. */
  readonly reflection?: number;
  /** The share that goes through the strip. */
  readonly transmission?: number;
  /** If `output.farField` asked for it: each component of E, at angles in degrees. */
  readonly farField?: { readonly angles: readonly number[] } & Components<readonly Complex[]>;
}

interface Shared<Value extends number | Complex> {
  /** All components of E and H. */
  readonly fields: ElectromagneticField<Value>;
  /** That of `fields`. */
  sample(point: readonly number[]): Components<Value>;
  /** That of `field`. */
  raster(options?: RasterOptions): Raster;
  /** The largest |∇·E| over the largest |∇E|, away from dipoles. It is 0 for Ez. */
  readonly divergence: number;
  /** Time steps, in all. */
  readonly steps: number;
  /** Those of the Krylov solver, or 0 in time. */
  readonly iterations: number;
}

export interface MaxwellTimeDetails extends Shared<number> {
  /** At the end time: Ez or Hz in the plane, and otherwise the strongest component of E. */
  readonly field: Field;
  /** At the end time, in order. */
  readonly probes: Probes<number>;
  /** `values[probe].Ez[sample]` was taken at `times[sample]`. */
  readonly series: { readonly times: Float64Array; readonly values: readonly Components<Float64Array>[] };
  /** At each frequency of `maxwell.spectrum`, as if the sources had had that one alone. */
  readonly spectrum: readonly MaxwellResponse[];
  /** If `maxwell.resonances` asked for them. */
  readonly resonances?: readonly Resonance[];
  /** The poles that stand for each material's file. */
  readonly fits: readonly MaterialFit[];
  /** The length of each step. */
  readonly timeStep: number;
  /** The scheme that ran. */
  readonly method: "overset" | "yee";
}

/** The first frequency's solution, with the work of all of them. */
export interface MaxwellFrequencyDetails extends Shared<Complex>, MaxwellResponse {
  /** Ez or Hz in the plane, and otherwise the strongest component of E. */
  readonly field: ComplexField;
  /** At each frequency, in order. */
  readonly spectrum: readonly MaxwellResponse[];
  /** The Krylov solver's relative residual, at its worst. */
  readonly residual: number;
  /** That of the first frequency, after each iteration. */
  readonly residuals: readonly number[];
  /** The scheme that ran. */
  readonly method: "overset";
}

/** The angles of a far field, and their directions. */
export function directionsOf({ output }: CaseSettings, bounds: Box): { angles: number[]; directions: number[][] } {
  const angles = range(output?.farField ?? 0).map((index) => (360 * index) / (output?.farField ?? 1));
  const slice = new Slice(bounds, output?.slice, ["output", "slice"]);
  return { angles, directions: angles.map((angle) => slice.directionAt(angle)) };
}

export function toResponse(
  omega: number,
  probes: Probes<Complex>,
  { fluxes, farField, ...shares }: Powers,
  {
    angles,
    axes,
    units,
    dimension,
  }: { angles: readonly number[]; axes: readonly number[]; units: Units; dimension: number },
): MaxwellResponse {
  const far = farField && axes.map((axis) => [componentNames[axis], farField.map((vector) => vector[axis])]);
  return {
    omega,
    wavelength: Number(converted(omega, units).toPrecision(14)),
    probes,
    fluxes: fluxes.map((flux) => flux * units.magnetic * units.length ** (dimension - 1)),
    ...shares,
    ...(far && { farField: { angles, ...Object.fromEntries(far) } }),
  };
}

/** The powers of some responses, group by group, by which two grids are compared. */
export function powersOf(spectrum: readonly MaxwellResponse[]): { parts: Float64Array[]; leastAmplitude?: number }[] {
  const group = (pick: (response: MaxwellResponse) => readonly number[]): Float64Array[] => [
    Float64Array.from(spectrum.flatMap(pick)),
  ];
  return [
    { parts: group(({ crossSections }) => Object.values(crossSections ?? {})) },
    { parts: group(({ reflection = 0, transmission = 0 }) => [reflection, transmission]) },
  ];
}

/** What a response has of cross-sections, reflection and transmission, and fluxes. */
export function powersIn({
  crossSections,
  reflection,
  transmission = 0,
  fluxes,
}: MaxwellResponse): Record<string, number> {
  return {
    ...crossSections,
    ...(reflection !== undefined && { reflection, transmission }),
    ...Object.fromEntries(fluxes.map((flux, line) => [`flux${line}`, flux])),
  };
}
