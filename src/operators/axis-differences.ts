// Undivided differences along one axis. With S u = 2u − u₊ − u₋ and D u = (u₊ − u₋)/2,
//
//   ∂² = −Σ_k β_k S^(k+1)        ∂ = Σ_k γ_k D S^k
//
// and each term k, its *grade*, adds two orders of accuracy and one point of reach.
import type { CartesianAxis } from "../geometry/mapping.js";

/** β_k */
export const secondDifferenceSeries: readonly number[] = [1, 1 / 12, 1 / 90, 1 / 560];
const beta = secondDifferenceSeries;
const gamma = [1, 1 / 6, 1 / 30, 1 / 140];

/** How far from a node the terms read the size of the cells. */
const reachInHalves = 2 * beta.length - 1;

/** The terms at one node, by grade. Term k has 2k + 3 weights, centred on the node. */
export interface Differences {
  readonly first: readonly Float64Array[];
  readonly second: readonly Float64Array[];
}

/**
 * In a layer whose cells are w times the spacing, S becomes −w⁻¹ δ w⁻¹ δ and D becomes w⁻¹ D. Then ∂² is the same
 * polynomial in one symmetric operator everywhere, so the layer is stable, and reflects alike, at every order.
 * `growths` holds w at each half of a cell, with the node in the middle.
 */
function differencesWith(growths: Float64Array): Differences {
  const timesS = (row: Float64Array): Float64Array => {
    const result = new Float64Array(row.length + 2);
    for (let index = 0, at = reachInHalves + 1 - row.length; index < row.length; index++, at += 2) {
      const before = row[index] / (growths[at] * growths[at - 1]);
      const after = row[index] / (growths[at] * growths[at + 1]);
      result[index] -= before;
      result[index + 1] += before + after;
      result[index + 2] -= after;
    }
    return result;
  };
  const series = (start: Float64Array, weights: readonly number[], sign: number): Float64Array[] => {
    const rows = [start];
    while (rows.length < weights.length) rows.push(timesS(rows[rows.length - 1]));
    for (let grade = 0; grade < rows.length; grade++)
      for (let tap = 0; tap < rows[grade].length; tap++) rows[grade][tap] *= sign * weights[grade];
    return rows;
  };
  const slope = 0.5 / growths[reachInHalves];
  return {
    first: series(Float64Array.of(-slope, 0, slope), gamma, 1),
    second: series(timesS(Float64Array.of(1)), beta, -1),
  };
}

export const evenDifferences = differencesWith(new Float64Array(2 * reachInHalves + 1).fill(1));

/** The differences at each coordinate of an axis. */
export function differencesAlong(axis: CartesianAxis | undefined): (coordinate: number) => Differences {
  if (!axis?.layers.some(Boolean)) return () => evenDifferences;
  const known = new Map<number, Differences>();
  const growths = new Map<number, number>();
  const workOut = (coordinate: number): Differences => {
    const around = new Float64Array(2 * reachInHalves + 1);
    for (let at = 0, halves = 2 * coordinate - reachInHalves; at < around.length; at++, halves++)
      growths.set(halves, (around[at] = growths.get(halves) ?? axis.growth(halves / 2)));
    const differences = differencesWith(around);
    known.set(coordinate, differences);
    return differences;
  };
  return (coordinate) => {
    if (coordinate - beta.length >= axis.firstEven && coordinate + beta.length <= axis.lastEven) return evenDifferences;
    return known.get(coordinate) ?? workOut(coordinate);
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
