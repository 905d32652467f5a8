// Sources f in E_tt = c²ΔE + f, as sums of fixed shapes times signals. With L = c²Δ, a step of order 4 takes
//
//   Δt² f + (Δt⁴/12) (f_tt + L f)        and the level before the first        Δt² f/2 − Δt³ f_t/6 + (Δt⁴/24) (f_tt + L f)
import { range } from "../../algebra/arrays.js";
import { notFinite } from "../../geometry/formula.js";
import { overlapConstraints } from "../../operators/constraints.js";
import { createProfile, type Profile } from "../../operators/profile.js";
import { timeDifferences } from "../../operators/time-samples.js";
import type { Vector } from "../../runtime/arena.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Signal } from "../wave/wavelets.js";
import { isDispersive } from "./matter.js";
import type { Drive, MaxwellStepper } from "./stepper.js";

/** A shape within one zone, times a time derivative of a signal. */
export interface Force {
  readonly zone: number;
  /** Writes the shape's component along an axis of space into a field of zeros. */
  draw(axis: number, field: Vector): void;
  readonly signal: Signal;
  readonly derivative: number;
  /** That of the signal. */
  readonly path: KeyPath;
}

/** A force's shape, component by component, and L of that unless the zone is dispersive. */
interface Term {
  readonly zone: number;
  readonly shapes: readonly Profile[];
  readonly spread: readonly Profile[];
  readonly valueAt: (step: number, further: number) => number;
}

/** Derivatives of a signal are taken from this many steps on either side. */
const timeReach = 4;

export function forcedDrive(
  stepper: MaxwellStepper,
  forces: readonly Force[],
): Pick<Drive, "addToStart" | "addToStep" | "sourceAt"> {
  if (forces.length === 0) return {};
  const { model, timeStep } = stepper;
  const terms = termsOf(stepper, forces);
  const [dispersive, plain] = [true, false].map((wanted) =>
    terms.filter(({ zone }) => isDispersive(model.matters[zone]) === wanted),
  );
  const high = model.grid.order === 4 ? timeStep ** 4 / 12 : 0;
  const addAll = (profiles: readonly Profile[], scale: number, fields: readonly Vector[]): void =>
    profiles.forEach((profile, place) => scale !== 0 && profile(scale, fields[place]));
  const addShare = (step: number, share: number, fields: readonly Vector[]): void => {
    for (const { shapes, spread, valueAt } of plain) {
      const value = share * valueAt(step, 0);
      addAll(shapes, timeStep ** 2 * value + (high && share * high * valueAt(step, 2)), fields);
      addAll(spread, high * value, fields);
    }
  };
  return {
    addToStart(fields) {
      addShare(0, 1 / 2, fields);
      for (const { shapes, valueAt } of plain) addAll(shapes, (-(timeStep ** 3) / 6) * valueAt(0, 1), fields);
    },
    addToStep: (step, fields) => addShare(step, 1, fields),
    sourceAt: (step) => (derivative, scale, fields) => {
      for (const { zone, shapes, valueAt } of dispersive)
        addAll(shapes, scale(zone) * valueAt(step, derivative), fields);
    },
  };
}

function termsOf(stepper: MaxwellStepper, forces: readonly Force[]): Term[] {
  const { arena, model, timeStep } = stepper;
  const { grid } = model;
  const differences = timeDifferences(timeReach, timeStep);
  return arena.temporary((scratch) => {
    const [shape, spread] = range(2).map(() => scratch.vector(grid.length));
    const operators = [
      [1, 0],
      [0, 1],
    ].map((weights) => stepper.plainOperator(scratch, weights));
    const images = grid.components.flatMap(
      (component) => overlapConstraints(scratch, { overlaps: [] }, component).images,
    );
    return forces.map(({ zone, draw, signal, derivative, path }): Term => {
      const profiles = model.axes.map((axis) => {
        shape.values.fill(0);
        draw(axis, shape);
        for (const pass of images) pass(shape, shape);
        if (isDispersive(model.matters[zone])) return [createProfile(arena, shape.slice(0, model.span))];
        return operators.map((operator) => {
          spread.values.fill(0);
          operator(shape, spread, 0, spread);
          return createProfile(arena, spread);
        });
      });
      const valueAt = (step: number, further: number): number => {
        const value = differences[derivative + further].reduce(
          (sum, weight, tap) => (weight ? sum + weight * signal((step + tap - timeReach) * timeStep) : sum),
          0,
        );
        if (Number.isFinite(value)) return value;
        throw notFinite(path, value, undefined, step * timeStep);
      };
      return { zone, shapes: profiles.map(([own]) => own), spread: profiles.flatMap((both) => both.slice(1)), valueAt };
    });
  });
}
