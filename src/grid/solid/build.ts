import type { Resolution } from "../automatic/collar-profile.js";
import { coarseOrder } from "../coarsening.js";
import type { CompositeGrid, Layout } from "../composite-grid.js";
import { connect } from "../connectivity.js";
import { findFault, uncuredFault } from "../grid-error.js";
import { refuseOversizedBox, refuseOversizedPlans } from "../size-limit.js";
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
  refuseOversizedBox(box, settings, bytesPerPoint);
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
    if (caution === mostCaution) throw uncuredFault(fault, spacing / 1.5);
  }
}
