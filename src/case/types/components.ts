import type { Boundary, BoxSides, ComponentSide, OverlapSide, WallBoundary } from "./boundaries.js";
import type { PlacedFile } from "./files.js";
import type { Box, Centred } from "./plane-shapes.js";
import type { Constant, Point } from "./values.js";

interface AnyComponent {
  /** What messages and files call it. */
  name?: string;
  /** Where several overlap, the highest solves the equation. By default the last does. */
  priority?: Constant;
}

interface BoxComponent extends AnyComponent, Box, BoxSides<Boundary | OverlapSide> {
  /** Their number along each axis. */
  cells: readonly Constant[];
  /** The condition on each side that has no entry of its own. The default is `overlap`. */
  boundary?: Boundary | OverlapSide;
}

interface AnnulusComponent extends AnyComponent, Centred {
  /** A polar grid between two circles. */
  shape: "annulus";
  /** Their number round it, and then across it. */
  cells: readonly Constant[];
  /** The inner one, and then the outer. */
  radii: Point;
  /** The condition on the inner circle. The default is `overlap`. */
  inner?: WallBoundary | OverlapSide;
  /** The condition on the outer circle. The default is `overlap`. */
  outer?: WallBoundary | OverlapSide;
}

/** An entry for the low and the high side along each of some axes. */
type SidesAlong<Axis extends string> = { [Name in `${Axis}${"min" | "max"}`]?: ComponentSide } & {
  /** The condition on each side that has no entry of its own. The default is `overlap`. */
  boundary?: ComponentSide;
};

type Coordinate = string | ((r: number, s: number, t: number) => number);

interface MappedComponent extends AnyComponent, SidesAlong<"r" | "s" | "t"> {
  /** A smooth map of the unit square in `r` and `s`, or of the unit cube in `r`, `s` and `t`. */
  shape: "mapping";
  /** Their number along each parameter. */
  cells: readonly Constant[];
  /** x, in terms of the parameters. */
  x: Coordinate;
  /** y, in terms of the parameters. */
  y: Coordinate;
  /** z, in three dimensions. */
  z?: Coordinate;
}

interface Plot3dComponent extends AnyComponent, PlacedFile, SidesAlong<"i" | "j" | "k"> {
  /** Blocks of a Plot3D file. */
  shape: "plot3d";
  /** Counts from 1. Several, which by default are all, are joined where they share whole sides. */
  block?: Constant | readonly Constant[];
  /** Their number along each axis. By default it is the block's own. */
  cells?: readonly Constant[];
  /** 2 takes the first plane of a block that is a plane grid drawn out along an axis. */
  dimension?: Constant;
}

/** A grid that is built by hand. */
export type HandBuiltComponent = BoxComponent | AnnulusComponent | MappedComponent | Plot3dComponent;
