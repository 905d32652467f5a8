import type { Constant, Quantity, RealOrComplex } from "./values.js";

interface WallValue {
  /** The right side of the condition, in place and time. For `helmholtz` it may be `[re, im]`. The default is 0. */
  value?: RealOrComplex<Quantity>;
}

interface DirichletWall extends WallValue {
  /** u = value */
  type: "dirichlet";
}

interface NeumannWall extends WallValue {
  /** ∂u/∂n = value */
  type: "neumann";
}

interface RobinWall extends WallValue {
  /** alpha · u + beta · ∂u/∂n = value */
  type: "robin";
  /** The factor on u. */
  alpha: Constant;
  /** The factor on ∂u/∂n. The default is 1. */
  beta?: Constant;
}

interface ImpedanceWall extends WallValue {
  /** ∂u/∂n − i (ω/c) u / impedance = value, for `helmholtz`. */
  type: "impedance";
  /** Relative to ρc. It may be `[re, im]`. The default is 1. */
  impedance?: RealOrComplex<Constant>;
}

interface ConductingWall {
  /** For `maxwell`: a perfect electric or magnetic conductor. */
  type: "pec" | "pmc";
}

interface AbsorbingSide {
  /** Waves leave, through a layer that lies outside the box. */
  type: "absorbing";
  /** The layer's thickness. By default it is chosen. */
  cells?: Constant;
}

interface PeriodicSide {
  /** The opposite side, which must be periodic too, lies beyond. */
  type: "periodic";
}

interface OpenSide {
  /** For `maxwell`: waves leave, with no layer. */
  type: "engquist-majda" | "nonlocal";
}

/** A condition that needs no other key may be written as its bare type. */
type OrItsType<Condition extends { type: string }> = Condition | Condition["type"];

/** A condition on a wall. Derivatives are along the normal that points out of the region being solved. */
export type WallBoundary = OrItsType<DirichletWall | NeumannWall | ImpedanceWall | ConductingWall> | RobinWall;

/** A condition on a side of a box. */
export type Boundary = WallBoundary | OrItsType<AbsorbingSide | PeriodicSide | OpenSide>;

/** An entry for any of a box's sides. */
export interface BoxSides<Side> {
  /** The side where x is least. */
  xmin?: Side;
  /** The side where x is greatest. */
  xmax?: Side;
  /** The side where y is least. */
  ymin?: Side;
  /** The side where y is greatest. */
  ymax?: Side;
  /** The side where z is least. */
  zmin?: Side;
  /** The side where z is greatest. */
  zmax?: Side;
}

/** What has a wall. */
export interface Walled {
  /** The condition on its wall. Derivatives are along the normal that points out of the region being solved. */
  boundary: WallBoundary;
}

/** A side of a hand-built component that takes its values from the others. It is the default. */
export type OverlapSide = OrItsType<{
  /** The side takes its values from other components. */
  type: "overlap";
}>;

/** A side of a hand-built component that is no box. */
export type ComponentSide = WallBoundary | OverlapSide | OrItsType<PeriodicSide>;
