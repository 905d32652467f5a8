import { extent, range } from "../../../algebra/arrays.js";
import { magnitude } from "../../../algebra/complex.js";
import type { Box } from "../../../geometry/box.js";
import { constantFormula } from "../../../geometry/formula.js";
import { PointKind } from "../../../grid/component.js";
import { SiteFinder } from "../../../grid/sampling.js";
import type { Drive } from "../../../solvers/helmholtz/loads.js";
import { requireFarField } from "../../../solvers/helmholtz/radiation.js";
import { Surroundings } from "../../../solvers/helmholtz/surroundings.js";
import { type Experiment, stackOf } from "../../../solvers/maxwell/experiment.js";
import { type Matter, permittivityOf, speedOf } from "../../../solvers/maxwell/matter.js";
import { copyImages, forEachPoint, type State, wholeNodal } from "../../../solvers/maxwell/state.js";
import { ComplexField } from "../../complex-field.js";
import { toFormula } from "../../expressions/formulas.js";
import { toJobs } from "../../helmholtz-equation.js";
import { type HelmholtzDetails, mostKeptFields, type HelmholtzResponse } from "../../helmholtz-problem.js";
import type { Attempt, Outcome, Problem } from "../../problem.js";
import type { Callbacks } from "../../problems.js";
import type { CaseSettings } from "../../schema/case.js";
import type { HelmholtzSettings } from "../../schema/helmholtz.js";
import { harmonicLayers } from "../../layers.js";
import { adviseOnResolution, requireResolution } from "../advice.js";
import { errorFloor, refuseKeys, slabsOf } from "../common.js";
import { probeSites } from "../samples.js";
import { directionsOf } from "../results.js";
import { sweep, sweepDemands } from "../sweep.js";
import { alongZ, asConductors, axes, cannot, type MatterOf } from "./as-light.js";

