import { range } from "../algebra/arrays.js";
import { nearestCopy } from "../geometry/periods.js";
import { type Component, PointKind } from "./component.js";
import type { CompositeGrid, Overlap, Stencils } from "./composite-grid.js";
import { footprintRows, interpolationOffsets } from "./stencils.js";
import { forEachStretch } from "../algebra/stretches.js";
import { fillHalos } from "./ranks/halos.js";
import { servedStencils } from "./ranks/served.js";

/** A fault in a grid that has no orphans. */
export interface Defect {
  readonly component: string;
  readonly at: readonly number[];
  readonly problem: string;
}

/** Checks a finished grid against what solvers assume of it, using nothing from the way in which it was built. */
export function findDefect(grid: CompositeGrid): Defect | undefined {
  return [
    ...grid.components.map((component) => findUnfilledRead(grid, component)),
    ...grid.overlaps.map((overlap) => findMisplacedDonor(grid, overlap)),
    ...servedStencils(grid.components, grid.overlaps).map(findIdleDonor),
  ].find(Boolean);
}

function defectAt(component: Component, index: number, problem: string): Defect {
  return { component: component.name, at: [...component.position(component.node(index))], problem };
}

/** An active point that reads a point which nothing fills. */
function findUnfilledRead(grid: CompositeGrid, component: Component): Defect | undefined {
  const { mask } = component;
  const filled = mask.slice();
  forEachStretch(mask, 0, mask.length, (kind, from, to) => kind === PointKind.fringe && filled.fill(0, from, to));
  for (const { receiver, targets } of grid.overlaps) {
    if (receiver === component) for (const target of targets) filled[target] = 1;
  }
  fillHalos([component], () => filled);
  component.extendToBorder(filled);
  const rows = footprintRows(component);
  let defect: Defect | undefined;
  forEachStretch(filled, 0, filled.length, (isFilled, start, end) => {
    for (const { offset, reach } of isFilled ? [] : rows) {
      const [from, to] = [Math.max(0, start - offset - reach), Math.min(mask.length, end - offset + reach)];
      forEachStretch(mask, from, to, (kind, first, last) => {
        for (let index = first; kind === PointKind.active && index < last; index++)
          if (!component.border.images.has(index) && component.owns(component.node(index)))
            defect ??= defectAt(component, index, "a stencil reads an unused point");
      });
    }
  });
  return defect;
}

/** A donor stencil that is not all active. */
function findIdleDonor({ donor, corners }: Stencils): Defect | undefined {
  const offsets = interpolationOffsets(donor);
  for (let entry = 0; entry < corners.length; entry++) {
    for (let place = 0; place < offsets.length; place++)
      if (donor.mask[corners[entry] + offsets[place]] !== PointKind.active)
        return defectAt(donor, corners[entry] + offsets[place], "a donor is not active");
  }
  return undefined;
}

/** One that extrapolates, or that does not lie where its receiver does. */
function findMisplacedDonor(
  grid: CompositeGrid,
  { receiver, donor, rank, targets, corners, positions }: Overlap,
): Defect | undefined {
  const { dimension, order, region } = grid;
  const block = donor.division?.frames.get(rank) ?? donor;
  const [coordinates, here, there] = range(3).map(() => new Float64Array(dimension));
  const tolerance = 1e-6 * receiver.cellSize(receiver.node(targets[0]));
  for (let entry = 0; entry < targets.length; entry++) {
    const corner = block.node(corners[entry]);
    let problem = "";
    for (let axis = 0; axis < dimension; axis++) {
      const within = positions[entry * dimension + axis];
      if (!(within > -0.1 && within < order + 0.1)) problem = "does not surround it";
      coordinates[axis] = corner[axis] + within;
    }
    receiver.mapping.position(receiver.node(targets[entry]), here);
    donor.mapping.position(coordinates, there);
    for (const period of region.periods)
      there[period.axis] = nearestCopy(there[period.axis], here[period.axis], period);
    for (let axis = 0; axis < dimension; axis++)
      if (!(Math.abs(there[axis] - here[axis]) <= tolerance)) problem = "lies elsewhere";
    if (problem) return defectAt(receiver, targets[entry], `its donor in "${donor.name}" ${problem}`);
  }
  return undefined;
}
