// How sources enter the scheme. A source that is a fixed shape times a signal is reduced, once, to a few fields that
// are added in at each step. Any other is evaluated at every step.
import { dot, range } from "../../algebra/arrays.js";
import { type Formula, notFinite } from "../../geometry/formula.js";
import type { Constraints } from "../../operators/constraints.js";
import type { Discretization } from "../../operators/discretization.js";
import { evaluateOnGrid, forEachBatch } from "../../operators/field-points.js";
import type { Gather } from "../../operators/interpolation.js";
import { createProfile, type Profile } from "../../operators/profile.js";
import { polynomialOperator } from "../../operators/stencil-operator.js";
import { FormulaHistory, timeDifferences } from "../../operators/time-samples.js";
import { createSourceRows } from "../../operators/walls/source-rows.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Partition } from "../implicit/partition.js";
import { implicitSourceWeights, sampleWeights, sourceWeights } from "./scheme.js";
import type { FieldStore } from "../../operators/field-store.js";

/**
 * The places where a source enters: the step, the level U(−1), the walls' data for the field and for the initial
 * velocity, and the correction after damping. Implicit points take its value, its rate and a term in each stage.
 */
export type Use =
  "step" | "start" | "walls" | "wallRates" | "damping" | "value" | "rate" | "firstStage" | "secondStage";

/** Adds a source's share to a field. */
export type Forcing = (use: Use, step: number, target: Vector) => void;

/** For each use, the weights of samples in time centred on the step. */
export type TimeWeights = Partial<Record<Use, readonly number[]>>;

/** A fixed field, and the weights of the samples of a signal that multiply it. */
export interface TimedProfile {
  readonly profile: Profile;
  readonly weights: TimeWeights;
}

/** What forcings are built from. */
export interface Stepping {
  readonly arena: Arena;
  /** Of the fields that they add to. */
  readonly store: FieldStore;
  readonly discretization: Discretization;
  readonly constraints: Constraints;
  readonly timeStep: number;
  readonly partition: Partition;
}

/** A linear map of a source's shape, which adds its result to a field, and the weights of the samples that it takes. */
export interface SourceTerm {
  readonly add: Gather;
  readonly weights: TimeWeights;
}

/** The terms of the scheme that hold f: its powers of L, and with `onWalls` its share of the walls' data. */
export function sourceTerms(arena: Arena, stepping: Stepping, timeReach: number, onWalls: boolean): SourceTerm[] {
  const { discretization, constraints, timeStep, partition } = stepping;
  const { order, length } = discretization.grid;
  const differences = timeDifferences(timeReach, timeStep);
  const inRegion = range(order / 2).map((power): SourceTerm => {
    const { step, start } = sourceWeights(order, timeStep, power);
    const weights = {
      ...(partition.explicit.length > 0 && {
        step: sampleWeights(differences, step),
        start: sampleWeights(differences, start),
      }),
      ...(partition.implicit.length > 0 && power === 0 && implicitSourceWeights(order, timeStep, differences)),
    };
    if (power === 0)
      return {
        weights,
        add: (shape, target) => arena.kernels.combine(length, 1, shape.address, 1, target.address, target.address),
      };
    const operator = polynomialOperator(
      arena,
      { parts: partition.explicit },
      range(order / 2).map((other) => (other === power ? 1 : 0)),
    );
    return { weights, add: (shape, target) => void operator(shape, target, 1, target) };
  });
  const rows = onWalls ? createSourceRows(arena, constraints.slots, order / 2) : [];
  return [
    ...inRegion,
    ...rows.map((add, j) => ({ add, weights: { walls: differences[2 * j], wallRates: differences[2 * j + 1] } })),
  ];
}

/** A source made of fixed fields, each times a sum of samples of one signal. */
export function profileForcing(
  terms: readonly TimedProfile[],
  signal: (time: number) => number,
  timeStep: number,
  path: KeyPath,
): Forcing {
  const sample = (step: number): number => {
    const value = signal(step * timeStep);
    if (Number.isFinite(value)) return value;
    throw notFinite(path, value, undefined, step * timeStep);
  };
  const known = new Map<number, number>();
  const remembered = (step: number): number => {
    const value = known.get(step) ?? sample(step);
    known.set(step, value);
    if (known.size > 32) known.delete(known.keys().next().value ?? step);
    return value;
  };
  return (use, step, target) => {
    for (const { profile, weights } of terms) {
      const taps = weights[use];
      const scale = taps
        ? dot(
            taps,
            taps.map((_, tap) => remembered(step + tap - (taps.length - 1) / 2)),
          )
        : 0;
      if (scale !== 0) profile(scale, target);
    }
  };
}

/** Applies each term to a shape once, and keeps the results. */
export function profilesOf(
  { arena, store, constraints }: Stepping,
  terms: readonly SourceTerm[],
  shape: Vector,
): TimedProfile[] {
  return terms.map(({ add, weights }) =>
    arena.temporary((scratch) => {
      const result = scratch.vector(constraints.fieldLength);
      add(shape, result);
      return { profile: createProfile(store.arena, result), weights };
    }),
  );
}

export function volumeForcings(stepping: Stepping, source: Formula): Forcing[] {
  const { arena, store, constraints, timeStep } = stepping;
  const { grid } = stepping.discretization;
  const reach = grid.order / 2;
  const products = source.separate();
  if (products) {
    return arena.temporary((scratch) => {
      const terms = sourceTerms(scratch, stepping, reach, true);
      const shape = scratch.vector(constraints.fieldLength);
      return products.map(({ space, time }) => {
        shape.values.fill(0);
        evaluateOnGrid(grid, space, shape, constraints.definedPoints);
        return profileForcing(profilesOf(stepping, terms, shape), time, timeStep, source.path);
      });
    });
  }

  const forcings: Forcing[] = [];
  const lead = stepping.partition.implicit.length > 0 ? 2 : 1;
  const terms = sourceTerms(arena, stepping, reach - 1, true);
  const shape = arena.vector(constraints.fieldLength);
  forEachBatch(
    grid,
    constraints.definedPoints,
    (points) => {
      const history = new FormulaHistory(arena, source, points, timeStep, reach - 1, 1, lead);
      forcings.push((use, step, target) => {
        for (const { add, weights } of terms) {
          const taps = weights[use];
          if (!taps) continue;
          history.combine(step, taps, shape.address);
          store.add(target, shape.length, (doubles) => add(shape, doubles));
        }
      });
    },
    grid.length,
  );
  return forcings;
}
