import { clamp, forEachNode, product, range, stridesOf } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import { type Box, boxContains, sideLengths } from "./box.js";
import { estimateJacobian, type Mapping } from "./mapping.js";

/** Finds the grid coordinates of points in space. */
export interface MappingInverse {
  /** Nothing outside this box is found. */
  readonly bounds: Box;
  /**
   * Writes the point's coordinates, good to a few hundredths of a cell, and returns the size of the cells there (the
   * root of their volume). Returns 0 if the point is more than about half a cell off the grid.
   */
  estimate(point: ArrayLike<number>, coordinates: Float64Array): number;
  /** Improves an estimate to round-off. Returns whether that worked. */
  refine(point: ArrayLike<number>, coordinates: Float64Array): boolean;
}

/** A node answers for the points within this many cells of it along each axis. */
export const nodeReach = 0.65;

/** An inverse that has to search does so among some `lines` of nodes along each axis, which ascend. By default it has all. */
export function invertMapping(
  mapping: Mapping,
  cells: readonly number[],
  lines?: readonly (readonly number[])[],
): MappingInverse {
  const { axes } = mapping;
  if (!axes)
    return mapping.inverse ?? new SearchedInverse(mapping, cells, lines ?? cells.map((count) => range(count + 1)));
  const bounds = {
    min: axes.map((axis) => axis.position(0) - nodeReach * axis.spacing),
    max: axes.map((axis, index) => axis.position(cells[index]) + nodeReach * axis.spacing),
  };
  const size = product(axes.map((axis) => axis.spacing)) ** (1 / axes.length);
  return {
    bounds,
    estimate(point, coordinates) {
      if (!boxContains(bounds, point)) return 0;
      let growth = 1;
      for (let axis = 0; axis < axes.length; axis++) {
        coordinates[axis] = axes[axis].locate(point[axis]);
        growth *= axes[axis].growth(coordinates[axis]);
      }
      return growth === 1 ? size : size * growth ** (1 / axes.length);
    },
    refine: () => true,
  };
}

/**
 * Sorts the nodes into square bins, and asks each node in a point's bin where the point lies by its own Jacobian. The
 * nearest in cells wins, which picks the right side of a thin body where the nearest in space would not.
 */
class SearchedInverse implements MappingInverse {
  readonly bounds: Box;
  private readonly dimension: number;
  private readonly nodeStrides: number[];
  /** [axis][coordinate]: its place among the lines. */
  private readonly places: Int32Array[];
  /** Per node: its position, its inverse Jacobian, and its cell size. */
  private readonly nodes: Float64Array;
  private readonly recordLength: number;
  private readonly binSize: number;
  private readonly binStrides: number[];
  private readonly binStarts: Int32Array;
  private readonly binNodes: Int32Array;
  private readonly scratch: Float64Array;
  private readonly blended: Float64Array;

  constructor(
    private readonly mapping: Mapping,
    private readonly cells: readonly number[],
    private readonly lines: readonly (readonly number[])[],
  ) {
    const dimension = (this.dimension = cells.length);
    const count = product(lines.map(({ length }) => length));
    this.nodeStrides = stridesOf(lines.map(({ length }) => length));
    this.places = cells.map((cellCount) => new Int32Array(cellCount + 1));
    lines.forEach((along, axis) => along.forEach((line, place) => (this.places[axis][line] = place)));
    this.recordLength = dimension + dimension ** 2 + 1;
    this.nodes = new Float64Array(count * this.recordLength);
    this.scratch = new Float64Array(dimension);
    this.blended = new Float64Array(dimension ** 2);
    const reaches = this.tabulateNodes();

    const [min, max] = [cells.map(() => Infinity), cells.map(() => -Infinity)];
    for (let node = 0; node < count; node++) {
      for (let axis = 0; axis < dimension; axis++) {
        const [position, reach] = [this.nodes[node * this.recordLength + axis], reaches[node * dimension + axis]];
        min[axis] = Math.min(min[axis], position - reach);
        max[axis] = Math.max(max[axis], position + reach);
      }
    }
    this.bounds = { min, max };
    this.binSize = (product(sideLengths(this.bounds)) / (2 * count)) ** (1 / dimension);
    const binCounts = sideLengths(this.bounds).map((length) => Math.floor(length / this.binSize) + 1);
    this.binStrides = stridesOf(binCounts);

    const [first, last] = range(2).map(() => new Int32Array(3));
    const [, rowStride, planeStride = 0] = this.binStrides;
    const forEachBin = (visit: (bin: number, node: number) => void): void => {
      for (let node = 0; node < count; node++) {
        for (let axis = 0; axis < dimension; axis++) {
          const position = this.nodes[node * this.recordLength + axis] - min[axis];
          first[axis] = (position - reaches[node * dimension + axis]) / this.binSize;
          last[axis] = Math.min(binCounts[axis] - 1, (position + reaches[node * dimension + axis]) / this.binSize);
        }
        for (let k = first[2]; k <= last[2]; k++) {
          for (let j = first[1]; j <= last[1]; j++) {
            for (let i = first[0]; i <= last[0]; i++) visit(i + j * rowStride + k * planeStride, node);
          }
        }
      }
    };
    const starts = (this.binStarts = new Int32Array(product(binCounts) + 1));
    forEachBin((bin) => starts[bin]++);
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    this.binNodes = new Int32Array(starts[starts.length - 1]);
    forEachBin((bin, node) => (this.binNodes[--starts[bin]] = node));
  }

