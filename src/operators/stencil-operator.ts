import { dot, largest, offsetsWithin, range } from "../algebra/arrays.js";
import type { Component } from "../grid/component.js";
import type { Arena, Vector } from "../runtime/arena.js";
import { type ConstantStencil, constantStencil, withWeights } from "../runtime/kernels.js";
import type { Discretization, Part } from "./discretization.js";
import { PowerStencils } from "./powers.js";
import { inTiles, type Run, tabulateRuns, tabulateStoredRuns } from "./runs.js";
import { interiorFirst } from "./interior-first.js";
import type { Coefficients } from "./coefficients.js";
import { separablePolynomial } from "./separable-powers.js";

/**
 * target = keep · other + (a stencil) · source, at the points where the equation is applied. Returns a sum that is
 * not finite if any value written is not.
 */
export type StencilOperator = (source: Vector, other: Vector, keep: number, target: Vector) => number;

/** One operator from several that cover different points. */
function joinOperators({ kernels }: Arena, operators: readonly StencilOperator[]): StencilOperator {
  return (source, other, keep, target) =>
    kernels.together(() => operators.reduce((total, operator) => total + operator(source, other, keep, target), 0));
}

export function constantOperator(
  arena: Arena,
  component: Component,
  runs: readonly Run[],
  stencil: ConstantStencil,
  weightAt: (offset: readonly number[]) => number,
): StencilOperator {
  const { kernels } = arena;
  const exact = stencil.offsets.map((offset) => weightAt(offset.slice(0, component.dimension)));
  const values = arena.isSingle ? roundedToSingles(stencil, exact) : exact;
  const kernel = kernels.constantStencil(stencil);
  const leap = stencil.name.startsWith("diamond") && kernels.constantLeap(withWeights(stencil, values));
  const { address, count } = tabulateRuns(arena, component, inTiles(component, runs));
  const weights = arena.doubles(values);
  const [, rowStride, planeStride = 0] = component.strides;
  return (source, other, keep, target) =>
    leap && keep === -1 && other.address === target.address
      ? leap(address, count, weights, rowStride, planeStride, source.address, target.address)
      : kernel(address, count, weights, rowStride, planeStride, source.address, other.address, keep, target.address);
}

/** Singles whose sum over the stencil is exactly that of the weights, rounded. Any other sum would make a constant field grow. */
function roundedToSingles({ offsets }: ConstantStencil, weights: readonly number[]): number[] {
  const unit = 2 ** (Math.floor(Math.log2(1.001 * largest(weights))) - 23);
  const round = (value: number): number => (unit > 0 ? unit * Math.round(value / unit) : 0);
  const images = offsets.map((offset) => 2 ** offset.filter(Boolean).length);
  const rounded = weights.map(round);
  return rounded.with(0, rounded[0] + round(dot(images, weights)) - dot(images, rounded));
}

export function storedOperator(
  arena: Arena,
  component: Component,
  runs: readonly Run[],
  offsets: readonly (readonly number[])[],
  fill: (node: readonly number[], weights: Float64Array) => void,
): StencilOperator {
  const width = offsets.length;
  const withTotal: typeof fill = (node, out) => {
    const weights = out.subarray(0, width);
    fill(node, weights);
    out[width] = weights.reduce((sum, weight) => sum + weight);
  };
  const { address, count } = arena.isSingle
    ? tabulateStoredRuns(arena, component, runs, width + 1, withTotal)
    : tabulateStoredRuns(arena, component, runs, width, fill);
  const steps = arena.integers(offsets.map((offset) => dot(offset, component.strides)));
  return (source, other, keep, target) =>
    arena.kernels.storedStencil(
      address,
      count,
      steps,
      offsets.length,
      0,
      source.address,
      other.address,
      keep,
      target.address,
    );
}

/** Σ_m weights[m] · L^m. Its stencil reaches as many points as its highest power, and each power is as accurate as fits. */
export function polynomialOperator(
  arena: Arena,
  { parts }: Pick<Discretization, "parts">,
  weights: readonly number[],
): StencilOperator {
  const withHalo = interiorFirst(arena, parts, weights.length - 1, (chosen) =>
    joinOperators(
      arena,
      chosen.flatMap((part) => polynomialOnPart(arena, part, weights)),
    ),
  );
  return (source, other, keep, target) => withHalo(source, (operator) => operator(source, other, keep, target));
}

/** The offsets at which a stencil of some reach can have weights. */
export function usedOffsets(offsets: readonly (readonly number[])[], reach: number, isOrthogonal: boolean): number[] {
  return range(offsets.length).filter(
    (entry) => !isOrthogonal || offsets[entry].reduce((sum, steps) => sum + Math.abs(steps), 0) <= reach,
  );
}

function polynomialOnPart(
  arena: Arena,
  { component, coefficients, runs, isOrthogonal }: Part,
  weights: readonly number[],
): StencilOperator[] {
  const reach = weights.length - 1;
  const window = offsetsWithin(reach, component.dimension);
  const entries = usedOffsets(window, reach, isOrthogonal);
  const offsets = entries.map((entry) => window[entry]);
  const fill = coefficients.areConstant
    ? separablePolynomial(coefficients, weights, offsets)
    : anyPolynomial(coefficients, weights, entries);
  const operators: StencilOperator[] = [];
  if (runs.constant.length > 0) {
    const stencil = new Float64Array(offsets.length);
    fill(runs.constant[0].node, stencil);
    const weightAt = (offset: readonly number[]): number =>
      stencil[offsets.findIndex((other) => other.join() === offset.join())];
    const shape = constantStencil("diamond", component.dimension, reach);
    operators.push(constantOperator(arena, component, runs.constant, shape, weightAt));
  }
  if (runs.stored.length > 0) operators.push(storedOperator(arena, component, runs.stored, offsets, fill));
  return operators;
}

/** A function that writes some entries of the polynomial's stencil at a node. */
function anyPolynomial(
  coefficients: Coefficients,
  weights: readonly number[],
  entries: readonly number[],
): (node: readonly number[], out: Float64Array) => void {
  const reach = weights.length - 1;
  const powers = new PowerStencils(coefficients, reach);
  const stencil = new Float64Array(powers.offsets.length);
  return (node, out) => {
    powers.visit(node);
    stencil.fill(0);
    for (let power = 0; power <= reach; power++) powers.addPower(power, reach, weights[power], stencil);
    for (let k = 0; k < entries.length; k++) out[k] = stencil[entries[k]];
  };
}
