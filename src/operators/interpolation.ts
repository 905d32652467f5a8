import { range } from "../algebra/arrays.js";
import { lagrangeSlopes, lagrangeWeights } from "../algebra/polynomials.js";
import type { Stencils } from "../grid/composite-grid.js";
import { interpolationOffsets } from "../grid/stencils.js";
import type { Arena, Vector } from "../runtime/arena.js";

/** Reads a field, and writes values into a vector, which may be that field. */
export type Gather = (source: Vector, target: Vector) => void;

/** One value, as a sum of others. */
export interface Row {
  readonly target: number;
  readonly columns: readonly number[];
  readonly weights: readonly number[];
}

/** A gather that can set a mark at each index that it reads. */
export type Reader = Gather & { markReads(marks: Uint8Array): void };

/** One that can also spell out its rows, which it reads back from the engine's memory. */
export type Pass = Reader & { rows(): Row[] };

/**
 * Lagrange interpolation from one donor, or its derivative along the grid's `slopeAxis`. Each value goes to its stencil's
 * target plus `targetOffset`.
 */
export function createInterpolation(
  arena: Arena,
  { donor, targets, corners, positions }: Stencils,
  targetOffset: number,
  slopeAxis?: number,
): Pass {
  const { dimension } = donor;
  const width = donor.order + 1;
  const points = arena.integers(
    Int32Array.from({ length: 2 * targets.length }, (_, entry) =>
      entry % 2 ? donor.offset + corners[entry >> 1] : targetOffset + targets[entry >> 1],
    ),
  );
  const weights = arena.vector(positions.length * width);
  const { values } = weights;
  positions.forEach((position, entry) =>
    (entry % dimension === slopeAxis ? lagrangeSlopes : lagrangeWeights)(position, width, values, entry * width),
  );
  const [count, [, rowStride, planeStride = 0]] = [targets.length, donor.strides];
  const gather: Gather = (source, target) =>
    arena.kernels.interpolate(
      points,
      count,
      weights.address,
      width,
      dimension,
      rowStride,
      planeStride,
      source.address,
      target.address,
    );
  const rows = (): Row[] => {
    const [{ integers }, factors, offsets] = [arena.view(points, count), weights.values, interpolationOffsets(donor)];
    return range(count).map((place) => ({
      target: integers[2 * place],
      columns: offsets.map((offset) => integers[2 * place + 1] + offset),
      weights: offsets.map((_, entry) => {
        let weight = 1;
        for (let axis = 0, left = entry; axis < dimension; axis++, left = Math.floor(left / width))
          weight *= factors[(place * dimension + axis) * width + (left % width)];
        return weight;
      }),
    }));
  };
  const markReads = (marks: Uint8Array): void => {
    const [{ integers }, offsets] = [arena.view(points, count), Int32Array.from(interpolationOffsets(donor))];
    for (let place = 0; place < count; place++)
      for (let entry = 0; entry < offsets.length; entry++) marks[integers[2 * place + 1] + offsets[entry]] = 1;
  };
  return Object.assign(gather, { rows, markReads });
}