  estimate(point: ArrayLike<number>, coordinates: Float64Array): number {
    const { dimension, nodes, recordLength } = this;
    if (!boxContains(this.bounds, point)) return 0;
    let bin = 0;
    for (let axis = 0; axis < dimension; axis++) {
      bin += Math.floor((point[axis] - this.bounds.min[axis]) / this.binSize) * this.binStrides[axis];
    }
    let best = -1;
    let bestDistance = Infinity;
    for (let entry = this.binStarts[bin]; entry < this.binStarts[bin + 1] && bestDistance > 0.5; entry++) {
      const record = this.binNodes[entry] * recordLength;
      let distance = 0;
      let behind = 0;
      for (let axis = 0; axis < dimension && distance < nodeReach; axis++) {
        const away = this.cellsBetween(record, axis, point);
        distance = Math.max(distance, Math.abs(away));
        if (axis === dimension - 1 && this.binNodes[entry] < this.nodeStrides[axis] && this.lines[axis][0] === 0)
          behind = Math.max(0, -away);
      }
      // A body may be so thin that a point on one face is within reach of the other, from behind.
      if (distance >= nodeReach || distance + 50 * behind >= bestDistance) continue;
      best = this.binNodes[entry];
      bestDistance = distance + 50 * behind;
    }
    if (best < 0) return 0;
    const record = best * recordLength;
    for (let axis = 0; axis < dimension; axis++) {
      const node = this.lines[axis][Math.floor(best / this.nodeStrides[axis]) % this.lines[axis].length];
      coordinates[axis] = node + this.cellsBetween(record, axis, point);
    }
    return nodes[record + recordLength - 1];
  }

  /** Newton's method with one Jacobian, blended from those of the nodes around. It gains over two digits an iteration. */
  refine(point: ArrayLike<number>, coordinates: Float64Array): boolean {
    const { dimension, scratch, nodes, recordLength, blended } = this;
    blended.fill(0);
    for (let corner = 0; corner < 1 << dimension; corner++) {
      let record = dimension;
      let weight = 1;
      for (let axis = 0; axis < dimension; axis++) {
        const before = clamp(Math.floor(coordinates[axis]), 0, this.cells[axis] - 1);
        const isAfter = (corner >> axis) & 1;
        record += this.places[axis][before + isAfter] * this.nodeStrides[axis] * recordLength;
        weight *= isAfter ? coordinates[axis] - before : 1 + before - coordinates[axis];
      }
      for (let entry = 0; entry < blended.length; entry++) blended[entry] += weight * nodes[record + entry];
    }
    let previous = Infinity;
    for (let iteration = 0; iteration < 100; iteration++) {
      this.mapping.position(coordinates, scratch);
      let change = 0;
      for (let axis = 0; axis < dimension; axis++) {
        let step = 0;
        for (let k = 0; k < dimension; k++) step += blended[axis * dimension + k] * (point[k] - scratch[k]);
        coordinates[axis] += step;
        change = Math.max(change, Math.abs(step));
      }
      // What is left is about this change, times the factor by which it fell.
      const left = iteration === 0 ? change : change * Math.min(1, change / previous);
      if (left < 2e-13 || (change < 1e-7 && change >= previous)) return true;
      previous = change;
    }
    return false;
  }

  /** How many cells along an axis it is from a node to a point, by the node's Jacobian. */
  private cellsBetween(record: number, axis: number, to: ArrayLike<number>): number {
    const row = record + this.dimension * (axis + 1);
    let sum = 0;
    for (let k = 0; k < this.dimension; k++) sum += this.nodes[row + k] * (to[k] - this.nodes[record + k]);
    return sum;
  }

  /** Fills `nodes`, and returns how far each node's share of space reaches along each axis. */
  private tabulateNodes(): Float64Array {
    const { dimension, nodes, recordLength } = this;
    const [jacobian, inverse] = range(2).map(() => new Float64Array(dimension ** 2));
    const reaches = new Float64Array((nodes.length / recordLength) * dimension);
    const node = range(dimension);
    let index = 0;
    forEachNode(
      this.cells.map(() => 0),
      this.lines.map(({ length }) => length - 1),
      (places) => {
        for (let axis = 0; axis < dimension; axis++) node[axis] = this.lines[axis][places[axis]];
        this.mapping.position(node, this.scratch);
        estimateJacobian(this.mapping, node, jacobian, 1);
        const volume = Math.abs(invertJacobian(jacobian, dimension, inverse));
        nodes.set(this.scratch, index * recordLength);
        nodes.set(inverse, index * recordLength + dimension);
        nodes[(index + 1) * recordLength - 1] = volume ** (1 / dimension);
        for (let entry = 0; entry < jacobian.length; entry++) {
          reaches[index * dimension + Math.floor(entry / dimension)] += nodeReach * Math.abs(jacobian[entry]);
        }
        index++;
      },
    );
    return reaches;
  }
}
