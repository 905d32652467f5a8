// On a divided grid, a stencil does its inner runs while its halo is on the way.
import { forEachStretch } from "../algebra/stretches.js";
import { type Component, PointKind } from "../grid/component.js";
import { commonNodes } from "../grid/frame.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Part } from "./discretization.js";
import { exchangeOfMarked, marksFor } from "./halo.js";
import type { Run } from "./runs.js";

/** Where rows are cut, so many points at their ends wait for the halo. Fewer would only leave SIMD lanes idle. */
const rimPoints = 8;

/**
 * Builds something of the runs of some parts, whose stencils have some reach. The function that it returns applies that to a
 * source. On a divided grid it is built twice: the inner runs are done while the halo is on its way, and then the rest.
 */
export function interiorFirst<Built>(
  arena: Arena,
  parts: readonly Part[],
  reach: number,
  build: (parts: readonly Part[]) => Built,
): (source: Vector, apply: (built: Built) => number) => number {
  if (arena.communicator.size === 1) {
    const whole = build(parts);
    return (_source, apply) => apply(whole);
  }
  const components = parts.map(({ component }) => component);
  const marks = marksFor(components);
  for (const component of components) markHalo(component, reach, marks.subarray(component.offset));
  const exchange = exchangeOfMarked(arena, components, marks);
  const [inner, rim] = [false, true].map((isRim) => build(parts.map((part) => shareOf(part, reach, isRim))));
  return (source, apply) => {
    exchange.start(source);
    const total = apply(inner);
    exchange.finish(source);
    return total + apply(rim);
  };
}

/** Marks the points within some reach of a block, less its holes. */
function markHalo(component: Component, reach: number, marks: Uint8Array): void {
  const { mask, cells, storedNodes, realNodes } = component;
  const near = component.owned(storedNodes, reach);
  const own = component.owned(storedNodes);
  const unmarkHole = (kind: number, from: number, to: number): unknown =>
    kind === PointKind.unused && marks.fill(0, from, to);
  cells.forEach((_, axis) =>
    [0, 1].forEach((end) => {
      const slab = near.with(1 - end, near[1 - end].with(axis, own[end][axis] + 2 * end - 1)) as typeof near;
      component.forEachRow(...slab, (_node, start, length) => marks.fill(1, start, start + length));
      component.forEachRow(...commonNodes(slab, realNodes), (_node, start, length) =>
        forEachStretch(mask, start, start + length, unmarkHole),
      );
    }),
  );
}

/** A part with only the runs that read its halo, or only the others. Stored runs are kept whole, as they may share tables. */
function shareOf(part: Part, reach: number, isRim: boolean): Part {
  const { component, runs } = part;
  const inset = (axis: number, end: number): number =>
    component.isCut(axis, end) ? (axis === 0 ? rimPoints : reach) : -Infinity;
  const first = component.firstNode.map((value, axis) => value + inset(axis, 0));
  const last = component.lastNode.map((value, axis) => value - inset(axis, 1));
  const isInner = ({ node, length }: Run): boolean =>
    node.every((value, axis) => value >= first[axis] && value + (axis === 0 ? length - 1 : 0) <= last[axis]);
  const split = ({ node, length }: Run): Run[] => {
    const end = node[0] + length;
    const starts = [
      node[0],
      ...[first[0], last[0] + 1].filter((at) => at > node[0] && at < end && first[0] <= last[0]),
    ];
    return starts.map((start, piece) => ({ node: node.with(0, start), length: (starts[piece + 1] ?? end) - start }));
  };
  const [constant, stored] = [runs.constant.flatMap(split), runs.stored].map((all) =>
    all.filter((run) => isInner(run) !== isRim),
  );
  return { ...part, runs: { constant, stored } };
}
