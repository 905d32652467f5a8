// Dipoles, as sources f in E_tt = c²ΔE + f. Since ∇·E is not 0 at an electric one, it has two terms:
//
//   electric, p(t)     f = (c² ∇(∇·pδ) / (1 + χ) − p_tt δ) / ε        magnetic, m(t)     f = −∇×(m_t δ) / ε
//
// In place of δ stands a round blob about a cell wide, whose moments vanish up to the fifth. Outside it the field is the
// point's, to order 6. It may lie across overlapping components, unless it has the term in ∇(∇·pδ): that one's near field
// is so much larger than what it radiates that interpolation would swamp the wave.
import { clamp, dot, forEachNode } from "../../algebra/arrays.js";
import { boxContains, boxesMeet, widen } from "../../geometry/box.js";
import { periodicShifts } from "../../geometry/periods.js";
import { cross } from "../../geometry/solids/solid.js";
import { type Component, PointKind } from "../../grid/component.js";
import { roundSpacingDown, TooCoarseError } from "../../grid/grid-error.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import { wallSidesOf } from "../../grid/zones/interfaces.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import type { Signal } from "../wave/wavelets.js";
import { forEachWallNodeNear, longestEdge, tooClose } from "./clearance.js";
import type { Force } from "./forcing.js";
import { speedOf } from "./matter.js";
import type { Model } from "./model.js";

export interface Dipole {
  readonly at: readonly number[];
  /** `scalar` is the source of the wave equation, f = signal · δ, along the moment. */
  readonly type: "electric" | "magnetic" | "scalar";
  /** It has three entries. */
  readonly moment: readonly number[];
  readonly signal: Signal;
  /** The signal over 1 + χ, if that is known in a dispersive medium. */
  readonly screened?: (zone: number) => Signal;
  readonly path: KeyPath;
}

/** The blob's width σ is between these numbers of cells. Walls must be so many σ away, and it is cut off at so many. */
const blob = { narrowest: 1, widest: 1.3, clearance: 6, reach: 8 };

/** Within this many cells of a dipole, its field is not a point's. */
export const blobCells = 7;

/** The blob φ, and the a and b in ∇φ = a x and ∇∇φ = a + b x xᵀ. */
function blobAt(squared: number, width: number, dimension: number): [number, number, number] {
  const [u, order] = [squared / (2 * width ** 2), dimension / 2];
  const bell = Math.exp(-u) / (2 * Math.PI * width ** 2) ** order;
  // Laguerre's polynomial of degree 2, and its derivatives.
  const [value, slope] = [u ** 2 / 2 - (order + 2) * u + ((order + 1) * (order + 2)) / 2, u - order - 2];
  return [bell * value, (bell * (slope - value)) / width ** 2, (bell * (1 - 2 * slope + value)) / width ** 4];
}

/** An electric dipole that is this many cells from a curved wall is clear of the grid that follows it. */
const collarClearance = 20;

function widthAt(model: Model, { at, type, path }: Dipole, { component, coordinates }: Site): number {
  const { grid } = model;
  const cell = longestEdge(component, [...coordinates]);
  const walls = wallSidesOf(grid.components.filter(({ zone }) => zone === component.zone));
  let room = Infinity;
  forEachWallNodeNear(model, walls, at, 2 * collarClearance * cell, (distance) => (room = Math.min(room, distance)));
  const toWall = (room = grid.communicator.min(room));
  for (const { mapping, sides } of grid.components) {
    sides.forEach((ends, axis) =>
      ends.forEach(({ kind }, end) => {
        const margin = 4 * (mapping.axes?.[axis].spacing ?? Infinity);
        if (kind === "absorbing")
          room = Math.min(room, Math.abs(at[axis] - (end ? grid.bounds.max : grid.bounds.min)[axis]) + margin);
      }),
    );
  }
  const least = blob.clearance * blob.narrowest * cell;
  if (room >= least && type === "electric" && model.axes.length > 1) {
    for (const other of grid.components.filter(({ zone, mapping }) => zone === component.zone && !mapping.axes))
      forEachNear(model, other, at, blob.reach * blob.widest * cell, (_, offset) => {
        room = Math.min(room, (Math.hypot(...offset) * blob.clearance) / blob.reach);
      });
    room = grid.communicator.min(room);
    if (room < least) {
      const spacing = roundSpacingDown(Math.min(0.8 * cell, toWall / collarClearance));
      throw new TooCoarseError(
        [...path, "at"],
        `is on or beside the grid that follows a wall or an interface, and here an electric dipole must be ${blob.reach} cells clear of that. Move it, or use a spacing of ${spacing} or less. At one frequency, in a medium with no loss and with only curved walls, it may be nearer.`,
        spacing,
      );
    }
  }
  if (room >= least) return clamp(room / blob.clearance, 0, blob.widest * cell);
  throw tooClose(path, room, blob.clearance, cell);
}