export function soundAtFrequencies(
  settings: CaseSettings,
  block: HelmholtzSettings,
  matterOf: MatterOf,
  matters: readonly Matter[],
  { onSolution }: Callbacks,
): Problem<HelmholtzDetails> {
  const { probes = [], fluxes = [] } = settings;
  refuseKeys(block, ["helmholtz"], ["stepsPerPeriod", "together", "krylov", "deflate"], `${cannot}. Remove it.`);
  const jobs = toJobs(block);
  const [lowest, highest] = extent(jobs.map(({ omega }) => omega));
  const wavenumberIn = (matter: Matter): number =>
    highest * Math.sqrt(matter.mu * magnitude(permittivityOf(matter, highest)));
  const experimentOf = ({ direction, pointSources, source, path }: Drive, omega: number): Experiment => ({
    ...{ path: ["helmholtz"], axes, matterOf, dissipation: block.dissipation },
    incident: direction && {
      direction: range(3).map((axis) => direction[axis] ?? 0),
      amplitude: alongZ,
      shift: 0,
      isScalar: true,
      path: [...path, "incident"],
    },
    dipoles: pointSources.map((source) => ({ ...source, type: "scalar", moment: alongZ })),
    sources: source.flatMap((space, part) =>
      space.constant === 0 ? [] : { space, time: (time: number) => (part ? Math.sin : Math.cos)(omega * time) },
    ),
  });

  async function run(attempt: Attempt): Promise<Outcome<HelmholtzDetails>> {
    const { pacer, grid, comparison } = attempt;
    const { composite } = grid;
    requireResolution(grid, (body) => wavenumberIn(matterOf(body)));
    const [walls, sites, { angles, directions }] = [
      asConductors(grid.walls),
      probeSites(composite, probes),
      directionsOf(settings, composite.bounds),
    ];
    const outer = matterOf(undefined);
    const medium = {
      speed: constantFormula(speedOf(outer)),
      density: constantFormula(outer.mu),
      damping: constantFormula(outer.oscillators[0]?.a1 ?? 0),
    };
    const density = toFormula(
      (point) => matterOf(composite.zones[SiteFinder.of(composite).find(point)?.component.zone ?? 0]).mu,
      [],
    );
    const surroundingsAt = (omega: number): Surroundings | undefined =>
      stackOf(composite, walls).slabs.length > 1 ? undefined : Surroundings.of(composite, grid.walls, medium, omega);
    for (const { drive } of angles.length > 0 ? jobs : [])
      requireFarField({ grid: composite, pointSources: drive.pointSources, surroundings: surroundingsAt(highest) }, [
        "output",
        "farField",
      ]);
    const keeps = jobs.length <= mostKeptFields;
    const plan = {
      jobs: jobs.map(({ omega, drive }) => ({ omega, experiment: experimentOf(drive, omega) })),
      ...{ walls, probes, iteration: block, places: axes, keeps: keeps ? jobs.length : 1 },
    };
    const fieldOf = (state: State, index: number): ComplexField => {
      const { omega, drive } = jobs[index];
      const surroundings = surroundingsAt(omega);
      const waves =
        drive.direction && surroundings?.incident(drive.direction, omega, [...drive.path, "incident", "direction"]);
      const parts = waves ? state.nodal(2).map((values) => values.slice()) : wholeNodal(state, axes)[0];
      if (waves)
        forEachPoint(
          composite,
          (kind) => kind !== PointKind.unused,
          ({ zone }, at, _node, point) =>
            zone > 0 && waves.valueAt(point).forEach((value, part) => (parts[part][at] -= value)),
        );
      for (const values of parts) copyImages(composite, values);
      return new ComplexField({
        grid: composite,
        omega,
        medium: { density },
        parts,
        waves,
        surroundings,
        pointSources: drive.pointSources,
      });
    };
    const { readings, states, samples, notes, tolerance, work } = await sweep(attempt, plan, async (solved, index) => {
      const [{ omega, drive, excitation }, field] = [jobs[index], fieldOf(solved.state, index)];
      const [[re, im], residual] = [field.valuesAt(probes, sites), solved.residuals.at(-1) ?? 0];
      const reading: Omit<HelmholtzResponse, "field"> = {
        ...{
          omega,
          excitation,
          method: "explicit",
          residual,
          krylovResidual: residual,
          residuals: solved.residuals,
          iterations: solved.residuals.length,
        },
        probes: probes.map((at, probe) => ({ at, u: [re[probe], im[probe]] })),
        fluxes: fluxes.map(({ from, to }) => field.flux(from, to)),
        farField:
          angles.length > 0 ? { angles, values: directions.map((direction) => field.farField(direction)) } : undefined,
        crossSections:
          drive.pointSources.length === 0 && drive.source.every(({ constant }) => constant === 0)
            ? field.crossSections
            : undefined,
      };
      if (!comparison) await pacer.aside(async () => onSolution?.({ ...reading, field }));
      return reading;
    });
    const kept = states.map((state, index): HelmholtzResponse => ({
      ...readings[index],
      field: fieldOf(state, index),
    }));
    const solutions = readings.map((reading, index) => kept.at(index) ?? { ...reading, field: undefined });
    const [first] = kept;
    const details: HelmholtzDetails = {
      ...first,
      ...work,
      ...{ solutions, applications: work.steps, krylovResidual: work.residual },
      sample: (point) => first.field.sample(point),
      raster: (size) => first.field.raster(size),
    };
    const deliver = async (): Promise<void> => {
      for (const solution of comparison && keeps ? kept : []) await onSolution?.(solution);
    };
    return {
      details,
      samples,
      notes: [...adviseOnResolution(grid, (body) => wavenumberIn(matterOf(body))), ...notes],
      tolerance,
      deliver: comparison && onSolution && !keeps ? undefined : deliver,
    };
  }

  const outerSpeeds = (bounds: Box): number[] =>
    extent([undefined, ...slabsOf(settings, bounds)].map((body) => speedOf(matterOf(body))));
  return {
    sweepLength: jobs.length,
    pointSourceCount: extent(jobs.map(({ drive }) => drive.pointSources.length))[1],
    bytesPerPoint: () => 8 * 15,
    demands(bounds) {
      const wavenumbers = { any: extent(matters.map(wavenumberIn))[1], outer: highest / outerSpeeds(bounds)[0] };
      return {
        ...sweepDemands(bounds, wavenumbers, block, ["helmholtz"]),
        sources: jobs.flatMap(({ drive }) => drive.source),
      };
    },
    layers: (bounds, echo) =>
      harmonicLayers([lowest / outerSpeeds(bounds)[1], highest / outerSpeeds(bounds)[0]], echo, errorFloor),
    run,
  };
}
