import type { FileSource } from "./files.js";
import type { Constant, Point, Quantity, RealOrComplex } from "./values.js";

type OneOrMore<Value> = Value | readonly Value[];

/** One value, a list, or `count` of them evenly spaced. */
type Sweep = OneOrMore<Constant> | { from: Constant; to: Constant; count: Constant };

/** E and H at time 0. */
type InitialFields = Partial<Record<"Ex" | "Ey" | "Ez" | "Hx" | "Hy" | "Hz", Quantity>>;

/** A polarization P and its rate J at time 0. */
type InitialPolarization = Partial<Record<"Px" | "Py" | "Pz" | "Jx" | "Jy" | "Jz", Quantity>>;

/** P_tt + damping · P_t + frequency² · P = (coupling · N) E for each transition, and N_t = relaxation · N + Σ exchange (E · P_t). */
export interface Atoms {
  /** Those of each level at time 0. */
  populations: readonly Quantity[];
  transitions: OneOrMore<{
    frequency: Constant;
    damping?: Constant;
    /** With these, `coupling` and `exchange` are single numbers. Without them, each is a list with a number for each level. */
    lower?: Constant;
    upper?: Constant;
    coupling: OneOrMore<Constant>;
    exchange?: OneOrMore<Constant>;
    initial?: InitialPolarization;
  }>;
  /** Rates at which atoms pass from one level to another. A pump is one that goes up. */
  decays?: readonly { from: Constant; to: Constant; rate: Constant }[];
  /** The whole matrix, by rows, to which `decays` add. */
  relaxation?: readonly (readonly Constant[])[];
}

/** What fills a body. `speed`, `density` and `damping` are for sound, and all the rest for `maxwell`. Rates are angular frequencies. */
export interface Material {
  /** Relative, and at infinite frequency if there are poles. It may be complex at one frequency. */
  epsilon?: RealOrComplex<Constant>;
  index?: RealOrComplex<Constant>;
  /** A file of refractiveindex.info. It needs `maxwell.units`. */
  file?: FileSource;
  mu?: Constant;
  conductivity?: Constant;
  /** Each adds −plasmaFrequency² / (ω² + i damping ω) to ε. */
  drude?: OneOrMore<{ plasmaFrequency: Constant; damping?: Constant }>;
  /** Each adds strength · frequency² / (frequency² − ω² − i damping ω). */
  lorentz?: OneOrMore<{ strength: Constant; frequency: Constant; damping?: Constant }>;
  /** Each adds (a0 + a1 s) / (b0 + b1 s + s²), with s = −iω. */
  poles?: OneOrMore<Partial<Record<"a0" | "a1" | "b0" | "b1", Constant>> & { initial?: InitialPolarization }>;
  atoms?: Atoms;
  /** In place of `maxwell.initial`, within this material. */
  initial?: InitialFields;
  speed?: Constant;
  density?: Constant;
  /** η, for `helmholtz`. */
  damping?: Constant;
}

/** A body that waves enter. */
export type Filled<Shape> = Shape extends unknown ? Omit<Shape, "boundary"> & { material: Material } : never;

/** A signal in time: one of these, an expression in `t`, or a function. Each may have a `wavelength` in place of `omega`. */
export type LightWavelet =
  | Constant
  | ((time: number) => number)
  /** exp(−((t − delay) / width)²) cos ω(t − delay) */
  | { type: "gaussian"; width: Constant; omega?: Constant; wavelength?: Constant; delay?: Constant }
  /** A sine whose frequency goes evenly from the first to the second. Its ends are smoothed over `rise`. */
  | { type: "chirp"; duration: Constant; omega?: Point; wavelength?: Point; rise?: Constant; delay?: Constant }
  | { type: "ricker"; frequency: Constant; delay?: Constant }
  | { type: "sampled"; samples: ArrayLike<number>; interval: Constant; delay?: Constant };

/** Maxwell's equations: in time with `endTime`, or at some frequencies with `omega` or `wavelength`. */
export interface MaxwellProblem {
  /** In the plane: the component that lies along z. */
  polarization?: "Ez" | "Hz";
  /** The unit of length, with which all else is in SI units. Without it, the speed of light in vacuum is 1. */
  units?: "SI" | "m" | "mm" | "um" | "nm";
  /** What lies round the bodies. The default is vacuum. */
  material?: Material;
  omega?: Sweep;
  /** In vacuum. */
  wavelength?: Sweep;
  endTime?: Constant;
  /** A plane wave. `polarization` is the direction of E, in three dimensions. The wavelet is its value at `origin`. */
  incident?: { direction: Point; polarization?: Point; amplitude?: Constant; origin?: Point; wavelet?: LightWavelet };
  dipoles?: readonly {
    at: Point;
    moment?: Point;
    type?: "electric" | "magnetic";
    amplitude?: RealOrComplex<Constant>;
    wavelet?: LightWavelet;
  }[];
  initial?: InitialFields;
  /** In time: the frequencies at which the response to the pulse is wanted. */
  spectrum?: { omega?: Sweep; wavelength?: Sweep };
  /** In time: the band in which to find resonances in the probes' series, from the time `after`. */
  resonances?: { omega?: Point; wavelength?: Point; after?: Constant };
  method?: "overset" | "yee";
  cfl?: Constant;
  dissipation?: Constant;
  /** In cycles per unit of time, for `grid.accuracy` where no wavelet or spectrum tells it. */
  highestFrequency?: Constant;
  tolerance?: Constant;
  maxIterations?: Constant;
  periods?: Constant;
}
