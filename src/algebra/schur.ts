import { EigenvalueDecomposition, type Matrix, QrDecomposition } from "ml-matrix";
import { range } from "./arrays.js";

export interface Eigenvectors {
  /** The real parts of the eigenvalues, descending. */
  readonly values: number[];
  /** A complex pair gives the real and the imaginary part of its eigenvector. */
  readonly vectors: number[][];
  /** The least number of vectors, from some number up, that splits no complex pair. */
  readonly wholeCount: (least: number) => number;
}

/** Of a small real matrix. */
export function orderedEigenvectors(matrix: Matrix): Eigenvectors {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix);
  const order = range(matrix.rows).sort((first, second) => realEigenvalues[second] - realEigenvalues[first]);
  return {
    values: order.map((index) => realEigenvalues[index]),
    vectors: order.map((index) => {
      const column = eigenvectorMatrix.getColumn(index);
      const norm = Math.hypot(...column);
      return column.map((value) => value / norm);
    }),
    wholeCount: (least) => Math.floor(least) + (imaginaryEigenvalues[order[Math.floor(least) - 1]] > 0 ? 1 : 0),
  };
}

/** The same made orthonormal in turn, so that any whole count of the first vectors spans an invariant subspace. */
export function orderedSchurVectors(matrix: Matrix): Eigenvectors {
  const found = orderedEigenvectors(matrix);
  const columns = range(matrix.rows).map((row) => found.vectors.map((vector) => vector[row]));
  return { ...found, vectors: new QrDecomposition(columns).orthogonalMatrix.transpose().to2DArray() };
}
