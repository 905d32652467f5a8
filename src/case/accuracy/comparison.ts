// Comparing the solutions of one problem on different grids.
import { clamp, extent, product, range } from "../../algebra/arrays.js";
import { type Box, boxContains, sideLengths } from "../../geometry/box.js";
import { PointKind } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { GridSummary } from "../grid.js";
import type { Comparison, Samples } from "../problem.js";
import { forEachWallNode, wallSidesOf } from "../../grid/zones/interfaces.js";

/** The lattice has a point to every few cells, within these numbers. */
const latticePoints = { perCell: 0.25, fewest: 10_000, most: 100_000 };
const mostWallPoints = 10_000;

/** By dimension, those of the sequences R₂ and R₃, which no wave lines up with. */
const latticeSteps: Record<number, number[]> = {
  2: [0.7548776662466927, 0.5698402909980532],
  3: [0.8191725133961645, 0.6710436067037893, 0.5497004779019703],
};

/** Clearances leave out at most this share of the domain's box. */
const largestExcludedShare = 0.25;

/** A wished clearance, or less if so many discs or balls of that radius would leave too little to compare. */
export function clearanceFor(bounds: Box, discs: number, wished: number): number {
  const dimension = bounds.min.length;
  const unitVolume = dimension === 2 ? Math.PI : (4 * Math.PI) / 3;
  return Math.min(
    wished,
    ((largestExcludedShare * product(sideLengths(bounds))) / (unitVolume * discs)) ** (1 / dimension),
  );
}

/** A test of whether a place is further than the clearance from each of some points. */
export function clearOf(
  points: readonly (readonly number[])[],
  clearance: number,
): (place: readonly number[]) => boolean {
  return ([x, y, z = 0]) =>
    points.every((at) => (x - at[0]) ** 2 + (y - at[1]) ** 2 + (z - (at[2] ?? 0)) ** 2 > clearance ** 2);
}

/** A note on the first probe that is too near one of some point sources. */
export function adviseOnProbes(
  probes: readonly (readonly number[])[],
  poles: readonly (readonly number[])[],
  { spacing, order }: GridSummary,
): string[] {
  const isClear = clearOf(poles, (order / 2) * spacing);
  const close = probes.findIndex((probe) => !isClear(probe));
  if (close < 0) return [];
  return [
    `probes[${close}]: is within ${order / 2} cells of a point source, where the true field is infinite, so its value is rough at best.`,
  ];
}

/** The probes, and places all over the region and along its walls, that are clear of some corners. */
export function comparisonOn(
  grid: CompositeGrid,
  probes: readonly (readonly number[])[],
  corners: readonly (readonly number[])[],
  clearance: number,
): Comparison {
  const { bounds, wholeLength } = grid;
  const lengths = sideLengths(bounds);
  const count = clamp(latticePoints.perCell * wholeLength, latticePoints.fewest, latticePoints.most);
  const lattice = range(count).map((index) =>
    latticeSteps[lengths.length].map((step, axis) => bounds.min[axis] + (((index + 1) * step) % 1) * lengths[axis]),
  );
  const onWalls = pointsOnWalls(grid).filter((point) => boxContains(bounds, point));
  const stride = Math.ceil(onWalls.length / mostWallPoints);
  const places = [...probes, ...lattice, ...onWalls.filter((_, index) => index % stride === 0)];
  return { places: places.filter(clearOf(corners, clearance)), clearance };
}

function pointsOnWalls({ dimension, region, components, communicator }: CompositeGrid): number[][] {
  if (dimension === 2)
    return region.walls.flatMap((wall) =>
      range(wall.length / 2).map((index) => [wall[2 * index], wall[2 * index + 1]]),
    );
  return wallSidesOf(components).flatMap((side) => {
    const { component } = side;
    const nodes: number[][] = [];
    forEachWallNode(
      side,
      (node) => component.mask[component.index(node)] === PointKind.active && nodes.push([...node]),
    );
    return communicator
      .gather(nodes)
      .flat()
      .sort((first, second) => first[2] - second[2] || first[1] - second[1] || first[0] - second[0])
      .map((node) => [...component.position(node)]);
  });
}

/** The largest magnitude of some samples, less any others. Places that either lacks are passed over. */
export function largestOf({ parts }: Samples, less?: Samples): number {
  const sizes = parts[0].map((_, place) =>
    Math.hypot(...parts.map((values, part) => values[place] - (less?.parts[part][place] ?? 0))),
  );
  return Math.max(0, extent(sizes)[1]);
}

/**
 * The largest difference between two solutions, each group of samples against its own amplitude. It is NaN if both are
 * 0 throughout, since they may both have missed what drives them.
 */
export function relativeChange(coarse: readonly Samples[], fine: readonly Samples[]): number {
  const shares = fine.map((samples, index) => {
    const change = largestOf(samples, coarse[index]);
    return change / Math.max(change, largestOf(samples), samples.leastAmplitude ?? 0);
  });
  return shares.every(Number.isNaN) ? NaN : extent(shares)[1];
}
