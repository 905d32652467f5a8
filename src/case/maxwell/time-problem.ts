// Light in time.
import { extent, range } from "../../algebra/arrays.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import type { Formula } from "../../geometry/formula.js";
import type { Arena } from "../../runtime/arena.js";
import { withDisposal } from "../../runtime/disposal.js";
import { formatNumber, formatPath, InputError, type KeyPath } from "../../runtime/errors.js";
import { blobCells } from "../../solvers/maxwell/dipoles.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { type Matter, speedOf } from "../../solvers/maxwell/matter.js";
import { divergenceOf } from "../../solvers/maxwell/state.js";
import { type Evolution, Transient } from "../../solvers/maxwell/transient.js";
import { Yee } from "../../solvers/maxwell/yee/yee.js";
import type { Attempt, Outcome, Problem } from "../problem.js";
import type { Callbacks } from "../problems.js";
import { transientLayers } from "../layers.js";
import { adviseOnDipoles, adviseOnResolution } from "./advice.js";
import { highestOrder, refuseKeys } from "./common.js";
import { probeSites } from "./samples.js";
import { runToEnd } from "./time-run.js";
import { componentNames, ElectromagneticField, scaleOf } from "./fields.js";
import { checkReadings, resonancesOf, spectraOf } from "./readings.js";
import { type MaxwellTimeDetails, powersOf } from "./results.js";
import type { Scene } from "./scene.js";
import { initialFieldsOf, toInitialState, toWavelet, type Wavelet, waveletFor } from "./sources.js";
import { staircaseOf } from "./staircase.js";
import { requireOmegas } from "./units.js";

/** A fit is poor if it errs by more than this, and a source starts with a jolt if it is at more than this share of its peak. */
const doubtful = { fit: 5e-3, start: 1e-5 };

/** Initial data are refused if their divergence is more than this share of their gradient. */
const mostDivergence = 0.1;

const path = ["maxwell"];

