import type { ConstantStencil } from "./kernels.js";

/** The points that a smoother changes. A point is red if its node's coordinates have an even sum. */
export const Colour = { red: 0, black: 1, all: 2 } as const;

/** Relaxes with a constant stencil; see `constantRelax`. */
export type ConstantRelaxKernel = (
  runs: number,
  runCount: number,
  weights: number,
  rowStride: number,
  planeStride: number,
  colours: number,
  colour: number,
  omega: number,
  source: number,
  rightSide: number,
  target: number,
) => void;

/** The loops of multigrid and of direct solves. `Kernels` says how arrays and runs are given. */
export interface SolverKernels {
  /**
   * target[i] = source[i] − omega · (rightSide[i] + (stencil · source)[i]) / (the stencil's centre weight), at the points
   * of one `Colour`. `colours` holds that of each run's first point.
   *
   * For red or black, `target` is `source`: runs go in order, and the points of a run all at once. For all the points, it
   * is another array. The stencil is a cross of reach 1 to 4, a box, or a plane diamond of reach 2.
   */
  constantRelax(stencil: ConstantStencil): ConstantRelaxKernel;

  /** The same with the stencil of `storedStep`, whose first offset is 0. Here it is each block that changes at once. */
  storedRelax(
    runs: number,
    runCount: number,
    offsets: number,
    offsetCount: number,
    colours: number,
    colour: number,
    omega: number,
    source: number,
    rightSide: number,
    target: number,
  ): void;

  /**
   * target += x on some lines of points, where L U x = residual.
   *
   * Lines go in pairs: `pairs` is [pair][points, band], `indices` is [pair][point][line of the pair], and `factors` is
   * [pair][point][entry][line of the pair]. A point has 2 · band + 1 entries: L's from the nearest to the furthest before
   * it, U's likewise after it, and the reciprocal of U's diagonal. `scratch` has room for two doubles for each point of
   * the longest line and for twice the widest band. A line that is shorter than its mate is padded with zero factors.
   */
  solveLines(
    pairs: number,
    pairCount: number,
    indices: number,
    factors: number,
    scratch: number,
    residual: number,
    target: number,
  ): void;

  /**
   * A product of maps along each axis, between two grids. For each run, some rows of the source are summed into a line,
   * which is then mapped along the first axis:
   *
   *     line[c] = Σ_r rowWeight[r] · source[rowStart[r] + c]
   *     target[first + n] = keep · target[first + n] + Σ_{k < width} weight[k][place + n] · line[column[k][place + n]]
   *
   * `runs` is [run][first, length, place, least c, number of c, rows]. `rowStarts` and `rowWeights` hold the runs' rows
   * end to end, `columns` and `weights` are [k][place] with `places` places, of which the last is spare, and `line` has room for every c and one more.
   */
  transfer(
    runs: number,
    runCount: number,
    rowStarts: number,
    rowWeights: number,
    columns: number,
    weights: number,
    width: number,
    places: number,
    line: number,
    source: number,
    keep: number,
    target: number,
  ): void;

  /**
   * Hartley's transform of some lines of a field, in place, with a division if `shifts` is not 0:
   *
   *     field[line + place[j]] = Σ_m weight[m] · field[line + input[m]] · (cos + sin)(2π mode[j] m / period)
   *                              / (shift[line] + divisor[j])
   *
   * `lines` and `shifts` are [bundle][line of 4], and the last line may be repeated. The product of `radices` is the period.
   * `turns` is [m][cos, sin] of 2π m / period, `outputs` is [j][mode, place], and `scratch` has room for 8 periods.
   */
  transformLines(
    lines: number,
    bundleCount: number,
    shifts: number,
    period: number,
    radices: number,
    turns: number,
    inputs: number,
    weights: number,
    outputs: number,
    divisors: number,
    outputCount: number,
    scratch: number,
    field: number,
  ): void;

  /**
   * Dense blocks of a sparse matrix, applied in turn and in place: y = matrix · vector[columns]; then the first `set` of
   * the rows take their y, and the others add it.
   *
   * `blocks` is [block][rows, columns, set]. `indices` holds each block's columns and then its rows, and `numbers` its
   * matrix as [panel of 4 rows][column][row of the panel], padded with zeros. `scratch` has room for a block's columns,
   * its rows, and 4 more.
   */
  blockProducts(
    blocks: number,
    blockCount: number,
    indices: number,
    numbers: number,
    scratch: number,
    vector: number,
  ): void;
}
