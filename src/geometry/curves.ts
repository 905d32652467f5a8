import { dot, modulo, range } from "../algebra/arrays.js";
import { centralDifferences } from "../algebra/polynomials.js";
import { formatNumber, formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import type { Formula } from "./formula.js";

export const fullTurn = 2 * Math.PI;

/** A point of a curve, with its first and second derivatives by the parameter. */
export interface CurvePoint {
  readonly x: number;
  readonly y: number;
  readonly dx: number;
  readonly dy: number;
  readonly ddx: number;
  readonly ddy: number;
}

/** A smooth closed plane curve, whose parameter goes once round from 0 to 2π. */
export interface Curve {
  at(parameter: number): CurvePoint;
  /** Parameters of features so small that even sampling could miss them. */
  readonly landmarks: readonly number[];
}

/** An ellipse, turned anticlockwise by `angle` radians. */
export function ellipseCurve(center: readonly number[], radii: readonly number[], angle: number): Curve {
  const [firstX, firstY] = [radii[0] * Math.cos(angle), radii[0] * Math.sin(angle)];
  const [secondX, secondY] = [-radii[1] * Math.sin(angle), radii[1] * Math.cos(angle)];
  return {
    landmarks: [],
    at(parameter) {
      const cosine = Math.cos(parameter);
      const sine = Math.sin(parameter);
      const x = firstX * cosine + secondX * sine;
      const y = firstY * cosine + secondY * sine;
      const dx = secondX * cosine - firstX * sine;
      const dy = secondY * cosine - firstY * sine;
      return { x: center[0] + x, y: center[1] + y, dx, dy, ddx: -x, ddy: -y };
    },
  };
}

/** A curve from two formulas in its parameter. Derivatives are eighth-order differences, good to about 1e-12. */
export function formulaCurve(xFormula: Formula, yFormula: Formula, path: KeyPath): Curve {
  const step = 1e-3;
  const reach = 4;
  const [, first, second] = centralDifferences(reach);
  const sample = (
    formula: Formula,
    parameters: Float64Array,
    values = new Float64Array(parameters.length),
  ): Float64Array => {
    formula.evaluate([parameters], 0, values);
    let bad = 0;
    while (bad < values.length && Number.isFinite(values[bad])) bad++;
    if (bad === values.length) return values;
    const where = formatNumber(parameters[bad]);
    throw new InputError(formula.path, `is ${values[bad]} at s = ${where}, but must be finite from 0 to 2π.`);
  };

  const survey = Float64Array.from(range(65), (index) => (fullTurn * index) / 64);
  const [x, y] = [sample(xFormula, survey), sample(yFormula, survey)];
  const size = Math.max(...range(64).map((index) => Math.hypot(x[index] - x[0], y[index] - y[0])));
  if (Math.hypot(x[64] - x[0], y[64] - y[0]) > 1e-7 * size) {
    throw new InputError(
      path,
      `the curve is not closed: it starts at ${formatPoint([x[0], y[0]])} and ends at ${formatPoint([x[64], y[64]])}. ` +
        "Make x and y return to their starting values as s goes from 0 to 2π.",
    );
  }

  const [parameters, xs, ys] = range(3).map(() => new Float64Array(2 * reach + 1));
  return {
    landmarks: [],
    at(parameter) {
      for (let k = 0; k < parameters.length; k++) parameters[k] = modulo(parameter + (k - reach) * step, fullTurn);
      sample(xFormula, parameters, xs);
      sample(yFormula, parameters, ys);
      return {
        x: xs[reach],
        y: ys[reach],
        dx: dot(first, xs) / step,
        dy: dot(first, ys) / step,
        ddx: dot(second, xs) / step ** 2,
        ddy: dot(second, ys) / step ** 2,
      };
    },
  };
}
