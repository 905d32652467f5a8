import { VectorAlgebra } from "../../algebra/vectors.js";
import { Constraints } from "../../operators/constraints.js";
import type { Discretization } from "../../operators/discretization.js";
import type { Damping } from "../../operators/dissipation.js";
import { type DampingNeeds, LaggedDamping } from "../../operators/lagged-damping.js";
import { Laplacian } from "../../operators/laplacian.js";
import { type RunTable, tabulateUnknowns } from "../../operators/runs.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import type { ImplicitSteps } from "./implicit-steps.js";

/** A field, and a number for each time level from 0 on. */
export interface Timed {
  readonly vector: Vector;
  readonly weights: Float64Array;
}

/** Corrects a new level, given the one before it and `change`, which is 2 Δt times the step that led to that one. */
export type Corrector = (current: Vector, change: Vector, next: Vector) => void;

/** One wave solve, with no wall data. */
export interface FilteredRun {
  readonly timeStep: number;
  readonly steps: number;
  /** The level 0, which starts at rest. By default it is 0. */
  readonly start?: Vector;
  /** The step from level n has the source Σ weights[n] · vector. */
  readonly forces: readonly Timed[];
  /** Each gains Σ_n weights[n] · level n, at the points where the equation is applied. There is at least one. */
  readonly sums: readonly Timed[];
  readonly corrector?: Corrector;
  /** Goes on from where the last run ended. Both must have an even number of steps. */
  readonly resumes?: boolean;
  /** Makes the equation's damping exact at a phase, with the change of the step before too. `older` is a field of zeros. */
  readonly tuning?: { readonly phase: number; readonly older: Vector };
  /** For steps that are not all explicit: the phase that they leave alone, and any damping, in place of the usual. */
  readonly implicit?: { readonly steps: ImplicitSteps; readonly phase: number; readonly damping?: Damping };
}

/** Lets a long computation give way to other work. It returns nothing if there is no need to. */
export type Pause = () => Promise<void> | undefined;

const mostForces = 16;
const implicitStepCost = 20;

/** Leapfrog steps of w_tt + B w_t = L w + f, which add to weighted sums of the levels as they go. */
export class Leapfrog {
  /** In all runs so far. */
  steps = 0;
  /** The same, roughly, in explicit steps. */
  work = 0;
  readonly constraints: Constraints;
  readonly laplacian: Laplacian;
  readonly damping: LaggedDamping;
  readonly algebra: VectorAlgebra;
  /** Two fields end to end, and a third. Between runs, anyone may use them. */
  readonly levels: Vector;
  readonly spare: Vector;
  private readonly unknowns: RunTable;
  private readonly numbers: Vector;
  private readonly addresses: Vector;

  constructor(
    readonly arena: Arena,
    readonly discretization: Discretization,
    needs: DampingNeeds & { readonly hasSlots: boolean },
  ) {
    this.constraints = new Constraints(arena, discretization, needs.hasSlots);
    this.laplacian = new Laplacian(arena, discretization);
    this.damping = new LaggedDamping(arena, discretization, needs);
    this.algebra = new VectorAlgebra(arena);
    this.unknowns = tabulateUnknowns(arena, discretization.parts);
    this.levels = arena.vector(2 * this.length);
    this.spare = arena.vector(this.length);
    this.numbers = arena.vector(mostForces);
    this.addresses = arena.vector(mostForces);
  }

  /** Of a field with its slots. It is even, so that fields end to end align alike. */
  get length(): number {
    return this.constraints.fieldLength + (this.constraints.fieldLength % 2);
  }

  /** target += scale · source, at the points where the equation is applied. */
  addAtUnknowns(scale: number, source: Vector, target: Vector): void {
    const { address, count } = this.unknowns;
    this.arena.kernels.combineRuns(address, count, scale, source.address, 1, target.address, target.address);
  }

