// `grid.accuracy`. Where the error model cannot vouch for a problem, it is solved on a coarser grid too, and refined
// until the change from one grid to the next shows that the error is small enough.
import { clamp } from "../../algebra/arrays.js";
import { sideLengths } from "../../geometry/box.js";
import { boundsOf } from "../../grid/automatic/automatic-grid.js";
import { checkScene, type Scene } from "../../grid/automatic/scene.js";
import { GridError } from "../../grid/grid-error.js";
import { formatNumber, InputError } from "../../runtime/errors.js";
import { WallList } from "../boundaries.js";
import { buildGrid, type Grid, requireDomain } from "../grid.js";
import type { Attempt, Outcome, Problem } from "../problem.js";
import type { CaseSettings } from "../schema/case.js";
import { toScene } from "../shapes.js";
import { comparisonPlaces, relativeChange } from "./comparison.js";
import { planResolution, type Resolution } from "./plan.js";

/** What was chosen to keep `grid.accuracy`, and how well it is known to be kept. */
export interface AccuracyReport {
  readonly asked: number;
  /** The estimate of the largest error, as a share of the largest amplitude. */
  readonly estimate: number;
  /** Whether the estimate is from a model that is known to hold, or from a second grid; or whether neither vouches. */
  readonly basis: "model" | "second grid" | "unverified";
  readonly order: number;
  readonly spacing: number;
  readonly wallResolution: number;
  /** The thickness of the absorbing layers, or 0. */
  readonly layerCells: number;
  /** That of the iteration, if there is one. */
  readonly tolerance?: number;
}

/** The shares of the accuracy that the layers' echo and the iteration's tolerance may take. */
const echoShare = 0.3;
const toleranceShare = 0.05;

/** The checking grid's error should be this many times the final one's. */
const checkingFactor = 6;

/** Errors are trusted to fall with this share of the order, and no faster. */
const trustedShare = 0.7;

const mostRefinements = 4;

/** Two grids that differ by less than this share of the amplitude show how the error falls. */
const settled = 0.02;

/** A refinement may multiply the points by at most this, and they are then held to this many. */
const largestGrowth = 4;
const mostRefinedPoints = 6e6;

/** A problem and an accuracy, with the grid that should first be tried. */
export class AccuracyPlan {
  readonly isVouched: boolean;
  readonly first: Resolution;
  /** The promise does not hold within this distance of the `avoided` points. */
  readonly clearance: number;
  readonly avoided: readonly (readonly number[])[];

  constructor(
    private readonly settings: CaseSettings,
    private readonly problem: Problem<unknown>,
    readonly accuracy: number,
  ) {
    const { bodies = [], grid = {}, components } = settings;
    if (components || grid.spacing)
      throw new InputError(
        ["grid", "accuracy"],
        `chooses the grid, so it cannot stand beside ${components ? "hand-built components" : "a spacing"}. Remove one or the other.`,
      );
    const walls = new WallList();
    const scene = toScene(requireDomain(settings), bodies, walls, []);
    checkScene(scene);
    const bounds = boundsOf(scene);
    const demands = problem.demands(bounds);
    const sides = "box" in scene.domain ? scene.domain.sides.flat() : [];
    const hasSources = problem.singularities.length > 0;
    this.isVouched =
      demands.isPredictable &&
      sides.length > 0 &&
      sides.every((side) => side.kind === "absorbing" && !side.cells) &&
      (bodies.length === 0 ||
        (bodies.length === 1 &&
          bodies[0].shape === "circle" &&
          !hasSources &&
          /dirichlet|neumann/.test(bodies[0].boundary.type))) &&
      walls.conditions.every(({ data, imaginaryData }) => data.constant === 0 && !imaginaryData);
    this.avoided = [...problem.singularities, ...wallCorners(scene)];
    this.clearance = Math.min(Math.PI / demands.wavenumber, Math.max(...sideLengths(bounds)) / 8);
    const { order, wallResolution } = grid;
    const ratio = this.isVouched ? 1 : ratioFor(order ?? 6);
    this.first = planResolution(scene, demands, {
      accuracy,
      order,
      wallResolution,
      ratio,
      clearance: hasSources ? this.clearance : undefined,
    });
  }

  /** The grid of a resolution, or a finer one if the shapes need that. `slack` multiplies the echo. */
  build(resolution: Resolution, slack = 1): { grid: Grid; resolution: Resolution } {
    const { settings, problem, accuracy } = this;
    for (let tries = 0; ; tries++) {
      try {
        const layers = (bounds: Parameters<Problem<unknown>["layers"]>[0]): ReturnType<Problem<unknown>["layers"]> =>
          problem.layers(bounds, slack * echoShare * accuracy);
        return {
          grid: buildGrid({ ...settings, grid: resolution }, problem.bytesPerPoint(resolution.order), layers),
          resolution,
        };
      } catch (error) {
        if (error instanceof GridError && error.suggestedSpacing && tries < 3)
          resolution = { ...resolution, spacing: error.suggestedSpacing };
        else if (error instanceof InputError && error.code === "too-large") throw tooDemanding(resolution);
        else throw error;
      }
    }
  }
}

