// What is decided before a wave is stepped: its memory, its method, its time step and its dissipation.
import { offsetsWithin } from "../../algebra/arrays.js";
import type { Formula } from "../../geometry/formula.js";
import type { Discretization } from "../../operators/discretization.js";
import { isUniform, type Medium } from "../../operators/medium.js";
import { usedOffsets } from "../../operators/stencil-operator.js";
import { formatNumber, InputError } from "../../runtime/errors.js";
import {
  backgroundRate,
  bestPartition,
  explicitCost,
  leastGain,
  type Partition,
  partitionAt,
  type SteppingMethod,
  type Workload,
} from "../implicit/partition.js";

export const defaultCfl = 0.9;
const mostSteps = 1e9;

export const highestImplicitOrder = 4;

/** For the choice of method, a run with no end counts as so many steps of the background. */
const unendedSteps = 2000;

/** The engine memory that a point of a Cartesian grid needs, at most. */
export function bytesPerPoint(order: number, dimension: number, medium: Medium, source: Formula): number {
  const reach = order / 2;
  const stencilLength = (within: number): number =>
    isUniform(medium) ? 0 : usedOffsets(offsetsWithin(within, dimension), within, true).length;
  const levels = 3;
  const coefficients = isUniform(medium) ? 0 : stencilLength(reach) + dimension;
  const products = source.constant === 0 ? 0 : source.separate()?.length;
  const forSource = products === undefined ? order + 1 + (reach - 1) * stencilLength(reach - 1) : products * reach;
  return 8 * (levels + coefficients + forSource);
}

/** What a case says of its steps. */
export interface StepWishes {
  readonly method?: SteppingMethod;
  readonly cfl?: number;
  readonly timeStep?: number;
  readonly endTime?: number;
}

export interface StepPlan {
  readonly method: SteppingMethod;
  readonly partition: Partition;
  readonly timeStep: number;
  /** To the end time, if there is one. */
  readonly steps: number | undefined;
}

/** The method, and the largest time step that it allows and that divides the end time. */
export function planSteps(discretization: Discretization, wishes: StepWishes): StepPlan {
  const { cfl = defaultCfl, endTime } = wishes;
  const method = wishes.method ?? methodFor(discretization, wishes);
  const background = backgroundRate(discretization);
  const rate = {
    explicit: discretization.rate,
    implicit: background,
    imex: wishes.method ? background : cheapest(discretization, wishes).limit,
  }[method];
  const largest = wishes.timeStep ?? cfl / rate;
  checkSteps(discretization, wishes, method, largest);
  const { timeStep, steps } = divideTime(largest, endTime, "wave");
  const limit = {
    explicit: Infinity,
    implicit: 0,
    imex: Math.max(background, (wishes.timeStep ? defaultCfl : cfl) / timeStep),
  }[method];
  return { method, partition: partitionAt(discretization, limit), timeStep, steps };
}

/** The longest step, up to the `largest`, that divides an end time. `block` is the key of the equation. */
export function divideTime(
  largest: number,
  endTime: number | undefined,
  block: string,
): Pick<StepPlan, "timeStep" | "steps"> {
  const steps = endTime && Math.max(1, Math.ceil(endTime / largest - 1e-9));
  if (steps && steps > mostSteps) {
    const detail = `would take ${steps.toPrecision(2)} steps of ${formatNumber(largest)}, and a run may take ${mostSteps.toPrecision(1)}. Check its units against those of the medium.`;
    throw new InputError([block, "endTime"], detail, "too-large");
  }
  return { timeStep: endTime && steps ? endTime / steps : largest, steps };
}

export function requireOneStepWish({ cfl, timeStep }: Pick<StepWishes, "cfl" | "timeStep">, block: string): void {
  if (cfl && timeStep)
    throw new InputError(
      [block, "timeStep"],
      "cannot stand beside cfl, which sets the step too. Remove one or the other.",
    );
}

/** A given step decides the method. Otherwise small cells are taken implicitly if that should be quicker. */
function methodFor(discretization: Discretization, wishes: StepWishes): SteppingMethod {
  const { rate, grid } = discretization;
  const { timeStep, cfl = defaultCfl } = wishes;
  if (grid.order > highestImplicitOrder || cfl > 1) return "explicit";
  if (timeStep)
    return timeStep * rate <= 1 ? "explicit" : timeStep * backgroundRate(discretization) <= 1 ? "imex" : "implicit";
  const explicit = explicitCost(discretization, rate, workloadOf(discretization, wishes));
  return leastGain * cheapest(discretization, wishes).cost < explicit ? "imex" : "explicit";
}

function workloadOf(discretization: Discretization, { endTime, cfl = defaultCfl }: StepWishes): Workload {
  const duration = (endTime ?? unendedSteps / backgroundRate(discretization)) / cfl;
  return { duration, stencils: 3, solves: discretization.grid.order / 2 };
}

function cheapest(discretization: Discretization, wishes: StepWishes): { limit: number; cost: number } {
  return bestPartition(discretization, workloadOf(discretization, wishes));
}

function checkSteps(
  discretization: Discretization,
  wishes: StepWishes,
  method: SteppingMethod,
  timeStep: number,
): void {
  const { order } = discretization.grid;
  requireOneStepWish(wishes, "wave");
  if (method !== "explicit" && order > highestImplicitOrder)
    throw new InputError(
      ["wave", "method"],
      `${method} steps are of order 2 or 4, and this grid has order ${order}. Set grid.order to 4, or use explicit.`,
    );
  if (method === "implicit") return;
  const remedy = `Use less, or the method implicit${order > highestImplicitOrder ? " at order 2 or 4" : ""}.`;
  if (wishes.cfl && wishes.cfl > 1)
    throw new InputError(["wave", "cfl"], `must be at most 1, beyond which ${method} steps are unstable. ${remedy}`);
  const stable = 1 / (method === "explicit" ? discretization.rate : backgroundRate(discretization));
  if (wishes.timeStep && timeStep > stable)
    throw new InputError(
      ["wave", "timeStep"],
      `must be under ${formatNumber(stable)} on this grid, beyond which ${method} steps are unstable. ${remedy}`,
    );
}

/** Only one Cartesian grid, with a uniform medium and no Robin wall, is sure to be stable with no dissipation. */
export function defaultDissipation({ parts, walls }: Discretization): number {
  const isPlain =
    parts.length === 1 &&
    parts[0].coefficients.areConstant &&
    walls.every(({ value, derivative }) => value * derivative === 0);
  return isPlain ? 0 : 1;
}
