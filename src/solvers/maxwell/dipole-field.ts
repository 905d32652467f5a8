// The field of a point dipole at one frequency in a uniform medium. With G = e^(ikr)/4πr, or (i/4) H₀(kr) in the plane,
//
//   electric     E = (k² + ∇∇·) pG / ε     H = −iω ∇G × p        magnetic     H = (k² + ∇∇·) mG     E = iωμ ∇G × m
import { dot, range } from "../../algebra/arrays.js";
import { type Complex, exponential, minus, plus, scaled, times } from "../../algebra/complex.js";
import { hankel } from "../../algebra/hankel.js";
import { cross } from "../../geometry/solids/solid.js";
import type { Six } from "./incident.js";

/** A dipole and its medium, as plain data. */
export interface Radiator {
  readonly at: readonly number[];
  readonly isMagnetic: boolean;
  /** It has three entries. */
  readonly moment: readonly number[];
  readonly amplitude: Complex;
  readonly omega: number;
  readonly epsilon: number;
  readonly mu: number;
  /** Within this distance, where no grid could show it, the field levels off. */
  readonly core: number;
}

/** Some field at a point, or none, with that of some dipoles added. */
export function addRadiated(
  given: Six<Complex> | undefined,
  radiators: readonly Radiator[] | undefined,
  point: ArrayLike<number>,
): Six<Complex> | undefined {
  return (radiators ?? []).reduce(
    (sum, radiator) => fieldOf(radiator, point).map((value, place) => (sum ? plus(sum[place], value) : value)),
    given,
  );
}

function fieldOf(
  { at, isMagnetic, moment, amplitude, omega, epsilon, mu, core }: Radiator,
  point: ArrayLike<number>,
): Six<Complex> {
  const [dimension, wavenumber] = [at.length, omega * Math.sqrt(epsilon * mu)];
  const offset = range(3).map((axis) => (axis < dimension ? point[axis] - at[axis] : 0));
  const radius = Math.max(core, Math.hypot(...offset));
  // ∇G = slope · x and ∇∇G = slope + bend · x xᵀ
  const [value, slope] = greenAt(dimension, wavenumber, radius).map((part) => times(amplitude, part));
  const bend = scaled(-(radius ** -2), plus(scaled(wavenumber ** 2, value), scaled(dimension, slope)));
  const along = range(3).map((axis) =>
    plus(
      scaled(moment[axis], plus(scaled(wavenumber ** 2, value), axis < dimension ? slope : [0, 0])),
      scaled(offset[axis] * dot(offset, moment), bend),
    ),
  );
  const around = cross(offset, moment).map((share) => times([0, omega * share], slope));
  return isMagnetic
    ? [...around.map((part) => scaled(mu, part)), ...along]
    : [...along.map((part) => scaled(1 / epsilon, part)), ...around.map((part) => scaled(-1, part))];
}

/** G, and G′/r. */
function greenAt(dimension: number, wavenumber: number, radius: number): Complex[] {
  if (dimension === 2) {
    const [zeroth, first] = hankel(wavenumber * radius);
    return [times([0, 1 / 4], zeroth), times([0, -wavenumber / (4 * radius)], first)];
  }
  const value = scaled(1 / (4 * Math.PI * radius), exponential([0, wavenumber * radius]));
  return [value, minus(times([0, wavenumber / radius], value), scaled(radius ** -2, value))];
}
