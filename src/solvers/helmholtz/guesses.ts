// In a sweep, or among many sources, earlier solutions soon span the later ones. The first guess is the combination of
// them that leaves the least residual.
import { range } from "../../algebra/arrays.js";
import { backSubstitute, scaled } from "../../algebra/complex.js";
import { Basis } from "../../algebra/krylov/basis.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import type { HelmholtzOperator } from "./operator.js";
import type { Unknown } from "./refinement.js";

/** Holds up to `capacity` solutions, and as many vectors again while it guesses. */
export class Guesses {
  private readonly solutions: Basis;
  private readonly isComplex: boolean;
  private count = 0;

  constructor(
    private readonly arena: Arena,
    private readonly operator: HelmholtzOperator,
    length: number,
    private readonly capacity: number,
  ) {
    this.isComplex = length === operator.length;
    this.solutions = new Basis(arena, length, capacity, this.isComplex);
  }

  /** Sets an unknown's solution, which must be 0, and says whether there was anything to go on. */
  guess({ omega, load, solution }: Unknown): boolean {
    const { operator, solutions, count } = this;
    if (count === 0) return false;
    this.arena.temporary((scratch) => {
      const images = new Basis(scratch, solution.length, count + 1, this.isComplex);
      const columns = range(count).map((index) => {
        operator.apply(omega, solutions.at(index), images.at(index));
        return images.orthonormalize(index);
      });
      operator.apply(omega, solution, images.at(count), load);
      const rightSide = images.project(count, images.at(count)).map((value) => scaled(-1, value));
      const weights = backSubstitute(columns, rightSide);
      if (weights.flat().every(Number.isFinite)) solutions.addTo(solution, weights);
    });
    return true;
  }

  /** Keeps what is new in a solution, and starts afresh if there is no room. */
  remember(solution: Vector): void {
    const { solutions } = this;
    if (this.count === this.capacity) this.count = 0;
    solutions.algebra.set(1, solution, solutions.at(this.count));
    const [left] = solutions.orthonormalize(this.count)[this.count];
    if (left > 1e-13 * solutions.algebra.norm(solution)) this.count++;
  }
}
