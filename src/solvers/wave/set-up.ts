import { largest } from "../../algebra/arrays.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { fillFieldHalos } from "../../grid/ranks/halos.js";
import { type Site, stencilsOf } from "../../grid/sampling.js";
import { refuseOversized } from "../../grid/size-limit.js";
import { Discretization } from "../../operators/discretization.js";
import { describeDoubt, findDoubts } from "../../operators/doubts.js";
import { siteInterpolations } from "../../operators/served-interpolation.js";
import { isUniform, type Medium } from "../../operators/medium.js";
import { heldOutsideRun } from "../../operators/time-samples.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Archive } from "../../runtime/archive.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { InputError } from "../../runtime/errors.js";
import { backgroundRate, type SteppingMethod } from "../implicit/partition.js";
import { adviseOnData, adviseOnSingles } from "./advice.js";
import { EnergyMeter } from "./energy.js";
import { bytesPerPoint, defaultDissipation, planSteps, type StepPlan, type StepWishes } from "./planning.js";
import { type WaveData, WaveStepper } from "./stepper.js";
import { isStableOnTrial } from "./trial-run.js";
import type { Precision } from "../../operators/field-store.js";

export type WaveMethod = SteppingMethod | "hermite";

/** A wave problem, less its grid and its walls. */
export interface WaveEquation extends Omit<StepWishes, "method"> {
  readonly method?: WaveMethod;
  readonly medium: Medium;
  readonly data: WaveData;
  readonly dissipation?: number;
  readonly precision?: Precision;
}

export interface ReadyWave {
  readonly stepper: WaveStepper;
  readonly plan: StepPlan;
  /** Anything that may harm the solution. */
  readonly notes: readonly string[];
}

/** A run by any method. */
export interface WaveRun {
  readonly method: WaveMethod;
  readonly stepper: {
    readonly timeStep: number;
    readonly steps: number;
    readonly time: number;
    step(): void;
    archive(archive: Archive): void;
  };
  readonly stepsToEnd: number | undefined;
  /** Multigrid's, within implicit steps. */
  cycles(): number;
  notes(): readonly string[];
  /** The solution as a field of the grid, which the next step or allocation may spoil. */
  values(): Float64Array;
  energy(): number;
  /** A function that writes the solution at some sites to a vector. */
  probes(sites: readonly Site[]): (target: Vector) => void;
}

/** With no end time, the data are looked over for this many steps. */
export const stepsLookedOver = 1000;

/** Chooses the method, the time step and the dissipation, refuses what would not fit or be stable, and starts a stepper. */
export function setUpWave(
  arena: Arena,
  grid: CompositeGrid,
  walls: readonly WallCondition[],
  equation: WaveEquation & StepWishes,
): ReadyWave {
  const { medium, data, endTime } = equation;
  refuseOversized(grid.length, grid.dimension, bytesPerPoint(grid.order, grid.dimension, medium, data.source));
  const heldWalls = walls.map((wall) => ({ ...wall, data: heldOutsideRun(wall.data, endTime) }));
  const discretization = new Discretization(grid, medium, heldWalls);
  const isSingle = equation.precision === "f32";
  if (isSingle && (equation.method ?? "explicit") !== "explicit") throw noSingles(`the method ${equation.method}`);
  const plan = planSteps(discretization, isSingle ? { ...equation, method: "explicit" } : equation);
  const { timeStep, partition } = plan;
  const needed = defaultDissipation(discretization);
  const strength = equation.dissipation ?? needed;
  const isConfined =
    equation.dissipation === undefined &&
    partition.implicit.length === 0 &&
    isUniform(medium) &&
    !discretization.canDrift;
  const dissipation = { strength, isConfined, sources: data.pointSources.map(({ at }) => at) };

  const doubts = findDoubts(discretization);
  if (doubts.length > 0 && strength > 0 && !isStableOnTrial(arena, discretization, plan, dissipation)) {
    const [{ path, problem, remedy }] = doubts;
    throw new InputError(path, `${problem}, and at order ${grid.order} the scheme is unstable on it. ${remedy}`);
  }
  const stepper = new WaveStepper(arena, discretization, data, timeStep, dissipation, partition, equation.precision);
  const notes = [
    ...doubts.map(describeDoubt),
    ...(strength < needed ? ["wave.dissipation is below 1, so a long run on this grid may grow without bound."] : []),
    ...(plan.method === "imex" && partition.implicit.length === 0
      ? ["wave.method: imex found no cells that need a shorter step than the background's, so every point is explicit."]
      : []),
    ...stepper.notes,
    ...adviseOnData(discretization, data, endTime ?? stepsLookedOver * timeStep),
  ];
  discretization.forgetTables();
  return { stepper, plan, notes };
}

export function noSingles(what: string): InputError {
  return new InputError(
    ["wave", "precision"],
    `f32 is for explicit finite differences, and cannot be used with ${what}. Remove it.`,
  );
}

export function runOf({ stepper, plan, notes }: ReadyWave): WaveRun {
  const { store, discretization } = stepper;
  let meter: EnergyMeter | undefined;
  const { grid } = discretization;
  const values = (): Float64Array => fillFieldHalos(grid, store.read(stepper.current, grid.length));
  const courant = stepper.timeStep * backgroundRate(discretization);
  return {
    method: plan.method,
    stepper,
    stepsToEnd: plan.steps,
    cycles: () => stepper.cycles,
    notes: () => [
      ...notes,
      ...stepper.lateNotes,
      ...(store.arena.isSingle
        ? adviseOnSingles(stepper.steps, courant, grid.communicator.max(largest(values())))
        : []),
    ],
    values,
    energy: () => (meter ??= new EnergyMeter(stepper)).measure(),
    probes(sites) {
      const gathers = siteInterpolations(store.arena, grid.components, stencilsOf(sites));
      const found = store.create(sites.length);
      discretization.forgetTables();
      return (target) => {
        for (const gather of gathers) gather(stepper.current, found);
        target.values.set(store.read(found, sites.length));
        grid.communicator.reduce(target.values, "sum");
      };
    },
  };
}
