// Decides which component solves the equation where, and gives every fringe point a donor. Interpolation is explicit:
// donors are always active points, so one gather fills the whole fringe.
import { forEachNode, range } from "../algebra/arrays.js";
import { type Box, boxesMeet } from "../geometry/box.js";
import { invertMapping } from "../geometry/mapping-inverse.js";
import { acrossPeriods } from "../geometry/periods.js";
import { Region } from "../geometry/region.js";
import { Component, type ComponentPlan, hasLayer, periodsOf, PointKind } from "./component.js";
import { CompositeGrid, type Layout } from "./composite-grid.js";
import { Draft, Flag } from "./draft.js";
import { commonNodes, Frame } from "./frame.js";
import { FringeBuilder } from "./fringe.js";
import { pointsInRegion, traceWalls } from "./hole-cutting.js";
import { askAtNodesOn } from "./shared-points.js";
import { divide } from "./size-limit.js";
import { pointsInSpace, spaceWithin } from "./solid/cutting.js";

/**
 * Components are settled from the highest priority down. Each is active wherever it can be, except where a higher
 * one is; and a higher one's fringe keeps its donors active, so the two cannot both retreat.
 * Components that end with no active point are left out. The result may have orphans. Unless it is given, the
 * region is the one that the components' own walls bound.
 */
export function connect(
  plans: readonly ComponentPlan[],
  order: number,
  bounds: Box,
  layout?: Layout,
  givenRegion?: Region,
): CompositeGrid {
  const periods = periodsOf(plans);
  const divisions = divide([plans], order);
  const components = plans.map((plan, index) => new Component(plan, order, periods, divisions[index]));
  const wholes = plans.map((plan) => new Frame(plan, order));
  const walls = components.map(traceWalls);
  const region = givenRegion ?? new Region(walls.flat(), periods);
  const neighbours = findNeighbours(wholes, periods.length > 0);
  const space = bounds.min.length === 3 ? (layout?.space ?? spaceWithin(wholes)) : undefined;
  const drafts = components.map((component, index) => {
    if (space) return new Draft(component, pointsInSpace(component, space));
    const otherWalls = neighbours[index].flatMap((other) => walls[other]);
    return new Draft(component, pointsInRegion(component, region, otherWalls));
  });
  const fringe = new FringeBuilder(drafts, neighbours);

  const priorities = [...new Set(plans.map((plan) => plan.priority))].sort((first, second) => second - first);
  const settled: Draft[] = [];
  for (const priority of priorities) {
    const peers = drafts.filter((draft) => draft.component.plan.priority === priority);
    for (const draft of peers) {
      for (const higher of settled) {
        markCovered(draft, higher);
        markBeyondLayers(draft, higher);
      }
      draft.activateUncovered();
    }
    settled.push(...peers);
    fringe.complete(settled);
  }

  for (const draft of drafts) draft.writeMask();
  const used = components.filter(({ mask, communicator }) => communicator.some(mask.includes(PointKind.active)));
  return new CompositeGrid(
    used.length > 0 ? used : components,
    fringe.overlaps(),
    fringe.orphans,
    region,
    bounds,
    layout,
  );
}

/** For each component, the others that it may meet. Across a periodic side, that can be any. */
function findNeighbours(components: readonly Frame[], isPeriodic: boolean): number[][] {
  const boxes = components.map((component) => component.boundsOf(...component.realNodes));
  return boxes.map((box, index) =>
    range(boxes.length).filter((other) => other !== index && (isPeriodic || boxesMeet(box, boxes[other]))),
  );
}

/** Flags the points of `draft` at which `higher` is active. */
function markCovered({ component, flags }: Draft, higher: Draft): void {
  const isOpen = (index: number): boolean => (flags[index] & (Flag.eligible | Flag.covered)) === Flag.eligible;
  askAtNodesOn(
    component,
    higher.component,
    1,
    isOpen,
    (_point, coordinates) =>
      higher.flags[higher.original(higher.component.nearestIndex(coordinates))] & Flag.active ? true : undefined,
    (index) => (flags[index] |= Flag.covered),
  );
}

/** Beyond the end of a higher component's layer, nothing is left to solve. */
function markBeyondLayers({ component, flags }: Draft, { component: higher }: Draft): void {
  if (!hasLayer(higher.plan) || !higher.mapping.axes) return;
  const inverse = acrossPeriods(invertMapping(higher.mapping, higher.cells), higher.mapping, higher.periods);
  const { firstNode, lastNode } = component;
  const [point, coordinates] = range(2).map(() => new Float64Array(component.dimension));
  component.mapping.axes?.forEach((along, axis) =>
    along.layers.forEach((layer, end) => {
      const last =
        higher.mapping.axes?.[axis].layers[end] && higher.mapping.axes[axis].position(end * higher.cells[axis]);
      if (!layer || last === undefined) return;
      const beyond = along.locate(last);
      const first = end ? firstNode.with(axis, Math.ceil(beyond)) : firstNode;
      const final = end ? lastNode : lastNode.with(axis, Math.floor(beyond));
      forEachNode(...commonNodes([first, final], [firstNode, lastNode]), (node) => {
        component.mapping.position(node, point);
        point[axis] = last;
        if (inverse.estimate(point, coordinates)) flags[component.index(node)] |= Flag.covered;
      });
    }),
  );
}
