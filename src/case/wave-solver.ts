import { SiteFinder, stencilsOf } from "../grid/sampling.js";
import { refuseOversized } from "../grid/size-limit.js";
import { Discretization } from "../operators/discretization.js";
import { findDoubts } from "../operators/doubts.js";
import { createInterpolation } from "../operators/interpolation.js";
import { heldOutsideRun } from "../operators/time-samples.js";
import type { Engine } from "../runtime/engine.js";
import { formatNumber, formatPath, InputError, type KeyPath, OversetError } from "../runtime/errors.js";
import { adviseOnData } from "../solvers/wave/advice.js";
import { EnergyMeter } from "../solvers/wave/energy.js";
import { bytesPerPoint, chooseTimeStep, defaultDissipation } from "../solvers/wave/planning.js";
import { type WaveData, WaveStepper } from "../solvers/wave/stepper.js";
import { isStableOnTrial } from "../solvers/wave/trial-run.js";
import { gaussianWavelet, rickerWavelet, sampledWavelet, type Signal } from "../solvers/wave/wavelets.js";
import type { WaveProblem } from "./case.js";
import { toFormula } from "./expressions/formulas.js";
import { Field } from "./field.js";
import type { Grid } from "./grid.js";
import { parse } from "./schema/values.js";
import { wave, type WaveletSettings, type WaveSettings } from "./schema/wave.js";
import type { Medium } from "../operators/medium.js";

/** Steps the wave equation on a grid. `dispose()` frees all that it holds in its engine. */
export class WaveSolver {
  readonly timeStep: number;
  /** The number of steps that reach `endTime`, if one was given. */
  readonly stepsToEnd: number | undefined;
  /** Anything about the problem that may harm its solution. */
  readonly notes: string[];
  readonly #engine: Engine;
  #stepper: WaveStepper | undefined;
  #meter: EnergyMeter | undefined;

  /** @internal */
  constructor(engine: Engine, { composite, walls }: Grid, settings: WaveSettings) {
    const { medium, data } = toEquation(settings);
    refuseOversized(
      composite.length,
      composite.dimension,
      bytesPerPoint(composite.order, composite.dimension, medium, data.source),
    );
    const discretization = new Discretization(
      composite,
      medium,
      walls.map((wall) => ({ ...wall, data: heldOutsideRun(wall.data, settings.endTime) })),
    );
    ({ timeStep: this.timeStep, steps: this.stepsToEnd } = chooseTimeStep(
      discretization,
      settings.cfl,
      settings.endTime,
    ));
    const dissipation = settings.dissipation ?? defaultDissipation(discretization);
    const doubts = findDoubts(discretization);
    this.notes = doubts.map(
      ({ path, problem, remedy }) => `${formatPath(path)}: ${problem}. That costs accuracy. ${remedy}`,
    );
    if (dissipation === 0 && defaultDissipation(discretization) > 0)
      this.notes.push("wave.dissipation is 0, so a long run on this grid may grow without bound.");
    const arena = (this.#engine = engine).createArena();
    try {
      if (doubts.length > 0 && dissipation > 0 && !isStableOnTrial(arena, discretization, this.timeStep, dissipation)) {
        const [{ path, problem, remedy }] = doubts;
        throw new InputError(
          path,
          `${problem}, and at order ${composite.order} the scheme is unstable on it. ${remedy}`,
        );
      }
      this.#stepper = new WaveStepper(arena, discretization, data, this.timeStep, dissipation);
      this.notes.push(
        ...this.#stepper.notes,
        ...adviseOnData(discretization, data, settings.endTime ?? 1000 * this.timeStep),
      );
    } catch (error) {
      arena.dispose();
      throw error;
    } finally {
      discretization.forgetTables();
    }
  }

  /** The number of steps taken. */
  get steps(): number {
    return this.#live().steps;
  }

  get time(): number {
    return this.#live().time;
  }

  /** Takes some steps. It throws a `NotFiniteError` at the first value that is not finite. */
  step(count = 1): void {
    const stepper = this.#live();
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
    const { discretization, current, time } = this.#live();
    return new Field(discretization.grid, current.values.subarray(0, discretization.grid.length), time);
  }

  /** A function that reads the solution at some points, quickly enough to be called at every step. */
  probes(points: readonly (readonly number[])[]): () => Float64Array {
    const { arena, discretization } = this.#live();
    const finder = SiteFinder.of(discretization.grid);
    const sites = points.map((point, index) => finder.require(point, ["probes", index]));
    const gathers = stencilsOf(sites).map((stencils) => createInterpolation(arena, stencils, 0));
    const values = arena.vector(sites.length);
    discretization.forgetTables();
    return () => {
      for (const gather of gathers) gather(this.#live().current, values);
      return values.values.slice();
    };
  }

  /** ½ ∫ (u_t²/c² + |∇u|²)/ρ over the region, absorbing layers left out. It costs as much as some tens of steps. */
  energy(): number {
    const stepper = this.#live();
    return (this.#meter ??= new EnergyMeter(stepper)).measure();
  }

  dispose(): void {
    this.#stepper?.arena.dispose();
    this.#stepper = this.#meter = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): WaveStepper {
    if (this.#stepper && !this.#engine.disposed) return this.#stepper;
    throw new OversetError("disposed", "This solver, or its engine, has been disposed. Create a new one.");
  }
}

/** Sets up a wave problem, at time 0, on a grid from `createGrid`. */
export async function createWaveSolver(engine: Engine, grid: Grid, problem: WaveProblem): Promise<WaveSolver> {
  return new WaveSolver(engine, grid, await parse(wave, problem, ["wave"]));
}

export function toEquation({ speed, density, source, initial, pointSources = [], endTime }: WaveSettings): {
  medium: Medium;
  data: WaveData;
} {
  const medium = { speed: toFormula(speed, ["wave", "speed"], 1), density: toFormula(density, ["wave", "density"], 1) };
  for (const { constant, path } of [medium.speed, medium.density]) {
    if (constant !== undefined && constant <= 0)
      throw new InputError(path, `must be above 0, not ${formatNumber(constant)}.`);
  }
  const data: WaveData = {
    source: heldOutsideRun(toFormula(source, ["wave", "source"]), endTime),
    initialValue: toFormula(initial?.u, ["wave", "initial", "u"]),
    initialVelocity: toFormula(initial?.ut, ["wave", "initial", "ut"]),
    pointSources: pointSources.map(({ at, wavelet, amplitude = 1 }, index) => {
      const path = ["wave", "pointSources", index];
      const signal = toSignal(wavelet, [...path, "wavelet"], endTime);
      return { at, path, signal: (time) => amplitude * signal(time) };
    }),
  };
  return { medium, data };
}

function toSignal(wavelet: WaveletSettings, path: KeyPath, endTime: number | undefined): Signal {
  if (typeof wavelet !== "function" && "type" in wavelet) {
    if (wavelet.type === "ricker") return rickerWavelet(wavelet.frequency, wavelet.delay);
    if (wavelet.type === "gaussian") return gaussianWavelet(wavelet.width, wavelet.delay);
    return sampledWavelet(wavelet.samples, wavelet.interval, wavelet.delay);
  }
  const [formula, value] = [heldOutsideRun(toFormula(wavelet, path), endTime), new Float64Array(1)];
  return (time) => {
    formula.evaluate([], time, value);
    return value[0];
  };
}
