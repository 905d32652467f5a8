// How deep a collar may be in a concave bend, if it is marched.
import { lastAtMost } from "../../algebra/arrays.js";
import { straightDepth } from "./collar-profile.js";
import type { Station } from "./wall-survey.js";

/**
 * A marched collar is at most `depth` radii deep. Within `window` depths of any place the wall may bend inwards by
 * `turn` radians, and the normals of a bend's flanks make an angle whose cosine is above `cosine`.
 */
const marched = { depth: 1.5, window: 1.5, turn: 1.7, cosine: -0.35 };

/** Lets the collar be deeper in those concave bends that do not turn far, where marching can spread its lines. `reliance` is the share of that which is taken. */
export function deepenBends(stations: readonly Station[], reliance: number): void {
  const distances = stations.map(({ distance }) => distance);
  const turns = [0];
  stations.slice(1).forEach(({ curvature }, index) => {
    const mean = (curvature + stations[index].curvature) / 2;
    turns.push(turns[index] + Math.max(0, -mean) * (distances[index + 1] - distances[index]));
  });
  const [first, last, total] = [distances[0], distances[distances.length - 1], turns[turns.length - 1]];
  const turnTo = (distance: number): number => {
    if (distance >= first && distance <= last) return turns[lastAtMost(distances, distance)];
    const way = distance > last ? 1 : -1;
    if (!stations[0].wall.ends) return way * total + turnTo(distance - way * (last - first));
    return (way + 1) * total - turnTo(2 * (way > 0 ? last : first) - distance);
  };
  const isOpen = ({ distance, curvature }: Station, depth: number): boolean => {
    const reach = Math.min(last - first, (marched.window * depth) / -curvature);
    return turnTo(distance + reach) - turnTo(distance - reach) < marched.turn;
  };
  for (const station of stations) {
    let depth = marched.depth;
    // Without reliance the depth does not matter; and where even the shallowest is not open, nor is any other.
    if (station.curvature < 0 && (reliance === 0 || !isOpen(station, straightDepth))) depth = straightDepth;
    while (station.curvature < 0 && depth > straightDepth && !isOpen(station, depth)) depth *= 0.95;
    station.bendDepth = straightDepth + reliance * Math.max(0, depth - straightDepth);
  }
}

/** Whether two places face each other only across one open bend. `along` and `across` are their two distances apart. */
export function isOneBend(along: number, across: number, cosine: number): boolean {
  return cosine > marched.cosine && along < 1.7 * across;
}
