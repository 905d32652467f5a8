import type { SampledFile } from "./files.js";
import type { Constant, Point, Quantity, RealOrComplex, Sweep } from "./values.js";
import type { Wavelet } from "./wavelets.js";

/** A source at one point. */
export interface PointSource<Amplitude = Constant> {
  /** Where it is. */
  at: Point;
  /** A factor, 1 by default. At one frequency it may be `[re, im]`. */
  amplitude?: Amplitude;
}

/** A source at one point, with a signal in time. */
export interface WavePointSource extends PointSource {
  /** Its signal: a standard shape, samples, or an expression in `t`. */
  wavelet: Wavelet;
}

interface InitialWave {
  /** The field at time 0. The default is 0. */
  u?: Quantity;
  /** Its rate of change at time 0. The default is 0. */
  ut?: Quantity;
}

interface IncidentWave {
  /** The way that it travels, of any length. */
  direction: Point;
}

/** u_tt = ρc² ∇·(ρ⁻¹ ∇u) + f */
export interface WaveProblem {
  /** c: a positive expression, or samples from a file. The default is 1. */
  speed?: Quantity | SampledFile;
  /** ρ: a positive expression, or samples from a file. The default is 1. */
  density?: Quantity | SampledFile;
  /** f: an expression in place and time. */
  source?: Quantity;
  /** Each adds amplitude · wavelet(t) · δ(x − at) to f. */
  pointSources?: readonly WavePointSource[];
  /** u and u_t at time 0. Both default to 0. */
  initial?: InitialWave;
  /** The run goes from time 0 to this, and the time step is made to divide it. `solve` needs it. */
  endTime?: Constant;
  /** `imex` takes only small cells implicitly. By default it is chosen where it should be quicker than `explicit`. `hermite` goes with an odd `grid.order`. */
  method?: "explicit" | "implicit" | "imex" | "hermite";
  /**
   * The time step as a share of the largest that is stable at the explicit points. The default is 0.9. With `implicit` it
   * counts from the background's limit, and may be above 1.
   */
  cfl?: Constant;
  /** In place of `cfl`: the longest that a step may be. */
  timeStep?: Constant;
  /** The strength of upwind dissipation, from 0 to 1, over the whole grid. By default it acts only where a mode can grow. */
  dissipation?: Constant;
  /** Of the field. `f32` is nearly twice as fast, and keeps about four digits. It is for explicit finite differences. */
  precision?: "f64" | "f32";
  /** The highest frequency that matters, in cycles per unit of time. `grid.accuracy` needs it. */
  highestFrequency?: Constant;
}

/** A first-order linear system with constant coefficients, in a box. */
export interface SystemProblem<Name extends string = string> {
  /** Each field's rate of change, as a sum of constants times first derivatives, such as `{ u: "-2*u_x" }`. */
  equations: Readonly<Record<Name, string>>;
  /** The fields at time 0. Each defaults to 0. */
  initial?: Readonly<Partial<Record<NoInfer<Name>, Quantity>>>;
  /** The run goes from time 0 to this. */
  endTime: Constant;
  /** If given, each node drops the derivatives that are below this share of the largest initial value. */
  adaptive?: Constant;
  /** The time step as a share of the largest that is stable. The default is 0.9. */
  cfl?: Constant;
  /** In place of `cfl`: the longest that a step may be. */
  timeStep?: Constant;
}

/** What drives a field at one frequency, beside the walls' values. */
export interface Excitation {
  /** The angular frequency, a list of them, or a sweep in equal steps. */
  omega?: Sweep;
  /** f: an expression in place, or `[re, im]`. */
  source?: RealOrComplex<Quantity>;
  /** Each adds amplitude · δ(x − at) to f. */
  pointSources?: readonly PointSource<RealOrComplex<Constant>>[];
  /** The unit plane wave exp(i k d·x), where d is the direction's unit vector. */
  incident?: IncidentWave;
}

