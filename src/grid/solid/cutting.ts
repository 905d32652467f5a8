// Finds which points of a component lie in a region of three dimensions.
import { forEachNode, range } from "../../algebra/arrays.js";
import { invertJacobian } from "../../algebra/jacobians.js";
import { estimateJacobian } from "../../geometry/mapping.js";
import { intoPeriod } from "../../geometry/periods.js";
import { inFrontOf, intersection, type Space, type SurfacePoint } from "../../geometry/solids/space.js";
import type { Component } from "../component.js";
import type { Frame } from "../frame.js";
import { fillHalos } from "../ranks/halos.js";

/** A wall's own nodes are tested this many cells inside it. */
const wallClearance = 0.02;

/**
 * The region that the walls of hand-built components bound. Flat walls and curved ones cut apart from each other, since
 * a flat wall goes on under any body that stands on it.
 */
export function spaceWithin(components: readonly Frame[]): Space {
  const kinds = [true, false].map((isFlat) => components.filter(({ mapping }) => !!mapping.axes === isFlat));
  return intersection(kinds.map(spaceBeforeWalls));
}

function spaceBeforeWalls(components: readonly Frame[]): Space {
  const samples: SurfacePoint[] = [];
  const [jacobian, inverse] = range(2).map(() => new Float64Array(9));
  let gap = 0;
  for (const component of components) {
    const { sides, cells, mapping, realNodes } = component;
    for (const [axis, end] of range(6).map((side) => [side >> 1, side % 2])) {
      if (sides[axis][end].kind !== "wall") continue;
      const [first, last] = realNodes.map((node) => node.with(axis, end * cells[axis]));
      forEachNode(first, last, (node) => {
        estimateJacobian(mapping, node, jacobian);
        invertJacobian(jacobian, 3, inverse);
        const gradient = [...inverse.subarray(3 * axis, 3 * axis + 3)];
        const length = (end ? -1 : 1) * Math.hypot(...gradient);
        samples.push({ at: [...component.position(node)], normal: gradient.map((value) => value / length) });
        gap = Math.max(gap, Math.hypot(...jacobian));
      });
    }
  }
  return inFrontOf(samples, gap);
}

/** 1 at each index that lies in the region. Ghost points and periodic images take after their real nodes. */
export function pointsInSpace(component: Component, space: Space): Uint8Array {
  const { cells, mapping, periods } = component;
  const inside = new Uint8Array(component.length);
  const [coordinates, point] = range(2).map(() => new Float64Array(3));
  const offWall = (value: number, axis: number): number => {
    if (value === 0 && component.hasGhosts(axis, 0)) return wallClearance;
    return value === cells[axis] && component.hasGhosts(axis, 1) ? value - wallClearance : value;
  };
  const along = mapping.axes?.[0];
  // Along an even row of a Cartesian grid, one value answers for all the points that lie within it.
  const canSkip = (node: number): boolean =>
    !!along && node >= along.firstEven && periods.every(({ axis }) => axis > 0);
  component.forEachRow(...component.owned(component.realNodes), (node, index, length) => {
    coordinates.set(node.map(offWall));
    for (let step = 0, count; step < length; step += count) {
      const place = node[0] + step;
      coordinates[0] = offWall(place, 0);
      mapping.position(coordinates, point);
      for (const period of periods) point[period.axis] = intoPeriod(point[period.axis], period);
      const side = space(point);
      const room = along && canSkip(place) ? Math.min(Math.abs(side) / along.spacing, along.lastEven - place) : 1;
      count = Math.max(1, Math.min(length - step, Math.floor(room)));
      if (side > 0) inside.fill(1, index + step, index + step + count);
    }
  });
  fillHalos([component], () => inside);
  component.extendToBorder(inside);
  return inside;
}
