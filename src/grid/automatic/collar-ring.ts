// A collar of equal columns round a circle is a polar grid, whose positions and their inverse have closed forms.
import { modulo } from "../../algebra/arrays.js";
import { fullTurn } from "../../geometry/curves.js";
import { type MappingInverse, nodeReach } from "../../geometry/mapping-inverse.js";
import type { Column } from "./collar.js";
import type { CollarProfile } from "./collar-profile.js";

/** Columns that are within this share of a cell of a ring's are taken to be on it. */
const tolerance = 1e-9;

export interface Ring {
  readonly centreX: number;
  readonly centreY: number;
  readonly radius: number;
  /** The angle of the first column, and that from each to the next. */
  readonly start: number;
  readonly turn: number;
  /** The height of the first cell, which is negative if the collar is inside the circle. */
  readonly step: number;
}

/** The ring that holds all the columns of a closed collar, if there is one. */
export function ringThrough(columns: readonly Column[]): Ring | undefined {
  const [first, second] = columns;
  const { curvature, size } = first;
  const [x, y] = [first.normalX / curvature, first.normalY / curvature];
  const ring: Ring = {
    centreX: first.x - x,
    centreY: first.y - y,
    radius: 1 / Math.abs(curvature),
    start: Math.atan2(y, x),
    turn: (Math.sign(x * (second.y - first.y) - y * (second.x - first.x)) * fullTurn) / columns.length,
    step: Math.sign(curvature) * size,
  };
  const isOnRing = (column: Column, index: number): boolean => {
    const cosine = Math.cos(ring.start + ring.turn * index);
    const sine = Math.sin(ring.start + ring.turn * index);
    const misfit =
      Math.abs(ring.centreX + ring.radius * cosine - column.x) +
      Math.abs(ring.centreY + ring.radius * sine - column.y) +
      Math.abs(ring.step * cosine - column.size * column.normalX) +
      Math.abs(ring.step * sine - column.size * column.normalY);
    return misfit < tolerance * size;
  };
  return columns.every(isOnRing) ? ring : undefined;
}

export function placeOnRing(ring: Ring, column: number, depth: number, out: Float64Array): void {
  const angle = ring.start + ring.turn * column;
  const distance = ring.radius + ring.step * depth;
  out[0] = ring.centreX + distance * Math.cos(angle);
  out[1] = ring.centreY + distance * Math.sin(angle);
}

export function invertRing(
  { centreX, centreY, radius, start, turn, step }: Ring,
  profile: CollarProfile,
): MappingInverse {
  const [least, most] = [profile.depth(-nodeReach), profile.depth(profile.lines + nodeReach)];
  const outermost = radius + Math.max(step * least, step * most);
  const columns = Math.round(fullTurn / Math.abs(turn));
  const { rate } = profile;
  return {
    bounds: { min: [centreX - outermost, centreY - outermost], max: [centreX + outermost, centreY + outermost] },
    estimate(point, coordinates) {
      const x = point[0] - centreX;
      const y = point[1] - centreY;
      const distance = Math.sqrt(x * x + y * y);
      const depth = (distance - radius) / step;
      if (!(depth >= least && depth <= most)) return 0;
      coordinates[0] = modulo((Math.atan2(y, x) - start) / turn, columns);
      coordinates[1] = rate === 0 ? depth : Math.log1p(rate * depth) / rate;
      return Math.sqrt(Math.abs(distance * turn * step) * (1 + rate * depth));
    },
    refine: () => true,
  };
}
