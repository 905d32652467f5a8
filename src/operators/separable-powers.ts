// On a Cartesian grid in a uniform medium, L is a sum over the axes of operators that commute, each of which depends on one
// coordinate. With X[a][k] the part of grade k of the a-th power of one of them, over a!, the stencils of powers.ts are
//
//   Σ_m w_m L^m = Σ w_m m! · Π_axis X_axis[a_axis][k_axis]        m = Σ a_axis,  Σ (a_axis + k_axis) ≤ reach
//
// That is far less work for each point in the corners of absorbing layers, where every stencil differs.
import { range } from "../algebra/arrays.js";
import { factorial } from "../algebra/polynomials.js";
import type { Coefficients } from "./coefficients.js";

/** X[a][k], centred in 2 · reach + 1 weights. */
interface Term {
  readonly power: number;
  /** a + k */
  readonly reach: number;
  readonly taps: Float64Array;
}

/** A function that writes the weights of Σ_m weights[m] · L^m at some offsets from a node. Ask row by row. */
export function separablePolynomial(
  coefficients: Coefficients,
  weights: readonly number[],
  offsets: readonly (readonly number[])[],
): (node: readonly number[], out: Float64Array) => void {
  const reach = weights.length - 1;
  const [alongRow, ...across] = range(offsets[0].length).map((axis) => termsAlong(coefficients, axis, reach));
  const places = offsets.map(([steps]) => reach + steps);

  /** What multiplies a term along the first axis, at each offset. */
  const cofactor = (node: readonly number[], own: Term): Float64Array => {
    const sums = new Float64Array(offsets.length);
    const descend = (chosen: readonly Term[], power: number, used: number): void => {
      const axis = chosen.length + 1;
      if (axis < node.length) {
        for (const term of across[axis - 1](node[axis]))
          if (used + term.reach <= reach) descend([...chosen, term], power + term.power, used + term.reach);
        return;
      }
      const scale = weights[power] * factorial(power);
      for (let entry = 0; entry < sums.length; entry++) {
        let product = scale;
        for (let other = 1; other < axis; other++) product *= chosen[other - 1].taps[reach + offsets[entry][other]];
        sums[entry] += product;
      }
    };
    descend([], own.power, own.reach);
    return sums;
  };

  let row: readonly number[] = [];
  let cofactors: Float64Array[] = [];
  return (node, out) => {
    const terms = alongRow(node[0]);
    if (row[1] !== node[1] || row[2] !== node[2]) {
      row = [...node];
      cofactors = terms.map((term) => cofactor(node, term));
    }
    for (let entry = 0; entry < places.length; entry++) {
      let sum = 0;
      for (let term = 0; term < terms.length; term++) sum += terms[term].taps[places[entry]] * cofactors[term][entry];
      out[entry] = sum;
    }
  };
}

/** The terms of one axis at each coordinate, always in one order. */
function termsAlong(coefficients: Coefficients, axis: number, reach: number): (coordinate: number) => Term[] {
  const { firstNode, dimension } = coefficients.component;
  const scale = coefficients.tileAt(firstNode).second[axis * (dimension + 1)][0];
  const known = new Map<number, Term[]>();
  const workOut = (coordinate: number): Term[] => {
    const terms = [{ power: 0, reach: 0, taps: new Float64Array(2 * reach + 1) }];
    terms[0].taps[reach] = 1;
    for (let power = 1; power <= reach; power++) {
      const lower = terms.filter((term) => term.power === power - 1);
      for (let own = power; own <= reach; own++) {
        const taps = new Float64Array(2 * reach + 1);
        for (const term of lower.filter((other) => other.reach < own)) {
          const span = own - term.reach;
          for (let steps = -term.reach; steps <= term.reach; steps++) {
            const second = coefficients.differences[axis](coordinate + steps).second[span - 1];
            const share = (scale * term.taps[reach + steps]) / power;
            for (let k = 0; k < second.length; k++) taps[reach + steps - span + k] += share * second[k];
          }
        }
        terms.push({ power, reach: own, taps });
      }
    }
    known.set(coordinate, terms);
    return terms;
  };
  return (coordinate) => known.get(coordinate) ?? workOut(coordinate);
}
