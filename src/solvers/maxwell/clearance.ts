// How far a point source is from the walls.
import { range } from "../../algebra/arrays.js";
import { boxesMeet, widen } from "../../geometry/box.js";
import { nearestCopy } from "../../geometry/periods.js";
import type { Component } from "../../grid/component.js";
import { roundSpacingDown, TooCoarseError } from "../../grid/grid-error.js";
import { forEachWallNode, type WallSide } from "../../grid/zones/interfaces.js";
import { formatNumber, InputError, type KeyPath } from "../../runtime/errors.js";
import type { Model } from "./model.js";

/** That of the cell at some grid coordinates. */
export function longestEdge(component: Component, coordinates: readonly number[]): number {
  const here = component.position(coordinates);
  return Math.max(
    ...range(component.dimension).map((axis) =>
      Math.hypot(
        ...component.position(coordinates.with(axis, coordinates[axis] + 1)).map((value, other) => value - here[other]),
      ),
    ),
  );
}

/** Visits this rank's nodes of some sides that have values and lie within a radius of a place, with their distances. */
export function forEachWallNodeNear(
  { grid }: Model,
  sides: readonly WallSide[],
  at: readonly number[],
  radius: number,
  visit: (distance: number, side: WallSide, node: readonly number[]) => void,
): void {
  const { periods } = grid.region;
  for (const side of sides) {
    const { component } = side;
    if (periods.length === 0 && !boxesMeet(widen({ min: at, max: at }, radius), component.inverse.bounds)) continue;
    forEachWallNode(side, (node) => {
      if (!component.mask[component.index(node)]) return;
      const offset = component.position(node).map((value, axis) => value - at[axis]);
      for (const period of periods) offset[period.axis] = nearestCopy(offset[period.axis], 0, period);
      const distance = Math.hypot(...offset);
      if (distance < radius) visit(distance, side, node);
    });
  }
}

/** The error for a source that has some room, and needs so many cells of some size. */
export function tooClose(path: KeyPath, room: number, cells: number, cell: number): InputError {
  const detail = `is ${formatNumber(room)} from a wall, an interface or a side, and a source needs ${cells} cells, which is ${formatNumber(cells * cell)} there.`;
  if (room < 0.05 * cell) return new InputError([...path, "at"], `${detail} Move it off.`);
  const spacing = roundSpacingDown((0.9 * room) / cells);
  return new TooCoarseError([...path, "at"], `${detail} Move it, or use a spacing of ${spacing} or less.`, spacing);
}
