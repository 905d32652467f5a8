// A shell of grid lines on a chart. The lines leave the wall X along its normal N, and may then bend towards another
// direction B, along which they cannot cross:
//
//   x = X + d B + ℓ tanh(d / ℓ) (N − B)
//
// The charts of one wall have the same X, N, B and depths d, so their shells describe the very same surfaces.
import { clamp, modulo, range } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import type { Mapping } from "../../geometry/mapping.js";
import { difference, normalized } from "../../geometry/solids/solid.js";
import type { SurfacePoint } from "../../geometry/solids/space.js";
import type { CollarProfile } from "../automatic/collar-profile.js";
import type { Division } from "./chart-spacing.js";
import type { Chart } from "./charts.js";

/** Between columns, the mapping is the polynomial through this many of them along each axis. */
const width = 8;

/** The table goes on for this many nodes beyond each side, which is as far as the metrics of order 6 read. */
const padding = 10;

/** How the lines of a wall's shells run. */
export interface Extrusion {
  /** 1 if the region is outside the solid, and −1 if it is inside. */
  readonly side: number;
  readonly profile: CollarProfile;
  /** The height of the cells at the wall. */
  readonly size: number;
  /** If lines bend to run straight from a centre: that, and ℓ. */
  readonly bend?: { readonly centre: readonly number[]; readonly length: number };
}

/** X, N and B at a point of the wall, end to end. */
export function columnAt({ at, normal }: SurfacePoint, { side, bend }: Pick<Extrusion, "side" | "bend">): number[] {
  const away = bend ? normalized(difference(at, bend.centre)) : normal;
  return [...at, ...normal.map((value) => side * value), ...away.map((value) => side * value)];
}

/** The multiples of N and of B at a depth. */
export function sharesAt(depth: number, { bend }: Pick<Extrusion, "bend">): [number, number] {
  const alongNormal = bend ? bend.length * Math.tanh(depth / bend.length) : depth;
  return [alongNormal, depth - alongNormal];
}

export class ShellMapping implements Mapping {
  readonly isOrthogonal: boolean;
  readonly isAlikeAlongRows: boolean;
  /** [second node][first node][X, N, B] */
  private readonly table: Float64Array;
  private readonly counts: number[];
  private readonly periods: number[];
  private readonly weights = new Float64Array(2 * width);
  private readonly starts = new Int32Array(2);
  private readonly widths = new Int32Array(2);

  constructor(
    chart: Chart,
    divisions: readonly Division[],
    readonly extrusion: Extrusion,
  ) {
    this.isOrthogonal = chart.isOrthogonal && !extrusion.bend;
    this.isAlikeAlongRows = chart.isRound;
    this.counts = divisions.map(({ cells }) => cells + 1 + 2 * padding);
    this.periods = divisions.map(({ cells }, axis) => (chart.axes[axis].kind === "periodic" ? cells : 0));
    const [firsts, seconds] = divisions.map(({ at }, axis) =>
      range(this.counts[axis]).map((node) => at(node - padding)),
    );
    this.table = new Float64Array(9 * firsts.length * seconds.length);
    seconds.forEach((second, row) =>
      firsts.forEach((first, column) =>
        this.table.set(columnAt(chart.at(first, second), extrusion), 9 * (row * firsts.length + column)),
      ),
    );
  }

  position(coordinates: ArrayLike<number>, out: Float64Array): void {
    const { table, counts, weights, starts, widths, extrusion } = this;
    for (let axis = 0; axis < 2; axis++) {
      const place = (this.periods[axis] ? modulo(coordinates[axis], this.periods[axis]) : coordinates[axis]) + padding;
      const isNode = place === Math.floor(place) && place >= 0 && place < counts[axis];
      starts[axis] = isNode ? place : clamp(Math.floor(place) + 1 - width / 2, 0, counts[axis] - width);
      widths[axis] = isNode ? 1 : width;
      if (isNode) weights[axis * width] = 1;
      else lagrangeWeights(place - starts[axis], widths[axis], weights, axis * width);
    }
    const depth = extrusion.size * extrusion.profile.depth(coordinates[2]);
    const alongNormal = extrusion.bend ? sharesAt(depth, extrusion)[0] : depth;
    const away = depth - alongNormal;
    const origin = 9 * (starts[1] * counts[0] + starts[0]);
    let x = 0;
    let y = 0;
    let z = 0;
    const across = widths[0];
    const rowLength = 9 * counts[0];
    const x0 = table[origin];
    const y0 = table[origin + 1];
    const z0 = table[origin + 2];
    for (let j = 0; j < widths[1]; j++) {
      const rowWeight = weights[width + j];
      for (let i = 0, at = origin + j * rowLength; i < across; i++, at += 9) {
        const weight = weights[i] * rowWeight;
        x += weight * (table[at] - x0 + alongNormal * table[at + 3]);
        y += weight * (table[at + 1] - y0 + alongNormal * table[at + 4]);
        z += weight * (table[at + 2] - z0 + alongNormal * table[at + 5]);
        if (away === 0) continue;
        x += weight * away * table[at + 6];
        y += weight * away * table[at + 7];
        z += weight * away * table[at + 8];
      }
    }
    out[0] = x0 + x;
    out[1] = y0 + y;
    out[2] = z0 + z;
  }
}
