// Notes on what may harm a field of light, or of sound in materials.
import { extent } from "../../algebra/arrays.js";
import { formatNumber, formatPath } from "../../runtime/errors.js";
import { blobCells } from "../../solvers/maxwell/dipoles.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { clearOf } from "../accuracy/comparison.js";
import type { Grid } from "../grid.js";

/** With fewer points to a wavelength than these, by order / 2 − 1, a result gets a note. */
const fewestPoints = [10, 6];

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
