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

    this.bounds = this.boundsWithin(reaches);
    this.binSize = (product(sideLengths(this.bounds)) / (2 * count)) ** (1 / dimension);
    const binCounts = sideLengths(this.bounds).map((length) => Math.floor(length / this.binSize) + 1);
    this.binStrides = stridesOf(binCounts);

    const spans = this.binSpans(reaches, binCounts);
    const starts = (this.binStarts = new Int32Array(product(binCounts) + 1));
    fillBins(spans, this.binStrides, starts, new Int32Array(0));
    accumulate(starts);
    this.binNodes = new Int32Array(starts[starts.length - 1]);
    fillBins(spans, this.binStrides, starts, this.binNodes);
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

  private boundsWithin(reaches: Float64Array): Box {
    const { dimension, nodes, recordLength } = this;
    const bounds = { min: [] as number[], max: [] as number[] };
    for (let axis = 0; axis < dimension; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = axis, record = axis; at < reaches.length; at += dimension, record += recordLength) {
        least = Math.min(least, nodes[record] - reaches[at]);
        most = Math.max(most, nodes[record] + reaches[at]);
      }
      bounds.min.push(least);
      bounds.max.push(most);
    }
    return bounds;
  }

  /** [node][axis of three][the first and the last bin that it reaches] */
  private binSpans(reaches: Float64Array, binCounts: readonly number[]): Int32Array {
    const { dimension, nodes, recordLength, binSize, bounds } = this;
    const spans = new Int32Array((6 * reaches.length) / dimension);
    for (let node = 0; 6 * node < spans.length; node++) {
      for (let axis = 0; axis < dimension; axis++) {
        const position = nodes[node * recordLength + axis] - bounds.min[axis];
        const reach = reaches[node * dimension + axis];
        spans[6 * node + 2 * axis] = (position - reach) / binSize;
        spans[6 * node + 2 * axis + 1] = Math.min(binCounts[axis] - 1, (position + reach) / binSize);
      }
    }
    return spans;
  }

  /** Fills `nodes`, and returns how far each node's share of space reaches along each axis. */
  private tabulateNodes(): Float64Array {
    const { dimension, nodes, recordLength } = this;
    const [jacobian, inverse] = range(2).map(() => new Float64Array(dimension ** 2));
    const reaches = new Float64Array((nodes.length / recordLength) * dimension);
    const node = new Float64Array(dimension);
    let index = 0;
    forEachNode(
      this.cells.map(() => 0),
      this.lines.map(({ length }) => length - 1),
      (places) => {
        for (let axis = 0; axis < dimension; axis++) node[axis] = this.lines[axis][places[axis]];
        this.mapping.position(node, this.scratch);
        estimateJacobian(this.mapping, node, jacobian, 1);
        const volume = Math.abs(invertJacobian(jacobian, dimension, inverse));
        for (let axis = 0; axis < dimension; axis++) nodes[index * recordLength + axis] = this.scratch[axis];
        nodes[(index + 1) * recordLength - 1] = volume ** (1 / dimension);
        for (let entry = 0; entry < jacobian.length; entry++) {
          nodes[index * recordLength + dimension + entry] = inverse[entry];
          reaches[index * dimension + Math.floor(entry / dimension)] += nodeReach * Math.abs(jacobian[entry]);
        }
        index++;
      },
    );
    return reaches;
  }
}

/** With no room for `members`, it counts each bin's nodes. Otherwise it lists them, and moves each bin's end back to its start. */
function fillBins(spans: Int32Array, strides: readonly number[], ends: Int32Array, members: Int32Array): void {
  const step = members.length > 0 ? -1 : 1;
  const planeStride = strides.length > 2 ? strides[2] : 0;
  for (let node = 0, at = 0; at < spans.length; node++, at += 6) {
    for (let k = spans[at + 4]; k <= spans[at + 5]; k++) {
      for (let j = spans[at + 2]; j <= spans[at + 3]; j++) {
        const row = j * strides[1] + k * planeStride;
        for (let bin = row + spans[at]; bin <= row + spans[at + 1]; bin++) {
          ends[bin] += step;
          if (step < 0) members[ends[bin]] = node;
        }
      }
    }
  }
}

function accumulate(counts: Int32Array): void {
  for (let bin = 1; bin < counts.length; bin++) counts[bin] += counts[bin - 1];
}
