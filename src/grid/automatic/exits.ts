// Walls that leave through absorbing sides. A collar follows each for as long as its cells need to grow, and there a
// Cartesian strip takes over the wall and carries it through the layer.
import { extent } from "../../algebra/arrays.js";
import type { Box } from "../../geometry/box.js";
import { ghostLayers } from "../frame.js";
import { type Bank, bankOf, type Channel, channelsOf, tailsOf, widthOf } from "./channels.js";
import { fewestLines, type Resolution } from "./collar-profile.js";
import type { SizedWall } from "./collar-sizing.js";
import type { NumberedWall, SidedBox } from "./scene.js";
import { stationAt } from "./wall-survey.js";

/** Cells grow from nothing to their full size within this many of that size, however gently they are graded. */
const growthCells = 60;

/** A tail may end where its cells have come to this share of their full size. */
const grownShare = 0.85;

/** A Cartesian grid beyond a side, along one wall or between two. Distances `out` grow away from the box. */
export interface Strip {
  readonly name: string;
  readonly axis: number;
  readonly end: number;
  /** Where the collars end. */
  readonly out: number;
  readonly banks: readonly (Bank | undefined)[];
  /** Between two walls it has a spacing of its own. */
  readonly spacing?: number;
  /** What must lie within the even part of the background. */
  readonly covered: Box;
}

/** The straight cells that a collar needs at an end, to overlap a Cartesian grid on the same wall. */
export function tailCells(order: number): number {
  return order + 7;
}

/** The lines of a strip that has one wall. */
export function stripLines(resolution: Resolution): number {
  return fewestLines(resolution) + 2;
}

/** How far each wall's collar may go on beyond its two ends, as [wall][end]. */
export function tailLengths(
  walls: readonly NumberedWall[],
  domain: SidedBox | undefined,
  resolution: Resolution,
): number[][] {
  const { spacing, order, wallResolution, caution } = resolution;
  const cells = growthCells * Math.max(1, wallResolution) * (1 + caution / 2) + 2 * tailCells(order);
  const lengths = walls.map(({ shape: { ends = [] } }) => ends.map(({ spare }) => Math.min(spare, cells * spacing)));
  const channels = channelsOf(walls, domain);
  const lengthIn = (channel: Channel): number => cells * Math.min(spacing, widthOf(channel) / stripLines(resolution));
  for (const channel of channels) {
    const beside = channels.filter(({ axis, end }) => axis === channel.axis && end === channel.end);
    // The patches round a narrow channel's collars keep those of its neighbours fine, too.
    const narrower = beside.map(lengthIn).filter((length) => length < lengthIn(channel));
    const last =
      Math.max(...beside.flatMap(tailsOf).map(({ out }) => out)) + Math.max(0, ...narrower) + lengthIn(channel);
    for (const { index, wallEnd, out } of tailsOf(channel)) lengths[index][wallEnd] = last - out;
  }
  return lengths;
}

/** Ends each exit's collar as soon as a strip can take over. */
export function endTails(
  given: readonly SizedWall[],
  walls: readonly NumberedWall[],
  domain: SidedBox | undefined,
  resolution: Resolution,
): { sized: SizedWall[]; strips: Strip[] } {
  const { spacing, order } = resolution;
  const sized = [...given];
  const thickness = (stripLines(resolution) + ghostLayers(order) + 1) * spacing;
  const parts = channelsOf(walls, domain).flatMap((channel): Channel[] =>
    widthOf(channel) < 2 * thickness
      ? [channel]
      : tailsOf(channel).map((tail) => ({
          ...channel,
          banks: tail.facing > 0 ? [bankOf(tail), undefined] : [undefined, bankOf(tail)],
        })),
  );
  const strips = parts.map((channel, number): Strip => {
    const { axis, end, banks } = channel;
    const surveys = tailsOf(channel).map((tail) => {
      const { stations, profile, wall } = sized[tail.index];
      const outOf = (distance: number): number => tail.out + (tail.wallEnd ? distance - wall.perimeter : -distance);
      const straight = (tail.wallEnd ? stations : stations.toReversed()).filter(
        ({ distance }) => outOf(distance) > tail.out,
      );
      const last = straight[straight.length - 1];
      const level = profile.levelFor(last.size, 0);
      const growing = straight.findLast(
        ({ size }) => size < grownShare * last.size || profile.levelFor(size, 0) > level,
      );
      return { size: last.size, grown: growing ? outOf(growing.distance) : tail.out, last: outOf(last.distance) };
    });
    const width = widthOf(channel);
    const own = Math.min(spacing, width / (order + 2), ...surveys.map(({ size }) => 1.2 * size));
    const cell = width < Infinity ? own : spacing;
    const out = Math.min(surveys[0].last, Math.max(...surveys.map(({ grown }) => grown)) + tailCells(order) * cell);
    for (const { index, wallEnd, out: start } of tailsOf(channel)) {
      const { wall, stations } = sized[index];
      const distance = wallEnd ? wall.perimeter + out - start : start - out;
      const kept = stations.filter((station) => (2 * wallEnd - 1) * (distance - station.distance) > 1e-3 * cell);
      const { size, ceiling } = kept[wallEnd * (kept.length - 1)];
      sized[index] = {
        ...sized[index],
        stations: kept.toSpliced(wallEnd * kept.length, 0, stationAt(wall, wall.at(distance), size, ceiling)),
      };
    }
    const [least, most] = extent(banks.flatMap((bank) => bank?.level ?? []));
    const reach = (2 * end - 1) * (out + tailCells(order) * cell);
    const covered = {
      min: [reach, reach].with(1 - axis, least - (banks[0] ? 0 : thickness)),
      max: [reach, reach].with(1 - axis, most + (banks[1] ? 0 : thickness)),
    };
    return { name: `strip ${number + 1}`, axis, end, out, banks, spacing: width < Infinity ? own : undefined, covered };
  });
  return { sized, strips };
}
