import { extent, range } from "../algebra/arrays.js";
import type { Complex } from "../algebra/complex.js";
import { type Box, sideLengths } from "../geometry/box.js";
import type { LayerDesign } from "../grid/component.js";
import { faceRule } from "../grid/gradients.js";
import { SiteFinder } from "../grid/sampling.js";
import { Slice } from "../grid/slice.js";
import { matchedDesign, oneWavelengthDesign } from "../operators/tuned-layer.js";
import { hasData } from "../operators/wall-condition.js";
import { InputError } from "../runtime/errors.js";
import { bytesPerPoint } from "../solvers/helmholtz/planning.js";
import { type CrossSections, requireFarField } from "../solvers/helmholtz/radiation.js";
import { Surroundings } from "../solvers/helmholtz/surroundings.js";
import type { Drive } from "../solvers/helmholtz/loads.js";
import { adviseOnProbes, clearOf } from "./accuracy/comparison.js";
import type { ComplexField } from "./complex-field.js";
import { toHelmholtzEquation, toJobs } from "./helmholtz-equation.js";
import { HelmholtzSolver, type HelmholtzSolution } from "./helmholtz-solver.js";
import { harmonicLayers } from "./layers.js";
import { speedRange } from "./media.js";
import type { Attempt, Outcome, Problem, Samples } from "./problem.js";
import type { CaseSettings } from "./schema/case.js";
import type { HelmholtzSettings } from "./schema/helmholtz.js";

/** The solution for one excitation at one frequency. */
export interface HelmholtzResponse extends HelmholtzSolution {
  /** Its angular frequency. */
  readonly omega: number;
  /** Its place in `helmholtz.excitations`, or 0. */
  readonly excitation: number;
  /** The total field at the case's probes, in order. */
  readonly probes: readonly { readonly at: readonly number[]; readonly u: Complex }[];
  /** Through the case's `fluxes`, in order. */
  readonly fluxes: readonly number[];
  /** If `output.farField` asked for it. Angles are in degrees; in three dimensions, within the plane of `output.slice`. */
  readonly farField?: { readonly angles: readonly number[]; readonly values: readonly Complex[] };
  /** Under a plane wave alone, in a medium with no damping at the absorbing sides. */
  readonly crossSections?: CrossSections;
}

/** The first solution, with the totals of all of them. */
export interface HelmholtzDetails extends HelmholtzResponse, Pick<ComplexField, "sample" | "raster"> {
  /** Each excitation at each frequency, in that order. If there are more than 16, only the first has its field. */
  readonly solutions: readonly (Omit<HelmholtzResponse, "field"> & Partial<Pick<HelmholtzResponse, "field">>)[];
  /** Time steps, in all. */
  readonly steps: number;
  /** Applications of L to a real field, in all. */
  readonly applications: number;
}

export const mostKeptFields = 16;

/** All solutions together are sampled at no more than this many places. */
const mostSamples = 4e6;

const errorFloor = { leastEcho: 5e-9, leastPhase: 0 };

