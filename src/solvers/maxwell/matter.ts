// A uniform material. With the polarization P = ε Σ p, its field obeys
//
//   E_tt = c² ΔE − Σ p_tt        p_tt + b1 p_t + b0 p = (a0 + coupling · N) E + a1 E_t        N_t = relaxation · N + Σ exchange (E · p_t)
//
// where c² = 1/(εμ). Conductivity is an oscillator with a1 alone.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot, range } from "../../algebra/arrays.js";
import { type Complex, divided, magnitude, plus, scaled } from "../../algebra/complex.js";

export interface Pole {
  /** The pole adds (a0 + a1 s) / (b0 + b1 s + s²) to ε, with s = −iω. */
  readonly a0: number;
  /** The factor on s above the line. */
  readonly a1: number;
  /** The square of its angular frequency. */
  readonly b0: number;
  /** Its damping. */
  readonly b1: number;
}

export interface Oscillator extends Pole {
  /** A number for each level, or none. */
  readonly coupling?: readonly number[];
  readonly exchange?: readonly number[];
}

export interface Matter {
  readonly epsilon: number;
  readonly mu: number;
  readonly oscillators: readonly Oscillator[];
  /** It has a row for each level. */
  readonly relaxation: readonly (readonly number[])[];
  /** The most that each level holds at the start, by which the oscillators' rates are judged. */
  readonly populations: readonly number[];
}

export function plainMatter(epsilon: number, mu: number, oscillators: readonly Pole[] = []): Matter {
  return { epsilon, mu, oscillators, relaxation: [], populations: [] };
}

export function speedOf({ epsilon, mu }: Matter): number {
  return 1 / Math.sqrt(epsilon * mu);
}

export function isDispersive({ oscillators }: Matter): boolean {
  return oscillators.length > 0;
}

/** Σ (a0 + a1 s) / (b0 + b1 s + s²), at s = −iω. */
export function susceptibility(poles: readonly Pole[], omega: number): Complex {
  return poles.reduce<Complex>(
    (sum, { a0, a1, b0, b1 }) => plus(sum, divided([a0, -omega * a1], [b0 - omega ** 2, -omega * b1])),
    [0, 0],
  );
}

/** That of a weak field, with the populations as they start. */
export function permittivityOf(matter: Matter, omega: number): Complex {
  return scaled(matter.epsilon, plus([1, 0], susceptibility(linearPoles(matter), omega)));
}

function linearPoles({ oscillators, populations }: Matter): Pole[] {
  return oscillators.map((pole) => ({ ...pole, a0: pole.a0 + dot(pole.coupling ?? [], populations) }));
}

/** Below this share of the vacuum's, a real permittivity would make waves too fast to step. */
const leastPermittivity = 0.5;

/** The material that is cheapest to step, among those with some permittivity at one frequency. */
export function matterAt([re, im]: Complex, mu: number, omega: number, vacuum: number): Matter {
  if (re >= Math.max(leastPermittivity * vacuum, im) || (re > 0.04 * vacuum && im === 0))
    return plainMatter(re, mu, im > 0 ? [{ a0: 0, a1: (omega * im) / re, b0: 0, b1: 0 }] : []);
  // A Drude term, whose damping is at most ω.
  const epsilon = Math.max(vacuum, re + im);
  const damping = (omega * im) / (epsilon - re);
  return plainMatter(epsilon, mu, [
    { a0: (1 - re / epsilon) * (omega ** 2 + damping ** 2), a1: 0, b0: 0, b1: damping },
  ]);
}

/** The s for which a plane wave e^(st + ikx) solves s² (1 + χ(s)) + (ck)² = 0. `unit` is a typical rate. */
function planeWaveRoots(poles: readonly Pole[], frequency: number, unit: number): Complex[] {
  // The unknowns are E, E_t, and each p and p_t.
  const matrix = Matrix.zeros(2 + 2 * poles.length, 2 + 2 * poles.length);
  matrix.set(0, 1, 1).set(1, 0, -((frequency / unit) ** 2));
  poles.forEach(({ a0, a1, b0, b1 }, index) => {
    const own = 2 + 2 * index;
    matrix.set(own, own + 1, 1);
    [a0 / unit ** 2, a1 / unit, -b0 / unit ** 2, -b1 / unit].forEach((weight, term) => {
      const column = term < 2 ? term : own + term - 2;
      matrix.set(own + 1, column, weight).set(1, column, matrix.get(1, column) - weight);
    });
  });
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues.map((re, index) => [unit * re, unit * imaginaryEigenvalues[index]]);
}

function typicalRate(poles: readonly Pole[]): number {
  return Math.max(
    0,
    ...poles.flatMap(({ a0, a1, b0, b1 }) => [Math.abs(a0) ** 0.5, Math.abs(a1), Math.abs(b0) ** 0.5, Math.abs(b1)]),
  );
}

/** The fastest that anything changes in the material by itself, which a time step must resolve. */
export function fastestRate(matter: Matter): number {
  const total = matter.populations.reduce((sum, held) => sum + Math.abs(held), 0);
  const poles = matter.oscillators.map((pole) => ({
    ...pole,
    a0: pole.a0 + total * Math.max(0, ...(pole.coupling ?? []).map(Math.abs)),
  }));
  const unit = typicalRate(poles);
  const decays = matter.relaxation.map((row, level) => Math.abs(row[level]));
  return Math.max(0, ...decays, ...(unit > 0 ? planeWaveRoots(poles, 0, unit).map(magnitude) : []));
}

/** Growth slower than this share of the typical rate is round-off in a repeated root. */
const leastGrowth = 1e-6;

/** The plane wave that grows fastest in some poles, if any does. */
export function findGrowth(poles: readonly Pole[]): { rate: number; frequency: number } | undefined {
  const unit = typicalRate(poles);
  if (unit === 0) return undefined;
  const resonances = poles.flatMap(({ b0 }) =>
    b0 > 0 ? [0.5, 0.8, 1, 1.25, 2].map((share) => share * Math.sqrt(b0)) : [],
  );
  const roots = [...resonances, ...range(121).map((step) => unit * 10 ** (step / 20 - 4))].flatMap((frequency) =>
    planeWaveRoots(poles, frequency, unit),
  );
  const [rate, frequency] = roots.reduce((first, second) => (second[0] > first[0] ? second : first));
  return rate > leastGrowth * unit ? { rate, frequency: Math.abs(frequency) } : undefined;
}
