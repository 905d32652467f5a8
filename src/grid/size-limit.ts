import { product } from "../algebra/arrays.js";
import { type Box, sideLengths } from "../geometry/box.js";
import { InputError } from "../runtime/errors.js";
import { formatBytes, heapLimitBytes } from "../runtime/heap.js";
import { type Limits, noLimits } from "../runtime/limits.js";
import type { ComponentPlan } from "./component.js";
import { ghostLayers, storageSizes } from "./frame.js";
import { roundSpacingDown } from "./grid-error.js";
import type { Dealer } from "./ranks/dealer.js";
import type { Division } from "./ranks/division.js";

/** No solver needs less than three fields. */
const leastBytesPerPoint = 24;

export function storedPoints(plans: readonly ComponentPlan[], order: number): number {
  return plans.reduce((sum, { cells }) => sum + product(storageSizes(cells, order)), 0);
}

/** Those of the grid that is being built, and the most memory that it has been found to need. */
let current: { limits: Required<Limits>; dealer?: Dealer; bytes: number } = { limits: noLimits, bytes: 0 };

/**
 * Builds a grid within a caller's limits, and with a dealer on several ranks. Gridding never gives way to other work, so solves
 * cannot see one another's.
 */
export function withinLimits<Built>(
  limits: Required<Limits>,
  build: () => Built,
  dealer?: Dealer,
): { built: Built; bytes: number } {
  const outer = current;
  current = { limits, dealer, bytes: 0 };
  try {
    return { built: build(), bytes: current.bytes };
  } finally {
    current = outer;
  }
}

/** How the components of some zones are divided among ranks, if they are. */
export function divide(zones: readonly (readonly ComponentPlan[])[], order: number): Division[] {
  return current.dealer?.divide(zones, order) ?? [];
}

/** Refuses a problem that cannot fit in an engine or within the limits, before anything of its size is allocated. */
export function refuseOversized(
  points: number,
  dimension: number,
  bytesPerPoint = leastBytesPerPoint,
  spacing?: number,
  isMostlyLayers = false,
): void {
  const { limits, dealer } = current;
  const ranks = dealer?.communicator.size ?? 1;
  const bytes = (current.bytes = (points * bytesPerPoint) / ranks);
  const excess = Math.max(bytes / Math.min(heapLimitBytes, limits.bytes), points / limits.points);
  if (excess <= 1) return;
  const coarsening = excess ** (1 / dimension);
  const coarser = spacing ? `a spacing of ${roundSpacingDown(1.25 * coarsening * spacing)} or more` : "a coarser grid";
  const remedy = isMostlyLayers
    ? "fewer `cells` on the absorbing sides, whose layers hold most of the points at any coarser spacing"
    : coarser;
  const limit = bytes > limits.bytes ? `bytes allows ${formatBytes(limits.bytes)}` : `points allows ${limits.points}`;
  const why = bytes <= heapLimitBytes ? `limits.${limit}. Raise that, or use` : "an engine holds at most 4 GiB. Use";
  throw new InputError(
    spacing ? ["grid", "spacing"] : [],
    `${spacing ? "this" : "This"} grid has about ${points.toPrecision(2)} points and needs ${formatBytes(bytes)}${ranks > 1 ? ` on each of ${ranks} ranks` : ""}, but ${why} ${remedy}.`,
    "too-large",
  );
}

/** The same for a plain grid over a box, which is the least that any plan for it holds. */
export function refuseOversizedBox(
  box: Box,
  { spacing, order }: { spacing: number; order: number },
  bytesPerPoint?: number,
): void {
  const points = product(sideLengths(box).map((length) => length / spacing + 2 * ghostLayers(order)));
  refuseOversized(points, box.min.length, bytesPerPoint, spacing);
}

/** The same for planned components, of which the curved ones store a stencil at each point as well. */
export function refuseOversizedPlans(
  plans: readonly ComponentPlan[],
  order: number,
  bytesPerPoint = leastBytesPerPoint,
  spacing?: number,
): void {
  const dimension = plans[0].cells.length;
  const points = storedPoints(plans, order);
  const stencilBytes = plans.reduce((sum, { mapping, cells }) => {
    const width =
      ((order + 1) ** dimension / (mapping.isOrthogonal ? 5 : 1) + dimension) /
      (mapping.isAlikeAlongRows ? cells[0] : 1);
    return sum + (mapping.axes ? 0 : 8 * width * product(cells));
  }, 0);
  const evenShare = product(plans[0].mapping.axes?.map(({ evenCells, cells }) => evenCells / cells) ?? []);
  refuseOversized(points, dimension, bytesPerPoint + stencilBytes / points, spacing, evenShare < 0.25);
}
