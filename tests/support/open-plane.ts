// Waves in the unbounded plane, against which to measure point sources and absorbing sides.
import { solve } from "../../src/index.js";

export function ricker(frequency) {
  return (time) =>
    (1 - 2 * (Math.PI * (frequency * time - 1.5)) ** 2) * Math.exp(-((Math.PI * (frequency * time - 1.5)) ** 2));
}

/** A wavelet convolved with the Green's function: (1/2πc²) ∫ w(t − (r/c) cosh θ) dθ, by the trapezoidal rule. */
export function greensResponse(wavelet, distance, time, speed = 1) {
  const step = 0.004;
  let sum = wavelet(time - distance / speed) / 2;
  for (let angle = step; (distance / speed) * Math.cosh(angle) < time + 1e-9 || angle < 0.5; angle += step)
    sum += wavelet(time - (distance / speed) * Math.cosh(angle));
  return (sum * step) / (2 * Math.PI * speed ** 2);
}

export function peak(values) {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/** The largest error in any probe's time series, as a share of that probe's peak. */
export function seriesError({ series: { times, values } }, expected) {
  return Math.max(
    ...values.map(
      (trace, probe) =>
        peak(trace.map((value, sample) => value - expected(probe, times[sample], sample))) / peak(trace),
    ),
  );
}

/**
 * The echo of the absorbing sides of [−1, 1]², as a share of the weakest peak that meets them (the one in the far
 * corner). It is the difference from a box so large that nothing comes back, along the sides and in the corners.
 */
export async function echo(order, cells, wave, boundary = "absorbing") {
  const probes = [-1, -0.5, 0, 0.5, 1].flatMap((x) => [-1, -0.5, 0, 0.5, 1].map((y) => [x, y]));
  const half = 1 + Math.ceil(wave.endTime / 2 + 0.4);
  const inBox = (size, sides) =>
    solve({
      domain: { shape: "box", min: [-size, -size], max: [size, size], boundary: sides },
      grid: { spacing: 2 / cells, order },
      wave,
      probes,
    });
  const [open, large] = [await inBox(1, boundary), await inBox(half, "dirichlet")];
  const onSides = large.series.values.filter((_, probe) => probes[probe].some((value) => Math.abs(value) === 1));
  const differences = open.series.values.map((trace, probe) =>
    peak(trace.map((value, sample) => value - large.series.values[probe][sample])),
  );
  return Math.max(...differences) / Math.min(...onSides.map(peak));
}

/** The cells across the box, and the wave. */
export const echoCases = {
  pulse: [100, { initial: { u: "exp(-40*((x - 0.2)^2 + (y - 0.1)^2))" }, endTime: 6 }],
  "narrow pulse near a corner": [100, { initial: { u: "exp(-150*((x - 0.6)^2 + (y - 0.6)^2))" }, endTime: 5 }],
  "broad push": [200, { initial: { ut: "exp(-20*(x^2 + y^2))" }, endTime: 6 }],
  "point source 3 cells from a side": [
    100,
    { pointSources: [{ at: [0.933, -0.803], wavelet: { type: "ricker", frequency: 2.5 } }], endTime: 5 },
  ],
};