export function timeProblem(
  scene: Scene,
  endTime: number,
  { onSnapshot, onFields }: Callbacks,
): Problem<MaxwellTimeDetails> {
  const { settings, block, units, axes } = scene;
  const { probes = [], fluxes = [], output = {}, dimension } = settings;
  refuseKeys(
    block,
    path,
    ["tolerance", "maxIterations", "periods"],
    "is for the iteration at one frequency. Remove it, or give omega in place of endTime.",
  );
  const omegas = block.spectrum ? requireOmegas(block.spectrum, units, [...path, "spectrum"]) : [];
  const sought = block.resonances && extent(requireOmegas(block.resonances, units, [...path, "resonances"]));
  const wanted = [...omegas, ...(sought ?? [])];
  const wavelets = waveletsOf(scene, wanted, endTime);
  checkReadings(scene, omegas, sought);
  const bands = wavelets.every(({ band }) => band) ? wavelets.flatMap(({ band = [] }) => band) : [];
  const highest = block.highestFrequency
    ? 2 * Math.PI * block.highestFrequency
    : extent(wanted.length > 0 ? wanted : [0, ...bands])[1];
  const staircase = block.method === "yee" ? staircaseOf(scene) : undefined;
  const initials = new Map(
    [...scene.materials].map(([body, material]) => [body, initialFieldsOf(block, material, axes)]),
  );
  const matters = new Map<number | undefined, Matter>();
  const mattersIn = (bounds: Box): Experiment["matterOf"] => {
    const band = (file: KeyPath): number[] => {
      const [lowest, most] = extent(wanted.length > 0 ? wanted : bands);
      if (lowest > 0 && most < Infinity && lowest <= most) return [lowest, most];
      throw new InputError(
        file,
        "is fitted over a band of wavelengths, and nothing here tells which. Give maxwell.spectrum, or wavelets with a carrier.",
      );
    };
    for (const [body, material] of scene.materials)
      if (!matters.has(body)) matters.set(body, material.inTime(band, bounds, endTime));
    return (body) => matters.get(body) as Matter;
  };
  const wavenumberIn = (bounds: Box, bodies?: (number | undefined)[]): number => {
    mattersIn(bounds);
    const lowest = wanted.length > 0 ? extent(wanted)[0] : highest / 2;
    return (
      highest &&
      scene.wavenumbersAt(
        range(9).map((step) => lowest + ((highest - lowest) * step) / 8),
        bodies,
      )[1]
    );
  };

  async function runIn(arena: Arena, attempt: Attempt): Promise<Outcome<MaxwellTimeDetails>> {
    const { grid, pacer } = attempt;
    const { composite, walls } = grid;
    const matterOf = mattersIn(composite.bounds);
    const experiment: Experiment = {
      ...scene.experimentOn(grid, matterOf, wavelets),
      initialOf: (body, cellSize) =>
        toInitialState(initials.get(body) ?? [], scene.materialOf(body), matterOf(body), {
          axes,
          dimension,
          units,
          cellSize,
        }),
    };
    await pacer.begin("setup");
    const evolution = staircase
      ? new Yee(arena, composite, walls, experiment, endTime, staircase(grid))
      : new Transient(arena, composite, walls, experiment, endTime);
    if (!staircase) requireNoCharge(evolution, [...initials.values()]);
    const isLinear = [...matters.values()].every(({ relaxation }) => relaxation.length === 0);
    const spectra =
      omegas.length > 0
        ? spectraOf(
            scene,
            arena,
            attempt,
            evolution,
            experiment,
            omegas,
            wavelets[0],
            isLinear && bands.length > 0 ? extent([...omegas, ...bands])[1] : Infinity,
          )
        : undefined;
    const run = await runToEnd(evolution, experiment, settings, attempt, {
      onStep: spectra?.record,
      onArchive: spectra?.archive,
      async onSnapshot(state, time) {
        const fields = new ElectromagneticField<number>(state, units, time);
        await onFields?.(fields);
        await onSnapshot?.(fields.component(fields.chiefName));
      },
    });

    const { state, times, series } = run;
    const fields = new ElectromagneticField<number>(state, units, endTime);
    const field = fields.component(fields.chiefName);
    const { spectrum = [], notes: spectral = [] } = spectra?.finish() ?? {};
    const fits = [...scene.materials].flatMap(([body, { fit }]) => (fit ? [{ body: body ?? null, ...fit }] : []));
    const crossingTime = Math.hypot(...sideLengths(composite.bounds)) / speedOf(matterOf(undefined));
    const floor = evolution.waves
      ? (highest / evolution.waves.speed) * Math.hypot(...evolution.waves.waves[0].amplitude)
      : 0;
    const details: MaxwellTimeDetails = {
      field,
      fields,
      sample: (point) => fields.sample(point),
      raster: (options) => field.raster(options),
      probes: fields
        .valuesAt(probes, probeSites(composite, probes))
        .map((components, probe) => ({ at: probes[probe], ...components })),
      series: {
        times,
        values: probes.map((_, probe) =>
          Object.fromEntries(
            state.places.map((place) => [
              componentNames[place],
              series[place][probe].map((value) => scaleOf(place, units) * value),
            ]),
          ),
        ),
      },
      spectrum,
      resonances: sought && resonancesOf(scene, run, sought, wavelets, crossingTime),
      fits,
      divergence: divergenceOf(
        state,
        experiment.dipoles.map(({ at }) => at),
        2 * blobCells * grid.summary.spacing,
        floor,
      ),
      steps: evolution.stepsToEnd,
      timeStep: evolution.timeStep,
      iterations: 0,
      method: block.method ?? "overset",
    };
    const notes = [
      ...evolution.notes,
      ...[...scene.materials.values()].flatMap((material) => material.notes),
      ...fits.map(({ body, poles, error, wavelengths }) => {
        const owner = formatPath([...scene.materialOf(body ?? undefined).path, "file"]);
        const advice =
          error > doubtful.fit
            ? " Results may be off by as much. For the file's own values, use wavelength in place of endTime."
            : "";
        return `${owner}: ${poles.length} passive poles fit it within ${(100 * error).toPrecision(2)}%, at wavelengths from ${wavelengths.map(formatNumber).join(" to ")}.${advice}`;
      }),
      ...adviseOnResolution(grid, (body) => wavenumberIn(composite.bounds, [body])),
      ...adviseOnStart(experiment, wavelets, evolution, composite.bounds, endTime),
      ...adviseOnDipoles(probes, experiment.dipoles, grid),
      ...((block.dissipation ?? 1) < 1 && composite.components.length > 1
        ? ["maxwell.dissipation is below 1, so a long run on this grid may grow without bound."]
        : []),
      ...spectral,
    ];
    return {
      details,
      notes,
      samples: [...run.samples, ...powersOf(spectrum)],
      deliver: attempt.comparison && output.snapshots && (onSnapshot ?? onFields) ? undefined : async () => {},
    };
  }

  return {
    pointSourceCount: block.dipoles?.length ?? 0,
    geometryOf:
      staircase &&
      ((given) => ({
        ...given,
        bodies: [],
        solids: given.solids && { ...given.solids, bodies: [] },
        grid: { ...given.grid, order: 2 },
      })),
    bytesPerPoint: () => 8 * 5 * axes.length,
    demands(bounds) {
      if (!highest)
        throw new InputError(
          [...path, "highestFrequency"],
          "is missing, and grid.accuracy needs it. Give the highest frequency that matters, in cycles per unit of time.",
        );
      const phase = Math.min(
        highest * endTime,
        fluxes.length + omegas.length > 0 ? 2 * wavenumberIn(bounds) * Math.hypot(...sideLengths(bounds)) : Infinity,
      );
      return {
        highestOrder,
        lowestOrder: highestOrder,
        wavenumber: wavenumberIn(bounds),
        phase,
        fields: [...initials.values()].flat(),
        sources: [],
        times: [0],
        isPredictable: false,
      };
    },
    layers: (bounds, echo) =>
      echo ? transientLayers(bounds, units.speed * endTime, wavenumberIn(bounds, [undefined]), echo) : undefined,
    run: (attempt) => withDisposal(attempt.engine.createArena(), (arena) => runIn(arena, attempt)),
  };
}

