// A collar's columns: lines that leave the wall along its normals, at places that follow the chosen cell sizes.
import { extent, lastAtMost, modulo, range } from "../../algebra/arrays.js";
import type { Wall, WallPoint } from "../../geometry/curved-wall.js";
import type { Mapping } from "../../geometry/mapping.js";
import { CollarMapping } from "./collar-mapping.js";
import type { SizedWall } from "./collar-sizing.js";
import { departurePowers, hasSoundCells, marchColumns, marchingReach, needsMarching } from "./marching.js";
import type { Mark } from "./scene.js";
import { type Continuation, reflected, smooth } from "./smoothing.js";

/** Cell sizes are smoothed by a Gaussian of between these widths, in cells, which may enlarge a cell by so much. */
const smoothing = { narrowest: 4, widest: 64, enlargement: 1.08 };

/** One line of nodes that leaves the wall, and the size of its first cell. */
export interface Column extends WallPoint {
  readonly size: number;
}

/** The mapping's first coordinate counts columns along the wall, and its second counts lines away from it. */
export interface Collar extends SizedWall {
  readonly columns: readonly Column[];
  /** The number of cells along the wall. */
  readonly cells: number;
  readonly mapping: Mapping;
  /** False if marching gave it poor cells. */
  readonly isSound: boolean;
}

export function layCollar(sized: SizedWall, marks: readonly Mark[] = sized.stations): Collar {
  const { wall, stations } = sized;
  const continued = wall.ends ? reflected : modulo;
  const widths = smoothest(cellWidths(marks), continued);
  const [start, end] = [stations[0].distance, stations[stations.length - 1].distance];
  // Round-off in the sum would all land in the last cell, so it is shared out.
  const scale = (end - start) / widths.reduce((sum, width) => sum + width);
  let distance = 0;
  const columns = range(widths.length + (wall.ends ? 1 : 0)).map((index) => {
    const point = wall.at(start + scale * distance);
    const before = widths[continued(index - 1, widths.length)];
    const after = widths[continued(index, widths.length)];
    distance += after;
    return columnOn(point, (before + after) / 2);
  });
  const cells = widths.length;
  const isMarched = sized.mayMarch && needsMarching(columns, sized.profile);
  const marching = isMarched ? { reach: marchingReach, terms: departurePowers.length, march: marchColumns } : undefined;
  const mapping = new CollarMapping(continueColumns(columns, wall), cells, sized, marching);
  return { ...sized, columns, cells, mapping, isSound: !isMarched || hasSoundCells(mapping, cells, sized.profile) };
}

function columnOn({ distance, x, y, normalX, normalY, curvature }: WallPoint, size: number): Column {
  return { distance, x, y, normalX, normalY, curvature, size };
}

/** The column of any number. Beyond a corner it is an image, and beyond another end it goes on straight. */
function continueColumns(columns: readonly Column[], { ends, shift = [0, 0] }: Wall): (index: number) => Column {
  const columnAt = (index: number): Column => {
    if (!ends) {
      const column = columns[modulo(index, columns.length)];
      const laps = Math.floor(index / columns.length);
      return laps === 0 ? column : { ...column, x: column.x + laps * shift[0], y: column.y + laps * shift[1] };
    }
    if (index >= 0 && index < columns.length) return columns[index];
    const last = index < 0 ? 0 : columns.length - 1;
    const [{ kind, axis }, pivot, image] = [ends[index < 0 ? 0 : 1], columns[last], columnAt(2 * last - index)];
    if (kind !== "corner") {
      const away = Math.abs(image.distance - pivot.distance) * Math.sign(index - last);
      const [x, y] = [pivot.x + away * pivot.normalY, pivot.y - away * pivot.normalX];
      return { ...pivot, x, y, distance: pivot.distance + away, size: image.size };
    }
    const distance = 2 * pivot.distance - image.distance;
    return axis === 0
      ? { ...image, distance, x: 2 * pivot.x - image.x, normalX: -image.normalX }
      : { ...image, distance, y: 2 * pivot.y - image.y, normalY: -image.normalY };
  };
  return columnAt;
}

/** A whole multiple of cells along the wall, each about as wide as the stations near it ask. */
export function cellWidths(stations: readonly Mark[], multiple = 1): number[] {
  const counts = [0];
  for (let index = 1; index < stations.length; index++) {
    const previous = stations[index - 1];
    const station = stations[index];
    counts.push(counts[index - 1] + (2 * (station.distance - previous.distance)) / (station.size + previous.size));
  }
  const total = counts[counts.length - 1];
  const cells = multiple * Math.ceil(total / multiple - 1e-6);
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
function smoothest(widths: readonly number[], continued: Continuation): number[] {
  const [least, most] = extent(widths);
  if (most - least < 1e-9 * most) return widths.map(() => most);
  let best = smooth(widths, smoothing.narrowest, continued);
  for (let width = 2 * smoothing.narrowest; width <= smoothing.widest; width *= 2) {
    const smoother = smooth(widths, width, continued);
    if (smoother.some((value, index) => value > smoothing.enlargement * widths[index])) break;
    best = smoother;
  }
  return best;
}
