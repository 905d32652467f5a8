// From the sources and the initial state of a `maxwell` block to those of an experiment.
import { dot, extent, range } from "../../algebra/arrays.js";
import type { Box } from "../../geometry/box.js";
import type { Formula } from "../../geometry/formula.js";
import { cross, lengthOf, normalized } from "../../geometry/solids/solid.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import type { Experiment, Incident } from "../../solvers/maxwell/experiment.js";
import { type FormulaTerm, sumOfFormulas } from "../../solvers/maxwell/initial.js";
import type { Matter } from "../../solvers/maxwell/matter.js";
import { placesOf } from "../../solvers/maxwell/state.js";
import type { Signal } from "../../solvers/wave/wavelets.js";
import { type Definition, toFormula } from "../expressions/formulas.js";
import type { LightWaveletSettings, MaxwellSettings } from "../schema/maxwell.js";
import { toSignal } from "../wave-equation.js";
import { componentNames } from "./fields.js";
import type { Material } from "./material.js";
import { omegasOf, requireOmegas, type Units } from "./units.js";

export interface Wavelet {
  readonly signal: Signal;
  /** If they are known: the angular frequencies between which its spectrum is over about 1% of its peak, and when it is over. */
  readonly band?: readonly number[];
  readonly end?: number;
  /** Its largest size, if that is known. A run may end before it. */
  readonly peak?: number;
}

/** A Gaussian is under 1e-8 this many widths from its middle, and its spectrum under 1% this far over its width. */
const gaussian = { reach: 4.5, spread: 4.3 };

/** A chirp's window is under 1e-8 this many rises outside it. */
const chirpReach = 9.5;

function pulse(omega: number, width: number, delay: number, carrier: (phase: number) => number): Wavelet {
  return {
    signal: (time) => Math.exp(-(((time - delay) / width) ** 2)) * carrier(omega * (time - delay)),
    band: [Math.max(0, omega - gaussian.spread / width), omega + gaussian.spread / width],
    end: delay + gaussian.reach * width,
    peak: 1,
  };
}

/** A short pulse that covers some frequencies, and has no steady part. */
export function waveletFor(omegas: readonly number[]): Wavelet {
  const [lowest, highest] = extent(omegas);
  const width = 2.4 / Math.max((highest - lowest) / 2, 0.4 * highest);
  return pulse((lowest + highest) / 2, width, gaussian.reach * width, Math.sin);
}

export function toWavelet(given: LightWaveletSettings, units: Units, path: KeyPath, endTime: number): Wavelet {
  if (typeof given === "function" || !("type" in given)) return { signal: toSignal(given, path, endTime) };
  if (given.type === "sampled")
    return { signal: toSignal(given, path, endTime), peak: extent(Array.from(given.samples, Math.abs))[1] };
  if (given.type === "ricker") {
    const { frequency, delay = 1.5 / frequency } = given;
    return {
      signal: toSignal(given, path, endTime),
      band: [0.4 * frequency, 17.5 * frequency],
      end: delay + 1.5 / frequency,
      peak: 1,
    };
  }
  if (given.type === "gaussian")
    return pulse(
      omegasOf(given, units, path)?.[0] ?? 0,
      given.width,
      given.delay ?? gaussian.reach * given.width,
      Math.cos,
    );
  const { duration, rise = duration / 10, delay = chirpReach * rise } = given;
  const [first, last] = requireOmegas(given, units, path);
  const margin = 3 / rise + (2 * rise * Math.abs(last - first)) / duration;
  return {
    signal(time) {
      const since = time - delay;
      const window = (Math.tanh(since / rise) - Math.tanh((since - duration) / rise)) / 2;
      return window && window * Math.sin(since * (first + ((last - first) * since) / (2 * duration)));
    },
    band: [Math.max(0, Math.min(first, last) - margin), Math.max(first, last) + margin],
    end: delay + duration + chirpReach * rise,
    peak: Math.tanh(duration / (2 * rise)),
  };
}

const inSpace = (vector: readonly number[]): number[] => [vector[0], vector[1], vector[2] ?? 0];

function unitVector(given: readonly number[], path: KeyPath): number[] {
  const size = Math.hypot(...given);
  if (size === 0) throw new InputError(path, "must not be zero. It is a direction, as in [1, 0].");
  return inSpace(given).map((share) => (Math.abs(share) < 1e-14 * size ? 0 : share / size));
}

/** `impedanceOf` gives that of the medium that it comes in through. */
export function toIncident(
  { direction: way, polarization, amplitude = 1, origin }: NonNullable<MaxwellSettings["incident"]>,
  axes: readonly number[],
  { min, max }: Box,
  impedanceOf: (direction: readonly number[]) => number,
  signal: Signal | undefined,
): Incident {
  const path = ["maxwell", "incident"];
  const direction = unitVector(way, [...path, "direction"]);
  if (polarization && axes.length < 3)
    throw new InputError(
      [...path, "polarization"],
      "is for three dimensions. In the plane, maxwell.polarization says it.",
    );
  if (polarization?.length === 2)
    throw new InputError(
      [...path, "polarization"],
      "must have three numbers, since this problem has three dimensions.",
    );
  const nearest = polarization
    ? unitVector(polarization, [...path, "polarization"])
    : Math.abs(direction[2]) > 1 - 1e-12
      ? [1, 0, 0]
      : [0, 0, 1];
  if (polarization && Math.abs(dot(nearest, direction)) > 1e-3)
    throw new InputError(
      [...path, "polarization"],
      "must be at right angles to the direction. It is the direction of E.",
    );
  const electric =
    axes.length === 2
      ? cross([0, 0, 1], direction).map((share) => share * impedanceOf(direction))
      : normalized(nearest.map((share, axis) => share - dot(nearest, direction) * direction[axis]));
  const start = origin ?? min.map((least, axis) => (direction[axis] < 0 ? max[axis] : least));
  return {
    direction,
    amplitude: electric.map((share) => amplitude * share),
    shift: -dot(start, direction),
    signal,
    path,
  };
}

