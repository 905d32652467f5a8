import { clamp, extent, lastAtMost } from "../algebra/arrays.js";
import { intoPeriod, type Period } from "./periods.js";
import type { Polyline } from "./polyline.js";

/** Where the walls cross a line of constant y, ascending in x, and whether the region lies before each crossing. */
interface Row {
  readonly y: number;
  readonly crossings: number[];
  readonly regionBefore: boolean[];
  /** Whether the row is in the region, if it crosses no wall. */
  readonly fill: boolean;
}

/**
 * The part of the plane on the left of every wall. A point takes its side from the nearest wall along a ray, so walls
 * need not be closed, and two components may both describe the same one.
 */
export class Region {
  /** x₀, y₀, x₁, y₁ of each segment. */
  private readonly segments: number[] = [];
  /** The segments that meet each of some equal bands of y. */
  private readonly bands: number[][];
  private readonly lowest: number;
  private readonly bandHeight: number;
  /** The ascending tops of the stretches of y that hold walls, and whether the region fills the space above each. */
  private readonly tops: number[] = [];
  private readonly fillsAbove: boolean[] = [];
  private readonly fillsBelow: boolean = true;
  private row: Row | undefined;

  /** Beyond the `levels` of y, every row is the same as at the nearer of them. */
  constructor(
    readonly walls: readonly Polyline[],
    readonly periods: readonly Period[],
    private readonly levels: readonly number[] = [-Infinity, Infinity],
  ) {
    const { segments } = this;
    for (const wall of walls) {
      for (let at = 0; at + 2 < wall.length; at += 2) segments.push(wall[at], wall[at + 1], wall[at + 2], wall[at + 3]);
    }
    const spans = Array.from({ length: segments.length / 4 }, (_, index) => {
      const y0 = segments[4 * index + 1];
      const y1 = segments[4 * index + 3];
      return { at: 4 * index, low: Math.min(y0, y1), high: Math.max(y0, y1) };
    }).sort((first, second) => first.low - second.low);
    this.lowest = spans[0]?.low ?? 0;
    this.bands = Array.from({ length: 1 + Math.min(4096, spans.length >> 4) }, () => []);
    const height = extent(spans.map((span) => span.high))[1] - this.lowest;
    this.bandHeight = height > 0 ? height / this.bands.length : 1;

    const highest: number[] = [];
    for (const { at, low, high } of spans) {
      for (let band = this.bandOf(low); band <= this.bandOf(high); band++) this.bands[band].push(at);
      const stretch = this.tops.length - (low <= this.tops[this.tops.length - 1] ? 1 : 0);
      if (high < this.tops[stretch]) continue;
      this.tops[stretch] = high;
      if (segments[at] !== segments[at + 2] || highest[stretch] === undefined) highest[stretch] = at;
    }
    this.fillsAbove = highest.map((at, stretch) => this.sideAlongY(at, this.tops[stretch], -1));
    const bottom = spans.find(({ at }) => segments[at] !== segments[at + 2]);
    if (bottom) this.fillsBelow = this.sideAlongY(bottom.at, this.lowest, 1);
  }

  contains(x: number, y: number): boolean {
    const { crossings, regionBefore, fill } = this.rowAt(y);
    if (crossings.length === 0) return fill;
    const wrapped = this.wrap(x, 0);
    const before = lastAtMost(crossings, wrapped);
    const nearerAfter =
      before < 0 || (before + 1 < crossings.length && crossings[before + 1] - wrapped < wrapped - crossings[before]);
    return nearerAfter ? regionBefore[before + 1] : !regionBefore[before];
  }

  /** Writes 1 or 0 for each point of a row, whose x ascend. Between two crossings, only the ends are looked at. */
  classifyRow(x: Float64Array, y: number, out: Uint8Array): void {
    const { crossings } = this.rowAt(y);
    const isPeriodic = this.periods.some(({ axis }) => axis === 0);
    for (let first = 0, last; first < x.length; first = last + 1) {
      const next = crossings[lastAtMost(crossings, x[first]) + 1] ?? Infinity;
      last = isPeriodic ? first : Math.max(first, lastAtMost(x, next) - 1);
      const inside = this.contains(x[first], y);
      if (inside !== this.contains(x[last], y)) last = first;
      out.fill(inside ? 1 : 0, first, last + 1);
    }
  }

  private wrap(value: number, axis: number): number {
    const { periods } = this;
    for (let place = 0; place < periods.length; place++)
      if (periods[place].axis === axis) return intoPeriod(value, periods[place]);
    return value;
  }

  private rowAt(y: number): Row {
    if (this.row?.y === y) return this.row;
    // A row that only touched a wall, as the rows of tidy grids do, would cross it twice in no sure order.
    const level = clamp(this.wrap(y, 1), this.levels[0], this.levels[1]) + 1e-9 * this.bandHeight * this.bands.length;
    const { segments } = this;
    const row: Row = {
      y,
      crossings: [],
      regionBefore: [],
      fill: level >= this.tops[0] ? this.fillsAbove[lastAtMost(this.tops, level)] : this.fillsBelow,
    };
    const band = this.bands[this.bandOf(level)];
    for (let entry = 0; entry < band.length; entry++) {
      const at = band[entry];
      const y0 = segments[at + 1];
      const y1 = segments[at + 3];
      if (y0 <= level === y1 <= level) continue;
      const x = segments[at] + ((level - y0) * (segments[at + 2] - segments[at])) / (y1 - y0);
      let place = row.crossings.length;
      for (; place > 0 && row.crossings[place - 1] > x; place--) {
        row.crossings[place] = row.crossings[place - 1];
        row.regionBefore[place] = row.regionBefore[place - 1];
      }
      row.crossings[place] = x;
      row.regionBefore[place] = y1 > y0;
    }
    return (this.row = row);
  }

  private bandOf(y: number): number {
    return clamp(Math.floor((y - this.lowest) / this.bandHeight), 0, this.bands.length - 1);
  }

  /** Whether the region holds a point at height `y` in line with a segment's middle, by a ray up (1) or down (−1). */
  private sideAlongY(segment: number, y: number, direction: number): boolean {
    const { segments } = this;
    const x = (segments[segment] + segments[segment + 2]) / 2;
    let nearest = Infinity;
    let inside = true;
    for (let at = 0; at < segments.length; at += 4) {
      if (segments[at] <= x === segments[at + 2] <= x) continue;
      const [x0, y0, x1, y1] = segments.slice(at, at + 4);
      const distance = direction * (y0 + ((x - x0) * (y1 - y0)) / (x1 - x0) - y);
      if (distance >= 0 && distance < nearest) [nearest, inside] = [distance, x1 > x0 === direction < 0];
    }
    return inside;
  }
}
