import type { OrphanReason } from "./composite-grid.js";
import { type Draft, Flag } from "./draft.js";
import { isBehindWall, offCentreShifts, stencilCorner } from "./stencils.js";

/** Cell sizes across an overlap should differ by no more than this factor. */
export const largestSizeRatio = 2;

/** A fringe point may lie this many cells behind its donor's wall, since walls are cut as chords. */
const wallTolerance = 0.05;

/** A stencil that could give a fringe point its value. */
export interface Donor {
  readonly draft: Draft;
  /** The index of the stencil's first corner, and the point's coordinates from there. */
  readonly corner: number;
  readonly position: readonly number[];
  readonly sizeRatio: number;
  readonly centred: boolean;
}

/** What counts against a donor, worst first. Among equals, the highest priority wins, and then the likest cells. */
const costs = { unlikeCells: 16, offCentre: 8, unwanted: 4, lowerPriority: 2, notYetActive: 1 };

/** By dimension. */
const scratch: Float64Array[] = [];

/**
 * The best donor of a point, or why there is none. A donor's whole stencil must be eligible, and choosing it makes it
 * active. A component that outranks the receiver, or is already active there, is preferred, so overlaps stay narrow.
 */
export function findDonor(
  receiver: Draft,
  point: Float64Array,
  cellSize: number,
  others: readonly Draft[],
): Donor | OrphanReason {
  let best: Donor | undefined;
  let bestCost = Infinity;
  let reason: OrphanReason = "outside-every-component";
  const coordinates = (scratch[point.length] ??= new Float64Array(point.length));
  const ratioTo = (size: number): number => Math.max(size / cellSize, cellSize / size);
  for (const draft of others) {
    const { component } = draft;
    const size = component.inverse.estimate(point, coordinates);
    if (!size) continue;
    let sizeRatio = ratioTo(size);
    // The size came from the nearest node, which is not good enough to judge a close case.
    if (Math.abs(sizeRatio - largestSizeRatio) < 0.2) sizeRatio = ratioTo(component.cellSize(coordinates));
    const isLower = component.plan.priority < receiver.component.plan.priority;
    let cost = (sizeRatio > largestSizeRatio ? costs.unlikeCells : 0) + (isLower ? costs.lowerPriority : 0);
    if (cost > bestCost || !component.inverse.refine(point, coordinates)) continue;
    if (isBehindWall(component, coordinates, wallTolerance)) continue;

    const isUsable = (corner: readonly number[]): boolean => draft.stencilHas(component.index(corner), Flag.eligible);
    const centre = stencilCorner(component, coordinates);
    const corner = isUsable(centre) ? centre : nearestShifted(draft, coordinates).find(isUsable);
    if (!corner) {
      reason = draft.stencilHas(component.index(centre), Flag.inRegion) ? "donor-touches-fringe" : "donor-touches-hole";
      continue;
    }
    if (corner !== centre) cost += costs.offCentre;
    if (!draft.stencilHas(component.index(corner), Flag.active)) {
      if (!draft.isWanted(component.nearestIndex(coordinates))) cost += costs.unwanted;
      else if (!isLower) cost += costs.notYetActive;
    }
    const lead = best && cost < costs.unlikeCells ? component.plan.priority - best.draft.component.plan.priority : 0;
    if ((bestCost - cost || lead || (best?.sizeRatio ?? Infinity) - sizeRatio) <= 0) continue;
    bestCost = cost;
    const position = corner.map((first, axis) => coordinates[axis] - first);
    best = { draft, corner: component.index(corner), position, sizeRatio, centred: corner === centre };
  }
  return best ?? reason;
}

/** Off-centre stencils that still surround the place, the least lopsided first. */
function nearestShifted({ component }: Draft, coordinates: Float64Array): number[][] {
  const reach = component.order / 2;
  const lopsidedness = (corner: readonly number[]): number[] =>
    corner.map((first, axis) => Math.abs(coordinates[axis] - first - reach));
  return offCentreShifts(component.dimension)
    .map((shift) => stencilCorner(component, coordinates, shift))
    .filter((corner) => Math.max(...lopsidedness(corner)) <= reach + wallTolerance)
    .sort((first, second) => Math.hypot(...lopsidedness(first)) - Math.hypot(...lopsidedness(second)));
}
