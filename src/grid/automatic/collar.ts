// A collar's mapping: straight lines along the wall's normals, at places that follow the chosen cell sizes.
import { extent, lastAtMost, modulo, range } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import type { WallPoint } from "../../geometry/curved-wall.js";
import type { Mapping } from "../../geometry/mapping.js";
import type { CollarProfile } from "./collar-profile.js";
import type { SizedWall } from "./collar-sizing.js";

/** Cell sizes are smoothed by a Gaussian of between these widths, in cells, which may enlarge a cell by so much. */
const smoothing = { narrowest: 4, widest: 64, enlargement: 1.08 };

/** Between columns, the mapping is the polynomial through this many of them. */
const interpolationWidth = 12;

/** One line of nodes that leaves the wall, and the size of its first cell. */
export interface Column extends WallPoint {
  readonly size: number;
}

/** The mapping's first coordinate counts columns round the wall, and its second counts lines away from it. */
export interface Collar extends SizedWall {
  readonly columns: readonly Column[];
  readonly mapping: Mapping;
}

export function layCollar(sized: SizedWall): Collar {
  const widths = smoothest(cellWidths(sized));
  // Round-off in the sum would all land in the last cell, so it is shared out.
  const scale = sized.wall.perimeter / widths.reduce((sum, width) => sum + width);
  let distance = 0;
  const columns = widths.map((width, index) => {
    const point = sized.wall.at(scale * distance);
    distance += width;
    return { ...point, size: (width + widths[modulo(index - 1, widths.length)]) / 2 };
  });
  return { ...sized, columns, mapping: new CollarMapping(columns, sized.profile) };
}

class CollarMapping implements Mapping {
  private readonly count: number;
  /** [column][x, y, first step in x, first step in y], with periodic copies at both ends. */
  private readonly table: Float64Array;
  private readonly weights = new Float64Array(interpolationWidth);

  constructor(
    columns: readonly Column[],
    private readonly profile: CollarProfile,
  ) {
    this.count = columns.length;
    this.table = new Float64Array(4 * (this.count + interpolationWidth));
    for (let row = 0; row < this.count + interpolationWidth; row++) {
      const { x, y, normalX, normalY, size } = columns[modulo(row + 1 - interpolationWidth / 2, this.count)];
      this.table.set([x, y, size * normalX, size * normalY], 4 * row);
    }
  }

  position(coordinates: ArrayLike<number>, out: Float64Array): void {
    const { table, weights } = this;
    const whole = Math.floor(coordinates[0]);
    const column = modulo(whole, this.count);
    const depth = this.profile.depth(coordinates[1]);
    const centre = 4 * (column + interpolationWidth / 2 - 1);
    let x = depth * table[centre + 2];
    let y = depth * table[centre + 3];
    if (whole !== coordinates[0]) {
      lagrangeWeights(coordinates[0] - whole + interpolationWidth / 2 - 1, interpolationWidth, weights);
      x = y = 0;
      for (let k = 0, at = 4 * column; k < interpolationWidth; k++, at += 4) {
        x += weights[k] * (table[at] - table[centre] + depth * table[at + 2]);
        y += weights[k] * (table[at + 1] - table[centre + 1] + depth * table[at + 3]);
      }
    }
    out[0] = table[centre] + x;
    out[1] = table[centre + 1] + y;
  }
}

/** A whole number of cells round the wall, each about as wide as the stations near it ask. */
function cellWidths({ stations }: SizedWall): number[] {
  const counts = [0];
  for (let index = 1; index < stations.length; index++) {
    const [previous, station] = [stations[index - 1], stations[index]];
    counts.push(counts[index - 1] + (2 * (station.distance - previous.distance)) / (station.size + previous.size));
  }
  const total = counts[counts.length - 1];
  const cells = Math.ceil(total - 1e-6);
  const edges = range(cells + 1).map((edge) => {
    const count = (edge * total) / cells;
    const index = Math.min(stations.length - 2, lastAtMost(counts, count));
    const fraction = (count - counts[index]) / (counts[index + 1] - counts[index]);
    return stations[index].distance + fraction * (stations[index + 1].distance - stations[index].distance);
  });
  return range(cells).map((cell) => edges[cell + 1] - edges[cell]);
}

/**
 * The widths, smoothed as much as they allow. A kink smoothed over a fixed number of cells would cap the order, but
 * on a smooth wall the smoothing widens as the grid is refined.
 */
function smoothest(widths: readonly number[]): number[] {
  const [least, most] = extent(widths);
  if (most - least < 1e-9 * most) return widths.map(() => most);
  let best = smooth(widths, smoothing.narrowest);
  for (let width = 2 * smoothing.narrowest; width <= smoothing.widest; width *= 2) {
    const smoother = smooth(widths, width);
    if (smoother.some((value, index) => value > smoothing.enlargement * widths[index])) break;
    best = smoother;
  }
  return best;
}

/** A periodic Gaussian filter, which keeps the sum. */
function smooth(values: readonly number[], width: number): number[] {
  const reach = Math.ceil(7 * width);
  const kernel = Float64Array.from(range(2 * reach + 1), (tap) => Math.exp(-0.5 * ((tap - reach) / width) ** 2));
  const total = kernel.reduce((sum, weight) => sum + weight);
  const padded = Float64Array.from(
    range(values.length + 2 * reach),
    (index) => values[modulo(index - reach, values.length)],
  );
  return values.map((_, index) => {
    let sum = 0;
    for (let tap = 0; tap < kernel.length; tap++) sum += kernel[tap] * padded[index + tap];
    return sum / total;
  });
}
