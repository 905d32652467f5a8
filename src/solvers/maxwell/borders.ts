// The values of a vector field that need no condition to be solved: its fringe, its periodic images, and its ghost
// points behind flat conductors. Beyond the far end of an absorbing layer the field stays 0.
import { forEachNode, range } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import { type Component, PointKind } from "../../grid/component.js";
import type { Overlap } from "../../grid/composite-grid.js";
import { outwardStep, type WallSide } from "../../grid/zones/interfaces.js";
import { overlapConstraints } from "../../operators/constraints.js";
import { fringeInterpolations } from "../../operators/served-interpolation.js";
import type { Gather } from "../../operators/interpolation.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import type { Model } from "./model.js";

/** Does something to the fields of a vector's components. */
export type Fill = (fields: readonly Vector[]) => void;

function onEach(passes: readonly Gather[]): Fill {
  return (fields) => {
    for (const field of fields) for (const pass of passes) pass(field, field);
  };
}

/** What fills in some of a grid's components. */
export interface Borders {
  /** The fringe, with the images that it reads. */
  readonly interpolate: Fill;
  /** The ghost points behind flat conductors, those over other walls' ghosts too, and then the images. */
  readonly reflect: Fill;
}

/** The borders of all components, and of the dispersive ones alone. */
export function createBorders(arena: Arena, model: Model): { all: Borders; dispersive: Borders } {
  const { components, overlaps, communicator } = model.grid;
  const isDivided = communicator.size > 1;
  const parts = components.map((component) => ({
    component,
    ...overlapConstraints(arena, { overlaps: isDivided ? [] : overlaps }, component),
    mirrors: model.mirrors
      .filter((mirror) => mirror.component === component)
      .map((mirror) => {
        const bySign = new Map(
          [...new Set(mirror.signs)].map((sign) => [sign, reflection(mirror, sign).compile(arena)]),
        );
        return mirror.signs.map((sign) => bySign.get(sign) ?? []);
      }),
  }));
  const bordersOf = (chosen: typeof parts): Borders => {
    const images = chosen.flatMap((part) => part.images);
    const own = overlaps.filter(({ receiver }) => chosen.some(({ component }) => component === receiver));
    const fringe =
      isDivided && chosen.length > 0
        ? fringeInterpolations(arena, components, own)
        : chosen.flatMap((part) => part.fringe);
    const reflections = model.axes.map((_, place) => [
      ...chosen.flatMap(({ mirrors }) => mirrors.flatMap((one) => one[place])),
      ...images,
    ]);
    return {
      interpolate: onEach(fringe.length > 0 ? [...images, ...fringe] : []),
      reflect: (fields) => fields.forEach((field, place) => reflections[place].forEach((pass) => pass(field, field))),
    };
  };
  return {
    all: bordersOf(parts),
    dispersive: bordersOf(parts.filter(({ component }) => model.isDispersive(component))),
  };
}

/** Visits the index in a field of each of this rank's nodes of a side, those beyond its ends too. */
export function forEachStoredNode({ component, axis, end }: WallSide, visit: (index: number) => void): void {
  forEachNode(...component.nodesOn(axis, end, component.owned(component.storedNodes)), (node) =>
    visit(component.offset + component.index(node)),
  );
}

function reflection(side: WallSide, sign: number): SparseRows {
  const [rows, outward] = [new SparseRows("set"), outwardStep(side)];
  forEachStoredNode(side, (index) => {
    if (sign < 0) rows.startRow(index);
    for (let line = 1; line <= side.component.ghost; line++)
      rows.startRow(index + line * outward).addEntry(index - line * outward, sign);
  });
  return rows;
}

/** Sets some ghost lines of the walls that are not mirrors, by the polynomial through up to `width` points under each. */
export function createExtrapolation(
  arena: Arena,
  model: Model,
  isChosen: (component: Component) => boolean,
  lines: number,
  width: number,
): Fill {
  const weights = range(width + 1).map((count) =>
    range(lines).map((line) => lagrangeWeights(-1 - line, count, new Float64Array(count))),
  );
  const sides = [...model.junctions.flat(), ...model.openSides].filter(({ component }) => isChosen(component));
  const passes = sides.flatMap((side) => {
    const [rows, outward, { mask, offset, cells }] = [new SparseRows("set"), outwardStep(side), side.component];
    const isOpen = model.openSides.includes(side);
    forEachStoredNode(side, (index) => {
      let count = 0;
      const most = Math.min(width, cells[side.axis] + 1);
      while (count < most && (isOpen || mask[index - offset - count * outward] !== PointKind.unused)) count++;
      weights[count].forEach((shares, line) => {
        if (count > 0) rows.startRow(index + (line + 1) * outward);
        shares.forEach((share, depth) => rows.addEntry(index - depth * outward, share));
      });
    });
    return rows.compile(arena);
  });
  return onEach(passes);
}

/** Interpolates those fringe points of dispersive zones that lie on a wall. */
export function createWallFringe(arena: Arena, model: Model): Fill {
  const onWalls = model.junctions.flat().flatMap(({ component, axis, end }) => {
    const overlaps = model.isDispersive(component)
      ? model.grid.overlaps.filter(({ receiver }) => receiver === component)
      : [];
    return overlaps.flatMap((overlap) => {
      const kept = range(overlap.targets.length).filter(
        (entry) => component.node(overlap.targets[entry])[axis] === end * component.cells[axis],
      );
      const { dimension } = component;
      const part: Overlap = {
        ...overlap,
        targets: Int32Array.from(kept, (entry) => overlap.targets[entry]),
        corners: Int32Array.from(kept, (entry) => overlap.corners[entry]),
        positions: Float64Array.from(
          kept.flatMap((entry) => [...overlap.positions.subarray(entry * dimension, (entry + 1) * dimension)]),
        ),
      };
      return kept.length > 0 ? [part] : [];
    });
  });
  const passes = fringeInterpolations(arena, model.grid.components, onWalls);
  const images = passes.length > 0 ? model.grid.components.filter((one) => model.isDispersive(one)) : [];
  const copies = images.flatMap((component) => overlapConstraints(arena, { overlaps: [] }, component).images);
  return onEach([...copies, ...passes]);
}
