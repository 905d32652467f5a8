import { range } from "../algebra/arrays.js";
import type { Component } from "../grid/component.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Discretization } from "./discretization.js";
import { createInterpolation, type Gather } from "./interpolation.js";
import { SparseRows } from "./sparse-rows.js";
import { conditionOn } from "./wall-condition.js";
import { addWallValues, dataPowers, type DataSlots, GhostRows } from "./walls/closure.js";
import { Face } from "./walls/face.js";

/**
 * Fills in every value of a field that the equation does not give: Dirichlet values, fringe points, ghost points and
 * periodic images. The walls' data ride in slots at the end of the field, so this is a linear map of the field alone.
 */
export class Constraints {
  /** The length of a field with its slots. */
  fieldLength: number;
  readonly slots: DataSlots[] = [];
  private readonly faces: Face[] = [];
  private readonly passes: Gather[];

  /** With `needsAllSlots`, walls with no data get slots too, as a source or a caller's own data need. */
  constructor(arena: Arena, { grid, parts, walls }: Discretization, needsAllSlots: boolean) {
    this.fieldLength = grid.length;
    const images = new SparseRows("set");
    const axes = range(grid.dimension).map(() => ({
      values: new SparseRows("set"),
      ghosts: new GhostRows(grid.order / 2),
    }));
    for (const part of parts) {
      const { component } = part;
      for (const [image, original] of component.border.images)
        images.startRow(component.offset + image).addEntry(component.offset + original, 1);
      const defined = component.mask.slice();
      component.sides.forEach((ends, axis) =>
        ends.forEach((side, end) => {
          const condition = conditionOn(side, walls);
          const face = condition && new Face(part, axis, end, condition, defined);
          if (!face || face.nodes.length === 0) return;
          const { value, derivative, data } = face.condition;
          const hasData = side.kind === "wall" && (needsAllSlots || data.constant !== 0);
          const slots = hasData ? { face, start: this.fieldLength, powers: dataPowers(face) } : undefined;
          if (slots) this.slots.push(slots);
          this.fieldLength += (slots?.powers ?? 0) * face.nodes.length;
          addWallValues(axes[axis].values, face, slots);
          const reflects =
            side.kind === "absorbing" || (!hasData && part.coefficients.areConstant && value * derivative === 0);
          if (reflects) axes[axis].ghosts.addReflection(face);
          else axes[axis].ghosts.addCompatibility(face, slots);
          face.markGhosts(defined);
          if (needsAllSlots) this.faces.push(face);
        }),
      );
    }

    const copyImages = images.compile(arena);
    const setValues = axes.map(({ values }) => values.compile(arena));
    const fringe = grid.overlaps.map((overlap) => createInterpolation(arena, overlap, overlap.receiver.offset));
    const closeWalls = axes.flatMap(({ ghosts }, axis) => [
      ...(axis > 0 || fringe.length > 0 ? setValues[axis] : []),
      ...ghosts.compile(arena),
    ]);
    this.passes = [
      ...setValues.flat(),
      ...(fringe.length > 0 ? [...copyImages, ...fringe] : []),
      ...closeWalls,
      ...copyImages,
    ];
  }

  apply(field: Vector): void {
    for (const pass of this.passes) pass(field, field);
  }

  /** Not 0 at each index of a component that has a value, ghost points included. It needs `needsAllSlots`. */
  definedPoints(component: Component): Uint8Array {
    const defined = component.mask.slice();
    for (const face of this.faces) if (face.component === component) face.markGhosts(defined);
    for (const [image, original] of component.border.images) defined[image] = defined[original];
    return defined;
  }
}