/** That of the incident wave, if there is one, and then each dipole's. One that is not given covers the frequencies that are wanted. */
function waveletsOf(
  { block: { incident, dipoles = [] }, units }: Scene,
  wanted: readonly number[],
  endTime: number,
): Wavelet[] {
  const sources = [
    ...(incident ? [{ ...incident, own: [...path, "incident"] }] : []),
    ...dipoles.map((dipole, index) => ({ ...dipole, own: [...path, "dipoles", index] })),
  ];
  return sources.map(({ wavelet, own }) => {
    if (wavelet) return toWavelet(wavelet, units, [...own, "wavelet"], endTime);
    if (wanted.length > 0) return waveletFor(wanted);
    throw new InputError(
      [...own, "wavelet"],
      "is missing. Give one, as in { type: gaussian, omega: 10, width: 0.5 }, or give maxwell.spectrum and it is chosen.",
    );
  });
}

/** The second-order form takes ∇·E as 0, and would send any charge off as a wave that does not exist. */
function requireNoCharge(evolution: Evolution, initials: readonly (readonly Formula[])[]): void {
  const given = initials.flatMap((fields) => fields.slice(0, 3)).find(({ constant }) => constant === undefined);
  if (!given) return;
  const state = evolution.state();
  const [, size] = extent(
    state.places.flatMap((place) => (place < 3 ? extent(state.nodal(place)[0]).map(Math.abs) : [])),
  );
  const share = divergenceOf(
    state,
    [],
    0,
    state.grid.communicator.max(size) / Math.hypot(...sideLengths(state.grid.bounds)),
  );
  if (share > mostDivergence)
    throw new InputError(
      given.path.slice(0, -1),
      `on this grid, the divergence of E is ${share.toPrecision(2)} of its gradient, and the solver takes no free charge. Give an E with no divergence that suits the walls and interfaces, or give H alone.`,
    );
}

/** A source that is already on at time 0 starts with a jolt. */
function adviseOnStart(
  { incident, dipoles }: Experiment,
  wavelets: readonly Wavelet[],
  { waves }: Evolution,
  { min, max }: Box,
  endTime: number,
): string[] {
  const entry =
    incident && waves
      ? -waves.delayOf(
          incident,
          min.map((least, axis) => (incident.direction[axis] < 0 ? max[axis] : least)),
        )
      : 0;
  return [
    ...(incident ? [{ ...incident, start: entry }] : []),
    ...dipoles.map((dipole) => ({ ...dipole, start: 0 })),
  ].flatMap(({ signal = () => 0, start, path: own }, source) => {
    const peak =
      wavelets[source].peak ??
      extent(range(2001).map((sample) => Math.abs(signal(start + (sample * endTime) / 2000))))[1];
    const [, early] = extent(range(51).map((sample) => Math.abs(signal((start * sample) / 50))));
    if (!(Math.max(start > 0 ? early : 0, Math.abs(signal(start))) > doubtful.start * peak)) return [];
    return [
      `${formatPath([...own, "wavelet"])}: is already on at time 0, while the rest of the field starts from nothing, which lowers the order. Delay it, or let it rise smoothly.`,
    ];
  });
}
