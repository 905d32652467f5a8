import { formatTable } from "../formats/table.js";
import type { Box } from "../geometry/box.js";
import type { Component, LayerDesign } from "../grid/component.js";
import { type CompositeGrid, countPoints } from "../grid/composite-grid.js";
import { buildFromComponents } from "../grid/hand-built.js";
import { ElementMapping } from "../grid/hybrid/element-mapping.js";
import { edgeRatioOf } from "../grid/hybrid/overlap.js";
import { equationNodes } from "../operators/runs.js";
import type { WallCondition } from "../operators/wall-condition.js";
import { formatNumber, InputError } from "../runtime/errors.js";
import { WallList } from "./boundaries.js";
import { digestingReader, digestsOf, type Identity, samplesOf } from "./checkpoints/identity.js";
import { families } from "./on-demand.js";
import type { Geometry } from "./types/case.js";
import { toPlan } from "./components.js";
import type { FileOptions } from "./files/load.js";
import { checkCase } from "./schema/case.js";
import { geometryKeys, type GeometrySettings } from "./schema/geometry.js";
import { sceneryOf } from "./scenery.js";
import { checkOptions } from "./suggest.js";

export const defaultOrder = 4;

export interface ComponentSummary {
  /** As in "background" or "bodies[0] collar". */
  readonly name: string;
  /** Their number along each axis. */
  readonly cells: readonly number[];
  /** Points where the equation is applied. */
  readonly points: number;
  /** Points that take their values from other components. */
  readonly fringe: number;
  /** Points that are in a body or under another component. */
  readonly holes: number;
}

/** The size and the quality of a composite grid. */
export interface GridSummary {
  /** Points where the equation is applied, those in absorbing layers included. */
  readonly points: number;
  /** The number of components. */
  readonly components: number;
  /** The background's spacing, as built. For hand-built components, the typical cell size of the lowest. */
  readonly spacing: number;
  /** That of the scheme, in space and time. */
  readonly order: number;
  /** The largest ratio of cell sizes across an overlap. */
  readonly sizeRatio: number;
  /** One for each component. */
  readonly details: readonly ComponentSummary[];
}

/** A composite grid and its walls' conditions. It never changes and needs no engine, so any solvers may share it. */
export class Grid {
  /** Its size, as a result has it. */
  readonly summary: GridSummary;
  /** Choices that were made for you. */
  readonly notes: readonly string[];
  /** @internal */
  readonly composite: CompositeGrid;
  /** @internal */
  readonly walls: readonly WallCondition[];
  /**
   * That of the shapes which `createGrid` was given.
   * @internal
   */
  identity: Identity = { digests: {}, samples: {} };

  /** @internal */
  constructor(composite: CompositeGrid, walls: readonly WallCondition[], notes: readonly string[]) {
    this.composite = composite;
    this.walls = walls;
    this.summary = summarize(composite, walls);
    this.notes = notes;
  }

  /** A table of its components. */
  toString(): string {
    const { points, components, spacing, order, sizeRatio, details } = this.summary;
    const rows = [
      ["component", "cells", "points", "fringe", "holes"],
      ...details.map((part) => [part.name, part.cells.join(" × "), part.points, part.fringe, part.holes]),
    ];
    const overlap =
      components > 1 && order % 2 === 0 ? `, cell sizes within ${sizeRatio.toFixed(2)}× across overlaps` : "";
    return [
      `${points} points on ${components} component${components > 1 ? "s" : ""}, order ${order}, spacing ${formatNumber(spacing)}${overlap}`,
      formatTable(rows),
    ].join("\n");
  }
}

/** Builds the grid of a case, or of just its `domain`, `bodies`, `components` and `grid`. */
export async function createGrid(geometry: Geometry, options: FileOptions = {}): Promise<Grid> {
  checkOptions(options, ["readFile"]);
  const files: Record<string, number> = {};
  const settings = await checkCase(geometry, digestingReader(options.readFile, files));
  const grid = buildGrid(settings);
  const shapes = (whole: object): object =>
    Object.fromEntries(Object.entries(whole).filter(([key]) => key in geometryKeys || key === "solids"));
  grid.identity = {
    digests: { ...digestsOf(shapes(geometry)), ...files },
    samples: samplesOf(shapes(settings), grid.composite.bounds, 1),
  };
  return grid;
}

