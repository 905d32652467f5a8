// A tree is evaluated one operation at a time over a row of points, and what does not vary in space only once a row.
import type { Coordinates, RowEvaluator } from "../../geometry/formula.js";
import { functions, operators } from "./functions.js";
import { callTree, type Tree } from "./parse.js";

/** Rows this long stay in the cache. */
const rowLength = 1024;

/** One row for each level of the tree that needs its own. */
const scratchRows: Float64Array[] = [];

function implementation(name: string): (first: number, second: number) => number {
  return operators.get(name) ?? functions.get(name)?.apply ?? (() => NaN);
}

/** No more parts of a tree than this are tabulated along the rows of a lattice. */
const mostTables = 16;

/** The value of a tree that does not vary in space, or its value at a point. */
export function evaluateScalar(tree: Tree, time: number, point?: Float64Array): number {
  if (tree.kind === "coordinate") return point?.[tree.axis] ?? NaN;
  if (tree.kind !== "call") return tree.kind === "number" ? tree.value : time;
  const [first, second] = tree.operands;
  return implementation(tree.name)(
    evaluateScalar(first, time, point),
    second ? evaluateScalar(second, time, point) : 0,
  );
}

export function evaluateTree(tree: Tree, coordinates: Coordinates, time: number, out: Float64Array): void {
  evaluateStretch(tree, { coordinates, time }, 0, out);
}

/** On a lattice, what depends on the first coordinate alone is worked out once, and what does not depend on it once a row. */
export function rowEvaluator(tree: Tree, along: Float64Array, time: number): RowEvaluator {
  const coordinates = [along];
  const readsOthers = (node: Tree): boolean =>
    node.kind === "call" ? node.operands.some(readsOthers) : node.kind === "coordinate" && node.axis > 0;
  const lift = (node: Tree): Tree => {
    if (node.kind === "coordinate") return { ...node, inSpace: node.axis === 0 };
    if (node.kind !== "call" || !node.inSpace) return node;
    if (readsOthers(node) || coordinates.length > mostTables) return callTree(node.name, ...node.operands.map(lift));
    const table = new Float64Array(along.length);
    evaluateTree(node, coordinates, time, table);
    return { kind: "coordinate", axis: coordinates.push(table) - 1, inSpace: true, inTime: false };
  };
  const lifted = lift(tree);
  return (point, from, out) => evaluateStretch(lifted, { coordinates, time, point }, from, out);
}

/** A coordinate that is not `inSpace` is that of `point`. */
interface Site {
  readonly coordinates: Coordinates;
  readonly time: number;
  readonly point?: Float64Array;
}

function evaluateStretch(tree: Tree, site: Site, from: number, out: Float64Array): void {
  for (let start = 0; start < out.length; start += rowLength) {
    const target = partOf(out, start, rowLength);
    const row = evaluateRow(tree, site, from + start, target.length, 0, target);
    if (row !== target) target.set(row);
  }
}

/** Making a view takes longer than evaluating a short row. */
function partOf(values: Float64Array, start: number, count: number): Float64Array {
  return start === 0 && count >= values.length ? values : values.subarray(start, start + count);
}

/** A coordinate is read where it lies. Any other result is in the row of its level, or in `target`. */
function evaluateRow(
  node: Tree,
  site: Site,
  start: number,
  count: number,
  level: number,
  target?: Float64Array,
): Float64Array {
  if (node.kind === "coordinate" && node.inSpace) return partOf(site.coordinates[node.axis], start, count);
  const row = target ?? (scratchRows[level] ??= new Float64Array(rowLength));
  if (node.kind !== "call" || !node.inSpace) return row.fill(evaluateScalar(node, site.time, site.point), 0, count);
  const [first, second] = node.operands;
  const isSquare = node.name === "**" && second.kind === "number" && second.value === 2;
  const left = evaluateRow(first, site, start, count, level);
  const right = second && !isSquare ? evaluateRow(second, site, start, count, level + 1) : left;
  const loop = loops.get(isSquare ? "*" : node.name);
  if (loop) loop(left, right, row, count);
  else applyToRow(implementation(node.name), left, right, row, count);
  return row;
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
