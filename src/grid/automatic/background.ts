import { type Box, sideLengths } from "../../geometry/box.js";
import { CartesianAxis, cartesianMapping } from "../../geometry/mapping.js";
import { formatNumber } from "../../runtime/errors.js";
import { absorbingLayer } from "../absorbing-layer.js";
import { type ComponentPlan, ghostLayers } from "../component.js";
import { GridError, roundSpacingDown } from "../grid-error.js";
import type { Resolution } from "./collar-profile.js";
import type { SidedBox } from "./scene.js";

/** The background inside a curved domain. Its collar cuts it to shape. */
export function backgroundWithin(bounds: Box, spacing: number): ComponentPlan {
  const axes = sideLengths(bounds).map((length, axis) => {
    const cells = Math.ceil(length / spacing);
    return new CartesianAxis(bounds.min[axis] + (length - cells * spacing) / 2, spacing, cells);
  });
  const sides = axes.map(() => [{ kind: "overlap" }, { kind: "overlap" }] as const);
  return { name: "background", priority: 0, mapping: cartesianMapping(axes), cells: axes.map(({ cells }) => cells), sides };
}

/**
 * The background of a box, with the most nearly equal spacing that fits it. Beyond an absorbing side it stays even
 * for as far as stencils reach from the box and from the other components, which fill `others`, and then stretches.
 */
export function backgroundOfBox({ box, sides }: SidedBox, others: Box | undefined, { spacing, order }: Resolution): ComponentPlan {
  const lengths = sideLengths(box);
  const axes = lengths.map((length, axis) => {
    const cells = Math.ceil(length / spacing - 1e-9);
    const fewest = sides[axis][0].kind === "periodic" ? 1 : order + 1;
    if (cells < fewest) {
      const suggestion = roundSpacingDown(length / fewest);
      const why = `the box is ${formatNumber(length)} across, and order ${order} needs ${fewest} cells in that`;
      throw new GridError(["grid", "spacing"], { at: box.min, why }, `Use a spacing of ${suggestion} or less.`, suggestion);
    }
    const step = length / cells;
    const overhangs = others ? [box.min[axis] - others.min[axis], others.max[axis] - box.max[axis]] : [0, 0];
    const margins = sides[axis].map(({ kind }, end) =>
      kind === "absorbing" ? Math.max(0, Math.ceil(overhangs[end] / step)) + ghostLayers(order) : 0,
    );
    const layers = sides[axis].map((side) =>
      side.kind === "absorbing" ? absorbingLayer(Math.max(...lengths) / spacing, side.cells) : undefined,
    );
    return new CartesianAxis(box.min[axis] - margins[0] * step, step, cells + margins[0] + margins[1], layers);
  });
  return { name: "background", priority: 0, mapping: cartesianMapping(axes), cells: axes.map(({ cells }) => cells), sides };
}
