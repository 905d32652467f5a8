// Everything exported here is a promise to users, which api/overset.api.md records. Export little.

// Solving a case
export { converge, estimate, solve } from "./workers/calls.js";
export type { SolveOptions } from "./case/solve.js";
export type { Convergence, ConvergenceLevel, ConvergeOptions } from "./case/converge.js";
export type { Estimate, EstimateOptions } from "./case/estimate.js";
export type { FileOptions, ReadFile } from "./case/files/load.js";
export type { Progress } from "./case/pacer.js";
export type { Limits } from "./runtime/limits.js";

// What a case is made of
export type { Boundary, WallBoundary } from "./case/types/boundaries.js";
export type { Body, Case, Domain, Geometry, GridSettings, OutputSettings } from "./case/types/case.js";
export type { HandBuiltComponent } from "./case/types/components.js";
export type { FileSource, SampledFile } from "./case/types/files.js";
export type { Atoms, Material } from "./case/types/materials.js";
export type { Dipole, MaxwellProblem } from "./case/types/maxwell.js";
export type {
  Excitation,
  HelmholtzProblem,
  ModesProblem,
  MultigridSettings,
  PointSource,
  PoissonProblem,
  PoissonSources,
  SystemProblem,
  WavePointSource,
  WaveProblem,
} from "./case/types/problems.js";
export type { Constant, Point, Quantity } from "./case/types/values.js";
export type { LightWavelet, Wavelet } from "./case/types/wavelets.js";

// Results
export type {
  HelmholtzResult,
  MaxwellFrequencyResult,
  MaxwellResult,
  MaxwellTimeResult,
  ModesResult,
  PoissonResult,
  Result,
  SystemResult,
  WaveResult,
} from "./case/solve.js";
export type { Complex } from "./algebra/complex.js";
export type { AccuracyReport } from "./case/accuracy/promise.js";
export type { HelmholtzResponse } from "./case/helmholtz-problem.js";
export type { Hierarchy } from "./case/hierarchy.js";
export type { MaxwellResponse } from "./case/maxwell/results.js";
export type { Mode } from "./case/modes-problem.js";
export type { Resonance } from "./solvers/maxwell/resonances.js";

// Fields, and pictures and files of them
export type { ComplexField, ComplexPart } from "./case/complex-field.js";
export type { Field } from "./case/field.js";
export type { ElectromagneticField } from "./case/maxwell/fields.js";
export type { Block } from "./grid/blocks.js";
export type { Raster, RasterOptions } from "./grid/raster.js";
export { encodeGather } from "./case/gather.js";
export { type PictureOptions, renderPng } from "./case/picture.js";
export { createViewer, type Viewer, type ViewerOptions } from "./viewer/viewer.js";

// Solving by hand
export {
  createEngine,
  createGrid,
  createHelmholtzSolver,
  createPoissonSolver,
  createWaveSolver,
  predictMultigrid,
} from "./case/by-hand.js";
export type { Grid, GridSummary } from "./case/grid.js";
export type { HelmholtzSolution, HelmholtzSolver } from "./case/helmholtz-solver.js";
export type { PoissonSolution, PoissonSolver } from "./case/poisson-solver.js";
export type { PoissonSystem } from "./case/poisson-system.js";
export type { WaveSolver } from "./case/wave-solver.js";
export type { Backend, Engine, EngineOptions } from "./runtime/engine.js";

// Errors
export { GridError } from "./grid/grid-error.js";
export { ConvergenceError, type ErrorCode, InputError, NotFiniteError, OversetError } from "./runtime/errors.js";
