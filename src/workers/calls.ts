// The calls that take a whole case. Each is done in a worker.
import type { Convergence, ConvergeOptions } from "../case/converge.js";
import type { Estimate, EstimateOptions } from "../case/estimate.js";
import type {
  HelmholtzResult,
  MaxwellFrequencyResult,
  MaxwellTimeResult,
  ModesResult,
  PoissonResult,
  Result,
  SolveOptions,
  SystemResult,
  WaveResult,
} from "../case/solve.js";
import type { Case } from "../case/types/case.js";
import type { MaxwellProblem } from "../case/types/maxwell.js";
import type {
  HelmholtzProblem,
  ModesProblem,
  PoissonProblem,
  SystemProblem,
  WaveProblem,
} from "../case/types/problems.js";
import type { Constant } from "../case/types/values.js";
import { dispatch } from "./dispatch.js";

/** Solves a wave in time. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(input: Case & { wave: WaveProblem }, options?: SolveOptions): Promise<WaveResult>;
/** Solves the Helmholtz equation, for each excitation at each frequency. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(input: Case & { helmholtz: HelmholtzProblem }, options?: SolveOptions): Promise<HelmholtzResult>;
/** Finds the modes of a closed domain. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(input: Case & { modes: ModesProblem }, options?: SolveOptions): Promise<ModesResult>;
/** Solves Poisson's equation. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(input: Case & { poisson: PoissonProblem }, options?: SolveOptions): Promise<PoissonResult>;
/** Solves Maxwell's equations in time. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(
  input: Case & { maxwell: MaxwellProblem & { endTime: Constant } },
  options?: SolveOptions,
): Promise<MaxwellTimeResult>;
/** Solves Maxwell's equations at each frequency. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(
  input: Case & { maxwell: MaxwellProblem & { endTime?: undefined } },
  options?: SolveOptions,
): Promise<MaxwellFrequencyResult>;
/** Solves a first-order system. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve<Name extends string>(
  input: Case & { system: SystemProblem<Name> },
  options?: SolveOptions,
): Promise<SystemResult<Name>>;
/** Grids a case and solves it. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export function solve(input: Case, options?: SolveOptions): Promise<Result>;
export function solve(input: Case, options: SolveOptions = {}): Promise<Result> {
  return dispatch("solve", input, options) as Promise<Result>;
}

/** Solves a case on ever finer grids, and gives the observed order and an estimate of each grid's error. */
export function converge(input: Case, options: ConvergeOptions = {}): Promise<Convergence> {
  return dispatch("converge", input, options) as Promise<Convergence>;
}

/** What `solve` would cost. It checks the case and builds its grid, within the same limits, but sets up no solver. */
export function estimate(input: Case, options: EstimateOptions = {}): Promise<Estimate> {
  return dispatch("estimate", input, options) as Promise<Estimate>;
}
