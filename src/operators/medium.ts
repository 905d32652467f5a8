import { forEachNode, stridesOf } from "../algebra/arrays.js";
import { type Box, sideLengths } from "../geometry/box.js";
import { type Coordinates, type Formula, pointAt } from "../geometry/formula.js";
import { intoPeriod } from "../geometry/periods.js";
import { type Component, PointKind } from "../grid/component.js";
import { formatPoint, InputError } from "../runtime/errors.js";

/** The speed c and density ρ in L u = ρc² ∇·(ρ⁻¹ ∇u). */
export interface Medium {
  readonly speed: Formula;
  readonly density: Formula;
}

export function isUniform({ speed, density }: Medium): boolean {
  return speed.constant !== undefined && density.constant !== undefined;
}

/** Beyond an absorbing side the medium levels off, within this share of the box's longest side. */
const levellingShare = 0.1;

/** Where the medium is read for some node positions: within any period, and drawn in from a layer. */
export function mediumPositions(component: Component, bounds: Box, positions: Coordinates): Coordinates {
  const reach = levellingShare * Math.max(...sideLengths(bounds));
  const levelOff = (distance: number): number => distance / (1 + (distance / reach) ** 8) ** (1 / 8);
  return positions.map((along, axis) => {
    const period = component.periods.find((other) => other.axis === axis);
    if (period) return along.map((position) => intoPeriod(position, period));
    const [before, after] = component.plan.openSides?.[axis] ?? component.mapping.axes?.[axis].layers ?? [];
    const [least, most] = [bounds.min[axis], bounds.max[axis]];
    if (!before && !after) return along;
    return along.map((position) => {
      if (before && position < least) return least - levelOff(least - position);
      return after && position > most ? most + levelOff(position - most) : position;
    });
  });
}

/**
 * A property of the medium on a box of nodes. It must be positive at active points of the physical region. Elsewhere
 * (stencils read a few cells into the walls) a value that is not takes that of a neighbour.
 */
export function sampleProperty(
  property: Formula,
  component: Component,
  bounds: Box,
  [first, last]: readonly (readonly number[])[],
  positions: Coordinates,
): Float64Array {
  const values = new Float64Array(positions[0].length);
  property.evaluate(positions, 0, values);
  const isGood = (value: number): boolean => value > 0 && value < Infinity;
  if (property.constant !== undefined || values.every(isGood)) return values;

  let index = 0;
  forEachNode(first, last, (node) => {
    const [value, at] = [values[index], pointAt(positions, index++)];
    const isActive =
      node.every((step, axis) => step >= 0 && step <= component.cells[axis]) &&
      component.stores(node) &&
      component.mask[component.index(node)] === PointKind.active;
    if (
      !isGood(value) &&
      isActive &&
      at.every((position, axis) => position >= bounds.min[axis] && position <= bounds.max[axis])
    ) {
      throw new InputError(
        property.path,
        `is ${value} at ${formatPoint(at)}, but must be positive and finite throughout the region.`,
      );
    }
  });
  const sizes = last.map((value, axis) => value - first[axis] + 1);
  stridesOf(sizes).forEach((stride, axis) => {
    const along = (at: number): number => Math.floor(at / stride) % sizes[axis];
    for (let at = 0; at < values.length; at++)
      if (!isGood(values[at]) && along(at) > 0) values[at] = values[at - stride];
    for (let at = values.length - 1; at >= 0; at--)
      if (!isGood(values[at]) && along(at) < sizes[axis] - 1) values[at] = values[at + stride];
  });
  return values;
}
