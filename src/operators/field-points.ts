// Evaluating a user's formula over a grid.
import { modulo, range } from "../algebra/arrays.js";
import { boxContains, sideLengths } from "../geometry/box.js";
import { type Formula, pointAt } from "../geometry/formula.js";
import { intoPeriod } from "../geometry/periods.js";
import { type Component } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import type { Vector } from "../runtime/arena.js";
import { nextNotFinite, sampleFormula, type SamplePoints } from "./time-samples.js";
import { forEachStretch } from "../algebra/stretches.js";

/** Formulas are evaluated on about this many points at a time, which bounds the memory that it takes. */
const batchSize = 1 << 14;

/** 1 at each index of a component that is wanted. Undefined if none is. */
export type Selection = (component: Component) => Uint8Array | undefined;

export const activePoints: Selection = ({ mask }) => mask;

/** Visits the selected points of a grid in batches. Points beyond a periodic side stand inside the opposite one. */
export function forEachBatch(
  grid: CompositeGrid,
  select: Selection,
  visit: (points: Required<SamplePoints>) => void,
  size = batchSize,
): void {
  const coordinates = grid.bounds.min.map(() => new Float64Array(size));
  const indices = new Int32Array(size);
  const point = new Float64Array(grid.dimension);
  const tolerance = 1e-9 * Math.max(...sideLengths(grid.bounds));
  let count = 0;
  const flush = (): void => {
    const batch = coordinates.map((axis) => axis.subarray(0, count));
    const isRequired = (place: number): boolean =>
      grid.isActive(indices[place]) && (!grid.hasLayers || boxContains(grid.bounds, pointAt(batch, place), tolerance));
    for (const period of grid.region.periods) {
      const along = batch[period.axis];
      for (let place = 0; place < count; place++) along[place] = intoPeriod(along[place], period);
    }
    visit({ coordinates: batch, isRequired, layout: { indices: indices.subarray(0, count), length: grid.length } });
    count = 0;
  };
  for (const component of grid.components) {
    const marks = select(component);
    if (!marks) continue;
    const { mapping, origin, offset } = component;
    const alongRow = range(component.strides[1])
      .map((step) => origin[0] + step)
      .map((along) => (component.isPeriodic(0) ? modulo(along, component.cells[0]) : along));
    const [axis] = mapping.axes ?? [];
    const table = axis && Float64Array.from(alongRow, (along) => axis.position(along));
    component.forEachRow(...component.storedNodes, (node, start, length) => {
      const row = Float64Array.from(component.wrap(node));
      const append = (from: number, to: number): void => {
        if (table) {
          mapping.position(row, point);
          coordinates[0].set(table.subarray(from, to), count);
          for (let other = 1; other < point.length; other++)
            coordinates[other].fill(point[other], count, count + to - from);
        }
        for (let step = from; !table && step < to; step++) {
          row[0] = alongRow[step];
          mapping.position(row, point);
          for (let other = 0; other < point.length; other++) coordinates[other][count + step - from] = point[other];
        }
        count = countFrom(offset + start + from, indices, count, count + to - from);
      };
      forEachStretch(marks, start, start + length, (mark, first, last) => {
        for (let from = first, to; mark === 1 && from < last; from = to) {
          if (count === size) flush();
          to = Math.min(last, from + size - count);
          append(from - start, to - start);
        }
      });
    });
  }
  flush();
}

function countFrom(first: number, out: Int32Array, start: number, end: number): number {
  for (let at = start; at < end; at++) out[at] = first + at - start;
  return end;
}

function scatter(samples: Float64Array, indices: Int32Array, values: Float64Array): void {
  for (let place = 0; place < indices.length; place++) values[indices[place]] = samples[place];
}

/** Whether a component is Cartesian, and an expression has given finite values at all its marked points. */
function evaluateOnLattice(
  { region }: CompositeGrid,
  component: Component,
  marks: Uint8Array,
  { evaluate }: Formula,
  field: Vector,
): boolean {
  const { mapping, cells, strides, offset } = component;
  if (!mapping.axes || !evaluate.onRows || component.isEmpty) return false;
  const [first, last] = component.storedNodes;
  const tables = mapping.axes.map((along, axis) => {
    const period = region.periods.find((one) => one.axis === axis);
    return new Float64Array(last[axis] - first[axis] + 1).map((_, step) => {
      const node = first[axis] + step;
      const position = along.position(component.isPeriodic(axis) ? modulo(node, cells[axis]) : node);
      return period ? intoPeriod(position, period) : position;
    });
  });
  const [evaluateRow, point, { values }] = [evaluate.onRows(tables[0], 0), new Float64Array(cells.length), field];
  let [start, isFinite] = [0, true];
  const visit = (mark: number, from: number, to: number): void => {
    if (mark !== 1) return;
    const out = values.subarray(offset + from, offset + to);
    evaluateRow(point, from - start, out);
    isFinite &&= nextNotFinite(out, 0) === out.length;
  };
  for (let row = 0; isFinite && start < component.length; row++, start += strides[1]) {
    point[1] = tables[1][row % tables[1].length];
    if (tables.length > 2) point[2] = tables[2][Math.floor(row / tables[1].length)];
    forEachStretch(marks, start, start + tables[0].length, visit);
  }
  return isFinite;
}

/** Sets the selected points of a field to a formula's values at time 0. */
export function evaluateOnGrid(grid: CompositeGrid, formula: Formula, field: Vector, select = activePoints): void {
  const buffer = new Float64Array(batchSize);
  const unfinished: Selection = (component) => {
    const marks = select(component);
    return marks && !evaluateOnLattice(grid, component, marks, formula, field) ? marks : undefined;
  };
  forEachBatch(grid, unfinished, (points) => {
    const { indices } = points.layout;
    const samples = buffer.subarray(0, indices.length);
    sampleFormula(formula, points, 0, samples);
    scatter(samples, indices, field.values);
  });
}
