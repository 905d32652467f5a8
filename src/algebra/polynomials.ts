// Weights that come from polynomials through equally spaced nodes.

export function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/** The n-th forward difference: weight k is (−1)^(n−k) · (n choose k). */
export function differenceWeights(n: number): number[] {
  return Array.from({ length: n + 1 }, (_, k) => ((-1) ** (n - k) * factorial(n)) / (factorial(k) * factorial(n - k)));
}

/** The central fourth difference of an array at one place, over values `step` apart. */
export function fourthDifference(values: ArrayLike<number>, at: number, step: number): number {
  return values[at - 2 * step] + values[at + 2 * step] - 4 * (values[at - step] + values[at + step]) + 6 * values[at];
}

const reciprocals = Float64Array.from({ length: 17 }, (_, n) => 1 / n);

/** Writes the Lagrange weights of the nodes 0 … width − 1, at most 16, at `position` to `out`, from `start` on. */
export function lagrangeWeights(position: number, width: number, out: Float64Array, start = 0): Float64Array {
  let product = 1;
  for (let node = 0; node < width; node++) {
    out[start + node] = product;
    product *= (position - node) * reciprocals[node + 1];
  }
  product = 1;
  for (let node = width - 1; node >= 0; node--) {
    out[start + node] *= product;
    product *= (node - position) * reciprocals[width - node];
  }
  return out;
}

/** The same for the derivatives of the Lagrange polynomials. */
export function lagrangeSlopes(position: number, width: number, out: Float64Array, start = 0): Float64Array {
  for (let node = 0; node < width; node++) {
    let value = 1;
    let slope = 0;
    for (let other = 0; other < width; other++) {
      if (other === node) continue;
      slope = (slope * (position - other) + value) / (node - other);
      value *= (position - other) / (node - other);
    }
    out[start + node] = slope;
  }
  return out;
}

/**
 * Central differences on the nodes −reach … reach: row r of the result approximates the r-th derivative at 0, for
 * r up to 2 · reach. It is the r-th derivative of each node's Lagrange polynomial.
 */
export function centralDifferences(reach: number): number[][] {
  const nodes = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  const polynomials = nodes.map((node) => {
    const others = nodes.filter((other) => other !== node);
    const numerator = others.reduce(
      (powers, root) => [...powers, 0].map((value, power) => (powers[power - 1] ?? 0) - root * value),
      [1],
    );
    const denominator = others.reduce((product, other) => product * (node - other), 1);
    return numerator.map((value) => value / denominator);
  });
  return nodes.map((_, derivative) => polynomials.map((powers) => factorial(derivative) * powers[derivative]));
}

/** The stencil that applies one stencil after another. */
export function convolve(first: readonly number[], second: readonly number[]): number[] {
  const result = new Array<number>(first.length + second.length - 1).fill(0);
  first.forEach((left, i) => second.forEach((right, j) => (result[i + j] += left * right)));
  return result;
}
