// WaveHoltz on the whole state of a stepper. An iteration starts from a state x, drives it at ω for some periods, and filters
// it with cos ωt, which gives back S x + b. The state that repeats is the fixed point, and a Krylov solver finds it. Each
// pair of levels is held as a value and a rate over ω, which are about its real and imaginary parts.
import { clamp } from "../../algebra/arrays.js";
import { gmres } from "../../algebra/krylov/gmres.js";
import { biconjugateGradientsStabilized } from "../../algebra/krylov/short-recurrences.js";
import type { Vector } from "../../runtime/arena.js";
import { ConvergenceError, formatNumber, InputError, type KeyPath } from "../../runtime/errors.js";
import type { Pause } from "../helmholtz/leapfrog.js";
import { roomFor, shortestCycle } from "../helmholtz/planning.js";
import type { Drive, MaxwellStepper } from "./stepper.js";

export interface PeriodicSettings {
  readonly tolerance: number;
  readonly mostIterations: number;
  readonly periods?: number;
  /** The equation's block. */
  readonly path: KeyPath;
}

/** The steps of a period. */
const fewestSteps = 16;
const mostSteps = 2e6;

/** The filter reads every so many steps. Were it fewer, waves that the grid can hold would pass for ω, and stall the iteration. */
const longestStride = 2;

/** An iteration has stalled if this many more have not halved its residual. */
const patience = 150;

/** The steps to a period, and how many lie between those that the filter reads. */
export function dividePeriod(omega: number, largestStep: number, path: KeyPath): { steps: number; stride: number } {
  const fewest = Math.max(fewestSteps, Math.ceil((2 * Math.PI) / (omega * largestStep)));
  if (!(fewest <= mostSteps))
    throw new InputError(
      [...path, "omega"],
      `is so low for this grid that a period would take ${fewest.toPrecision(2)} steps, and one may take ${mostSteps.toPrecision(1)}. Check its units.`,
      "too-large",
    );
  const stride = Math.min(longestStride, Math.floor(fewest / fewestSteps));
  return { steps: stride * Math.ceil(fewest / stride), stride };
}

/** Leaves the stepper in the state that repeats under a drive, at time 0. It gives the relative residual after each iteration. */
export async function findPeriodicState(
  stepper: MaxwellStepper,
  drive: Drive,
  { omega, steps, stride, crossingTime }: { omega: number; steps: number; stride: number; crossingTime: number },
  settings: PeriodicSettings,
  { pause, onIteration }: { pause: Pause; onIteration: (residual: number) => void },
): Promise<{ residuals: number[]; steps: number }> {
  const { algebra, model, polarization, timeStep } = stepper;
  const turn = omega * timeStep;
  const pairs = (): Vector[][] => [
    [stepper.current, stepper.previous],
    ...(polarization ? [[polarization.now, polarization.before]] : []),
  ];
  const singles = [
    ...(polarization ? [{ vector: polarization.lagged, scale: timeStep ** 2 }] : []),
    ...stepper.openSides.flatMap(({ state }) => state.map((vector) => ({ vector, scale: 1 }))),
  ];
  const lengths = [...pairs().flat(), ...singles.map(({ vector }) => vector)].map(({ length }) => length);
  const length = lengths.reduce((sum, own) => sum + own);
  const piecesOf = (state: Vector): Vector[] => {
    let end = 0;
    return lengths.map((own) => state.slice((end += own) - own, own));
  };
  const load = (state: Vector): void => {
    const pieces = piecesOf(state);
    for (const [now, before] of pairs()) {
      const [value, rate] = pieces.splice(0, 2);
      algebra.set(1, value, now);
      algebra.combine(1, value, -turn, rate, before);
    }
    singles.forEach(({ vector, scale }, place) => algebra.set(1 / scale, pieces[place], vector));
    stepper.steps = 0;
    stepper.refresh();
  };

  const isOpen = model.grid.hasLayers || model.openSides.length > 0;
  const room = roomFor(stepper.arena, length);
  const crossings = (omega * crossingTime) / (2 * Math.PI);
  const periods =
    settings.periods ??
    clamp(Math.round((isOpen ? 1 + crossings / 3 : 2 + crossings / 2) * (room < shortestCycle ? 2 : 1)), 2, 1000);
  // Where waves leave, the end of a run is nearer the state that repeats.
  const [first, last] = [isOpen ? Math.floor(periods / 2) * steps : 0, periods * steps];
  let taken = 0;
  const filter = async (state: Vector, given: Drive, result: Vector): Promise<void> => {
    stepper.drive = given;
    load(state);
    result.values.fill(0);
    const pieces = piecesOf(result);
    for (let step = 0; step <= last; step++) {
      if (step > 0) stepper.step();
      const waiting = pause();
      if (waiting) await waiting;
      if (step < first || step % stride !== 0) continue;
      const weight = ((step === first || step === last ? 1 : 2) * stride * Math.cos(step * turn)) / (last - first);
      pairs()
        .flat()
        .forEach((level, place) => algebra.add(weight, level, pieces[place]));
      singles.forEach(({ vector, scale }, place) =>
        algebra.add(weight * scale, vector, pieces[pieces.length - singles.length + place]),
      );
    }
    pairs().forEach((_, pair) =>
      algebra.combine(1 / turn, pieces[2 * pair], -1 / turn, pieces[2 * pair + 1], pieces[2 * pair + 1]),
    );
    taken += last;
  };

  return stepper.arena.during(async (scratch) => {
    const [rightSide, solution] = [scratch.vector(length), scratch.vector(length)];
    await filter(solution, drive, rightSide);
    const [size, residuals] = [algebra.norm(rightSide), [] as number[]];
    const solver = room < shortestCycle ? biconjugateGradientsStabilized : gmres({ restart: room });
    const isSolved =
      size === 0 ||
      (await solver(scratch, {
        async apply(source, target) {
          await filter(source, {}, target);
          algebra.combine(1, source, -1, target, target);
        },
        rightSide,
        solution,
        target: settings.tolerance * size,
        goesOn(residual) {
          onIteration(residual / size);
          const count = residuals.push(residual / size);
          return count < settings.mostIterations && !(residual / size > 0.5 * residuals[count - 1 - patience]);
        },
      }));
    if (!isSolved)
      throw new ConvergenceError(
        `At omega = ${formatNumber(omega)} the residual came down only to ${(residuals.at(-1) ?? 1).toExponential(1)} in ${residuals.length} iterations, and the tolerance is ${settings.tolerance.toExponential(1)}. ` +
          "The frequency may be very near a sharp resonance, or one at which a wave grazes the open sides, as where a grating gains an order. Move it a little, add some loss, or raise periods or maxIterations.",
        residuals,
      );
    stepper.drive = drive;
    load(solution);
    return { residuals, steps: taken };
  });
}
