import type { Constant, Point } from "./values.js";

interface RickerWavelet {
  /** (1 − 2a²) exp(−a²), with a = π · frequency · (t − delay) */
  type: "ricker";
  /** That of its spectrum's peak, in cycles per unit of time. It holds up to about 2.5 times that. */
  frequency: Constant;
  /** The time of its peak. The default is 1.5 / frequency. */
  delay?: Constant;
}

interface GaussianWavelet {
  /** exp(−((t − delay) / width)²) */
  type: "gaussian";
  /** The time in which it falls to 1/e of its peak. */
  width: Constant;
  /** The time of its peak. The default is 4.5 widths. */
  delay?: Constant;
}

interface SampledWavelet {
  /** A smooth curve through some samples, and 0 outside them. */
  type: "sampled";
  /** Its values, at even times. */
  samples: ArrayLike<number>;
  /** The time from one sample to the next. */
  interval: Constant;
  /** The time of the first sample. The default is 0. */
  delay?: Constant;
}

/** The signal of a point source: a standard shape, samples, an expression in `t`, or a function of time. */
export type Wavelet = RickerWavelet | GaussianWavelet | SampledWavelet | Constant | ((time: number) => number);

interface GaussianPulse extends Omit<GaussianWavelet, "type"> {
  /** exp(−((t − delay) / width)²) cos ω(t − delay) */
  type: "gaussian";
  /** The angular frequency of the wave under the bell. The default is 0. */
  omega?: Constant;
  /** In vacuum, in place of `omega`. */
  wavelength?: Constant;
}

interface Chirp {
  /** A sine whose frequency goes evenly from one value to another. */
  type: "chirp";
  /** How long it lasts. */
  duration: Constant;
  /** The angular frequency at its start, and at its end. */
  omega?: Point;
  /** In vacuum, in place of `omega`. */
  wavelength?: Point;
  /** The time over which its ends are smoothed. The default is a tenth of its duration. */
  rise?: Constant;
  /** When it starts. By default that is late enough for it to be below 1e-8 at time 0. */
  delay?: Constant;
}

/** The signal of a source of light: any that a wave's source may have, a Gaussian with a carrier, or a chirp. */
export type LightWavelet = Exclude<Wavelet, GaussianWavelet> | GaussianPulse | Chirp;
