// What is read off a run in time: spectra and resonances.
import { extent, lastAtMost } from "../../algebra/arrays.js";
import { type Complex, plus, scaled } from "../../algebra/complex.js";
import type { Archive } from "../../runtime/archive.js";
import type { Arena } from "../../runtime/arena.js";
import { formatNumber, InputError } from "../../runtime/errors.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { Monitors } from "../../solvers/maxwell/monitors.js";
import { findResonances, type Resonance } from "../../solvers/maxwell/resonances.js";
import { Transforms } from "../../solvers/maxwell/spectra.js";
import { placesOf } from "../../solvers/maxwell/state.js";
import type { Evolution } from "../../solvers/maxwell/transient.js";
import type { Attempt } from "../problem.js";
import { probeSites } from "./samples.js";
import type { TimeRun } from "./time-run.js";
import { componentNames, scaleOf } from "./fields.js";
import { directionsOf, type MaxwellResponse, toResponse } from "./results.js";
import type { Scene } from "./scene.js";
import type { Wavelet } from "./sources.js";

/** A spectrum gets a note if the field still rings above this share of its peak, or if the pulse is weaker than this share there. */
const doubtful = { leftOver: 1e-3, strength: 1e-3 };

/** Transforms take this many samples to a period of the highest frequency, and at most so much memory. */
const transforms = { samplesPerPeriod: 8, mostBytes: 2 ** 30 };

const path = ["maxwell"];

export function checkReadings(
  { block, settings: { fluxes = [], probes = [], output } }: Scene,
  omegas: readonly number[],
  sought: readonly number[] | undefined,
): void {
  const needsSpectrum = "in time, that is read from a spectrum. Give maxwell.spectrum, or omega in place of endTime.";
  if (omegas.length === 0 && fluxes.length > 0) throw new InputError(["fluxes"], needsSpectrum);
  if (omegas.length === 0 && output?.farField) throw new InputError(["output", "farField"], needsSpectrum);
  if (omegas.length > 0 && !block.incident && !block.dipoles?.length)
    throw new InputError(
      [...path, "spectrum"],
      "is the response to a source, and there is none. Give incident or dipoles, or use resonances.",
    );
  if (sought && probes.length === 0)
    throw new InputError(
      ["probes"],
      "are missing, and resonances are found in their time series. Give a few, away from any lines of symmetry.",
    );
  if (sought && sought[0] === sought[1])
    throw new InputError([...path, "resonances"], "must have two ends that differ.");
}

/** `highest` bounds every frequency in the run. */
export function spectraOf(
  { settings, units, axes }: Scene,
  arena: Arena,
  { grid: { composite, walls } }: Attempt,
  evolution: Evolution,
  experiment: Experiment,
  omegas: readonly number[],
  { signal }: Wavelet,
  highest: number,
): {
  record(step: number): void;
  archive(archive: Archive): void;
  finish(): { spectrum: MaxwellResponse[]; notes: string[] };
} {
  const { probes = [], fluxes = [], dimension } = settings;
  const { timeStep, stepsToEnd, waves } = evolution;
  const { angles, directions } = directionsOf(settings, composite.bounds);
  const monitors = new Monitors(composite, walls, experiment, fluxes, directions);
  const sites = [...monitors.points.map(({ site }) => site), ...probeSites(composite, probes)];
  if (sites.length === 0)
    throw new InputError(["probes"], "are missing, so the spectrum would have nothing to show. Give probes or fluxes.");
  if (extent(omegas)[1] * timeStep > Math.PI / 2)
    throw new InputError(
      [...path, "spectrum"],
      "has a frequency that this grid cannot carry. Check its units, or use a smaller spacing.",
    );
  if (96 * sites.length * omegas.length > transforms.mostBytes)
    throw new InputError(
      [...path, "spectrum"],
      `would take over 1 GiB. Ask for at most ${Math.floor(transforms.mostBytes / (96 * sites.length))} frequencies.`,
      "too-large",
    );
  const every = Math.max(1, Math.floor((2 * Math.PI) / (transforms.samplesPerPeriod * highest * timeStep)));
  const sums = new Transforms(arena, evolution.observe(sites), omegas, signal, timeStep, stepsToEnd, every);
  const respond = (omega: number, which: number): MaxwellResponse => {
    if (sums.strengthAt(which) === 0)
      throw new InputError(
        [...path, "endTime"],
        "comes before the first source has begun, so there is no spectrum. Make it later.",
      );
    const [all, known] = [sums.fieldAt(which, waves ? waves.waves[0].shift / waves.speed : 0), waves?.harmonic(omega)];
    const values = all.splice(monitors.points.length).map((six, probe) => {
      const given =
        sites[monitors.points.length + probe].component.zone === waves?.zone
          ? known?.at(probes[probe], waves.zone)
          : undefined;
      const entries = placesOf(axes).map((place): [string, Complex] => [
        componentNames[place],
        scaled(scaleOf(place, units), plus(six[place], given?.[place] ?? [0, 0])),
      ]);
      return { at: probes[probe], ...Object.fromEntries(entries) };
    });
    return toResponse(
      omega,
      values,
      monitors.measure(all, omega, experiment.matterOf(composite.zones[0]), waves, known),
      { angles, axes, units, dimension },
    );
  };
  return {
    record: (step) => sums.record(step),
    archive: (archive) => sums.archive(archive),
    finish() {
      const weak = omegas.find((_, which) => sums.strengthAt(which) < doubtful.strength);
      const notes = [
        sums.leftOver > doubtful.leftOver &&
          `maxwell.endTime: the field still rings at ${sums.leftOver.toPrecision(2)} of its peak, so the spectrum is cut short and may be off by as much or more. Make it later.`,
        weak !== undefined &&
          `maxwell.spectrum: the wavelet has next to nothing at omega = ${formatNumber(weak)}, so the response there is mostly error. Use a shorter one, or leave it out and it is chosen.`,
      ];
      return { spectrum: omegas.map(respond), notes: notes.flatMap((note) => note || []) };
    },
  };
}

export function resonancesOf(
  { block, axes }: Scene,
  { times, series }: TimeRun,
  band: readonly number[],
  wavelets: readonly Wavelet[],
  crossingTime: number,
): Resonance[] {
  const ends = wavelets.map(({ end = NaN }, which) => end + (block.incident && which === 0 ? crossingTime : 0));
  const after = block.resonances?.after ?? Math.max(0, ...ends);
  if (Number.isNaN(after))
    throw new InputError(
      [...path, "resonances", "after"],
      "is missing, and these wavelets do not tell when they end. Give the time by which they have.",
    );
  const [first, interval] = [lastAtMost(times, after) + 1, times[1] - times[0]];
  if (!(band[1] * (times[times.length - 1] - after) > 8 * Math.PI))
    throw new InputError(
      [...path, "endTime"],
      `leaves under four periods to find resonances in, after the sources end at ${formatNumber(after)}. Make it later.`,
    );
  if (band[1] * interval > Math.PI / 2)
    throw new InputError(
      [...path, "resonances"],
      "has frequencies that the probes' samples are too far apart for. Check its units, or lower output.probeEvery.",
    );
  return findResonances(
    axes.flatMap((axis) => series[axis].map((values) => values.subarray(first, -1))),
    interval,
    band,
  );
}
