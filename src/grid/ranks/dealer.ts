// Divides a grid among ranks twice. Its holes and fringe are not known until it is built, so it is built on blocks that are
// balanced for that work, and then moved to blocks that are balanced for a step.
import { product, range } from "../../algebra/arrays.js";
import type { Mapping } from "../../geometry/mapping.js";
import type { Communicator } from "../../runtime/communicator.js";
import type { ComponentPlan } from "../component.js";
import type { CompositeGrid } from "../composite-grid.js";
import { Frame, haloLayers, type NodeBox } from "../frame.js";
import { facingSides, isInterface } from "../zones/interfaces.js";
import { dealBlocks } from "./bisection.js";
import { CostMap } from "./cost-map.js";
import { Division } from "./division.js";
import { moveGrid } from "./moving.js";

/** Gridding a point of a curved component takes about this many times as long as one of a Cartesian component. */
const curvedCost = 30;

/** Components that must be cut alike, and never across the interfaces that join them. */
interface Group {
  readonly members: readonly Frame[];
  readonly costs: CostMap;
}

export class Dealer {
  /** Zones are connected one at a time, and perhaps again, on blocks that were chosen for all at once. */
  private readonly known = new WeakMap<Mapping, Division>();

  constructor(readonly communicator: Communicator) {}

  /** The blocks on which to build the components of some zones, in their order. */
  divide(zones: readonly (readonly ComponentPlan[])[], order: number): Division[] {
    const plans = zones.flat();
    if (plans.some(({ mapping }) => !this.known.has(mapping))) {
      const zoneOf = new Map(zones.flatMap((own, zone) => own.map((plan) => [new Frame(plan, order), zone] as const)));
      const groups = groupsOf(zoneOf);
      for (const { members, costs } of groups)
        for (const { mapping, cells } of members) costs.spread(product(cells) * (mapping.axes ? 1 : curvedCost));
      for (const [{ mapping }, division] of this.deal(groups)) this.known.set(mapping, division);
    }
    return plans.map(({ mapping }) => this.known.get(mapping) as Division);
  }

  /** The same grid on other blocks. `measure` adds the cost of this rank's share of it to each component's map. */
  balance(grid: CompositeGrid, measure: (maps: readonly CostMap[]) => void): CompositeGrid {
    const wholes = grid.components.map(({ plan, order }) => new Frame(plan, order));
    const groups = groupsOf(new Map(wholes.map((whole, place) => [whole, grid.components[place].zone])));
    const maps = new Map(groups.flatMap(({ members, costs }) => members.map((member) => [member, costs] as const)));
    measure(wholes.map((whole) => maps.get(whole) as CostMap));
    for (const { costs } of groups) this.communicator.reduce(costs.values, "sum");
    const divisions = this.deal(groups);
    return moveGrid(
      grid,
      wholes.map((whole) => divisions.get(whole) as Division),
    );
  }

  /** The same on the blocks that the ranks name, one of each component. Undefined unless those make up the grid. */
  restore(grid: CompositeGrid, own: readonly NodeBox[]): CompositeGrid | undefined {
    const { communicator } = this;
    const all = communicator.gather(own);
    if (all.some(({ length }) => length !== grid.components.length)) return undefined;
    const sizeOf = ([first, last]: NodeBox): number => product(last.map((value, axis) => value - first[axis] + 1));
    const divisions: Division[] = [];
    for (const [place, { plan, order }] of grid.components.entries()) {
      const { firstNode, lastNode } = new Frame(plan, order);
      const blocks = new Map(all.flatMap((boxes, rank) => (sizeOf(boxes[place]) > 0 ? [[rank, boxes[place]]] : [])));
      if ([...blocks.values()].reduce((sum, box) => sum + sizeOf(box), 0) !== sizeOf([firstNode, lastNode]))
        return undefined;
      divisions.push(new Division(communicator, plan, order, blocks));
    }
    return moveGrid(grid, divisions);
  }

  private deal(groups: readonly Group[]): Map<Frame, Division> {
    const { communicator } = this;
    const units = groups.map(({ members: [first], costs }) => ({
      costs,
      isPeriodic: first.cells.map((_, axis) => first.isPeriodic(axis)),
    }));
    const dealt = dealBlocks(units, communicator.size, haloLayers(groups[0].members[0].order));
    const divisions = new Map<Frame, Division>();
    groups.forEach(({ members, costs: { mayCut } }, place) => {
      for (const member of members) {
        const blocks = [...dealt[place]].map(([rank, [first, last]]): [number, NodeBox] => [
          rank,
          [first, last.map((value, axis) => (mayCut[axis] ? value : member.lastNode[axis]))],
        ]);
        divisions.set(member, new Division(communicator, member.plan, member.order, new Map(blocks)));
      }
    });
    return divisions;
  }
}

/** The two sides of an interface are closed together, so one rank must have both. */
function groupsOf(zoneOf: ReadonlyMap<Frame, number>): Group[] {
  const wholes = [...zoneOf.keys()];
  const groupOf = new Map(wholes.map((whole) => [whole, { members: [whole], joinedAxes: [] as number[] }]));
  for (const { side, opposite } of facingSides(wholes, (whole) => zoneOf.get(whole))) {
    if (!opposite || !isInterface(side, opposite)) continue;
    const both = [...new Set([side, opposite].flatMap(({ component }) => groupOf.get(component) ?? []))];
    const joined = {
      members: both.flatMap(({ members }) => members),
      joinedAxes: [side.axis, ...both.flatMap(({ joinedAxes }) => joinedAxes)],
    };
    for (const member of joined.members) groupOf.set(member, joined);
  }
  return [...new Set(groupOf.values())].map(({ members, joinedAxes }) => ({
    members,
    costs: new CostMap(
      members[0].lastNode.map((last) => last + 1),
      range(members[0].dimension).map((axis) => !joinedAxes.includes(axis)),
    ),
  }));
}
