import { range } from "../../algebra/arrays.js";
import type { Arena } from "../../runtime/arena.js";
import type { Gather } from "../interpolation.js";
import { SparseRows } from "../sparse-rows.js";
import { addStencil, type DataSlots, forEachCondition } from "./closure.js";

/** A source's share of the walls' data. Entry j takes ∂_t^(2j) f, and subtracts B L^(m−1−j) of it from each slot m. */
export function createSourceRows(arena: Arena, allSlots: readonly DataSlots[], reach: number): Gather[] {
  const tables = range(reach).map(() => new SparseRows("add"));
  for (const { face, start, powers: slotCount } of allSlots) {
    forEachCondition(face, (powers, terms, place) => {
      for (let power = 0; power + 1 < slotCount; power++) {
        const stencil = new Float64Array(powers.offsets.length);
        powers.addPower(power, reach, -1, stencil);
        for (let slot = power + 1; slot < slotCount; slot++) {
          addStencil(tables[slot - 1 - power].startRow(start + slot * face.nodes.length + place), stencil, terms);
        }
      }
    });
  }
  return tables.flatMap((table) => table.compile(arena));
}
