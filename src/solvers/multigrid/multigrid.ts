// Multigrid cycles for σ u − L u = f on a composite grid, after Henshaw, "On multigrid for overlapping grids".
//
// With no screening and no wall that holds the field, constants are a null vector z, and only some right sides have a
// solution. A cycle then solves A u + α z = f. The coarsest level finds the change in α, and since restriction keeps z,
// every level takes the same multiple of z from its right side.
import { seededNoise } from "../../algebra/noise.js";
import type { Constraints } from "../../operators/constraints.js";
import { DirectSolver } from "../../operators/direct-solver.js";
import type { Discretization } from "../../operators/discretization.js";
import { GridSystem } from "../../operators/grid-system.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { AggregatedSolver } from "./aggregated.js";
import { BoxSolver } from "./box-solver.js";
import { addCompositeLevels, coarsestSize, isScreened, type Level, smootherOf, weighedByMedium } from "./hierarchy.js";
import { redBlackLevels } from "./red-black.js";
import { type MultigridSettings, multigridSettings } from "./settings.js";
import type { Smoother } from "./smoother.js";

/** The cycles with which each kind visits the next level. */
const visits = { V: ["V"], W: ["W", "W"], F: ["F", "V"] } as const;

const mostFactoredInSpace = 2500;

const calibrationCycles = 4;

const wording = {
  subject: "Multigrid's coarsest level",
  ifTooLarge: "Allow it more levels, make hand-built components thicker, widen narrow gaps, or use a coarser grid.",
  ifSingular:
    "The problem has no single solution: a part of the region is cut off from every wall that holds the field, or a Robin wall resonates. Give each part a dirichlet wall, or more screening.",
};

/** One level, as a person would want to see it. */
export interface LevelSummary {
  /** Its unknowns. */
  readonly points: number;
  /** The number of its component grids. */
  readonly components: number;
  /** The points that take their values from other components. */
  readonly fringe: number;
  /** Of its lowest component. */
  readonly cells: readonly number[];
  /** That of its operator. */
  readonly order: number;
  /** Its smoother; or for the last level, "LU", "aggregation" or "transforms". */
  readonly method: string;
}

/** A level with its work space. The finest takes its caller's solution and right side. */
export interface Stage extends Level {
  readonly smoother: Smoother | undefined;
  solution: Vector;
  rightSide: Vector;
  readonly residual: Vector;
  /** z, if there is one. */
  readonly nullVector: Vector | undefined;
}

export class Multigrid {
  readonly system: GridSystem;
  readonly settings: MultigridSettings;
  readonly isSingular: boolean;
  readonly stages: readonly Stage[];
  /** While this is set, the smoothers change from cycle to cycle. Otherwise a cycle is a linear map. */
  adapts = false;
  private readonly direct: DirectSolver | AggregatedSolver | BoxSolver | undefined;

  /** With `mayTransform`, a box that transforms can solve has only the one level. */
  constructor(
    arena: Arena,
    discretization: Discretization,
    constraints: Constraints,
    screening: number,
    given: Partial<MultigridSettings> = {},
    mayTransform = false,
  ) {
    const { grid, medium, walls } = discretization;
    const settings = (this.settings = multigridSettings(grid.dimension, grid.order, given));
    this.system = GridSystem.screened(arena, discretization, constraints, screening);
    this.isSingular = screening === 0 && discretization.canDrift;
    const levels: Level[] = [{ system: this.system }];
    const equation = { medium, walls, bounds: grid.bounds, screening };
    const isRotated = settings.coarsening === "red-black";
    if (isRotated) levels.push(...redBlackLevels(arena, this.system, equation, settings));
    const isBoxWanted = mayTransform && this.system.unknowns > coarsestSize && !isScreened(this.system, screening);
    const box = isBoxWanted ? BoxSolver.of(this.system, discretization, screening) : undefined;
    if (!box) addCompositeLevels(arena, levels, equation, settings, isRotated ? 2 : 1);
    if (levels[1]?.transfers)
      levels[1] = { ...levels[1], transfers: weighedByMedium(arena, discretization, levels[1].transfers) };
    const coarsest = levels[levels.length - 1].system;
    const isLarge = grid.dimension === 3 && coarsest.unknowns > mostFactoredInSpace && settings.levels > 1;
    this.direct = isScreened(coarsest, screening)
      ? undefined
      : (box ??
        (isLarge ? AggregatedSolver.of(coarsest, this.isSingular) : undefined) ??
        new DirectSolver(coarsest, this.isSingular, wording));
    this.stages = levels.map((level, index) => {
      const { length } = level.system.grid;
      const [solution, rightSide] = [0, 1].map(() => arena.vector(index === 0 ? 0 : length));
      const smoother = level.system === coarsest && this.direct ? undefined : smootherOf(level, settings);
      const nullVector = this.isSingular ? level.system.ones() : undefined;
      return { ...level, smoother, solution, rightSide, residual: arena.vector(length), nullVector };
    });
  }

  get summary(): LevelSummary[] {
    return this.stages.map(({ system: { grid, unknowns }, smoother, points = unknowns }) => ({
      points,
      components: grid.components.length,
      fringe: grid.overlaps.reduce((sum, { targets }) => sum + targets.length, 0),
      cells: grid.ascending[0].cells,
      order: grid.order,
      method: smoother?.description ?? this.direct?.description ?? "",
    }));
  }

  /**
   * Improves a solution whose values are all filled in, and leaves them so. It returns the change in α, which it has
   * taken from the right side.
   */
  cycle(solution: Vector, rightSide: Vector): number {
    Object.assign(this.stages[0], { solution, rightSide });
    return this.visit(0, this.settings.cycle);
  }

  /** Lets the smoothers settle on noise, for cycles that are then to be one linear map. The vectors are left 0. */
  calibrate(solution: Vector, rightSide: Vector): void {
    if (this.system.parts.length === 1) return;
    const [{ values }, noise] = [solution, seededNoise()];
    for (const index of this.system.indices) values[index] = noise();
    this.system.constrain(solution);
    this.adapts = true;
    for (let cycle = 0; cycle < calibrationCycles; cycle++) this.cycle(solution, rightSide);
    this.adapts = false;
    for (const vector of [solution, rightSide]) vector.values.fill(0);
  }

  /** One cycle from a level down, on the vectors that it holds. */
  visit(index: number, kind: MultigridSettings["cycle"]): number {
    const { system, smoother, solution, rightSide, residual, nullVector } = this.stages[index];
    const [coarse, [before, after]] = [this.stages[index + 1], this.settings.sweeps];
    let excess = smoother ? 0 : (this.direct?.solve(solution, rightSide, residual) ?? 0);
    for (let sweep = 0; sweep < before; sweep++) smoother?.smooth(solution, rightSide, residual);
    if (coarse?.transfers) {
      system.residual(solution, rightSide, residual);
      if (this.adapts) smoother?.adapt(residual);
      coarse.transfers.restrict(residual, coarse.rightSide);
      coarse.solution.values.fill(0);
      for (const inner of visits[coarse.smoother ? kind : "V"]) excess += this.visit(index + 1, inner);
      coarse.transfers.prolong(coarse.solution, solution);
    }
    if (coarse || !smoother) system.constrain(solution);
    if (nullVector) system.combine(-excess, nullVector, 1, rightSide, rightSide);
    for (let sweep = 0; sweep < after; sweep++) smoother?.smooth(solution, rightSide, residual);
    return excess;
  }
}
