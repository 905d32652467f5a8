// Which points a stencil covers: the equation's around an active point, and interpolation's around any place.
import { clamp, dot, modulo, offsetsWithin } from "../algebra/arrays.js";
import type { Component } from "./component.js";

/**
 * What an active point may read, as rows along the first axis: a box for the operator, and a longer cross for upwind
 * dissipation.
 */
export function footprintRows({ order, strides }: Component): { offset: number; reach: number }[] {
  const reach = order / 2;
  const across = strides.slice(1);
  const box = offsetsWithin(reach, across.length).map((steps) => dot(steps, across));
  return [
    ...box.map((offset) => ({ offset, reach: offset === 0 ? reach + 1 : reach })),
    ...across.flatMap((stride) => [-1, 1].map((side) => ({ offset: side * (reach + 1) * stride, reach: 0 }))),
  ];
}

/** The offsets of an interpolation stencil, order + 1 points wide, from its first corner. */
export function interpolationOffsets(component: Component): number[] {
  const reach = component.order / 2;
  return offsetsWithin(reach, component.dimension).map((offset) =>
    dot(
      offset.map((steps) => steps + reach),
      component.strides,
    ),
  );
}

/** A place half way between two nodes goes towards the middle, whatever its round-off. That keeps tidy grids symmetric. */
const tieBreak = 1e-9;

/**
 * The first corner of the interpolation stencil around some coordinates, moved by `shift` along each axis and kept off the ghost
 * points. Coordinates on a periodic axis are first brought, in place, to within half a cell of a real node.
 */
export function stencilCorner(component: Component, coordinates: Float64Array, shift = 0): number[] {
  const { order, ghost, dimension } = component;
  // An array that `map` made would be of several kinds in turn, and each would have the search for donors compiled again.
  const corner = dimension === 2 ? [0, 0] : [0, 0, 0];
  for (let axis = 0; axis < dimension; axis++) {
    const cells = component.cells[axis];
    if (component.isPeriodic(axis)) coordinates[axis] = modulo(coordinates[axis] + 0.5, cells) - 0.5;
    const least = component.hasGhosts(axis, 0) ? 0 : -ghost;
    const most = cells - order + (component.hasGhosts(axis, 1) ? 0 : ghost);
    const nearest = Math.round(coordinates[axis] + (2 * coordinates[axis] < cells ? tieBreak : -tieBreak));
    corner[axis] = clamp(nearest - order / 2 + shift, least, most) | 0;
  }
  return corner;
}

/** Whether coordinates lie behind one of a component's walls by more than a tolerance, in cells. */
export function isBehindWall(component: Component, coordinates: Float64Array, tolerance: number): boolean {
  for (let axis = 0; axis < component.dimension; axis++) {
    if (coordinates[axis] < -tolerance && component.hasGhosts(axis, 0)) return true;
    if (coordinates[axis] > component.cells[axis] + tolerance && component.hasGhosts(axis, 1)) return true;
  }
  return false;
}
