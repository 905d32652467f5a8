// Where waves leave, a wave that is driven gently enough settles to the solution soon after it has crossed the domain. Each
// restart of an iteration sets off short and long waves that linger, so one unbroken run gets there in about half the steps.
// It goes on for as long as it gains more than the iteration would, and gives that its first guess.
import { range } from "../../algebra/arrays.js";
import { halves } from "../../algebra/vectors.js";
import type { Arena } from "../../runtime/arena.js";
import { createCorrector } from "./corrector.js";
import { fewestSteps, stepFor } from "./filters.js";
import { phaseOf } from "./implicit-steps.js";
import type { Pause, Timed } from "./leapfrog.js";
import type { HelmholtzOperator } from "./operator.js";
import type { Extent } from "./planning.js";
import type { Approach, Stopping, Unknown } from "./refinement.js";

/** The drive rises over a period for each digit of the tolerance, and over no fewer than this. Whole periods leave no steady part. */
const leastRise = 3;

/** The solution is read off in windows of an even number of periods, about this many to a crossing. */
const windowsPerCrossing = 10;

/** After this many crossings, the run goes on only while its change falls by this factor in a crossing. */
const patience = { crossings: 1.3, fall: 0.03 };

/** With fewer periods than this in a crossing, the layers and not the domain hold the waves. */
const leastCrossing = 8;

/** Sets an unknown's solution, which must be 0. Its residuals are the changes from window to window. It leaves 0 if they do not fall. */
export function settle(
  arena: Arena,
  operator: HelmholtzOperator,
  { crossingTime }: Extent,
  { omega, load, solution }: Unknown,
  { tolerance, mostIterations, onIteration }: Stopping,
  pause: Pause,
): Promise<Approach | undefined> {
  const { leapfrog } = operator;
  const { algebra, damping } = leapfrog;
  const longest = Math.min(damping.largestTunedTimeStep, stepFor(omega, fewestSteps));
  const stepsPerPeriod = Math.ceil((2 * Math.PI) / phaseOf(omega, longest));
  const [timeStep, phase] = [stepFor(omega, stepsPerPeriod), (2 * Math.PI) / stepsPerPeriod];
  const crossing = Math.max(leastCrossing, (omega * crossingTime) / (2 * Math.PI));
  const periods = 2 * Math.ceil(crossing / windowsPerCrossing / 2);
  const risePeriods = Math.max(leastRise, Math.round(-Math.log10(tolerance)));
  const steps = periods * stepsPerPeriod;

  return arena.during(async (scratch) => {
    const [force, latest] = range(2).map(() => scratch.vector(solution.length));
    const tuning = { phase, older: scratch.vector(leapfrog.length) };
    const corrector = createCorrector(scratch, operator, omega, timeStep);

    // The steps hold no wall data, so their wave jumps at such a wall. This gives back what upwinding takes for that.
    operator.apply(omega, solution, force, load);
    algebra.addComplex(
      [(2 * (1 - Math.cos(phase))) / timeStep, (-2 * Math.sin(phase)) / timeStep],
      operator.close(omega, solution, load),
      latest,
    );
    halves(latest).forEach((change, part) => damping.ofStability(change, halves(force)[part]));

    const timed = (vector: typeof force, weightAt: (level: number) => number): Timed[] =>
      halves(vector).map((part, index) => ({
        vector: part,
        weights: Float64Array.from(
          range(steps + 1),
          (level) => weightAt(level) * (index ? Math.sin : Math.cos)(level * phase),
        ),
      }));
    const sums = timed(latest, (level) => (level > 0 ? 2 / steps : 0));
    const changes: number[] = [];
    let early = 0;
    for (let window = 0; window < mostIterations - 1; window++) {
      const forces = timed(force, (level) => rise((window * steps + level) / (risePeriods * stepsPerPeriod)));
      latest.values.fill(0);
      await leapfrog.run({ timeStep, steps, forces, sums, corrector, tuning, resumes: window > 0 }, pause);
      algebra.add(-1, latest, solution);
      const norm = algebra.norm(latest);
      const change = algebra.norm(solution) / norm;
      algebra.set(1, latest, solution);
      if (window * periods < risePeriods / 2 + 1) early = norm;
      changes.push(change);
      onIteration(change);
      // A change is about the error of the window before, and this one's is less by some of as much again.
      if (change * Math.sqrt(Math.min(1, change / (changes[window - 1] ?? change))) <= tolerance)
        return { residuals: changes, scale: norm };
      const lookBack = Math.ceil(crossing / periods / 2);
      const isSlow = !(change < changes[window - lookBack] * patience.fall ** ((lookBack * periods) / crossing));
      if (!Number.isFinite(change) || (isSlow && window * periods > risePeriods + patience.crossings * crossing)) break;
    }
    // Waves linger, so an error may be far larger than its residual. That is then judged as it would be with no guess.
    if (changes[changes.length - 1] < 1) return { residuals: changes, scale: early };
    solution.values.fill(0);
    return undefined;
  });
}

/** From 0 to 1, with four derivatives that vanish at each end. */
function rise(share: number): number {
  const angle = 2 * Math.PI * Math.min(1, share);
  return (angle - (4 / 3) * Math.sin(angle) + Math.sin(2 * angle) / 6) / (2 * Math.PI);
}
