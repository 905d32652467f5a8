// Space that repeats. A component may reach across a periodic side, and then also lies just inside the opposite one.
import { boxContains } from "./box.js";
import type { Mapping } from "./mapping.js";
import type { MappingInverse } from "./mapping-inverse.js";

/** An axis along which space repeats. */
export interface Period {
  readonly axis: number;
  readonly start: number;
  readonly length: number;
}

/** The copy of a coordinate that lies within the period. One within round-off of the end goes to the start. */
export function intoPeriod(value: number, { start, length }: Period): number {
  return value - length * Math.floor((value - start) / length + 1e-10);
}

/** The copy of a coordinate that is nearest another. */
export function nearestCopy(value: number, other: number, { length }: Period): number {
  return value - length * Math.round((value - other) / length);
}

/** No shift, and each shift by one period along any of the axes. */
export function periodicShifts(periods: readonly Period[], dimension: number): number[][] {
  return periods.reduce(
    (shifts, { axis, length }) => [0, -length, length].flatMap((step) => shifts.map((shift) => shift.with(axis, step))),
    [new Array<number>(dimension).fill(0)],
  );
}

/** An inverse that finds a point by whichever of its copies is on the grid. */
export function acrossPeriods(inverse: MappingInverse, mapping: Mapping, periods: readonly Period[]): MappingInverse {
  if (periods.length === 0) return inverse;
  const [min, max] = [[...inverse.bounds.min], [...inverse.bounds.max]];
  for (const { axis, start, length } of periods) {
    if (min[axis] < start || max[axis] > start + length) [min[axis], max[axis]] = [start - length, start + 2 * length];
  }
  const shifts = periodicShifts(periods, min.length);
  const copy = new Float64Array(min.length);
  return {
    bounds: { min, max },
    estimate(point, coordinates) {
      for (const shift of shifts) {
        for (let axis = 0; axis < copy.length; axis++) copy[axis] = point[axis] + shift[axis];
        const size = boxContains(inverse.bounds, copy) && inverse.estimate(copy, coordinates);
        if (size) return size;
      }
      return 0;
    },
    refine(point, coordinates) {
      mapping.position(coordinates, copy);
      for (let axis = 0; axis < copy.length; axis++) {
        const period = periods.find((other) => other.axis === axis);
        copy[axis] = period ? nearestCopy(point[axis], copy[axis], period) : point[axis];
      }
      return inverse.refine(copy, coordinates);
    },
  };
}
