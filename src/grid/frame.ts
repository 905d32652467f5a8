import { clamp, forEachNode, modulo, product, range, stridesOf } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import type { Box } from "../geometry/box.js";
import { estimateJacobian, type Mapping } from "../geometry/mapping.js";
import type { ComponentPlan, Side } from "./component.js";

/** The first and the last of a box of nodes. It is empty if the first lies beyond the last along any axis. */
export type NodeBox = readonly [first: readonly number[], last: readonly number[]];

/** The number of points that a whole component stores along each axis. Rows are even, so that all align alike for SIMD. */
export function storageSizes(cells: readonly number[], order: number): number[] {
  return withEvenRows(cells.map((count) => count + 1 + 2 * ghostLayers(order)));
}

function withEvenRows(sizes: readonly number[]): number[] {
  return sizes.with(0, sizes[0] + (sizes[0] % 2));
}

/** The stencil reaches order/2 points, and upwind dissipation one more. */
export function ghostLayers(order: number): number {
  return order / 2 + 1;
}

/** A block stores so many layers of the blocks beside it. A fit along a wall reads furthest. */
export function haloLayers(order: number): number {
  return Math.max(8, 2 * order);
}

export function noNodes(dimension: number): [number[], number[]] {
  return [range(dimension).fill(0), range(dimension).fill(-1)];
}

/** The nodes that lie in both of two boxes. */
export function commonNodes([first, last]: NodeBox, [least, most]: NodeBox): [number[], number[]] {
  return [
    first.map((value, axis) => Math.max(value, least[axis])),
    last.map((value, axis) => Math.min(value, most[axis])),
  ];
}

const jacobian = new Float64Array(9);
const inverseJacobian = new Float64Array(9);

/**
 * Where the nodes of a component lie, and where they are stored: all of them, or one rank's block with its halo. A *node* is a
 * list of integer coordinates, from 0 to `cells` on each axis and `ghost` layers beyond, and is the same on every rank. An
 * *index* is a node's place in the storage, first axis fastest.
 */
export class Frame {
  readonly name: string;
  readonly mapping: Mapping;
  readonly cells: readonly number[];
  readonly sides: readonly (readonly Side[])[];
  readonly dimension: number;
  readonly ghost: number;
  readonly strides: readonly number[];
  readonly length: number;
  /** Its own nodes where the equation may be applied. On a periodic axis the last repeats the first and is left out. */
  readonly firstNode: readonly number[];
  readonly lastNode: readonly number[];
  /** The node at index 0. */
  readonly origin: readonly number[];
  readonly isEmpty: boolean;
  private readonly lastStored: readonly number[];
  /** [axis][end]: whether another block lies there. */
  private readonly cuts: readonly (readonly boolean[])[];
  /** If a periodic axis is cut, each axis's period or 0. Nodes are then stored under whichever copy lies in the halo. */
  private readonly seams: readonly number[] | undefined;

  /** A block is given by its `firstNode` and `lastNode`. */
  constructor(
    readonly plan: ComponentPlan,
    readonly order: number,
    block?: NodeBox,
  ) {
    ({ name: this.name, mapping: this.mapping, cells: this.cells, sides: this.sides } = plan);
    const [{ cells }, ghost, halo] = [plan, (this.ghost = ghostLayers(order)), haloLayers(order)];
    const ends = cells.map((count, axis) => count - (this.isPeriodic(axis) ? 1 : 0));
    const [first, last] = ([this.firstNode, this.lastNode] = block ?? [cells.map(() => 0), ends]);
    const isEmpty = (this.isEmpty = first[0] > last[0]);
    const cuts = (this.cuts = ends.map((end, axis) => {
      const [before, after] = [first[axis] > 0, last[axis] < end];
      return this.isPeriodic(axis) ? [before || after, before || after] : [before, after];
    }));
    const seams = cells.map((count, axis) => (this.isPeriodic(axis) && cuts[axis][0] ? count : 0));
    this.seams = seams.some(Boolean) ? seams : undefined;
    this.dimension = cells.length;
    this.origin = isEmpty ? first : first.map((value, axis) => (cuts[axis][0] ? value - halo : -ghost));
    this.lastStored = isEmpty ? last : last.map((value, axis) => (cuts[axis][1] ? value + halo : cells[axis] + ghost));
    const sizes = withEvenRows(this.lastStored.map((value, axis) => Math.max(1, value - this.origin[axis] + 1)));
    this.strides = stridesOf(sizes);
    this.length = product(sizes);
  }

