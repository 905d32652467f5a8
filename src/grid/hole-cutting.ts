// Finds which points of each component lie in the region. Walls are all that it knows of the geometry, so built and
// hand-made components are cut alike.
import { dot, offsetsWithin, range } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import { estimateJacobian } from "../geometry/mapping.js";
import type { Polyline } from "../geometry/polyline.js";
import { type Period, Region } from "../geometry/region.js";
import type { Component } from "./component.js";

/** Chords this short lie within 0.002 cells of any wall that its grid resolves. */
const samplesPerCell = 4;

/** A wall's own nodes are tested this many cells inside it, clear of the chords' error. */
const wallClearance = 0.02;

/** The region that the components' walls bound. Only plane walls cut holes. */
export function regionOf(components: readonly Component[]): Region {
  const walls = components.flatMap((component) =>
    component.sides.flatMap((ends, axis) =>
      ends.flatMap((side, end) =>
        side.kind === "wall" && component.dimension === 2 ? [traceWall(component, axis, end)] : [],
      ),
    ),
  );
  const periods = new Map<number, Period>();
  for (const component of components) {
    component.mapping.axes?.forEach(({ start, spacing }, axis) => {
      if (component.isPeriodic(axis)) periods.set(axis, { axis, start, length: spacing * component.cells[axis] });
    });
  }
  return new Region(walls, [...periods.values()]);
}

/** One side of a plane component, with the component on its left. */
function traceWall(component: Component, axis: number, end: number): Polyline {
  const cells = component.cells[1 - axis];
  const nodeAt = (along: number): number[] =>
    range(2).map((other) => (other === axis ? end * component.cells[axis] : along));
  const count = component.mapping.axes ? 1 : samplesPerCell * cells;
  const points = range(count + 1).map((index) => component.position(nodeAt((cells * index) / count)));
  const [first, second, last] = [points[0], points[1], points[count]];
  const closes =
    Math.hypot(last[0] - first[0], last[1] - first[1]) < 1e-3 * Math.hypot(second[0] - first[0], second[1] - first[1]);
  if (closes) points[count] = first;

  const jacobian = new Float64Array(4);
  estimateJacobian(component.mapping, nodeAt(cells / 2), jacobian);
  const rightHanded = invertJacobian(jacobian, 2, new Float64Array(4)) > 0;
  if (rightHanded === (axis === end)) points.reverse();
  return Float64Array.from(points.flatMap(([x, y]) => [x, y]));
}

/** 1 at each index that lies in the region. Ghost points and periodic images take after their real nodes. */
export function pointsInRegion(component: Component, region: Region): Uint8Array {
  const inside = new Uint8Array(component.length);
  if (region.walls.length === 0) return inside.fill(1);
  const [coordinates, point] = range(2).map(() => new Float64Array(component.dimension));
  const offWall = component.cells.map((cells, axis) => (value: number) => {
    if (value === 0 && component.hasGhosts(axis, 0)) return wallClearance;
    return value === cells && component.hasGhosts(axis, 1) ? cells - wallClearance : value;
  });
  const [first, last] = component.realNodes;
  const [alongX, alongY] = component.mapping.axes ?? [];
  const x =
    alongX && Float64Array.from(range(last[0] - first[0] + 1), (step) => alongX.position(offWall[0](first[0] + step)));
  component.forEachRow(first, last, (node, index, length) => {
    node.forEach((value, axis) => (coordinates[axis] = offWall[axis](value)));
    if (x) return region.classifyRow(x, alongY.position(coordinates[1]), inside.subarray(index));
    for (let step = 0; step < length; step++) {
      coordinates[0] = offWall[0](node[0] + step);
      component.mapping.position(coordinates, point);
      inside[index + step] = region.contains(point[0], point[1]) ? 1 : 0;
    }
  });
  for (const index of pointsBesideThinBodies(component, region, inside)) inside[index] = 0;
  component.forEachGhostOrImage((node, index) => {
    inside[index] = inside[component.index(component.clampToWalls(component.wrap(node)))];
  });
  return inside;
}

/** A body thinner than a cell may hold no point, yet stencils must not cross it: it takes the points nearest to it. */
function pointsBesideThinBodies(component: Component, region: Region, inside: Uint8Array): number[] {
  const [coordinates, point] = range(2).map(() => new Float64Array(component.dimension));
  const { inverse } = component;
  const taken: number[] = [];
  const neighbours = offsetsWithin(1, component.dimension).map((offset) => dot(offset, component.strides));
  let previous = -1;
  const examine = (): void => {
    if (!inverse.estimate(point, coordinates)) return;
    const index = component.nearestIndex(coordinates);
    if (index === previous) return;
    previous = index;
    // This also passes over the component's own walls, since ghost points are still marked as outside.
    if (neighbours.every((step) => inside[index + step])) taken.push(index);
  };
  for (const wall of region.walls) {
    for (let at = 0; at < wall.length; at += 2) {
      point[0] = wall[at];
      point[1] = wall[at + 1];
      examine();
    }
  }
  return taken;
}
