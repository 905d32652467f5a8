// Where components overlap, each holds its own copy of the wave. Their difference is a wave too, which rings between
// the two fringes, and where three components meet it can grow. At high order the overlap is so wide that this wave
// is smooth, and upwind dissipation does not touch it. So the difference is damped directly:
//
//   U −= γ · (d − I d)        d = U(n+1) − U(n−1),  I: interpolation from the other component
//
// For a true solution d − I d is the error of interpolation times Δt, so the order of accuracy is kept.
import { range } from "../algebra/arrays.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { findTwins } from "../grid/shared-points.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Discretization } from "./discretization.js";
import { kappa, type Overstep } from "./dissipation.js";
import { interpolations } from "./served-interpolation.js";
import type { Gather } from "./interpolation.js";
import { SparseRows } from "./sparse-rows.js";

/** The difference is smooth, so it is enough to damp it at every second point along each axis. */
const pointStep = 2;

/** γ is this times the sum of the κ_l, which is below 1. */
const share = 0.5;

export interface OverlapPenalty {
  /** Subtracts γ · (source − I source) from a target, and if asked from the source too, with its periodic images. */
  apply(source: Vector, target: Vector, correctsSource?: boolean): void;
  /** Sets a mark at each index of a field that it reads. */
  markReads(marks: Uint8Array): void;
}

/** Undefined if no components overlap. */
export function overlapPenalty(
  arena: Arena,
  { grid, parts }: Discretization,
  timeStep: number,
  strength: number,
  overstep: Overstep = () => 1,
): OverlapPenalty | undefined {
  const { twins, stencils } = findTwins(grid, pointStep);
  if (grid.communicator.every(twins.length === 0)) return undefined;
  const partOf = new Map(parts.map((part) => [part.component, part]));
  const [subtractOwn, correct, correctImages] = range(3).map(() => new SparseRows("add"));
  const imagesOf = imagesByOriginal(grid);
  twins.forEach(({ component, index }, twin) => {
    const [node, part] = [component.node(index), partOf.get(component) ?? parts[0]];
    const gamma =
      (strength * share * node.reduce((sum, _, axis) => sum + kappa(part, node, axis, timeStep), 0)) /
      overstep(part, node);
    subtractOwn.startRow(twin).addEntry(component.offset + index, -1);
    correct.startRow(component.offset + index).addEntry(twin, gamma);
    for (const image of imagesOf.get(component.offset + index) ?? [])
      correctImages.startRow(image).addEntry(twin, gamma);
  });
  const mismatch = arena.vector(twins.length);
  const measure = [...interpolations(arena, grid.components, stencils), ...subtractOwn.compile(arena)];
  const [subtract, ofImages] = [correct, correctImages].map((rows) => rows.compile(arena));
  return {
    apply: bindPenalty(measure, subtract, [...subtract, ...ofImages], mismatch),
    markReads: (marks) => measure.forEach((pass) => pass.markReads(marks)),
  };
}

/** By their indices in a field. */
function imagesByOriginal({ components }: CompositeGrid): Map<number, number[]> {
  const found = new Map<number, number[]>();
  for (const { offset, border } of components) {
    for (const [image, original] of border.images)
      found.set(offset + original, [...(found.get(offset + original) ?? []), offset + image]);
  }
  return found;
}

/** Apart from the rest, so that the closure keeps none of the set-up's arrays alive. */
function bindPenalty(
  measure: readonly Gather[],
  ofTarget: readonly Gather[],
  ofSource: readonly Gather[],
  mismatch: Vector,
): OverlapPenalty["apply"] {
  return (source, target, correctsSource) => {
    for (const pass of measure) pass(source, mismatch);
    for (const pass of ofTarget) pass(mismatch, target);
    if (correctsSource) for (const pass of ofSource) pass(mismatch, source);
  };
}
