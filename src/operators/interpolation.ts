import { lagrangeWeights } from "../algebra/polynomials.js";
import type { Stencils } from "../grid/composite-grid.js";
import type { Arena, Vector } from "../runtime/arena.js";

/** Reads a field, and writes values into a vector, which may be that field. */
export type Gather = (source: Vector, target: Vector) => void;

/** Lagrange interpolation from one donor. Each value goes to its stencil's target plus `targetOffset`. */
export function createInterpolation(
  arena: Arena,
  { donor, targets, corners, positions }: Stencils,
  targetOffset: number,
): Gather {
  const { dimension } = donor;
  const width = donor.order + 1;
  const points = arena.integers(
    Int32Array.from({ length: 2 * targets.length }, (_, entry) =>
      entry % 2 ? donor.offset + corners[entry >> 1] : targetOffset + targets[entry >> 1],
    ),
  );
  const weights = arena.vector(positions.length * width);
  const { values } = weights;
  positions.forEach((position, entry) => lagrangeWeights(position, width, values, entry * width));
  const [count, [, rowStride, planeStride = 0]] = [targets.length, donor.strides];
  return (source, target) =>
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
}
