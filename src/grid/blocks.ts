import { forEachNode, product } from "../algebra/arrays.js";
import { type Component, nodePositions, PointKind } from "./component.js";
import type { CompositeGrid } from "./composite-grid.js";
import { type PolynomialBasis, valueOf } from "./polynomial-basis.js";
import { commonNodes, Frame } from "./frame.js";

/** One component's points. Arrays run through its first axis fastest. Absorbing layers are left out. */
export interface Block {
  /** The component's, as in the grid's summary. */
  readonly name: string;
  /** The number of points along each axis. A periodic axis repeats its first point at the end. */
  readonly size: readonly number[];
  /** One array per axis of space. */
  readonly coordinates: readonly Float64Array[];
  /** 0 for a hole, 1 where the component solves the equation, 2 for a fringe point. */
  readonly kinds: Uint8Array;
  /** NaN in holes. */
  readonly values: Float64Array;
}

/** The first and last nodes that are worth showing: with the fringe, and without what lies beyond absorbing sides. */
function shownNodes(grid: CompositeGrid, component: Component): [number[], number[]] {
  const [first, last] = new Frame(component.plan, component.order).realNodes;
  component.cells.forEach((cells, axis) => {
    const along = component.mapping.straight?.[axis];
    if (component.isPeriodic(axis)) last[axis] = cells;
    if (along?.layers[0]) first[axis] = Math.round(along.coordinate(grid.bounds.min[axis]));
    if (along?.layers[1]) last[axis] = Math.round(along.coordinate(grid.bounds.max[axis]));
  });
  // A rank's block goes on to the first nodes of the next, so that no cell lies between the two.
  return commonNodes([first, last], [component.owned([first, last])[0], component.owned([first, last], 1)[1]]);
}

/** The blocks of a field, from the lowest priority up. With no field, every value is NaN. */
export function blocksOf(grid: CompositeGrid, field?: Float64Array): Block[] {
  return grid.ascending.flatMap((component) => {
    const [first, last] = shownNodes(grid, component);
    if (first.some((value, axis) => value > last[axis] - (component.division ? 1 : 0))) return [];
    const { basis } = component.plan;
    if (basis && field) return subdividedBlock(component, basis, [first, last], field);
    const coordinates = nodePositions(component, first, last);
    const kinds = new Uint8Array(coordinates[0].length);
    const values = new Float64Array(kinds.length);
    let place = 0;
    forEachNode(first, last, (node) => {
      const index = component.index(node);
      kinds[place] = component.mask[index];
      values[place++] = component.mask[index] === PointKind.unused || !field ? NaN : field[component.offset + index];
    });
    return {
      name: component.name,
      size: last.map((value, axis) => value - first[axis] + 1),
      coordinates,
      kinds,
      values,
    };
  });
}

/** Polynomials are shown at several points of each cell. A point is a hole if a node next to it is. */
function subdividedBlock(
  component: Component,
  basis: PolynomialBasis,
  [shownFirst, shownLast]: readonly number[][],
  field: Float64Array,
): Block {
  const parts = basis.subdivisions;
  const first = shownFirst.map((node) => parts * Math.max(0, node));
  const last = shownLast.map((node, axis) => parts * Math.min(node, component.cells[axis]));
  const size = last.map((value, axis) => value - first[axis] + 1);
  const coordinates = size.map(() => new Float64Array(product(size)));
  const [kinds, values] = [new Uint8Array(product(size)), new Float64Array(product(size)).fill(NaN)];
  let place = 0;
  forEachNode(first, last, (steps) => {
    const at = steps.map((step) => step / parts);
    const around: number[] = [];
    forEachNode(at.map(Math.floor), at.map(Math.ceil), (node) => around.push(component.mask[component.index(node)]));
    kinds[place] = around.includes(PointKind.unused) ? PointKind.unused : Math.min(...around);
    if (kinds[place] !== PointKind.unused) values[place] = valueOf(basis, at, field, component.offset);
    component.position(at).forEach((position, axis) => (coordinates[axis][place] = position));
    place++;
  });
  return { name: component.name, size, coordinates, kinds, values };
}
