// Chooses each collar's profile, and the size of its cells all along its wall.
import { extent, range } from "../../algebra/arrays.js";
import type { Wall } from "../../geometry/curved-wall.js";
import { formatNumber, formatPath } from "../../runtime/errors.js";
import { GridError, roundSpacingDown } from "../grid-error.js";
import { deepenBends } from "./bends.js";
import {
  cartesianClearance,
  CollarProfile,
  fewestLines,
  largestTurnPerCell,
  type Resolution,
  tallestCell,
} from "./collar-profile.js";
import type { NumberedWall, SidedBox } from "./scene.js";
import { tailCells, tailLengths } from "./exits.js";
import { fillGaps, measureRoom, type Station, stationAt, StationIndex } from "./wall-survey.js";

/** Neighbouring cells along a wall differ in size by at most this fraction. */
const grading = 0.04;

/** Around a wall that needs patches, cells may grow by this share of their distance from it. */
const patchGrading = 0.02;

/** No cell is smaller than the spacing by more than this, since the smallest cell sets the time step. */
const deepestRefinement = 256;

/** A collar gains at most this many lines to reach the background with no patch between. */
const mostAddedLines = 100;

/** Among patches, a collar has this many lines to spare, so that it can meet two levels at any place. */
const thinProfileMargin = 3;

/**
 * The wall cells of a hard body are at most this share of the spacing. A derivative condition errs more than the
 * interior does, and would otherwise do so more and more as refinement let the cells grow towards the spacing.
 */
const hardBodyCell = 0.8;

export interface SizedWall {
  readonly wall: Wall;
  readonly profile: CollarProfile;
  readonly stations: readonly Station[];
  /** Whether the collar is too fine, somewhere, to meet the background. */
  readonly needsPatches: boolean;
  /** Whether its sizes count on marching in concave bends. */
  readonly mayMarch: boolean;
}

/**
 * Sizes and room depend on each other: narrow gaps call for small cells, and show their true width only to stations
 * that close together. And a collar that its neighbours squeeze needs patches after all, and then a thin profile. So the
 * survey is repeated until nothing changes.
 */
export function sizeCollars(
  numbered: readonly NumberedWall[],
  enclosure: SidedBox | undefined,
  resolution: Resolution,
  relianceOnMarching: (wall: Wall) => number,
): SizedWall[] {
  const mayMarch = (wall: Wall): boolean => relianceOnMarching(wall) > 0;
  if (numbered.length === 0) return [];
  const walls = numbered.map(({ shape }) => shape);
  const tails = tailLengths(numbered, enclosure, resolution);
  let surveys = numbered.map((wall, index) => fillGaps(firstStations(wall, tails[index], resolution)));
  const thin = new CollarProfile(resolution, fewestLines(resolution) + thinProfileMargin, 0);
  const patched = new Set<Wall>();
  for (let measured = 0; ;) {
    const stations = surveys.flat();
    for (const station of stations) station.size = station.ceiling;
    if (stations.length > measured) {
      const reach = 5 * cartesianClearance(resolution.order) * Math.max(1, resolution.wallResolution);
      measureRoom(stations, enclosure, reach, mayMarch);
      surveys.forEach((survey, index) => deepenBends(survey, relianceOnMarching(walls[index])));
      measured = stations.length;
    }
    const sized = surveys.map((survey, index): SizedWall => {
      const profile = patched.has(walls[index]) ? undefined : profileMeetingBackground(survey, resolution);
      return {
        wall: walls[index],
        stations: survey,
        profile: profile ?? thin,
        needsPatches: !profile,
        mayMarch: mayMarch(walls[index]),
      };
    });
    for (const limit of [largestCell, largestBesideFiner]) {
      for (const { profile, stations } of sized) {
        for (const station of stations) station.size = Math.min(station.size, limit(station, profile));
        grade(stations, grading / resolution.wallResolution);
      }
    }
    if (!resolution.isCoarseLevel) refuseDeepRefinement(stations, resolution);
    matchNearbyPatches(sized, enclosure, resolution);

    const squeezed = sized.filter(
      ({ needsPatches, profile, stations }) =>
        !needsPatches &&
        stations.some(
          (station) => profile.levelFor(station.size, station.curvature) > 0 || isCrowded(station, profile),
        ),
    );
    for (const { wall } of squeezed) patched.add(wall);
    surveys = surveys.map(fillGaps);
    if (squeezed.length === 0 && surveys.flat().length === stations.length) return sized;
  }
}

