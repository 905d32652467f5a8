// The signals of point sources.
import { lagrangeWeights } from "../../algebra/polynomials.js";

export type Signal = (time: number) => number;

/** (1 − 2a²) exp(−a²), with a = π · frequency · (t − delay). By default it starts below 1e-8. */
export function rickerWavelet(frequency: number, delay = 1.5 / frequency): Signal {
  return (time) => {
    const squared = (Math.PI * frequency * (time - delay)) ** 2;
    return (1 - 2 * squared) * Math.exp(-squared);
  };
}

/** exp(−((t − delay)/width)²). By default it starts below 1e-8. */
export function gaussianWavelet(width: number, delay = 4.5 * width): Signal {
  return (time) => Math.exp(-(((time - delay) / width) ** 2));
}

/** Between samples, the polynomial through this many of them. */
const interpolationWidth = 12;

/** Samples an interval apart, the first at `delay`, with zeros before and after them. */
export function sampledWavelet(samples: ArrayLike<number>, interval: number, delay = 0): Signal {
  const weights = new Float64Array(interpolationWidth);
  return (time) => {
    const position = (time - delay) / interval;
    const first = Math.floor(position) + 1 - interpolationWidth / 2;
    lagrangeWeights(position - first, interpolationWidth, weights);
    return weights.reduce((sum, weight, k) => sum + weight * (samples[first + k] ?? 0), 0);
  };
}