  /**
   * The step's kernel takes two forces, and two levels into one sum. So sums take turns, and two of them cost one pass.
   * Any further forces and sums take passes of their own.
   */
  async run(run: FilteredRun, pause: Pause): Promise<void> {
    const { timeStep, steps, start, forces, sums, corrector, implicit, tuning } = run;
    const { arena, length, constraints, damping, spare } = this;
    let [change, older] = [spare, tuning?.older ?? spare];
    const { reads } = damping;
    const square = timeStep ** 2;
    let [current, previous] = [this.levels.slice(0, length), this.levels.slice(length, length)];
    if (!run.resumes) this.levels.values.fill(0);
    if (start) this.startAtRest(start, square, current, previous, implicit);
    const [first, second = first, ...further] = forces;
    const addLevel = (level: number, field: Vector, { vector, weights }: Timed): void => {
      if (level >= 0) this.addAtUnknowns(weights[level], field, vector);
    };
    for (let step = 0; step < steps; step++) {
      if (corrector || !damping.isEmpty) {
        const scale = 2 * timeStep;
        arena.kernels.combineRuns(
          reads.address,
          reads.count,
          scale,
          current.address,
          -scale,
          previous.address,
          change.address,
        );
      }
      for (let index = 2 + (step % 2); index < sums.length; index += 2) {
        const { vector, weights } = sums[index];
        this.addMany([current, previous], [weights[step], weights[step - 1] ?? 0], vector);
      }
      const sum = sums[step % 2];
      const numbers = this.numbers.values;
      numbers[0] = square;
      numbers[1] = first ? square * first.weights[step] : 0;
      numbers[2] = second === first ? 0 : square * second.weights[step];
      numbers[3] = sum ? sum.weights[step] : 0;
      numbers[4] = sum && step > 0 ? sum.weights[step - 1] : 0;
      implicit?.steps.prepare(2 * Math.cos(implicit.phase), current, -1, previous);
      this.laplacian.step([
        this.numbers.address,
        current.address,
        previous.address,
        (first?.vector ?? current).address,
        (second?.vector ?? current).address,
        (sum ?? sums[0]).vector.address,
      ]);
      if (further.length > 0) {
        const shares = further.map(({ weights }) => square * weights[step]);
        this.addMany(
          further.map(({ vector }) => vector),
          shares,
          previous,
        );
      }
      if (implicit) implicit.damping?.(change, previous);
      else if (tuning) this.dampTuned(tuning.phase, change, older, previous);
      else damping.all(change, previous);
      corrector?.(current, change, previous);
      implicit?.steps.correct(previous);
      constraints.apply(previous);
      [current, previous] = [previous, current];
      [change, older] = [older, change];
      this.steps++;
      this.work += implicit ? implicitStepCost : 1;
      const waiting = pause();
      if (waiting) await waiting;
    }
    sums.forEach((sum, index) => {
      if (index >= 2) this.clearOthers(sum.vector);
      addLevel(steps, current, sum);
      if (index % 2 === steps % 2) addLevel(steps - 1, previous, sum);
    });
  }

  /** With d the change over a step, (sin(3θ/2) d(n) − sin(θ/2) d(n−1)) / sin θ has the phase of the rate at level n. It spoils `older`. */
  private dampTuned(phase: number, change: Vector, older: Vector, target: Vector): void {
    const { damping } = this;
    const [now, before] = [Math.sin(1.5 * phase) / Math.sin(phase), -Math.sin(phase / 2) / Math.sin(phase)];
    const { address, count } = damping.reads;
    this.arena.kernels.combineRuns(address, count, now, change.address, before, older.address, older.address);
    damping.ofEquation(older, target);
    damping.ofStability(change, target);
  }

  /** target += Σ scale · field, at every point. */
  private addMany(fields: readonly Vector[], scales: readonly number[], target: Vector): void {
    const { addresses, numbers } = this;
    addresses.integers.set(fields.map(({ address }) => address));
    numbers.values.set(scales);
    this.arena.kernels.addCombination(target.length, addresses.address, fields.length, numbers.address, target.address);
  }

  /** Leaves a field 0 wherever the equation is not applied. */
  private clearOthers(field: Vector): void {
    this.algebra.set(1, field, this.spare);
    field.values.fill(0);
    this.addAtUnknowns(1, this.spare, field);
  }

  private startAtRest(
    start: Vector,
    square: number,
    current: Vector,
    previous: Vector,
    implicit: FilteredRun["implicit"],
  ): void {
    this.algebra.set(1, start, current);
    this.constraints.apply(current);
    this.laplacian.apply(current, 0, previous);
    this.algebra.combine(square / 2, previous, 1, current, previous);
    implicit?.steps.prepare(Math.cos(implicit.phase), current, 0, current);
    implicit?.steps.correct(previous);
    this.constraints.apply(previous);
  }
}