/** Those of a wall, and of the straight `tails` beyond its two ends. */
function firstStations(
  { shape, isHardBody, shared }: NumberedWall,
  tails: readonly number[],
  { spacing, order }: Resolution,
): Station[] {
  const { ends = [], perimeter, samples } = shape;
  const hasCorners = ends.length > 0 && ends.every(({ kind }) => kind === "corner");
  const ceiling = Math.min(
    spacing * (isHardBody ? hardBodyCell : 1),
    hasCorners ? perimeter / (2 * order + 2) : Infinity,
  );
  if (shared) return shared.marks.map(({ distance, size }) => stationAt(shape, shape.at(distance, 0), size, size));
  const [before = [], after = []] = ends.map(({ kind }, end) => {
    const largest = kind === "exit" ? spacing : Math.min(ceiling, tails[end] / tailCells(order));
    return range(kind === "corner" ? 0 : 16).map((step) => {
      const distance = end ? perimeter + (tails[end] * (step + 1)) / 16 : (tails[end] * (step - 16)) / 16;
      return stationAt(shape, shape.at(distance), largest, largest);
    });
  });
  return [...before, ...samples.map((point) => stationAt(shape, point, ceiling, ceiling)), ...after];
}

/** A neighbour's fringe may draw the background deep into a collar whose cells grow, to where they are too small for it. */
function isCrowded({ room, size }: Station, { rate, resolution }: CollarProfile): boolean {
  const { caution, order, spacing } = resolution;
  return caution > 0 && rate > 0 && 2 * size < spacing && room < 3 * cartesianClearance(order) * spacing;
}

/** The thinnest profile that meets the background everywhere, if there is one. */
function profileMeetingBackground(stations: readonly Station[], resolution: Resolution): CollarProfile | undefined {
  const { spacing, order, wallResolution } = resolution;
  const [leastCurvature] = extent(stations.map((station) => station.curvature));
  const { ceiling } = stations[0].wall.ends ? stations[0] : stations.reduce((a, b) => (b.ceiling > a.ceiling ? b : a));
  for (let lines = fewestLines(resolution); lines <= fewestLines(resolution) + mostAddedLines; lines++) {
    // The rate at which cells stay square around the wall's flattest part, if they end as tall as the spacing.
    let rate = 0;
    for (let pass = 0; pass < 30 && leastCurvature * spacing > 1e-6; pass++) {
      const wallCell = Math.min(ceiling, tallestCell * spacing * Math.exp(-rate * lines));
      rate +=
        (Math.min(leastCurvature * wallCell, largestTurnPerCell(order) / wallResolution) - rate) / (1 + rate * lines);
    }
    const profile = new CollarProfile(resolution, lines, rate);
    const meetsBackground = (station: Station): boolean =>
      profile.levelFor(0.97 * largestCell(station, profile), station.curvature) === 0;
    if (stations.every(meetsBackground)) return profile;
  }
  return undefined;
}

/** The limit from the wall's shape, and from the room: a collar stops short of other walls, and of its own middle. */
function largestCell(station: Station, profile: CollarProfile): number {
  const share = station.facing !== "box" && station.facing?.wall === station.wall ? 0.42 : 0.95;
  const forRoom =
    (share * station.room) / profile.depth(profile.outerLine) / Math.max(1, profile.resolution.wallResolution);
  return Math.min(
    station.ceiling,
    forRoom,
    station.rippleCell / profile.resolution.wallResolution,
    profile.largestCell(station.curvature, station.curvatureSlope, station.bendDepth),
  );
}

