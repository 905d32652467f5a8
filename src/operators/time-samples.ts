// Time derivatives of what users give are central differences of samples at whole steps, so nobody has to supply them.
import { clamp } from "../algebra/arrays.js";
import { centralDifferences } from "../algebra/polynomials.js";
import { type Coordinates, type Formula, notFinite, pointAt } from "../geometry/formula.js";
import type { Arena, Vector } from "../runtime/arena.js";

/** Row r gives the r-th derivative from 2 · reach + 1 samples an interval apart. */
export function timeDifferences(reach: number, interval: number): number[][] {
  return centralDifferences(reach).map((row, derivative) => row.map((weight) => weight / interval ** derivative));
}

/** Differences look a few steps before and after a run. Where a formula is not finite then, it keeps its nearest value. */
export function heldOutsideRun(formula: Formula, endTime = Infinity): Formula {
  if (formula.constant !== undefined) return formula;
  return {
    ...formula,
    evaluate(coordinates, time, out) {
      formula.evaluate(coordinates, time, out);
      if ((time >= 0 && time <= endTime) || out.every(Number.isFinite)) return;
      const held = new Float64Array(out.length);
      formula.evaluate(coordinates, clamp(time, 0, endTime), held);
      out.set(out.map((value, place) => (Number.isFinite(value) ? value : held[place])));
    },
    separate: () =>
      formula.separate()?.map(({ space, time }) => ({
        space,
        time: (at) => (Number.isFinite(time(at)) ? time(at) : time(clamp(at, 0, endTime))),
      })),
  };
}

/** Where a formula is sampled. */
export interface SamplePoints {
  readonly coordinates: Coordinates;
  /** Whether a point is in the region. Stencils also read a few that are not, where a formula need not be finite. */
  isRequired(place: number): boolean;
  /** Where each sample goes in a vector of some length. By default they fill it in order. */
  readonly layout?: { readonly indices: Int32Array; readonly length: number };
}

/** Evaluates a formula into `out`. A value that is not finite is an error where it is required, and 0 elsewhere. */
export function sampleFormula(formula: Formula, points: SamplePoints, time: number, out: Float64Array): void {
  formula.evaluate(points.coordinates, time, out);
  for (let place = nextNotFinite(out, 0); place < out.length; place = nextNotFinite(out, place + 1)) {
    if (points.isRequired(place)) throw notFinite(formula.path, out[place], pointAt(points.coordinates, place), time);
    out[place] = 0;
  }
}

export function nextNotFinite(values: Float64Array, from: number): number {
  while (from < values.length && Number.isFinite(values[from])) from++;
  return from;
}

/** A formula's samples at the steps around the present one. Each is evaluated once. */
export class FormulaHistory {
  private readonly levels: { step: number; samples: Vector }[];
  private readonly values: Float64Array;

  constructor(
    private readonly arena: Arena,
    private readonly formula: Formula,
    private readonly points: SamplePoints,
    private readonly timeStep: number,
    private readonly reach: number,
    private readonly stride = 1,
    /** How far apart the steps may be that are asked for in turn. */
    lead = 2,
  ) {
    this.values = new Float64Array(points.coordinates[0].length);
    const length = points.layout?.length ?? this.values.length;
    this.levels = Array.from({ length: 2 * reach * stride + 1 + lead }, () => ({
      step: NaN,
      samples: arena.vector(length),
    }));
  }

  /** Writes Σ_k weights[k] · f(step + (k − reach) · stride) to an address. */
  combine(step: number, weights: readonly number[], address: number): void {
    let keep = 0;
    for (let k = 0; k < weights.length; k++) {
      if (weights[k] === 0 && (keep || k < weights.length - 1)) continue;
      const samples = this.samplesAt(step + (k - this.reach) * this.stride);
      this.arena.kernels.combine(
        samples.length,
        weights[k],
        samples.address,
        keep,
        keep ? address : samples.address,
        address,
      );
      keep = 1;
    }
  }

  private samplesAt(step: number): Vector {
    const level = this.levels[((step % this.levels.length) + this.levels.length) % this.levels.length];
    if (level.step !== step) {
      const { values, points } = this;
      sampleFormula(this.formula, points, step * this.timeStep, values);
      const samples = level.samples.values;
      const indices = points.layout?.indices;
      if (indices) for (let place = 0; place < values.length; place++) samples[indices[place]] = values[place];
      else samples.set(values);
      level.step = step;
    }
    return level.samples;
  }
}
