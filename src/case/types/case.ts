// A case, as users write it. docs/case-reference.md describes the same keys for YAML and JSON.
import type { HandBuiltComponent } from "./components.js";
import type { Filled } from "./materials.js";
import type { MaxwellProblem } from "./maxwell.js";
import type { BoxDomain, CurvedShape, WalledBody } from "./plane-shapes.js";
import type { HelmholtzProblem, ModesProblem, PoissonProblem, SystemProblem, WaveProblem } from "./problems.js";
import type { Cylinder, CylinderDomain, Solid } from "./solids.js";
import type { Constant, EvenlySpaced, Point } from "./values.js";

/** The shape that bounds the region. */
export type Domain = BoxDomain | CurvedShape | Solid | CylinderDomain;

/** A shape inside the domain, with a `boundary` or a `material`. */
export type Body = WalledBody | Solid | Cylinder | Filled<WalledBody | Solid | Cylinder>;

/** A line in the plane or, in three dimensions, a rectangle across an axis. */
export interface FluxLine {
  /** One end or corner. */
  from: Point;
  /** The other end, or the opposite corner. */
  to: Point;
}

/** How fine the grid is. Give a `spacing` or an `accuracy`. */
export interface GridSettings {
  /** The background's spacing. Hand-built components have their own. */
  spacing?: Constant;
  /** 2, 4 (the default), 6 or 8. Hermite's method has 3, 5 (its default), 7 or 9, and for a `system` up to 17. */
  order?: Constant;
  /** Makes the cells that resolve tight bends and narrow gaps this many times finer. The default is 1. */
  wallResolution?: Constant;
  /** In place of a spacing: the largest error, from 1e-8 to 0.01, as a share of the largest amplitude. */
  accuracy?: Constant;
}

/** The part of a case that describes the grid: a `domain` with any `bodies`, or hand-built `components`. */
export interface Geometry {
  /** The shape that bounds the region. */
  domain?: Domain;
  /** Shapes inside it, each with a `boundary` or a `material`. */
  bodies?: readonly Body[];
  /** Grids that are built by hand, in place of `domain` and `bodies`. */
  components?: readonly HandBuiltComponent[];
  /** How fine the grid is: a `spacing` and an `order`, or an `accuracy`. */
  grid?: GridSettings;
}

/** What is recorded along a run, and what the command writes. */
export interface OutputSettings {
  /** For `helmholtz` and `maxwell`: the number of equally spaced directions in the far-field pattern, or `true` for 360. */
  farField?: Constant | boolean;
  /** The number of equal intervals after which a snapshot is taken; there is one at time 0 too. */
  snapshots?: Constant;
  /** Whether to record the energy: at each snapshot, or 50 times if there are none. */
  energy?: boolean;
  /** The number of steps between the samples of the probes' time series. The default is 1. */
  probeEvery?: Constant;
  /** What the command writes. The default is `png` and `csv`. */
  files?: readonly ("png" | "gif" | "vtk" | "npy" | "csv" | "segy")[];
  /** The width of pictures and `.npy` arrays, in points. */
  width?: Constant;
  /** In three dimensions: the plane of pictures, `.npy` arrays and the far field. By default it is across the middle of z. */
  slice?: Partial<Record<"x" | "y" | "z", Constant>>;
  /** The magnitude at which colours saturate. By default it follows the field. */
  colorLimit?: Constant;
}

/** A whole problem. It has one of `wave`, `helmholtz`, `modes`, `poisson`, `maxwell` and `system`. */
export interface Case extends Geometry {
  /** Where an editor finds the JSON Schema. It changes nothing. */
  $schema?: string;
  /** Waves in time: u_tt = ρc² ∇·(ρ⁻¹ ∇u) + f. */
  wave?: WaveProblem;
  /** Waves at given frequencies: ρc² ∇·(ρ⁻¹ ∇u) + (ω² + iωη) u = −f, with the time factor e^(−iωt). */
  helmholtz?: HelmholtzProblem;
  /** The free vibrations of a closed domain. */
  modes?: ModesProblem;
  /** A steady field: −∇·(k ∇u) + σ u = f. */
  poisson?: PoissonProblem;
  /** A first-order linear system with constant coefficients, in a box. */
  system?: SystemProblem;
  /** Maxwell's equations: in time with `endTime`, or at some frequencies with `omega` or `wavelength`. */
  maxwell?: MaxwellProblem;
  /** For `helmholtz` and `maxwell`: lines through which the mean power is reported; in three dimensions, rectangles across an axis. */
  fluxes?: readonly FluxLine[];
  /** Points at which the field is reported. A line stands for `count` of them, evenly spaced from end to end. */
  probes?: readonly (Point | EvenlySpaced<Point>)[];
  /** What is recorded along a run, and what the command writes. */
  output?: OutputSettings;
}
