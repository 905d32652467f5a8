import { clamp } from "../algebra/arrays.js";
import type { Engine } from "../runtime/engine.js";
import { InputError } from "../runtime/errors.js";
import type { Charges } from "../solvers/poisson/load.js";
import { type SteadyEquation, SteadySolver } from "../solvers/poisson/steady-solver.js";
import { requireRealWalls, requireSteadyWalls } from "./boundaries.js";
import { Hierarchy } from "./hierarchy.js";
import type { PoissonProblem, PoissonSources } from "./types/problems.js";
import { Field } from "./field.js";
import { type FileOptions, loadSolverMedia } from "./files/load.js";
import type { Grid } from "./grid.js";
import { Owned } from "./owned.js";
import { Pacer, type Progress } from "./pacer.js";
import { toCharges, toSteadyEquation } from "./poisson-equation.js";
import { createPoissonSystem, type PoissonSystem } from "./poisson-system.js";
import { charges, poisson } from "./schema/poisson.js";
import { parse } from "./schema/values.js";
import { checkOptions } from "./suggest.js";
import { requireDimension } from "./schema/dimension.js";

/** A steady field, and how its iteration went. */
export interface PoissonSolution {
  /** The solution. */
  readonly field: Field;
  /** Cycles, of which full multigrid is the first. */
  readonly iterations: number;
  /** ‖f − A u‖ / ‖f‖, where f includes what the walls' values give, at the end. */
  readonly residual: number;
  /** The relative residual after each cycle. */
  readonly residuals: readonly number[];
  /** Whether the residual stopped above the tolerance, at the least that double precision allows. */
  readonly atRoundOff: boolean;
  /** Where no wall holds the field: the constant that was taken from the source, so that there is a solution. */
  readonly imbalance?: number;
  /** Anything that may harm this solution. */
  readonly notes: readonly string[];
}

/** Solves Poisson's equation on a grid, for one source after another. `dispose()` frees all that it holds. */
export class PoissonSolver {
  /** Multigrid's levels. */
  readonly hierarchy: Hierarchy;
  readonly #owned: Owned<SteadySolver>;
  readonly #charges: Charges;
  readonly #givenNotes: readonly string[];

  /** @internal */
  constructor(
    engine: Engine,
    { composite, walls }: Grid,
    equation: SteadyEquation,
    own: Charges,
    expectsOthers: boolean,
    notes: readonly string[] = [],
  ) {
    requireRealWalls(walls);
    requireSteadyWalls(walls, "poisson");
    if (composite.hasLayers) {
      const detail =
        "needs a closed domain: absorbing sides are for waves. Give them a dirichlet, neumann, robin or periodic boundary.";
      throw new InputError(["poisson"], detail);
    }
    const expectsSource = expectsOthers || own.source.constant !== 0;
    this.#owned = new Owned(engine, (arena) => new SteadySolver(arena, composite, walls, equation, expectsSource));
    [this.#charges, this.#givenNotes] = [own, notes];
    this.hierarchy = new Hierarchy(this.#owned.live.multigrid.summary);
  }

  /**
   * Solves for some sources, or else for the problem's own. Calls wait their turn. One that does not converge rejects with
   * a `ConvergenceError`.
   */
  async solve(
    given?: PoissonSources,
    options: { signal?: AbortSignal; onProgress?: (progress: Progress) => void } = {},
  ): Promise<PoissonSolution> {
    checkOptions(options, ["signal", "onProgress"]);
    const chosen = await this.#chargesOf(given);
    return this.#owned.inTurn(() => this.solveWith(new Pacer(options.signal, options.onProgress), chosen));
  }

  /** The discrete system for some sources, or else for the problem's own, with a cycle as its preconditioner. */
  async system(given?: PoissonSources): Promise<PoissonSystem> {
    const chosen = await this.#chargesOf(given);
    return this.#owned.inTurn(async () => createPoissonSystem(this.#owned, chosen));
  }

  /**
   * With `borrow`, the field is the solver's own memory.
   * @internal
   */
  async solveWith(pacer: Pacer, chosen = this.#charges, borrow = false): Promise<PoissonSolution> {
    const core = this.#owned.live;
    const { grid } = core.discretization;
    const pause = async (fraction: number, residual?: number): Promise<void> => {
      await pacer.pause(fraction, 0, residual);
      this.#owned.check();
    };
    await pacer.begin("solve");
    this.#owned.check();
    const { residuals, isAtRoundOff, imbalance, notes } = await core.solve(chosen, (residual) =>
      pacer.isDue ? pause(clamp(Math.log(residual) / Math.log(core.equation.tolerance), 0, 1), residual) : undefined,
    );
    const residual = residuals.at(-1) ?? 0;
    await pause(1, residual);
    const values = core.solution.values.subarray(0, grid.length);
    const floor = `The residual stopped at ${residual.toExponential(1)}, above the tolerance, since round-off allows no less on this grid.`;
    return {
      field: new Field(grid, borrow ? values : values.slice(), Infinity),
      iterations: residuals.length,
      residual,
      residuals,
      atRoundOff: isAtRoundOff,
      imbalance,
      notes: [...this.#givenNotes, ...core.notes, ...notes, ...(isAtRoundOff ? [floor] : [])],
    };
  }

  /** Frees its memory for the engine to reuse. Its solutions stay usable. */
  dispose(): void {
    this.#owned.dispose();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  async #chargesOf(given: PoissonSources | undefined): Promise<Charges> {
    const settings = requireDimension(
      await parse(charges, given ?? {}, ["sources"]),
      this.#owned.live.system.grid.dimension,
      ["sources"],
    );
    return (settings.source ?? settings.pointSources) ? toCharges(settings, ["sources"]) : this.#charges;
  }
}

/** Sets up multigrid for a Poisson problem, on a grid from `createGrid`. */
export async function createPoissonSolver(
  engine: Engine,
  grid: Grid,
  problem: PoissonProblem = {},
  options: FileOptions = {},
): Promise<PoissonSolver> {
  const settings = requireDimension(await parse(poisson, problem, ["poisson"]), grid.composite.dimension, ["poisson"]);
  const notes = await loadSolverMedia(settings, "poisson", grid, options);
  return new PoissonSolver(engine, grid, toSteadyEquation(settings), toCharges(settings, ["poisson"]), true, notes);
}