/** ρc² ∇·(ρ⁻¹ ∇u) + (ω² + iωη) u = −f, with the time factor e^(−iωt). */
export interface HelmholtzProblem extends Excitation, Pick<WaveProblem, "speed" | "density"> {
  /** η. The default is 0. */
  damping?: Quantity;
  /** Several, each solved on its own with one set-up, at its own `omega` or else at the problem's. */
  excitations?: readonly Excitation[];
  /** The relative residual to reach. The default is 1e-8, or what `grid.accuracy` needs. */
  tolerance?: Constant;
  /** The most iterations of each solve. The default is 2000. */
  maxIterations?: Constant;
  /** WaveHoltz with one of three kinds of steps, or MatExPre. By default it is the kind that should be quickest. */
  method?: "explicit" | "implicit" | "imex" | "matexpre";
  /** For the method `implicit`: 5 or more. The default is 10. */
  stepsPerPeriod?: Constant;
  /** What accelerates WaveHoltz. By default it is GMRES, or BiCGSTAB where memory is short. */
  krylov?: "gmres" | "cg" | "bicgstab";
  /** Whether up to 8 different frequencies share each wave solve. By default they are solved in turn. */
  together?: boolean;
  /** The periods in each wave solve. By default they are chosen. */
  periods?: Constant;
  /** The number of modes near `omega` to find first and take out of the iteration, in a closed domain. */
  deflate?: Constant;
  /** The strength of what keeps wave solves stable, from 0 to 1. It does not change the solution. */
  dissipation?: Constant;
}

/** The free vibrations of a closed domain. */
export interface ModesProblem extends Pick<WaveProblem, "speed" | "density"> {
  /** How many modes to find. */
  count: Constant;
  /** The modes nearest this angular frequency are found. By default, the lowest are. */
  near?: Constant;
  /** The residual to which each mode is found. The default is 1e-9. */
  tolerance?: Constant;
  /** The kind of steps. By default it is the one that should be quicker. */
  method?: "explicit" | "implicit";
}

/** What drives a steady field, beside the walls' values. */
export interface PoissonSources {
  /** f: an expression in place. */
  source?: Quantity;
  /** Each adds amplitude · δ(x − at) to f. */
  pointSources?: readonly PointSource[];
}

/** How multigrid cycles. The defaults suit nearly every problem. */
export interface MultigridSettings {
  /** The default is W. */
  cycle?: "V" | "W" | "F";
  /** Before and after each visit to a coarser level. The default is [2, 1]. */
  sweeps?: readonly Constant[];
  /** The default, red-black, also solves along lines wherever cells are stretched. */
  smoother?: "red-black" | "zebra" | "jacobi";
  /** The factor on each change of a point smoother. The default is 1.1 at order 2 and 1.05 above it, or 0.8 for Jacobi. */
  relaxation?: Constant;
  /** Whether coarse operators are averages of the fine one, as they are by default. */
  galerkin?: boolean;
  /** About how many times larger each level's cells are, 2 by default. On a plain box it may be `red-black`. */
  coarsening?: Constant;
  /** The most levels. With 1, the solve is direct. */
  levels?: Constant;
  /** Whether the first cycle is full multigrid, as it is by default, or starts from zero. */
  start?: "full" | "zero";
}

/** A cycle of two levels, for `predictMultigrid`. */
export interface TwoGrids extends Pick<MultigridSettings, "sweeps" | "relaxation" | "galerkin"> {
  /** The default is red-black. */
  smoother?: "red-black" | "jacobi";
  /** 2, which is the default, 4, 6 or 8. */
  order?: Constant;
  /** 2, which is the default, or 3. */
  dimension?: Constant;
}

/** −∇·(k ∇u) + σ u = f */
export interface PoissonProblem extends PoissonSources {
  /** k: a positive expression, or samples from a file. The default is 1. */
  coefficient?: Quantity | SampledFile;
  /** σ, which is 0 or more. The default is 0. */
  screening?: Constant;
  /** The relative residual to reach. The default is 1e-10. */
  tolerance?: Constant;
  /** The most cycles. The default is 200. */
  maxIterations?: Constant;
  /** Whether the cycles precondition GMRES. By default they do so only once they prove slow. */
  krylov?: "gmres" | "none";
  /** How multigrid cycles. */
  multigrid?: MultigridSettings;
}