/**
 * `bytesPerPoint` is what a solver will need, so that a problem too large for it is refused before it is gridded.
 * `layers` may design a box's absorbing layers for that solver.
 */
export function buildGrid(
  settings: GeometrySettings & { readonly system?: unknown },
  bytesPerPoint?: number,
  layers?: (bounds: Box) => LayerDesign | undefined,
): Grid {
  const { domain, bodies = [], solids, components, grid = {} } = settings;
  const { spacing, order = defaultOrder, wallResolution = 1 } = grid;
  if (grid.accuracy)
    throw new InputError(
      ["grid", "accuracy"],
      "is a promise about a solution, so it needs solve and an equation. For a grid alone, give a spacing.",
    );
  const walls = new WallList(layers);
  const notes: string[] = [];
  if (components) {
    if (order % 2)
      throw new InputError(
        ["components"],
        "are for finite differences. Hermite's method lays its own grid: give a domain and bodies, or an even grid.order.",
      );
    const unused = [
      (domain ?? solids) && ["domain"],
      bodies.length > 0 && ["bodies"],
      spacing && ["grid", "spacing"],
      grid.wallResolution && ["grid", "wallResolution"],
    ].find(Boolean);
    if (unused)
      throw new InputError(
        unused,
        "cannot be used with hand-built components, which give the whole grid. Remove one or the other.",
      );
    const plans = components.map((component, index) => toPlan(component, index, order, walls, notes));
    requireOrder(order, plans[0].cells.length);
    return new Grid(buildFromComponents(plans, order, bytesPerPoint), walls.conditions, notes);
  }
  const scenery = sceneryOf(settings, walls, notes);
  requireOrder(order, scenery.bounds.min.length);
  if (!spacing)
    throw new InputError(
      ["grid", "spacing"],
      "is missing. About a fifteenth of the shortest wavelength is a good start at order 4; or give grid.accuracy instead.",
    );
  if (order % 2) {
    const dimension = scenery.bounds.min.length;
    // A wave's u has one more derivative at each node than the fields of a system have.
    const degree = (order + (settings.system ? -1 : 1)) / 2;
    const hybrid = {
      spacing,
      order,
      degree,
      wallResolution,
      bytesPerPoint: bytesPerPoint ?? 24 * (degree + 1) ** dimension,
    };
    return new Grid(
      families.hybrid.module.buildHybridGrid(scenery.forHermite(), hybrid, notes),
      walls.conditions,
      notes,
    );
  }
  return new Grid(scenery.build({ spacing, order, wallResolution }, bytesPerPoint), walls.conditions, notes);
}

export function highestOrderIn(dimension: number): number {
  return dimension === 2 ? 8 : 6;
}

export function requireOrder(order: number, dimension: number): void {
  if (order % 2 === 0 && order > highestOrderIn(dimension))
    throw new InputError(["grid", "order"], "must be 2, 4 or 6 in three dimensions.");
}

/** Hermite's method applies the equation on Dirichlet walls too, and an element has many nodes. */
function pointsOf(component: Component, walls: readonly WallCondition[]): number {
  const { basis, mapping } = component.plan;
  if (basis && mapping instanceof ElementMapping) return basis.length;
  return countPoints(
    component,
    "active",
    basis ? [component.firstNode, component.lastNode] : equationNodes(component, walls),
  );
}

function summarize(grid: CompositeGrid, walls: readonly WallCondition[]): GridSummary {
  const { ascending: components, communicator } = grid;
  const details = components.map((component) => ({
    name: component.name,
    cells: component.cells,
    points: communicator.sum(pointsOf(component, walls)),
    fringe: communicator.sum(countPoints(component, "fringe", component.owned(component.realNodes))),
    holes: communicator.sum(countPoints(component, "unused", [component.firstNode, component.lastNode])),
  }));
  const [lowest] = components;
  const { axes } = lowest.mapping;
  return {
    points: details.reduce((sum, { points }) => sum + points, 0),
    components: details.length,
    spacing: axes
      ? Math.max(...axes.map((axis) => axis.spacing))
      : lowest.cellSize(lowest.cells.map((count) => count / 2)),
    order: grid.order,
    sizeRatio: grid.isHybrid ? edgeRatioOf(grid) : grid.sizeRatio,
    details,
  };
}