export function toDipoles(
  { dipoles = [] }: MaxwellSettings,
  axes: readonly number[],
  units: Units,
  wavelets: readonly Wavelet[],
): Experiment["dipoles"] {
  return dipoles.map(({ at, moment: given, type = "electric", amplitude = [1, 0] }, index) => {
    const path = ["maxwell", "dipoles", index];
    const allowed = placesOf(axes).flatMap((place) => (place >= 3 === (type === "magnetic") ? [place % 3] : []));
    if (!given && allowed.length > 1)
      throw new InputError(
        [...path, "moment"],
        `is missing. It is the dipole's direction and size, as in [1, 0${axes.length === 3 ? ", 0" : ""}].`,
      );
    const moment = inSpace(given ?? [0, 0, 1]);
    if (lengthOf(moment) === 0) throw new InputError([...path, "moment"], "must not be zero.");
    if (moment.some((share, axis) => share !== 0 && !allowed.includes(axis)))
      throw new InputError(
        [...path, "moment"],
        `must lie ${allowed.length === 1 ? "along z, as in [0, 0, 1]" : "in the plane"}, since in this polarization no other ${type} dipole radiates.`,
      );
    const signal = wavelets.at(index)?.signal;
    if (signal && amplitude[1] !== 0)
      throw new InputError([...path, "amplitude"], "must be real in time. Delay the wavelet instead.");
    const scale =
      1 / (units.length ** at.length * (type === "magnetic" ? units.magnetic : units.permittivity * units.speed ** 2));
    return {
      at,
      type,
      path,
      amplitude,
      moment: moment.map((share) => scale * share),
      signal: signal && ((time: number) => amplitude[0] * signal(time)),
    };
  });
}

/** The formula of each of six names, of which only some may be given. */
function formulasOf(
  given: Partial<Record<string, Definition>> = {},
  names: readonly string[],
  allowed: readonly number[],
  path: KeyPath,
): Formula[] {
  const formulas = names.map((name) => toFormula(given[name], [...path, name]));
  const stray = formulas.find(({ constant }, place) => constant !== 0 && !allowed.includes(place));
  if (stray)
    throw new InputError(
      stray.path,
      `is no part of this polarization, which has ${allowed.map((place) => names[place]).join(", ")}. Remove it, or change maxwell.polarization.`,
    );
  return formulas;
}

/** The formulas of E and H at time 0, within a material. */
export function initialFieldsOf(
  { initial }: MaxwellSettings,
  { settings, path }: Material,
  axes: readonly number[],
): Formula[] {
  return formulasOf(settings.initial ?? initial, componentNames, placesOf(axes), [
    ...(settings.initial ? path : ["maxwell"]),
    "initial",
  ]);
}

/** E_t comes from Ampère's law. Unless its rate is given, an oscillator starts as if the field had just been switched on. */
export function toInitialState(
  fields: readonly Formula[],
  material: Material,
  matter: Matter,
  { axes, dimension, units, cellSize }: { axes: readonly number[]; dimension: number; units: Units; cellSize: number },
): ReturnType<NonNullable<Experiment["initialOf"]>> {
  const sum = (terms: readonly FormulaTerm[]): Formula => sumOfFormulas(terms, cellSize / 8);
  const scale = 1 / (matter.epsilon * units.speed ** 2 * units.permittivity);
  const motions = material.starts.map(({ initial, path = [] }, which) => {
    const given = formulasOf(
      initial,
      ["Px", "Py", "Pz", "Jx", "Jy", "Jz"],
      axes.flatMap((axis) => [axis, 3 + axis]),
      [...path, "initial"],
    );
    const rateOf = (axis: number): FormulaTerm =>
      given[3 + axis].constant === 0
        ? { formula: fields[axis], scale: matter.oscillators[which].a1 }
        : { formula: given[3 + axis], scale };
    return { values: axes.map((axis) => ({ formula: given[axis], scale })), rates: axes.map(rateOf) };
  });
  const rates = axes.map((axis, place) => {
    const curl = [1, 2].flatMap((turn) => {
      const [along, other] = [(axis + turn) % 3, (axis + 3 - turn) % 3];
      return along < dimension
        ? [
            {
              formula: fields[3 + other],
              axis: along,
              scale: (turn === 1 ? 1 : -1) / (matter.epsilon * units.magnetic),
            },
          ]
        : [];
    });
    return sum([...curl, ...motions.map(({ rates: own }) => ({ ...own[place], scale: -own[place].scale }))]);
  });
  return {
    field: { values: axes.map((axis) => fields[axis]), rates },
    magnetic: range(3).map((axis) => sum([{ formula: fields[3 + axis], scale: 1 / units.magnetic }])),
    oscillators: motions.map((motion) => ({
      values: motion.values.map((term) => sum([term])),
      rates: motion.rates.map((term) => sum([term])),
    })),
    populations: material.populations,
  };
}
