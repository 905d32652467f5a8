import { clamp, forEachNode, modulo, product, range, stridesOf } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import type { Box } from "../geometry/box.js";
import { estimateJacobian, type Layer, type Mapping } from "../geometry/mapping.js";
import { invertMapping, type MappingInverse } from "../geometry/mapping-inverse.js";
import { acrossPeriods, type Period } from "../geometry/periods.js";
import type { PolynomialBasis } from "./polynomial-basis.js";
import { forEachStretch, dilate } from "../algebra/stretches.js";

/** Makes a layer for a box whose longest side is `boxCells` even spacings long. `cells` is the user's wish, if any. */
export type LayerDesign = (site: { spacing: number; boxCells: number; order: number; cells?: number }) => Layer;

/**
 * What lies beyond one side of a component: a wall (numbered, so that a solver can look up its condition), the far
 * end of an absorbing layer, other components, or the opposite side.
 */
export type Side =
  | { readonly kind: "wall"; readonly wall: number }
  | { readonly kind: "absorbing"; readonly cells?: number; readonly design?: LayerDesign }
  | { readonly kind: "overlap" | "periodic" };

/** What a point of a component is for. Ghost points count as unused; periodic images copy their originals. */
export const PointKind = { unused: 0, active: 1, fringe: 2 } as const;

/** A component before its holes are cut. */
export interface ComponentPlan {
  readonly name: string;
  readonly mapping: Mapping;
  readonly cells: readonly number[];
  /** [axis][0 at the start, 1 at the end] */
  readonly sides: readonly (readonly Side[])[];
  /** Where components overlap, the higher priority solves the equation. */
  readonly priority: number;
  /** The physical part of a component that has absorbing layers. */
  readonly bounds?: Box;
  /** [axis][end]: whether that side of the domain absorbs, for a component that may reach beyond it with no layer. */
  readonly openSides?: readonly (readonly boolean[])[];
  /** Indices at which the equation is to be applied if it can be, even under a higher component. */
  readonly keptActive?: readonly number[];
  /** Present if it holds polynomials. */
  readonly basis?: PolynomialBasis;
  /** If present, the component is only wanted within these balls, and elsewhere only as a donor. */
  readonly wantedNear?: readonly { readonly center: readonly number[]; readonly radius: number }[];
}

/** The axes along which Cartesian components make space repeat. */
export function periodsOf(plans: readonly ComponentPlan[]): Period[] {
  const periods = new Map<number, Period>();
  for (const { mapping, sides } of plans) {
    mapping.axes?.forEach(({ start, spacing, cells }, axis) => {
      if (sides[axis][0].kind === "periodic") periods.set(axis, { axis, start, length: spacing * cells });
    });
  }
  return [...periods.values()];
}

export function hasLayer({ sides }: ComponentPlan): boolean {
  return sides.some((ends) => ends.some(({ kind }) => kind === "absorbing"));
}

/** The number of points that a component stores along each axis. Rows are even, so that all align alike for SIMD. */
export function storageSizes(cells: readonly number[], order: number): number[] {
  const sizes = cells.map((count) => count + 1 + 2 * ghostLayers(order));
  return [sizes[0] + (sizes[0] % 2), ...sizes.slice(1)];
}

/** The stencil reaches order/2 points, and upwind dissipation one more. */
export function ghostLayers(order: number): number {
  return order / 2 + 1;
}

/** The stored points that are ghosts or periodic images. */
export interface Border {
  readonly indices: Int32Array;
  /** The real point that each stands for: its original, or the wall point under it. */
  readonly sources: Int32Array;
  /** The index of each periodic image's original, which may be a ghost. */
  readonly images: ReadonlyMap<number, number>;
}

const jacobian = new Float64Array(9);
const inverseJacobian = new Float64Array(9);

/**
 * One structured grid. A *node* is a list of integer coordinates, from 0 to `cells` on each axis and `ghost` layers
 * beyond. An *index* is a node's place in the component's storage, first axis fastest.
 */
export class Component {
  readonly name: string;
  readonly mapping: Mapping;
  readonly cells: readonly number[];
  readonly sides: readonly (readonly Side[])[];
  readonly dimension: number;
  readonly ghost: number;
  readonly strides: readonly number[];
  readonly length: number;
  /** The nodes where the equation may be applied. On a periodic axis the last repeats the first and is left out. */
  readonly firstNode: readonly number[];
  readonly lastNode: readonly number[];
  /** The `PointKind` of each index. */
  readonly mask: Uint8Array;
  /** Where this component's storage starts in a field. */
  offset = 0;
  /** The number of the zone, of one material, that it belongs to. */
  zone = 0;
  private cachedBorder: Border | undefined;
  private cachedInverse: MappingInverse | undefined;

  constructor(
    readonly plan: ComponentPlan,
    readonly order: number,
    public periods: readonly Period[] = [],
  ) {
    ({ name: this.name, mapping: this.mapping, cells: this.cells, sides: this.sides } = plan);
    const sizes = storageSizes(this.cells, order);
    this.dimension = sizes.length;
    this.ghost = ghostLayers(order);
    this.strides = stridesOf(sizes);
    this.length = product(sizes);
    this.firstNode = this.cells.map(() => 0);
    this.lastNode = this.cells.map((count, axis) => count - (this.isPeriodic(axis) ? 1 : 0));
    this.mask = new Uint8Array(this.length);
  }

  get inverse(): MappingInverse {
    return (this.cachedInverse ??= acrossPeriods(invertMapping(this.mapping, this.cells), this.mapping, this.periods));
  }

