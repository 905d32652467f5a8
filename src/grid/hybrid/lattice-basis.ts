import { clamp, modulo, product, range, stridesOf } from "../../algebra/arrays.js";
import { hermiteRows, type Rows } from "../../algebra/monomials.js";
import type { ComponentPlan } from "../component.js";
import { storageSizes } from "../frame.js";
import type { PolynomialBasis } from "../polynomial-basis.js";

/**
 * Hermite interpolation on a Cartesian grid. A field is [node][k][j][i]: at each stored node, the Taylor coefficients
 * h^l ∂^l u / l! as far as `degree` along each axis.
 */
export class LatticeBasis implements PolynomialBasis {
  readonly length: number;
  readonly subdivisions: number;
  readonly nodeLength: number;
  private readonly strides: readonly number[];
  private readonly rows: Rows;
  private readonly terms: { indices: Int32Array; weights: Float64Array };
  private readonly alongAxis: Float64Array;

  constructor(
    readonly plan: Pick<ComponentPlan, "cells" | "sides">,
    readonly order: number,
    readonly degree: number,
  ) {
    const sizes = storageSizes(plan.cells, 0);
    this.nodeLength = (degree + 1) ** sizes.length;
    this.length = product(sizes) * this.nodeLength;
    this.subdivisions = sizes.length === 2 ? Math.min(4, (order + 1) / 2) : 2;
    this.strides = stridesOf(sizes).map((stride) => stride * this.nodeLength);
    this.rows = hermiteRows(degree);
    const count = (2 * degree + 2) ** sizes.length;
    this.terms = { indices: new Int32Array(count), weights: new Float64Array(count) };
    this.alongAxis = new Float64Array(2 * degree + 2);
  }

  weigh(coordinates: ArrayLike<number>): LatticeBasis["terms"] {
    const { plan, degree, strides, alongAxis, terms } = this;
    const { indices, weights } = terms;
    const width = degree + 1;
    [indices[0], weights[0]] = [0, 1];
    for (let axis = 0, count = 1, within = 1; axis < strides.length; axis++, count *= 2 * width, within *= width) {
      const cells = plan.cells[axis];
      const place = plan.sides[axis][0].kind === "periodic" ? modulo(coordinates[axis], cells) : coordinates[axis];
      const cell = clamp(Math.floor(place), 0, cells - 1);
      this.weighAlongAxis(place - cell - 0.5);
      for (let term = 2 * width - 1; term >= 0; term--) {
        const offset = (cell + (term < width ? 1 : 2)) * strides[axis] + (term % width) * within;
        for (let known = 0; known < count; known++) {
          indices[term * count + known] = indices[known] + offset;
          weights[term * count + known] = weights[known] * alongAxis[term];
        }
      }
    }
    return terms;
  }

  /** The weights of the coefficients at the start of a cell, and then at its end. */
  private weighAlongAxis(place: number): void {
    const { rows, degree, alongAxis } = this;
    for (let power = 0; power <= degree; power++) {
      let before = 0;
      let after = 0;
      for (let k = rows.length - 1; k >= 0; k--) {
        before = rows[k][power] - before * place;
        after = rows[k][power] + after * place;
      }
      alongAxis[power] = power % 2 ? -before : before;
      alongAxis[degree + 1 + power] = after;
    }
  }
}

/** The offsets of a cell's corners from its first. Bit a of a corner's number says which end of axis a it is at. */
export function cornerOffsets(strides: readonly number[]): number[] {
  return range(2 ** strides.length).map((corner) =>
    strides.reduce((offset, stride, axis) => offset + stride * ((corner >> axis) & 1), 0),
  );
}