export function helmholtzProblem(
  { probes = [], fluxes = [], output = {}, dimension }: CaseSettings,
  settings: HelmholtzSettings,
  onSolution: ((solution: HelmholtzResponse) => void | Promise<void>) | undefined,
): Problem<HelmholtzDetails> {
  const { medium, method } = toHelmholtzEquation(settings);
  const jobs = toJobs(settings);
  const drives = [...new Set(jobs.map(({ drive }) => drive))];
  const poles = drives.flatMap(({ pointSources }) => pointSources.map(({ at }) => at));
  const [lowest, highest] = extent(jobs.map(({ omega }) => omega));
  const keepsFields = jobs.length <= mostKeptFields;
  const angles = range(output.farField ?? 0).map((index) => (360 * index) / (output.farField ?? 1));
  if (
    !keepsFields &&
    !onSolution &&
    probes.length + fluxes.length + angles.length === 0 &&
    !drives.some(({ direction }) => direction)
  )
    throw new InputError(
      ["probes"],
      `are missing, so ${jobs.length} solves would leave nothing to show. Give probes or fluxes.`,
    );

  function layers(bounds: Box, echo: number | undefined): LayerDesign {
    const [slowest, fastest] = speedRange(medium, bounds);
    const wavenumbers = [lowest / fastest, highest / slowest] as const;
    if (method === "matexpre")
      return echo ? matchedDesign({ wavenumbers, echo }, fastest) : oneWavelengthDesign(wavenumbers[0], fastest);
    return harmonicLayers(wavenumbers, echo, errorFloor);
  }

  async function run({
    engine,
    pacer,
    grid,
    teams,
    tolerance,
    comparison,
  }: Attempt): Promise<Outcome<HelmholtzDetails>> {
    const { composite } = grid;
    const { places, clearance = 0 } = comparison ?? {};
    const [finder, slice] = [SiteFinder.of(composite), new Slice(composite.bounds, output.slice, ["output", "slice"])];
    const probeSites = probes.map((at, index) => finder.require(at, ["probes", index]));
    fluxes.forEach(({ from, to }, index) => faceRule(composite, from, to, ["fluxes", index]));
    for (const { pointSources } of drives) {
      for (const { at, path } of pointSources) finder.require(at, [...path, "at"]);
      if (angles.length === 0) continue;
      requireFarField(
        { grid: composite, pointSources, surroundings: Surroundings.of(composite, grid.walls, medium, highest) },
        ["output", "farField"],
      );
    }
    const stride = Math.ceil(((places?.length ?? 0) * jobs.length) / mostSamples);
    const points = places?.filter((_, index) => index % stride === 0) ?? [];
    const sites = finder.findAll(points);

    await pacer.begin("setup");
    const equation = toHelmholtzEquation(settings, tolerance);
    const own = teams.ownOf(jobs.length);
    const solver = new HelmholtzSolver(
      engine,
      grid,
      equation,
      own.map((index) => jobs[index].omega),
    );
    await pacer.begin("solve");
    const readings: { values: Omit<HelmholtzResponse, "field">; samples: Samples[] }[] = [];
    const fields: ComplexField[] = [];
    const ownJobs = own.map((index) => jobs[index]);
    await solver.solveAll(ownJobs, pacer, async (turn, { field, ...iteration }) => {
      const [index, { drive, excitation }] = [own[turn], ownJobs[turn]];
      const isScattering = isWaveAlone(drive) && !grid.walls.some(hasData);
      const [re, im] = field.valuesAt(probes, probeSites);
      const values: Omit<HelmholtzResponse, "field"> = {
        omega: field.omega,
        excitation,
        probes: probes.map((at, place) => ({ at, u: [re[place], im[place]] })),
        fluxes: fluxes.map(({ from, to }) => field.flux(from, to)),
        farField:
          angles.length > 0
            ? { angles, values: angles.map((angle) => field.farField(slice.directionAt(angle))) }
            : undefined,
        crossSections: isScattering ? field.crossSections : undefined,
        ...iteration,
      };
      const isClear = clearOf(
        drive.pointSources.map(({ at }) => at),
        clearance,
      );
      const clearSites = sites.map((site, place) => (isClear(points[place]) ? site : undefined));
      readings[turn] = { values, samples: places ? [{ parts: field.valuesAt(points, clearSites) }] : [] };
      if (keepsFields || index === 0) fields[index] = field;
      if (!keepsFields && !places) await pacer.aside(async () => onSolution?.({ ...values, field }));
    });

    const all = teams.merge(readings);
    const kept = all.slice(0, keepsFields ? Infinity : 1).map(({ values }, index): HelmholtzResponse => {
      const parts = teams.share(fields.at(index)?.harmonic.parts);
      return { ...values, field: fields.at(index) ?? solver.fieldOf(jobs[index], parts) };
    });
    const solutions = all.map(({ values }, index) => kept.at(index) ?? { ...values, field: undefined });
    const samples = all.flatMap((reading) => reading.samples);
    const deliver = async (): Promise<void> => {
      for (const solution of keepsFields ? kept : []) await pacer.aside(async () => onSolution?.(solution));
    };
    const [first] = kept;
    const worstOf = (key: "residual" | "krylovResidual"): number =>
      extent(solutions.map((solution) => solution[key]))[1];
    const details: HelmholtzDetails = {
      ...first,
      ...teams.total(solver.work),
      residual: worstOf("residual"),
      krylovResidual: worstOf("krylovResidual"),
      solutions,
      sample: (point) => first.field.sample(point),
      raster: (size) => first.field.raster(size),
    };
    const notes = [...teams.union(solver.notes), ...adviseOnProbes(probes, poles, grid.summary)];
    solver.dispose();
    const isHeldBack = places && onSolution && !keepsFields;
    return { details, samples, notes, tolerance: equation.tolerance, deliver: isHeldBack ? undefined : deliver };
  }

  return {
    sweepLength: settings.together ? 1 : jobs.length,
    pointSourceCount: extent(drives.map(({ pointSources }) => pointSources.length))[1],
    bytesPerPoint: (order) => bytesPerPoint(order, dimension, medium),
    demands(bounds) {
      const wavenumber = highest / speedRange(medium, bounds)[0];
      const isPlain = [medium.speed, medium.density].every(({ constant }) => constant) && medium.damping.constant === 0;
      return {
        wavenumber,
        phase: wavenumber * Math.hypot(...sideLengths(bounds)),
        fields: [medium.speed, medium.density, medium.damping],
        sources: drives.slice(0, mostKeptFields).flatMap(({ source }) => source),
        times: [0],
        tolerance: { value: settings.tolerance, path: ["helmholtz", "tolerance"] },
        isPredictable:
          isPlain &&
          method !== "matexpre" &&
          !settings.tolerance &&
          drives.every(({ source }) => source.every(({ constant }) => constant === 0)),
      };
    },
    layers,
    run,
  };
}

function isWaveAlone({ source, pointSources }: Drive): boolean {
  return pointSources.length === 0 && source.every(({ constant }) => constant === 0);
}
