// Solves at one frequency after another on one grid, for light and for sound in materials.
import { clamp, extent } from "../../algebra/arrays.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import { withDisposal } from "../../runtime/disposal.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { type HarmonicSolution, restoreHarmonic, solveHarmonic } from "../../solvers/maxwell/harmonic.js";
import type { State } from "../../solvers/maxwell/state.js";
import type { Attempt, Demands, Samples } from "../problem.js";
import { adviseOnDipoles } from "./advice.js";
import { highestOrder } from "./common.js";
import { samplerOf } from "./samples.js";

/** The keys of an equation's block that set its iteration. */
interface IterationSettings {
  readonly tolerance?: number;
  readonly maxIterations?: number;
  readonly periods?: number;
}

export interface Sweep {
  readonly jobs: readonly { readonly omega: number; readonly experiment: Experiment }[];
  readonly walls: readonly WallCondition[];
  readonly iteration: IterationSettings;
  readonly probes: readonly (readonly number[])[];
  /** The places among the six by which grids are compared, if not all. */
  readonly places?: readonly number[];
  /** The states of so many of the first jobs are kept. */
  readonly keeps: number;
}

export interface SweepOutcome<Reading> {
  readonly readings: Reading[];
  readonly states: State[];
  readonly samples: Samples[];
  readonly notes: string[];
  readonly tolerance: number;
  /** The residual is the worst one. */
  readonly work: { steps: number; iterations: number; residual: number };
}

const defaults = { tolerance: 1e-7, mostIterations: 2000 };

/** All frequencies together are sampled at no more than this many places. */
const mostSamples = 1e6;

/** `read` sees each of this team's solutions in turn, and gives plain data. */
export async function sweep<Reading>(
  { engine, pacer, grid, teams, comparison, tolerance: chosen }: Attempt,
  { jobs, walls, iteration, probes, places, keeps }: Sweep,
  read: (solution: HarmonicSolution, index: number) => Promise<Reading>,
): Promise<SweepOutcome<Reading>> {
  const { periods, maxIterations: mostIterations = defaults.mostIterations } = iteration;
  const tolerance = iteration.tolerance ?? chosen ?? defaults.tolerance;
  const stride = Math.ceil(((comparison?.places.length ?? 1) * jobs.length) / mostSamples);
  const [own, notes, work] = [teams.ownOf(jobs.length), new Set<string>(), { steps: 0, iterations: 0 }];
  const [found, kept] = [[] as { reading: Reading; samples: Samples[]; residual: number }[], [] as HarmonicSolution[]];
  await pacer.begin("setup");
  await withDisposal(engine.createArena(), async (arena) => {
    let sampler: { key: string; sample: ReturnType<typeof samplerOf> } | undefined;
    for (const [turn, index] of own.entries()) {
      const { omega, experiment } = jobs[index];
      let residual = 1;
      const fraction = (): number => (turn + clamp(Math.log(residual) / Math.log(tolerance), 0, 1)) / own.length;
      const settings = { tolerance, periods, mostIterations };
      const solution = await solveHarmonic(arena, grid.composite, walls, experiment, omega, settings, {
        pause: () => (pacer.isDue ? pacer.pause(fraction(), 0, residual) : undefined),
        onIteration: (value) => void (residual = value),
        onReady: async () => (turn === 0 ? pacer.begin("solve") : undefined),
      });
      const { state, residuals, steps, blurred } = solution;
      const key = experiment.dipoles.map(({ at }) => at).join();
      if (sampler?.key !== key) sampler = { key, sample: samplerOf(grid.composite, comparison, experiment, stride) };
      const samples = sampler.sample({ ...state, places: places ?? state.places });
      const exact = experiment.dipoles.filter((dipole) => !blurred.includes(dipole));
      for (const note of [
        ...solution.notes,
        ...adviseOnDipoles(probes, blurred, grid),
        ...adviseOnDipoles(probes, exact, grid, 1),
      ])
        notes.add(note);
      work.steps += steps;
      work.iterations += residuals.length;
      found.push({ reading: await read(solution, index), samples, residual: residuals.at(-1) ?? 0 });
      if (index < keeps) kept[index] = solution;
    }
  });
  const all = teams.merge(found);
  return {
    readings: all.map(({ reading }) => reading),
    states: jobs.slice(0, keeps).map(({ omega, experiment }, index) => {
      const electric = teams.share(kept.at(index)?.electric);
      return kept.at(index)?.state ?? restoreHarmonic(grid.composite, walls, experiment, omega, electric);
    }),
    samples: all.flatMap(({ samples }) => samples),
    notes: teams.union(notes),
    tolerance,
    work: { ...teams.total(work), residual: extent(all.map(({ residual }) => residual))[1] },
  };
}

/** `wavenumbers` are the greatest in any material, and in the one that the waves cross the box in. */
export function sweepDemands(
  bounds: Box,
  wavenumbers: { readonly any: number; readonly outer: number },
  { tolerance }: IterationSettings,
  path: KeyPath,
): Demands {
  return {
    wavenumber: wavenumbers.any,
    phase: wavenumbers.outer * Math.hypot(...sideLengths(bounds)),
    fields: [],
    sources: [],
    times: [0],
    highestOrder,
    lowestOrder: highestOrder,
    tolerance: { value: tolerance, path: [...path, "tolerance"] },
    isPredictable: false,
  };
}
