import type { Arena } from "../runtime/arena.js";
import type { Gather, Pass, Row } from "./interpolation.js";

const idle: Pass = Object.assign(() => {}, { rows: () => [], markReads() {} });

/** Rows of a sparse matrix, each of which sets one value of a field, or adds to it. */
export class SparseRows {
  private readonly targets: number[] = [];
  private readonly ends: number[] = [];
  private columns = new Int32Array(8);
  private weights = new Float64Array(8);
  private count = 0;

  constructor(private readonly mode: "set" | "add") {}

  /** Begins the row of a value. A value may have only one. */
  startRow(target: number): this {
    this.targets.push(target);
    this.ends.push(this.count);
    return this;
  }

  /** Adds an entry to the last row. */
  addEntry(column: number, weight: number): void {
    if (weight === 0) return;
    if (this.count === this.columns.length) this.grow();
    this.columns[this.count] = column;
    this.weights[this.count] = weight;
    this.ends[this.ends.length - 1] = ++this.count;
  }

  /** Adds one at each of some steps from a column. */
  addEntries(column: number, steps: ArrayLike<number>, weights: ArrayLike<number>): void {
    for (let entry = 0; entry < weights.length; entry++) this.addEntry(column + steps[entry], weights[entry]);
  }

  /** The rows as a kernel call, in a list that is empty if there are none. */
  compile(arena: Arena): Pass[] {
    const { targets, ends } = this;
    if (targets.length === 0) return [];
    const pairCount = Math.ceil(targets.length / 2);
    const pairs = new Int32Array(3 * pairCount);
    const total = pairUp(targets, ends, pairs);
    const [columns, weights] = [arena.vector(total), arena.vector(2 * total)];
    interleave(ends, pairs, [this.columns, this.weights], [columns.integers, weights.values]);
    const keep = this.mode === "add" ? 1 : 0;
    const scratch = arena.vector(2 * pairCount).address;
    return [bindRows(arena, arena.integers(pairs), pairCount, columns.address, weights.address, scratch, keep)];
  }

  /** The same, in a list that has one length on all ranks, so that their passes keep in step. */
  compileAbreast(arena: Arena): Pass[] {
    return arena.communicator.some(this.targets.length > 0) ? [this.compile(arena)[0] ?? idle] : [];
  }

  private grow(): void {
    const { columns, weights } = this;
    (this.columns = new Int32Array(2 * columns.length)).set(columns);
    (this.weights = new Float64Array(2 * weights.length)).set(weights);
  }
}

/** Writes the table of pairs, and returns the number of their entries. An odd row out is paired with itself. */
function pairUp(targets: readonly number[], ends: readonly number[], pairs: Int32Array): number {
  let total = 0;
  for (let row = 0, at = 0; row < targets.length; row += 2, at += 3) {
    const mate = Math.min(row + 1, targets.length - 1);
    pairs[at] = targets[row];
    pairs[at + 1] = targets[mate];
    total += pairs[at + 2] = Math.max(ends[row] - (row && ends[row - 1]), ends[mate] - ends[row]);
  }
  return total;
}

type Entries = readonly [columns: Int32Array, weights: Float64Array];

/** The shorter row of a pair is left padded with zero weights on the first value of the field. */
function interleave(
  ends: readonly number[],
  pairs: Int32Array,
  [columns, weights]: Entries,
  [toColumns, toWeights]: Entries,
): void {
  for (let place = 0, start = 0; 3 * place < 2 * pairs.length; place++) {
    const row = Math.min(place, ends.length - 1);
    for (let from = row && ends[row - 1], to = start + (place & 1); from < ends[row]; from++, to += 2) {
      toColumns[to] = columns[from];
      toWeights[to] = weights[from];
    }
    if (place & 1) start += 2 * pairs[3 * (place >> 1) + 2];
  }
}

/** Apart from `compile`, so that the closure keeps none of its arrays alive. */
function bindRows(
  arena: Arena,
  pairs: number,
  count: number,
  columns: number,
  weights: number,
  scratch: number,
  keep: number,
): Pass {
  const gather: Gather = (source, target) =>
    arena.kernels.sparseRows(pairs, count, columns, weights, scratch, source.address, keep, target.address);
  const rows = (): Row[] => {
    const heads = arena.view(pairs, 2 * count).integers;
    const found: Row[] = [];
    for (let pair = 0, start = 0; pair < count; start += heads[3 * pair++ + 2]) {
      const length = heads[3 * pair + 2];
      const indices = arena.view(columns + 8 * start, length).integers;
      const { values } = arena.view(weights + 16 * start, 2 * length);
      for (let lane = 0; lane < 2; lane++) {
        const target = heads[3 * pair + lane];
        const row = { target, columns: keep ? [target] : [], weights: keep ? [1] : [] };
        for (let entry = lane; entry < values.length; entry += 2) {
          if (values[entry] === 0) continue;
          row.columns.push(indices[entry]);
          row.weights.push(values[entry]);
        }
        found.push(row);
      }
    }
    return found;
  };
  const markReads = (marks: Uint8Array): void => {
    const heads = arena.view(pairs, 2 * count).integers;
    let total = 0;
    for (let pair = 0; pair < count; pair++) total += heads[3 * pair + 2];
    const [{ integers }, { values }] = [arena.view(columns, total), arena.view(weights, 2 * total)];
    for (let entry = 0; entry < values.length; entry++) if (values[entry] !== 0) marks[integers[entry]] = 1;
  };
  return Object.assign(gather, { rows, markReads });
}
