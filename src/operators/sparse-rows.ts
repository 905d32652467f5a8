import type { Arena } from "../runtime/arena.js";
import type { Gather } from "./interpolation.js";

/** Rows of a sparse matrix, each of which sets one value of a field, or adds to it. */
export class SparseRows {
  private readonly targets: number[] = [];
  private readonly ends: number[] = [];
  private readonly columns: number[] = [];
  private readonly weights: number[] = [];

  constructor(private readonly mode: "set" | "add") {}

  /** Begins the row of a value. A value may have only one. */
  startRow(target: number): this {
    this.targets.push(target);
    this.ends.push(this.columns.length);
    return this;
  }

  /** Adds an entry to the last row. */
  addEntry(column: number, weight: number): void {
    if (weight === 0) return;
    this.columns.push(column);
    this.ends[this.ends.length - 1] = this.weights.push(weight);
  }

  /** The rows as a kernel call, in a list that is empty if there are none. */
  compile(arena: Arena): Gather[] {
    const { targets, ends } = this;
    if (targets.length === 0) return [];
    const pairCount = Math.ceil(targets.length / 2);
    const startOf = (row: number): number => (row === 0 ? 0 : ends[row - 1]);
    const pairs = new Int32Array(3 * pairCount);
    const columns: number[] = [];
    const weights: number[] = [];
    for (let pair = 0; pair < pairCount; pair++) {
      // An odd row out is paired with itself. The shorter row of a pair is padded with zero weights.
      const rows = [2 * pair, Math.min(2 * pair + 1, targets.length - 1)];
      const [first, second] = rows.map((row) => ends[row] - startOf(row));
      const longer = rows[first >= second ? 0 : 1];
      pairs.set([targets[rows[0]], targets[rows[1]], Math.max(first, second)], 3 * pair);
      for (let entry = 0; entry < Math.max(first, second); entry++) {
        for (const row of rows) {
          const at = startOf(row) + entry;
          columns.push(this.columns[at < ends[row] ? at : startOf(longer) + entry]);
          weights.push(at < ends[row] ? this.weights[at] : 0);
        }
      }
    }
    const keep = this.mode === "add" ? 1 : 0;
    const scratch = arena.vector(2 * pairCount).address;
    return [
      bindRows(arena, arena.integers(pairs), pairCount, arena.integers(columns), arena.doubles(weights), scratch, keep),
    ];
  }
}

/** Apart from `compile`, so that the closure keeps none of its arrays alive. */
function bindRows(
  { kernels }: Arena,
  pairs: number,
  count: number,
  columns: number,
  weights: number,
  scratch: number,
  keep: number,
): Gather {
  return (source, target) =>
    kernels.sparseRows(pairs, count, columns, weights, scratch, source.address, keep, target.address);
}
