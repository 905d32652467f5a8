import { range } from "./arrays.js";

/**
 * The weights of the nodes 0 … count − 1 that give, at `position`, the least-squares polynomial of some degree. It is
 * a sum over Gram's polynomials, which are orthonormal on those nodes.
 */
export function fittedWeights(position: number, count: number, degree: number): number[] {
  const places = [...range(count), position].map((place) => place - (count - 1) / 2);
  const link = (k: number): number => (k === 0 ? 0 : (k / 2) * Math.sqrt((count ** 2 - k ** 2) / (4 * k ** 2 - 1)));
  const weights = range(count).fill(0);
  let [before, current] = [0, 1].map((value) => places.map(() => value / Math.sqrt(count)));
  for (let k = 0; k <= Math.min(degree, count - 1); k++) {
    for (let node = 0; node < count; node++) weights[node] += current[node] * current[count];
    [before, current] = [
      current,
      places.map((place, at) => (place * current[at] - link(k) * before[at]) / link(k + 1)),
    ];
  }
  return weights;
}
