import type { Arena, Vector } from "../runtime/arena.js";

/** Adds a multiple of a fixed field to another. */
export type Profile = (scale: number, target: Vector) => void;

/** A stretch of negligible values this long ends a run. */
const shortestGap = 8;

/** Values below this share of the largest are lost in round-off. */
const negligible = 1e-17;

/** Keeps a copy of the part of a field that is not zero, so that a compact source costs only where it lies. */
export function createProfile(arena: Arena, field: Vector): Profile {
  const runs: number[] = [];
  let total = 0;
  const found = field.values;
  let threshold = 0;
  for (let index = 0; index < found.length; index++)
    threshold = Math.max(threshold, negligible * Math.abs(found[index]));
  threshold = arena.communicator.max(threshold);
  for (let index = 0, end = -Infinity; index < found.length; index++) {
    if (Math.abs(found[index]) <= threshold) continue;
    if (index - end >= shortestGap) runs.push((end = index), 0);
    runs[runs.length - 1] += index + 1 - end;
    total += index + 1 - end;
    end = index + 1;
  }
  const [table, count, kept] = [arena.integers(runs), runs.length / 2, arena.vector(total)];
  const [from, to] = [field.values, kept.values];
  for (let run = 0, at = 0; run < runs.length; at += runs[run + 1], run += 2)
    to.set(from.subarray(runs[run], runs[run] + runs[run + 1]), at);
  return (scale, target) => arena.kernels.addRuns(table, count, kept.address, scale, target.address);
}
