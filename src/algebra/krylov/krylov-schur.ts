// Stewart, "A Krylov–Schur algorithm for large eigenproblems". The decomposition A V = V H + v bᵀ is extended by
// Arnoldi's process, and cut back to the Schur vectors of its rightmost Ritz values whenever it is full.
import { Matrix } from "ml-matrix";
import { dot, range } from "../arrays.js";
import { orderedSchurVectors } from "../schur.js";
import type { Operator } from "../vectors.js";
import type { Basis } from "./basis.js";

export interface EigenSearch {
  readonly apply: Operator;
  /** The basis's first vectors span an invariant subspace that is known already. The next is where to start. */
  readonly locked: number;
  /** The most vectors to hold beyond those and one more. At most half of them can be wanted. */
  readonly size: number;
  /** How many eigenvalues are wanted, given the real parts of the Ritz values, descending. It may be none. */
  readonly countWanted: (values: readonly number[]) => number;
  /** The residual that is good enough for a wanted Schur vector, and for the first that is not wanted. */
  readonly tolerance: number;
  readonly nextTolerance: number;
  /** Called with the largest residual over its tolerance, at each look. It may throw to give up. */
  readonly onLook: (shortfall: number) => void;
}

/**
 * Finds the rightmost eigenvalues of a real operator, outside the locked subspace. Resolves to their real parts,
 * descending, and leaves their Schur vectors after the locked ones. One search finds a multiple eigenvalue only once,
 * unless round-off helps.
 */
export async function krylovSchur(basis: Basis, search: EigenSearch): Promise<number[]> {
  const { apply, locked, size, countWanted, tolerance, nextTolerance, onLook } = search;
  // Column j holds the coefficients of A · vector j. The row of the last vector is b.
  let columns: number[][] = [];
  basis.orthonormalize(locked);
  for (;;) {
    const goal = Math.min(size, columns.length + Math.max(2, Math.ceil(columns.length / 10)));
    for (let next = locked + columns.length + 1; columns.length < goal; next++) {
      await apply(basis.at(next - 1), basis.at(next));
      columns.push(
        basis
          .orthonormalize(next)
          .slice(locked)
          .map(([value]) => value),
      );
    }
    const count = columns.length;
    const rowOf = (row: number): number[] => columns.map((column) => column[row] ?? 0);
    const [rows, lastRow] = [range(count).map(rowOf), rowOf(count)];
    if (![...rows, lastRow].every((row) => row.every(Number.isFinite))) {
      onLook(NaN);
      return [];
    }
    const { values, vectors, wholeCount } = orderedSchurVectors(new Matrix(rows));
    const wanted = wholeCount(Math.min(countWanted(values), size / 2));
    const shortfall = Math.max(
      ...range(wanted + 1).map((index) =>
        index < count
          ? Math.abs(dot(lastRow, vectors[index])) / (index < wanted ? tolerance : nextTolerance)
          : Infinity,
      ),
    );
    onLook(shortfall);
    if (shortfall <= 1) {
      basis.transform(locked, vectors.slice(0, wanted));
      return values.slice(0, wanted);
    }
    if (count < size) continue;

    const kept = vectors.slice(0, wholeCount((wanted + size) / 2));
    basis.transform(locked, kept);
    basis.algebra.set(1, basis.at(locked + count), basis.at(locked + kept.length));
    columns = kept.map((vector) => {
      const image = rows.map((row) => dot(row, vector));
      return [...kept.map((other) => dot(other, image)), dot(lastRow, vector)];
    });
  }
}
