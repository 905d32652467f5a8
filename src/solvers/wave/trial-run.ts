// An unstable scheme gives nonsense long before it overflows. So a problem in doubt is first stepped from noise, which
// holds every mode, with no source and no wall data; if the noise grows, the problem is refused.
import { clamp } from "../../algebra/arrays.js";
import { seededNoise } from "../../algebra/noise.js";
import { constantFormula, type Formula } from "../../geometry/formula.js";
import { Discretization } from "../../operators/discretization.js";
import type { Arena } from "../../runtime/arena.js";
import { NotFiniteError } from "../../runtime/errors.js";
import type { StepPlan } from "./planning.js";
import { WaveStepper } from "./stepper.js";
import type { Dissipation } from "../../operators/damping.js";

/** The trial takes about this many point updates, within these numbers of steps. */
const budget = { updates: 3e7, fewestSteps: 300, mostSteps: 4000 };
const stepsPerLook = 50;

/** Noise that grows by this factor is unstable. */
const growthLimit = 10;

const zero = constantFormula(0);

function noise(): Formula {
  const next = seededNoise();
  return {
    path: [],
    constant: undefined,
    separate: () => undefined,
    evaluate: (_coordinates, _time, out) => out.forEach((_, index) => (out[index] = next())),
  };
}

export function isStableOnTrial(
  arena: Arena,
  { grid, medium, walls }: Discretization,
  { timeStep, partition }: StepPlan,
  dissipation: Dissipation,
): boolean {
  // A Robin wall with coefficients of opposite signs truly amplifies. Its closure is like that of one that does not.
  const quietWalls = walls.map(({ value, derivative }) => ({
    value: Math.abs(value),
    derivative: Math.abs(derivative),
    data: zero,
  }));
  const data = { initialValue: noise(), initialVelocity: zero, source: zero, pointSources: [] };
  return arena.temporary((scratch) => {
    const stepper = new WaveStepper(
      scratch,
      new Discretization(grid, medium, quietWalls),
      data,
      timeStep,
      dissipation,
      partition,
    );
    const largestChange = (): number => {
      const [now, before] = [stepper.current.values, stepper.previous.values];
      let largest = 0;
      for (const component of grid.components) {
        const { offset, mask } = component;
        component.forEachRow(...component.owned(component.realNodes), (_node, start, length) => {
          for (let index = start; index < start + length; index++)
            if (mask[index]) largest = Math.max(largest, Math.abs(now[offset + index] - before[offset + index]));
        });
      }
      return grid.communicator.max(largest);
    };
    const steps = clamp(budget.updates / grid.wholeLength, budget.fewestSteps, budget.mostSteps);
    let least = largestChange();
    try {
      while (stepper.steps < steps) {
        for (let step = 0; step < stepsPerLook; step++) stepper.step();
        const change = largestChange();
        if (!(change <= growthLimit * least)) return false;
        least = Math.min(least, change);
      }
    } catch (error) {
      if (error instanceof NotFiniteError) return false;
      throw error;
    }
    return true;
  });
}
