// Sorts the points where the equation is applied into runs, and lays out per-point numbers for the kernels.
import { type Component, forEachActiveRun } from "../grid/component.js";
import type { Arena } from "../runtime/arena.js";
import { formatPoint, InputError } from "../runtime/errors.js";
import { blockLength } from "../runtime/kernels.js";
import type { Coefficients } from "./coefficients.js";
import { conditionOn, type WallCondition } from "./wall-condition.js";
import { forEachStretch } from "../algebra/stretches.js";

/** Neighbouring points along a component's first axis. */
export interface Run {
  readonly node: readonly number[];
  readonly length: number;
  /** Runs with one key have the same stencils. */
  readonly key?: string;
  /** Whether the stencil is known to be the same all along the run. */
  readonly isUniform?: boolean;
  /** Where to work that out, if not at its first node. */
  readonly typical?: readonly number[];
}

/** A component's runs, by the kernel that suits them. */
export interface Runs {
  readonly constant: readonly Run[];
  readonly stored: readonly Run[];
}

/** Whether a coordinate is in a layer, or near enough to one for a stencil to feel it. */
export function feelsLayer(component: Component, axis: number, coordinate: number): boolean {
  const along = component.mapping.straight?.[axis];
  return !!along && (coordinate < along.firstEven + component.ghost || coordinate > along.lastEven - component.ghost);
}

/** The node that stands for all those of a row that are alike, so that their stencils do not depend on where a run starts. */
export function typicalNode(
  { component, areAlikeAlongRows }: Pick<Coefficients, "component" | "areAlikeAlongRows">,
  node: readonly number[],
): readonly number[] {
  if (!areAlikeAlongRows || feelsLayer(component, 0, node[0])) return node;
  return node.with(0, Math.max(0, (component.mapping.straight?.[0]?.firstEven ?? -Infinity) + component.ghost));
}

/** The first and last nodes at which the equation may be applied, which leaves out Dirichlet walls. */
export function equationNodes(component: Component, walls: readonly WallCondition[]): [number[], number[]] {
  const isDirichlet = (axis: number, end: number): number =>
    conditionOn(component.sides[axis][end], walls)?.derivative === 0 && !component.isCut(axis, end) ? 1 : 0;
  return [
    component.firstNode.map((value, axis) => value + isDirichlet(axis, 0)),
    component.lastNode.map((value, axis) => value - isDirichlet(axis, 1)),
  ];
}

/** The runs of active points. They also end where a layer begins and, if stencils differ there, at the walls. */
export function findRuns(
  { component, areConstant, areAlikeAlongRows }: Pick<Coefficients, "component" | "areConstant" | "areAlikeAlongRows">,
  walls: readonly WallCondition[],
  wallsDiffer = false,
): Runs {
  const { cells, ghost, mapping } = component;
  const isAtWall = (axis: number, coordinate: number): boolean =>
    wallsDiffer && !(coordinate % cells[axis]) && component.hasGhosts(axis, coordinate && 1);
  const along = mapping.straight?.[0];
  const breaks = along ? [along.firstEven + ghost, along.lastEven - ghost + 1] : [];
  if (areConstant && !along?.layers[0] && isAtWall(0, 0)) breaks[0] = 1;
  if (areConstant && !along?.layers[1] && isAtWall(0, cells[0])) breaks[1] = cells[0];
  const runs = { constant: [] as Run[], stored: [] as Run[] };
  const add = (node: number[], length: number): void => {
    const isEven = (axis: number): boolean => !feelsLayer(component, axis, node[axis]) && !isAtWall(axis, node[axis]);
    const isUniform = isEven(0);
    if (areAlikeAlongRows && isUniform) {
      const typical = typicalNode({ component, areAlikeAlongRows }, node);
      runs.stored.push({ node, length, key: node.slice(1).join(), isUniform, typical });
    } else if (!areConstant) runs.stored.push({ node, length });
    else if (isUniform && isEven(1) && (node.length < 3 || isEven(2))) runs.constant.push({ node, length });
    else {
      const place = node.map((coordinate, axis) => (isEven(axis) ? "even" : coordinate));
      runs.stored.push({ node, length, key: `${place.join()} ${isUniform || length}`, isUniform });
    }
  };
  forEachActiveRun(component, equationNodes(component, walls), (index, length) => {
    let node = component.node(index);
    const end = node[0] + length;
    for (let place = 0; place < breaks.length; place++) {
      if (!(breaks[place] > node[0] && breaks[place] < end)) continue;
      add(node, breaks[place] - node[0]);
      node = node.with(0, breaks[place]);
    }
    add(node, end - node[0]);
  });
  return runs;
}

