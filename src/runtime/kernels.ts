import { constantStencils } from "../../build/generated/javascript-stencils.js";
import type { HermiteKernels } from "./hermite-kernels.js";
import type { MatterKernels } from "./matter-kernels.js";
import type { SolverKernels } from "./solver-kernels.js";
import type { Heap } from "./heap.js";

/** A stencil with the same weights at every point and mirror symmetry along every axis. */
export interface ConstantStencil {
  readonly name: string;
  /** The offsets with no negative entry, in the order of the kernel's weights. Each has three entries. */
  readonly offsets: readonly (readonly number[])[];
  /** Whether its weights are the same along every axis, so that a kernel may read fewer of them. */
  readonly isIsotropic?: boolean;
}

/** A diamond holds the offsets within `reach` steps in all, a cross those along the axes, and a box all of them. */
export type StencilShape = "diamond" | "cross" | "box";

export function constantStencil(shape: StencilShape, dimension: number, reach: number): ConstantStencil {
  const found = constantStencils.find(
    (stencil) => stencil.shape === shape && stencil.dimension === dimension && stencil.reach === reach,
  );
  if (!found) throw new RangeError(`There is no ${shape} kernel of reach ${reach} in ${dimension} dimensions.`);
  return found;
}

/** A stencil as its weights show it to be, to round-off. */
export function withWeights(stencil: ConstantStencil, weights: readonly number[]): ConstantStencil {
  const kinds = stencil.offsets.map((offset) => offset.toSorted().join());
  const roundOff = 2 * Number.EPSILON * Math.max(...weights.map(Math.abs));
  const isIsotropic = weights.every(
    (weight, entry) => Math.abs(weight - weights[kinds.indexOf(kinds[entry])]) <= roundOff,
  );
  return { ...stencil, isIsotropic };
}

/** Kernels with stored numbers take this many points at a time. */
export const blockLength = 4;

/** Inner products are summed over blocks of this many entries, and then in order, however many threads there are. */
export const productBlock = 8192;

/** Applies one constant stencil; see `Kernels.constantStencil`. */
export type ConstantStencilKernel = (
  runs: number,
  runCount: number,
  weights: number,
  rowStride: number,
  planeStride: number,
  source: number,
  other: number,
  keep: number,
  target: number,
) => number;

/** Takes one plain leapfrog step with a constant stencil; see `Kernels.constantLeap`. */
export type ConstantLeapKernel = (
  runs: number,
  runCount: number,
  weights: number,
  rowStride: number,
  planeStride: number,
  current: number,
  previous: number,
) => number;

/** Takes one filtered leapfrog step with a constant stencil; see `Kernels.constantStep`. */
export type ConstantStepKernel = (
  runs: number,
  runCount: number,
  weights: number,
  rowStride: number,
  planeStride: number,
  numbers: number,
  current: number,
  previous: number,
  first: number,
  second: number,
  sum: number,
) => void;

/**
 * Every loop over points that a solver runs. Arrays are byte addresses in the engine's heap. Indices, strides and
 * offsets are 32-bit integers that count doubles. A *run* is a stretch of neighbouring points along the first axis.
 *
 * Stencil kernels return the sum of the values that they wrote, which is not finite if any of those is not. Their
 * `target` may be `other` but not `source`.
 */
export interface Kernels extends HermiteKernels, MatterKernels, SolverKernels {
  /**
   * The kernels that `work` calls may run in any order, or at once on several threads, so none may write what another
   * reads. They may return 0; the sum of what they would have, and of what `work` returns, is returned here.
   */
  together(work: () => number | undefined): number;

  /**
   * target[i] = keep · other[i] + Σ_o weight[o] · Σ_± source[i ± o], over each offset's mirror images.
   *
   * `runs` is [run][first point, length].
   */
  constantStencil(stencil: ConstantStencil): ConstantStencilKernel;

  /**
   * previous[i] = (stencil · current)[i] − previous[i], for a diamond. Its sum may leave out all but one point in eight
   * along a run, since a value that is not finite spreads to those within a few steps.
   */
  constantLeap(stencil: ConstantStencil): ConstantLeapKernel;

  /**
   * target[i] = keep · other[i] + Σ_k weight[i][k] · source[i + offset[k]]
   *
   * `runs` is [run][first point, length, first weight, weights to advance per block], and `weights` is
   * [block][k][point in block]. Runs may share weights, and one that advances by 0 uses one block throughout, whose four points must be alike.
   */
  storedStencil(
    runs: number,
    runCount: number,
    offsets: number,
    offsetCount: number,
    weights: number,
    source: number,
    other: number,
    keep: number,
    target: number,
  ): number;

