import type { InitialFields, Material } from "./materials.js";
import type { Constant, Point, RealOrComplex, Sweep } from "./values.js";
import type { LightWavelet } from "./wavelets.js";

/** A plane wave of light. */
export interface IncidentLight {
  /** The way that it travels, of any length. */
  direction: Point;
  /** In three dimensions: the direction of E. By default it is as near z as can be. */
  polarization?: Point;
  /** The default is 1. */
  amplitude?: Constant;
  /** In time: where it equals its wavelet. The default is the corner of the box that it reaches first. */
  origin?: Point;
  /** In time: its signal. The default is a pulse that covers `spectrum` and `resonances`. */
  wavelet?: LightWavelet;
}

/** A point source of light. */
export interface Dipole {
  /** Where it is: six cells or more from any wall or interface. */
  at: Point;
  /** Its direction and size. It may be left out where the polarization allows only z. */
  moment?: Point;
  /** The default is `electric`. */
  type?: "electric" | "magnetic";
  /** A factor, 1 by default. At one frequency it may be `[re, im]`. */
  amplitude?: RealOrComplex<Constant>;
  /** In time: how its moment goes. The default is a pulse that covers `spectrum` and `resonances`. */
  wavelet?: LightWavelet;
}

interface Frequencies {
  /** The angular frequency, a list of them, or a sweep in equal steps. */
  omega?: Sweep;
  /** In vacuum, in place of `omega`. */
  wavelength?: Sweep;
}

interface ResonanceBand {
  /** The least angular frequency, and the greatest. */
  omega?: Point;
  /** In vacuum, in place of `omega`. */
  wavelength?: Point;
  /** The time from which the series are read. By default it is when the sources are over. */
  after?: Constant;
}

/** Maxwell's equations: in time with `endTime`, or at some frequencies with `omega` or `wavelength`. */
export interface MaxwellProblem extends Frequencies {
  /** In the plane: the component that lies along z. */
  polarization?: "Ez" | "Hz";
  /** The unit of length, with which all else is in SI units. Without it, the speed of light in vacuum is 1. */
  units?: "SI" | "m" | "mm" | "um" | "nm";
  /** What lies round the bodies. The default is vacuum. */
  material?: Material;
  /** In place of any frequency: the run goes from time 0 to this. */
  endTime?: Constant;
  /** A plane wave. Results are then of the total field. */
  incident?: IncidentLight;
  /** Point sources. */
  dipoles?: readonly Dipole[];
  /** Components of E and H at time 0. Each defaults to 0. */
  initial?: InitialFields;
  /** In time: the frequencies at which the response to the pulse is wanted. */
  spectrum?: Frequencies;
  /** In time: the band in which to find resonances in the probes' series. */
  resonances?: ResonanceBand;
  /** The default is `overset`. `yee` is a staircase scheme in time, to compare with. */
  method?: "overset" | "yee";
  /** The time step as a share of the largest that is stable. The default is 0.9. */
  cfl?: Constant;
  /** The strength of upwind dissipation, from 0 to 1. The default is 1 where any is needed. */
  dissipation?: Constant;
  /** In cycles per unit of time, for `grid.accuracy` where no wavelet or spectrum tells it. */
  highestFrequency?: Constant;
  /** At one frequency: the relative residual to reach. The default is 1e-7. */
  tolerance?: Constant;
  /** At one frequency: the most iterations. The default is 2000. */
  maxIterations?: Constant;
  /** At one frequency: the periods in each wave solve. By default they are chosen. */
  periods?: Constant;
}
