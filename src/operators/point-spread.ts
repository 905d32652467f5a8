// In the open middle of a Cartesian grid, δ(x − x₀) is the transpose of interpolation, which has the right moments.
import { forEachNode, product } from "../algebra/arrays.js";
import { lagrangeWeights } from "../algebra/polynomials.js";
import { PointKind } from "../grid/component.js";
import type { Site } from "../grid/sampling.js";
import type { Vector } from "../runtime/arena.js";

/** Whether a site is on a Cartesian grid, clear of its walls, and far from its fringe and so from donors. */
export function isInTheOpen({ component, coordinates }: Site): boolean {
  const { order, cells, sides, mapping } = component;
  if (!mapping.axes) return false;
  const clearance = (axis: number, end: number): number =>
    ({ wall: order + 2, overlap: 2 * order + 8, absorbing: 0, periodic: -Infinity })[sides[axis][end].kind];
  if (
    cells.some(
      (count, axis) => coordinates[axis] < clearance(axis, 0) || coordinates[axis] > count - clearance(axis, 1),
    )
  )
    return false;
  const around = (steps: number): number[] => Array.from(coordinates, (value) => Math.round(value) + steps);
  let isOpen = true;
  forEachNode(around(-2 * order - 8), around(2 * order + 8), (node) => {
    const real = component.clampToWalls(component.wrap(node));
    isOpen &&= !component.owns(real) || component.mask[component.index(real)] === PointKind.active;
  });
  return component.communicator.every(isOpen);
}

/** Adds δ to a field. */
export function spreadDelta({ component, coordinates, corner }: Site, field: Vector): void {
  const width = component.order + 1;
  const weights = corner.map((first, axis) =>
    lagrangeWeights(coordinates[axis] - first, width, new Float64Array(width)),
  );
  const volume = product(component.mapping.axes?.map(({ spacing }) => spacing) ?? []);
  const values = field.values.subarray(component.offset);
  forEachNode(
    corner,
    corner.map((first) => first + width - 1),
    (node) => {
      if (!component.stores(component.wrap(node))) return;
      values[component.index(component.wrap(node))] +=
        product(node.map((value, axis) => weights[axis][value - corner[axis]])) / volume;
    },
  );
  for (const [image, original] of component.border.images) values[image] = values[original];
}
