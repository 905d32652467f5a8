// From the `poisson` block of a case to the equation that the solver takes.
import { constantFormula, type Formula } from "../geometry/formula.js";
import type { Medium } from "../operators/medium.js";
import { formatNumber, InputError, type KeyPath } from "../runtime/errors.js";
import { analyseTwoGrids, type MultigridPrediction } from "../solvers/multigrid/fourier.js";
import { multigridSettings } from "../solvers/multigrid/settings.js";
import type { Charges } from "../solvers/poisson/load.js";
import type { SteadyEquation } from "../solvers/poisson/steady-solver.js";
import type { TwoGrids } from "./types/problems.js";
import { toFormula } from "./expressions/formulas.js";
import { type ChargeSettings, type PoissonSettings, twoGrids } from "./schema/poisson.js";
import { parse } from "./schema/values.js";

export const defaultTolerance = 1e-10;
const defaultIterations = 200;

/** `tolerance` holds if the block gives none. */
export function toSteadyEquation(settings: PoissonSettings, tolerance = defaultTolerance): SteadyEquation {
  const { screening = 0, maxIterations = defaultIterations, krylov, multigrid = {} } = settings;
  const path = ["poisson", "multigrid"];
  requireSweeps(multigrid.sweeps, path);
  if (multigrid.smoother === "zebra" && multigrid.relaxation !== undefined)
    throw new InputError([...path, "relaxation"], "is for point smoothers, and zebra would ignore it. Remove it.");
  return {
    medium: toConductor(toFormula(settings.coefficient, ["poisson", "coefficient"], 1)),
    screening,
    tolerance: settings.tolerance ?? tolerance,
    mostIterations: maxIterations,
    krylov,
    multigrid: settings.multigrid,
    startsFull: multigrid.start !== "zero",
  };
}

function requireSweeps(sweeps: readonly number[] | undefined, path: KeyPath): void {
  if (sweeps?.every((count) => count === 0))
    throw new InputError([...path, "sweeps"], "must not both be 0, or nothing would be smoothed.");
}

/** ∇·(k ∇u) is L with c² = k and ρ = 1/k. A value that is not positive is passed on as it is, to be refused. */
function toConductor(coefficient: Formula): Medium {
  const { constant, path } = coefficient;
  if (constant !== undefined && constant <= 0)
    throw new InputError(path, `must be above 0, not ${formatNumber(constant)}.`);
  const mapped = (change: (value: number) => number): Formula =>
    constant !== undefined
      ? constantFormula(change(constant), path)
      : {
          ...coefficient,
          separate: () => undefined,
          evaluate(coordinates, time, out) {
            coefficient.evaluate(coordinates, time, out);
            for (let place = 0; place < out.length; place++)
              if (out[place] > 0 && out[place] < Infinity) out[place] = change(out[place]);
          },
        };
  return { speed: mapped(Math.sqrt), density: mapped((value) => 1 / value) };
}

export function toCharges({ source, pointSources = [] }: ChargeSettings, path: KeyPath): Charges {
  return {
    source: toFormula(source, [...path, "source"]),
    pointSources: pointSources.map(({ at, amplitude = 1 }, index) => ({
      at,
      amplitude,
      path: [...path, "pointSources", index],
    })),
    path,
  };
}

/** How fast multigrid should converge far from walls and overlaps, by local Fourier analysis. */
export async function predictMultigrid(given: TwoGrids = {}): Promise<MultigridPrediction> {
  const { dimension = 2, order = 2, ...settings } = await parse(twoGrids, given);
  requireSweeps(settings.sweeps, []);
  return analyseTwoGrids(dimension, order, multigridSettings(dimension, order, settings));
}
