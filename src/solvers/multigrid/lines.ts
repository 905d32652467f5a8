// Zebra relaxation. Where cells are much finer along one axis, relaxing point by point no longer smooths along the others.
// There the unknowns of each grid line are solved for together: first on the odd lines, then on the even ones. A line's
// matrix has the ghost points and the periodic images put in.
import { range } from "../../algebra/arrays.js";
import { type BandedLine, factorizeLines, type LineSolve } from "../../algebra/direct/banded-lines.js";
import type { SparseMatrix } from "../../algebra/direct/sparse-matrix.js";
import type { Component } from "../../grid/component.js";
import { GridSystem, type SystemPart } from "../../operators/grid-system.js";
import type { StencilTables, WeightedRun } from "../../operators/stencil-tables.js";

/** Lines run where the coupling along them is this many times all the rest of the diagonal, and this many points on. */
const anisotropy = 2.5;
const overrun = 2;

/** The lines of one colour along one axis. `tables` cover at least their points. */
export interface LineSet {
  readonly tables: StencilTables;
  readonly solve: LineSolve;
}

/** With `everywhere`, lines run along each axis through all the unknowns. */
export function findLines({ arena, grid }: GridSystem, part: SystemPart, everywhere: boolean): LineSet[] {
  const { tables, constraints } = part;
  const { component, runs } = tables;
  const stiff = range(grid.dimension).map((axis) => stiffPoints(tables, runs, axis, everywhere));
  if (stiff.every((marks) => !marks)) return [];
  const isUnknown = new GridSystem(arena, grid, [part]).marks;
  return stiff.flatMap((marks, axis) => {
    const colours = marks ? traceLines(component, axis, marks, isUnknown) : [];
    return colours.flatMap((lines): LineSet[] => {
      if (lines.length === 0) return [];
      const onLines = new Uint8Array(grid.length);
      for (const line of lines) for (const index of line) onLines[index] = 1;
      const own = tables.within(onLines);
      const { matrix, indices } = new GridSystem(arena, grid, [
        { tables: own, constraints: { ...constraints, fringe: [] } },
      ]).assemble();
      const rowOf = new Int32Array(component.length);
      indices.forEach((index, row) => (rowOf[index - component.offset] = row));
      const places = new Int32Array(indices.length).fill(-1);
      const banded = lines.map((line) =>
        extractLine(
          matrix,
          line,
          line.map((index) => rowOf[index - component.offset]),
          places,
        ),
      );
      return [{ tables: own, solve: factorizeLines(arena, banded) }];
    });
  });
}

/** 1 at each index of a component through which a line should run along an axis. Undefined if there is none. */
function stiffPoints(
  tables: StencilTables,
  runs: readonly WeightedRun[],
  axis: number,
  everywhere: boolean,
): Uint8Array | undefined {
  const { component, offsets } = tables;
  // The second moment along the axis is the coefficient of that second derivative, at any order.
  const moments = offsets.map((offset) => offset[axis] ** 2);
  const others = offsets.map(
    (offset) => offset.reduce((sum, steps, other) => sum + (other === axis ? 0 : steps ** 2), 0) - 1,
  );
  let marks: Uint8Array | undefined;
  for (const run of runs) {
    const first = run.first - component.offset;
    for (let along = 0; along < (run.isUniform ? 1 : run.length); along++) {
      let excess = 0;
      for (let entry = 0; entry < offsets.length; entry++)
        excess += (moments[entry] - anisotropy * others[entry]) * run.weight(along, entry);
      if (!everywhere && excess <= 0) continue;
      (marks ??= new Uint8Array(component.length)).fill(
        1,
        first + along,
        first + (run.isUniform ? run.length : along + 1),
      );
    }
  }
  return marks;
}

/** The odd lines and the even ones, as indices in a field. A closed line alternates between its two ends. */
function traceLines(component: Component, axis: number, marks: Uint8Array, isUnknown: Uint8Array): number[][][] {
  const { firstNode, lastNode, offset, strides } = component;
  const colours: number[][][] = [[], []];
  const count = lastNode[axis] + 1;
  component.forEachRow(firstNode, lastNode.with(axis, 0), (node, rowStart, length) => {
    for (let start = rowStart; start < rowStart + length; start++, node[0]++) {
      const isOnLine = new Uint8Array(count + 1);
      for (let step = 0; step < count; step++)
        if (marks[start + step * strides[axis]])
          isOnLine.fill(1, Math.max(0, step - overrun), Math.min(count, step + overrun + 1));
      for (let step = 0; step < count; step++) isOnLine[step] &= isUnknown[offset + start + step * strides[axis]];
      const pieces: number[][] = [];
      for (let from = isOnLine.indexOf(1), to; from >= 0; from = isOnLine.indexOf(1, to)) {
        to = isOnLine.indexOf(0, from);
        pieces.push(range(to - from).map((step) => offset + start + (from + step) * strides[axis]));
      }
      if (component.isPeriodic(axis) && isOnLine[0] && isOnLine[count - 1]) {
        const last = pieces.pop() ?? [];
        if (pieces.length > 0) pieces[0] = [...last, ...pieces[0]];
        else pieces.push(last.map((_, step) => last[step % 2 ? count - 1 - (step >> 1) : step >> 1]));
      }
      colours[1 - (node.reduce((sum, value) => sum + value) % 2)].push(...pieces);
    }
  });
  return colours;
}

/** The entries among some rows of a matrix. `places` is −1 throughout, before and after. */
function extractLine(
  { starts, columns, values }: SparseMatrix,
  indices: readonly number[],
  rows: readonly number[],
  places: Int32Array,
): BandedLine {
  rows.forEach((row, place) => (places[row] = place));
  const forEachEntry = (visit: (place: number, distance: number, value: number) => void): void =>
    rows.forEach((row, place) => {
      for (let entry = starts[row]; entry < starts[row + 1]; entry++)
        if (places[columns[entry]] >= 0) visit(place, places[columns[entry]] - place, values[entry]);
    });
  let band = 0;
  forEachEntry((_place, distance) => (band = Math.max(band, Math.abs(distance))));
  const entries = new Float64Array(rows.length * (2 * band + 1));
  forEachEntry((place, distance, value) => (entries[place * (2 * band + 1) + band + distance] = value));
  for (const row of rows) places[row] = -1;
  return { indices, band, entries };
}
