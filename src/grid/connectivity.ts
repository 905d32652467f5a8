// Decides which component solves the equation where, and gives every fringe point a donor. Interpolation is explicit:
// donors are always active points, so one gather fills the whole fringe.
import { range } from "../algebra/arrays.js";
import { type Box, boxesMeet } from "../geometry/box.js";
import { Region } from "../geometry/region.js";
import { Component, type ComponentPlan, periodsOf, PointKind } from "./component.js";
import { CompositeGrid, type Orphan, type Overlap } from "./composite-grid.js";
import { type Donor, findDonor } from "./donor-search.js";
import { Draft, Flag } from "./draft.js";
import { pointsInRegion, traceWalls } from "./hole-cutting.js";
import { forEachNodeOn } from "./shared-points.js";

/**
 * Components are settled from the highest priority down. Each is active wherever it can be, except where a higher
 * one is; and a higher one's fringe keeps its donors active, so the two cannot both retreat.
 * Components that end with no active point are left out. The result may have orphans.
 */
export function connect(plans: readonly ComponentPlan[], order: number, bounds: Box): CompositeGrid {
  const periods = periodsOf(plans);
  const components = plans.map((plan) => new Component(plan, order, periods));
  const walls = components.map(traceWalls);
  const region = new Region(walls.flat(), periods);
  const neighbours = findNeighbours(components, periods.length > 0);
  const drafts = components.map((component, index) => {
    const otherWalls = neighbours[index].flatMap((other) => walls[other]);
    return new Draft(component, pointsInRegion(component, region, otherWalls));
  });
  const fringe = new FringeBuilder(
    new Map(drafts.map((draft, index) => [draft, neighbours[index].map((other) => drafts[other])])),
  );

  const priorities = [...new Set(plans.map((plan) => plan.priority))].sort((first, second) => second - first);
  const settled: Draft[] = [];
  for (const priority of priorities) {
    const peers = drafts.filter((draft) => draft.component.plan.priority === priority);
    for (const draft of peers) {
      for (const higher of settled) markCovered(draft, higher);
      draft.activateUncovered();
    }
    settled.push(...peers);
    for (let draft; (draft = settled.find(({ pending }) => pending.length > 0));) fringe.complete(draft);
  }

  for (const draft of drafts) draft.writeMask();
  const used = components.filter((component) => component.mask.includes(PointKind.active));
  return new CompositeGrid(used.length > 0 ? used : components, fringe.overlaps(), fringe.orphans, region, bounds);
}

/** For each component, the others that it may meet. Across a periodic side, that can be any. */
function findNeighbours(components: readonly Component[], isPeriodic: boolean): number[][] {
  const boxes = components.map((component) => component.boundsOf(...component.realNodes));
  return boxes.map((box, index) =>
    range(boxes.length).filter((other) => other !== index && (isPeriodic || boxesMeet(box, boxes[other]))),
  );
}

/** Flags the points of `draft` at which `higher` is active. */
function markCovered({ component, flags }: Draft, higher: Draft): void {
  const isOpen = (index: number): boolean => (flags[index] & (Flag.eligible | Flag.covered)) === Flag.eligible;
  forEachNodeOn(component, higher.component, 1, isOpen, (index, _point, coordinates) => {
    if (higher.flags[higher.original(higher.component.nearestIndex(coordinates))] & Flag.active)
      flags[index] |= Flag.covered;
  });
}

/** Collects a donor for each point that an active point reads. */
class FringeBuilder {
  readonly orphans: Orphan[] = [];
  private readonly point: Float64Array;
  private readonly found: { receiver: Draft; index: number; donor: Donor }[] = [];

  constructor(private readonly neighbours: ReadonlyMap<Draft, readonly Draft[]>) {
    this.point = new Float64Array([...neighbours.keys()][0].component.dimension);
  }

  complete(draft: Draft): void {
    for (let index = draft.pending.pop(); index !== undefined; index = draft.pending.pop()) {
      for (const offset of draft.footprint) this.provide(draft, index + offset);
    }
  }

  overlaps(): Overlap[] {
    const groups = new Map<number, typeof this.found>();
    const numbers = new Map([...this.neighbours.keys()].map((draft, position) => [draft, position]));
    for (const entry of this.found) {
      if (entry.receiver.flags[entry.index] & Flag.active) continue;
      const key = (numbers.get(entry.receiver) ?? 0) * numbers.size + (numbers.get(entry.donor.draft) ?? 0);
      const group = groups.get(key);
      if (group) group.push(entry);
      else groups.set(key, [entry]);
    }
    return [...groups.values()].map((entries) => {
      entries.sort((first, second) => first.index - second.index);
      const donor = entries[0].donor.draft.component;
      const [targets, corners] = [new Int32Array(entries.length), new Int32Array(entries.length)];
      const positions = new Float64Array(entries.length * donor.dimension);
      entries.forEach(({ index, donor: { corner, coordinates } }, entry) => {
        targets[entry] = index;
        corners[entry] = donor.index(corner);
        for (let axis = 0; axis < corner.length; axis++)
          positions[entry * corner.length + axis] = coordinates[axis] - corner[axis];
      });
      return {
        receiver: entries[0].receiver.component,
        donor,
        targets,
        corners,
        positions,
        sizeRatio: entries.reduce((largest, entry) => Math.max(largest, entry.donor.sizeRatio), 1),
      };
    });
  }

  /** Sees that a point will have a value: from a wall's condition, from a donor, or by becoming active itself. */
  private provide(draft: Draft, anyIndex: number): void {
    const { flags, component } = draft;
    const index = draft.original(anyIndex);
    if (flags[index] & (Flag.active | Flag.read)) return;
    flags[index] |= Flag.read;
    if (flags[index] & Flag.ghost) {
      for (const under of draft.pointsUnderGhost(index)) this.provide(draft, under);
      return;
    }
    const node = component.node(index);
    const { point } = this;
    component.mapping.position(node, point);
    const donor = findDonor(draft, point, component.cellSize(node), this.neighbours.get(draft) ?? []);
    if (flags[index] & Flag.eligible && (typeof donor === "string" || !donor.centred)) {
      draft.activate(index);
    } else if (typeof donor === "string") {
      this.orphans.push({ component: component.name, node, at: [...point], reason: donor });
    } else {
      donor.draft.activateStencil(donor.draft.component.index(donor.corner));
      this.found.push({ receiver: draft, index, donor });
    }
  }
}
