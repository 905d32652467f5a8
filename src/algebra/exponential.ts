// e^Z v and ψ(Z) v = Z⁻¹ (e^Z − I) v, for Z = i t (A + i shift), by Taylor's series about the middle of A's spectrum, in
// substeps; after Al-Mohy and Higham, "Computing the action of the matrix exponential". Unlike Chebyshev's series it is
// safe on a complex spectrum, and unlike Arnoldi's process it needs no basis and is exactly linear.
import type { Arena, Vector } from "../runtime/arena.js";
import { range } from "./arrays.js";
import { type Complex, exponential, plus, scaled, times } from "./complex.js";
import { gaussRule } from "./gauss.js";
import { type Operator, VectorAlgebra } from "./vectors.js";

/** A substep's matrix has at most this norm. Its terms grow to e^that, which costs as many digits. */
const largestNorm = 18;

/** The series ends at the first term that is this small. */
const tolerance = 1e-5;

export interface Exponent {
  /** A, on complex vectors. */
  readonly apply: Operator;
  readonly length: number;
  readonly time: number;
  readonly shift: number;
  /** A disc that holds A's spectrum. */
  readonly centre: number;
  readonly radius: number;
}

export function matrixFunctions(
  arena: Arena,
  { apply, length, time, shift, centre, radius }: Exponent,
): { exponential: Operator; psi: Operator } {
  const algebra = new VectorAlgebra(arena);
  const [term, image, start] = range(3).map(() => arena.vector(length));
  const substeps = Math.ceil((time * radius) / largestNorm);
  const step = time / substeps;
  let degree = 0;
  for (let size = 1; size > tolerance;) size *= (step * radius) / ++degree;
  const middle: Complex = [-step * shift, step * centre];

  // Each function is Σ_k weight_k · (i · step · (A − centre))^k / k!.
  const sumSeries = async (weights: readonly Complex[], source: Vector, target: Vector): Promise<void> => {
    algebra.set(1, source, term);
    target.values.fill(0);
    let turn: Complex = [1, 0];
    for (let k = 0; k <= degree; k++, turn = times(turn, [0, 1])) {
      if (k > 0) {
        await apply(term, image);
        algebra.combine(step / k, image, (-centre * step) / k, term, term);
      }
      algebra.addComplex(times(turn, weights[k]), term, target);
    }
  };
  const powers = range(degree + 1);
  const ofExponential = powers.map(() => exponential(middle));
  const ofPsi = powers.map((k) => scaled(1 / substeps, moment(k, middle)));
  return {
    async exponential(source, target) {
      for (let substep = 0; substep < substeps; substep++)
        await sumSeries(ofExponential, substep ? target : source, target);
    },
    async psi(source, target) {
      await sumSeries(ofPsi, source, start);
      algebra.set(1, start, target);
      for (let substep = 1; substep < substeps; substep++) {
        await sumSeries(ofExponential, target, target);
        algebra.add(1, start, target);
      }
    },
  };
}

/** ∫ τ^k e^(τz) dτ, from 0 to 1. */
function moment(k: number, z: Complex): Complex {
  const panels = 200;
  let sum: Complex = [0, 0];
  for (let panel = 0; panel < panels; panel++) {
    for (const [node, weight] of gaussRule) {
      const at = (panel + (node + 1) / 2) / panels;
      sum = plus(sum, scaled((weight * at ** k) / (2 * panels), exponential(scaled(at, z))));
    }
  }
  return sum;
}
