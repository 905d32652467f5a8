import { ConvergenceError, formatNumber } from "../../runtime/errors.js";
import type { Pause } from "./leapfrog.js";
import type { HelmholtzOperator } from "./operator.js";
import type { Outcome, Unknown } from "./refinement.js";
import { resonanceNear } from "./resonances.js";

const remedies = {
  "ran out of iterations": "Raise helmholtz.maxIterations or helmholtz.periods.",
  stalled: "Use a larger helmholtz.tolerance or more helmholtz.periods; if waves are trapped, add helmholtz.damping.",
  "stopped being finite": "Leave helmholtz.dissipation unset, or refine the grid.",
};

/** The error for a solve that failed, with any resonance that may be to blame. */
export async function explainFailure(
  operator: HelmholtzOperator,
  { failure = "stalled", residuals, trueResiduals }: Outcome,
  unknowns: readonly Unknown[],
  tolerance: number,
  pause: Pause,
): Promise<ConvergenceError> {
  const worst = trueResiduals.reduce((found, value, index) => (value > trueResiduals[found] ? index : found), 0);
  const { omega } = unknowns[worst];
  const resonance = failure === "stopped being finite" ? undefined : await resonanceNear(operator, omega, pause);
  const precisely = (value: number): number => Number(value.toPrecision(12));
  const sentences = [
    `The solve at omega = ${precisely(omega)} ${failure} after ${residuals.length} iterations, with a residual of ${formatNumber(trueResiduals[worst])} against a tolerance of ${formatNumber(tolerance)}.`,
    remedies[failure],
    ...(resonance === undefined
      ? []
      : [`There is a resonance at omega = ${precisely(resonance)}; the further from it, the easier the solve.`]),
  ];
  return new ConvergenceError(sentences.join(" "), residuals, resonance);
}
