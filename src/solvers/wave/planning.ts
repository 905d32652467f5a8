// What is decided before a wave is stepped: its memory, its time step and its dissipation.
import { offsetsWithin } from "../../algebra/arrays.js";
import type { Formula } from "../../geometry/formula.js";
import type { Discretization } from "../../operators/discretization.js";
import { isUniform, type Medium } from "../../operators/medium.js";
import { usedOffsets } from "../../operators/stencil-operator.js";
import { formatNumber, InputError } from "../../runtime/errors.js";

const defaultCfl = 0.9;
const mostSteps = 1e9;

/** The engine memory that a point of a Cartesian grid needs, at most. */
export function bytesPerPoint(order: number, dimension: number, medium: Medium, source: Formula): number {
  const reach = order / 2;
  const stencilLength = (within: number): number =>
    isUniform(medium) ? 0 : usedOffsets(offsetsWithin(within, dimension), within, true).length;
  const levels = 3;
  const coefficients = isUniform(medium) ? 0 : stencilLength(reach) + dimension;
  const products = source.constant === 0 ? 0 : source.separate()?.length;
  const forSource = products === undefined ? order + 1 + (reach - 1) * stencilLength(reach - 1) : products * reach;
  return 8 * (levels + coefficients + forSource);
}

/** The largest stable step times `cfl`, shrunk to divide the end time if there is one. */
export function chooseTimeStep(
  { rate }: Discretization,
  cfl = defaultCfl,
  endTime?: number,
): { timeStep: number; steps: number | undefined } {
  const largest = cfl / rate;
  if (!endTime) return { timeStep: largest, steps: endTime };
  const steps = Math.max(1, Math.ceil(endTime / largest - 1e-9));
  if (steps > mostSteps) {
    const detail = `would take ${steps.toPrecision(2)} steps of ${formatNumber(largest)}, and a run may take ${mostSteps.toPrecision(1)}. Check its units against those of the speed.`;
    throw new InputError(["wave", "endTime"], detail, "too-large");
  }
  return { timeStep: endTime / steps, steps };
}

/** Only one Cartesian grid, with a uniform medium and no Robin wall, is sure to be stable with no dissipation. */
export function defaultDissipation({ parts, walls }: Discretization): number {
  const isPlain =
    parts.length === 1 &&
    parts[0].coefficients.areConstant &&
    walls.every(({ value, derivative }) => value * derivative === 0);
  return isPlain ? 0 : 1;
}
