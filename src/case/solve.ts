import type { NodeBox } from "../grid/frame.js";
import { rasterSize } from "../grid/raster.js";
import { SiteFinder } from "../grid/sampling.js";
import { withinLimits } from "../grid/size-limit.js";
import { Slice } from "../grid/slice.js";
import { withDisposal } from "../runtime/disposal.js";
import { type Backend, createEngine, type Engine, type EngineOptions } from "../runtime/engine.js";
import { type Limits, settleLimits } from "../runtime/limits.js";
import type { AccuracyReport } from "./accuracy/promise.js";
import { checkAndDigest } from "./checkpoints/identity.js";
import { CheckpointKeeper, type CheckpointOptions, usesCheckpoints } from "./checkpoints/keeper.js";
import { families } from "./on-demand.js";
import type { Case } from "./types/case.js";
import { describeMedia, type FileOptions } from "./files/load.js";
import { buildGrid, defaultOrder, type Grid, type GridSummary } from "./grid.js";
import type { HelmholtzDetails } from "./helmholtz-problem.js";
import type { MaxwellFrequencyDetails, MaxwellTimeDetails } from "./maxwell/results.js";
import type { ModesDetails } from "./modes-problem.js";
import { Pacer, type Progress } from "./pacer.js";
import type { PoissonDetails } from "./poisson-problem.js";
import type { Problem, Runner } from "./problem.js";
import { type Callbacks, type Details, requireProblem } from "./problems.js";
import { type CaseSettings, checkCase } from "./schema/case.js";
import { pathOfProbe } from "./schema/probes.js";
import type { SystemDetails } from "./system-problem.js";
import type { WaveDetails } from "./wave-problem.js";
import type { Dealer } from "../grid/ranks/dealer.js";
import { alone, type Communicator } from "../runtime/communicator.js";
import { Teams } from "./teams.js";

/** How a case is solved, and what the caller hears of it along the way. */
export interface SolveOptions extends EngineOptions, FileOptions, Callbacks, CheckpointOptions {
  /** What the solve may use. Past a limit it rejects with the code `too-large` or `timed-out`. */
  limits?: Limits;
  /** By default the work is done in a worker where that can be. `true` insists on one, and `false` keeps it on this thread. */
  worker?: boolean;
  /** Stops the solve, which then rejects with the code `aborted`. */
  signal?: AbortSignal;
  /** Called as each phase starts, and some tens of times a second while solving. */
  onProgress?: (progress: Progress) => void;
}

/** What every result has. None holds engine memory. */
interface CommonResult {
  /** The grid that the solution lies on. */
  readonly grid: GridSummary;
  /** If `grid.accuracy` was given. */
  readonly accuracy?: AccuracyReport;
  /** Wall time, over all grids. `setup` is operators and initial data. Callbacks count only in `total`. */
  readonly seconds: { readonly grid: number; readonly setup: number; readonly solve: number; readonly total: number };
  /** Where the loops really ran. */
  readonly backend: Backend;
  /** On each rank. */
  readonly threads: number;
  /** The number of MPI ranks, or 1. */
  readonly ranks: number;
  /** Choices that were made for you, and anything that may harm the solution. */
  readonly notes: readonly string[];
}

/** What `solve` gives for `wave`. */
export interface WaveResult extends CommonResult, WaveDetails {}
/** What `solve` gives for `helmholtz`. */
export interface HelmholtzResult extends CommonResult, HelmholtzDetails {}
/** What `solve` gives for `modes`. */
export interface ModesResult extends CommonResult, ModesDetails {}
/** What `solve` gives for `poisson`. */
export interface PoissonResult extends CommonResult, PoissonDetails {}
/** What `solve` gives for `system`, whose fields have the names `Name`. */
export interface SystemResult<Name extends string = string> extends CommonResult, SystemDetails<Name> {}
/** What `solve` gives for `maxwell` with an `endTime`. */
export interface MaxwellTimeResult extends CommonResult, MaxwellTimeDetails {}
/** What `solve` gives for `maxwell` with `omega` or `wavelength`. */
export interface MaxwellFrequencyResult extends CommonResult, MaxwellFrequencyDetails {}
/** What `solve` gives for `maxwell`. */
export type MaxwellResult = MaxwellTimeResult | MaxwellFrequencyResult;

/** The outcome of `solve`, for a case whose equation is not known from its type. */
export type Result = WaveResult | HelmholtzResult | ModesResult | PoissonResult | MaxwellResult | SystemResult;

