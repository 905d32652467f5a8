import type { Component } from "../component.js";
import type { Stencils } from "../composite-grid.js";
import { interpolateHere, ownStencils } from "../sampling.js";

/** Stencils on this rank's blocks that some rank has asked for. Another rank's have their places in its list as targets. */
export interface Served extends Stencils {
  readonly asker: number;
}

/** Hands each group of stencils to the rank that has them, and returns those that this one has, its own first. */
export function servedStencils(components: readonly Component[], groups: readonly Stencils[]): Served[] {
  const [{ communicator }] = components;
  const requests: (Omit<Stencils, "donor" | "rank"> & { donor: number })[][] = [];
  const counts: number[] = [];
  for (const { donor, rank, corners, positions } of groups.filter(({ rank }) => rank !== communicator.rank)) {
    const start = counts[rank] ?? 0;
    const targets = corners.map((_, place) => start + place);
    counts[rank] = start + targets.length;
    (requests[rank] ??= []).push({ donor: components.indexOf(donor), targets, corners, positions });
  }
  const { rank } = communicator;
  return [
    ...ownStencils(groups).map((group) => ({ ...group, asker: rank })),
    ...communicator
      .trade(requests)
      .flatMap((own = [], asker) => own.map((group) => ({ ...group, donor: components[group.donor], rank, asker }))),
  ];
}

/** The targets of the values that each other rank sends for some groups, in the order in which it sends them. */
export function awaitedTargets(groups: readonly Stencils[]): Map<number, number[]> {
  const awaited = new Map<number, number[]>();
  for (const { donor, rank, targets } of groups) {
    if (rank === donor.communicator.rank) continue;
    const list = awaited.get(rank) ?? [];
    awaited.set(rank, list);
    for (const target of targets) list.push(target);
  }
  return awaited;
}

/** Interpolates a field that has left its engine, at stencils that differ from rank to rank. Its halos must be filled. */
export function interpolateAcross(
  components: readonly Component[],
  groups: readonly Stencils[],
  field: Float64Array,
  out: Float64Array,
): void {
  const [{ communicator }] = components;
  const served = servedStencils(components, groups);
  const replies: Float64Array[] = [];
  for (const asker of new Set(served.map((group) => group.asker))) {
    const own = served.filter((group) => group.asker === asker);
    const count = own.reduce((sum, { targets }) => sum + targets.length, 0);
    interpolateHere(own, field, asker === communicator.rank ? out : (replies[asker] = new Float64Array(count)));
  }
  const received = communicator.trade(replies);
  for (const [rank, targets] of awaitedTargets(groups))
    received[rank]?.forEach((value, place) => (out[targets[place]] = value));
}
