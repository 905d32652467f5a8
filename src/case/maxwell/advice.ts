// Notes on what may harm a field of light, or of sound in materials, and the refusal of a grid that cannot carry it.
import { extent } from "../../algebra/arrays.js";
import { formatNumber, formatPath, InputError } from "../../runtime/errors.js";
import { blobCells } from "../../solvers/maxwell/dipoles.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { clearOf } from "../accuracy/comparison.js";
import type { Grid } from "../grid.js";

/** With fewer points to a wavelength than these, by order / 2 − 1, a result gets a note. */
const fewestPoints = [10, 6];

/** With fewer than these, a grid carries no wave at all. */
const fewestToCarry = 3;

type WavenumberIn = (body: number | undefined) => number;

/** The points to a wavelength, zone by zone. */
function countPoints({ composite }: Grid, wavenumberIn: WavenumberIn): number[] {
  return composite.zones.map((body, zone) => {
    const cell = Math.max(...(composite.backgrounds[zone].mapping.axes ?? []).map(({ spacing }) => spacing));
    return (2 * Math.PI) / (wavenumberIn(body) * cell);
  });
}

/** Refuses a grid that carries the wave in none of its materials. One such material may be a metal, and gets only a note. */
export function requireResolution(grid: Grid, wavenumberIn: WavenumberIn): void {
  const [, most] = extent(countPoints(grid, wavenumberIn));
  if (most < fewestToCarry)
    throw new InputError(
      ["grid", "spacing"],
      `leaves ${formatNumber(most)} points to a wavelength, and a grid needs ${fewestToCarry} to carry a wave at all. Check the units of the frequency or the wavelength, or use a smaller spacing.`,
    );
}

/** A note on the material that has the fewest points to a wavelength, if they are too few. */
export function adviseOnResolution(grid: Grid, wavenumberIn: WavenumberIn): string[] {
  const [{ composite }, counts] = [grid, countPoints(grid, wavenumberIn)];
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
