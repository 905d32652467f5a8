import { range } from "../../algebra/arrays.js";
import type { Arena } from "../../runtime/arena.js";
import type { Gather } from "../interpolation.js";
import type { PowerStencils } from "../powers.js";
import { SparseRows } from "../sparse-rows.js";
import { type DataSlots, forEachCondition } from "./closure.js";
import { sparseOf, type SparseStencil } from "./face.js";
import { withFetch } from "../halo.js";

/** A source's share of the walls' data. Entry j takes ∂_t^(2j) f, and subtracts B L^(m−1−j) of it from each slot m. */
export function createSourceRows(arena: Arena, allSlots: readonly DataSlots[], reach: number): Gather[] {
  const tables = range(reach).map(() => new SparseRows("add"));
  for (const { face, start, powers: slotCount } of allSlots) {
    const prepare = (powers: PowerStencils): SparseStencil[] =>
      range(slotCount - 1).map((power) => {
        const stencil = new Float64Array(powers.offsets.length);
        powers.addPower(power, reach, -1, stencil);
        return sparseOf(stencil);
      });
    forEachCondition(face, prepare, (stencils, place, addStencil) =>
      stencils.forEach((stencil, power) => {
        for (let slot = power + 1; slot < slotCount; slot++)
          addStencil(tables[slot - 1 - power].startRow(start + slot * face.nodes.length + place), stencil);
      }),
    );
  }
  const components = [...new Set(allSlots.map(({ face }) => face.component))];
  return tables
    .flatMap((table) => table.compileAbreast(arena))
    .map((pass) => {
      const passes = withFetch(arena, components, [pass]);
      return (source, target) => passes.forEach((own) => own(source, target));
    });
}
