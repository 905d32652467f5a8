// A tree is evaluated one operation at a time over a row of points, and what does not vary in space only once a row.
import type { Coordinates } from "../../geometry/formula.js";
import { functions, operators } from "./functions.js";
import type { Tree } from "./parse.js";

/** Rows this long stay in the cache. */
const rowLength = 1024;

/** One row for each level of the tree that needs its own. */
const scratchRows: Float64Array[] = [];

function implementation(name: string): (first: number, second: number) => number {
  return operators.get(name) ?? functions.get(name)?.apply ?? (() => NaN);
}

/** The value of a tree that does not vary in space. */
export function evaluateScalar(tree: Tree, time: number): number {
  if (tree.kind !== "call") return tree.kind === "number" ? tree.value : time;
  const [first, second] = tree.operands;
  return implementation(tree.name)(evaluateScalar(first, time), second ? evaluateScalar(second, time) : 0);
}

export function evaluateTree(tree: Tree, coordinates: Coordinates, time: number, out: Float64Array): void {
  /** A coordinate is read where it lies. Any other result is in the row of its level, or in `target`. */
  const evaluateRow = (
    node: Tree,
    start: number,
    count: number,
    level: number,
    target?: Float64Array,
  ): Float64Array => {
    if (node.kind === "coordinate") return coordinates[node.axis].subarray(start, start + count);
    const row = target ?? (scratchRows[level] ??= new Float64Array(rowLength));
    if (node.kind !== "call" || !node.inSpace) return row.fill(evaluateScalar(node, time), 0, count);
    const [first, second] = node.operands;
    const isSquare = node.name === "**" && second.kind === "number" && second.value === 2;
    const left = evaluateRow(first, start, count, level);
    const right = second && !isSquare ? evaluateRow(second, start, count, level + 1) : left;
    const loop = loops.get(isSquare ? "*" : node.name);
    if (loop) loop(left, right, row, count);
    else applyToRow(implementation(node.name), left, right, row, count);
    return row;
  };
  for (let start = 0; start < out.length; start += rowLength) {
    const target = out.subarray(start, start + rowLength);
    const row = evaluateRow(tree, start, target.length, 0, target);
    if (row !== target) target.set(row);
  }
}

type Loop = (left: Float64Array, right: Float64Array, out: Float64Array, count: number) => void;

/** The commonest operations have loops of their own, with no call in them. */
const loops = new Map<string, Loop>(
  Object.entries<Loop>({
    "+"(left, right, out, count) {
      for (let i = 0; i < count; i++) out[i] = left[i] + right[i];
    },
    "-"(left, right, out, count) {
      for (let i = 0; i < count; i++) out[i] = left[i] - right[i];
    },
    "*"(left, right, out, count) {
      for (let i = 0; i < count; i++) out[i] = left[i] * right[i];
    },
    "/"(left, right, out, count) {
      for (let i = 0; i < count; i++) out[i] = left[i] / right[i];
    },
    sin(left, _right, out, count) {
      for (let i = 0; i < count; i++) out[i] = Math.sin(left[i]);
    },
    cos(left, _right, out, count) {
      for (let i = 0; i < count; i++) out[i] = Math.cos(left[i]);
    },
    exp(left, _right, out, count) {
      for (let i = 0; i < count; i++) out[i] = Math.exp(left[i]);
    },
  }),
);

function applyToRow(
  apply: (first: number, second: number) => number,
  ...[left, right, out, count]: Parameters<Loop>
): void {
  for (let i = 0; i < count; i++) out[i] = apply(left[i], right[i]);
}
