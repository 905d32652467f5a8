// Between two levels. A component and its coarser copy exchange most values by tensor products. Every other point is
// found by its place: a fine one takes the multilinear interpolant of whichever coarse component solves the equation
// there, and a coarse one takes the mean, under its hat function, of the fine points of every component.
import { clamp, range } from "../../algebra/arrays.js";
import { boxesMeet } from "../../geometry/box.js";
import type { Link } from "../../grid/coarsening.js";
import { type Component, PointKind } from "../../grid/component.js";
import { partitionOfUnity } from "../../grid/quadrature.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import { forEachNodeOn } from "../../grid/shared-points.js";
import type { GridSystem } from "../../operators/grid-system.js";
import type { Gather } from "../../operators/interpolation.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { Arena } from "../../runtime/arena.js";
import { prolongationAlong, restrictionAlong, tensorTransfer } from "./tensor-transfer.js";
import { forEachStretch } from "../../algebra/stretches.js";

export interface Transfers {
  /** Sets the coarse unknowns to means of a field that is 0 but at the fine unknowns. */
  readonly restrict: Gather;
  /** Adds a coarse field, with all its values filled in, to the fine unknowns. */
  readonly prolong: Gather;
}

/** A hat that holds less than this share of its volume in fine points is too small to find their mean. */
const leastFill = 0.3;

/** In fine cells. Further than this from its fringe, a component gives its coarser copy everything by tensor products. */
const widestHat = 9;

export function createTransfers(arena: Arena, fine: GridSystem, coarse: GridSystem, links: readonly Link[]): Transfers {
  const [isFineUnknown, isCoarseUnknown] = [fine, coarse].map((system) => system.marks);
  const [unprolonged, unrestricted] = [isFineUnknown.slice(), isCoarseUnknown];
  const [isActive, isDefined] = [fine, coarse].map(({ grid }) => new Uint8Array(grid.length));
  for (const { mask, offset } of fine.grid.components)
    forEachStretch(
      mask,
      0,
      mask.length,
      (kind, from, to) => kind === PointKind.active && isActive.fill(1, offset + from, offset + to),
    );
  for (const { mask, offset } of coarse.grid.components) isDefined.set(mask, offset);

  const [restrictions, prolongations] = [[] as Gather[], [] as Gather[]];
  for (const link of links) {
    const [from, to] = [
      fine.grid.components.find(({ plan }) => plan === link.fine),
      coarse.grid.components.find(({ plan }) => plan === link.coarse),
    ];
    if (!from || !to) continue;
    const down = link.coordinates.map((coordinates, axis) => restrictionAlong(from, to, axis, coordinates));
    const up = link.coordinates.map((coordinates, axis) => prolongationAlong(to, axis, coordinates));
    restrictions.push(tensorTransfer(arena, [from, to], down, isActive, unrestricted, 0));
    prolongations.push(tensorTransfer(arena, [to, from], up, isDefined, unprolonged, 1));
  }
  restrictions.push(...restrictByPlace(fine, coarse, links, isFineUnknown, unrestricted).compile(arena));
  prolongations.push(...prolongByPlace(fine, coarse, unprolonged).compile(arena));
  return { restrict: inTurn(restrictions), prolong: inTurn(prolongations) };
}

export function inTurn(gathers: readonly Gather[]): Gather {
  return (source, target) => {
    for (const gather of gathers) gather(source, target);
  };
}

/** Visits the corners of the cell that holds some coordinates, with their multilinear weights. */
function forEachCorner(
  component: Component,
  coordinates: Float64Array,
  visit: (fieldIndex: number, weight: number) => void,
): void {
  const { dimension, cells, strides, ghost } = component;
  for (let corner = 0; corner < 2 ** dimension; corner++) {
    let [index, weight] = [component.offset, 1];
    for (let axis = 0; axis < dimension; axis++) {
      const least = component.hasGhosts(axis, 0) ? 0 : -ghost;
      const coordinate = clamp(coordinates[axis], least, cells[axis] + (component.hasGhosts(axis, 1) ? 0 : ghost));
      const node = Math.floor(coordinate) + ((corner >> axis) & 1);
      weight *= 1 - Math.abs(coordinate - node);
      index += ((component.isPeriodic(axis) ? (node + cells[axis]) % cells[axis] : node) + ghost) * strides[axis];
    }
    if (weight > 1e-9) visit(index, weight);
  }
}

