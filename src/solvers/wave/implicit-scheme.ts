// The implicit modified-equation schemes of Carson, Banks, Henshaw and Schwendeman. With Z = −Δt² L, the increment
// D = U(n+1) − 2U(n) + U(n−1) solves
//
//   order 2    (1 + Z/4) D = Δt² (L U + f)
//   order 4    (1 + γZ)² D = Δt² [(1 + (2γ − 1/12) Z) (L U + f) + Δt² f_tt / 12]
//
// Both are stable at any Δt. The second is their scheme with α₂ = 2γ and α₄ = γ², for which its matrix is a square. So
// a step is two solves with one screened Poisson operator, which suits multigrid as a matrix of fourth derivatives would not:
//
//   (1 + γZ) W = S + γ Δt⁴ f_tt        (1 + γZ) D = S + κ (W − S) + γ Δt⁴ f_tt        S = Δt² (L U + f),  κ = 1/(12γ) − 1
//
// W is Δt² u_tt + γ Δt⁴ u_tttt. That gives it its data on the walls, and its values at explicit points: S + 12γ (D − S).
import { range } from "../../algebra/arrays.js";
import { VectorAlgebra } from "../../algebra/vectors.js";
import { laplacianStencil } from "../../operators/laplacian.js";
import { StencilTables } from "../../operators/stencil-tables.js";
import type { Archive } from "../../runtime/archive.js";
import type { Vector } from "../../runtime/arena.js";
import { createImplicitSolver, type ImplicitSolver } from "../implicit/implicit-solver.js";
import type { Stepping, Use } from "./forcing.js";
import { implicitWeights } from "./scheme.js";

/** An error of this share in each increment shifts frequencies by as much. */
const tolerance = 1e-9;

/** How the stepper's data enter a field at a step. */
export interface Driver {
  force(use: Use, step: number, field: Vector): void;
  writeSlots(field: Vector, step: number): void;
}

export class ImplicitScheme {
  readonly solver: ImplicitSolver;
  private readonly gamma: number;
  private readonly kappa: number;
  private readonly screening: number;
  private readonly algebra: VectorAlgebra;
  /** The largest norms so far. */
  private readonly peaks = { increment: 0, field: 0 };
  /** Of L − σ: at the explicit points that the implicit ones read, and at all of those. */
  private readonly donors: readonly StencilTables[];
  private readonly both: readonly StencilTables[];
  private readonly rightSide: Vector;
  private readonly increment: Vector;
  /** W, which only order 4 has. */
  private readonly stage: Vector | undefined;
  /** The slots of the field at the steps around the present one. */
  private readonly slotLevels: { step: number; slots: Vector }[];

  constructor(
    private readonly stepping: Stepping,
    private readonly driver: Driver,
  ) {
    const { arena, discretization, constraints, timeStep, partition } = stepping;
    const { order, length } = discretization.grid;
    ({ gamma: this.gamma, kappa: this.kappa } = implicitWeights(order));
    const screening = (this.screening = 1 / (this.gamma * timeStep ** 2));
    this.solver = createImplicitSolver(arena, { discretization, constraints, partition, screening }, { tolerance });
    this.algebra = new VectorAlgebra(arena);
    this.donors = this.solver.donors.map((part) => StencilTables.of(arena, laplacianStencil(part, screening)));
    this.both = [...this.donors, ...this.solver.system.parts.map(({ tables }) => tables)];
    [this.rightSide, this.increment] = range(2).map(() => arena.vector(constraints.fieldLength));
    this.stage = order === 4 ? arena.vector(constraints.fieldLength) : undefined;
    this.slotLevels = range(5).map(() => ({ step: NaN, slots: arena.vector(constraints.fieldLength - length) }));
  }

  /** Sets the next level at the implicit points, once it is known at the explicit ones. The result is not finite if the present level is not. */
  advance(step: number, current: Vector, previous: Vector, next: Vector): number {
    const { increment, solver } = this;
    for (const tables of this.donors) {
      tables.combine(1, next, -2, current, increment);
      tables.combine(1, previous, 1, increment, increment);
    }
    const total = this.solveIncrement(step, current);
    if (this.stepping.partition.explicit.length === 0) this.watchPhase(current);
    solver.system.combine(2, current, 1, increment, next);
    solver.system.combine(-1, previous, 1, next, next);
    return total;
  }

