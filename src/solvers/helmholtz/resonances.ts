// The modes of a closed problem near its frequency, with its losses left out: to deflate them, or to explain a failure.
import { constantFormula } from "../../geometry/formula.js";
import { Discretization } from "../../operators/discretization.js";
import type { Arena } from "../../runtime/arena.js";
import { ConvergenceError } from "../../runtime/errors.js";
import { findModes, type Modes, type ModeSearch, nearest } from "../modes/eigenwave.js";
import { defaultDissipation } from "../wave/planning.js";
import { Leapfrog, type Pause } from "./leapfrog.js";
import type { HelmholtzOperator } from "./operator.js";

/** A failure is explained only if that takes no more than this many point updates, or thrice what the solve took. */
const leastBudget = 2e9;

/** A resonance within this share of the frequency may be to blame. */
const nearShare = 0.01;

function modesOf(
  arena: Arena,
  { discretization }: HelmholtzOperator,
  search: (leapfrog: Leapfrog) => ModeSearch,
): Promise<Modes> {
  const walls = discretization.walls.map(({ value, derivative }) => ({ value, derivative, data: constantFormula(0) }));
  const lossless = new Discretization(discretization.grid, discretization.medium, walls);
  return arena.during((scratch) => {
    const leapfrog = new Leapfrog(scratch, lossless, {
      dissipation: defaultDissipation(lossless),
      isLossy: false,
      hasSlots: false,
    });
    return findModes(arena, leapfrog, search(leapfrog));
  });
}

/** The `count` nearest a frequency, as the first vectors of a basis. */
export async function modesToDeflate(
  arena: Arena,
  operator: HelmholtzOperator,
  near: number,
  count: number,
  pause: Pause,
): Promise<Modes["shapes"]> {
  const { frequencies, shapes } = await modesOf(arena, operator, () => ({ count, near, tolerance: 1e-7, pause }));
  nearest(frequencies, near, count).forEach((from, to) => shapes.algebra.set(1, shapes.at(from), shapes.at(to)));
  return shapes;
}

export async function resonanceNear(
  operator: HelmholtzOperator,
  omega: number,
  pause: Pause,
): Promise<number | undefined> {
  const { grid } = operator.discretization;
  if (grid.hasLayers || grid.communicator.size > 1) return undefined;
  const mostSteps = Math.max(leastBudget / grid.length, 3 * operator.leapfrog.work);
  try {
    const { frequencies } = await operator.arena.during((scratch) =>
      modesOf(scratch, operator, (leapfrog) => ({
        count: 1,
        near: omega,
        tolerance: 1e-9,
        pause() {
          if (leapfrog.work > mostSteps) throw new ConvergenceError("The search took too long.", []);
          return pause();
        },
      })),
    );
    const found = frequencies[nearest(frequencies, omega, 1)[0]];
    return Math.abs(found - omega) <= nearShare * omega ? found : undefined;
  } catch (error) {
    if (error instanceof ConvergenceError) return undefined;
    throw error;
  }
}
