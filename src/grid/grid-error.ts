import { formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import type { CompositeGrid, Orphan, OrphanReason } from "./composite-grid.js";
import { findDefect } from "./validation.js";

/** Where a grid went wrong, and why. */
export interface GridFault {
  readonly at: readonly number[];
  readonly why: string;
  /** The grid, as far as it was built. */
  readonly grid?: CompositeGrid;
}

/** The shapes or components are sound, but no grid of the order asked for could be built on them. */
export class GridError extends InputError {
  /** That of its class. */
  override name = "GridError";
  /** Where it failed. */
  readonly at: readonly number[];
  /** Fringe points for which no donor was found, if that is why. */
  readonly orphans: readonly Orphan[];
  /** A `grid.spacing` that avoids the failure, where one is known. */
  readonly suggestedSpacing: number | undefined;
  /** @internal */
  readonly grid: CompositeGrid | undefined;

  /** @internal */
  constructor(path: KeyPath, fault: GridFault, remedy: string, suggestedSpacing?: number) {
    super(path, `the grid cannot be built near ${formatPoint(fault.at)}: ${fault.why}. ${remedy}`, "grid-failed");
    this.at = fault.at;
    this.orphans = fault.grid?.orphans ?? [];
    this.suggestedSpacing = suggestedSpacing;
    Object.defineProperty(this, "grid", { value: fault.grid, enumerable: false });
  }
}

/** For a fault that no retreat has cured, with a finer spacing that has not been tried. */
export function uncuredFault(fault: GridFault, finerSpacing: number): GridError {
  const guess = roundSpacingDown(finerSpacing);
  const remedy = `Try a spacing of ${guess} or less, or more room between the walls there.`;
  return new GridError(["grid", "spacing"], fault, remedy, guess);
}

/** The grid is sound, but something that lies on it needs smaller cells. `grid.accuracy` then takes those. */
export class TooCoarseError extends InputError {
  constructor(
    path: KeyPath,
    detail: string,
    readonly suggestedSpacing: number,
  ) {
    super(path, detail);
  }
}

const explanations: Record<OrphanReason, string> = {
  "outside-every-component": "it lies in no other component",
  "donor-touches-hole": "the stencil that would give it a value crosses a wall",
  "donor-touches-fringe": "the overlap there is too narrow for this order",
};

/** What is wrong with a connected grid, if anything. */
export function findFault(grid: CompositeGrid): GridFault | undefined {
  const { communicator, orphans } = grid;
  const orphan = communicator.first(orphans.at(0));
  if (orphan) {
    const [{ at, component, reason }, count] = [orphan, communicator.sum(orphans.length)];
    const others = count > 1 ? ` (${count} such orphans in all)` : "";
    return { at, grid, why: `a fringe point of "${component}" has no donor, because ${explanations[reason]}${others}` };
  }
  const defect = communicator.first(findDefect(grid));
  return defect && { at: defect.at, grid, why: `on "${defect.component}", ${defect.problem}` };
}

/** Rounds a spacing down to two digits, for a suggestion. */
export function roundSpacingDown(spacing: number): number {
  const unit = 10 ** (Math.floor(Math.log10(spacing)) - 1);
  return Number((Math.floor(spacing / unit + 1e-9) * unit).toPrecision(2));
}
