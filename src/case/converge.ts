// Richardson's method: solve on finer and finer grids, and read the order and the error from how the solution changes.
import { extent, range } from "../algebra/arrays.js";
import { withinLimits } from "../grid/size-limit.js";
import { withDisposal } from "../runtime/disposal.js";
import { createEngine } from "../runtime/engine.js";
import { InputError } from "../runtime/errors.js";
import { settleLimits } from "../runtime/limits.js";
import { clearanceFor, comparisonOn, largestOf } from "./accuracy/comparison.js";
import { AccuracyPlan } from "./accuracy/plan.js";
import type { CheckpointOptions } from "./checkpoints/keeper.js";
import type { Case } from "./types/case.js";
import { refineComponent } from "./components.js";
import type { GridSummary } from "./grid.js";
import { Pacer } from "./pacer.js";
import type { Comparison, Samples } from "./problem.js";
import { type Callbacks, requireProblem } from "./problems.js";
import { type CaseSettings, checkCase } from "./schema/case.js";
import { gridFor, type Result, runnerOf, type SolveOptions } from "./solve.js";

/** Those of `solve` that are not for fields or checkpoints, and the grids to compare. */
export interface ConvergeOptions extends Omit<SolveOptions, keyof Callbacks | keyof CheckpointOptions> {
  /** The number of grids, from 3 (the default) to 8. The first is the case's own. */
  levels?: number;
  /** How much finer each is than the last, from 1.2 to 4. The default is 1.5. */
  ratio?: number;
}

/** One grid of a refinement study. */
export interface ConvergenceLevel {
  /** The background's, as built. */
  readonly spacing: number;
  /** Those where the equation is applied. */
  readonly points: number;
  /** The largest change from the level before, over the region and the probes; for modes, over the frequencies. */
  readonly change: number | null;
  /** The order that this change and the one before it show. */
  readonly order: number | null;
  /** An estimate of the largest error, or null if the solutions do not converge. */
  readonly errorEstimate: number | null;
}

/** What `converge` gives. */
export interface Convergence {
  /** The coarsest first. */
  readonly levels: readonly ConvergenceLevel[];
  /** The order that the three finest grids show, or null if they differ only by round-off. */
  readonly observedOrder: number | null;
  /** The largest magnitude of the finest solution, against which to judge the errors. */
  readonly amplitude: number;
  /** The probes on the finest grid. */
  readonly probes: Result["probes"];
  /** Choices that were made for you, and anything that may harm the study. */
  readonly notes: readonly string[];
}

/** The solution is infinite at a point source, so this many of the coarsest cells around one are left out. */
const sourceClearance = 12;

/** Iterations go this far, unless the case says otherwise. */
const tolerance = 1e-10;

/** Changes below this share of the amplitude may be round-off. */
const roundOff = 1e-12;

/** Refines a case, and reports the observed order and an error estimate. It needs no exact solution. */
export async function converge(
  input: Case,
  { levels = 3, ratio = 1.5, ...options }: ConvergeOptions = {},
): Promise<Convergence> {
  if (!Number.isInteger(levels) || levels < 3 || levels > 8)
    throw new InputError([], "levels must be a whole number from 3 to 8.");
  if (!(ratio >= 1.2 && ratio <= 4)) throw new InputError([], "ratio must be a number from 1.2 to 4.");
  const runs = await solveOnEach(
    await checkCase(input, options.readFile),
    range(levels).map((level) => ratio ** level),
    options,
  );
  const finest = runs[levels - 1];
  const largest = (samples: readonly Samples[], less?: readonly Samples[]): number =>
    extent(samples.map((group, index) => largestOf(group, less?.[index])))[1];
  const difference = (first: number, second: number): number => largest(runs[first].samples, runs[second].samples);
  const amplitude = largest(finest.samples);
  const spacings = runs.map(({ grid }) => grid.spacing);
  const changes = runs.map((_, level) => (level > 0 ? difference(level, level - 1) : null));
  const orders = changes.map((change, level) => {
    const before = changes[level - 1];
    return before && change && change > roundOff * amplitude
      ? orderOf(spacings.slice(level - 2, level + 1), before / change)
      : null;
  });

  const observedOrder = orders[levels - 1];
  const trustedOrder = Math.min(observedOrder ?? Infinity, finest.grid.order);
  const finestError =
    trustedOrder > 0.5
      ? (changes[levels - 1] ?? 0) / ((spacings[levels - 2] / spacings[levels - 1]) ** trustedOrder - 1)
      : null;
  const notes = [...new Set(runs.flatMap((run) => run.notes))];
  if (observedOrder === null) notes.push("The finest solutions differ only by round-off, so they show no order.");
  else if (trustedOrder < finest.grid.order - 1) {
    notes.push(
      `The observed order is well below the scheme's ${finest.grid.order}. The grids may be too coarse, or the data not smooth or at odds with the walls; or the changes may be down to the echo of absorbing sides.`,
    );
  }
  return {
    levels: runs.map(({ grid: { spacing, points } }, level) => ({
      spacing,
      points,
      change: changes[level],
      order: orders[level],
      errorEstimate: finestError === null ? null : finestError + difference(level, levels - 1),
    })),
    observedOrder,
    amplitude,
    probes: finest.probes,
    notes,
  };
}

