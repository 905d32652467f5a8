// Undivided differences along one axis. With S u = 2u − u₊ − u₋ and D u = (u₊ − u₋)/2,
//
//   ∂² = −Σ_k β_k S^(k+1)        ∂ = Σ_k γ_k D S^k
//
// and each term k, its *grade*, adds two orders of accuracy and one point of reach.
import { range } from "../algebra/arrays.js";
import type { CartesianAxis } from "../geometry/mapping.js";

/** β_k */
export const secondDifferenceSeries: readonly number[] = [1, 1 / 12, 1 / 90, 1 / 560];
const beta = secondDifferenceSeries;
const gamma = [1, 1 / 6, 1 / 30, 1 / 140];

/** The terms at one node, by grade. Term k has 2k + 3 weights, centred on the node. */
export interface Differences {
  readonly first: readonly Float64Array[];
  readonly second: readonly Float64Array[];
}

/**
 * In a layer whose cells are w times the spacing, S becomes −w⁻¹ δ w⁻¹ δ and D becomes w⁻¹ D. Then ∂² is the same
 * polynomial in one symmetric operator everywhere, so the layer is stable, and reflects alike, at every order.
 */
function differencesWith(growth: (offset: number) => number): Differences {
  const timesS = (row: Float64Array): Float64Array => {
    const result = new Float64Array(row.length + 2);
    row.forEach((weight, index) => {
      const offset = index - (row.length - 1) / 2;
      const [before, after] = [-0.5, 0.5].map((half) => weight / (growth(offset) * growth(offset + half)));
      result[index] -= before;
      result[index + 1] += before + after;
      result[index + 2] -= after;
    });
    return result;
  };
  const powers = (start: Float64Array): Float64Array[] =>
    range(beta.length - 1).reduce((rows, k) => [...rows, timesS(rows[k])], [start]);
  return {
    first: powers(Float64Array.of(-0.5 / growth(0), 0, 0.5 / growth(0))).map((row, k) =>
      row.map((weight) => gamma[k] * weight),
    ),
    second: powers(timesS(Float64Array.of(1))).map((row, k) => row.map((weight) => -beta[k] * weight)),
  };
}

export const evenDifferences = differencesWith(() => 1);

/** The differences at each coordinate of an axis. */
export function differencesAlong(axis: CartesianAxis | undefined): (coordinate: number) => Differences {
  if (!axis?.layers.some(Boolean)) return () => evenDifferences;
  const known = new Map<number, Differences>();
  return (coordinate) => {
    if (coordinate - beta.length >= axis.firstEven && coordinate + beta.length <= axis.lastEven) return evenDifferences;
    const differences = known.get(coordinate) ?? differencesWith((offset) => axis.growth(coordinate + offset));
    known.set(coordinate, differences);
    return differences;
  };
}

/** The first `grades` terms, applied to an array at one place. */
export function differentiate(
  terms: readonly Float64Array[],
  grades: number,
  values: Float64Array,
  at: number,
  stride: number,
): number {
  let sum = 0;
  for (let grade = 0; grade < grades; grade++) {
    const weights = terms[grade];
    for (let k = 0, index = at - (grade + 1) * stride; k < weights.length; k++, index += stride) {
      sum += weights[k] * (values[index] - values[at]);
    }
  }
  return sum;
}