/** Grids a case and solves it, on this thread. */
export async function solve(input: Case, options: SolveOptions = {}): Promise<Result> {
  if (!usesCheckpoints(options)) return solveChecked(await checkCase(input, options.readFile), options);
  const { settings, digests } = await checkAndDigest(input, options.readFile);
  const checkpoints = new CheckpointKeeper(settings, digests, options);
  return solveChecked(settings, options, { checkpoints });
}

/** This rank's place on a cluster. */
export interface Ranks {
  /** Those among which the grid is divided. */
  readonly team: Communicator;
  /** This rank, and its counterpart in each other team. */
  readonly teams: Communicator;
  /** What divides a grid as it is built, if the team has several ranks. */
  readonly dealer?: Dealer;
  /** Gives the grid to solve on, from the one that was built and any blocks that a checkpoint has. */
  readonly settle: (grid: Grid, saved?: readonly NodeBox[]) => Grid;
}

const oneRank: Ranks = { team: alone, teams: alone, settle: (grid) => grid };

export interface Provisions {
  /** A caller that is done with each field before the solve goes on, and soon after it ends, may borrow them uncopied. */
  readonly borrow?: boolean;
  readonly checkpoints?: CheckpointKeeper;
  /** What `gridFor` has already given for the case. */
  readonly grid?: Grid;
  readonly ranks?: Ranks;
}

export async function solveChecked(
  settings: CaseSettings,
  options: SolveOptions,
  { borrow = false, checkpoints, grid: built, ranks = oneRank }: Provisions = {},
): Promise<Result> {
  const problem = requireProblem(settings, options, borrow);
  const pacer = new Pacer(options.signal, options.onProgress, settleLimits(options.limits), checkpoints, ranks.team);
  const engine = await createEngine(options, ranks.team);
  const run = runnerOf(settings, problem, engine, pacer, ranks);
  const asked = settings.grid?.accuracy;
  const outcome = await withDisposal(engine, async () =>
    asked
      ? await (
          await import("./accuracy/promise.js")
        ).solveToAccuracy(
          new families.accuracy.module.AccuracyPlan(settings, problem, asked),
          settings.probes ?? [],
          run,
        )
      : { ...(await run(() => built ?? gridFor(settings, problem), {})), accuracy: undefined },
  );
  checkpoints?.finish();
  await outcome.deliver?.();
  const { details, grid, accuracy, notes } = outcome;
  return {
    ...details,
    grid: grid.summary,
    accuracy,
    seconds: pacer.finish(),
    backend: engine.backend,
    threads: engine.threads,
    ranks: ranks.team.size * ranks.teams.size,
    notes: [
      ...grid.notes,
      ...notes,
      ...(checkpoints?.notes ?? []),
      ...(engine.backend === (options.backend ?? "simd")
        ? []
        : ["This runtime has no WebAssembly SIMD, so the slower js backend ran."]),
    ],
  };
}

/** The grid on which a problem is solved or, for an accuracy, first tried. */
export function gridFor(settings: CaseSettings, problem: Problem<unknown>): Grid {
  const { accuracy, order = defaultOrder } = settings.grid ?? {};
  if (!accuracy)
    return buildGrid(problem.geometryOf?.(settings) ?? settings, problem.bytesPerPoint(order), (bounds) =>
      problem.layers(bounds, undefined),
    );
  const plan = new families.accuracy.module.AccuracyPlan(settings, problem, accuracy);
  return plan.build(plan.first).grid;
}

/** Builds a grid, refuses what does not lie on it, and solves a problem there. */
export function runnerOf(
  { probes = [], output, wave, helmholtz, modes, poisson }: CaseSettings,
  problem: Problem<Details>,
  engine: Engine,
  pacer: Pacer,
  { teams, dealer, settle }: Ranks = oneRank,
): Runner<Details> {
  engine.limitMemory(pacer.limits.bytes);
  return async (build, { tolerance, comparison }) => {
    await pacer.begin("grid");
    const grid = settle(withinLimits(pacer.limits, build, dealer).built, pacer.checkpoints?.nextBlocks);
    pacer.checkpoints?.beginAttempt(grid.composite, engine.backend);
    rasterSize(new Slice(grid.composite.bounds, output?.slice, ["output", "slice"]).bounds, output?.width, [
      "output",
      "width",
    ]);
    const finder = SiteFinder.of(grid.composite);
    probes.forEach((point, index) => finder.require(point, pathOfProbe(point, index)));
    const notes = describeMedia(wave ?? helmholtz ?? modes ?? poisson, grid);
    const outcome = await problem.run({
      engine,
      pacer,
      grid,
      teams: new Teams(teams),
      tolerance,
      comparison: comparison?.(grid),
    });
    return { ...outcome, grid, notes: [...notes, ...outcome.notes] };
  };
}
