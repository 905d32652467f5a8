import { range } from "../../algebra/arrays.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import type { LayerDesign } from "../../grid/component.js";
import { GridError } from "../../grid/grid-error.js";
import { hasData, type WallCondition } from "../../operators/wall-condition.js";
import { formatNumber, formatPath, InputError } from "../../runtime/errors.js";
import { WallList } from "../boundaries.js";
import { buildGrid, type Grid, requireOrder } from "../grid.js";
import type { Demands, Problem } from "../problem.js";
import { type Scenery, sceneryOf } from "../scenery.js";
import type { CaseSettings } from "../schema/case.js";
import { clearanceFor } from "./comparison.js";
import { planResolution, type Resolution } from "./resolution.js";
import { changeBeyond, roughnessOfWalls, roughnessWithin } from "./survey.js";

/** The share of the accuracy that the layers' echo may take. */
const echoShare = 0.3;

/** The checking grid's error should be this many times the final one's. */
const checkingFactor = 6;

/** What changes beyond the box is taken to act over this share of its longest side. */
const phaseBeyond = 0.1;

/** The range in which the model has been measured, in terms of the box's longest side. */
const measured = { leastPhase: 4, leastRadius: 1 / 40, leastWidth: 1 / 2 };

const pointsAlongEdge = 16;

/** How much coarser the checking grid is, at an order. */
export function checkingRatio(order: number): number {
  return Math.min(1.6, checkingFactor ** (1 / order));
}

/** A problem and an accuracy, with the grid that should first be tried. */
export class AccuracyPlan {
  /** Whether that grid needs no check. */
  readonly isVouched: boolean;
  readonly first: Resolution;
  /** The promise does not hold within this distance of point sources and of the `corners`. */
  readonly clearance: number;
  readonly corners: readonly (readonly number[])[];
  /** Errors that every grid would share, so that no check could see them. */
  readonly doubts: readonly string[];

  constructor(
    private readonly settings: CaseSettings,
    private readonly problem: Problem<unknown>,
    readonly accuracy: number,
  ) {
    const { bodies = [], grid: { spacing, order, wallResolution } = {}, components } = settings;
    if (components || spacing) {
      const detail = `chooses the grid, so it cannot stand beside ${components ? "hand-built components" : "a spacing"}. Remove one or the other.`;
      throw new InputError(["grid", "accuracy"], detail);
    }
    const walls = new WallList();
    const scenery = sceneryOf(settings, walls, []);
    requireOrder(order ?? 2, settings.dimension);
    scenery.check();
    const { bounds, box } = scenery;
    const demands = problem.demands(bounds);
    const hasSources = problem.pointSourceCount > 0;
    const { fields, sources, times, wavenumber, tolerance } = demands;
    if (tolerance?.value && tolerance.value > accuracy)
      throw new InputError(
        tolerance.path,
        "is larger than grid.accuracy, which could then not be kept. Remove it, and it is chosen.",
      );
    const given = [
      ...fields.map((formula) => ({ formula, times: [0] })),
      ...sources.map((formula) => ({ formula, times })),
    ];
    const roughness = Math.max(
      roughnessOfWalls(scenery, walls.conditions, times),
      ...given.map((one) => roughnessWithin(one, bounds)),
    );
    const longest = Math.max(...sideLengths(bounds));
    this.doubts = given.flatMap((one) => {
      const change = box ? changeBeyond(one, box, sources.includes(one.formula)) : 0;
      if (change * (1 + phaseBeyond * wavenumber * longest) <= accuracy) return [];
      return `${formatPath(one.formula.path)} still changes beyond an absorbing side, where the layer distorts it. Enlarge the box to hold it.`;
    });
    this.isVouched =
      isWithinModel(settings, scenery, walls.conditions, demands) && problem.pointSourceCount + bodies.length <= 1;
    this.corners = [...wallCorners(scenery), ...(scenery.junctions ?? [])];
    this.clearance = clearanceFor(
      bounds,
      problem.pointSourceCount + this.corners.length / 4,
      Math.min(Math.PI / wavenumber, longest / 8),
    );
    this.first = planResolution(
      scenery,
      { ...demands, roughness },
      {
        accuracy,
        order,
        wallResolution,
        ratio: this.isVouched ? 1 : checkingRatio(order ?? 6),
        clearance: hasSources ? this.clearance : undefined,
      },
    );
  }

  /** The grid of a resolution, or a finer one if the shapes need that. `slack` multiplies the echo. */
  build(wanted: Resolution, slack = 1): { grid: Grid; resolution: Resolution } {
    const { settings, problem, accuracy } = this;
    const layers = (bounds: Box): LayerDesign | undefined => problem.layers(bounds, slack * echoShare * accuracy);
    for (let [resolution, tries] = [wanted, 0]; ; tries++) {
      const { order, spacing } = resolution;
      try {
        return { grid: buildGrid({ ...settings, grid: resolution }, problem.bytesPerPoint(order), layers), resolution };
      } catch (error) {
        if (error instanceof InputError && error.code === "too-large") {
          const detail = `needs a spacing of ${formatNumber(spacing)} at order ${order}, and that grid does not fit within the limits, or in the 4 GiB of an engine. Ask for less accuracy, a lower frequency or a smaller domain.`;
          throw new InputError(["grid", "accuracy"], detail, "too-large");
        }
        if (!(error instanceof GridError && error.suggestedSpacing && tries < 3)) throw error;
        resolution = { ...resolution, spacing: error.suggestedSpacing };
      }
    }
  }
}

/** An open plane box that is empty, or holds one soft or hard circle. */
function isWithinModel(
  { bodies = [], dimension }: CaseSettings,
  { box: domain, junctions }: Scenery,
  walls: readonly WallCondition[],
  { isPredictable, wavenumber }: Demands,
): boolean {
  if (!isPredictable || !domain || junctions || dimension > 2 || bodies.length > 1) return false;
  const lengths = sideLengths(domain.box);
  const longest = Math.max(...lengths);
  return (
    wavenumber * longest >= measured.leastPhase &&
    Math.min(...lengths) >= measured.leastWidth * longest &&
    domain.sides.flat().every((side) => side.kind === "absorbing" && !side.cells) &&
    bodies.every((body) => body.shape === "circle" && body.radius >= measured.leastRadius * longest) &&
    walls.every((wall) => wall.value * wall.derivative === 0 && !wall.admittance && !hasData(wall))
  );
}

/** The corners of a box at which two walls meet; in three dimensions, points all along such edges. */
function wallCorners({ box, bounds: { min, max } }: Scenery): number[][] {
  const walls = (box?.sides ?? []).map((ends, axis) =>
    ends.flatMap(({ kind }, end) => (kind === "wall" ? [(end ? max : min)[axis]] : [])),
  );
  const combine = (choices: readonly number[][]): number[][] =>
    choices.reduce<number[][]>(
      (points, values) => points.flatMap((point) => values.map((value) => [...point, value])),
      [[]],
    );
  if (walls.length < 3) return box ? combine(walls) : [];
  return walls.flatMap((_, axis) =>
    combine(
      walls.with(
        axis,
        range(pointsAlongEdge + 1).map((step) => min[axis] + ((max[axis] - min[axis]) * step) / pointsAlongEdge),
      ),
    ),
  );
}
