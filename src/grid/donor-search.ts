import type { Period } from "../geometry/region.js";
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
  readonly coordinates: Float64Array;
  readonly corner: readonly number[];
  readonly sizeRatio: number;
  readonly centred: boolean;
}

/**
 * The best donor of a point, or why there is none. A donor's whole stencil must be active. A component of lower
 * priority than the receiver has yet to be settled, so there it need only be eligible.
 *
 * Best is, in turn: cells of like size; a centred stencil; a priority no lower than the receiver's; the likest cells.
 */
export function findDonor(
  receiver: Draft,
  point: Float64Array,
  cellSize: number,
  drafts: readonly Draft[],
  periods: readonly Period[],
): Donor | OrphanReason {
  let best: Donor | undefined;
  let bestCost = Infinity;
  let reason: OrphanReason = "outside-every-component";
  let coordinates = new Float64Array(point.length);
  for (const image of periodicImages(point, periods)) {
    for (const draft of drafts) {
      const { component } = draft;
      const size = draft !== receiver && component.inverse.estimate(image, coordinates);
      if (!size) continue;
      const sizeRatio = Math.max(size / cellSize, cellSize / size);
      const isLower = component.plan.priority < receiver.component.plan.priority;
      const cost = (sizeRatio > largestSizeRatio ? 8 : 0) + (isLower ? 1 : 0) + (1 - 1 / sizeRatio);
      if (cost >= bestCost || !component.inverse.refine(image, coordinates)) continue;
      if (isBehindWall(component, coordinates, wallTolerance)) continue;

      const isUsable = (corner: readonly number[]): boolean =>
        draft.stencilHas(component.index(corner), isLower ? Flag.eligible : Flag.active);
      const centre = stencilCorner(component, coordinates);
      const corner = isUsable(centre) ? centre : nearestShifted(draft, coordinates).find(isUsable);
      if (!corner) {
        reason = draft.stencilHas(component.index(centre), Flag.inRegion)
          ? "donor-touches-fringe"
          : "donor-touches-hole";
      } else if (cost + (corner === centre ? 0 : 4) < bestCost) {
        bestCost = cost + (corner === centre ? 0 : 4);
        best = { draft, coordinates, corner, sizeRatio, centred: corner === centre };
        coordinates = new Float64Array(point.length);
      }
    }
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

/** A point, and its copies one period away. */
export function periodicImages(point: Float64Array, periods: readonly Period[]): Float64Array[] {
  return periods.reduce(
    (images, { axis, length }) =>
      images.flatMap((image) => [image, ...[-length, length].map((shift) => image.with(axis, image[axis] + shift))]),
    [point],
  );
}