  /**
   * A forced leapfrog step that overwrites the older level, and adds both levels to a filter's sum on the way:
   *
   *     sum[i] += currentWeight · current[i] + previousWeight · previous[i]
   *     previous[i] = 2 current[i] − previous[i] + scale · (stencil · current)[i]
   *                   + firstShare · first[i] + secondShare · second[i]
   *
   * `numbers` is [scale, firstShare, secondShare, currentWeight, previousWeight]. The stencil is a cross of reach 1 to
   * 4, given as in `constantStencil`.
   */
  constantStep(stencil: ConstantStencil): ConstantStepKernel;

  /** The same step with the stencil of `storedStencil`, whose weights' places count from the start of the heap. */
  storedStep(
    runs: number,
    runCount: number,
    offsets: number,
    offsetCount: number,
    numbers: number,
    current: number,
    previous: number,
    first: number,
    second: number,
    sum: number,
  ): void;

  /** target[i] = weight[i][0] · target[i] + weight[i][1] · first[i] + weight[i][2] · second[i], with runs as in `storedStep`. */
  blend(runs: number, runCount: number, first: number, second: number, target: number): void;

  /**
   * target[i] += Σ_axis scale[i][axis] · Σ_{|k| ≤ reach} tap[|k|] · source[i + k · stride[axis]]
   *
   * `runs` is as in `storedStencil`, and `scales` is [block][axis][point in block].
   */
  scaledDifferences(
    runs: number,
    runCount: number,
    strides: number,
    dimension: number,
    taps: number,
    reach: number,
    scales: number,
    source: number,
    target: number,
  ): number;

  /**
   * target[receiver] = Σ_ijk x[i] · y[j] · z[k] · source[corner + i + j · rowStride + k · planeStride]
   *
   * `points` is [point][receiver, corner], and `weights` is [point][axis][width]. The width is 3, 5, 7 or 9.
   */
  interpolate(
    points: number,
    count: number,
    weights: number,
    width: number,
    dimension: number,
    rowStride: number,
    planeStride: number,
    source: number,
    target: number,
  ): void;

  /**
   * target[row] = keep · target[row] + Σ_k weight[row][k] · source[column[row][k]], every sum before any store, so
   * `target` may be `source`. `keep` is 0 or 1.
   *
   * Rows go in pairs: `pairs` is [pair][first row, second row, entries], `columns` and `weights` are
   * [pair][entry][row of the pair], and `scratch` has room for two doubles a pair.
   */
  sparseRows(
    pairs: number,
    pairCount: number,
    columns: number,
    weights: number,
    scratch: number,
    source: number,
    keep: number,
    target: number,
  ): void;

  /** field[wall + k · outward] = sign · field[wall − k · outward], for k = 1 … layers. `walls` is [point][wall, outward, sign]. */
  reflect(walls: number, count: number, layers: number, field: number): void;

  /** target[i] = firstScale · first[i] + secondScale · second[i], for i < count. `target` may be either input. */
  combine(count: number, firstScale: number, first: number, secondScale: number, second: number, target: number): void;

  /** `combine` over runs. `runs` is [run][first point, length]. */
  combineRuns(
    runs: number,
    runCount: number,
    firstScale: number,
    first: number,
    secondScale: number,
    second: number,
    target: number,
  ): void;

  /** results[j] = Σ_i vector[j][i] · other[i]. `vectors` lists the addresses of `count` vectors of one length. */
  innerProducts(length: number, vectors: number, count: number, other: number, results: number): void;

  /** target[i] += Σ_j scales[j] · vector[j][i], with `vectors` as in `innerProducts`. `target` is none of them. */
  addCombination(length: number, vectors: number, count: number, scales: number, target: number): void;

  /** target[i] += scale · value. `runs` is [run][first point, length]; `values` holds their values end to end. */
  addRuns(runs: number, runCount: number, values: number, scale: number, target: number): void;
}

/**
 * The kernels of explicit steps, on fields of singles. The numbers of `storedStencil` and `scaledDifferences` are singles
 * too, and the first has one more for each point: the sum of its weights. All other numbers are doubles.
 */
export type SingleKernels = Pick<
  Kernels,
  | "constantStencil"
  | "constantLeap"
  | "storedStencil"
  | "scaledDifferences"
  | "interpolate"
  | "sparseRows"
  | "reflect"
  | "combine"
  | "combineRuns"
  | "addRuns"
>;

/** A backend's memory, and the kernels that work on it. */
export interface Implementation {
  readonly heap: Heap;
  readonly kernels: Kernels;
  readonly singleKernels: SingleKernels;
}
