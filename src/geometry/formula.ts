import { formatNumber, formatPoint, InputError, type KeyPath } from "../runtime/errors.js";

/** Points as one array per axis. */
export type Coordinates = readonly Float64Array[];

/** Fills `out` along the row through a point, from one of its places on. */
export type RowEvaluator = (point: Float64Array, from: number, out: Float64Array) => void;

/** A function of place and time that the user gave, as a number, an expression or code. */
export interface Formula {
  /** Where it stands in the case. */
  readonly path: KeyPath;
  /** Its value, if that is the same at every place and time. */
  readonly constant: number | undefined;
  /** Whether it is known to depend on time. */
  readonly usesTime?: boolean;
  /** Writes its value at each point to `out`. Values need not be finite. */
  readonly evaluate: {
    (coordinates: Coordinates, time: number, out: Float64Array): void;
    /** A quicker way to the same values on a lattice, whose rows all have the first coordinates `along`. */
    onRows?(along: Float64Array, time: number): RowEvaluator;
  };
  /** The same function as a sum of products, if its form shows that it is one. */
  separate(): SeparatedTerm[] | undefined;
}

/** A function of place alone times a function of time alone. */
export interface SeparatedTerm {
  readonly space: Formula;
  readonly time: (time: number) => number;
}

export function constantFormula(value: number, path: KeyPath = []): Formula {
  const formula: Formula = {
    path,
    constant: value,
    evaluate: (_coordinates, _time, out) => void out.fill(value),
    separate: () => [{ space: formula, time: () => 1 }],
  };
  return formula;
}

/** The error for a formula that is not finite where it is needed. */
export function notFinite(path: KeyPath, value: number, at?: ArrayLike<number>, time?: number): InputError {
  const where = [at && formatPoint(at), time !== undefined && `t = ${formatNumber(time)}`].filter(Boolean).join(", ");
  return new InputError(
    path,
    `is ${value} at ${where}, but must be finite. ` +
      "Look for a division by zero, an overflow, or a root or logarithm of a negative number.",
  );
}

/** One of the points in `coordinates`. */
export function pointAt(coordinates: Coordinates, index: number): number[] {
  return coordinates.map((axis) => axis[index]);
}

/** A formula's values at a few points. */
export function valuesAt(formula: Formula, points: readonly (readonly number[])[], time: number): Float64Array {
  const values = new Float64Array(points.length);
  if (points.length > 0)
    formula.evaluate(
      points[0].map((_, axis) => Float64Array.from(points, (point) => point[axis])),
      time,
      values,
    );
  return values;
}
