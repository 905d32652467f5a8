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
  const evaluateRow = (node: Tree, start: number, count: number, level: number): Float64Array => {
    const row = (scratchRows[level] ??= new Float64Array(rowLength));
    if (node.kind === "coordinate") {
      const along = coordinates[node.axis];
      for (let i = 0; i < count; i++) row[i] = along[start + i];
    } else if (node.kind !== "call" || !node.inSpace) {
      row.fill(evaluateScalar(node, time), 0, count);
    } else {
      const [first, second] = node.operands;
      evaluateRow(first, start, count, level);
      const isSquare = node.name === "**" && second.kind === "number" && second.value === 2;
      applyToRow(
        isSquare ? "*" : node.name,
        row,
        second && !isSquare ? evaluateRow(second, start, count, level + 1) : row,
        count,
      );
    }
    return row;
  };
  for (let start = 0; start < out.length; start += rowLength) {
    const count = Math.min(rowLength, out.length - start);
    const row = evaluateRow(tree, start, count, 0);
    for (let i = 0; i < count; i++) out[start + i] = row[i];
  }
}

/** row = name(row, other). The commonest operations have loops of their own, with no call in them. */
function applyToRow(name: string, row: Float64Array, other: Float64Array, count: number): void {
  if (name === "+") for (let i = 0; i < count; i++) row[i] += other[i];
  else if (name === "-") for (let i = 0; i < count; i++) row[i] -= other[i];
  else if (name === "*") for (let i = 0; i < count; i++) row[i] *= other[i];
  else if (name === "/") for (let i = 0; i < count; i++) row[i] /= other[i];
  else if (name === "sin") for (let i = 0; i < count; i++) row[i] = Math.sin(row[i]);
  else if (name === "cos") for (let i = 0; i < count; i++) row[i] = Math.cos(row[i]);
  else if (name === "exp") for (let i = 0; i < count; i++) row[i] = Math.exp(row[i]);
  else {
    const apply = implementation(name);
    for (let i = 0; i < count; i++) row[i] = apply(row[i], other[i]);
  }
}
