// The next coarser composite grid for multigrid: a true overset grid of order 2, with holes, fringes and donors of its own.
//
// A background or a hand-built component has about half as many cells, and reaches further at each overlap side, so that
// the overlaps do not run out. Collars are too thin to be halved, and would fold in a concave bend if they were
// extended. So they and their patches are laid out afresh for the larger spacing.
import { lastAtMost, range } from "../algebra/arrays.js";
import type { Box } from "../geometry/box.js";
import { CartesianAxis, cartesianMapping, type Layer } from "../geometry/mapping.js";
import type { Region } from "../geometry/region.js";
import { InputError } from "../runtime/errors.js";
import { stretchedLayer } from "./absorbing-layer.js";
import { Component, type ComponentPlan, type Side } from "./component.js";
import { ghostLayers } from "./frame.js";
import type { CompositeGrid } from "./composite-grid.js";
import { connect } from "./connectivity.js";
import { findFold } from "./hand-built.js";

export const coarseOrder = 2;

/** The coarse cells that are added at an overlap side, and the caution of the collars, in the order tried. */
const attempts = [
  { margin: 2, caution: 0 },
  { margin: 3, caution: 1 },
  { margin: 1, caution: 2 },
];

/** The fewest cells along an axis that has a wall at each end, or that goes round a ring. */
const fewestCells = { betweenWalls: 2, round: 12 };

/** A component that is a coarser copy of another. */
export interface Link {
  readonly fine: ComponentPlan;
  readonly coarse: ComponentPlan;
  /** [axis][fine node]: its coordinate on the coarse component. */
  readonly coordinates: readonly Float64Array[];
}

export interface CoarseGrid {
  readonly grid: CompositeGrid;
  readonly links: readonly Link[];
}

