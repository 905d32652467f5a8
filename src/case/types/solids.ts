import type { Boundary, Walled } from "./boundaries.js";
import type { Centred } from "./plane-shapes.js";
import type { Constant, Point } from "./values.js";

interface AboutAxis extends Centred {
  /** Its axis, through its centre: a name, or any direction. The default is z. */
  axis?: "x" | "y" | "z" | Point;
}

interface Sphere extends Centred {
  /** A sphere. */
  shape: "sphere";
  /** From its centre to its wall. */
  radius: Constant;
}

interface Ellipsoid extends Centred {
  /** An ellipsoid. */
  shape: "ellipsoid";
  /** Along x, y and z. */
  radii: Point;
}

interface Torus extends AboutAxis {
  /** A ring. */
  shape: "torus";
  /** From the axis to the middle of its tube. */
  radius: Constant;
  /** From the middle of its tube to its wall. */
  tubeRadius: Constant;
}

interface Revolution extends AboutAxis {
  /** A curve turned about an axis: from pole to pole as `s` goes to π, or round a loop as it goes to 2π. */
  shape: "revolution";
  /** The distance from the axis, in terms of `s`. */
  r: string | ((s: number) => number);
  /** The height along the axis, in terms of `s`. */
  z: string | ((s: number) => number);
}

interface Star extends AboutAxis {
  /** A surface that each ray from its centre meets once. */
  shape: "star";
  /** The distance from the centre, at the angle `theta` from the axis and `phi` round it. */
  radius: Constant | ((theta: number, phi: number) => number);
}

/** A closed smooth wall in three dimensions. */
export type Solid = (Sphere | Ellipsoid | Torus | Revolution | Star) & Walled;

/** A round cylinder. */
export interface Cylinder extends Centred, Walled {
  /** A round cylinder. As a body, it spans the box. */
  shape: "cylinder";
  /** The axis that it lies along. The default is z. */
  axis?: "x" | "y" | "z";
  /** From its axis to its wall. */
  radius: Constant;
}

/** A cylinder as the domain. */
export interface CylinderDomain extends Cylinder {
  /** From end to end. */
  length: Constant;
  /** The condition on its flat ends. By default it is that of its curved wall. */
  ends?: Boundary;
}