  /** Frees the inverse's tables until they are next needed. */
  forgetInverse(): void {
    this.cachedInverse = undefined;
  }

  isPeriodic(axis: number): boolean {
    return this.sides[axis][0].kind === "periodic";
  }

  /** Whether ghost points, rather than fringe points or periodic images, lie beyond a side. */
  hasGhosts(axis: number, end: number): boolean {
    const { kind } = this.sides[axis][end];
    return kind === "wall" || kind === "absorbing";
  }

  index(node: ArrayLike<number>): number {
    let index = 0;
    for (let axis = 0; axis < this.dimension; axis++) index += (node[axis] + this.ghost) * this.strides[axis];
    return index;
  }

  /** The index of the node nearest some coordinates. */
  nearestIndex(coordinates: Float64Array): number {
    let index = 0;
    for (let axis = 0; axis < this.dimension; axis++)
      index += (Math.round(coordinates[axis]) + this.ghost) * this.strides[axis];
    return index;
  }

  node(index: number): number[] {
    const { strides, ghost } = this;
    const row = Math.floor(index / strides[1]);
    if (strides.length === 2) return [index - row * strides[1] - ghost, row - ghost];
    const plane = Math.floor(index / strides[2]);
    return [index - row * strides[1] - ghost, row - (plane * strides[2]) / strides[1] - ghost, plane - ghost];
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

  /** The first and last of the nodes that are neither ghosts nor periodic images. */
  get realNodes(): [number[], number[]] {
    const beyond = (axis: number, end: number): number => (this.sides[axis][end].kind === "overlap" ? this.ghost : 0);
    return [
      this.firstNode.map((_, axis) => 0 - beyond(axis, 0)),
      this.lastNode.map((last, axis) => last + beyond(axis, 1)),
    ];
  }

  /** The first and last of all stored nodes. */
  get storedNodes(): [number[], number[]] {
    return [this.cells.map(() => -this.ghost), this.cells.map((count) => count + this.ghost)];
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
    const { mapping, ghost } = this;
    const [axis] = mapping.axes ?? [];
    const table = axis && Float64Array.from(range(this.strides[1]), (step) => axis.position(step - ghost));
    const coordinates = new Float64Array(this.dimension);
    const byTable = (along: number): void => void (point[0] = table[along + ghost]);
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

  /** 1 at each index that is within some steps, along every axis, of a point of one kind. */
  within(distance: number, kind: number): Uint8Array {
    return dilate(this.mask, (own) => own === kind, this.strides, -distance, distance);
  }

  /** Gives each ghost point and periodic image the value of the real point that it stands for. */
  extendToBorder(values: Uint8Array): void {
    const { indices, sources } = this.border;
    for (let entry = 0; entry < indices.length; entry++) values[indices[entry]] = values[sources[entry]];
  }

  get border(): Border {
    if (this.cachedBorder) return this.cachedBorder;
    const [first, last] = this.realNodes;
    // Along each axis, how far in index each stored coordinate is from its original, and from its real point.
    const [toOriginal, toReal] = [
      (node: number[]) => this.wrap(node),
      (node: number[]) => this.clampToWalls(this.wrap(node)),
    ].map((move) =>
      this.cells.map((cells, axis) =>
        range(cells + 1 + 2 * this.ghost).map((step) => {
          const coordinate = step - this.ghost;
          const isReal = coordinate >= first[axis] && coordinate <= last[axis];
          return isReal ? 0 : (move(first.with(axis, coordinate))[axis] - coordinate) * this.strides[axis];
        }),
      ),
    );
    const [indices, sources, images] = [[] as number[], [] as number[], new Map<number, number>()];
    this.forEachRow(...this.storedNodes, (node, start, length) => {
      let rowToOriginal = 0;
      let rowToReal = 0;
      for (let axis = 1; axis < node.length; axis++) {
        rowToOriginal += toOriginal[axis][node[axis] + this.ghost];
        rowToReal += toReal[axis][node[axis] + this.ghost];
      }
      for (let step = 0; step < length; step++) {
        if (rowToReal === 0 && toReal[0][step] === 0) {
          step += last[0] - first[0];
          continue;
        }
        indices.push(start + step);
        sources.push(start + step + rowToReal + toReal[0][step]);
        if (rowToOriginal + toOriginal[0][step] !== 0)
          images.set(start + step, start + step + rowToOriginal + toOriginal[0][step]);
      }
    });
    return (this.cachedBorder = { indices: new Int32Array(indices), sources: new Int32Array(sources), images });
  }
}

/** The positions of a box of nodes, first axis fastest. */
export function nodePositions(component: Component, first: readonly number[], last: readonly number[]): Float64Array[] {
  const count = product(last.map((value, axis) => value - first[axis] + 1));
  const positions = first.map(() => new Float64Array(count));
  const point = new Float64Array(component.dimension);
  let index = 0;
  forEachNode(first, last, (node) => {
    component.mapping.position(node, point);
    for (let axis = 0; axis < point.length; axis++) positions[axis][index] = point[axis];
    index++;
  });
  return positions;
}

/** Visits each stretch of active points along the first axis, within a box of nodes. */
export function forEachActiveRun(
  component: Component,
  [first, last]: readonly (readonly number[])[],
  visit: (index: number, length: number) => void,
): void {
  const visitIfActive = (kind: number, from: number, to: number): unknown =>
    kind === PointKind.active && visit(from, to - from);
  component.forEachRow(first, last, (_node, start, length) =>
    forEachStretch(component.mask, start, start + length, visitIfActive),
  );
}
