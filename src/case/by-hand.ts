// The parts that `solve` is made of. They work on the caller's thread, and each is loaded when it is first called.
import type { Engine, EngineOptions } from "../runtime/engine.js";
import type { MultigridPrediction } from "../solvers/multigrid/fourier.js";
import type { FileOptions } from "./files/load.js";
import type { Grid } from "./grid.js";
import type { HelmholtzSolver } from "./helmholtz-solver.js";
import type { PoissonSolver } from "./poisson-solver.js";
import type { Geometry } from "./types/case.js";
import type { HelmholtzProblem, PoissonProblem, TwoGrids, WaveProblem } from "./types/problems.js";
import type { WaveSolver } from "./wave-solver.js";

/** Starts an engine. Call `dispose()` on it when done. */
export async function createEngine(options?: EngineOptions): Promise<Engine> {
  return (await import("../runtime/engine.js")).createEngine(options);
}

/** Builds the grid of a case, or of just its `domain`, `bodies`, `components` and `grid`. */
export async function createGrid(geometry: Geometry, options?: FileOptions): Promise<Grid> {
  return (await import("./grid.js")).createGrid(geometry, options);
}

/** Sets up a wave problem, at time 0, on a grid from `createGrid`. */
export async function createWaveSolver(
  engine: Engine,
  grid: Grid,
  problem: WaveProblem,
  options?: FileOptions,
): Promise<WaveSolver> {
  return (await import("./wave-solver.js")).createWaveSolver(engine, grid, problem, options);
}

/** Sets up the Helmholtz equation on a grid from `createGrid`, for any sources at any frequencies. */
export async function createHelmholtzSolver(
  engine: Engine,
  grid: Grid,
  problem: Omit<HelmholtzProblem, "excitations">,
  options?: FileOptions,
): Promise<HelmholtzSolver> {
  return (await import("./helmholtz-solver.js")).createHelmholtzSolver(engine, grid, problem, options);
}

/** Builds multigrid's levels for Poisson's equation on a grid from `createGrid`. */
export async function createPoissonSolver(
  engine: Engine,
  grid: Grid,
  problem?: PoissonProblem,
  options?: FileOptions,
): Promise<PoissonSolver> {
  return (await import("./poisson-solver.js")).createPoissonSolver(engine, grid, problem, options);
}

/** How fast multigrid should converge far from walls and overlaps, by local Fourier analysis. */
export async function predictMultigrid(cycle?: TwoGrids): Promise<MultigridPrediction> {
  return (await import("./poisson-equation.js")).predictMultigrid(cycle);
}
