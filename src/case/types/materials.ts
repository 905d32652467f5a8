import type { FileSource } from "./files.js";
import type { Constant, OneOrMore, Quantity, RealOrComplex } from "./values.js";

/** Components of E and H. */
export type InitialFields = Partial<Record<"Ex" | "Ey" | "Ez" | "Hx" | "Hy" | "Hz", Quantity>>;

interface Polarized {
  /** Components of the polarization P and of its rate J at time 0. Each defaults to 0. */
  initial?: Partial<Record<"Px" | "Py" | "Pz" | "Jx" | "Jy" | "Jz", Quantity>>;
}

interface Damped {
  /** The factor on P_t. The default is 0. */
  damping?: Constant;
}

interface Transition extends Damped, Polarized {
  /** Its angular frequency. */
  omega: Constant;
  /** The level below, counting from 0. With it and `upper`, `coupling` and `exchange` are single numbers. */
  lower?: Constant;
  /** The level above. */
  upper?: Constant;
  /** The factor on (N_lower − N_upper) E, or a list with the factor on each level's population. */
  coupling: OneOrMore<Constant>;
  /** The factor on E · P_t with which atoms go up, by default 1/(ħω); or a list with one for each level. */
  exchange?: OneOrMore<Constant>;
}

interface Decay {
  /** The level that atoms leave, counting from 0. */
  from: Constant;
  /** The level that they enter. */
  to: Constant;
  /** The share of them that goes in a unit of time. */
  rate: Constant;
}

/** P_tt + damping · P_t + omega² · P = (coupling · N) E for each transition, and N_t = relaxation · N + Σ exchange (E · P_t). */
export interface Atoms {
  /** Those of each level at time 0. */
  populations: readonly Quantity[];
  /** Each has a polarization P, with P_tt + damping · P_t + omega² · P = (coupling · N) E. */
  transitions: OneOrMore<Transition>;
  /** Rates at which atoms pass from one level to another. A pump is one that goes up. */
  decays?: readonly Decay[];
  /** The whole matrix, by rows, to which `decays` add. */
  relaxation?: readonly (readonly Constant[])[];
}

interface DrudeTerm extends Damped {
  /** The plasma frequency, which is angular. */
  plasmaOmega: Constant;
}

interface LorentzTerm extends Damped {
  /** What it adds to ε at low frequencies. */
  strength: Constant;
  /** The angular frequency of its resonance. */
  omega: Constant;
}

interface GeneralPole extends Polarized, Partial<Record<"a0" | "a1" | "b0" | "b1", Constant>> {}

/** What fills a body. `speed`, `density` and `damping` are for sound, and all the rest for `maxwell`. */
export interface Material {
  /** The relative permittivity: at infinite frequency, if there are poles. At one frequency it may be `[re, im]`. The default is 1. */
  epsilon?: RealOrComplex<Constant>;
  /** In place of `epsilon`: the refractive index n, or `[n, k]`. */
  index?: RealOrComplex<Constant>;
  /** In place of `epsilon`: a file of refractiveindex.info. It needs `maxwell.units`. */
  file?: FileSource;
  /** The relative permeability. The default is 1. */
  mu?: Constant;
  /** σ, which adds iσ / (ε₀ω) to ε. */
  conductivity?: Constant;
  /** Each adds −plasmaOmega² / (ω² + i damping ω) to ε. */
  drude?: OneOrMore<DrudeTerm>;
  /** Each adds strength · omega² / (omega² − ω² − i damping ω) to ε. */
  lorentz?: OneOrMore<LorentzTerm>;
  /** Each adds (a0 + a1 s) / (b0 + b1 s + s²) to ε, with s = −iω. */
  poles?: OneOrMore<GeneralPole>;
  /** Atoms with several levels, which can give gain. */
  atoms?: Atoms;
  /** In place of `maxwell.initial`, within this material. */
  initial?: InitialFields;
  /** That of sound. The default is the equation's own. */
  speed?: Constant;
  /** ρ, for sound. The default is the equation's own. */
  density?: Constant;
  /** η, for `helmholtz`. The default is the equation's own. */
  damping?: Constant;
}

/** A body that waves enter. */
export type Filled<Shape> = Shape extends unknown
  ? Omit<Shape, "boundary"> & {
      /** In place of a boundary: what fills the body. */
      material: Material;
    }
  : never;
