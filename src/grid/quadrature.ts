// Weights for integrals over the region. Where components overlap they share the space, each in proportion to the
// square of its distance from its own fringe, so that nothing is counted twice and no weight jumps.
import { clamp, dot, forEachNode, offsetsWithin, product, range } from "../algebra/arrays.js";
import { boxesMeet } from "../geometry/box.js";
import { type Component, PointKind } from "./component.js";
import type { CompositeGrid } from "./composite-grid.js";
import { forEachStretch } from "../algebra/stretches.js";
import { askAtNodesOn } from "./shared-points.js";

/** Gregory's corrections to the trapezoidal rule, from a wall inwards. They make it fourth order. */
const wallWeights = [3 / 8, 7 / 6, 23 / 24];

/** Distances from the fringe are counted up to this many points. */
const deepest = 8;

/** A weight for each value of a field. Only active points of the physical region have any. */
export function quadratureWeights(grid: CompositeGrid): Float64Array {
  const weights = new Float64Array(grid.length);
  const shareOf = partitionOfUnity(grid);
  const point = new Float64Array(grid.dimension);
  for (const component of grid.components) {
    const evenVolume = component.mapping.axes && product(component.mapping.axes.map(({ spacing }) => spacing));
    const alongAxes = component.cells.map((_, axis) => axisWeights(grid, component, axis));
    forEachNode(component.firstNode, component.lastNode, (node) => {
      const index = component.index(node);
      if (component.mask[index] !== PointKind.active) return;
      component.mapping.position(node, point);
      let weight = evenVolume ?? component.cellVolume(node);
      for (let axis = 0; axis < node.length; axis++) weight *= alongAxes[axis][node[axis]];
      const isInLayer =
        !component.mapping.axes &&
        grid.hasLayers &&
        point.some((value, axis) => value < grid.bounds.min[axis] || value > grid.bounds.max[axis]);
      weights[component.offset + index] = isInLayer ? 0 : weight * shareOf(component, index, point);
    });
  }
  return weights;
}

/** The share of the space at an active point, given by its index and its place, that its own component has. */
export function partitionOfUnity({
  components,
  dimension,
  communicator,
}: CompositeGrid): (component: Component, index: number, point: Float64Array) => number {
  const depths = new Map(components.map((component) => [component, depthsFromFringe(component)]));
  const neighbours = new Map(
    components.map((component) => [
      component,
      [...depths].filter(([other]) => other !== component && boxesMeet(other.inverse.bounds, component.inverse.bounds)),
    ]),
  );
  const ofOtherRanks = new Map<number, number>();
  for (const [component, others] of communicator.size > 1 ? neighbours : []) {
    const { mask, offset } = component;
    const add = (index: number, share: number, rank: number): unknown =>
      rank !== communicator.rank && ofOtherRanks.set(offset + index, (ofOtherRanks.get(offset + index) ?? 0) + share);
    for (const [other, depth] of others) {
      const shareAt = (_point: Float64Array, at: Float64Array): number => interpolateLinearly(other, depth, at) ** 2;
      askAtNodesOn(component, other, 1, (index) => mask[index] === PointKind.active, shareAt, add);
    }
  }
  const coordinates = new Float64Array(dimension);
  return (component, index, point) => {
    const own = (depths.get(component)?.[index] ?? 1) ** 2;
    let total = own + (ofOtherRanks.get(component.offset + index) ?? 0);
    for (const [other, depth] of neighbours.get(component) ?? [])
      if (other.inverse.estimate(point, coordinates)) total += interpolateLinearly(other, depth, coordinates) ** 2;
    return own / total;
  };
}

/** The rule along one axis. At an absorbing side it ends with the box. */
function axisWeights(grid: CompositeGrid, component: Component, axis: number): number[] {
  const cells = component.cells[axis];
  const along = component.mapping.straight?.[axis];
  const limits = component.sides[axis].map(({ kind }, end) => {
    if (kind === "wall") return end * cells;
    return along && kind !== "periodic" && grid.hasLayers
      ? along.coordinate((end ? grid.bounds.max : grid.bounds.min)[axis])
      : (end - 0.5) * Infinity;
  });
  const endWeight = (depth: number): number => {
    const whole = Math.round(depth);
    return Math.abs(depth - whole) < 1e-6 && whole >= 0 ? (wallWeights[whole] ?? 1) : clamp(depth + 0.5, 0, 1);
  };
  return range(cells + 1).map((node) => endWeight(node - limits[0]) + endWeight(limits[1] - node) - 1);
}

/** How many steps, diagonal ones included, each active point is from a fringe point. */
function depthsFromFringe(component: Component): Uint8Array {
  const { mask } = component;
  const images = component.border.images;
  const steps = offsetsWithin(1, component.dimension).map((offset) => dot(offset, component.strides));
  const depths = new Uint8Array(mask.length);
  let front: number[] = [];
  forEachStretch(mask, 0, mask.length, (kind, from, to) => {
    if (kind === PointKind.active) depths.fill(deepest, from, to);
    else if (kind === PointKind.fringe)
      for (let index = from; index < to; index++) if (!images.has(index)) front.push(index);
  });
  for (let depth = 1; depth < deepest; depth++) {
    const reached: number[] = [];
    for (const index of front) {
      for (const step of steps) {
        const neighbour = (images.size > 0 ? images.get(index + step) : undefined) ?? index + step;
        if (!(depths[neighbour] > depth)) continue;
        depths[neighbour] = depth;
        reached.push(neighbour);
      }
    }
    front = reached;
  }
  for (const [image, original] of images) depths[image] = depths[original];
  return depths;
}

function interpolateLinearly(component: Component, values: Uint8Array, coordinates: Float64Array): number {
  const corner = Array.from(coordinates, Math.floor);
  let sum = 0;
  forEachNode(
    corner,
    corner.map((value) => value + 1),
    (node) => {
      const weight = node.reduce((result, value, axis) => result * (1 - Math.abs(value - coordinates[axis])), 1);
      sum += weight * values[component.index(component.clampToWalls(node))];
    },
  );
  return sum;
}
