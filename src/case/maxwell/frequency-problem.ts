// Light at one frequency, or at several in turn.
import { extent, range } from "../../algebra/arrays.js";
import type { Complex } from "../../algebra/complex.js";
import { InputError } from "../../runtime/errors.js";
import { addRadiated } from "../../solvers/maxwell/dipole-field.js";
import { blobCells } from "../../solvers/maxwell/dipoles.js";
import type { Six } from "../../solvers/maxwell/incident.js";
import { Monitors } from "../../solvers/maxwell/monitors.js";
import { divergenceOf, type State, valuesOf } from "../../solvers/maxwell/state.js";
import type { Attempt, Outcome, Problem } from "../problem.js";
import type { Callbacks } from "../problems.js";
import { harmonicLayers } from "../layers.js";
import { adviseOnResolution, requireResolution } from "./advice.js";
import { errorFloor, refuseKeys } from "./common.js";
import { probeSites } from "./samples.js";
import { ElectromagneticField } from "./fields.js";
import { directionsOf, type MaxwellFrequencyDetails, powersOf, toResponse } from "./results.js";
import type { Scene } from "./scene.js";
import { sweep, sweepDemands } from "./sweep.js";

export function frequencyProblem(
  scene: Scene,
  omegas: readonly number[],
  { onFields }: Callbacks,
): Problem<MaxwellFrequencyDetails> {
  const { settings, block, units, axes } = scene;
  const { probes = [], fluxes = [], output, dimension } = settings;
  const inTime = "is for a run in time. Remove it, or give endTime in place of the frequency.";
  refuseKeys(block, ["maxwell"], ["initial", "spectrum", "resonances", "highestFrequency"], inTime);
  refuseKeys(block.incident, ["maxwell", "incident"], ["wavelet", "origin"], inTime);
  block.dipoles?.forEach((dipole, index) => refuseKeys(dipole, ["maxwell", "dipoles", index], ["wavelet"], inTime));
  refuseKeys(
    output?.snapshots ? output : { ...output, snapshots: undefined },
    ["output"],
    ["snapshots", "probeEvery"],
    inTime,
  );
  if (block.method === "yee")
    throw new InputError(
      ["maxwell", "method"],
      "yee runs only in time. Give endTime and a spectrum, or remove the method.",
    );
  if (!block.incident && !block.dipoles?.length)
    throw new InputError(
      ["maxwell", "incident"],
      "is missing, and nothing else drives the field. Give a plane wave, as in { direction: [1, 0] }, or dipoles.",
    );
  for (const material of scene.materials.values()) for (const omega of omegas) material.at(omega);
  const wavenumberIn = (body: number | undefined): number => scene.wavenumbersAt(omegas, [body])[1];

  async function run(attempt: Attempt): Promise<Outcome<MaxwellFrequencyDetails>> {
    const { pacer, grid, comparison } = attempt;
    const { composite, walls } = grid;
    requireResolution(grid, wavenumberIn);
    const lit = omegas.map((omega) => scene.experimentAt(grid, omega));
    const [sites, { angles, directions }] = [probeSites(composite, probes), directionsOf(settings, composite.bounds)];
    const monitors = new Monitors(composite, walls, lit[0].experiment, fluxes, directions);
    const plan = { jobs: lit, walls, iteration: block, probes, keeps: 1 };
    const swept = await sweep(attempt, plan, async (solution, index) => {
      const [{ state, waves, known, blurred, residuals }, { omega, experiment }] = [solution, lit[index]];
      const fields = new ElectromagneticField<Complex>(state, units, Infinity, omega);
      const outer = experiment.matterOf(composite.zones[0]);
      const powers = monitors.measure(restAt(state, monitors), omega, outer, waves, known);
      const values = fields.valuesAt(probes, sites).map((components, probe) => ({ at: probes[probe], ...components }));
      const floor = waves ? (omega / waves.speed) * Math.hypot(...waves.waves[0].amplitude) : 0;
      const sources = blurred.map(({ at }) => at);
      const divergence = divergenceOf(state, sources, 2 * blobCells * grid.summary.spacing, floor);
      if (!comparison) await pacer.aside(async () => onFields?.(fields));
      const response = toResponse(omega, values, powers, { angles, axes, units, dimension });
      return { response, divergence, residuals };
    });

    const spectrum = swept.readings.map(({ response }) => response);
    const fields = new ElectromagneticField<Complex>(swept.states[0], units, Infinity, omegas[0]);
    const field = fields.component(fields.chiefName);
    const details: MaxwellFrequencyDetails = {
      ...spectrum[0],
      ...swept.work,
      residuals: swept.readings[0].residuals,
      method: "overset",
      divergence: extent(swept.readings.map(({ divergence }) => divergence))[1],
      spectrum,
      fields,
      field,
      sample: (point: readonly number[]) => fields.sample(point),
      raster: field.raster.bind(field),
    };
    const notes = [
      ...adviseOnResolution(grid, wavenumberIn),
      ...lit.flatMap((job) => job.notes).slice(0, 1),
      ...swept.notes,
    ];
    const deliver = async (): Promise<void> => (comparison ? onFields?.(fields) : undefined);
    return {
      details,
      samples: [...swept.samples, ...powersOf(spectrum)],
      notes,
      tolerance: swept.tolerance,
      deliver: comparison && onFields && omegas.length > 1 ? undefined : deliver,
    };
  }

  return {
    sweepLength: omegas.length,
    pointSourceCount: block.dipoles?.length ?? 0,
    // The stepper's three levels, and six states of two.
    bytesPerPoint: () => 8 * 15 * axes.length,
    demands(bounds) {
      const [any, outer] = [undefined, [undefined]].map((bodies) => scene.wavenumbersAt(omegas, bodies)[1]);
      return sweepDemands(bounds, { any, outer }, block, ["maxwell"]);
    },
    layers: (bounds, echo) => harmonicLayers(scene.outerWavenumbersAt(omegas, bounds), echo, errorFloor),
    run,
  };
}

/** The field at the monitors' points, less the incident wave. */
function restAt(state: State, { points }: Monitors): Six<Complex>[] {
  if (points.length === 0) return [];
  const values = valuesOf(
    state,
    points.map(({ at }) => at),
    points.map(({ site }) => site),
    state.places,
    false,
  );
  const found = range(6).map((place) => values[state.places.indexOf(place)]);
  return points.map(({ at, site: { component } }, point) => {
    const six = found.map((parts): Complex => (parts ? [parts[0][point], parts[1][point]] : [0, 0]));
    return addRadiated(six, state.media[component.zone].radiators, at) ?? six;
  });
}
