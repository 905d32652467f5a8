// The levels of multigrid. The finest has the grid's own order, and each coarser one is a composite grid of order 2.
import { dot } from "../../algebra/arrays.js";
import { coarsenGrid } from "../../grid/coarsening.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { overlapConstraints } from "../../operators/constraints.js";
import type { Discretization } from "../../operators/discretization.js";
import { GridSystem, type SystemPart } from "../../operators/grid-system.js";
import { isUniform } from "../../operators/medium.js";
import { StencilTables } from "../../operators/stencil-tables.js";
import { storedOperator } from "../../operators/stencil-operator.js";
import type { Arena } from "../../runtime/arena.js";
import { GalerkinPart, type ScreenedEquation } from "./galerkin.js";
import type { MultigridSettings } from "./settings.js";
import { CompositeSmoother, type Smoother } from "./smoother.js";
import { createTransfers, inTurn, type Transfers } from "./transfers.js";

/** A level of this many unknowns is solved directly. */
export const coarsestSize = 300;

/** In three dimensions, a composite level this small is aggregated sooner than it is gridded again. */
const coarsestSolidSize = 25_000;

/**
 * A level must have at most this share of the unknowns of the one before, or visiting it would cost more than it saves.
 * The first of order 2 may have more, since it is far cheaper to factor than a grid of a higher order.
 */
const largestShare = 0.6;

export interface Level {
  readonly system: GridSystem;
  /** Between the level before and this one. */
  readonly transfers?: Transfers;
  /** A coarse composite level's operators, from which full multigrid takes its walls. */
  readonly parts?: readonly GalerkinPart[];
  /** A level with a smoother of its own, rather than the composite one. */
  readonly smoother?: Smoother;
  /** Its unknowns, if they are only some of its system's. */
  readonly points?: number;
}

/** `span` is the size of its cells in the finest ones, or 1 for an operator that is not Galerkin's. */
export function compositeLevel(arena: Arena, grid: CompositeGrid, equation: ScreenedEquation, span: number): Level {
  const parts = grid.components.map((component) => new GalerkinPart(component, equation, span));
  const toSystemPart = ({ stencil, component }: GalerkinPart): SystemPart => ({
    tables: StencilTables.of(arena, stencil),
    constraints: overlapConstraints(arena, grid, component),
  });
  return { system: new GridSystem(arena, grid, parts.map(toSystemPart)), parts };
}

/** Adds composite levels to a list, for as long as that pays. `span` is the size of the last one's cells, in the finest. */
export function addCompositeLevels(
  arena: Arena,
  levels: Level[],
  equation: ScreenedEquation,
  settings: MultigridSettings,
  span: number,
): void {
  const factor = settings.coarsening === "red-black" ? 2 : settings.coarsening;
  while (levels.length < settings.levels) {
    const fine = levels[levels.length - 1].system;
    if (fine.unknowns <= coarsestSize || isScreened(fine, equation.screening)) return;
    const isSolid = fine.grid.dimension === 3 && fine.parts.length > 1;
    if (isSolid && levels.length > 1 && fine.unknowns <= coarsestSolidSize) return;
    const coarse = coarsenGrid(fine.grid, factor);
    if (!coarse) return;
    const { grid, links } = coarse;
    const own = arena.child();
    span *= factor;
    const { system, parts } = compositeLevel(own, grid, equation, settings.galerkin ? span : 1);
    const share = system.unknowns / fine.unknowns;
    const allowed = fine.grid.order > grid.order ? fine.grid.order / grid.order : largestShare;
    if (share === 0 || share > Math.max(allowed, 1.2 / factor ** grid.dimension)) return own.dispose();
    levels.push({ system, parts, transfers: createTransfers(own, fine, system, links) });
    if (levels.length > 2) for (const component of fine.grid.components) component.forgetInverse();
  }
}

/** Whether screening is so strong at every point that smoothing alone solves a system. */
export function isScreened({ parts }: GridSystem, screening: number): boolean {
  if (screening === 0) return false;
  return parts.every(({ tables }) =>
    tables.runs.every(({ length, isUniform, weight }) => {
      for (let along = 0; along < (isUniform ? 1 : length); along++) {
        let sum = 0;
        for (let entry = 0; entry < tables.offsets.length; entry++) sum += weight(along, entry);
        if (sum / weight(along, 0) < 0.5) return false;
      }
      return true;
    }),
  );
}

/** In a varying medium, coarse levels have the equation over ρc². So the first restriction weighs its residual, which it spoils. */
export function weighedByMedium(arena: Arena, { medium, parts }: Discretization, transfers: Transfers): Transfers {
  if (isUniform(medium)) return transfers;
  const weighings = parts.map(({ component, coefficients, runs }) =>
    storedOperator(arena, component, [...runs.constant, ...runs.stored], [component.firstNode], (node, out) => {
      const tile = coefficients.tileAt(node);
      const at = tile.origin + dot(node, tile.strides);
      out[0] = 1 / (tile.density[at] * tile.speed[at] ** 2);
    }),
  );
  const weigh = inTurn(weighings.map((weighing) => (field) => void weighing(field, field, 0, field)));
  return { ...transfers, restrict: inTurn([weigh, transfers.restrict]) };
}

export function smootherOf({ system, smoother }: Level, settings: MultigridSettings): Smoother {
  return smoother ?? new CompositeSmoother(system, settings);
}
