// Cuts components into blocks of given costs, by recursive bisection. The phases of a step wait for one another, and
// each kind of component has its own heavy phase. So a large component is spread over all ranks, not packed onto a few.
import { clamp, product, range } from "../../algebra/arrays.js";
import type { NodeBox } from "../frame.js";
import type { CostMap } from "./cost-map.js";

/** A component, or several that must be cut alike. */
export interface Unit {
  readonly costs: CostMap;
  readonly isPeriodic: readonly boolean[];
}

/** A unit is cut into blocks that cost no less than about this share of a rank's load, or than a few messages do if that is less. */
const leastShare = 1 / 8;
const costOfMessages = 1e5;

/** Rows are cut only once they are this many times as long as the other sides, since kernels like them long. */
const rowPreference = 4;

/** Each unit's blocks, by rank. `halo` is the number of layers that a block stores of others. */
export function dealBlocks(units: readonly Unit[], ranks: number, halo: number): Map<number, NodeBox>[] {
  const totals = units.map(({ costs }) => costs.total);
  const leastCost = Math.min(costOfMessages, (leastShare * sumOf(totals)) / ranks);
  const loads = range(ranks).fill(0);
  const dealt = units.map(() => new Map<number, NodeBox>());
  const counts = units.map(({ costs: { nodes, mayCut } }, place) => {
    const room = product(nodes.map((count, axis) => (mayCut[axis] ? Math.max(1, Math.floor(count / (2 * halo))) : 1)));
    return clamp(Math.round(totals[place] / leastCost), 1, Math.min(ranks, room));
  });
  // Those in few blocks go first, the dearest of them before the rest, so that the others can even out the loads.
  const isSpread = (place: number): number => (counts[place] === ranks ? 1 : 0);
  const order = range(units.length).sort(
    (first, second) =>
      isSpread(first) - isSpread(second) ||
      (isSpread(first) ? 1 : -1) * (totals[first] / counts[first] - totals[second] / counts[second]),
  );
  for (const place of order) {
    const [unit, blocks] = [units[place], dealt[place]];
    const whole = [unit.costs.nodes.map(() => 0), unit.costs.nodes.map((count) => count - 1)] as const;
    bisect(unit, whole, sharesOf(totals[place], counts[place], loads), halo, blocks);
    for (const [rank, block] of blocks) loads[rank] += sumOf(unit.costs.profile(block, 0));
  }
  return dealt;
}

interface Share {
  readonly rank: number;
  readonly cost: number;
}

function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The shares of a cost that bring up to `count` of the least loaded ranks level. None is far below the mean. */
function sharesOf(cost: number, count: number, loads: readonly number[]): Share[] {
  const chosen = range(loads.length)
    .sort((first, second) => loads[first] - loads[second])
    .slice(0, count);
  for (; ; chosen.pop()) {
    const level = (cost + sumOf(chosen.map((rank) => loads[rank]))) / chosen.length;
    if (chosen.length === 1 || level - loads[chosen[chosen.length - 1]] > (leastShare * cost) / count)
      return chosen.toSorted((first, second) => first - second).map((rank) => ({ rank, cost: level - loads[rank] }));
  }
}

function bisect(unit: Unit, box: NodeBox, shares: readonly Share[], halo: number, blocks: Map<number, NodeBox>): void {
  const [{ costs, isPeriodic }, [first, last]] = [unit, box];
  const lengths = last.map((value, axis) => value - first[axis] + 1);
  // A halo must not reach a wall, nor go round a period to meet itself.
  const isRing = (axis: number): boolean => isPeriodic[axis] && lengths[axis] === costs.nodes[axis];
  const thinnest = (axis: number): number => (isRing(axis) ? 2 * halo : halo + 1);
  const merits = lengths.map((length, axis) =>
    costs.mayCut[axis] && length >= 2 * thinnest(axis)
      ? length / ((axis === 0 ? rowPreference : 1) * (isRing(axis) ? 2 : 1))
      : 0,
  );
  const axis = merits.lastIndexOf(Math.max(...merits));
  if (shares.length === 1 || merits[axis] === 0) return void blocks.set(shares[0].rank, box);

  const halves = [shares.slice(0, shares.length >> 1), shares.slice(shares.length >> 1)];
  const [before, after] = halves.map((half) => sumOf(half.map(({ cost }) => cost)));
  const profile = costs.profile(box, axis);
  let [layers, left] = [0, (sumOf(profile) * before) / (before + after)];
  while (layers < profile.length && left > profile[layers] / 2) left -= profile[layers++];
  const cut = first[axis] + clamp(layers, thinnest(axis), lengths[axis] - thinnest(axis));
  bisect(unit, [first, last.with(axis, cut - 1)], halves[0], halo, blocks);
  bisect(unit, [first.with(axis, cut), last], halves[1], halo, blocks);
}
