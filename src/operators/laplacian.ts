import { dot, range } from "../algebra/arrays.js";
import type { Arena, Vector } from "../runtime/arena.js";
import { constantStencil } from "../runtime/kernels.js";
import type { Discretization, Part } from "./discretization.js";
import { PowerStencils } from "./powers.js";
import { tabulateRuns, tabulateStoredRuns } from "./runs.js";

/** The addresses that `Kernels.constantStep` takes after its stencil. */
export type StepAddresses = readonly [
  numbers: number,
  current: number,
  previous: number,
  first: number,
  second: number,
  sum: number,
];

/** The kernel calls for one table of runs. */
interface Piece {
  apply(source: number, keep: number, target: number): void;
  step(addresses: StepAddresses): void;
}

/** L itself at the grid's order, at the points where the equation is applied: alone, or within a leapfrog step. */
export class Laplacian {
  private readonly pieces: Piece[];

  constructor(arena: Arena, { parts }: Discretization) {
    this.pieces = parts.flatMap((part) => piecesOf(arena, part));
  }

  /** target = keep · target + L source */
  apply(source: Vector, keep: number, target: Vector): void {
    for (const piece of this.pieces) piece.apply(source.address, keep, target.address);
  }

  step(addresses: StepAddresses): void {
    for (const piece of this.pieces) piece.step(addresses);
  }
}

/** The offsets at which L has weights: along the axes, and for its cross terms a little off them. */
export function laplacianEntries(
  offsets: readonly (readonly number[])[],
  reach: number,
  isOrthogonal: boolean,
): number[] {
  return range(offsets.length).filter((entry) => {
    const steps = offsets[entry].map(Math.abs).filter((count) => count > 0);
    return steps.length <= 1 || (!isOrthogonal && steps.length === 2 && steps[0] + steps[1] <= reach + 1);
  });
}

function piecesOf(arena: Arena, { component, coefficients, runs, isOrthogonal }: Part): Piece[] {
  const { kernels } = arena;
  const reach = component.order / 2;
  const powers = new PowerStencils(coefficients, reach, 1);
  const stencil = new Float64Array(powers.offsets.length);
  const assemble = (node: readonly number[]): void => {
    powers.visit(node);
    powers.addPower(1, reach, 1, stencil.fill(0));
  };
  const pieces: Piece[] = [];
  if (runs.constant.length > 0) {
    assemble(runs.constant[0].node);
    const cross = constantStencil("cross", component.dimension, reach);
    const entryOf = (offset: readonly number[]): number =>
      powers.offsets.findIndex((other) => other.every((steps, axis) => steps === offset[axis]));
    const { address, count } = tabulateRuns(arena, component, runs.constant);
    const weights = arena.doubles(cross.offsets.map((offset) => stencil[entryOf(offset)]));
    const [, rowStride, planeStride = 0] = component.strides;
    const [apply, step] = [kernels.constantStencil(cross), kernels.constantStep(cross)];
    pieces.push({
      apply: (source, keep, target) =>
        apply(address, count, weights, rowStride, planeStride, source, target, keep, target),
      step: (addresses) => step(address, count, weights, rowStride, planeStride, ...addresses),
    });
  }
  if (runs.stored.length > 0) {
    const entries = laplacianEntries(powers.offsets, reach, isOrthogonal);
    const { address, count } = tabulateStoredRuns(arena, component, runs.stored, entries.length, (node, out) => {
      assemble(node);
      for (let k = 0; k < entries.length; k++) out[k] = stencil[entries[k]];
    });
    const offsets = arena.integers(entries.map((entry) => dot(powers.offsets[entry], component.strides)));
    pieces.push({
      apply: (source, keep, target) =>
        kernels.storedStencil(address, count, offsets, entries.length, 0, source, target, keep, target),
      step: (addresses) => kernels.storedStep(address, count, offsets, entries.length, ...addresses),
    });
  }
  return pieces;
}
