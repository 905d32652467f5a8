// Everything exported here is a promise to users. Export little.
export type { Boundary, WallBoundary } from "./case/types/boundaries.js";
export type { Case, Geometry } from "./case/types/case.js";
export type { OutlineFile, SampledFile } from "./case/types/files.js";
export type { HandBuiltComponent } from "./case/types/components.js";
export type { Body, BoxDomain, CurvedShape } from "./case/types/plane-shapes.js";
export type {
  Excitation,
  HelmholtzProblem,
  ModesProblem,
  MultigridOptions,
  PoissonProblem,
  Sources,
  SystemProblem,
  Wavelet,
  WaveProblem,
} from "./case/types/problems.js";
export type { Atoms, LightWavelet, Material, MaxwellProblem } from "./case/types/maxwell.js";
export type { Quantity } from "./case/types/values.js";
export type { Cylinder, CylinderDomain, Solid } from "./case/types/solids.js";
export type { Complex } from "./algebra/complex.js";
export type { AccuracyReport } from "./case/accuracy/promise.js";
export type { Mode } from "./case/modes-problem.js";
export type { ComplexField, Part } from "./case/complex-field.js";
export type { Convergence, ConvergeOptions } from "./case/converge.js";
export type { Estimate, EstimateOptions } from "./case/estimate.js";
export type { Field } from "./case/field.js";
export type { FileOptions, ReadFile } from "./case/files/load.js";
export { encodeGather } from "./case/gather.js";
export {
  createEngine,
  createGrid,
  createHelmholtzSolver,
  createPoissonSolver,
  createWaveSolver,
  predictConvergence,
} from "./case/by-hand.js";
export type { Grid, GridSummary } from "./case/grid.js";
export type { Solution } from "./case/helmholtz-problem.js";
export type { HelmholtzSolver } from "./case/helmholtz-solver.js";
export type { ElectromagneticField } from "./case/maxwell/fields.js";
export type { Resonance } from "./solvers/maxwell/resonances.js";
export { type PictureOptions, renderPng } from "./case/picture.js";
export type { Hierarchy } from "./case/hierarchy.js";
export type { PoissonSolver } from "./case/poisson-solver.js";
export type { PoissonSystem } from "./case/poisson-system.js";
export type { Progress } from "./case/pacer.js";
export type {
  HelmholtzResult,
  MaxwellFrequencyResult,
  MaxwellResult,
  MaxwellTimeResult,
  ModesResult,
  PoissonResult,
  Result,
  SolveOptions,
  SystemResult,
  WaveResult,
} from "./case/solve.js";
export type { WaveSolver } from "./case/wave-solver.js";
export type { Block } from "./grid/blocks.js";
export { GridError } from "./grid/grid-error.js";
export type { Raster } from "./grid/raster.js";
export type { Backend, Engine, EngineOptions } from "./runtime/engine.js";
export { ConvergenceError, type ErrorCode, InputError, NotFiniteError, OversetError } from "./runtime/errors.js";
export type { Limits } from "./runtime/limits.js";
export { createViewer, type Viewer, type ViewerOptions } from "./viewer/viewer.js";
export { converge, estimate, solve } from "./workers/calls.js";
