// A point source f = w(t) δ(x − x₀). In the open middle of a Cartesian grid, δ is the transpose of interpolation,
// which has the right moments. Near a wall or an overlap that fails, and singular-source.ts takes over.
import { forEachNode, product } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import { PointKind } from "../../grid/component.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import type { Vector } from "../../runtime/arena.js";
import type { KeyPath } from "../../runtime/errors.js";
import { type Forcing, profileForcing, profilesOf, type SourceTerm, sourceTerms, type Stepping } from "./forcing.js";
import { singularProfiles } from "./singular-source.js";

export interface PointSource {
  readonly at: readonly number[];
  readonly signal: (time: number) => number;
  readonly path: KeyPath;
}

export function pointForcings(stepping: Stepping, sources: readonly PointSource[], dissipation: number): Forcing[] {
  const { arena, discretization, constraints, timeStep } = stepping;
  const finder = SiteFinder.of(discretization.grid);
  return arena.temporary((scratch) => {
    let terms: SourceTerm[] | undefined;
    return sources.map(({ at, signal, path }) => {
      const site = finder.require(at, [...path, "at"]);
      if (!isInTheOpen(site))
        return profileForcing(singularProfiles(stepping, at, site, dissipation, path), signal, timeStep, path);
      terms ??= sourceTerms(scratch, stepping, discretization.grid.order / 2, false);
      const used = terms;
      return scratch.temporary((inner) => {
        const shape = inner.vector(constraints.fieldLength);
        spreadDelta(site, shape);
        return profileForcing(profilesOf(stepping, used, shape), signal, timeStep, path);
      });
    });
  });
}

/** Whether a site is on a Cartesian grid, clear of its walls, and far from its fringe and so from donors. */
function isInTheOpen({ component, coordinates }: Site): boolean {
  const { order, cells, sides, mapping } = component;
  if (!mapping.axes) return false;
  const clearance = (axis: number, end: number): number =>
    ({ wall: order + 2, overlap: 2 * order + 8, absorbing: 0, periodic: -Infinity })[sides[axis][end].kind];
  if (
    cells.some(
      (count, axis) => coordinates[axis] < clearance(axis, 0) || coordinates[axis] > count - clearance(axis, 1),
    )
  )
    return false;
  const around = (steps: number): number[] => Array.from(coordinates, (value) => Math.round(value) + steps);
  let isOpen = true;
  forEachNode(around(-2 * order - 8), around(2 * order + 8), (node) => {
    isOpen &&= component.mask[component.index(component.clampToWalls(component.wrap(node)))] === PointKind.active;
  });
  return isOpen;
}

function spreadDelta({ component, coordinates, corner }: Site, field: Vector): void {
  const width = component.order + 1;
  const weights = corner.map((first, axis) =>
    lagrangeWeights(coordinates[axis] - first, width, new Float64Array(width)),
  );
  const volume = product(component.mapping.axes?.map(({ spacing }) => spacing) ?? []);
  const values = field.values.subarray(component.offset);
  forEachNode(
    corner,
    corner.map((first) => first + width - 1),
    (node) => {
      values[component.index(component.wrap(node))] +=
        product(node.map((value, axis) => weights[axis][value - corner[axis]])) / volume;
    },
  );
  for (const [image, original] of component.border.images) values[image] = values[original];
}