/** Undefined if no sound grid was found. Cells grow by about `factor`. */
export function coarsenGrid(fine: CompositeGrid, factor: number): CoarseGrid | undefined {
  for (const { margin, caution } of attempts) {
    try {
      const { links, fitted, region } = planLevel(fine, factor, margin, caution);
      if (links.some(({ coarse }) => !coarse.mapping.axes && findFold(new Component(coarse, coarseOrder)))) continue;
      const plans = [...links.map(({ coarse }) => coarse), ...fitted];
      const grid = connect(
        plans,
        coarseOrder,
        fine.bounds,
        fine.layout && { ...fine.layout, background: plans[0] },
        region,
      );
      if (grid.orphans.length === 0) return { grid, links };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

function planLevel(
  { ascending, layout }: CompositeGrid,
  factor: number,
  margin: number,
  caution: number,
): { links: Link[]; fitted: ComponentPlan[]; region?: Region } {
  if (!layout) return { links: ascending.map(({ plan }) => coarsenPlan(plan, factor, margin, undefined)), fitted: [] };
  const axes = coarsenPlan(layout.background, factor, margin, undefined).coarse.mapping.axes ?? [];
  const { plans, covered, finish } = layout.refit(Math.max(...axes.map(({ spacing }) => spacing)), caution);
  const link = coarsenPlan(layout.background, factor, margin, covered);
  const rest = finish?.(link.coarse);
  return { links: [link], fitted: [...plans, ...(rest?.plans ?? [])], region: rest?.region };
}

/** Coarse cells along an axis: their number, their size in fine cells, and the fine coordinate at which they start. */
interface Division {
  readonly cells: number;
  readonly ratio: number;
  readonly origin: number;
}

/** Between two fixed ends the cells must fit, so their ratio is only near the factor. A free end moves out by `added`. */
function divide(cells: number, factor: number, added: readonly (number | undefined)[], fewest: number): Division {
  const [before, after] = added;
  if (before === undefined && after === undefined) {
    const count = Math.min(cells, Math.max(fewest, Math.round(cells / factor)));
    return { cells: count, ratio: cells / count, origin: 0 };
  }
  const count = Math.ceil(cells / factor) + (before ?? 0) + (after ?? 0);
  return {
    cells: count,
    ratio: factor,
    origin: after === undefined ? cells - count * factor : -(before ?? 0) * factor,
  };
}

function coarsenPlan(fine: ComponentPlan, factor: number, margin: number, covered: Box | undefined): Link {
  const { mapping, sides } = fine;
  if (mapping.axes) {
    const fineAxes = mapping.axes;
    const axes = fineAxes.map((along, axis) =>
      coarsenAxis(along, sides[axis], factor, margin, covered && [covered.min[axis], covered.max[axis]]),
    );
    const coarse = { ...fine, mapping: cartesianMapping(axes), cells: axes.map(({ cells }) => cells) };
    return { fine, coarse, coordinates: axes.map((along, axis) => coordinatesOn(along, fineAxes[axis])) };
  }
  const divisions = fine.cells.map((cells, axis) =>
    divide(
      cells,
      factor,
      sides[axis].map(({ kind }) => (kind === "overlap" ? margin : undefined)),
      sides[axis][0].kind === "periodic" ? fewestCells.round : fewestCells.betweenWalls,
    ),
  );
  const finer = new Float64Array(divisions.length);
  const position: ComponentPlan["mapping"]["position"] = (coordinates, out) => {
    for (let axis = 0; axis < finer.length; axis++)
      finer[axis] = divisions[axis].origin + divisions[axis].ratio * coordinates[axis];
    mapping.position(finer, out);
  };
  return {
    fine,
    coarse: { ...fine, mapping: { position }, cells: divisions.map(({ cells }) => cells) },
    coordinates: divisions.map(({ origin, ratio }, axis) =>
      Float64Array.from(range(fine.cells[axis] + 1), (node) => (node - origin) / ratio),
    ),
  };
}

/** At an absorbing side, the even cells go on for as far as other components reach, which is `covered`. */
function coarsenAxis(
  fine: CartesianAxis,
  ends: readonly Side[],
  factor: number,
  margin: number,
  covered: readonly number[] | undefined,
): CartesianAxis {
  const evenEnds = [fine.start, fine.start + fine.evenCells * fine.spacing];
  const added = ends.map(({ kind }, end) => {
    if (kind !== "absorbing") return kind === "overlap" ? margin : undefined;
    const overhang = covered ? ((2 * end - 1) * (covered[end] - evenEnds[end])) / (factor * fine.spacing) : -Infinity;
    return Math.max(0, Math.ceil(overhang) + ghostLayers(coarseOrder));
  });
  const fewest = ends[0].kind === "periodic" ? 1 : fewestCells.betweenWalls;
  const { cells, ratio, origin } = divide(fine.evenCells, factor, added, fewest);
  const layers = fine.layers.map((layer, end) => {
    const skipped = end ? origin + cells * ratio - fine.evenCells : -origin;
    return layer && coarsenLayer(layer, ratio, skipped);
  });
  return new CartesianAxis(fine.start + origin * fine.spacing, ratio * fine.spacing, cells, layers);
}

/** What is left of a layer beyond some of its even spacings, in cells that each hold `ratio` of its own. */
function coarsenLayer(fine: Layer, ratio: number, skipped: number): Layer {
  const distances = range(fine.cells + 1).map((depth) => fine.distance(depth));
  const first = Math.min(fine.cells, coordinateAmong(distances, Math.max(0, skipped)));
  const cells = Math.max(1, Math.round((fine.cells - first) / ratio));
  const edges = range(cells + 1).map((edge) => fine.distance(first + ((fine.cells - first) * edge) / cells));
  const growth = (depth: number): number => {
    const cell = Math.max(0, Math.min(cells - 1, Math.floor(depth)));
    return Math.max(0.5, (edges[cell + 1] - edges[cell]) / ratio);
  };
  return stretchedLayer(cells, growth, () => 0);
}

/** Where each node of a fine axis lies on a coarse one. */
function coordinatesOn(coarse: CartesianAxis, fine: CartesianAxis): Float64Array {
  const positions = range(coarse.cells + 1).map((node) => coarse.position(node));
  return Float64Array.from(range(fine.cells + 1), (node) => coordinateAmong(positions, fine.position(node)));
}

/** The place of a value in an ascending list, with a fraction, and no further than its ends. */
function coordinateAmong(ascending: readonly number[], value: number): number {
  const cell = Math.max(0, Math.min(ascending.length - 2, lastAtMost(ascending, value)));
  return cell + Math.max(0, Math.min(1, (value - ascending[cell]) / (ascending[cell + 1] - ascending[cell])));
}