interface Run {
  readonly grid: GridSummary;
  readonly probes: Result["probes"];
  readonly notes: readonly string[];
  readonly samples: readonly Samples[];
}

/** Solves a case on grids that are some factors finer. The finest goes first, so that one too large is refused at once. */
async function solveOnEach(given: CaseSettings, factors: readonly number[], options: SolveOptions): Promise<Run[]> {
  const plain = {
    ...given,
    output: (given.wave ?? given.maxwell?.endTime) === undefined ? undefined : { probeEvery: 1e9 },
  };
  const [problem, limits] = [requireProblem(plain), settleLimits(options.limits)];
  const accuracy = plain.grid?.accuracy;
  const planned = accuracy ? { ...plain, grid: new AccuracyPlan(plain, problem, accuracy).first } : plain;
  // Hermite's method may need a finer spacing than the case's, and the levels must then start from that.
  const first =
    (planned.grid?.order ?? 0) % 2 ? withinLimits(limits, () => gridFor(planned, problem)).built : undefined;
  const spacing =
    first && first.summary.spacing < 0.9 * (planned.grid?.spacing ?? 0) ? first.summary.spacing : planned.grid?.spacing;
  const settings = { ...planned, grid: { ...planned.grid, spacing } };
  const engine = await createEngine(options);
  const pacer = new Pacer(options.signal, options.onProgress, limits);
  const runs: Run[] = [];
  let known: Comparison | undefined;
  await withDisposal(engine, async () => {
    for (const factor of factors.toReversed()) {
      const refined = refine(settings, factor);
      const own = requireProblem(refined);
      const run = runnerOf(refined, own, engine, pacer);
      const { grid, details, notes, samples } = await run(() => gridFor(refined, own), {
        tolerance,
        comparison({ composite, summary }) {
          const clearance = clearanceFor(
            composite.bounds,
            problem.pointSourceCount,
            sourceClearance * summary.spacing * factor,
          );
          return (known ??= comparisonOn(composite, settings.probes ?? [], [], clearance));
        },
      });
      runs.unshift({
        grid: grid.summary,
        probes: details.probes,
        notes: [...(first?.notes ?? []), ...grid.notes, ...notes],
        samples,
      });
    }
  });
  return runs;
}

/** The same case with every cell some factor smaller, those that resolve bends and gaps too, and any given time step. */
function refine(given: CaseSettings, factor: number): CaseSettings {
  const { grid = {}, components, wave, system } = given;
  const settings = {
    ...given,
    ...(wave?.timeStep && { wave: { ...wave, timeStep: wave.timeStep / factor } }),
    ...(system?.timeStep && { system: { ...system, timeStep: system.timeStep / factor } }),
  };
  if (!components) {
    return {
      ...settings,
      grid: {
        ...grid,
        spacing: grid.spacing && grid.spacing / factor,
        wallResolution: (grid.wallResolution ?? 1) * factor,
      },
    };
  }
  return { ...settings, components: components.map((component) => refineComponent(component, factor)) };
}

/** The p for which errors C·hᵖ on three grids change in a given proportion, by bisection. */
function orderOf([coarse, middle, fine]: readonly number[], proportion: number): number {
  let [low, high] = [-20.1, 30];
  while (high - low > 1e-6) {
    const order = (low + high) / 2;
    if (((coarse / middle) ** order - 1) / (1 - (fine / middle) ** order) < proportion) low = order;
    else high = order;
  }
  return low;
}
