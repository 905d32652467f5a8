import type { Arena, Vector } from "../../runtime/arena.js";
import type { Operator } from "../vectors.js";

/** apply(solution) = rightSide, and when to stop. Every method starts from 0, and leaves its best iterate. */
export interface LinearSystem {
  readonly apply: Operator;
  readonly rightSide: Vector;
  readonly solution: Vector;
  /** The norm of the residual that is good enough. */
  readonly target: number;
  /** Called with that norm after each iteration. The method gives up if it returns false. */
  readonly goesOn: (residual: number) => boolean;
}

/** Resolves to whether the target was met. Its work space is freed by then. */
export type LinearSolver = (arena: Arena, system: LinearSystem) => Promise<boolean>;
