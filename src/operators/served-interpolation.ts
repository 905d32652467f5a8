// Interpolation on any grid. Where that is divided, the rank that has a stencil works out its value, and sends that alone.
import type { Component } from "../grid/component.js";
import { inField, type Overlap, type Stencils } from "../grid/composite-grid.js";
import { awaitedTargets, servedStencils } from "../grid/ranks/served.js";
import { ownStencils } from "../grid/sampling.js";
import type { Arena } from "../runtime/arena.js";
import { Exchange } from "./exchange.js";
import { fetchFor, withFetch } from "./halo.js";
import { createInterpolation, type Gather, type Reader } from "./interpolation.js";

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