/** The runs that feel the layers of one axis. In a uniform medium, stencils along it depend on one coordinate alone. */
export function runsInLayer({ coefficients, runs }: { coefficients: Coefficients; runs: Runs }, axis: number): Run[] {
  const share = (run: Run): Run => ({
    ...run,
    key: `${run.node[axis]} ${axis > 0 || run.length}`,
    isUniform: axis > 0,
  });
  return runs.stored
    .filter(({ node }) => feelsLayer(coefficients.component, axis, node[axis]))
    .map((run) => (coefficients.areConstant ? share(run) : { ...run, key: undefined }));
}

/** The pieces of some runs at whose points a test of the field's index holds. */
export function runsWhere(component: Component, runs: readonly Run[], holds: (index: number) => boolean): Run[] {
  return runs.flatMap(({ node, length }) => {
    const first = component.offset + component.index(node);
    const pieces: Run[] = [];
    for (let start = 0, end = 0; start < length; start = ++end) {
      while (end < length && holds(first + end)) end++;
      if (end > start) pieces.push({ node: node.with(0, node[0] + start), length: end - start });
    }
    return pieces;
  });
}

/** The same for the points that have one `mark` in `marks`, which is over the component. */
export function runsWithin(component: Component, runs: readonly Run[], marks: Uint8Array, mark = 1): Run[] {
  const pieces: Run[] = [];
  for (const { node, length } of runs) {
    const start = component.index(node);
    forEachStretch(marks, start, start + length, (own, from, to) => {
      if (own === mark) pieces.push({ node: node.with(0, node[0] + from - start), length: to - from });
    });
  }
  return pieces;
}

/** Runs in the layout of a kernel. */
export interface RunTable {
  readonly address: number;
  readonly count: number;
}

export function tabulateRuns(arena: Arena, component: Component, runs: readonly Run[]): RunTable {
  const entries: number[] = [];
  runs.forEach((run) => entries.push(component.offset + component.index(run.node), run.length));
  return { address: arena.integers(entries), count: runs.length };
}

/** The rows of a tile, through a few planes, hold about this many points, and so stay in the cache from one plane to the next. */
const tilePoints = 6000;

/** Runs in the order that is quickest, for a kernel to which their order does not matter. */
export function inTiles({ dimension, strides }: Component, runs: readonly Run[]): readonly Run[] {
  if (dimension < 3) return runs;
  const rows = Math.max(8, Math.floor(tilePoints / strides[1]));
  return runs.toSorted((first, second) => Math.floor(first.node[1] / rows) - Math.floor(second.node[1] / rows));
}

/** Numbers that differ by less than this share along a run, as they do round a circle, are stored once: their mean. */
const uniformTolerance = 1e-11;

/**
 * Stores `width` numbers for each point, which `fill` writes, and tabulates the runs with their places. The places
 * count from the start of the heap, so the kernels take 0 as the address of the numbers.
 */
