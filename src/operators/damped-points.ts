// Upwinding is needed only where a mode can grow: on curvilinear grids, in varying media, at Robin walls and at the edges
// of overlaps. Elsewhere the scheme keeps an energy by itself.
import { type Component, PointKind } from "../grid/component.js";
import type { WallSide } from "../grid/zones/interfaces.js";
import type { Discretization, Part } from "./discretization.js";
import { type Run, runsWithin } from "./runs.js";
import { commonNodes, type NodeBox } from "../grid/frame.js";

/** A part with only the runs that need upwinding, and a way to get the constant runs that do not. */
export interface DampedPart extends Part {
  otherRuns?(): Run[];
}

/** A point source's field is rough for this many cells around it, where upwinding that came and went would make noise. */
const sourceCells = 20;

/**
 * The parts, with only the runs that need upwinding. `roughWalls` are Cartesian sides beside which modes can grow too, and
 * `sources` are the places of point sources.
 */
export function whereModesGrow(
  { parts, walls }: Discretization,
  roughWalls: readonly WallSide[] = [],
  sources: readonly (readonly number[])[] = [],
): readonly DampedPart[] {
  if (walls.some(({ value, derivative }) => value * derivative !== 0)) return parts;
  return parts.map((part) => {
    const { component, coefficients, runs } = part;
    if (!coefficients.areConstant) return part;
    const isNear = component.within(component.order + 2, PointKind.fringe);
    const mark = (box: NodeBox): void =>
      component.forEachRow(...commonNodes(box, [component.firstNode, component.lastNode]), (_node, index, length) =>
        isNear.fill(1, index, index + length),
      );
    for (const { axis, end } of roughWalls.filter((side) => side.component === component)) {
      const [first, last, depth] = [component.firstNode, component.lastNode, 2 * component.order + 2];
      mark(end ? [first.with(axis, component.cells[axis] - depth), last] : [first, last.with(axis, depth)]);
    }
    for (const source of sources) {
      const ranges = (component.mapping.axes ?? []).map((along, axis) => {
        const [middle, last] = [Math.round(along.coordinate(source[axis])), along.cells - 1];
        const wraps = component.isPeriodic(axis) && (middle < sourceCells || middle > last - sourceCells);
        return wraps ? [0, last] : [middle - sourceCells, middle + sourceCells];
      });
      const [first, last] = [0, 1].map((end) => ranges.map((ends) => ends[end]));
      mark([first, last]);
    }
    const near = (all: readonly Run[]): Run[] => runsWithin(component, all, isNear);
    return {
      ...part,
      runs: { constant: near(runs.constant), stored: near(runs.stored) },
      otherRuns: () => runsWithin(component, runs.constant, isNear, 0),
    };
  });
}

/** Marks what upwinding reads on some parts, and what the layers' damping reads on any. */
export function markDampingReads(marks: Uint8Array, parts: readonly Part[], upwinded: readonly Part[]): void {
  for (const { component, runs } of parts) markAround(marks, component, runs.stored, Math.max(3, component.ghost));
  for (const { component, runs } of upwinded)
    markAround(marks, component, [...runs.constant, ...runs.stored], component.ghost);
}

/** Marks some runs, and what lies within `reach` of them along each axis. */
function markAround(marks: Uint8Array, component: Component, runs: readonly Run[], reach: number): void {
  for (const { node, length } of runs) {
    const start = component.offset + component.index(node);
    marks.fill(1, Math.max(0, start - reach), start + length + reach);
    for (let axis = 1; axis < component.dimension; axis++) {
      const stride = component.strides[axis];
      for (let steps = -reach; steps <= reach; steps++)
        marks.fill(1, Math.max(0, start + steps * stride), Math.max(0, start + steps * stride + length));
    }
  }
}
