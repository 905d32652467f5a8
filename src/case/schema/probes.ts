// Probes are given as points and as lines of them. The rest of the product sees only the points.
import * as z from "zod/mini";
import { range } from "../../algebra/arrays.js";
import type { KeyPath } from "../../runtime/errors.js";
import { either, isMapping, list, mapping, point, reader, Refusal, wholeNumber } from "./values.js";

const mostProbes = 10_000;

const line = mapping({ from: point, to: point, count: wholeNumber(2, mostProbes) });
type Entry = number[] | z.output<typeof line>;

const entry = either((given) => isMapping(given) && !ArrayBuffer.isView(given), line, point);

/** For each probe, the entry of the list that it came from. */
const origins = new WeakMap<readonly number[], { readonly index: number; readonly isLine: boolean }>();

export const probes = z.pipe(
  list(entry, `a list of at most ${mostProbes} points, or of lines { from, to, count }`, 0, mostProbes),
  reader({}, (given) => {
    const entries = given as Entry[];
    const total = entries.reduce((sum, one) => sum + (Array.isArray(one) ? 1 : one.count), 0);
    if (total > mostProbes) throw new Refusal(`come to ${total} points, and a case may have ${mostProbes}. Use fewer.`);
    return entries.flatMap((one, index) => {
      const points = Array.isArray(one) ? [one] : pointsAlong(one, index);
      for (const at of points) origins.set(at, { index, isLine: !Array.isArray(one) });
      return points;
    });
  }) as z.ZodMiniType<number[][], Entry[]>,
);

function pointsAlong({ from, to, count }: z.output<typeof line>, index: number): number[][] {
  if (from.length !== to.length)
    throw new Refusal(`entry ${index} must have as many coordinates in \`from\` as in \`to\`.`);
  const between = (step: number): number[] =>
    from.map((start, axis) => {
      const value = (start * (count - 1 - step) + to[axis] * step) / (count - 1);
      return start === to[axis] ? start : Number(value.toPrecision(15));
    });
  return range(count).map((step) => (step === 0 ? from : step === count - 1 ? to : between(step)));
}

/** Where a probe was given. `index` is its place among the points. */
export function pathOfProbe(probe: readonly number[], index: number): KeyPath {
  return ["probes", origins.get(probe)?.index ?? index];
}

export function isOnLine(probe: readonly number[]): boolean {
  return origins.get(probe)?.isLine ?? false;
}
