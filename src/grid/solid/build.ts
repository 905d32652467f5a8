import { product } from "../../algebra/arrays.js";
import { sideLengths } from "../../geometry/box.js";
import type { Resolution } from "../automatic/collar-profile.js";
import { coarseOrder } from "../coarsening.js";
import { ghostLayers } from "../frame.js";
import type { CompositeGrid, Layout } from "../composite-grid.js";
import { connect } from "../connectivity.js";
import { findFault, GridError, roundSpacingDown } from "../grid-error.js";
import { refuseOversized, refuseOversizedPlans } from "../size-limit.js";
import { planAroundSolids, planSolidComponents } from "./solid-grid.js";
import { checkSolids, type SolidScene, spaceOf } from "./solid-scene.js";

const mostCaution = 2;

export function buildSolidGrid(
  scene: SolidScene,
  settings: Omit<Resolution, "caution">,
  bytesPerPoint?: number,
): CompositeGrid {
  const { spacing, order } = settings;
  const { box } = scene.enclosure;
  refuseOversized(
    product(sideLengths(box).map((length) => length / spacing + 2 * ghostLayers(order))),
    3,
    bytesPerPoint,
    spacing,
  );
  checkSolids(scene);
  const refit: Layout["refit"] = (coarser, caution) =>
    planAroundSolids(scene, {
      spacing: coarser,
      order: coarseOrder,
      wallResolution: (settings.wallResolution * spacing) / coarser,
      caution,
      isCoarseLevel: true,
    });
  for (let caution = 0; ; caution++) {
    const plans = planSolidComponents(scene, { ...settings, caution });
    refuseOversizedPlans(plans, order, bytesPerPoint, spacing);
    const grid = connect(plans, order, box, { background: plans[0], refit, space: spaceOf(scene) });
    const fault = findFault(grid);
    if (!fault) return grid;
    if (caution < mostCaution) continue;
    const guess = roundSpacingDown(spacing / 1.5);
    throw new GridError(
      ["grid", "spacing"],
      fault,
      `Try a spacing of ${guess} or less, or more room between the walls there.`,
      guess,
    );
  }
}