  isPeriodic(axis: number): boolean {
    return this.sides[axis][0].kind === "periodic";
  }

  /** Whether ghost points, rather than fringe points or periodic images, lie beyond a side. */
  hasGhosts(axis: number, end: number): boolean {
    const { kind } = this.sides[axis][end];
    return kind === "wall" || kind === "absorbing";
  }

  /** Whether another rank's block lies at one end of this one. */
  isCut(axis: number, end: number): boolean {
    return this.cuts[axis][end];
  }

  index(node: ArrayLike<number>): number {
    let index = 0;
    for (let axis = 0; axis < this.dimension; axis++) index += this.stepsTo(axis, node[axis]) * this.strides[axis];
    return index;
  }

  /** The index of the node nearest some coordinates. */
  nearestIndex(coordinates: Float64Array): number {
    let index = 0;
    for (let axis = 0; axis < this.dimension; axis++)
      index += this.stepsTo(axis, Math.round(coordinates[axis])) * this.strides[axis];
    return index;
  }

  node(index: number): number[] {
    const { strides, origin } = this;
    const row = Math.floor(index / strides[1]);
    if (strides.length === 2) return [index - row * strides[1] + origin[0], row + origin[1]];
    const plane = Math.floor(index / strides[2]);
    return [
      index - row * strides[1] + origin[0],
      row - (plane * strides[2]) / strides[1] + origin[1],
      plane + origin[2],
    ];
  }

  /** Whether a node has an index. */
  stores(node: ArrayLike<number>): boolean {
    for (let axis = 0; axis < this.dimension; axis++) {
      const steps = this.stepsTo(axis, node[axis]);
      if (steps < 0 || steps > this.lastStored[axis] - this.origin[axis]) return false;
    }
    return true;
  }

  /** Whether the node nearest some coordinates is this block's own. Just one block owns each. */
  owns(coordinates: ArrayLike<number>): boolean {
    const { cuts, firstNode, lastNode } = this;
    for (let axis = 0; axis < this.dimension; axis++) {
      const value = this.origin[axis] + this.stepsTo(axis, Math.round(coordinates[axis]));
      if ((cuts[axis][0] && value < firstNode[axis]) || (cuts[axis][1] && value > lastNode[axis])) return false;
    }
    return !this.isEmpty;
  }

  position(coordinates: ArrayLike<number>): Float64Array {
    const position = new Float64Array(this.dimension);
    this.mapping.position(coordinates, position);
    return position;
  }

  /** A box around the positions of a box of nodes. A mapping that does not fold has its extremes on the sides. */
  boundsOf(first: readonly number[], last: readonly number[]): Box {
    const [min, max] = [Infinity, -Infinity].map((start) => first.map(() => start));
    const point = new Float64Array(this.dimension);
    const include = (node: number[]): void => {
      this.mapping.position(node, point);
      for (let axis = 0; axis < point.length; axis++) {
        min[axis] = Math.min(min[axis], point[axis]);
        max[axis] = Math.max(max[axis], point[axis]);
      }
    };
    if (this.mapping.axes) [first, last].forEach((corner) => include([...corner]));
    else
      first.forEach((_, axis) =>
        [first, last].forEach((end) => forEachNode(first.with(axis, end[axis]), last.with(axis, end[axis]), include)),
      );
    return { min, max };
  }

  /** `step` is that of the differences, in cells. At a node, a whole cell is cheaper and good to about 1%. */
  cellVolume(coordinates: ArrayLike<number>, step?: number): number {
    estimateJacobian(this.mapping, coordinates, jacobian, step);
    return Math.abs(invertJacobian(jacobian, this.dimension, inverseJacobian));
  }

