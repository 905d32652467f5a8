import type { Arena } from "../runtime/arena.js";
import { type DampedPart, markDampingReads, whereModesGrow } from "./damped-points.js";
import type { Discretization } from "./discretization.js";
import { type Damping, layerDamping, overstepOf, upwinding } from "./dissipation.js";
import { type OverlapPenalty, overlapPenalty } from "./overlap-damping.js";
import { type RunTable, tabulateMarks } from "./runs.js";
import { fetchMarked } from "./halo.js";
import type { Gather } from "./interpolation.js";

export interface Dissipation {
  /** Of upwinding and overlap damping, from 0 to 1. */
  readonly strength: number;
  /** Whether upwinding acts only where a mode can grow, and around some point sources. */
  readonly isConfined: boolean;
  readonly sources?: readonly (readonly number[])[];
}

export interface StepDamping {
  readonly apply: Damping;
  /** The points of the change that it reads. */
  readonly reads: RunTable;
  /** Upwinding at the points that a confined one leaves out, if there are any. It reads the whole change. */
  readonly elsewhere: Damping | undefined;
}

/** All that corrects a step. Undefined if nothing does. */
export function createDamping(
  arena: Arena,
  discretization: Discretization,
  timeStep: number,
  { strength, isConfined, sources }: Dissipation,
): StepDamping | undefined {
  const { grid, parts } = discretization;
  const overstep = overstepOf(timeStep);
  const penalty = strength > 0 ? overlapPenalty(arena, discretization, timeStep, strength, overstep) : undefined;
  const upwinded: readonly DampedPart[] =
    strength === 0 ? [] : isConfined ? whereModesGrow(discretization, [], sources) : parts;
  const upwinds = upwinded.flatMap((part) => upwinding(arena, part, timeStep, strength, overstep));
  const layers = parts.flatMap((part) => layerDamping(arena, part, timeStep, overstep));
  const { communicator, components } = grid;
  if (!penalty && communicator.every(upwinds.length + layers.length === 0)) return undefined;
  const marks = new Uint8Array(grid.length);
  markDampingReads(marks, parts, upwinded);
  const fetches = fetchMarked(arena, components, marks);
  for (const reader of [penalty, ...fetches]) reader?.markReads(marks);
  const others = upwinded.flatMap((part) =>
    upwinding(
      arena,
      { ...part, runs: { constant: part.otherRuns?.() ?? [], stored: [] } },
      timeStep,
      strength,
      overstep,
    ),
  );
  const reads = tabulateMarks(arena, marks);
  const leavesOut = communicator.some(others.length > 0);
  if (leavesOut && communicator.size > 1) markDampingReads(marks, [], parts);
  return {
    apply: bindDamping(arena, penalty?.apply, fetches, upwinds, layers),
    reads,
    elsewhere: leavesOut ? bindDamping(arena, undefined, fetchMarked(arena, components, marks), others, []) : undefined,
  };
}

/** The overlaps' term corrects the change as well as the target, so that upwinding sees what is left. */
function bindDamping(
  { kernels }: Arena,
  overlaps: OverlapPenalty["apply"] | undefined,
  fetches: readonly Gather[],
  upwinds: readonly Damping[],
  layers: readonly Damping[],
): Damping {
  return (change, target) => {
    const add = (total: number, term: Damping): number => total + term(change, target);
    overlaps?.(change, target, true);
    for (const fetch of fetches) fetch(change, change);
    return layers.reduce(
      add,
      kernels.together(() => upwinds.reduce(add, 0)),
    );
  };
}
