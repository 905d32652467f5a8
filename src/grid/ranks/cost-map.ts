import { clamp, forEachNode, product, range, stridesOf } from "../../algebra/arrays.js";
import type { NodeBox } from "../frame.js";

/** By dimension, the most bins along an axis. */
const mostBins: Record<number, number> = { 2: 256, 3: 48 };

/** The cost of the nodes of a component, summed over bins and taken as even within each. */
export class CostMap {
  readonly values: Float64Array;
  private readonly bins: readonly number[];
  private readonly strides: readonly number[];

  /** `nodes` counts them along each axis. An axis that may not be cut has one bin. */
  constructor(
    readonly nodes: readonly number[],
    readonly mayCut: readonly boolean[],
  ) {
    this.bins = nodes.map((count, axis) => (mayCut[axis] ? Math.min(count, mostBins[nodes.length]) : 1));
    this.strides = stridesOf(this.bins);
    this.values = new Float64Array(product(this.bins));
  }

  get total(): number {
    return this.values.reduce((sum, value) => sum + value, 0);
  }

  /** Adds a cost for each node of a row. Nodes beyond the ends count with the nearest. */
  add(node: readonly number[], length: number, cost: number): void {
    let row = 0;
    for (let axis = 1; axis < node.length; axis++) row += this.binOf(axis, node[axis]) * this.strides[axis];
    for (let start = node[0], end; start < node[0] + length; start = end) {
      const bin = this.binOf(0, start);
      end = Math.min(node[0] + length, bin + 1 < this.bins[0] ? this.startOf(0, bin + 1) : Infinity);
      this.values[row + bin] += cost * (end - start);
    }
  }

  /** Adds a cost that is spread evenly. */
  spread(cost: number): void {
    this.values.forEach((value, bin) => (this.values[bin] = value + cost / this.values.length));
  }

  /** The cost of each layer of a box of nodes across an axis. */
  profile([first, last]: NodeBox, axis: number): number[] {
    const shares = this.bins.map((count, along) =>
      range(count).map((bin) => {
        const [start, end] = [this.startOf(along, bin), this.startOf(along, bin + 1)];
        const inside = along === axis ? 1 : Math.min(end, last[along] + 1) - Math.max(start, first[along]);
        return inside / (end - start);
      }),
    );
    const byBin = new Float64Array(this.bins[axis]);
    const [firstBin, lastBin] = [first, last].map((node) => node.map((value, along) => this.binOf(along, value)));
    forEachNode(firstBin, lastBin, (bin) => {
      let [place, share] = [0, 1];
      for (let along = 0; along < bin.length; along++) {
        place += bin[along] * this.strides[along];
        share *= shares[along][bin[along]];
      }
      byBin[bin[axis]] += share * this.values[place];
    });
    return range(last[axis] - first[axis] + 1).map((step) => byBin[this.binOf(axis, first[axis] + step)]);
  }

  private binOf(axis: number, coordinate: number): number {
    return clamp(Math.floor((coordinate * this.bins[axis]) / this.nodes[axis]), 0, this.bins[axis] - 1);
  }

  private startOf(axis: number, bin: number): number {
    return Math.ceil((bin * this.nodes[axis]) / this.bins[axis]);
  }
}