/** Visits the points of a component that have values and lie within some distance of a place, or of one of its copies. */
function forEachNear(
  model: Model,
  component: Component,
  centre: readonly number[],
  radius: number,
  visit: (index: number, offset: number[]) => void,
): void {
  const { axes } = component.mapping;
  const point = new Float64Array(component.dimension);
  for (const shift of periodicShifts(model.grid.region.periods, component.dimension)) {
    const at = centre.map((value, axis) => value + shift[axis]);
    const near = widen({ min: at, max: at }, radius);
    if (!boxesMeet(near, component.inverse.bounds)) continue;
    const [least, most] = component.realNodes;
    const first = least.map((value, axis) =>
      axes ? Math.max(value, Math.floor(axes[axis].coordinate(near.min[axis]))) : value,
    );
    const last = most.map((value, axis) =>
      axes ? Math.min(value, Math.ceil(axes[axis].coordinate(near.max[axis]))) : value,
    );
    forEachNode(first, last, (node) => {
      const index = component.index(node);
      if (component.mask[index] === PointKind.unused) return;
      component.mapping.position(node, point);
      if (boxContains(near, point))
        visit(
          component.offset + index,
          [0, 0, 0].map((_, axis) => (point[axis] ?? 0) - (at[axis] ?? 0)),
        );
    });
  }
}

export function dipoleForces(model: Model, dipole: Dipole): Force[] {
  const { grid } = model;
  const site = SiteFinder.of(grid).require(dipole.at, [...dipole.path, "at"]);
  const [{ zone }, width] = [site.component, widthAt(model, dipole, site)];
  if (grid.region.periods.some(({ length }) => length < blob.reach * width))
    throw new InputError(
      [...dipole.path, "at"],
      `a source needs a period of ${Math.ceil(blob.reach * blob.widest)} cells or more. Widen the strip, or use an incident wave.`,
    );
  return partsOf(model, dipole, zone).map(({ valueOf, signal, derivative }) => ({
    ...{ zone, signal, derivative, path: [...dipole.path, "wavelet"] },
    draw(axis, { values }) {
      for (const component of grid.components.filter((other) => other.zone === zone))
        forEachNear(model, component, dipole.at, blob.reach * width, (index, offset) => {
          values[index] += valueOf(offset, blobAt(dot(offset, offset), width, grid.dimension))[axis];
        });
    },
  }));
}

/** The terms of a dipole's f. */
function partsOf(
  model: Model,
  { type, moment, signal, screened, path }: Dipole,
  zone: number,
): { valueOf: (offset: number[], blob: readonly number[]) => number[]; signal: Signal; derivative: number }[] {
  const matter = model.matters[zone];
  const along = (scale: number, vector: readonly number[]): number[] => vector.map((value) => scale * value);
  if (type === "scalar") return [{ valueOf: (_, [value]) => along(value, moment), signal, derivative: 0 }];
  if (type === "magnetic")
    return [
      { valueOf: (offset, [, slope]) => along(-slope / matter.epsilon, cross(offset, moment)), signal, derivative: 1 },
    ];
  const current = {
    valueOf: (_: number[], [value]: readonly number[]) => along(-value / matter.epsilon, moment),
    signal,
    derivative: 2,
  };
  if (model.axes.length === 1) return [current];
  if (matter.oscillators.length > 0 && !screened)
    throw new InputError(
      [...path, "at"],
      "in time, an electric dipole inside a dispersive or active medium must lie along z in the plane. Use a magnetic dipole, or omega, or move it out.",
    );
  const scale = speedOf(matter) ** 2 / matter.epsilon;
  const charge = (offset: number[], [, slope, bend]: readonly number[]): number[] =>
    moment.map((share, axis) => scale * (slope * share + bend * offset[axis] * dot(offset, moment)));
  return [current, { valueOf: charge, signal: screened?.(zone) ?? signal, derivative: 0 }];
}