  /**
   * Sets U(−1) at the implicit points, given it and U(1) at the explicit ones. Its even part in time is U(0) + D/2. Its odd
   * part is −Δt u_t − T, where (1 + γZ) T = Δt³ (L u_t + f_t) / 6 keeps rough data from being amplified. `next` is spoiled.
   */
  start(current: Vector, velocity: Vector, previous: Vector, next: Vector): void {
    const { algebra, rightSide, solver, driver } = this;
    const { timeStep } = this.stepping;
    this.advance(0, current, previous, next);
    const [even, third] = [next, this.increment];
    algebra.combine(1 / 2, next, 1 / 2, previous, even);
    for (const tables of this.donors) tables.combine(1, even, -1, previous, third);
    this.combineSlots(0, [0, -1 / 2, 0, 1 / 2, 0], third);
    algebra.add(-timeStep, velocity, third);
    this.accelerate(velocity);
    driver.force("rate", 0, rightSide);
    solver.system.combine(timeStep / (6 * this.gamma), rightSide, 0, rightSide, rightSide);
    solver.solve(third, rightSide);
    solver.system.combine(1, even, -1, third, previous);
    solver.system.combine(-timeStep, velocity, 1, previous, previous);
  }

  /** Multigrid starts each solve from the last one's solution. */
  archive(archive: Archive): void {
    const { peaks, solver, increment, stage } = this;
    archive.values("increment", [increment.values]);
    if (stage) archive.values("stage", [stage.values]);
    [peaks.increment, peaks.field] = archive.numbers("peaks", [peaks.increment, peaks.field]);
    [solver.cycles] = archive.numbers("cycles", [solver.cycles]);
  }

  /** A rough measure of the phase by which waves lag, after some steps that were all implicit. */
  lagAfter(steps: number): { lag: number; stepsPerPeriod: number } {
    const { order } = this.stepping.discretization.grid;
    const phase = Math.sqrt(this.peaks.increment / this.peaks.field) || 0;
    return {
      lag: steps * phase ** (order + 1) * (order === 2 ? 1 / 12 : 0.073),
      stepsPerPeriod: (2 * Math.PI) / phase,
    };
  }

  /** For a wave that turns by θ in a step, the increment is θ² times the field. */
  private watchPhase(current: Vector): void {
    const { peaks, algebra } = this;
    const { length } = this.stepping.discretization.grid;
    const size = algebra.norm(this.increment.slice(0, length));
    peaks.increment = Math.max(peaks.increment, size);
    peaks.field = Math.max(peaks.field, algebra.norm(current.slice(0, length)), size / 4);
  }

  /** The increment is already known at the donors. */
  private solveIncrement(step: number, current: Vector): number {
    const { rightSide, increment, stage, solver, driver, gamma, kappa } = this;
    const { system } = solver;
    const total = this.accelerate(current);
    driver.force("value", step, rightSide);
    system.combine(1 / gamma, rightSide, 0, rightSide, rightSide);
    if (stage) {
      const fourth = gamma - 1 / 12;
      for (const tables of this.donors)
        tables.combine((1 - 12 * gamma) * this.stepping.timeStep ** 2, rightSide, 12 * gamma, increment, stage);
      this.combineSlots(step, [fourth, 1 - 4 * fourth, 6 * fourth - 2, 1 - 4 * fourth, fourth], stage);
      driver.force("firstStage", step, rightSide);
      solver.solve(stage, rightSide);
      system.combine(1 - kappa, rightSide, kappa * this.screening, stage, rightSide);
      driver.force("secondStage", step, rightSide);
    }
    this.combineSlots(step, [0, 1, -2, 1, 0], increment);
    solver.solve(increment, rightSide);
    return total;
  }

  /** Sets the right side to L of a field, at the implicit points and their donors, and returns its sum. */
  private accelerate(field: Vector): number {
    return this.both.reduce((sum, tables) => sum + tables.apply(field, field, this.screening, this.rightSide), 0);
  }

  /** Sets a field's slots to a sum of those of the solution, from two steps before one to two steps after. */
  private combineSlots(step: number, weights: readonly number[], field: Vector): void {
    const { slotLevels, algebra } = this;
    const { length } = this.stepping.discretization.grid;
    const target = field.slice(length, field.length - length);
    if (target.length === 0) return;
    const terms = weights.flatMap((weight, tap) => {
      const level = slotLevels[(step + tap) % slotLevels.length];
      if (weight !== 0 && level.step !== step + tap - 2) {
        this.driver.writeSlots(field, (level.step = step + tap - 2));
        algebra.set(1, target, level.slots);
      }
      return weight === 0 ? [] : [{ weight, slots: level.slots }];
    });
    target.values.fill(0);
    for (const { weight, slots } of terms) algebra.add(weight, slots, target);
  }
}
