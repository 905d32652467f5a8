import { type Backend, createEngine, type EngineOptions } from "../runtime/engine.js";
import { InputError } from "../runtime/errors.js";
import { rasterSize } from "../grid/raster.js";
import { SiteFinder } from "../grid/sampling.js";
import { bytesPerPoint } from "../solvers/wave/planning.js";
import type { Case } from "./case.js";
import type { Field } from "./field.js";
import { buildGrid, defaultOrder, type GridSummary } from "./grid.js";
import { Pacer, type Progress } from "./pacer.js";
import { Recorder, type Recordings } from "./recorder.js";
import { type CaseSettings, checkCase } from "./schema/case.js";
import { checkOptions } from "./suggest.js";
import { toEquation } from "./wave-equation.js";
import { WaveSolver } from "./wave-solver.js";

export interface SolveOptions extends EngineOptions {
  /** Stops the solve, which then rejects with the code `aborted`. */
  signal?: AbortSignal;
  /** Called as each phase starts, and some tens of times a second while stepping. */
  onProgress?: (progress: Progress) => void;
  /** Called, and awaited, with each of the case's `output.snapshots`. `solve` keeps none of them. */
  onSnapshot?: (field: Field) => void | Promise<void>;
}

/** The outcome of `solve`. It holds no engine memory. */
export interface Result extends Recordings, Pick<Field, "sample" | "raster"> {
  /** The solution at the end time. */
  readonly field: Field;
  /** Its values at the case's probes, in order. */
  readonly probes: readonly { readonly at: readonly number[]; readonly u: number }[];
  readonly grid: GridSummary;
  readonly steps: number;
  readonly timeStep: number;
  /** Outer iterations; explicit stepping has none. */
  readonly iterations: number;
  /** Wall time. `setup` is operators and initial data, and `solve` is stepping, less the time spent on snapshots. */
  readonly seconds: { readonly grid: number; readonly setup: number; readonly solve: number; readonly total: number };
  readonly backend: Backend;
  readonly threads: number;
  /** Choices that were made for you, and anything that may harm the solution. */
  readonly notes: readonly string[];
}

/** Grids a case and solves it. Faulty input rejects with an `InputError`, and a failed run with another `OversetError`. */
export async function solve(input: Case, options: SolveOptions = {}): Promise<Result> {
  checkOptions(options, ["backend", "threads", "signal", "onProgress", "onSnapshot"]);
  return solveChecked(await checkCase(input), options);
}

/** A caller that is done with each field before the solve goes on, and soon after it ends, may `borrow` them uncopied. */
export async function solveChecked(settings: CaseSettings, options: SolveOptions, borrow = false): Promise<Result> {
  const { wave, probes = [], grid: { order = defaultOrder } = {} } = settings;
  if (!wave)
    throw new InputError(
      ["wave"],
      'is missing. Give the problem, as in { initial: { u: "exp(-40*(x^2 + y^2))" }, endTime: 1 }.',
    );
  if (wave.endTime === undefined)
    throw new InputError(["wave", "endTime"], "is missing. It must be a number, 0 or more.");
  const equation = toEquation(wave);
  const pacer = new Pacer(options.signal, options.onProgress);
  const engine = await createEngine(options);
  try {
    await pacer.begin("grid");
    const grid = buildGrid(settings, bytesPerPoint(order, 2, equation.medium, equation.data.source));
    rasterSize(grid.composite.bounds, settings.output?.width, ["output", "width"]);
    const finder = SiteFinder.of(grid.composite);
    probes.forEach((point, index) => finder.require(point, ["probes", index]));

    await pacer.begin("setup");
    const solver = new WaveSolver(engine, grid, equation);
    const steps = solver.stepsToEnd ?? 0;
    const takeField = (): Field => (borrow ? solver.borrowField() : solver.field());
    const recorder = new Recorder(solver, probes, settings.output ?? {}, () => options.onSnapshot?.(takeField()));

    await pacer.begin("solve");
    for (let step = 0; step <= steps; step++) {
      if (step > 0) solver.step();
      recorder.sampleProbes(step);
      if (recorder.isDue(step)) await pacer.aside(() => recorder.takeSnapshot());
      if (pacer.isDue || step === steps) await pacer.pause(steps ? step / steps : 1, solver.time);
    }

    const field = takeField();
    return {
      ...recorder.recordings,
      field,
      sample: (point) => field.sample(point),
      raster: (size) => field.raster(size),
      probes: probes.map((at, index) => ({ at, u: recorder.recordings.series.values[index].at(-1) ?? NaN })),
      grid: grid.summary,
      steps,
      timeStep: solver.timeStep,
      iterations: 0,
      seconds: pacer.finish(),
      backend: engine.backend,
      threads: engine.threads,
      notes: [
        ...grid.notes,
        ...solver.notes,
        ...(engine.backend === (options.backend ?? "simd")
          ? []
          : ["This runtime has no WebAssembly SIMD, so the slower js backend ran."]),
      ],
    };
  } finally {
    engine.dispose();
  }
}
