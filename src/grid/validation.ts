import { lagrangeWeights } from "../algebra/polynomials.js";
import { type Component, PointKind } from "./component.js";
import type { CompositeGrid, Overlap } from "./composite-grid.js";
import { periodicImages } from "./donor-search.js";
import { footprint, interpolationOffsets, leadingEdge } from "./stencils.js";

/** A fault in a grid that has no orphans. */
export interface Defect {
  readonly component: string;
  readonly at: readonly number[];
  readonly problem: string;
}

/** Checks a finished grid against what solvers assume of it, using nothing from the way in which it was built. */
export function findDefect(grid: CompositeGrid): Defect | undefined {
  for (const component of grid.components) {
    const defect = findUnfilledRead(grid, component);
    if (defect) return defect;
  }
  for (const overlap of grid.overlaps) {
    const defect = findBadDonor(grid, overlap);
    if (defect) return defect;
  }
  return undefined;
}

function defectAt(component: Component, index: number, problem: string): Defect {
  return { component: component.name, at: [...component.position(component.node(index))], problem };
}

/** An active point that reads a point which nothing fills. */
function findUnfilledRead(grid: CompositeGrid, component: Component): Defect | undefined {
  const { mask } = component;
  const filled = new Uint8Array(mask.length);
  for (let index = 0; index < mask.length; index++) if (mask[index] === PointKind.active) filled[index] = 1;
  for (const { receiver, targets } of grid.overlaps) {
    if (receiver === component) for (const target of targets) filled[target] = 1;
  }
  component.forEachGhostOrImage((node, index) => {
    filled[index] = filled[component.index(component.clampToWalls(component.wrap(node)))];
  });
  const [whole, edge] = [footprint(component), leadingEdge(footprint(component))].map((list) => Int32Array.from(list));
  let defect: Defect | undefined;
  component.forEachRow(component.firstNode, component.lastNode, (_node, start, length) => {
    for (let index = start; index < start + length; index++) {
      if (mask[index] !== PointKind.active) continue;
      const offsets = index > start && mask[index - 1] === PointKind.active ? edge : whole;
      for (let k = 0; k < offsets.length; k++) {
        if (!filled[index + offsets[k]]) defect ??= defectAt(component, index, "a stencil reads an unused point");
      }
    }
  });
  return defect;
}

/** A donor stencil that is not all active, that extrapolates, or that does not lie where its receiver does. */
function findBadDonor(
  grid: CompositeGrid,
  { receiver, donor, targets, corners, positions }: Overlap,
): Defect | undefined {
  const { dimension, order } = grid;
  const offsets = interpolationOffsets(donor);
  const weights = new Float64Array(order + 1);
  for (let entry = 0; entry < targets.length; entry++) {
    const fail = (problem: string): Defect =>
      defectAt(receiver, targets[entry], `its donor in "${donor.name}" ${problem}`);
    if (offsets.some((offset) => donor.mask[corners[entry] + offset] !== PointKind.active))
      return fail("is not active");
    const corner = donor.node(corners[entry]);
    const within = corner.map((_, axis) => positions[entry * dimension + axis]);
    if (
      within.some((position) => lagrangeWeights(position, order + 1, weights).some((weight) => !(Math.abs(weight) < 4)))
    ) {
      return fail("is too far away");
    }
    const there = donor.position(corner.map((first, axis) => first + within[axis]));
    const distanceTo = (point: Float64Array): number => Math.hypot(...there.map((value, axis) => value - point[axis]));
    const miss = Math.min(
      ...periodicImages(receiver.position(receiver.node(targets[entry])), grid.region.periods).map(distanceTo),
    );
    if (!(miss <= 1e-6 * distanceTo(donor.position(corner.map((first, axis) => first + within[axis] + 1))))) {
      return fail("lies elsewhere");
    }
  }
  return undefined;
}
