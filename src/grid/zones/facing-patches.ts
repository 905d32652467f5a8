// A patch that reaches a plane interface needs like nodes on the other side. So its mirror image is added there, and goes on
// through as many slabs as it reaches.
import { CartesianAxis, cartesianMapping } from "../../geometry/mapping.js";
import type { SidedBox } from "../automatic/scene.js";
import type { ComponentPlan, Side } from "../component.js";
import { ghostLayers } from "../frame.js";

/** The patches that each slab needs for the others' sake. `slabs` and `plans` are in the order of the zones. */
export function facingPatches(
  slabs: readonly SidedBox[],
  plans: readonly (readonly ComponentPlan[])[],
  order: number,
): ComponentPlan[][] {
  const added = slabs.map((): ComponentPlan[] => []);
  const axis = slabs[0]?.box.min.findIndex((least, along) => least !== slabs[slabs.length - 1].box.min[along]) ?? -1;
  for (const [slab, { box }] of axis < 0 ? [] : slabs.entries()) {
    for (const patch of plans[slab].filter(({ wantedNear }) => wantedNear)) {
      const { axes = [] } = patch.mapping;
      const { spacing, cells } = axes[axis];
      for (const end of [0, 1].filter((side) => patch.sides[axis][side].kind === "wall")) {
        const [level, direction] = [(end ? box.max : box.min)[axis], 2 * end - 1];
        const wantedNear = patch.wantedNear?.map(({ center, radius }) => ({
          radius,
          center: center.with(axis, 2 * level - center[axis]),
        }));
        for (let next = slab + direction; slabs[next]; next += direction) {
          const { box: own, sides } = slabs[next];
          const thickness = own.max[axis] - own.min[axis];
          const left = spacing * cells - Math.abs((end ? own.min : own.max)[axis] - level);
          const reach = Math.max(left, (3 * order + 2) * spacing);
          const isThrough = sides[axis][end].kind === "wall" && reach + (ghostLayers(order) + 1) * spacing > thickness;
          const length = isThrough ? thickness : reach;
          const count = Math.max(order + 2, Math.ceil(length / spacing - 1e-9));
          const along = new CartesianAxis(end ? own.min[axis] : own.max[axis] - length, length / count, count);
          const ends: readonly Side[] = isThrough ? sides[axis] : sides[axis].with(end, { kind: "overlap" });
          added[next].push({
            ...patch,
            name: `facing ${patch.name}${added[next].length > 0 ? ` ${added[next].length + 1}` : ""}`,
            wantedNear,
            mapping: cartesianMapping(axes.with(axis, along)),
            cells: patch.cells.with(axis, count),
            sides: patch.sides.with(axis, ends),
          });
          if (!isThrough) break;
        }
      }
    }
  }
  return added;
}
