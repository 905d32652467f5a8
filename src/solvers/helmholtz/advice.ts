// Notes on what may harm a Helmholtz solution, and the refusal of a frequency that the grid cannot carry at all.
import { clamp } from "../../algebra/arrays.js";
import { speedError } from "../../operators/dispersion.js";
import { describeDoubt, findDoubts } from "../../operators/doubts.js";
import { dataOf } from "../../operators/wall-condition.js";
import { formatNumber, formatPath, InputError, type KeyPath } from "../../runtime/errors.js";
import { adviseOnLayers, adviseOnWallsInLayers } from "../wave/advice.js";
import type { Drive } from "./loads.js";
import type { HelmholtzOperator } from "./operator.js";
import type { Extent } from "./planning.js";
import type { Surroundings } from "./surroundings.js";

const fewestPointsPerWavelength = 3;

/** A phase error across the domain of more than this many radians gets a note. */
const largestPhaseError = 0.2;

/** So does a medium that varies by more than this share along the absorbing sides, under a plane wave. */
const largestVariation = 1e-4;

/** And a resonance within this share of the frequency, or within this many times the error in its own. */
const nearResonance = { share: 1e-4, errors: 10 };

export function adviseOnOperator({ discretization, walls }: HelmholtzOperator): string[] {
  return [...findDoubts(discretization).map(describeDoubt), ...adviseOnWallsInLayers(discretization.grid, walls, [0])];
}

export function adviseOnResolution(
  order: number,
  { cellTime, crossingTime }: Extent,
  omega: number,
  path: KeyPath = ["helmholtz", "omega"],
): string[] {
  const points = (2 * Math.PI) / (omega * cellTime);
  const sight = `${formatNumber(omega)} leaves ${points.toPrecision(2)} points per wavelength`;
  const remedy = "Use a smaller spacing or a higher order, or give grid.accuracy instead.";
  if (points < fewestPointsPerWavelength)
    throw new InputError(
      path,
      `${sight}, and a grid needs ${fewestPointsPerWavelength} to carry a wave at all. ${remedy}`,
    );
  const phaseError = omega * crossingTime * speedError(order, omega * cellTime);
  if (phaseError <= largestPhaseError) return [];
  return [
    `${formatPath(path)}: ${sight}, so a wave's phase may be off by ${phaseError.toPrecision(2)} radians across the domain. ${remedy}`,
  ];
}

export function adviseOnDrive(
  { discretization: { grid }, walls }: HelmholtzOperator,
  { source, pointSources, direction }: Drive,
  surroundings: Surroundings | undefined,
): string[] {
  const formulas = [...source, ...walls.flatMap(dataOf)];
  const isDriven = direction || pointSources.length > 0 || formulas.some(({ constant }) => constant !== 0);
  const { size = 0, path = [] } = (direction && surroundings?.variation) ?? {};
  return [
    ...(isDriven ? [] : ["The solution is 0: there are no sources, wall values or incident wave."]),
    ...source.flatMap((formula) =>
      grid.hasLayers && formula.constant
        ? [`${formatPath(formula.path)}: goes on beyond the absorbing sides, where the layers distort it.`]
        : adviseOnLayers(grid, formula, [0]),
    ),
    ...(size > largestVariation
      ? [
          `${formatPath(path)}: changes by a share of ${size.toPrecision(1)} along the absorbing sides, and scatters from beyond them, which is only roughly included. Enlarge the box.`,
        ]
      : []),
  ];
}

/** `detuning` is the share of the frequency within which a resonance is known to lie. */
export function adviseOnResonance(order: number, { cellTime }: Extent, omega: number, detuning = Infinity): string[] {
  const limit = clamp(nearResonance.errors * speedError(order, omega * cellTime), nearResonance.share, 0.01);
  if (!(detuning < limit)) return [];
  return [
    "helmholtz.omega: is near a resonance, where the field is large and far more sensitive to the grid. Check it with grid.accuracy or `overset converge`; `modes` lists the resonances.",
  ];
}
