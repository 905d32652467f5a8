// The state at time 0.
import { centralDifferences } from "../../algebra/polynomials.js";
import type { Formula } from "../../geometry/formula.js";
import { activePoints, evaluateOnGrid } from "../../operators/field-points.js";
import { fadeIfUnresolved } from "../../operators/layer-data.js";
import { tabulateUnknowns } from "../../operators/runs.js";
import type { Vector } from "../../runtime/arena.js";
import { adviseOnRoughness } from "../wave/advice.js";
import type { MaxwellStepper } from "./stepper.js";

/** A formula for each of the field's components, and one for each of their rates. */
export interface Motion {
  readonly values: readonly Formula[];
  readonly rates: readonly Formula[];
}

/** That of one zone. */
export interface InitialState {
  readonly field: Motion;
  readonly oscillators: readonly Motion[];
  readonly populations: readonly Formula[];
}

/** A multiple of a formula, or of its derivative along an axis. */
export interface FormulaTerm {
  readonly formula: Formula;
  readonly scale: number;
  readonly axis?: number;
}

const slopeWeights = centralDifferences(3)[1];

/** A sum of terms. Derivatives are differences of order 6 over places `step` apart. */
export function sumOfFormulas(all: readonly FormulaTerm[], step: number): Formula {
  const terms = all.filter(
    ({ formula, scale, axis }) =>
      scale !== 0 && (axis === undefined ? formula.constant !== 0 : formula.constant === undefined),
  );
  return {
    path: terms[0]?.formula.path ?? [],
    constant: terms.length === 0 ? 0 : undefined,
    separate: () => undefined,
    evaluate(coordinates, time, out) {
      const values = new Float64Array(out.fill(0).length);
      for (const { formula, scale, axis } of terms) {
        (axis === undefined ? [step] : slopeWeights).forEach((weight, tap) => {
          if (weight === 0) return;
          const moved =
            axis === undefined
              ? coordinates
              : coordinates.with(
                  axis,
                  coordinates[axis].map((value) => value + (tap - 3) * step),
                );
          formula.evaluate(moved, time, values);
          for (let place = 0; place < out.length; place++) out[place] += ((scale * weight) / step) * values[place];
        });
      }
    },
  };
}

/** Starts a stepper from the state of each zone, and says what is amiss with that. */
export function startFrom(stepper: MaxwellStepper, states: readonly InitialState[]): string[] {
  const { model, arena, polarization } = stepper;
  const { grid, span, axes } = model;
  const notes: string[] = [];
  arena.temporary((scratch) => {
    const values = scratch.vector(grid.length);
    states.forEach(({ field, oscillators, populations }, zone) => {
      const runs = tabulateUnknowns(
        scratch,
        model.discretization.parts.filter(({ component }) => component.zone === zone),
      );
      const load = (formula: Formula, target: Vector, isField = false): void => {
        if (formula.constant === 0) return;
        values.values.fill(0);
        evaluateOnGrid(grid, formula, values, (component) =>
          component.zone === zone ? activePoints(component) : undefined,
        );
        if (isField) fadeIfUnresolved(grid, values);
        if (isField && grid.components.length === 1) notes.push(...adviseOnRoughness(grid, formula, values));
        arena.kernels.combineRuns(runs.address, runs.count, 1, values.address, 0, values.address, target.address);
      };
      const loadMotion = (motion: Motion, levels: readonly Vector[], isField = false): void =>
        [motion.values, motion.rates].forEach((formulas, which) =>
          formulas.forEach((formula, place) => load(formula, model.split(levels[which])[place], isField)),
        );
      loadMotion(field, [stepper.current, stepper.previous], true);
      if (!polarization) return;
      const length = axes.length * span;
      oscillators.forEach((motion, which) =>
        loadMotion(
          motion,
          [polarization.now, polarization.before].map((level) => level.slice(which * length, length)),
        ),
      );
      populations.forEach((formula, level) => load(formula, polarization.populations.slice(level * span, span)));
    });
  });
  stepper.start();
  return notes;
}
