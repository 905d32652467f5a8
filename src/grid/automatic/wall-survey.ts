// Walks the curved walls and notes, at stations along each, what limits the size of a collar's cells there.
import type { Wall, WallPoint } from "../../geometry/curved-wall.js";
import { isOneBend } from "./bends.js";
import { straightDepth } from "./collar-profile.js";
import { cellsForRipples } from "./ripples.js";
import { shiftsOf, type SidedBox } from "./scene.js";

export interface Station extends WallPoint {
  readonly wall: Wall;
  /** The rate at which the curvature changes along the wall. */
  curvatureSlope: number;
  /** The largest cell that resolves the wall's ripples. */
  rippleCell: number;
  /** In a concave bend, how many of its radii deep the collar may be. */
  bendDepth: number;
  /** The diameter of the largest disc that touches the wall here and holds no wall. Only small ones are measured. */
  room: number;
  /** What that disc touches on its other side. */
  facing: Station | "box" | undefined;
  /** The size of the collar's cells at the wall. */
  size: number;
  /** The largest that they may be, whatever the wall's shape. */
  readonly ceiling: number;
}

export function stationAt(wall: Wall, point: WallPoint, size: number, ceiling: number): Station {
  const { distance, x, y, normalX, normalY, curvature } = point;
  return {
    distance,
    x,
    y,
    normalX,
    normalY,
    curvature,
    wall,
    curvatureSlope: 0,
    rippleCell: Infinity,
    bendDepth: straightDepth,
    room: Infinity,
    facing: undefined,
    size,
    ceiling,
  };
}

/** Adds stations until none is much further from the next than the cells there are wide. */
export function fillGaps(stations: readonly Station[]): Station[] {
  const filled = [stations[0]];
  for (const station of stations.slice(1)) {
    const previous = filled[filled.length - 1];
    const gap = station.distance - previous.distance;
    const size = Math.min(station.size, previous.size);
    const pieces = Math.min(16, Math.ceil(gap / (2 * size)));
    for (let piece = 1; piece < pieces; piece++) {
      filled.push(
        stationAt(station.wall, station.wall.at(previous.distance + (gap * piece) / pieces, 0), size, station.ceiling),
      );
    }
    filled.push(station);
  }
  const rippleCells = cellsForRipples(filled);
  filled.forEach((station, index) => {
    station.rippleCell = rippleCells[index];
    const before = filled[Math.max(0, index - 1)];
    const after = filled[Math.min(filled.length - 1, index + 1)];
    station.curvatureSlope = (after.curvature - before.curvature) / (after.distance - before.distance);
  });
  return filled;
}

/**
 * Measures the room at every station, where that is less than `reach` times its size. On a wall that may be marched,
 * the two flanks of a bend leave each other room.
 */
export function measureRoom(
  stations: readonly Station[],
  enclosure: SidedBox | undefined,
  reach: number,
  mayMarch: (wall: Wall) => boolean,
): void {
  const index = new StationIndex(stations, enclosure);
  for (const station of stations) {
    const { x, y, normalX, normalY, wall, distance } = station;
    const isMarched = mayMarch(wall);
    station.room = Infinity;
    station.facing = undefined;
    const touch = (room: number, facing: Station | "box"): void => {
      if (!(room > 0 && room < station.room)) return;
      station.room = room;
      station.facing = facing;
    };
    enclosure?.sides.forEach((ends, axis) => {
      const [position, normal] = axis === 0 ? [x, normalX] : [y, normalY];
      ends.forEach(({ kind }, end) => {
        if (kind !== "wall") return;
        const [height, towards] = end
          ? [enclosure.box.max[axis] - position, normal]
          : [position - enclosure.box.min[axis], -normal];
        // Where a wall meets the side no disc fits, and all that matters is how far its normals go before they do.
        const meets = station.wall.sidesMet?.some((side) => side.axis === axis && side.end === end);
        const toEnd = wall.ends ? Math.min(Math.abs(distance), Math.abs(wall.perimeter - distance)) : Infinity;
        if (!meets) touch((2 * height) / (1 + towards), "box");
        else if (towards > 1e-6 && !(isMarched && isOneBend(toEnd, height, 1 - 2 * towards ** 2)))
          touch((0.9 * height) / towards, "box");
      });
    });
    const radius = (reach * station.size) / 2;
    index.forEachBin(x + radius * normalX, y + radius * normalY, radius, (bin, shift) =>
      touchStations(station, isMarched, bin, shift),
    );
  }
}

/** Shrinks a station's room until it holds none of some others, which are moved by a shift. */
function touchStations(
  station: Station,
  isMarched: boolean,
  others: readonly Station[],
  shift: readonly number[],
): void {
  const { x, y, normalX, normalY, wall, distance } = station;
  for (let place = 0; place < others.length; place++) {
    const other = others[place];
    const dx = other.x + shift[0] - x;
    const dy = other.y + shift[1] - y;
    const height = dx * normalX + dy * normalY;
    if (height <= 0) continue;
    const squared = dx * dx + dy * dy;
    const room = squared / height;
    if (!(room > 0 && room < station.room)) continue;
    if (other.wall === wall) {
      const apart = Math.abs(other.distance - distance);
      const along = wall.ends ? apart : Math.min(apart, wall.perimeter - apart);
      const cosine = normalX * other.normalX + normalY * other.normalY;
      // A wall's nearest points only repeat its curvature, with more round-off.
      if (along <= Math.min(station.size, 1.2 * Math.sqrt(squared))) continue;
      if (isMarched && isOneBend(along, Math.sqrt(squared), cosine)) continue;
    }
    station.room = room;
    station.facing = other;
  }
}

/** Stations in square bins, at a bin size for each power of two that is asked for. */
export class StationIndex {
  private readonly levels = new Map<number, Map<number, Station[]>>();

  private readonly shifts: number[][];

  constructor(
    private readonly stations: readonly Station[],
    enclosure: SidedBox | undefined,
  ) {
    this.shifts = shiftsOf(enclosure);
  }

  /** Visits the bins near a place, each with the shift that takes its stations to their copies across a periodic side. */
  forEachBin(
    x: number,
    y: number,
    radius: number,
    visit: (bin: readonly Station[], shift: readonly number[]) => void,
  ): void {
    const binSize = 2 ** Math.ceil(Math.log2(radius));
    const bins = this.levels.get(binSize) ?? this.sortIntoBins(binSize);
    const origin = this.stations[0];
    for (let copy = 0; copy < this.shifts.length; copy++) {
      const shift = this.shifts[copy];
      const lastColumn = Math.floor((x - shift[0] + radius - origin.x) / binSize);
      const lastRow = Math.floor((y - shift[1] + radius - origin.y) / binSize);
      for (let row = Math.floor((y - shift[1] - radius - origin.y) / binSize); row <= lastRow; row++) {
        for (let column = Math.floor((x - shift[0] - radius - origin.x) / binSize); column <= lastColumn; column++) {
          const bin = bins.get(keyOf(column, row));
          if (bin) visit(bin, shift);
        }
      }
    }
  }

  private sortIntoBins(binSize: number): Map<number, Station[]> {
    const bins = new Map<number, Station[]>();
    const origin = this.stations[0];
    for (const station of this.stations) {
      const key = keyOf(Math.floor((station.x - origin.x) / binSize), Math.floor((station.y - origin.y) / binSize));
      if (!bins.get(key)?.push(station)) bins.set(key, [station]);
    }
    this.levels.set(binSize, bins);
    return bins;
  }
}

function keyOf(column: number, row: number): number {
  return column * 2 ** 26 + row;
}
