// Tables that stand in for what is known only as a function, which cannot cross threads.
import { clamp, forEachNode, product, range, stridesOf } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import type { CartesianAxis, Layer, Mapping } from "../../geometry/mapping.js";

/** Between its nodes, a table is the polynomial through this many along each axis, by the number of axes that vary. */
const widths = [1, 12, 12, 8];

/** Values with some parts at the nodes of a lattice. */
export class Table {
  private readonly values: Float64Array;
  private readonly strides: readonly number[];
  private readonly widths: readonly number[];
  private readonly weights: Float64Array;

  /** `compute` writes the parts at a node. */
  constructor(
    private readonly counts: readonly number[],
    private readonly parts: number,
    compute: (node: readonly number[], out: Float64Array) => void,
  ) {
    const width = widths[counts.filter((count) => count > 1).length];
    this.widths = range(3).map((axis) => Math.min(width, counts[axis] ?? 1));
    this.strides = stridesOf(counts).map((stride) => stride * parts);
    this.weights = new Float64Array(3 * widths[1]).fill(1);
    this.values = new Float64Array(product(counts) * parts);
    let end = 0;
    forEachNode(
      counts.map(() => 0),
      counts.map((count) => count - 1),
      (node) => compute(node, this.values.subarray(end, (end += parts))),
    );
  }

  /** Writes the parts at some coordinates, which count nodes from the first. */
  read(coordinates: ArrayLike<number>, out: Float64Array): void {
    const { values, counts, strides, weights, parts } = this;
    const used = [1, 1, 1];
    let origin = 0;
    for (let axis = 0; axis < counts.length; axis++) {
      const [place, width] = [counts[axis] > 1 ? coordinates[axis] : 0, this.widths[axis]];
      const isNode = Number.isInteger(place) && place >= 0 && place < counts[axis];
      const first = isNode ? place : clamp(Math.floor(place) + 1 - (width >> 1), 0, counts[axis] - width);
      used[axis] = isNode ? 1 : width;
      lagrangeWeights(place - first, used[axis], weights, axis * widths[1]);
      origin += first * strides[axis];
    }
    const [along, rowStride = 0, planeStride = 0] = strides;
    for (let part = 0; part < parts; part++) {
      const base = values[origin + part];
      let sum = 0;
      for (let k = 0; k < used[2]; k++) {
        for (let j = 0, row = origin + part + k * planeStride; j < used[1]; j++, row += rowStride) {
          let rowSum = 0;
          for (let i = 0; i < used[0]; i++) rowSum += weights[i] * (values[row + i * along] - base);
          sum += rowSum * weights[widths[1] + j] * weights[2 * widths[1] + k];
        }
      }
      out[part] = base + sum;
    }
  }
}

/** No result is read within a layer, but its nodes are laid out, and it is searched by whole and half cells. */
export class TabulatedLayer implements Layer {
  readonly cells: number;
  private readonly rows: Float64Array[];

  constructor(layer: Layer) {
    const depths = range(2 * (layer.cells + 16)).map((half) => half / 2);
    this.cells = layer.cells;
    this.rows = (["growth", "distance", "damping"] as const).map((key) =>
      Float64Array.from(depths, (depth) => layer[key](depth)),
    );
  }

  growth(depth: number): number {
    return this.read(0, depth);
  }

  distance(depth: number): number {
    return this.read(1, depth);
  }

  damping(depth: number): number {
    return this.read(2, depth);
  }

  private read(which: number, depth: number): number {
    const row = this.rows[which];
    const before = clamp(Math.floor(2 * depth), 0, row.length - 2);
    return row[before] + (2 * depth - before) * (row[before + 1] - row[before]);
  }
}

export class TabulatedMapping implements Mapping {
  readonly straight: readonly (CartesianAxis | undefined)[] | undefined;
  private readonly table: Table;

  /** `margins` are the nodes beyond each end of each axis at which the mapping is defined. */
  constructor(
    mapping: Mapping,
    cells: readonly number[],
    private readonly margins: readonly number[],
  ) {
    const straight = (this.straight = mapping.straight);
    const [first, second] = [new Float64Array(cells.length), new Float64Array(cells.length)];
    const isExtruded = (axis: number): boolean =>
      range(9).every((share) => {
        const node = cells.map((count) => (share * count) / 8);
        mapping.position(node, first);
        mapping.position(node.with(axis, cells[axis] / 3), second);
        return first.every((value, other) => other === axis || value === second[other]);
      });
    const counts = cells.map((count, axis) =>
      straight?.[axis] && isExtruded(axis) ? 1 : count + 1 + 2 * margins[axis],
    );
    this.table = new Table(counts, cells.length, (node, out) =>
      mapping.position(
        node.map((place, axis) => place - margins[axis]),
        out,
      ),
    );
  }

  position(coordinates: ArrayLike<number>, out: Float64Array): void {
    this.table.read(
      this.margins.map((margin, axis) => coordinates[axis] + margin),
      out,
    );
    this.straight?.forEach((along, axis) => along && (out[axis] = along.position(coordinates[axis])));
  }
}
