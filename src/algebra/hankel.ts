import { type Complex, exponential, scaled, times } from "./complex.js";

const eulerConstant = 0.5772156649015329;

/** The power series and the asymptotic one are both good to about 1e-11 here. */
const crossover = 12;

/** Hankel's functions of the first kind, of orders 0 and 1, at a positive number. */
export function hankel(x: number): [Complex, Complex] {
  return x < crossover ? byPowers(x) : [byInversePowers(0, x), byInversePowers(1, x)];
}

/** J₀ = Σ t_k and (π/2) Y₀ = Σ (ln(x/2) + γ − H_k) t_k, with t_k = (−x²/4)^k / k!² and H_k = 1 + … + 1/k. Order 1 is −d/dx. */
function byPowers(x: number): [Complex, Complex] {
  let [j0, y0, j1, y1] = [0, 0, 0, 0];
  for (let k = 0, term = 1, factor = Math.log(x / 2) + eulerConstant; Math.abs(term) > 1e-17 || k < 2;) {
    j0 += term;
    y0 += factor * term;
    j1 -= (2 * k * term) / x;
    y1 -= ((2 * k * factor + 1) * term) / x;
    k++;
    term *= -((x / (2 * k)) ** 2);
    factor -= 1 / k;
  }
  return [
    [j0, (2 / Math.PI) * y0],
    [j1, (2 / Math.PI) * y1],
  ];
}

/** √(2/πx) e^(i(x − nπ/2 − π/4)) Σ_k Π_(j ≤ k) i (4n² − (2j − 1)²) / (8jx), as far as its terms shrink. */
function byInversePowers(order: number, x: number): Complex {
  const sum: [number, number] = [0, 0];
  for (let k = 0, term = 1; k < 2 * crossover && Math.abs(term) > 1e-17; k++) {
    sum[k % 2] += k % 4 < 2 ? term : -term;
    term *= (4 * order ** 2 - (2 * k + 1) ** 2) / (8 * (k + 1) * x);
  }
  return times(scaled(Math.sqrt(2 / (Math.PI * x)), sum), exponential([0, x - ((2 * order + 1) * Math.PI) / 4]));
}
