import type { Boundary, BoxSides, Walled } from "./boundaries.js";
import type { OutlineFile, ProfileFile } from "./files.js";
import type { Constant, Point } from "./values.js";

/** A box whose sides lie along the axes. */
export interface Box {
  /** A box whose sides lie along the axes, with two coordinates or three. */
  shape: "box";
  /** The corner where each coordinate is least. */
  min: Point;
  /** The opposite corner. */
  max: Point;
}

/** A box as the domain. It alone can have sides that absorb or repeat. */
export interface BoxDomain extends Box, BoxSides<Boundary>, Rounded {
  /** The condition on each side that has no entry of its own; or an entry for each side. */
  boundary?: Boundary | BoxSides<Boundary>;
  /** Curves that take the place of some sides: y as a function of x for `ymin` and `ymax`, or x of y for the others. */
  topography?: Omit<BoxSides<Constant | ((along: number) => number) | ProfileFile>, "zmin" | "zmax">;
}

/** What has a centre. */
export interface Centred {
  /** Where its middle is. */
  center: Point;
}

interface Rounded {
  /** That of its own corners, and of those that it makes with walls that it meets. By default it is chosen, with a note. */
  cornerRadius?: Constant;
}

interface Circle extends Centred {
  /** A circle. */
  shape: "circle";
  /** From its centre to its wall. */
  radius: Constant;
}

interface Ellipse extends Centred {
  /** An ellipse. */
  shape: "ellipse";
  /** Along x and y, before it is turned. */
  radii: Point;
  /** In degrees, anticlockwise. The default is 0. */
  angle?: Constant;
}

interface Curve {
  /** A smooth curve that closes as `s` goes from 0 to 2π, in either direction. */
  shape: "curve";
  /** x, in terms of `s`. */
  x: string | ((s: number) => number);
  /** y, in terms of `s`. */
  y: string | ((s: number) => number);
}

interface Polygon {
  /** A polygon with rounded corners. */
  shape: "polygon";
  /** Its corners, in order. */
  points: readonly Point[];
}

interface Outline extends OutlineFile {
  /** An airfoil, a list of points or a drawing, from a file. */
  shape: "outline";
}

/** A closed curved wall in the plane. */
export type CurvedShape = (Circle | Ellipse | Curve | Polygon | Outline) & Walled & Rounded;

/** An obstacle in the plane, or a box with two coordinates or three. A box's corners are rounded, as a polygon's are. */
export type WalledBody = CurvedShape | (Box & Walled & Rounded);
