// Methods that hold a fixed handful of vectors, however many iterations they take. Both are for real systems.
import { range } from "../arrays.js";
import { type Operator, VectorAlgebra } from "../vectors.js";
import type { LinearSolver } from "./linear-system.js";

/**
 * Conjugate gradients, for an operator that is positive and self-adjoint in the inner product ⟨x, weigh(y)⟩. By default
 * that is the plain one.
 */
export function conjugateGradients(weigh?: Operator): LinearSolver {
  return (arena, { apply, rightSide, solution, target, goesOn }) =>
    arena.during(async (scratch) => {
      const algebra = new VectorAlgebra(scratch);
      const [residual, direction, image, weighted] = range(weigh ? 4 : 3).map(() => scratch.vector(solution.length));
      const product = async (first: typeof residual, second: typeof residual): Promise<number> => {
        await weigh?.(second, weighted);
        return algebra.dot(first, weigh ? weighted : second);
      };
      solution.values.fill(0);
      algebra.set(1, rightSide, residual);
      let [norm, before] = [algebra.norm(residual), Infinity];
      for (let isAlive = true; isAlive && norm > target; isAlive = goesOn(norm)) {
        const square = await product(residual, residual);
        algebra.combine(1, residual, square / before, direction, direction);
        await apply(direction, image);
        const step = square / (await product(direction, image));
        if (!Number.isFinite(step)) return false;
        algebra.add(step, direction, solution);
        algebra.add(-step, image, residual);
        [norm, before] = [algebra.norm(residual), square];
      }
      return norm <= target;
    });
}

/** The smoothing step is lengthened where its angle's cosine is below this, after Sleijpen and van der Vorst. */
const leastCosine = 0.7;

/**
 * Van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG for the solution of nonsymmetric linear
 * systems". Each half of its step applies the operator once, and counts as an iteration.
 */
export const biconjugateGradientsStabilized: LinearSolver = (arena, { apply, rightSide, solution, target, goesOn }) =>
  arena.during(async (scratch) => {
    const algebra = new VectorAlgebra(scratch);
    const [residual, direction, image, smoothed] = range(4).map(() => scratch.vector(solution.length));
    solution.values.fill(0);
    algebra.set(1, rightSide, residual);
    let norm = algebra.norm(residual);
    const advance = (step: number, along: typeof residual, change: typeof residual): boolean => {
      if (!Number.isFinite(step)) return false;
      algebra.add(step, along, solution);
      algebra.add(-step, change, residual);
      norm = algebra.norm(residual);
      return goesOn(norm) && norm > target;
    };
    for (let [before, step, smoothing] = [1, 0, 1]; norm > target;) {
      const overlap = algebra.dot(rightSide, residual);
      algebra.add(-smoothing, image, direction);
      algebra.combine(1, residual, (overlap / before) * (step / smoothing), direction, direction);
      await apply(direction, image);
      [before, step] = [overlap, overlap / algebra.dot(rightSide, image)];
      if (!advance(step, direction, image)) break;
      await apply(residual, smoothed);
      const size = algebra.norm(smoothed);
      const cosine = algebra.dot(smoothed, residual) / (size * norm);
      smoothing = ((cosine < 0 ? -1 : 1) * Math.max(Math.abs(cosine), leastCosine) * norm) / size;
      if (!advance(smoothing, residual, smoothed)) break;
    }
    return norm <= target;
  });
