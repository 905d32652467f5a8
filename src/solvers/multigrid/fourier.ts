// Local Fourier analysis of two levels on an unbounded grid of square cells, as in Trottenberg, Oosterlee and Schüller,
// "Multigrid". The coarse grid cannot tell a mode θ in [−π/2, π/2) from its aliases θ + π α, with α in {0, 1}, so each
// part of a cycle is a small matrix on those:
//
//   correction    K = I − p pᵀ L / L_H        p = Π cos²(θ/2)        L_H = pᵀ L₂ p for a Galerkin operator
//   one colour    S = I − ½ (I ± J) D⁻¹ L     J swaps θ with θ + π along every axis
//
// D is the diagonal over the relaxation, plus the neighbours of the same colour that a sweep has already changed.
import { Matrix } from "ml-matrix";
import { dot, forEachNode, product, range } from "../../algebra/arrays.js";
import { divided } from "../../algebra/complex.js";
import { evenDifferences } from "../../operators/axis-differences.js";
import type { MultigridSettings } from "./settings.js";

/** The frequencies that are tried along each axis, by dimension. */
const samples: Record<number, number> = { 2: 24, 3: 6 };

export interface MultigridPrediction {
  /** What one cycle's sweeps leave of the modes that the coarse grid cannot hold. */
  readonly smoothingFactor: number;
  /** What a cycle leaves of the slowest mode, if the coarse level is solved exactly. W cycles come close to it. */
  readonly twoGridFactor: number;
}

/** For a point smoother, and coarsening by 2. */
export function analyseTwoGrids(dimension: number, order: number, settings: MultigridSettings): MultigridPrediction {
  const count = samples[dimension];
  const sweeps = settings.sweeps[0] + settings.sweeps[1];
  const prediction = { smoothingFactor: 0, twoGridFactor: 0 };
  const [first, last] = [range(dimension).map((axis) => (axis === 2 ? -count : 0)), range(dimension).fill(count)];
  forEachNode(first, last, (sample) => {
    const aliases = range(2 ** dimension).map((shifts) =>
      sample.map((step, axis) => Math.PI * ((step || 0.01) / (2 * count) + ((shifts >> axis) & 1))),
    );
    const symbols = aliases.map((mode) => symbolOf(mode, order));
    const smoothing = sweepOf(aliases, symbols, order, settings).mpow(sweeps);
    const transfers = aliases.map((mode) => product(mode.map((angle) => Math.cos(angle / 2) ** 2)));
    const coarse = settings.galerkin
      ? dot(
          transfers,
          aliases.map((mode, alias) => symbolOf(mode, 2) * transfers[alias]),
        )
      : symbolOf(
          aliases[0].map((angle) => 2 * angle),
          2,
        ) / 4;
    const corrections = {
      smoothingFactor: (row: number, column: number) => (row === column && row > 0 ? 1 : 0),
      twoGridFactor: (row: number, column: number) =>
        (row === column ? 1 : 0) - (transfers[row] * transfers[column] * symbols[column]) / coarse,
    };
    for (const key of ["smoothingFactor", "twoGridFactor"] as const) {
      const correction = asReal(aliases.length, (row, column) => [corrections[key](row, column), 0]);
      prediction[key] = Math.max(prediction[key], spectralRadius(correction.mmul(smoothing)));
    }
  });
  return prediction;
}

/** The weight of −∂² at a distance, on a grid of unit spacing. */
function weightAt(distance: number, order: number): number {
  return -evenDifferences.second
    .slice(0, order / 2)
    .reduce((sum, row, grade) => sum + (row[grade + 1 + distance] ?? 0), 0);
}

function symbolOf(mode: readonly number[], order: number): number {
  let sum = 0;
  for (const angle of mode)
    for (let distance = 1; distance <= order / 2; distance++)
      sum -= 4 * weightAt(distance, order) * Math.sin((distance * angle) / 2) ** 2;
  return sum;
}

/** Rows are swept in order, and each row's points all at once. */
function sweepOf(
  aliases: readonly number[][],
  symbols: readonly number[],
  order: number,
  { smoother, relaxation }: MultigridSettings,
): Matrix {
  const count = aliases.length;
  const divisor: [number, number] = [(aliases[0].length * weightAt(0, order)) / relaxation, 0];
  for (const angle of smoother === "jacobi" ? [] : aliases[0].slice(1)) {
    for (let distance = 2; distance <= order / 2; distance += 2) {
      divisor[0] += weightAt(distance, order) * Math.cos(distance * angle);
      divisor[1] -= weightAt(distance, order) * Math.sin(distance * angle);
    }
  }
  const relax = (own: number, swapped: number): Matrix =>
    asReal(count, (row, column) => {
      const share = (row === column ? own : 0) + (row + column === count - 1 ? swapped : 0);
      const [re, im] = divided([share * symbols[column], 0], divisor);
      return [(row === column ? 1 : 0) - re, -im];
    });
  return smoother === "jacobi" ? relax(1, 0) : relax(1 / 2, -1 / 2).mmul(relax(1 / 2, 1 / 2));
}

/** A complex matrix as a real one of twice the size, which has its eigenvalues and their conjugates. */
function asReal(size: number, entry: (row: number, column: number) => readonly number[]): Matrix {
  const matrix = new Matrix(2 * size, 2 * size);
  forEachNode([0, 0], [size - 1, size - 1], ([row, column]) => {
    const [re, im] = entry(row, column);
    matrix.setSubMatrix(
      [
        [re, -im],
        [im, re],
      ],
      2 * row,
      2 * column,
    );
  });
  return matrix;
}

/** The root of the norm of a very high power. */
function spectralRadius(matrix: Matrix): number {
  let [power, radius] = [matrix, 1];
  for (let root = 1; root <= 2 ** 14 && radius > 0; root *= 2) {
    const norm = power.norm("frobenius");
    radius *= norm ** (1 / root);
    power = power.mmul(power).div(norm ** 2);
  }
  return radius;
}