export function tabulateStoredRuns(
  arena: Arena,
  component: Component,
  runs: readonly Run[],
  width: number,
  fill: (node: readonly number[], out: Float64Array) => void,
): RunTable {
  const blockSize = blockLength * width;
  const numbers = new Float64Array(width);
  const blocks = new Float64Array(blockSize * (2 + Math.ceil(component.strides[1] / blockLength)));
  const store = (run: Run): number[] => {
    const node = [...(run.typical ?? run.node)];
    const count = run.isUniform ? 1 : run.length;
    for (let along = 0; along < count; along++, node[0]++) {
      fill(node, numbers);
      if (!placeInBlocks(numbers, along, blocks)) throw undefinedStencil(component, node);
    }
    const advance = averageIfUniform(blocks, width, count) ? 0 : blockSize;
    const length = blockSize + (Math.ceil(count / blockLength) - 1) * advance;
    return [arena.storedNumbers(blocks.subarray(0, length)), advance];
  };
  const shared = new Map<string | undefined, number[]>();
  const entries = runs.flatMap((run) => {
    const place = shared.get(run.key) ?? store(run);
    if (run.key) shared.set(run.key, place);
    return [component.offset + component.index(run.node), run.length, ...place];
  });
  return { address: arena.integers(entries), count: runs.length };
}

/** Where the first number of a run's point lies among its blocks. */
function startInBlocks(along: number, width: number): number {
  return (along - (along % blockLength)) * width + (along % blockLength);
}

/** Returns whether all the numbers are finite. */
function placeInBlocks(numbers: Float64Array, along: number, blocks: Float64Array): boolean {
  for (let k = 0, at = startInBlocks(along, numbers.length); k < numbers.length; k++, at += blockLength) {
    if (!Number.isFinite(numbers[k])) return false;
    blocks[at] = numbers[k];
  }
  return true;
}

/** If the numbers of some points hardly differ, it fills the first block with their means, and returns true. */
function averageIfUniform(blocks: Float64Array, width: number, count: number): boolean {
  let largest = 0;
  for (let k = 0; k < width; k++) largest = Math.max(largest, Math.abs(blocks[k * blockLength]));
  const departures = new Float64Array(width);
  for (let along = 1; along < count; along++) {
    for (let k = 0, at = startInBlocks(along, width); k < width; k++, at += blockLength) {
      const departure = blocks[at] - blocks[k * blockLength];
      if (Math.abs(departure) > uniformTolerance * largest) return false;
      departures[k] += departure / count;
    }
  }
  for (let k = 0; k < width; k++)
    blocks.fill(blocks[k * blockLength] + departures[k], k * blockLength, (k + 1) * blockLength);
  return true;
}

export function undefinedStencil(component: Component, node: readonly number[]): InputError {
  return new InputError(
    [],
    `The equation's coefficients on "${component.name}" are not finite near ${formatPoint(component.position(node))}. ` +
      `A mapping must be smooth and one-to-one for ${component.order} cells beyond its sides, and the speed must not overflow.`,
  );
}

/** The stretches of a field's indices at which there is a 1. */
export function tabulateMarks(arena: Arena, marks: Uint8Array): RunTable {
  const entries: number[] = [];
  forEachStretch(marks, 0, marks.length, (mark, from, to) => mark && entries.push(from, to - from));
  return { address: arena.integers(entries), count: entries.length / 2 };
}

/** All the points where the equation is applied. */
export function tabulateUnknowns(arena: Arena, parts: readonly { component: Component; runs: Runs }[]): RunTable {
  const entries = parts.flatMap(({ component, runs }) =>
    [...runs.constant, ...runs.stored].flatMap(({ node, length }) => [
      component.offset + component.index(node),
      length,
    ]),
  );
  return { address: arena.integers(entries), count: entries.length / 2 };
}

/** Visits every `step`-th point along each axis at which the equation is applied. */
export function forEachSample({ runs }: { runs: Runs }, step: number, visit: (node: readonly number[]) => void): void {
  for (const run of [...runs.constant, ...runs.stored]) {
    if (run.node.some((value, axis) => axis > 0 && value % step !== 0)) continue;
    for (const node = [...run.node]; node[0] < run.node[0] + run.length; node[0] += step) visit(node);
  }
}
