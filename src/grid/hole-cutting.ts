// Finds which points of each component lie in the region. Walls are all that it knows of the geometry, so built and
// hand-made components are cut alike.
import { dot, offsetsWithin, range } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import { estimateJacobian } from "../geometry/mapping.js";
import type { Polyline } from "../geometry/polyline.js";
import type { Region } from "../geometry/region.js";
import type { Component } from "./component.js";
import { fillHalos } from "./ranks/halos.js";

/** Chords this short lie within 0.005 cells of any wall that its grid resolves. */
const samplesPerCell = 2;

/** A wall's own nodes are tested this many cells inside it, clear of the chords' error. */
const wallClearance = 0.02;

/** A component's walls. Only plane walls cut holes. */
export function traceWalls(component: Component): Polyline[] {
  if (component.dimension !== 2) return [];
  return component.sides.flatMap((ends, axis) =>
    ends.flatMap(({ kind }, end) => (kind === "wall" ? [traceWall(component, axis, end)] : [])),
  );
}

/** One side of a plane component, with the component on its left. */
export function traceWall(component: Pick<Component, "mapping" | "cells">, axis: number, end: number): Polyline {
  const cells = component.cells[1 - axis];
  const nodeAt = (along: number): number[] =>
    axis === 0 ? [end * component.cells[0], along] : [along, end * component.cells[1]];
  const count = component.mapping.axes ? 1 : samplesPerCell * cells;
  const jacobian = new Float64Array(4);
  estimateJacobian(component.mapping, nodeAt(cells / 2), jacobian);
  const isReversed = invertJacobian(jacobian, 2, new Float64Array(4)) > 0 === (axis === end);
  const points = new Float64Array(2 * count + 2);
  const point = new Float64Array(2);
  for (let index = 0; index <= count; index++) {
    component.mapping.position(nodeAt((cells * (isReversed ? count - index : index)) / count), point);
    points[2 * index] = point[0];
    points[2 * index + 1] = point[1];
  }
  // A wall that closes must do so exactly, or a row could slip through.
  const distanceTo = (index: number): number =>
    Math.hypot(points[2 * index] - points[0], points[2 * index + 1] - points[1]);
  return distanceTo(count) < 1e-3 * distanceTo(1) ? points.copyWithin(2 * count, 0, 2) : points;
}

/** 1 at each index that lies in the region. Ghost points and periodic images take after their real nodes. */
export function pointsInRegion(component: Component, region: Region, otherWalls: readonly Polyline[]): Uint8Array {
  const inside = new Uint8Array(component.length);
  if (region.walls.length === 0) return inside.fill(1);
  const [coordinates, point] = range(2).map(() => new Float64Array(component.dimension));
  const offWall = component.cells.map((cells, axis) => (value: number) => {
    if (value === 0 && component.hasGhosts(axis, 0)) return wallClearance;
    return value === cells && component.hasGhosts(axis, 1) ? cells - wallClearance : value;
  });
  const [first, last] = component.owned(component.realNodes);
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
  fillHalos([component], () => inside);
  for (const [image, original] of component.border.images) inside[image] = inside[original];
  for (const index of pointsBesideThinBodies(component, otherWalls, inside)) inside[index] = 0;
  fillHalos([component], () => inside);
  component.extendToBorder(inside);
  return inside;
}

/** A body thinner than a cell may hold no point, yet stencils must not cross it: it takes the points nearest to it. */
function pointsBesideThinBodies(component: Component, walls: readonly Polyline[], inside: Uint8Array): number[] {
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
    // This also passes over walls that the component shares, since ghost points are still marked as outside.
    if (neighbours.every((step) => inside[index + step])) taken.push(index);
  };
  for (const wall of walls) {
    for (let at = 0; at < wall.length; at += 2) {
      point[0] = wall[at];
      point[1] = wall[at + 1];
      examine();
    }
  }
  return taken;
}
