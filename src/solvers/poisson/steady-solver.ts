import { largest } from "../../algebra/arrays.js";
import { gmres } from "../../algebra/krylov/gmres.js";
import { VectorAlgebra } from "../../algebra/vectors.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { refuseOversized } from "../../grid/size-limit.js";
import { Constraints } from "../../operators/constraints.js";
import { Discretization } from "../../operators/discretization.js";
import { describeDoubt, findDoubts } from "../../operators/doubts.js";
import type { GridSystem } from "../../operators/grid-system.js";
import { isUniform, type Medium } from "../../operators/medium.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { ConvergenceError, InputError } from "../../runtime/errors.js";
import { fullMultigrid } from "../multigrid/full-multigrid.js";
import { Multigrid } from "../multigrid/multigrid.js";
import type { MultigridSettings } from "../multigrid/settings.js";
import { adviseOnWeakHold, Balance } from "./balance.js";
import { type Charges, takeAsSource, writeLoad } from "./load.js";
import { judgeWallLayers } from "./wall-layers.js";

/** σ u − L u = f, less its grid, its walls and what drives it. */
export interface SteadyEquation {
  readonly medium: Medium;
  readonly screening: number;
  readonly tolerance: number;
  readonly mostIterations: number;
  /** If there are none, a lone box may be solved by transforms. */
  readonly multigrid: Partial<MultigridSettings> | undefined;
  /** Whether the first cycle is full multigrid. */
  readonly startsFull: boolean;
  /** By default GMRES takes over only from cycles that are slow. */
  readonly krylov?: "gmres" | "none";
}

export interface SteadyOutcome {
  /** ‖f − A u‖ / ‖f‖ after each cycle, where f includes what the walls' data give. */
  readonly residuals: readonly number[];
  /** Whether round-off stopped the residual above the tolerance. */
  readonly isAtRoundOff: boolean;
  /** α, if constants are a null vector. */
  readonly imbalance: number | undefined;
  readonly notes: readonly string[];
}

/** A cycle that leaves more than this share of the residual is slow. GMRES then restarts after so many. */
const slowRate = 0.4;
const restart = 12;

/** Over this many cycles, the residual must halve. */
const patience = 30;

/** No larger residual is put down to round-off, whose bound grows with a solution that diverges. */
const largestRoundOff = 1e-5;

/** The mean of a solution is found to this share of its largest value, in at most so many cycles. */
const centring = { tolerance: 1e-11, cycles: 12 };

/** Squares of the residual must fit in a double. */
const largestExponent = 130;

/** The engine memory that a point of a Cartesian grid needs, about. */
export function bytesPerPoint(order: number, dimension: number, medium: Medium): number {
  return 8 * (4.2 + (isUniform(medium) ? 0 : order * dimension + 3 ** dimension / (2 ** dimension - 1) + 1));
}

/** One set-up, for any number of sources. */
export class SteadySolver {
  readonly discretization: Discretization;
  readonly constraints: Constraints;
  readonly multigrid: Multigrid;
  readonly system: GridSystem;
  readonly screening: number;
  readonly notes: readonly string[];
  /** With its slots, and then a place for α. */
  readonly solution: Vector;
  readonly rightSide: Vector;
  private readonly algebra: VectorAlgebra;

  /** With `expectsSource`, every wall is made ready for one. */
  constructor(
    readonly arena: Arena,
    grid: CompositeGrid,
    walls: readonly WallCondition[],
    readonly equation: SteadyEquation,
    expectsSource: boolean,
  ) {
    const { medium, screening, multigrid } = equation;
    refuseOversized(grid.length, grid.dimension, bytesPerPoint(grid.order, grid.dimension, medium));
    const discretization = (this.discretization = new Discretization(grid, medium, walls));
    this.screening = screening;
    this.notes = [...findDoubts(discretization).map(describeDoubt), ...adviseOnWeakHold(discretization, screening)];
    this.constraints = new Constraints(arena, discretization, expectsSource || walls.every(({ value }) => value === 0));
    this.multigrid = new Multigrid(arena, discretization, this.constraints, screening, multigrid, !multigrid);
    this.system = this.multigrid.system;
    this.algebra = new VectorAlgebra(arena);
    [this.solution, this.rightSide] = [0, 1].map(() => arena.vector(this.constraints.fieldLength + 1));
    discretization.forgetTables();
  }

  private get residual(): Vector {
    return this.multigrid.stages[0].residual;
  }

  /** Leaves the answer in `solution`. It awaits `onCycle` with each relative residual. */
  async solve(charges: Charges, onCycle: (residual: number) => Promise<void> | undefined): Promise<SteadyOutcome> {
    const { multigrid, solution, rightSide, equation, discretization } = this;
    writeLoad(this.arena, this, charges, solution, rightSide);
    const notes = judgeWallLayers(this, solution, rightSide);
    const scale = this.measure();
    if (!(scale < 10 ** largestExponent) || (scale < 10 ** -largestExponent && this.residual.values.some(Boolean))) {
      const detail =
        "its sources and wall values are too large or too small for their squares to be held. Choose units that bring them nearer 1.";
      throw new InputError(charges.path, detail);
    }
    const balance = multigrid.isSingular ? new Balance(discretization.grid, this.residual.values) : undefined;
    const residuals: number[] = [];
    let [excess, isAtRoundOff, isSlow] = [0, false, equation.krylov === "gmres"];
    multigrid.adapts = true;
    for (let latest = scale > 0 ? 1 : 0; latest > equation.tolerance && !isAtRoundOff;) {
      this.refuseToGoOn(residuals);
      const floor = this.roundOff() / scale;
      if (residuals.length === 0 && equation.startsFull)
        excess += fullMultigrid(multigrid, discretization.walls, solution, rightSide);
      else if (!isSlow) excess += multigrid.cycle(solution, rightSide);
      else
        excess += await this.accelerate(
          scale,
          Math.max(equation.tolerance, Math.min(floor, largestRoundOff) / 20),
          residuals,
          onCycle,
        );
      const before = latest;
      residuals.push((latest = this.measure() / scale));
      if (!(latest <= slowRate * before) && residuals.length > 1) {
        isAtRoundOff = latest <= Math.min(floor, largestRoundOff) && latest > equation.tolerance;
        isSlow = equation.krylov !== "none";
      }
      if (Number.isNaN(latest)) latest = Infinity;
      await onCycle(latest);
    }
    if (balance) await this.removeMean(() => onCycle(residuals.at(-1) ?? 0));
    return { residuals, isAtRoundOff, imbalance: balance && excess, notes: balance?.describe(excess) ?? notes };
  }

