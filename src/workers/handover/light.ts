// An electromagnetic field crosses as its components at the nodes, and as what its incident wave is made from.
import { extent, forEachNode } from "../../algebra/arrays.js";
import { ElectromagneticField } from "../../case/maxwell/fields.js";
import { widen } from "../../geometry/box.js";
import { type KnownField, type PlaneWave, PlaneWaves } from "../../solvers/maxwell/incident.js";
import { layeredField } from "../../solvers/maxwell/layered.js";
import type { State } from "../../solvers/maxwell/state.js";
import { fieldKinds } from "./fields.js";
import { dataKind, kindOf, type Kinds } from "./pack.js";
import { Table } from "./tables.js";

/** A signal is sampled so many times while its wave crosses a cell, for the box and for so many cells round it. */
const sampling = { perCell: 8, cellsBeyond: 32 };

interface Pulse {
  readonly waves: PlaneWaves;
  readonly time: number;
  readonly signal: Table;
  readonly start: number;
  readonly interval: number;
}

function plainWave({ direction, amplitude, shift, isScalar }: PlaneWave): PlaneWave {
  return { direction, amplitude, shift, isScalar };
}

function portableOrigin({ origin, grid }: State): KnownField["recipe"] | Pulse | undefined {
  if (!origin || "layered" in origin) return origin;
  if ("chosen" in origin) return { ...origin, chosen: origin.chosen.map(plainWave) };
  const { waves, signal, time } = origin;
  const spacings = grid.backgrounds.flatMap(({ mapping }) => mapping.axes ?? []).map(({ spacing }) => spacing);
  const [finest, coarsest] = extent(spacings);
  const { min, max } = widen(grid.bounds, sampling.cellsBeyond * coarsest);
  const delays: number[] = [];
  forEachNode(
    min.map(() => 0),
    min.map(() => 1),
    (ends) => {
      const corner = ends.map((end, axis) => (end ? max : min)[axis]);
      delays.push(...waves.waves.map((wave) => waves.delayOf(wave, corner)));
    },
  );
  const [least, most] = extent(delays);
  const [start, interval] = [time - most, finest / waves.speed / sampling.perCell];
  const count = Math.ceil((most - least) / interval) + 1;
  const table = new Table([count], 1, ([place], out) => (out[0] = signal(start + place * interval)));
  return { waves, time, start, interval, signal: table };
}

function knownFrom(origin: ReturnType<typeof portableOrigin>): State["known"] {
  if (!origin) return () => undefined;
  if ("signal" in origin) {
    const [{ waves, time, start, interval }, value] = [origin, new Float64Array(1)];
    const signal = (at: number): number => {
      origin.signal.read([(at - start) / interval], value);
      return value[0];
    };
    return (point, zone) => (zone === waves.zone ? [waves.at(point, time, signal)] : undefined);
  }
  const known =
    "layered" in origin ? layeredField(...origin.layered) : origin.waves.harmonic(origin.omega, origin.chosen);
  return (point, zone) => {
    const six = known.zones.includes(zone) ? known.at(point, zone) : undefined;
    return six && [0, 1].map((part) => six.map((value) => value[part]));
  };
}

export const lightKinds: Kinds = {
  ...fieldKinds,
  light: kindOf({
    of: ElectromagneticField<number>,
    split({ state, units, time, omega }) {
      const { grid, media, places, populations } = state;
      const nodal = places.map((place) => state.nodal(place));
      return { rest: { grid, media, places, populations }, nodal, origin: portableOrigin(state), units, time, omega };
    },
    join({ rest, nodal, origin, units, time, omega }) {
      const state: State = { ...rest, nodal: (place) => nodal[rest.places.indexOf(place)], known: knownFrom(origin) };
      return new ElectromagneticField<number>(state, units, time, omega);
    },
  }),
  lightWaves: kindOf({
    of: PlaneWaves,
    split: (own) => ({
      ...own,
      waves: own.waves.map(plainWave),
    }),
    join: dataKind(PlaneWaves).join as (parts: object) => PlaneWaves,
  }),
};
