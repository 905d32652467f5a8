// Comparing the solutions of one problem on different grids.
import { clamp, extent, range } from "../../algebra/arrays.js";
import { boxContains, sideLengths } from "../../geometry/box.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { Samples } from "../problem.js";

/** The lattice has a point to every few cells, within these numbers. */
const latticePoints = { perCell: 0.25, fewest: 10_000, most: 100_000 };
const mostWallPoints = 10_000;

/** Where solutions are compared: on a lattice, along the walls and at the probes, but no nearer than `clearance` to some points. */
export function comparisonPlaces(
  { bounds, region, length }: CompositeGrid,
  probes: readonly (readonly number[])[],
  avoided: readonly (readonly number[])[],
  clearance: number,
): (readonly number[])[] {
  const lengths = sideLengths(bounds);
  const count = clamp(latticePoints.perCell * length, latticePoints.fewest, latticePoints.most);
  // Points of the R₂ sequence, which no wave lines up with.
  const lattice = range(count).map((index) =>
    [0.7548776662466927, 0.5698402909980532].map(
      (step, axis) => bounds.min[axis] + (((index + 1) * step) % 1) * lengths[axis],
    ),
  );
  const onWalls = region.walls
    .flatMap((wall) => range(wall.length / 2).map((index) => [wall[2 * index], wall[2 * index + 1]]))
    .filter((point) => boxContains(bounds, point));
  const stride = Math.ceil(onWalls.length / mostWallPoints);
  const isClear = ([x, y]: readonly number[]): boolean =>
    avoided.every((at) => (x - at[0]) ** 2 + (y - at[1]) ** 2 > clearance ** 2);
  return [...probes, ...lattice, ...onWalls.filter((_, index) => index % stride === 0)].filter(isClear);
}

/** The largest magnitude of some samples, less any others. Places that either lacks are passed over. */
export function largestOf({ parts }: Samples, less?: Samples): number {
  const sizes = parts[0].map((_, place) =>
    Math.hypot(...parts.map((values, part) => values[place] - (less?.parts[part][place] ?? 0))),
  );
  return Math.max(0, extent(sizes)[1]);
}

/** The largest difference between two solutions, each group of samples against its own amplitude. */
export function relativeChange(coarse: readonly Samples[], fine: readonly Samples[]): number {
  return fine.reduce((worst, samples, index) => {
    const change = largestOf(samples, coarse[index]);
    return change === 0 ? worst : Math.max(worst, change / Math.max(largestOf(samples), samples.leastAmplitude ?? 0));
  }, 0);
}
