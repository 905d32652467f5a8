// Solves at one frequency after another on one grid, for light and for sound in materials.
import { clamp } from "../../algebra/arrays.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import { withDisposal } from "../../runtime/disposal.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { type HarmonicSolution, solveHarmonic } from "../../solvers/maxwell/harmonic.js";
import type { Attempt, Demands, Samples } from "../problem.js";
import { adviseOnDipoles, highestOrder, samplerOf } from "./common.js";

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
}

export interface SweepOutcome {
  readonly samples: Samples[];
  readonly notes: string[];
  readonly tolerance: number;
  /** The residual is the worst one. */
  readonly work: { steps: number; iterations: number; residual: number };
}

const defaults = { tolerance: 1e-7, mostIterations: 2000 };

/** All frequencies together are sampled at no more than this many places. */
const mostSamples = 1e6;

/** `read` sees each solution in turn. */
export async function sweep(
  { engine, pacer, grid, comparison, tolerance: chosen }: Attempt,
  { jobs, walls, iteration, probes, places }: Sweep,
  read: (solution: HarmonicSolution, index: number) => Promise<void>,
): Promise<SweepOutcome> {
  const { periods, maxIterations: mostIterations = defaults.mostIterations } = iteration;
  const tolerance = iteration.tolerance ?? chosen ?? defaults.tolerance;
  const stride = Math.ceil(((comparison?.places.length ?? 1) * jobs.length) / mostSamples);
  const [samples, notes, work] = [[] as Samples[], new Set<string>(), { steps: 0, iterations: 0, residual: 0 }];
  await pacer.begin("setup");
  await withDisposal(engine.createArena(), async (arena) => {
    let sampler: { key: string; sample: ReturnType<typeof samplerOf> } | undefined;
    for (const [index, { omega, experiment }] of jobs.entries()) {
      let residual = 1;
      const fraction = (): number => (index + clamp(Math.log(residual) / Math.log(tolerance), 0, 1)) / jobs.length;
      const settings = { tolerance, periods, mostIterations };
      const solution = await solveHarmonic(arena, grid.composite, walls, experiment, omega, settings, {
        pause: () => (pacer.isDue ? pacer.pause(fraction(), 0, residual) : undefined),
        onIteration: (value) => void (residual = value),
        onReady: async () => (index === 0 ? pacer.begin("solve") : undefined),
      });
      const { state, residuals, steps, blurred } = solution;
      const key = experiment.dipoles.map(({ at }) => at).join();
      if (sampler?.key !== key) sampler = { key, sample: samplerOf(grid.composite, comparison, experiment, stride) };
      samples.push(...sampler.sample({ ...state, places: places ?? state.places }));
      const exact = experiment.dipoles.filter((dipole) => !blurred.includes(dipole));
      for (const note of [
        ...solution.notes,
        ...adviseOnDipoles(probes, blurred, grid),
        ...adviseOnDipoles(probes, exact, grid, 1),
      ])
        notes.add(note);
      work.steps += steps;
      work.iterations += residuals.length;
      work.residual = Math.max(work.residual, residuals.at(-1) ?? 0);
      await read(solution, index);
    }
  });
  return { samples, notes: [...notes], tolerance, work };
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
