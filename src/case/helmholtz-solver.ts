import { clamp } from "../algebra/arrays.js";
import type { Engine } from "../runtime/engine.js";
import { InputError } from "../runtime/errors.js";
import { FrequencySolver, type HelmholtzEquation, type Job } from "../solvers/helmholtz/frequency-solver.js";
import type { MethodName } from "../solvers/helmholtz/method.js";
import { requireSteadyWalls } from "./boundaries.js";
import type { Excitation, HelmholtzProblem } from "./types/problems.js";
import { ComplexField } from "./complex-field.js";
import { type FileOptions, loadSolverMedia } from "./files/load.js";
import type { Grid } from "./grid.js";
import { missingOmega, toDrive, toHelmholtzEquation } from "./helmholtz-equation.js";
import { Owned } from "./owned.js";
import { Pacer, type Progress } from "./pacer.js";
import { excitation, type ExcitationSettings, helmholtz } from "./schema/helmholtz.js";
import { parse } from "./schema/values.js";
import { checkOptions } from "./suggest.js";
import { requireDimension } from "./schema/dimension.js";

/** A field, and how its iteration went. */
export interface HelmholtzSolution {
  /** The total field. */
  readonly field: ComplexField;
  /** As given, or as chosen for this frequency. */
  readonly method: MethodName;
  /** Those of the Krylov solver. */
  readonly iterations: number;
  /** ‖A u + f‖ / ‖f‖, of the discrete Helmholtz equation itself. */
  readonly residual: number;
  /** The Krylov solver's own relative residual at the end. */
  readonly krylovResidual: number;
  /** The Krylov solver's relative residual after each iteration. */
  readonly residuals: readonly number[];
}

/** Solves the Helmholtz equation on a grid, for one source after another. `dispose()` frees all that it holds. */
export class HelmholtzSolver {
  readonly #owned: Owned<FrequencySolver>;
  readonly #equation: HelmholtzEquation;
  readonly #defaults: ExcitationSettings;
  readonly #givenNotes: readonly string[];
  readonly #dimension: number;

  /** @internal */
  constructor(
    engine: Engine,
    { composite, walls }: Grid,
    equation: HelmholtzEquation,
    planned: readonly number[],
    defaults: ExcitationSettings = {},
    notes: readonly string[] = [],
  ) {
    requireSteadyWalls(walls, "helmholtz");
    [this.#equation, this.#defaults, this.#givenNotes] = [equation, defaults, notes];
    this.#dimension = composite.dimension;
    this.#owned = new Owned(engine, (arena) => new FrequencySolver(arena, composite, walls, equation, planned));
  }

  /** Anything about the problems so far that may harm their solutions. */
  get notes(): readonly string[] {
    return [...this.#givenNotes, ...this.#owned.live.notes];
  }

  /** @internal */
  get work(): { steps: number; iterations: number; applications: number } {
    const { operator, iterations } = this.#owned.live;
    return {
      steps: operator.leapfrog.steps,
      iterations,
      applications: operator.leapfrog.steps + operator.applications,
    };
  }

  /**
   * Solves for an excitation at one frequency, or else for the problem's own. Calls wait their turn. One that does not
   * converge rejects with a `ConvergenceError`.
   */
  async solve(
    given: Excitation = {},
    options: { signal?: AbortSignal; onProgress?: (progress: Progress) => void } = {},
  ): Promise<HelmholtzSolution> {
    checkOptions(options, ["signal", "onProgress"]);
    const { omega: omegas = this.#defaults.omega, ...own } = requireDimension(
      await parse(excitation, given, ["excitation"]),
      this.#dimension,
      ["excitation"],
    );
    if (!omegas) throw missingOmega();
    if (omegas.length > 1)
      throw new InputError(["omega"], "must be one number here. Call solve once for each frequency.");
    const drive = Object.values(own).some((value) => value !== undefined)
      ? toDrive(own, ["excitation"])
      : toDrive(this.#defaults, ["helmholtz"]);
    return this.#owned.inTurn(async () => {
      const pacer = new Pacer(options.signal, options.onProgress);
      const results: HelmholtzSolution[] = [];
      await pacer.begin("solve");
      await this.solveAll([{ omega: omegas[0], drive }], pacer, (_, result) => void results.push(result));
      return results[0];
    });
  }

  /** @internal */
  solveAll(
    jobs: readonly Job[],
    pacer: Pacer,
    onSolved: (index: number, result: HelmholtzSolution) => void | Promise<void>,
  ): Promise<void> {
    const core = this.#owned.live;
    const { tolerance } = this.#equation;
    let [done, latest] = [0, 1];
    const pause = async (): Promise<void> => {
      const share = clamp(Math.log(latest) / Math.log(tolerance), 0, 1);
      await pacer.pause((done + share) / jobs.length, 0, latest);
      this.#owned.check();
    };
    const watcher = {
      pause: () => (pacer.isDue ? pause() : undefined),
      onIteration: (residual: number) => (latest = residual),
    };
    return core.solve(jobs, watcher, async (index, { parts, residuals, trueResidual, method }) => {
      [done, latest] = [done + 1, 1];
      await onSolved(index, {
        field: this.fieldOf(jobs[index], parts),
        method,
        iterations: residuals.length,
        residual: trueResidual,
        krylovResidual: residuals.at(-1) ?? trueResidual,
        residuals,
      });
      if (pacer.isDue || done === jobs.length) await pause();
    });
  }

  /**
   * The field of a job, from the parts of its solution.
   * @internal
   */
  fieldOf(job: Job, parts: readonly Float64Array[]): ComplexField {
    const core = this.#owned.live;
    const { surroundings, incidence } = core.settingOf(job);
    return new ComplexField({
      grid: core.operator.discretization.grid,
      omega: job.omega,
      medium: this.#equation.medium,
      parts,
      waves: incidence?.waves,
      surroundings,
      pointSources: job.drive.pointSources,
    });
  }

  /** Frees its memory for the engine to reuse. Its solutions stay usable. */
  dispose(): void {
    this.#owned.dispose();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** Sets up a Helmholtz problem on a grid from `createGrid`. */
export async function createHelmholtzSolver(
  engine: Engine,
  grid: Grid,
  problem: Omit<HelmholtzProblem, "excitations">,
  options: FileOptions = {},
): Promise<HelmholtzSolver> {
  const settings = requireDimension(await parse(helmholtz, problem, ["helmholtz"]), grid.composite.dimension, [
    "helmholtz",
  ]);
  if (settings.excitations)
    throw new InputError(
      ["helmholtz", "excitations"],
      "are not for a solver that is made by hand. Pass each to its solve method.",
    );
  const notes = await loadSolverMedia(settings, "helmholtz", grid, options);
  const planned = settings.omega?.slice(0, 1) ?? [];
  return new HelmholtzSolver(engine, grid, toHelmholtzEquation(settings), planned, settings, notes);
}
