// What the problems of light and of sound in materials share.
import { clamp, extent, range } from "../../algebra/arrays.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import type { LayerDesign } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import { isBehindWall } from "../../grid/stencils.js";
import { speedError } from "../../operators/dispersion.js";
import { supergridDesign } from "../../operators/tuned-layer.js";
import type { Archive } from "../../runtime/archive.js";
import { formatNumber, formatPath, InputError, type KeyPath } from "../../runtime/errors.js";
import { blobCells } from "../../solvers/maxwell/dipoles.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { Series } from "../../solvers/maxwell/spectra.js";
import { type State, valuesOf } from "../../solvers/maxwell/state.js";
import type { Evolution } from "../../solvers/maxwell/transient.js";
import { clearOf } from "../accuracy/comparison.js";
import type { Grid } from "../grid.js";
import type { Attempt, Comparison, Samples } from "../problem.js";
import { requireRoomForSeries } from "../recorder.js";
import type { CaseSettings } from "../schema/case.js";
import { resample } from "../wave-problem.js";

export const highestOrder = 4;

/** A wave that has faded by the end is judged against this share of its peak, which is looked for so often, at so many places. */
const fading = { faintest: 0.01, looks: 16, places: 2000 };

/** With fewer points to a wavelength than these, by order / 2 − 1, a result gets a note. */
const fewestPoints = [10, 6];

/** With a given spacing, the layers' echo is this share of the phase error, within these limits. */
const echoShare = 0.3;
const echoLimits = [1e-7, 1e-4] as const;

export function requireOrderAndShapes({ grid, components }: CaseSettings, what: string): void {
  if ((grid?.order ?? highestOrder) > highestOrder)
    throw new InputError(["grid", "order"], `must be 2 or 4 for ${what}.`);
  if (components) throw new InputError(["components"], `cannot be used for ${what}. Give a domain, and any bodies.`);
}

/** Layers for some frequencies. `wavenumbers` are the least and the greatest in the media that reach them. */
export function harmonicLayers(wavenumbers: readonly [number, number], echo: number | undefined): LayerDesign {
  const designs = new Map<number, LayerDesign>();
  return (site) => {
    // Round bodies far smaller than a wavelength, the field changes over lengths like the box's.
    const cellPhase = Math.max(wavenumbers[1] * site.spacing, (2 * Math.PI) / site.boxCells);
    const wanted =
      echo ?? clamp(echoShare * (site.boxCells * cellPhase + 12) * speedError(site.order, cellPhase), ...echoLimits);
    const design = designs.get(wanted) ?? supergridDesign({ wavenumbers, echo: wanted });
    designs.set(wanted, design);
    return design(site);
  };
}

/** Those for a run in time, over which waves go some distance. */
export function transientLayers(bounds: Box, distance: number, wavenumber: number, echo: number): LayerDesign {
  return supergridDesign({
    wavenumbers: [Math.min(0.3 / Math.max(distance, ...sideLengths(bounds)), wavenumber), wavenumber],
    echo,
  });
}

/** The bodies that are slabs, and so reach the sides of a box. */
export function slabsOf({ bodies, solids }: CaseSettings, { min, max }: Box): number[] {
  return (solids?.bodies ?? bodies ?? []).flatMap((body, index) =>
    body.shape === "box" &&
    body.material &&
    min.filter((least, axis) => body.min[axis] > least || body.max[axis] < max[axis]).length <= 1
      ? [index]
      : [],
  );
}

/** A note on the material that has the fewest points to a wavelength, if they are too few. */
export function adviseOnResolution({ composite }: Grid, wavenumberIn: (body: number | undefined) => number): string[] {
  const counts = composite.zones.map((body, zone) => {
    const cell = Math.max(...(composite.backgrounds[zone].mapping.axes ?? []).map(({ spacing }) => spacing));
    return (2 * Math.PI) / (wavenumberIn(body) * cell);
  });
  const [fewest] = extent(counts);
  if (!(fewest < fewestPoints[composite.order / 2 - 1])) return [];
  const body = composite.zones[counts.indexOf(fewest)];
  const where = body === undefined ? "" : ` in ${formatPath(["bodies", body])}`;
  return [
    `There are only ${formatNumber(fewest)} points to a wavelength${where}, or to 2π skin depths, so the result will be poor. Use a smaller spacing, or grid.accuracy.`,
  ];
}

/** The sources are spread over some cells. */
export function adviseOnDipoles(
  probes: readonly (readonly number[])[],
  dipoles: Experiment["dipoles"],
  { summary }: Grid,
  cells = blobCells,
): string[] {
  const isClear = clearOf(
    dipoles.map(({ at }) => at),
    cells * summary.spacing,
  );
  const close = probes.findIndex((probe) => !isClear(probe));
  return close < 0
    ? []
    : [
        `probes[${close}]: is within ${cells > 1 ? `${cells} cells` : "a cell"} of a source, which is spread about that far, so its value is rough at best.`,
      ];
}

export function probeSites(grid: CompositeGrid, probes: readonly (readonly number[])[]): Site[] {
  return probes.map((at, index) => SiteFinder.of(grid).require(at, ["probes", index]));
}

/** The places of a comparison. Those beside a source have no site, and nor have those on an interface, where the field jumps. */
function comparedSites(
  grid: CompositeGrid,
  { places, clearance }: Comparison,
  { dipoles }: Experiment,
  stride = 1,
): [readonly (readonly number[])[], (Site | undefined)[]] {
  const isClear = clearOf(
    dipoles.map(({ at }) => at),
    clearance,
  );
  const points = places.filter((_, index) => index % stride === 0);
  const isOnInterface = ({ component, coordinates }: Site): boolean =>
    grid.zones.length > 1 && isBehindWall(component, coordinates, -1e-3);
  const sites = SiteFinder.of(grid)
    .findAll(points)
    .map((site, place) => (site && isClear(points[place]) && !isOnInterface(site) ? site : undefined));
  return [points, sites];
}

/** A function that gives the samples of E, and of H if the state has it. `peak` is the most that E has been. */
export function samplerOf(
  grid: CompositeGrid,
  comparison: Comparison | undefined,
  experiment: Experiment,
  stride = 1,
): (state: State, peak?: number) => Samples[] {
  if (!comparison) return () => [];
  const [points, sites] = comparedSites(grid, comparison, experiment, stride);
  return (state, peak = 0) =>
    [true, false].flatMap((isElectric) => {
      const places = state.places.filter((place) => place < 3 === isElectric);
      const admittance = isElectric ? 1 : Math.sqrt(Math.abs(state.media[0].epsilon) / state.media[0].mu);
      return places.length > 0
        ? [
            {
              parts: valuesOf(state, points, sites, places).flat(),
              leastAmplitude: fading.faintest * peak * admittance,
            },
          ]
        : [];
    });
}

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
    ? comparedSites(composite, comparison, experiment, Math.ceil(comparison.places.length / fading.places))[1]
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
    if (comparison && step % Math.ceil(steps / fading.looks) === 0) {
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

/** Refuses the first of some keys that a block has. */
export function refuseKeys(block: object | undefined, path: KeyPath, keys: readonly string[], detail: string): void {
  const key = keys.find((one) => block && Reflect.get(block, one) !== undefined);
  if (key) throw new InputError([...path, key], detail);
}
