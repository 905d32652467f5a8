// The steps of a run of light, or of sound in materials, with what is recorded along them.
import { range } from "../../algebra/arrays.js";
import type { Archive } from "../../runtime/archive.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { Series } from "../../solvers/maxwell/spectra.js";
import { type State, valuesOf } from "../../solvers/maxwell/state.js";
import type { Evolution } from "../../solvers/maxwell/transient.js";
import { clearOf } from "../accuracy/comparison.js";
import type { Attempt, Samples } from "../problem.js";
import { requireRoomForSeries } from "../recorder.js";
import type { CaseSettings } from "../schema/case.js";
import { resample } from "../wave-problem.js";
import { comparedSites, probeSites, samplerOf } from "./samples.js";

/** For a comparison, the field's peak is looked for so often, at so many places. */
const watching = { looks: 16, places: 2000 };

export interface TimeRun {
  readonly state: State;
  readonly times: Float64Array;
  /** [place among the six][probe][sample], with any incident wave. */
  readonly series: readonly (readonly Float64Array[])[];
  readonly samples: readonly Samples[];
}

/** Steps to the end, and records the probes and the snapshots on the way. `onStep` sees each step, the start too. */
export async function runToEnd(
  evolution: Evolution,
  experiment: Experiment,
  { probes = [], output = {} }: CaseSettings,
  { pacer, grid: { composite }, comparison }: Attempt,
  {
    onSnapshot,
    onStep,
    onArchive,
  }: {
    onSnapshot?: (state: State, time: number) => Promise<void>;
    onStep?: (step: number) => void;
    onArchive?: (archive: Archive) => void;
  },
): Promise<TimeRun> {
  const { stepsToEnd: steps, timeStep, waves } = evolution;
  const { snapshots = 0, probeEvery = 1 } = output;
  const sites = probeSites(composite, probes);
  let state = evolution.state();
  const { places } = state;
  const bytes = 8 * (probes.length && (steps / probeEvery + 2) * (probes.length * places.length + 1));
  requireRoomForSeries(bytes, probeEvery, pacer.limits);
  const magnetic = new Float64Array(3 * probes.length);
  for (const place of probes.length > 0 ? places.filter((own) => own >= 3) : [])
    magnetic.set(valuesOf(state, probes, sites, [place], false)[0][0], (place - 3) * probes.length);
  const series = new Series(
    composite.communicator,
    evolution.observe(sites),
    magnetic,
    places,
    timeStep,
    steps,
    probeEvery,
  );
  const due = new Set(
    range(snapshots && !comparison ? snapshots + 1 : 0).map((index) => Math.round((index * steps) / snapshots)),
  );
  const watched = comparison
    ? comparedSites(composite, comparison, experiment, Math.ceil(comparison.places.length / watching.places))[1]
    : [];
  const watcher = evolution.observe(watched.flatMap((site) => site ?? []));
  let peak = Math.hypot(...(experiment.incident?.amplitude ?? []));

  const first = await pacer.beginSteps(steps, {
    timeStep,
    archive(archive) {
      evolution.archive(archive);
      series.archive(archive);
      onArchive?.(archive);
      [peak] = archive.numbers("peak", [peak]);
    },
  });
  for (let step = first; step <= steps; step++) {
    const isWanted = due.has(step) || step === steps;
    if (step > 0) evolution.step(isWanted);
    if (step > 0 && isWanted) state = evolution.state();
    series.record(step);
    onStep?.(step);
    if (due.has(step)) await pacer.aside(async () => onSnapshot?.(state, step * timeStep));
    if (comparison && step % Math.ceil(steps / watching.looks) === 0) {
      watcher.read();
      for (const value of watcher.values.values.subarray(0, watcher.values.length / 2))
        peak = Math.max(peak, Math.abs(value));
      peak = composite.communicator.max(peak);
    }
    if (pacer.isDue || step === steps) await pacer.pauseAfter(step);
  }

  const signal = experiment.incident?.signal;
  sites.forEach(({ component }, probe) => {
    if (!waves || !signal || component.zone !== waves.zone) return;
    series.times.forEach((time, sample) => {
      const six = waves.at(probes[probe], time, signal);
      for (const place of places) series.values[place][probe][sample] += six[place];
    });
  });
  const compared = comparison?.places.filter(
    clearOf(
      experiment.dipoles.map(({ at }) => at),
      comparison.clearance,
    ),
  );
  const histories =
    compared && !output.probeEvery
      ? [
          {
            parts: experiment.axes.map((axis) => resample(series.values[axis], probes, compared)),
            leastAmplitude: peak,
          },
        ]
      : [];
  return {
    state,
    times: series.times,
    series: series.values,
    samples: [...samplerOf(composite, comparison, experiment)(state, peak), ...histories],
  };
}