  /** The side of a square or cube as large as the cells at a place. */
  cellSize(coordinates: ArrayLike<number>, step?: number): number {
    return this.cellVolume(coordinates, step) ** (1 / this.dimension);
  }

  /** The node of which this one is a periodic image, or an equal node. */
  wrap(node: readonly number[]): number[] {
    return node.map((value, axis) => (this.isPeriodic(axis) ? modulo(value, this.cells[axis]) : value));
  }

  /** The wall node nearest a ghost node, or an equal node. */
  clampToWalls(node: readonly number[]): number[] {
    return node.map((value, axis) =>
      clamp(value, this.hasGhosts(axis, 0) ? 0 : -Infinity, this.hasGhosts(axis, 1) ? this.cells[axis] : Infinity),
    );
  }

  /** The first and last of all stored nodes. */
  get storedNodes(): [number[], number[]] {
    return [[...this.origin], [...this.lastStored]];
  }

  /** Those of them that are neither ghosts nor periodic images. */
  get realNodes(): [number[], number[]] {
    const [first, last] = this.storedNodes;
    const goesOn = (axis: number, end: number): boolean =>
      this.cuts[axis][end] || this.sides[axis][end].kind === "overlap";
    return [
      first.map((value, axis) => (goesOn(axis, 0) ? value : this.firstNode[axis])),
      last.map((value, axis) => (goesOn(axis, 1) ? value : this.lastNode[axis])),
    ];
  }

  /** The nodes of a box that are its own, or within some steps of those. */
  owned([first, last]: NodeBox, steps = 0): [number[], number[]] {
    const { cuts, firstNode, lastNode } = this;
    if (this.isEmpty) return noNodes(this.dimension);
    return [
      first.map((value, axis) => (cuts[axis][0] ? Math.max(value, firstNode[axis] - steps) : value)),
      last.map((value, axis) => (cuts[axis][1] ? Math.min(value, lastNode[axis] + steps) : value)),
    ];
  }

  /** A box of nodes, by default its own, flattened onto one side. It is empty if that side lies in another block. */
  nodesOn(axis: number, end: number, [first, last]: NodeBox = [this.firstNode, this.lastNode]): [number[], number[]] {
    if (this.cuts[axis][end]) return noNodes(this.dimension);
    return [first.with(axis, end * this.cells[axis]), last.with(axis, end * this.cells[axis])];
  }

  /** Visits each row, along the first axis, of a box of nodes: its first node and index, and its length. */
  forEachRow(
    first: readonly number[],
    last: readonly number[],
    visit: (node: number[], index: number, length: number) => void,
  ): void {
    const length = last[0] - first[0] + 1;
    if (length > 0) forEachNode(first, last.with(0, first[0]), (node) => visit(node.slice(), this.index(node), length));
  }

  /**
   * A function that moves a point to any node of the row that it is given. On a Cartesian grid only the first
   * coordinate changes along a row, and that comes from a table.
   */
  rowWalker(point: Float64Array): (row: readonly number[]) => (along: number) => void {
    const { mapping } = this;
    const [[axis], [start]] = [mapping.axes ?? [], this.origin];
    const table = axis && Float64Array.from(range(this.strides[1]), (step) => axis.position(start + step));
    const coordinates = new Float64Array(this.dimension);
    const byTable = (along: number): void => void (point[0] = table[along - start]);
    const byMapping = (along: number): void => {
      coordinates[0] = along;
      mapping.position(coordinates, point);
    };
    return (row) => {
      coordinates.set(row);
      if (table) mapping.position(coordinates, point);
      return table ? byTable : byMapping;
    };
  }

  private stepsTo(axis: number, coordinate: number): number {
    const steps = coordinate - this.origin[axis];
    return this.seams !== undefined && this.seams[axis] > 0 ? modulo(steps, this.seams[axis]) : steps;
  }
}
