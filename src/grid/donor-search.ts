import { forEachNode } from "../algebra/arrays.js";
import type { OrphanReason } from "./composite-grid.js";
import { type Draft, Flag } from "./draft.js";
import { isBehindWall, stencilCorner } from "./stencils.js";

/** Cell sizes across an overlap should differ by no more than this factor. */
export const largestSizeRatio = 2;

/** In three dimensions stencils reach further along diagonals, and so overlaps span more of a shell's growth. */
export function allowedSizeRatio(dimension: number): number {
  return dimension === 2 ? largestSizeRatio : 2.5;
}

/** A fringe point may lie this many cells behind its donor's wall, since walls are cut as chords. */
const wallTolerance = 0.05;

/** A stencil that could give a fringe point its value. */
export interface Donor {
  /** Its component's place among those that were searched. */
  readonly place: number;
  /** The index of the stencil's first corner, and the point's coordinates from there. */
  readonly corner: number;
  readonly position: readonly number[];
  readonly sizeRatio: number;
  readonly centred: boolean;
  /** Whether all of it is active already. */
  readonly isActive: boolean;
  readonly cost: number;
  readonly priority: number;
}

/** What counts against a donor, worst first. Among equals, the highest priority wins, and then the likest cells. */
const costs = { unlikeCells: 16, offCentre: 8, unwanted: 4, lowerPriority: 2, notYetActive: 1 };

/** No two donors are equal, so the choice does not depend on the order in which they are met. */
export function isBetter(donor: Donor, other: Donor): boolean {
  const lead = donor.cost < costs.unlikeCells ? donor.priority - other.priority : 0;
  return (other.cost - donor.cost || lead || other.sizeRatio - donor.sizeRatio || other.place - donor.place) > 0;
}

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
  const search = new DonorSearch(receiver, point, cellSize);
  // Finding a place exactly, and a stencil off centre, take long. They are seldom needed if another stencil fits.
  const doubtful = others.filter((draft, place) => !search.consider(draft, place, false));
  for (const draft of doubtful) search.consider(draft, others.indexOf(draft), true);
  return search.best ?? search.reason;
}

class DonorSearch {
  best: Donor | undefined;
  reason: OrphanReason = "outside-every-component";
  private readonly coordinates: Float64Array;

  constructor(
    private readonly receiver: Draft,
    private readonly point: Float64Array,
    private readonly cellSize: number,
  ) {
    this.coordinates = scratch[point.length] ??= new Float64Array(point.length);
  }

  /** Unless it `isInDoubt` already, it puts off a component whose centred stencil seems not to fit, and returns false. */
  consider(draft: Draft, place: number, isInDoubt: boolean): boolean {
    const { point, coordinates, cellSize, best } = this;
    const { component } = draft;
    const size = component.inverse.estimate(point, coordinates);
    if (!size) return true;
    let sizeRatio = ratioOf(size, cellSize);
    const allowed = allowedSizeRatio(point.length);
    // The size came from the nearest node, which is not good enough to judge a close case.
    if (Math.abs(sizeRatio - allowed) < 0.2) sizeRatio = ratioOf(component.cellSize(coordinates), cellSize);
    const { priority } = component.plan;
    const isLower = priority < this.receiver.component.plan.priority;
    let cost = (sizeRatio > allowed ? costs.unlikeCells : 0) + (isLower ? costs.lowerPriority : 0);
    if (cost + (isInDoubt ? costs.offCentre : 0) > (best?.cost ?? Infinity)) return true;
    if (!isInDoubt && !draft.canDonate(component.index(stencilCorner(component, coordinates)))) return false;
    if (!component.inverse.refine(point, coordinates) || isBehindWall(component, coordinates, wallTolerance))
      return true;

    const centre = stencilCorner(component, coordinates);
    const corner = draft.canDonate(component.index(centre)) ? centre : nearestShifted(draft, coordinates);
    if (!corner) {
      this.reason = draft.stencilHas(component.index(centre), Flag.inRegion)
        ? "donor-touches-fringe"
        : "donor-touches-hole";
      return true;
    }
    if (isInDoubt || corner !== centre) cost += costs.offCentre;
    const first = component.index(corner);
    const isActive = draft.stencilHas(first, Flag.active);
    if (!isActive) {
      if (!draft.isWanted(component.nearestIndex(coordinates))) cost += costs.unwanted;
      else if (!isLower) cost += costs.notYetActive;
    }
    const position = corner.map((start, axis) => coordinates[axis] - start);
    const donor = { place, corner: first, position, sizeRatio, centred: corner === centre, isActive, cost, priority };
    if (!best || isBetter(donor, best)) this.best = donor;
    return true;
  }
}

function ratioOf(first: number, second: number): number {
  return Math.max(first / second, second / first);
}

/** The least lopsided stencil that fits, is at most a point off centre along each axis, and still surrounds the place. */
function nearestShifted(draft: Draft, coordinates: Float64Array): number[] | undefined {
  const { component } = draft;
  const reach = component.order / 2;
  let best: number[] | undefined;
  let least = Infinity;
  forEachNode(stencilCorner(component, coordinates, -1), stencilCorner(component, coordinates, 1), (corner) => {
    if (!draft.canDonate(component.index(corner))) return;
    let lopsidedness = 0;
    for (let axis = 0; axis < corner.length; axis++) {
      const off = Math.abs(coordinates[axis] - corner[axis] - reach);
      lopsidedness += off <= reach + wallTolerance ? off * off : Infinity;
    }
    if (lopsidedness < least) [best, least] = [[...corner], lopsidedness];
  });
  return best;
}
