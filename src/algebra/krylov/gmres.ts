// Saad and Schultz, "GMRES: a generalized minimal residual algorithm for solving nonsymmetric linear systems", and
// Saad, "A flexible inner-outer preconditioned GMRES algorithm".
import { backSubstitute, type Complex, conjugate, magnitude, minus, plus, scaled, times } from "../complex.js";
import type { Operator } from "../vectors.js";
import { Basis } from "./basis.js";
import type { LinearSolver } from "./linear-system.js";

export interface GmresOptions {
  /** The most iterations between restarts. Each holds one vector, or two with a preconditioner. */
  readonly restart: number;
  readonly isComplex?: boolean;
  /** Applied on the right. It may differ from one call to the next. */
  readonly precondition?: Operator;
}

/** A Hessenberg least-squares problem, kept triangular by Givens rotations as its columns arrive. */
class LeastSquares {
  private readonly columns: Complex[][] = [];
  private readonly rotations: [Complex, Complex][] = [];
  private readonly rightSide: Complex[];

  constructor(norm: number) {
    this.rightSide = [[norm, 0]];
  }

  /** Adds a column, and returns the norm of the residual. */
  add(column: Complex[]): number {
    const { rotations, rightSide } = this;
    const rotate = (values: Complex[], row: number): void => {
      const [[cosine, sine], upper, lower] = [rotations[row], values[row], values[row + 1]];
      values[row] = plus(times(conjugate(cosine), upper), times(conjugate(sine), lower));
      values[row + 1] = minus(times(cosine, lower), times(sine, upper));
    };
    const last = rotations.length;
    for (let row = 0; row < last; row++) rotate(column, row);
    const size = Math.hypot(...column[last], ...column[last + 1]);
    if (size === 0) return magnitude(rightSide[last]);
    rotations.push([scaled(1 / size, column[last]), scaled(1 / size, column[last + 1])]);
    rightSide.push([0, 0]);
    for (const values of [column, rightSide]) rotate(values, last);
    this.columns.push(column);
    return magnitude(rightSide[last + 1]);
  }

  get count(): number {
    return this.columns.length;
  }

  solve(): Complex[] {
    return backSubstitute(this.columns, this.rightSide);
  }
}

export function gmres({ restart, isComplex = false, precondition }: GmresOptions): LinearSolver {
  return (arena, { apply, rightSide, solution, target, goesOn }) =>
    arena.during(async (scratch) => {
      const basis = new Basis(scratch, solution.length, restart + 1, isComplex);
      const directions = precondition ? new Basis(scratch, solution.length, restart, isComplex) : basis;
      const { algebra } = basis;
      solution.values.fill(0);
      algebra.set(1, rightSide, basis.at(0));
      for (;;) {
        let [[residual]] = basis.orthonormalize(0);
        const problem = new LeastSquares(residual);
        let isAlive = Number.isFinite(residual);
        for (let step = 0; isAlive && residual > target && step < restart; step++) {
          await precondition?.(basis.at(step), directions.at(step));
          await apply(directions.at(step), basis.at(step + 1));
          residual = problem.add(basis.orthonormalize(step + 1));
          isAlive = goesOn(residual) && problem.count > step && Number.isFinite(residual);
        }
        directions.addTo(solution, problem.solve());
        if (residual <= target || !isAlive) return residual <= target;
        await apply(solution, basis.at(0));
        algebra.combine(1, rightSide, -1, basis.at(0), basis.at(0));
      }
    });
}
