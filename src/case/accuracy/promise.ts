// `grid.accuracy`. Where the error model cannot vouch for a problem, it is solved on a coarser grid too, and refined
// until the change from one grid to the next shows that the error is small enough.
import { clamp } from "../../algebra/arrays.js";
import { TooCoarseError } from "../../grid/grid-error.js";
import type { Grid } from "../grid.js";
import type { Comparison, Outcome, Runner } from "../problem.js";
import { comparisonOn, relativeChange } from "./comparison.js";
import { type AccuracyPlan, checkingRatio } from "./plan.js";
import type { Resolution } from "./resolution.js";

/** What was chosen to keep `grid.accuracy`, and how well it is known to be kept. */
export interface AccuracyReport {
  /** `grid.accuracy`, as it was given. */
  readonly asked: number;
  /** The estimate of the largest error, as a share of the largest amplitude. */
  readonly estimate: number;
  /** Whether the estimate is from a model that is known to hold, or from a second grid; or whether neither vouches. */
  readonly basis: "model" | "second grid" | "unverified";
  /** The `grid.order` of the grid that was used. */
  readonly order: number;
  /** Its `grid.spacing`. */
  readonly spacing: number;
  /** Its `grid.wallResolution`. */
  readonly wallResolution: number;
  /** The thickness of the absorbing layers, or 0. */
  readonly layerCells: number;
  /** That of the iteration, if there is one. */
  readonly tolerance?: number;
}

/** The share of the accuracy that an iteration's tolerance may take. */
const toleranceShare = 0.05;

/** Errors are trusted to fall with this share of the order, and no faster. */
const trustedShare = 0.7;

/** Two grids that differ by less than this share of the amplitude show how the error falls. */
const settled = 0.02;

/** There are at most this many refinements, each of which multiplies the points by at most this, up to this many. */
const refining = { times: 4, growth: 4, points: 6e6 };

type Level<Details> = Outcome<Details> & { readonly grid: Grid; readonly resolution: Resolution };

export async function solveToAccuracy<Details>(
  plan: AccuracyPlan,
  probes: readonly (readonly number[])[],
  run: Runner<Details>,
): Promise<Level<Details> & { accuracy: AccuracyReport }> {
  const { accuracy, first } = plan;
  let known: Comparison | undefined;
  const comparison = ({ composite }: Grid): Comparison =>
    (known ??= comparisonOn(composite, probes, plan.corners, plan.clearance));
  // `slack` multiplies the echo and the tolerance, so that those differ from one grid to the next as well.
  const solveOn = async (resolution: Resolution, slack: number, isFinal = false): Promise<Level<Details>> => {
    const build = (): Grid => {
      const built = plan.build(resolution, slack);
      // Where patches leave the background no point, the largest cells are theirs, and the next grid must be finer than those.
      const { components, layout } = built.grid.composite;
      const hasBackground = components.some(({ plan }) => plan === layout?.background);
      resolution = hasBackground ? built.resolution : { ...built.resolution, spacing: built.grid.summary.spacing };
      return built.grid;
    };
    const tolerance = Math.max(1e-13, slack * toleranceShare * accuracy);
    for (let tries = 0; ; tries++) {
      try {
        return { ...(await run(build, { tolerance, comparison: isFinal ? undefined : comparison })), resolution };
      } catch (error) {
        if (!(error instanceof TooCoarseError && tries < refining.times)) throw error;
        resolution = { ...resolution, spacing: Math.min(error.suggestedSpacing, 0.8 * resolution.spacing) };
      }
    }
  };
  if (plan.isVouched) return conclude(await solveOn(first, 1, true), accuracy, accuracy, "model");

  const trustedOrder = trustedShare * first.order;
  let ratio = Math.min(checkingRatio(first.order), first.wallResolution);
  let { samples, resolution } = await solveOn(finer(first, 1 / ratio), 2);
  for (let [refinements, before, slack] = [0, Infinity, 1]; ; refinements++, slack /= 3) {
    const fine = await solveOn(finer(resolution, ratio), slack);
    const change = relativeChange(samples, fine.samples);
    // Once there are two changes, they show how fast the error really falls.
    const fall = Math.min(ratio ** trustedOrder, Math.max(1.2, before / change));
    const estimate = change / (fall - 1);
    const excess = estimate / accuracy;
    const growth = clamp((1.5 * excess) ** (2 / trustedOrder), checkingRatio(first.order) ** 2, refining.growth);
    // At the rate seen, the points would have to grow by this much in all.
    const needed = refinements > 0 && change < settled ? excess ** (Math.log(ratio ** 2) / Math.log(fall)) : 0;
    const room = Math.min(
      refining.growth ** (refining.times - refinements),
      refining.points / fine.grid.composite.wholeLength,
    );
    if (excess <= 1 || !(Math.max(growth, needed) <= room)) {
      const final = fine.deliver ? fine : await solveOn(fine.resolution, slack, true);
      const doubts = [...plan.doubts, ...(excess <= 1 ? [] : [describeShortfall(change)])];
      const notes = [...final.notes, ...doubts.map((doubt) => `grid.accuracy is unverified: ${doubt}`)];
      return conclude({ ...final, notes }, accuracy, estimate || 0, doubts.length > 0 ? "unverified" : "second grid");
    }
    ({ samples, resolution } = fine);
    [ratio, before] = [Math.sqrt(growth), change];
  }
}

function describeShortfall(change: number): string {
  if (Number.isNaN(change))
    return "the solution is 0 on both grids. If it should not be, they miss a narrow source: give a spacing that resolves it.";
  return (
    `it is probably not met. The two finest grids differ by ${change.toPrecision(2)} of the amplitude, and refining further would not help, or would take too much. ` +
    "Look for a jump or a kink in the data or the medium, or a resonance very near the frequency."
  );
}

function finer({ order, spacing, wallResolution }: Resolution, factor: number): Resolution {
  return { order, spacing: spacing / factor, wallResolution: Math.max(1, wallResolution * factor) };
}

function conclude<Details>(
  level: Level<Details>,
  asked: number,
  estimate: number,
  basis: AccuracyReport["basis"],
): Level<Details> & { accuracy: AccuracyReport } {
  const { grid, resolution, tolerance } = level;
  const layers = (grid.composite.ascending[0].mapping.axes ?? []).flatMap((axis) => axis.layers);
  const layerCells = Math.max(0, ...layers.map((layer) => layer?.cells ?? 0));
  return {
    ...level,
    accuracy: { asked, estimate, basis, ...resolution, spacing: grid.summary.spacing, layerCells, tolerance },
  };
}
