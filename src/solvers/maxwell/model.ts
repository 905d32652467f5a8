import { constantFormula } from "../../geometry/formula.js";
import type { Component } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { outwardNormal } from "../../grid/normals.js";
import { facingSides, type WallSide, wallSidesOf } from "../../grid/zones/interfaces.js";
import { Discretization, type Part } from "../../operators/discretization.js";
import type { SpecialWall, WallCondition } from "../../operators/wall-condition.js";
import type { Vector } from "../../runtime/arena.js";
import { isDispersive, type Matter, speedOf } from "./matter.js";
import { fillFieldHalos } from "../../grid/ranks/halos.js";

/** A flat conductor, in which each component of the field is even or odd. */
export interface Mirror extends WallSide {
  /** 1 or −1 for each component. */
  readonly signs: readonly number[];
}

/** Materials on a grid, and the part that each wall plays. It holds no engine memory. */
export class Model {
  readonly discretization: Discretization;
  readonly mirrors: readonly Mirror[];
  /** A curved conductor has one side, and an interface two. */
  readonly junctions: readonly (readonly WallSide[])[];
  readonly openSides: readonly WallSide[];
  /** The part of a field that holds every dispersive zone. */
  readonly span: number;

  constructor(
    readonly grid: CompositeGrid,
    readonly walls: readonly WallCondition[],
    /** Zone by zone. */
    readonly matters: readonly Matter[],
    /** The axes of space along which the field has components. */
    readonly axes: readonly number[],
  ) {
    const media = matters.map((matter) => ({ speed: constantFormula(speedOf(matter)), density: constantFormula(1) }));
    this.discretization = new Discretization(grid, media[0], walls, media);
    const sides = wallSidesOf(grid.components);
    const ofKind = (...kinds: SpecialWall[]): WallSide[] => sides.filter((side) => kinds.includes(this.kindOf(side)));
    this.mirrors = ofKind("pec", "pmc").flatMap((side) => {
      const across = flatAxisOf(side);
      const sign = this.kindOf(side) === "pec" ? -1 : 1;
      return across === undefined
        ? []
        : [{ ...side, signs: axes.map((axis) => (axis === across && axes.length > 1 ? -sign : sign)) }];
    });
    const interfaces = facingSides(grid.components, ({ zone }) => zone).flatMap(({ side, opposite }) =>
      opposite && this.kindOf(side) === "interface" && side.component.zone < opposite.component.zone
        ? [[side, opposite]]
        : [],
    );
    const curved = ofKind("pec", "pmc").filter((side) => flatAxisOf(side) === undefined);
    this.junctions = [...interfaces, ...curved.map((side) => [side])];
    this.openSides = ofKind("engquist-majda", "nonlocal");
    this.span = Math.max(0, ...grid.components.map((one) => (this.isDispersive(one) ? one.offset + one.length : 0)));
  }

  /** That of a level, which holds one field for each component in turn. */
  get length(): number {
    return this.axes.length * this.grid.length;
  }

  kindOf({ wall }: WallSide): SpecialWall {
    return this.walls[wall].kind ?? "pmc";
  }

  isDispersive({ zone }: Component): boolean {
    return isDispersive(this.matters[zone]);
  }

  partOf(component: Component): Part {
    return this.discretization.parts[this.grid.components.indexOf(component)];
  }

  /** Copies of the fields of a level, with their halos filled. */
  copyOut(level: Vector): Float64Array[] {
    return this.split(level).map(({ values }) => fillFieldHalos(this.grid, values.slice()));
  }

  /** The fields of a vector that holds one for each component. */
  split(vector: Vector): Vector[] {
    const length = vector.length / this.axes.length;
    return this.axes.map((_, place) => vector.slice(place * length, length));
  }
}

/** The axis of space across which a side lies, if it is flat. A plane collar's ends are. */
function flatAxisOf(side: WallSide): number | undefined {
  const { component, axis, end } = side;
  if (component.mapping.straight?.[axis]) return axis;
  if (component.dimension === 3 || axis > 0) return undefined;
  const [x, y] = outwardNormal(component, [end * component.cells[0], 0], axis, end);
  return Math.abs(x) > Math.abs(y) ? 0 : 1;
}
