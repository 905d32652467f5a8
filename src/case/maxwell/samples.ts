// Where a field of light is read: at the probes, and at the places by which grids are compared.
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import { isBehindWall } from "../../grid/stencils.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { type State, valuesOf } from "../../solvers/maxwell/state.js";
import { clearOf } from "../accuracy/comparison.js";
import type { Comparison, Samples } from "../problem.js";

/** A wave that has faded by the end is judged against this share of its peak. */
const faintest = 0.01;

export function probeSites(grid: CompositeGrid, probes: readonly (readonly number[])[]): Site[] {
  return probes.map((at, index) => SiteFinder.of(grid).require(at, ["probes", index]));
}

/** The places of a comparison. Those beside a source have no site, and nor have those on an interface, where the field jumps. */
export function comparedSites(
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
              leastAmplitude: faintest * peak * admittance,
            },
          ]
        : [];
    });
}
