import { clamp, range } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import type { Mapping } from "../../geometry/mapping.js";
import type { MappingInverse } from "../../geometry/mapping-inverse.js";
import type { Column } from "./collar.js";
import type { CollarProfile } from "./collar-profile.js";
import { invertRing, placeOnRing, type Ring, ringThrough } from "./collar-ring.js";
import type { SizedWall } from "./collar-sizing.js";

/** Between columns, the mapping is the polynomial through this many of them. */
const interpolationWidth = 12;

/** The coefficients of the highest order read the mapping nearly this far beyond an end. */
const columnsBeyond = 14;

/** How columns are bent. It is passed in, so that a thread which only reads a mapping loads no linear algebra. */
export interface Marching {
  readonly reach: number;
  readonly terms: number;
  march(columns: Column[], profile: CollarProfile): readonly ArrayLike<number>[];
}

export class CollarMapping implements Mapping {
  readonly isMarched: boolean;
  readonly isAlikeAlongRows: boolean;
  private readonly ring: Ring | undefined;
  /** [column][term][x or y], with more columns beyond both ends. The terms are the foot, the first step, and any departures. */
  private readonly table: Float64Array;
  /** The factor on each term, at the line that was last asked for. */
  private readonly factors: Float64Array;
  private readonly weights = new Float64Array(interpolationWidth);
  private readonly profile: CollarProfile;
  /** How far each lap moves a collar that closes. */
  private readonly shift: readonly number[] | undefined;

  constructor(
    columnAt: (index: number) => Column,
    private readonly cells: number,
    { wall, profile }: SizedWall,
    marching: Marching | undefined,
  ) {
    this.isMarched = marching !== undefined;
    this.profile = profile;
    this.shift = wall.ends ? undefined : (wall.shift ?? [0, 0]);
    this.ring = wall.ends || wall.shift || marching ? undefined : ringThrough(range(cells).map(columnAt));
    this.isAlikeAlongRows = this.ring !== undefined;
    const count = this.ring ? 0 : cells + 2 * columnsBeyond + interpolationWidth;
    const spare = (marching?.reach ?? 0) * profile.outerLine;
    const columns = range(count + 2 * spare).map((row) =>
      columnAt(row - spare - columnsBeyond + 1 - interpolationWidth / 2),
    );
    const departures = marching?.march(columns, profile) ?? [];
    this.factors = new Float64Array(2 + (marching?.terms ?? 0));
    const stride = 2 * this.factors.length;
    const table = (this.table = new Float64Array(count * stride));
    for (let row = 0, at = 0; row < count; row++, at += stride) {
      const { x, y, normalX, normalY, size } = columns[row + spare];
      table[at] = x;
      table[at + 1] = y;
      table[at + 2] = size * normalX;
      table[at + 3] = size * normalY;
      if (marching) table.set(departures[row + spare], at + 4);
    }
  }

  get inverse(): MappingInverse | undefined {
    return this.ring && invertRing(this.ring, this.profile);
  }

  position(coordinates: ArrayLike<number>, out: Float64Array): void {
    if (this.ring) return placeOnRing(this.ring, coordinates[0], this.profile.depth(coordinates[1]), out);
    const { table, factors, weights, shift, cells, profile } = this;
    const whole = shift
      ? Math.floor(coordinates[0])
      : clamp(Math.floor(coordinates[0]), -columnsBeyond, cells + columnsBeyond);
    const laps = shift ? Math.floor(whole / cells) : 0;
    const stride = 2 * factors.length;
    const centre = stride * (whole - laps * cells + columnsBeyond + interpolationWidth / 2 - 1);
    factors[1] = profile.depth(coordinates[1]);
    const share = coordinates[1] / profile.outerLine;
    for (let term = 2, power = share * share; term < factors.length; term++, power *= share) factors[term] = power;
    const isBetween = whole !== coordinates[0];
    if (isBetween) lagrangeWeights(coordinates[0] - whole + interpolationWidth / 2 - 1, interpolationWidth, weights);
    else weights[0] = 1;
    let x = 0;
    let y = 0;
    let at = isBetween ? centre - stride * (interpolationWidth / 2 - 1) : centre;
    for (let k = 0; k < (isBetween ? interpolationWidth : 1); k++, at += stride) {
      let columnX = table[at] - table[centre];
      let columnY = table[at + 1] - table[centre + 1];
      for (let term = 1; term < factors.length; term++) {
        columnX += factors[term] * table[at + 2 * term];
        columnY += factors[term] * table[at + 2 * term + 1];
      }
      x += weights[k] * columnX;
      y += weights[k] * columnY;
    }
    out[0] = table[centre] + x + (shift ? laps * shift[0] : 0);
    out[1] = table[centre + 1] + y + (shift ? laps * shift[1] : 0);
  }
}
