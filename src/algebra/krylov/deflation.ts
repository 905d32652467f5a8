// With A U = C for some vectors U and an orthonormal C, and P = I − C Cᵀ, the solution of A x = b is
//
//   x = y + U Cᵀ (b − A y)        where P A y = P b
//
// That holds for any U, and needs no symmetry. If U nearly spans the slowest modes of A, the system for y is free of them.
import type { Arena, Vector } from "../../runtime/arena.js";
import { scaled } from "../complex.js";
import type { Operator } from "../vectors.js";
import { Basis } from "./basis.js";
import type { LinearSolver } from "./linear-system.js";

/**
 * Wraps a solver for one real operator. Setting up applies that once for each of the `count` vectors, which `fill`
 * writes into zeros.
 */
export async function deflated(
  arena: Arena,
  solver: LinearSolver,
  operator: Operator,
  { length, count, fill }: { length: number; count: number; fill: (index: number, vector: Vector) => void },
): Promise<LinearSolver> {
  const [sources, images] = [new Basis(arena, length, count), new Basis(arena, length, count)];
  const { algebra } = images;
  for (let index = 0; index < count; index++) {
    const source = sources.at(index);
    fill(index, source);
    await operator(source, images.at(index));
    const column = images.orthonormalize(index);
    sources.addTo(
      source,
      column.slice(0, index).map((value) => scaled(-1, value)),
    );
    algebra.set(1 / column[index][0], source, source);
  }
  const removeImages = (vector: Vector): void =>
    images.addTo(
      vector,
      images.project(count, vector).map((value) => scaled(-1, value)),
    );

  return (outer, system) =>
    outer.during(async (scratch) => {
      const { rightSide, solution } = system;
      const work = scratch.vector(length);
      algebra.set(1, rightSide, work);
      removeImages(work);
      const apply: Operator = async (source, target) => {
        await operator(source, target);
        removeImages(target);
      };
      const hasConverged = await solver(scratch, { ...system, apply, rightSide: work });
      await operator(solution, work);
      algebra.combine(1, rightSide, -1, work, work);
      sources.addTo(solution, images.project(count, work));
      return hasConverged;
    });
}
