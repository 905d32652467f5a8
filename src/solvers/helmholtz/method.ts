import type { Vector } from "../../runtime/arena.js";

/** A way to solve A x = b roughly, for one or several frequencies whose vectors lie end to end. */
export interface Method {
  /**
   * Lowers its own measure of the residual by a factor, and may spoil `rightSide`. It tells `goesOn` the factor reached
   * after each iteration, and stops if that returns false. Resolves to whether it got there.
   */
  solve(rightSide: Vector, solution: Vector, reduction: number, goesOn: (reached: number) => boolean): Promise<boolean>;
  /** The iterations in one cycle, over which there should be some progress. */
  readonly cycle: number;
  /** If its solves so far show that a resonance lies within some share of the frequency, that share. */
  detuning?: number;
}
