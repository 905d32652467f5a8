// Copies between the blocks of a component, for values that lie outside an engine. operators/halo.ts is for those within one.
import type { Component } from "../component.js";
import type { CompositeGrid } from "../composite-grid.js";
import type { Division } from "./division.js";

type Values = Uint8Array | Float64Array;

/** Gives the halo of each block the values that their owners have. `valuesOf` gives those of one block. */
export function fillHalos(components: readonly Component[], valuesOf: (component: Component) => Values): void {
  for (const component of components) {
    const { division } = component;
    if (division) copyBlocks(division, valuesOf(component), division, valuesOf(component), division.neighbours);
  }
}

/** The same for a field, which it returns. */
export function fillFieldHalos({ components }: Pick<CompositeGrid, "components">, field: Float64Array): Float64Array {
  fillHalos(components, ({ offset }) => field.subarray(offset));
  return field;
}

/** Copies what this rank owns under one division to those of some ranks that store it under another. */
export function copyBlocks(
  from: Division,
  source: Values,
  to: Division,
  target: Values,
  ranks: Iterable<number>,
): void {
  const outgoing: { rows: Int32Array; values: Values }[] = [];
  for (const rank of ranks) {
    const [rows, starts] = [[] as number[], [] as number[]];
    let count = 0;
    const add = (stored: number, owned: number, length: number): void => {
      rows.push(stored, length);
      starts.push(owned);
      count += length;
    };
    to.forEachRowFor(rank, add, from);
    if (count === 0) continue;
    const values = source instanceof Uint8Array ? new Uint8Array(count) : new Float64Array(count);
    for (let row = 0, at = 0; row < starts.length; at += rows[2 * row++ + 1])
      values.set(source.subarray(starts[row], starts[row] + rows[2 * row + 1]), at);
    outgoing[rank] = { rows: Int32Array.from(rows), values };
  }
  for (const { rows, values } of to.communicator.trade(outgoing).flatMap((parcel) => parcel ?? [])) {
    for (let entry = 0, at = 0; entry < rows.length; at += rows[entry + 1], entry += 2)
      target.set(values.subarray(at, at + rows[entry + 1]), rows[entry]);
  }
}
