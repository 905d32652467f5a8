// Passive poles for a measured permittivity. With D = b0 + b1 s + s², both 1/D and (b0/b1 + s)/D absorb at every frequency,
// and every passive pole with that D is a sum of the two. So for given D the weights are a least-squares problem with no
// negative unknown. Poles are added one at a time, each where it helps most, and Levenberg and Marquardt's method moves them.
// Last, Lawson's iteration stresses the samples that err most, which evens the error out.
import { Matrix, solve } from "ml-matrix";
import { clamp, dot, extent, range } from "../../algebra/arrays.js";
import { type Complex, magnitude } from "../../algebra/complex.js";
import { type Pole, susceptibility } from "./matter.js";

export interface Fit {
  /** ε = epsilon + Σ poles */
  readonly epsilon: number;
  readonly poles: readonly Pole[];
  /** The largest error over the samples, as a share of |ε|. */
  readonly error: number;
}

const mostPoles = 6;
const goodEnough = 1e-4;
const levellings = 10;

/** A further pole must bring the root mean square of the error down to this share. */
const leastGain = 0.93;

/** The limits of √b0 and of b1, over the highest frequency. Faster poles would shorten the time step. */
const limits = [
  [1e-3, 4],
  [1e-7, 4],
].map((ends) => ends.map(Math.log));

/** After Lawson and Hanson. It minimises |Σ x · column − target| over x ≥ 0. */
function nonNegativeLeastSquares(columns: readonly (readonly number[])[], target: readonly number[]): number[] {
  const gram = columns.map((first) => columns.map((second) => dot(first, second)));
  const pulls = columns.map((column) => dot(column, target));
  let [weights, free] = [columns.map(() => 0), [] as number[]];
  for (let round = 0; round < 4 * columns.length; round++) {
    const slopes = pulls.map((pull, which) => (free.includes(which) ? 0 : pull - dot(gram[which], weights)));
    if (!(Math.max(...slopes) > 1e-12)) break;
    free.push(slopes.indexOf(Math.max(...slopes)));
    while (free.length > 0) {
      const system = new Matrix(
        free.map((row) => free.map((column) => gram[row][column] + (row === column ? 1e-13 : 0))),
      );
      const best = solve(system, Matrix.columnVector(free.map((row) => pulls[row]))).to1DArray();
      const share = Math.min(
        1,
        ...best.map((value, place) => (value > 0 ? 1 : weights[free[place]] / (weights[free[place]] - value || 1))),
      );
      weights = weights.map((weight, which) =>
        free.includes(which) ? weight + share * (best[free.indexOf(which)] - weight) : 0,
      );
      if (share === 1) break;
      free = free.filter((which) => weights[which] > 1e-14);
    }
  }
  return weights.map((weight) => Math.max(0, weight));
}

