import type { CompositeGrid } from "../grid/composite-grid.js";
import { SiteFinder } from "../grid/sampling.js";
import type { Archive } from "../runtime/archive.js";
import type { Arena } from "../runtime/arena.js";
import type { Backend, Engine } from "../runtime/engine.js";
import { InputError } from "../runtime/errors.js";
import { runOf, setUpWave, type WaveEquation, type WaveMethod, type WaveRun } from "../solvers/wave/set-up.js";
import { requireRealWalls } from "./boundaries.js";
import { Checkpoint, saveRun } from "./checkpoints/checkpoint.js";
import { digestingReader, digestsOf, type Identity, samplesOf } from "./checkpoints/identity.js";
import { families } from "./on-demand.js";
import type { WaveProblem } from "./types/problems.js";
import { Field } from "./field.js";
import { type FileOptions, loadSolverMedia } from "./files/load.js";
import type { Grid } from "./grid.js";
import { requireMethodFor } from "./orders.js";
import { Owned } from "./owned.js";
import { parse } from "./schema/values.js";
import { wave } from "./schema/wave.js";
import { toEquation } from "./wave-equation.js";
import { requireDimension } from "./schema/dimension.js";

/** Steps the wave equation on a grid. `dispose()` frees all that it holds in its engine. */
export class WaveSolver {
  /** As given, or as chosen. */
  readonly method: WaveMethod;
  /** The length of each step. */
  readonly timeStep: number;
  /** The number of steps that reach `endTime`, if one was given. */
  readonly stepsToEnd: number | undefined;
  readonly #owned: Owned<{ arena: Arena; run: WaveRun }>;
  readonly #grid: CompositeGrid;
  readonly #givenNotes: readonly string[];
  readonly #backend: Backend;
  readonly #identify: () => Identity;

  /** @internal */
  constructor(
    engine: Engine,
    { composite, walls }: Grid,
    equation: WaveEquation,
    notes: readonly string[] = [],
    identify = (): Identity => ({ digests: {}, samples: {} }),
  ) {
    requireRealWalls(walls);
    const { method } = equation;
    requireMethodFor(composite.order, method);
    this.#givenNotes = notes;
    this.#grid = composite;
    this.#backend = engine.backend;
    this.#identify = identify;
    this.#owned = new Owned(engine, (arena) => ({
      arena,
      run:
        composite.isHybrid || method === "hermite"
          ? families.hermite.module.setUpHermiteWave(arena, composite, walls, equation)
          : runOf(setUpWave(arena, composite, walls, { ...equation, method })),
    }));
    const run = this.#live();
    this.timeStep = run.stepper.timeStep;
    this.stepsToEnd = run.stepsToEnd;
    this.method = run.method;
  }

  /** Anything about the problem, or the steps so far, that may harm its solution. */
  get notes(): readonly string[] {
    return [...this.#givenNotes, ...this.#live().notes()];
  }

  /** The number of steps taken. */
  get steps(): number {
    return this.#live().stepper.steps;
  }

  /** @internal */
  get cycles(): number {
    return this.#live().cycles();
  }

  /** The time that has been reached. */
  get time(): number {
    return this.#live().stepper.time;
  }

  /** Takes some steps. It throws a `NotFiniteError` at the first value that is not finite. */
  step(count = 1): void {
    const { stepper } = this.#live();
    if (!Number.isInteger(count) || count < 0) throw new InputError(["count"], "must be a whole number, 0 or more.");
    for (let step = 0; step < count; step++) stepper.step();
  }

  /** A copy of the solution as it is now. */
  field(): Field {
    return this.borrowField().copy();
  }

  /**
   * The solution in place, which the next step or allocation spoils.
   * @internal
   */
  borrowField(): Field {
    return new Field(this.#grid, this.#live().values(), this.time);
  }

  /** A function that reads the solution at some points, quickly enough to be called at every step. */
  probes(points: readonly (readonly number[])[]): () => Float64Array {
    const { arena, run } = this.#owned.live;
    const finder = SiteFinder.of(this.#grid);
    const gather = run.probes(points.map((point, index) => finder.require(point, ["probes", index])));
    const values = arena.vector(points.length);
    return () => {
      this.#owned.check();
      gather(values);
      return values.values.slice();
    };
  }

  /** ½ ∫ (u_t²/c² + |∇u|²)/ρ over the region, absorbing layers left out. It costs as much as some tens of steps. */
  energy(): number {
    return this.#live().energy();
  }

  /** The solution as bytes, from which `restore` goes on exactly as this solver would. */
  checkpoint(): Uint8Array {
    return saveRun(this, { ...this.#identify(), step: this.steps, attempt: 0, backend: this.#backend });
  }

  /** Goes to the step of a checkpoint, of this solver or of one with the same grid and problem. If it is refused, nothing changes. */
  restore(bytes: Uint8Array | ArrayBuffer): void {
    const [{ steps }, checkpoint] = [this, new Checkpoint(bytes)];
    checkpoint.requireCase(this.#identify());
    checkpoint.restore(this, steps);
  }

  /** @internal */
  archive(archive: Archive): void {
    this.#live().stepper.archive(archive);
  }

  /** Frees its memory for the engine to reuse. Fields that it gave stay usable. */
  dispose(): void {
    this.#owned.dispose();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): WaveRun {
    return this.#owned.live.run;
  }
}

/** Sets up a wave problem, at time 0, on a grid from `createGrid`. */
export async function createWaveSolver(
  engine: Engine,
  grid: Grid,
  problem: WaveProblem,
  options: FileOptions = {},
): Promise<WaveSolver> {
  const settings = requireDimension(await parse(wave, problem, ["wave"]), grid.composite.dimension, ["wave"]);
  const digests = { ...grid.identity.digests, ...digestsOf({ wave: problem }) };
  const readFile = digestingReader(options.readFile, digests);
  const notes = await loadSolverMedia(settings, "wave", grid, { ...options, readFile });
  if (grid.composite.isHybrid || settings.method === "hermite") await families.hermite.load();
  const identify = (): Identity => ({
    digests,
    samples: {
      ...grid.identity.samples,
      ...samplesOf({ wave: settings }, grid.composite.bounds, settings.endTime ?? 1),
    },
  });
  return new WaveSolver(engine, grid, toEquation(settings), notes, identify);
}