/** Visits the marked points of a component, with where each lies on another grid. Any that lie off it are passed over. */
function forEachSite(
  component: Component,
  marks: Uint8Array,
  { grid }: GridSystem,
  visit: (fieldIndex: number, site: Site) => void,
): void {
  const own = marks.subarray(component.offset, component.offset + component.length);
  if (!own.includes(1)) return;
  const finder = SiteFinder.of(grid);
  const candidates = grid.components.filter(({ inverse }) => boxesMeet(inverse.bounds, component.inverse.bounds));
  for (let index = own.indexOf(1); index >= 0; index = own.indexOf(1, index + 1)) {
    const site = finder.findAnywhere(component.position(component.node(index)), candidates);
    if (site) visit(component.offset + index, site);
  }
}

function prolongByPlace(fine: GridSystem, coarse: GridSystem, wanted: Uint8Array): SparseRows {
  const rows = new SparseRows("add");
  for (const component of fine.grid.components) {
    forEachSite(component, wanted, coarse, (target, site) => {
      rows.startRow(target);
      forEachCorner(site.component, site.coordinates, (index, weight) => rows.addEntry(index, weight));
    });
  }
  return rows;
}

function restrictByPlace(
  fine: GridSystem,
  coarse: GridSystem,
  links: readonly Link[],
  isUnknown: Uint8Array,
  wanted: Uint8Array,
): SparseRows {
  const rows = new SparseRows("set");
  const addRow = (target: number, terms: readonly number[]): void => {
    const places = range(terms.length / 2);
    const total = places.reduce((sum, place) => sum + terms[2 * place + 1], 0);
    rows.startRow(target);
    for (const place of places) rows.addEntry(terms[2 * place], terms[2 * place + 1] / total);
    wanted[target] = 0;
  };
  if (!wanted.includes(1)) return rows;
  const shareOf = partitionOfUnity(fine.grid);
  const volumes = new Map(fine.grid.components.map((component) => [component, new Map<number, number>()]));
  for (const target of coarse.grid.components) {
    if (!wanted.subarray(target.offset, target.offset + target.length).includes(1)) continue;
    const hats = new Map<number, number[]>();
    for (const [source, known] of volumes) {
      const isLinked = links.some((link) => link.fine === source.plan && link.coarse === target.plan);
      const near = isLinked ? source.within(widestHat, PointKind.fringe) : undefined;
      const isChosen = (index: number): boolean => isUnknown[source.offset + index] === 1 && near?.[index] !== 0;
      forEachNodeOn(source, target, 1, isChosen, (index, point, coordinates) =>
        forEachCorner(target, coordinates, (corner, weight) => {
          if (!wanted[corner]) return;
          if (!known.has(index)) known.set(index, volumeAt(source, index) * shareOf(source, index, point));
          if (!hats.has(corner)) hats.set(corner, []);
          hats.get(corner)?.push(source.offset + index, weight * (known.get(index) ?? 0));
        }),
      );
    }
    for (const corner of Int32Array.from(hats.keys()).sort()) {
      const terms = hats.get(corner) ?? [];
      const filled = terms.reduce((sum, value, place) => sum + (place % 2) * value, 0);
      if (filled > leastFill * volumeAt(target, corner - target.offset)) addRow(corner, terms);
    }
    forEachSite(target, wanted, fine, (corner, site) => {
      const terms: number[] = [];
      forEachCorner(site.component, site.coordinates, (index, weight) => isUnknown[index] && terms.push(index, weight));
      addRow(corner, terms);
    });
  }
  // What is left lies off the fine grid, where there is no residual.
  for (let index = wanted.indexOf(1); index >= 0; index = wanted.indexOf(1, index + 1)) rows.startRow(index);
  return rows;
}

/** That of a point's cell, of which a wall cuts off half. */
export function volumeAt(component: Component, index: number): number {
  const node = component.node(index);
  const walls = node.filter((value, axis) => !(value % component.cells[axis]) && component.hasGhosts(axis, value && 1));
  return component.cellVolume(node, 1) / 2 ** walls.length;
}