/** The permittivity at infinite frequency is at least 1. */
export function fitPoles(omegas: readonly number[], permittivities: readonly Complex[]): Fit {
  const [lowest, unit] = extent(omegas);
  const sizes = permittivities.map((value) => Math.max(0.1, magnitude(value)));
  let stresses = omegas.map(() => 1);
  const weighted = (valueAt: (sample: number) => Complex): number[] => {
    const found: number[] = [];
    for (let sample = 0; sample < omegas.length; sample++) {
      const value = valueAt(sample);
      found.push((value[0] * stresses[sample]) / sizes[sample], (value[1] * stresses[sample]) / sizes[sample]);
    }
    return found;
  };
  /** `places` holds the logarithms of √b0 and b1 for each pole. */
  const evaluate = (places: readonly number[]): { fit: Omit<Fit, "error">; residuals: number[]; cost: number } => {
    const shapes = range(places.length / 2).flatMap((pole): Pole[] => {
      const [b0, b1] = [
        places[2 * pole] <= limits[0][0] ? 0 : Math.exp(2 * places[2 * pole]),
        Math.exp(places[2 * pole + 1]),
      ];
      return [
        { a0: 1, a1: 0, b0, b1 },
        { a0: b0 / b1, a1: 1, b0, b1 },
      ];
    });
    const target = weighted((sample) => [permittivities[sample][0] - 1, permittivities[sample][1]]);
    const columns = [
      weighted(() => [1, 0]),
      ...shapes.map((shape) => weighted((sample) => susceptibility([shape], omegas[sample] / unit))),
    ];
    const norms = columns.map((column) => Math.hypot(...column));
    const weights = nonNegativeLeastSquares(
      columns.map((column, which) => column.map((value) => value / norms[which])),
      target,
    ).map((weight, which) => weight / norms[which]);
    const residuals = target.map((value, row) =>
      columns.reduce((sum, column, which) => sum + weights[which] * column[row], -value),
    );
    const poles = range(shapes.length / 2).flatMap((pole) => {
      const [{ a0, b0, b1 }, first, second] = [shapes[2 * pole + 1], weights[2 * pole + 1], weights[2 * pole + 2]];
      return first + second > 0
        ? [{ a0: (first + second * a0) * unit ** 2, a1: second * unit, b0: b0 * unit ** 2, b1: b1 * unit }]
        : [];
    });
    return { fit: { epsilon: 1 + weights[0], poles }, residuals, cost: Math.hypot(...residuals) };
  };
  const polish = (start: readonly number[]): readonly number[] => {
    let [places, best, caution] = [start, evaluate(start), 1e-2];
    for (let round = 0; round < 40 && caution < 1e6; round++) {
      const slopes = places.map((value, which) =>
        evaluate(places.with(which, value + 1e-6)).residuals.map((other, row) => (other - best.residuals[row]) / 1e-6),
      );
      for (; caution < 1e6; caution *= 5) {
        const normal = new Matrix(
          slopes.map((first, row) =>
            slopes.map(
              (second, column) => dot(first, second) + (row === column ? caution * best.cost ** 2 + 1e-30 : 0),
            ),
          ),
        );
        const move = solve(
          normal,
          Matrix.columnVector(slopes.map((slope) => -dot(slope, best.residuals))),
          true,
        ).to1DArray();
        const moved = places.map((value, which) =>
          clamp(value + clamp(move[which], -1, 1), limits[which % 2][0], limits[which % 2][1]),
        );
        const trial = evaluate(moved);
        if (!(trial.cost < best.cost)) continue;
        if (trial.cost > 0.9995 * best.cost) return moved;
        [places, best, caution] = [moved, trial, caution / 5];
        break;
      }
    }
    return places;
  };
  const errorsOf = ({ residuals }: ReturnType<typeof evaluate>): number[] =>
    stresses.map((stress, sample) => Math.hypot(residuals[2 * sample], residuals[2 * sample + 1]) / stress);
  const errorOf = (trial: ReturnType<typeof evaluate>): number => Math.max(...errorsOf(trial));
  const centres = [
    1e-3,
    (0.3 * lowest) / unit,
    ...range(9).map((step) => (0.8 * lowest) / unit + (step / 8) * (1.15 - (0.8 * lowest) / unit)),
    1.5,
    2.5,
    3.9,
  ];
  const candidates = centres.flatMap((centre) =>
    [1e-6, 0.02, 0.1, 0.5].map((damping) => [Math.log(centre), Math.log(damping)]),
  );
  let [places, best] = [[] as readonly number[], evaluate([])];
  while (places.length < 2 * mostPoles && errorOf(best) > goodEnough) {
    const starts = candidates
      .map((candidate) => [...places, ...candidate])
      .map((start) => ({ start, cost: evaluate(start).cost }));
    const trials = starts
      .sort((first, second) => first.cost - second.cost)
      .slice(0, 3)
      .map(({ start }) => polish(start));
    const [next] = trials.sort((first, second) => evaluate(first).cost - evaluate(second).cost);
    if (!(evaluate(next).cost < leastGain * best.cost)) break;
    [places, best] = [next, evaluate(next)];
  }
  let found = { ...best.fit, error: errorOf(best) };
  for (let round = 0; round < levellings && found.error > goodEnough; round++) {
    const [errors, largest] = [errorsOf(best), errorOf(best)];
    stresses = stresses.map((stress, sample) => stress * Math.sqrt(0.05 + errors[sample] / largest));
    stresses = stresses.map((stress, _, all) => stress / Math.max(...all));
    places = polish(places);
    best = evaluate(places);
    if (errorOf(best) < found.error) found = { ...best.fit, error: errorOf(best) };
  }
  return found;
}
