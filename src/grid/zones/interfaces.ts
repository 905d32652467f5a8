// Which sides of which components face one another across an interface.
import { forEachNode, range } from "../../algebra/arrays.js";
import { type Component, PointKind } from "../component.js";
import type { CompositeGrid } from "../composite-grid.js";
import type { GridFault } from "../grid-error.js";
import type { Frame } from "../frame.js";

/** A side of a component that is a wall. */
export interface WallSide<Owner extends Frame = Component> {
  readonly component: Owner;
  readonly axis: number;
  readonly end: number;
  readonly wall: number;
}

export function wallSidesOf<Owner extends Frame>(components: readonly Owner[]): WallSide<Owner>[] {
  return components.flatMap((component) =>
    component.sides.flatMap((ends, axis) =>
      ends.flatMap((side, end) => (side.kind === "wall" ? [{ component, axis, end, wall: side.wall }] : [])),
    ),
  );
}

/** The node of a side that has the same coordinates along the wall as another node. */
function nodeOn({ component, axis, end }: WallSide<Frame>, node: readonly number[]): number[] {
  return node.with(axis, end * component.cells[axis]);
}

/** The step in index from a wall node to its first ghost. */
export function outwardStep({ component, axis, end }: WallSide): number {
  return (end ? 1 : -1) * component.strides[axis];
}

/** Whether two sides have the same nodes, by their counts and a few of their places. */
function coincide(first: WallSide<Frame>, second: WallSide<Frame>): boolean {
  const { cells } = first.component;
  if (
    first.axis !== second.axis ||
    cells.some((count, axis) => axis !== first.axis && count !== second.component.cells[axis])
  )
    return false;
  return [0, 0.37, 0.5, 1].every((share) => {
    const node = cells.map((count) => Math.round(share * count));
    const [here, there] = [first, second].map((side) => side.component.position(nodeOn(side, node)));
    const gap = Math.hypot(...here.map((value, axis) => value - there[axis]));
    return gap < 1e-7 * first.component.cellSize(nodeOn(first, node), 1);
  });
}

/** The sides whose wall has components of two zones, each with the one that it faces. `zoneOf` tells zones apart. */
export function facingSides<Owner extends Frame>(
  components: readonly Owner[],
  zoneOf: (component: Owner) => unknown,
): { side: WallSide<Owner>; opposite: WallSide<Owner> | undefined }[] {
  const byWall = new Map<number, WallSide<Owner>[]>();
  for (const side of wallSidesOf(components)) byWall.set(side.wall, [...(byWall.get(side.wall) ?? []), side]);
  return [...byWall.values()].flatMap((sides) =>
    sides.flatMap((side) => {
      const across = sides.filter(({ component }) => zoneOf(component) !== zoneOf(side.component));
      return across.length > 0 ? [{ side, opposite: across.find((other) => coincide(side, other)) }] : [];
    }),
  );
}

/** Visits this rank's nodes of a side at which the equation may be applied. */
export function forEachWallNode({ component, axis, end }: WallSide, visit: (node: number[]) => void): void {
  forEachNode(...component.nodesOn(axis, end), visit);
}

/** The depths, from the wall, of the points that read its ghosts. */
function depthsOf({ component }: WallSide): number[] {
  return range(component.ghost + 1);
}

function kindsUnder(side: WallSide, node: readonly number[]): number[] {
  const index = side.component.index(nodeOn(side, node));
  return depthsOf(side).map((depth) => side.component.mask[index - depth * outwardStep(side)]);
}

/**
 * Zones are connected one by one, so where components overlap on an interface, one side may solve under a node where the
 * other does not. These are the points that each component should solve at as well.
 */
export function columnsToKeep(grids: readonly CompositeGrid[]): Map<Component, number[]> {
  const gridOf = new Map(grids.flatMap((grid) => grid.components.map((component) => [component, grid] as const)));
  const kept = new Map<Component, number[]>();
  for (const { side, opposite } of facingSides([...gridOf.keys()], (component) => gridOf.get(component))) {
    if (!opposite || !isInterface(side, opposite)) continue;
    const indices = kept.get(side.component) ?? [];
    forEachWallNode(side, (node) => {
      const [own, other] = [kindsUnder(side, node), kindsUnder(opposite, node)];
      if (![...own, ...other].includes(PointKind.active)) return;
      const index = side.component.index(node);
      own.forEach((kind, depth) => kind !== PointKind.active && indices.push(index - depth * outwardStep(side)));
    });
    if (side.component.communicator.some(indices.length > 0)) kept.set(side.component, indices);
  }
  return kept;
}

/** The parts of a box that plane interfaces divide share its own walls too, but lie on the same side of those. */
export function isInterface(side: WallSide<Frame>, opposite: WallSide<Frame>): boolean {
  return !side.component.mapping.axes || side.end !== opposite.end;
}

/** Where the two sides of an interface do not fit, if anywhere. */
export function findMismatch(grid: CompositeGrid): GridFault | undefined {
  const facing = facingSides(grid.components, ({ zone }) => zone);
  const interfaces = new Set(
    facing.flatMap(({ side, opposite }) => (opposite && isInterface(side, opposite) ? side.wall : [])),
  );
  for (const { side, opposite } of facing.filter(({ side }) => interfaces.has(side.wall))) {
    let at: number[] | undefined;
    forEachWallNode(side, (node) => {
      if (at || !kindsUnder(side, node).includes(PointKind.active)) return;
      const isMatched = opposite && [side, opposite].every((one) => !kindsUnder(one, node).includes(PointKind.unused));
      if (!isMatched) at = [...side.component.position(node)];
    });
    at = grid.communicator.first(at);
    if (at) return { at, grid, why: `"${side.component.name}" finds no like nodes on the other side of its interface` };
  }
  return undefined;
}