  /**
   * Across overlaps, quadrature is of a low order. But the α of a source is its mean, to the order of the scheme, so the
   * solution is taken as one. It spoils the right side.
   */
  private removeMean(pause: () => Promise<void> | undefined): Promise<void> {
    const { solution, rightSide, multigrid } = this;
    const field = solution.slice(0, this.discretization.grid.length);
    const goal = Math.max(centring.tolerance, this.equation.tolerance / 10) * largest(field.values);
    return this.arena.during(async (arena) => {
      const response = arena.vector(solution.length);
      rightSide.values.fill(0);
      takeAsSource(arena, this, field, response, rightSide);
      this.system.constrain(response);
      let mean = 0;
      for (
        let [cycle, change] = [0, Infinity];
        cycle < centring.cycles && (cycle < 2 || Math.abs(change) > goal);
        cycle++
      ) {
        mean += change = multigrid.cycle(response, rightSide);
        await pause();
      }
      const { values } = field;
      if (Number.isFinite(mean)) for (let index = 0; index < values.length; index++) values[index] -= mean;
    });
  }

  /** target = A source + α z, for vectors that hold α last and no data. The source's other values are filled in. */
  multiply(source: Vector, target: Vector): void {
    const { system, multigrid } = this;
    const { nullVector } = multigrid.stages[0];
    system.constrain(source);
    target.values.fill(0);
    system.residual(source, source, target, 0);
    system.combine(-1, target, nullVector ? source.values[source.length - 1] : 0, nullVector ?? target, target);
  }

  /** Roughly the inverse of that, by one cycle from 0. It is a linear map. `scratch` is as long as they are. */
  precondition(source: Vector, target: Vector, scratch: Vector): void {
    this.algebra.set(1, source, scratch);
    target.values.fill(0);
    this.multigrid.adapts = false;
    target.values[target.length - 1] = this.multigrid.cycle(target, scratch);
  }

  private measure(): number {
    this.system.residual(this.solution, this.rightSide, this.residual);
    return this.algebra.norm(this.residual);
  }

  /** A bound on the residual that rounding the solution to double precision leaves. */
  private roundOff(): number {
    const { discretization, algebra, solution, screening } = this;
    const sizes = discretization.parts.map(
      ({ component, rate }) =>
        (4 * rate ** 2 + screening) * algebra.norm(solution.slice(component.offset, component.length)),
    );
    return discretization.grid.order * Number.EPSILON * Math.hypot(...sizes);
  }

  private refuseToGoOn(residuals: readonly number[]): void {
    const [count, latest] = [residuals.length, residuals.at(-1) ?? 1];
    const hasStalled = count > patience && latest > residuals[count - 1 - patience] / 2;
    if (Number.isFinite(latest) && !hasStalled && count < this.equation.mostIterations) return;
    const remedy =
      hasStalled || !(latest < 1)
        ? "Look for a coefficient that the grid does not resolve, a Robin wall whose alpha and beta have opposite signs, screening too weak to hold the field, or settings under poisson.multigrid."
        : "Raise poisson.maxIterations or the tolerance, or leave poisson.multigrid at its defaults.";
    throw new ConvergenceError(
      `Multigrid left a relative residual of ${latest.toExponential(1)} after ${count} cycle${count > 1 ? "s" : ""}, above the tolerance of ${this.equation.tolerance.toExponential()}. ${remedy}`,
      residuals,
    );
  }

  /** Corrects the solution by GMRES, up to its restart. It lists all its residuals but the last, and returns the change in α. */
  private accelerate(
    scale: number,
    goal: number,
    residuals: number[],
    onCycle: (residual: number) => Promise<void> | undefined,
  ): Promise<number> {
    const { system, solution, rightSide, multigrid } = this;
    return this.arena.during(async (arena) => {
      const [defect, correction, scratch] = [0, 1, 2].map(() => arena.vector(solution.length));
      system.residual(solution, rightSide, defect);
      const last = Math.min(residuals.length + restart, this.equation.mostIterations);
      const precondition = (source: Vector, target: Vector): Promise<void> | undefined => {
        this.precondition(source, target, scratch);
        return onCycle(residuals.at(-1) ?? 1);
      };
      const count = residuals.length;
      await gmres({ restart, precondition })(arena, {
        apply: (source, target) => this.multiply(source, target),
        rightSide: defect,
        solution: correction,
        target: goal * scale,
        goesOn: (residual) => residuals.push(residual / scale) < last,
      });
      if (residuals.length > count) residuals.pop();
      const [excess, { nullVector }] = [correction.values[correction.length - 1], multigrid.stages[0]];
      system.combine(1, correction, 1, solution, solution);
      system.constrain(solution);
      if (nullVector) system.combine(-excess, nullVector, 1, rightSide, rightSide);
      return excess;
    });
  }
}
