import { clamp, dot, range } from "../algebra/arrays.js";
import { lagrangeWeights } from "../algebra/polynomials.js";
import type { Box } from "../geometry/box.js";
import { interpolateValues, SiteFinder, stencilsOf } from "../grid/sampling.js";
import { Discretization } from "../operators/discretization.js";
import { InputError } from "../runtime/errors.js";
import { bytesPerPoint, highestImplicitOrder, planSteps } from "../solvers/wave/planning.js";
import { clearOf } from "./accuracy/comparison.js";
import type { Field } from "./field.js";
import { transientLayers } from "./layers.js";
import { speedRange } from "./media.js";
import { families } from "./on-demand.js";
import type { Attempt, Outcome, Problem, Samples } from "./problem.js";
import { Recorder, type Recordings } from "./recorder.js";
import type { CaseSettings } from "./schema/case.js";
import type { WaveSettings } from "./schema/wave.js";
import { toEquation } from "./wave-equation.js";
import { WaveSolver } from "./wave-solver.js";

export interface WaveDetails extends Recordings, Pick<Field, "sample" | "raster"> {
  /** The solution at the end time. */
  readonly field: Field;
  /** Its values at the case's probes, in order. */
  readonly probes: readonly { readonly at: readonly number[]; readonly u: number }[];
  /** Where its point sources are. */
  readonly sources: readonly (readonly number[])[];
  /** The number of time steps. */
  readonly steps: number;
  /** Their length. */
  readonly timeStep: number;
  /** As given, or as chosen. */
  readonly method: WaveSolver["method"];
  /** Multigrid's cycles, within implicit steps. */
  readonly iterations: number;
}

/** A wave that has faded by the end is judged against this share of its peak, which is looked for this many times. */
const faintest = 0.01;
const looks = 16;

/** The probes' time series are compared at this many times. */
const comparedTimes = 400;

/** With `borrow`, fields are handed over uncopied. */
export function waveProblem(
  { probes = [], output = {}, dimension }: CaseSettings,
  wave: WaveSettings,
  onSnapshot: ((field: Field) => void | Promise<void>) | undefined,
  borrow: boolean,
): Problem<WaveDetails> {
  const equation = toEquation(wave);
  const { medium, data, endTime = 0 } = equation;
  const wavenumberIn = (bounds: Box): number => {
    if (wave.highestFrequency) return (2 * Math.PI * wave.highestFrequency) / speedRange(medium, bounds)[0];
    const detail =
      "is missing, and grid.accuracy needs it. Give the highest frequency that matters, in cycles per unit of time.";
    throw new InputError(["wave", "highestFrequency"], detail);
  };

  async function run({ engine, pacer, grid, comparison }: Attempt): Promise<Outcome<WaveDetails>> {
    const places = comparison?.places.filter(
      clearOf(
        data.pointSources.map(({ at }) => at),
        comparison.clearance,
      ),
    );
    const finder = SiteFinder.of(grid.composite);
    const stencils = stencilsOf(finder.findAll(places ?? []));
    await pacer.begin("setup");
    const solver = new WaveSolver(engine, grid, equation);
    const steps = solver.stepsToEnd ?? 0;
    const takeField = (): Field => (borrow && !places ? solver.borrowField() : solver.field());
    const recorder = new Recorder(solver, probes, output, pacer.limits, () =>
      places ? undefined : onSnapshot?.(takeField()),
    );
    const values = new Float64Array(places?.length ?? 0).fill(NaN);
    let peak = 0;

    const first = await pacer.beginSteps(steps, {
      timeStep: solver.timeStep,
      archive(archive) {
        solver.archive(archive);
        recorder.archive(archive);
        [peak] = archive.numbers("peak", [peak]);
      },
    });
    for (let step = first; step <= steps; step++) {
      if (step > 0) solver.step();
      recorder.sampleProbes(step);
      if (recorder.isDue(step)) await pacer.aside(() => recorder.takeSnapshot());
      if (places && (step % Math.ceil(steps / looks) === 0 || step === steps)) {
        interpolateValues(stencils, solver.borrowField().values, values);
        for (const value of values) if (Math.abs(value) > peak) peak = Math.abs(value);
      }
      if (pacer.isDue || step === steps) await pacer.pauseAfter(step);
    }

    const field = takeField();
    const { series } = recorder.recordings;
    const details: WaveDetails = {
      ...recorder.recordings,
      field,
      sample: (point) => field.sample(point),
      raster: (options) => field.raster(options),
      probes: probes.map((at, index) => ({ at, u: series.values[index].at(-1) ?? NaN })),
      sources: data.pointSources.map(({ at }) => at),
      steps,
      timeStep: solver.timeStep,
      method: solver.method,
      iterations: solver.cycles,
    };
    const histories: Samples[] =
      places && !output.probeEvery ? [{ parts: [resample(series.values, probes, places)], leastAmplitude: peak }] : [];
    const samples = [{ parts: [values], leastAmplitude: faintest * peak }, ...histories];
    const { notes } = solver;
    if (places) solver.dispose();
    return {
      details,
      samples,
      notes,
      deliver: onSnapshot && output.snapshots ? undefined : async () => {},
    };
  }

  return {
    pointSourceCount: data.pointSources.length,
    bytesPerPoint: (order) =>
      (order % 2 ? families.hermite.module.bytesPerNode : bytesPerPoint)(order, dimension, medium, data.source),
    stepsOn({ composite, walls }) {
      const { method } = equation;
      if (composite.isHybrid || method === "hermite") return undefined;
      return planSteps(new Discretization(composite, medium, walls), { ...equation, method }).steps;
    },
    demands(bounds) {
      if (wave.timeStep)
        throw new InputError(
          ["wave", "timeStep"],
          "cannot stand beside grid.accuracy, which needs steps that shrink with the cells. Give cfl instead.",
        );
      return {
        highestOrder: (wave.method ?? "explicit") === "explicit" ? undefined : highestImplicitOrder,
        wavenumber: wavenumberIn(bounds),
        phase: 2 * Math.PI * (wave.highestFrequency ?? 0) * endTime,
        fields: [medium.speed, medium.density, data.initialValue, data.initialVelocity],
        sources: [data.source],
        times: range(8).map((index) => (endTime * index) / 7.3),
        isPredictable: false,
      };
    },
    layers: (bounds, echo) =>
      echo ? transientLayers(bounds, speedRange(medium, bounds)[1] * endTime, wavenumberIn(bounds), echo) : undefined,
    run,
  };
}

/** The series of those probes that are among the places, end to end, at times that every grid shares. */
export function resample(
  series: readonly Float64Array[],
  probes: readonly (readonly number[])[],
  places: readonly (readonly number[])[],
): Float64Array {
  const compared = new Set(places);
  const resampled = series
    .filter((_, probe) => compared.has(probes[probe]))
    .flatMap((values) => {
      const width = Math.min(12, values.length);
      return range(comparedTimes).map((index) => {
        const position = (index * (values.length - 1)) / (comparedTimes - 1);
        const first = clamp(Math.round(position - width / 2), 0, values.length - width);
        return dot(lagrangeWeights(position - first, width, new Float64Array(width)), values.subarray(first));
      });
    });
  return Float64Array.from(resampled);
}
