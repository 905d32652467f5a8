// The points of one component that lie on another.
import { range } from "../algebra/arrays.js";
import { boxesMeet } from "../geometry/box.js";
import { type Component, PointKind } from "./component.js";
import type { CompositeGrid, Stencils } from "./composite-grid.js";
import { Inquiry } from "./ranks/inquiry.js";
import { type Site, SiteFinder, stencilsOf } from "./sampling.js";
import { isBehindWall } from "./stencils.js";

/**
 * Visits the chosen nodes of a component, among every `step`-th along each axis, that lie on another component. It
 * passes their positions and their rough coordinates there, in arrays that are reused.
 */
export function forEachNodeOn(
  component: Component,
  other: Component,
  step: number,
  isChosen: (index: number) => boolean,
  visit: (index: number, point: Float64Array, coordinates: Float64Array) => void,
): void {
  const [point, coordinates] = range(2).map(() => new Float64Array(component.dimension));
  forEachNodeNear(component, other, step, isChosen, point, (index) => {
    if (liesOn(other, point, coordinates)) visit(index, point, coordinates);
  });
}

/** The same on a grid that may be divided. The rank that owns each place answers, and the one that owns the node hears. */
export function askAtNodesOn<Reply>(
  component: Component,
  other: Component,
  step: number,
  isChosen: (index: number) => boolean,
  answer: (point: Float64Array, coordinates: Float64Array) => Reply | undefined,
  hear: (index: number, reply: Reply, rank: number) => void,
): void {
  if (!boxesMeet(other.inverse.bounds, component.inverse.bounds)) return;
  const [[point, coordinates], others] = [range(2).map(() => new Float64Array(component.dimension)), [other]];
  const answerIfOn = (at: Float64Array): Reply | undefined =>
    liesOn(other, at, coordinates) ? answer(at, coordinates) : undefined;
  const inquiry = new Inquiry(component.communicator, point, answerIfOn, hear);
  forEachNodeNear(component, other, step, isChosen, point, (index) => inquiry.ask(others, index));
  inquiry.finish();
}

function liesOn(component: Component, point: Float64Array, coordinates: Float64Array): boolean {
  return component.inverse.estimate(point, coordinates) > 0 && !isBehindWall(component, coordinates, 0.1);
}

/** Visits those of the chosen nodes that may lie on the other, with `point` moved to each. */
function forEachNodeNear(
  component: Component,
  other: Component,
  step: number,
  isChosen: (index: number) => boolean,
  point: Float64Array,
  visit: (index: number) => void,
): void {
  const { inverse } = other;
  if (!boxesMeet(inverse.bounds, component.inverse.bounds)) return;
  const { axes } = component.mapping;
  const [min, max] = [[...inverse.bounds.min], [...inverse.bounds.max]];
  // The part of a component that lies beyond a periodic side meets the other's copy.
  for (const { axis, start } of component.periods) {
    if (!component.isPeriodic(axis) && component.inverse.bounds.min[axis] < start)
      [min[axis], max[axis]] = [component.inverse.bounds.min[axis], component.inverse.bounds.max[axis]];
  }
  const first = axes?.map((axis, index) =>
    Math.max(component.firstNode[index], Math.ceil(axis.coordinate(min[index]))),
  );
  const last = axes?.map((axis, index) => Math.min(component.lastNode[index], Math.floor(axis.coordinate(max[index]))));
  const walk = component.rowWalker(point);
  component.forEachRow(first ?? component.firstNode, last ?? component.lastNode, (node, start, length) => {
    if (node.some((value, axis) => axis > 0 && value % step !== 0)) return;
    const moveTo = walk(node);
    for (let along = (step - (node[0] % step)) % step; along < length; along += step) {
      if (!isChosen(start + along)) continue;
      moveTo(node[0] + along);
      visit(start + along);
    }
  });
}

/**
 * Where two components both solve the equation: every `step`-th active point that lies among the active points of an
 * earlier component, with the stencils that give that component's value there.
 */
export function findTwins(
  grid: CompositeGrid,
  step: number,
): { twins: { component: Component; index: number }[]; stencils: Stencils[] } {
  const finder = SiteFinder.of(grid);
  const twins: { component: Component; index: number }[] = [];
  const sites: Site[] = [];
  grid.components.forEach((component, place) => {
    const taken = new Set<number>();
    const isOpen = (index: number): boolean => component.mask[index] === PointKind.active && !taken.has(index);
    for (const other of grid.components.slice(0, place).filter(({ zone }) => zone === component.zone)) {
      const answer = (point: Float64Array, rough: Float64Array): Pick<Site, "coordinates" | "corner"> | undefined => {
        const site = other.mask[other.nearestIndex(rough)] === PointKind.active && finder.siteOn(other, point);
        return site ? { coordinates: site.coordinates, corner: site.corner } : undefined;
      };
      askAtNodesOn(component, other, step, isOpen, answer, (index, site, rank) => {
        if (taken.has(index)) return;
        taken.add(index);
        twins.push({ component, index });
        sites.push({ ...site, component: other, rank });
      });
    }
  });
  return { twins, stencils: stencilsOf(sites) };
}
