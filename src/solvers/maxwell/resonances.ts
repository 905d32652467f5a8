// Resonances from time series, by the matrix pencil of Hua and Sarkar. A filter first keeps one band of frequencies, and
// moves it down so that a few hundred samples hold it; that changes the size of each decaying wave, but not its exponent.
// The exponents are found twice, from windows of different lengths, and only those that both show are kept.
import { EigenvalueDecomposition, Matrix, QrDecomposition, SingularValueDecomposition, solve } from "ml-matrix";
import { dot, range } from "../../algebra/arrays.js";

/** A decaying oscillation that was found in the probes' series. */
export interface Resonance {
  /** The angular frequency. */
  readonly omega: number;
  /** The field falls as e^(−decay · t). It is negative for one that grows. */
  readonly decay: number;
  /** omega / (2 · decay), or null if the series are too short to tell the decay from 0. */
  readonly q: number | null;
  /** The largest in any series, at the start of the stretch that was analysed. */
  readonly amplitude: number;
  /** An estimate of the error in omega and in decay. */
  readonly error: number;
}

/** The filter's stop band is about e to minus this. Its length times its margin is twice as much. */
const filterDepth = 18;

/** A band has at most this many samples, and at most this many series are used. */
const mostSamples = 240;
const mostSeries = 6;

/** Waves weaker than this share of the strongest are lost in what is not a wave. */
const noiseFloor = 1e-7;
const weakest = 1e-4;

/** The two estimates of a resonance must agree to this share of its width, or of what the run can resolve. */
const agreement = 0.05;

/** `series` are sampled an `interval` apart, and have no source acting on them. */
export function findResonances(
  series: readonly Float64Array[],
  interval: number,
  [from, to]: readonly number[],
): Resonance[] {
  const sizes = series.map((values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const used = series.filter(
    (_, which) => sizes[which] > 0 && sizes.filter((size) => size > sizes[which]).length < mostSeries,
  );
  if (used.length === 0) return [];
  const duration = used[0].length * interval;
  const margin = (2 * filterDepth) / (0.25 * duration);
  const bands = Math.ceil((to - from) / ((mostSamples * Math.PI) / (0.75 * duration) - 2 * margin));
  const width = (to - from) / bands;
  const found = range(bands).flatMap((band) => analyse(used, interval, from + band * width, width, margin));
  const faintest = Math.max(10 * noiseFloor * Math.max(...sizes), ...found.map(({ amplitude }) => weakest * amplitude));
  // A grid splits modes that share a frequency by a little, which the series cannot resolve.
  const isEcho = (one: Resonance, other: Resonance): boolean =>
    other.amplitude > one.amplitude &&
    Math.hypot(one.omega - other.omega, one.decay - other.decay) < Math.max(10 * one.error, 0.01 / duration);
  return found.filter((one) => one.amplitude > faintest && !found.some((other) => isEcho(one, other)));
}

function analyse(
  series: readonly Float64Array[],
  interval: number,
  from: number,
  width: number,
  margin: number,
): Resonance[] {
  const [centre, shift] = [from + width / 2, from - margin];
  const reach = Math.ceil(filterDepth / (margin * interval));
  // A sinc under a window like Kaiser's.
  const cut = ((width + margin) / 2) * interval;
  const window = range(2 * reach + 1).map((tap) => {
    const bell = Math.exp(filterDepth * 0.5 * (Math.sqrt(1 - ((tap - reach) / reach) ** 2) - 1) * 2);
    return (bell * (tap === reach ? cut : Math.sin(cut * (tap - reach)) / (tap - reach))) / Math.PI;
  });
  const taps = [Math.cos, Math.sin].map((wave) =>
    window.map((weight, tap) => weight * wave(-centre * (tap - reach) * interval)),
  );
  const stride = Math.max(1, Math.floor(Math.PI / ((width + 2 * margin) * interval)));
  const count = Math.min(2 * mostSamples, Math.floor((series[0].length - 2 * reach - 1) / stride) + 1);
  if (count < 12) return [];
  const step = stride * interval;
  const moved = series.map((values) =>
    range(count).map((sample) => {
      const [re, im] = taps.map((weights) => dot(weights, values.subarray(sample * stride)));
      return 2 * (re * Math.cos(shift * sample * step) + im * Math.sin(shift * sample * step));
    }),
  );
  const [first, second] = [0.5, 0.42].map((share) => exponents(moved, Math.round(share * count)));
  const amplitudes = amplitudesOf(moved, first);
  return first
    .flatMap(([rate, turn], which): Resonance[] => {
      const [omega, decay] = [shift + turn / step, -rate / step];
      const error = Math.min(...second.map((other) => Math.hypot(other[0] - rate, other[1] - turn))) / step;
      const isSure = error < agreement * Math.max(Math.abs(decay), 0.1 / (count * step));
      if (!isSure || omega < from || omega >= from + width || Math.abs(decay) > margin / 2) return [];
      const q = Math.abs(decay) > Math.max(3 * error, 1e-12 * omega) ? omega / (2 * decay) : null;
      return [{ omega, decay, q, amplitude: amplitudes[which] * Math.exp(decay * reach * interval), error }];
    })
    .sort((one, other) => one.omega - other.omega);
}

/** The logarithm of the growth, and the turn, from one sample to the next, of each wave that turns forwards. */
function exponents(series: readonly (readonly number[])[], window: number): [number, number][] {
  const rows = series.flatMap((values) =>
    range(values.length - window + 1).map((start) => values.slice(start, start + window)),
  );
  const square = new QrDecomposition(new Matrix(rows)).upperTriangularMatrix;
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(square, {
    computeLeftSingularVectors: false,
  });
  const rank = Math.min(window - 2, diagonal.filter((size) => size > noiseFloor * diagonal[0]).length);
  if (rank === 0) return [];
  const [before, after] = [0, 1].map((start) => rightSingularVectors.subMatrix(start, start + window - 2, 0, rank - 1));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(solve(before, after));
  return realEigenvalues.flatMap((re, which): [number, number][] => {
    const im = imaginaryEigenvalues[which];
    return im >= 0 && Math.hypot(re, im) > 0 ? [[Math.log(Math.hypot(re, im)), Math.atan2(im, re)]] : [];
  });
}

function amplitudesOf(series: readonly (readonly number[])[], waves: readonly [number, number][]): number[] {
  if (waves.length === 0) return [];
  const last = series[0].length - 1;
  // One that grows is scaled by its end.
  const shapes = new Matrix(
    range(last + 1).map((sample) =>
      waves.flatMap(([rate, turn]) =>
        [Math.cos, Math.sin].map((wave) => Math.exp(rate * (rate > 0 ? sample - last : sample)) * wave(turn * sample)),
      ),
    ),
  );
  const shares = new SingularValueDecomposition(shapes, { autoTranspose: true }).solve(
    new Matrix(series as number[][]).transpose(),
  );
  return waves.map(
    ([rate], which) =>
      Math.exp(-Math.max(0, rate) * last) *
      Math.max(
        ...series.map((_, column) => Math.hypot(shares.get(2 * which, column), shares.get(2 * which + 1, column))),
      ),
  );
}
