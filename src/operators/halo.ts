// On a grid that is divided among ranks, operators set only the values that their rank owns, and each fetches those of the halo
// that it reads just before it does. So a halo is never up to date otherwise. All ranks must build and call these together.
import { forEachStretch } from "../algebra/stretches.js";
import { type Component, PointKind } from "../grid/component.js";
import { inField, type Overlap, type Stencils } from "../grid/composite-grid.js";
import { commonNodes } from "../grid/frame.js";
import { awaitedTargets, servedStencils } from "../grid/ranks/served.js";
import { ownStencils } from "../grid/sampling.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Part } from "./discretization.js";
import { Exchange } from "./exchange.js";
import { createInterpolation, type Gather, type Reader } from "./interpolation.js";
import type { Run } from "./runs.js";
import { SparseRows } from "./sparse-rows.js";

/** Where rows are cut, so many points at their ends wait for the halo. Fewer would only leave SIMD lanes idle. */
const rimPoints = 8;

function marksFor(components: readonly Component[]): Uint8Array {
  return new Uint8Array(Math.max(0, ...components.map(({ offset, length }) => offset + length)));
}

function exchangeOfMarked(arena: Arena, components: readonly Component[], marks: Uint8Array): Exchange {
  const [awaited, requests] = [new Map<number, number[]>(), [] as number[][]];
  components.forEach(({ division, offset }, number) => {
    for (const rank of division?.neighbours ?? []) {
      division?.forEachRowFrom(rank, (stored, owned, length) => {
        const start = offset + stored;
        forEachStretch(marks, start, start + length, (mark, from, to) => {
          if (!mark) return;
          const targets = awaited.get(rank) ?? [];
          awaited.set(rank, targets);
          for (let index = from; index < to; index++) targets.push(index);
          (requests[rank] ??= []).push(number, owned + from - start, to - from);
        });
      });
    }
  });
  const [rows, counts] = [new SparseRows("set"), new Map<number, number>()];
  let place = 0;
  arena.communicator.trade(requests.map((runs) => Int32Array.from(runs))).forEach((runs, rank) => {
    const before = place;
    for (let at = 0; runs && at < runs.length; at += 3) {
      const start = components[runs[at]].offset + runs[at + 1];
      for (let index = start; index < start + runs[at + 2]; index++) rows.startRow(place++).addEntry(index, 1);
    }
    if (place > before) counts.set(rank, place - before);
  });
  return new Exchange(arena, rows.compile(arena), counts, awaited);
}

/** What fetches the marked values of a field's halo, in a list that is empty if this rank has no part in that. */
export function fetchMarked(arena: Arena, components: readonly Component[], marks: Uint8Array): Reader[] {
  const exchange = arena.communicator.size > 1 ? exchangeOfMarked(arena, components, marks) : undefined;
  if (!exchange || exchange.isIdle) return [];
  const fetch: Gather = (source) => {
    exchange.start(source);
    exchange.finish(source);
  };
  return [Object.assign(fetch, { markReads: exchange.markReads })];
}

/** The same for the values that some passes read. */
export function fetchFor(arena: Arena, components: readonly Component[], passes: readonly Reader[]): Reader[] {
  if (arena.communicator.size === 1) return [];
  const marks = marksFor(components);
  for (const pass of passes) pass.markReads(marks);
  return fetchMarked(arena, components, marks);
}

/** Some passes, after whatever fetches what they read. */
export function withFetch(arena: Arena, components: readonly Component[], passes: readonly Reader[]): Reader[] {
  return [...fetchFor(arena, components, passes), ...passes];
}

/**
 * Builds something of the runs of some parts, whose stencils have some reach. The function that it returns applies that to a
 * source. On a divided grid it is built twice: the inner runs are done while the halo is on its way, and then the rest.
 */
export function overlapping<Built>(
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

/** What sets the targets of some stencils, which may lie on any rank's blocks. */
export function interpolations(arena: Arena, components: readonly Component[], groups: readonly Stencils[]): Reader[] {
  const { communicator, kernels } = arena;
  if (communicator.size === 1) return groups.map((group) => createInterpolation(arena, group, 0));
  const [own, packers, counts] = [[] as Reader[], [] as Reader[], new Map<number, number>()];
  let [start, end] = [0, 0];
  for (const group of servedStencils(components, groups)) {
    const { asker, targets } = group;
    if (asker === communicator.rank) {
      own.push(createInterpolation(arena, group, 0));
      continue;
    }
    if (!counts.has(asker)) start = end;
    packers.push(createInterpolation(arena, group, start));
    counts.set(asker, (end += targets.length) - start);
  }
  const exchange = new Exchange(arena, packers, counts, awaitedTargets(groups));
  const fetches = fetchFor(arena, components, [...own, ...packers]);
  const gather: Gather = (source, target) => {
    for (const fetch of fetches) fetch(source, source);
    exchange.start(source);
    kernels.together(() => void own.forEach((pass) => pass(source, target)));
    exchange.finish(target);
  };
  const markReads = (marks: Uint8Array): void =>
    [...fetches, ...own, ...packers].forEach((pass) => pass.markReads(marks));
  return [Object.assign(gather, { markReads })];
}

/** What sets the fringe points of some overlaps. */
export function fringeInterpolations(
  arena: Arena,
  components: readonly Component[],
  overlaps: readonly Overlap[],
): Reader[] {
  return interpolations(arena, components, overlaps.map(inField));
}

/** What reads a field at some sites that all ranks know. Each writes only the values that its own blocks give. */
export function siteInterpolations(
  arena: Arena,
  components: readonly Component[],
  groups: readonly Stencils[],
  targetOffset = 0,
  slopeAxis?: number,
): Reader[] {
  const passes = ownStencils(groups).map((group) => createInterpolation(arena, group, targetOffset, slopeAxis));
  return withFetch(arena, components, passes);
}