function tooDemanding({ spacing, order }: Resolution): InputError {
  const detail = `needs a spacing of ${formatNumber(spacing)} at order ${order}, and that grid does not fit in the 4 GiB of an engine. Ask for less accuracy, a lower frequency or a smaller domain.`;
  return new InputError(["grid", "accuracy"], detail, "too-large");
}

function ratioFor(order: number): number {
  return Math.min(1.6, checkingFactor ** (1 / order));
}

function scale({ order, spacing, wallResolution }: Resolution, factor: number): Resolution {
  return { order, spacing: spacing / factor, wallResolution: Math.max(1, wallResolution * factor) };
}

/** The corners of a box at which two walls meet. */
function wallCorners({ domain }: Scene): number[][] {
  if (!("box" in domain)) return [];
  const [xs, ys] = domain.sides.map((ends, axis) =>
    ends.flatMap(({ kind }, end) => (kind === "wall" ? [(end ? domain.box.max : domain.box.min)[axis]] : [])),
  );
  return xs.flatMap((x) => ys.map((y) => [x, y]));
}

export type Runner<Details> = (
  build: () => Grid,
  more: Pick<Attempt, "tolerance"> & { places?: (grid: Grid) => Attempt["places"] },
) => Promise<Outcome<Details> & { grid: Grid }>;

export async function solveToAccuracy<Details>(
  plan: AccuracyPlan,
  probes: readonly (readonly number[])[],
  run: Runner<Details>,
): Promise<Outcome<Details> & { grid: Grid; accuracy: AccuracyReport }> {
  const { accuracy, first } = plan;
  let known: Attempt["places"];
  const places = ({ composite }: Grid): Attempt["places"] =>
    (known ??= comparisonPlaces(composite, probes, plan.avoided, plan.clearance));
  type Level = Awaited<ReturnType<typeof run>> & { resolution: Resolution };
  const solveOn = async (wanted: Resolution, slack: number, isFinal = false): Promise<Level> => {
    let resolution = wanted;
    const build = (): Grid => {
      const built = plan.build(wanted, slack);
      resolution = built.resolution;
      return built.grid;
    };
    const outcome = await run(build, {
      tolerance: Math.max(1e-13, slack * toleranceShare * accuracy),
      places: isFinal ? undefined : places,
    });
    return { ...outcome, resolution };
  };
  const conclude = (
    level: Level,
    estimate: number,
    basis: AccuracyReport["basis"],
    notes: string[] = [],
  ): Level & { accuracy: AccuracyReport } => {
    const { grid, resolution, tolerance } = level;
    const layers =
      grid.composite.ascending[0].mapping.axes?.flatMap((axis) => axis.layers.map((layer) => layer?.cells ?? 0)) ?? [];
    const report = {
      asked: accuracy,
      estimate,
      basis,
      ...resolution,
      spacing: grid.summary.spacing,
      layerCells: Math.max(0, ...layers),
      tolerance,
    };
    return { ...level, notes: [...level.notes, ...notes], accuracy: report };
  };
  if (plan.isVouched) return conclude(await solveOn(first, 1, true), accuracy, "model");

  let ratio = Math.min(ratioFor(first.order), first.wallResolution);
  let { samples, resolution } = await solveOn(scale(first, 1 / ratio), 2);
  for (let [refinements, before, slack] = [0, Infinity, 1]; ; refinements++, slack /= 3) {
    const fine = await solveOn(scale(resolution, ratio), slack);
    const change = relativeChange(samples, fine.samples);
    // Once there are two changes, they show how fast the error really falls.
    const fall = Math.min(ratio ** (trustedShare * first.order), Math.max(1.2, before / change));
    const estimate = change / (fall - 1);
    const growth = clamp(
      ((1.5 * estimate) / accuracy) ** (2 / (trustedShare * first.order)),
      ratioFor(first.order) ** 2,
      largestGrowth,
    );
    // At the rate seen, the points would have to grow by this much. Large changes show no rate yet.
    const needed = change < settled ? (estimate / accuracy) ** (Math.log(ratio ** 2) / Math.log(fall)) : growth;
    const isStuck =
      refinements >= mostRefinements ||
      (refinements > 0 && needed > largestGrowth ** (mostRefinements - refinements)) ||
      Math.max(growth, refinements > 0 ? needed : 0) * fine.grid.composite.length > mostRefinedPoints;
    if (estimate <= accuracy || isStuck) {
      const final = fine.deliver ? fine : await solveOn(fine.resolution, slack, true);
      if (estimate <= accuracy) return conclude(final, estimate, "second grid");
      const note =
        `grid.accuracy is unverified, and probably not met: the two finest grids differ by ${change.toPrecision(2)} of the amplitude, and refining further would not help, or would take too much. ` +
        "Look for a jump or a kink in the data or the medium, or a resonance very near the frequency.";
      return conclude(final, estimate, "unverified", [note]);
    }
    ({ samples, resolution } = fine);
    [ratio, before] = [Math.sqrt(growth), change];
  }
}
