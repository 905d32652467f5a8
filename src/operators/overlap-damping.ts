// Where components overlap, each holds its own copy of the wave. Their difference is a wave too, which rings between
// the two fringes, and where three components meet it can grow. At high order the overlap is so wide that this wave
// is smooth, and upwind dissipation does not touch it. So the difference is damped directly:
//
//   U −= γ · (d − I d)        d = U(n+1) − U(n−1),  I: interpolation from the other component
//
// For a true solution d − I d is the error of interpolation times Δt, so the order of accuracy is kept.
import { range } from "../algebra/arrays.js";
import { findTwins } from "../grid/shared-points.js";
import { interpolationOffsets } from "../grid/stencils.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Discretization } from "./discretization.js";
import { kappa, type Overstep } from "./dissipation.js";
import { createInterpolation, type Gather } from "./interpolation.js";
import { SparseRows } from "./sparse-rows.js";

/** The difference is smooth, so it is enough to damp it at every second point along each axis. */
const pointStep = 2;

/** γ is this times the sum of the κ_l, which is below 1. */
const share = 0.5;

export interface OverlapPenalty {
  /** Subtracts γ · (source − I source) from each of the targets, which may include the source. */
  apply(source: Vector, ...targets: Vector[]): void;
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
  if (twins.length === 0) return undefined;
  const partOf = new Map(parts.map((part) => [part.component, part]));
  const [subtractOwn, correct] = range(2).map(() => new SparseRows("add"));
  twins.forEach(({ component, index }, twin) => {
    const [node, part] = [component.node(index), partOf.get(component) ?? parts[0]];
    const gamma =
      (strength * share * node.reduce((sum, _, axis) => sum + kappa(part, node, axis, timeStep), 0)) /
      overstep(part, node);
    subtractOwn.startRow(twin).addEntry(component.offset + index, -1);
    correct.startRow(component.offset + index).addEntry(twin, gamma);
  });
  const mismatch = arena.vector(twins.length);
  const measure = [...stencils.map((group) => createInterpolation(arena, group, 0)), ...subtractOwn.compile(arena)];
  const [subtract] = correct.compile(arena);
  return {
    apply: bindPenalty(measure, subtract, mismatch),
    markReads(marks) {
      for (const { component, index } of twins) marks[component.offset + index] = 1;
      for (const { donor, corners } of stencils) {
        const offsets = interpolationOffsets(donor);
        for (const corner of corners) for (const offset of offsets) marks[donor.offset + corner + offset] = 1;
      }
    },
  };
}

/** Apart from the rest, so that the closure keeps none of the set-up's arrays alive. */
function bindPenalty(measure: readonly Gather[], subtract: Gather, mismatch: Vector): OverlapPenalty["apply"] {
  return (source, ...targets) => {
    for (const pass of measure) pass(source, mismatch);
    for (const target of targets) subtract(mismatch, target);
  };
}
