// On a grid that is divided among ranks, operators set only the values that their rank owns, and each fetches those of the halo
// that it reads just before it does. So a halo is never up to date otherwise. All ranks must build and call these together.
import { forEachStretch } from "../algebra/stretches.js";
import type { Component } from "../grid/component.js";
import type { Arena } from "../runtime/arena.js";
import { Exchange } from "./exchange.js";
import type { Gather, Reader } from "./interpolation.js";
import { SparseRows } from "./sparse-rows.js";

export function marksFor(components: readonly Component[]): Uint8Array {
  return new Uint8Array(Math.max(0, ...components.map(({ offset, length }) => offset + length)));
}

export function exchangeOfMarked(arena: Arena, components: readonly Component[], marks: Uint8Array): Exchange {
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