/** Facing a wall with much finer cells, a collar must end where a grid as coarse as itself can still donate. */
function largestBesideFiner({ facing, room }: Station, profile: CollarProfile): number {
  if (facing === undefined || facing === "box") return Infinity;
  const clearance = cartesianClearance(profile.resolution.order);
  return (
    (room + 1.3 * clearance * facing.size) /
    (profile.depth(profile.outerLine) + clearance * profile.growth(profile.outerLine))
  );
}

/** Patches reach far from the wall that needs them. Any collar within their reach must be about as fine as they are. */
function matchNearbyPatches(
  sized: readonly SizedWall[],
  enclosure: SidedBox | undefined,
  { spacing, wallResolution, caution }: Resolution,
): void {
  const index = new StationIndex(
    sized.flatMap(({ stations }) => stations),
    enclosure,
  );
  const growths = new Map(sized.map(({ wall, profile }) => [wall, profile.growth(profile.lines)]));
  const slope = patchGrading / wallResolution / (1 + caution / 2);
  const sources = sized.flatMap(({ profile, stations }) => {
    let last = -Infinity;
    return stations.flatMap(({ x, y, size, curvature, distance }) => {
      if (distance - last < 3 * size || profile.levelFor(size, curvature) === 0) return [];
      last = distance;
      return [{ x, y, size }];
    });
  });
  for (const { x, y, size } of sources) {
    index.forEachBin(x, y, (spacing - size) / slope, (bin, shift) => {
      for (const station of bin) {
        const distance = Math.sqrt((station.x + shift[0] - x) ** 2 + (station.y + shift[1] - y) ** 2);
        station.size = Math.min(station.size, (size + slope * distance) / (growths.get(station.wall) ?? 1));
      }
    });
  }
}

/** Shrinks sizes until they change gradually, twice along the wall in each direction, and on round one that closes. */
export function grade(stations: readonly Station[], slope: number): void {
  for (const sweep of [stations, stations, stations.toReversed(), stations.toReversed()]) {
    if (!sweep[0].wall.ends) sweep[0].size = Math.min(sweep[0].size, sweep[sweep.length - 1].size);
    for (let index = 1; index < sweep.length; index++) {
      const previous = sweep[index - 1];
      const station = sweep[index];
      station.size = Math.min(station.size, previous.size + slope * Math.abs(station.distance - previous.distance));
    }
  }
}

function refuseDeepRefinement(stations: readonly Station[], { spacing, wallResolution }: Resolution): void {
  const finest = stations.reduce((first, second) => (second.size < first.size ? second : first));
  if (finest.size * deepestRefinement >= spacing) return;
  const { x, y, wall, facing, room, curvature, size } = finest;
  const isGap = facing !== undefined && room * Math.abs(curvature) < 1 && room < 100 * size * wallResolution;
  const neighbour =
    facing === "box"
      ? "the side of the box"
      : facing?.wall === wall
        ? "another part of itself"
        : formatPath(facing?.wall.path ?? []);
  const [cause, change] = isGap
    ? [`comes within ${formatNumber(room)} of ${neighbour}`, "widen the gap"]
    : [
        `bends too sharply (its radius of curvature is about ${formatNumber(1 / Math.abs(curvature))})`,
        wall.sidesMet ? "give it more room or a larger cornerRadius" : "round the bend",
      ];
  const why = `the wall ${cause}, which needs cells over ${deepestRefinement} times finer than the spacing`;
  const suggestion = roundSpacingDown(0.5 * size * deepestRefinement);
  throw new GridError(
    wall.path,
    { at: [x, y], why },
    `Use a spacing of ${suggestion} or less, or ${change}.`,
    suggestion,
  );
}
