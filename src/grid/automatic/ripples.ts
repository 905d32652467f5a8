// A wall can ripple too gently for its curvature to call for small cells, as a polygon of many sides does. A ripple
// that the cells do not resolve is still an error of its own size, at any order.
import type { WallPoint } from "../../geometry/curved-wall.js";

/** A ripple that turns the wall by this many radians needs one cell to half its length. Weaker ones are ignored. */
const faintest = 1e-7;

/**
 * For each point, the largest cell that resolves the ripples there. Half a ripple lies between two extremes of the
 * curvature's slope, and gets the sixth root of its strength in cells.
 */
export function cellsForRipples(points: readonly WallPoint[]): Float64Array {
  const sizes = new Float64Array(points.length).fill(Infinity);
  const slopes = points
    .slice(1)
    .map((next, index) => (next.curvature - points[index].curvature) / (next.distance - points[index].distance));
  const middleOf = (segment: number): number => (points[segment].distance + points[segment + 1].distance) / 2;
  let last = -1;
  for (let segment = 1; segment + 1 < slopes.length; segment++) {
    if ((slopes[segment] - slopes[segment - 1]) * (slopes[segment + 1] - slopes[segment]) >= 0) continue;
    if (last >= 0) {
      const length = middleOf(segment) - middleOf(last);
      const turn = (Math.abs(slopes[segment] - slopes[last]) * length ** 2) / (2 * Math.PI ** 2);
      // Strong ripples are bends, which have their own rules.
      const size = turn > faintest ? length / Math.min(7, (turn / faintest) ** (1 / 6)) : Infinity;
      for (let index = last; index <= segment + 1; index++) sizes[index] = Math.min(sizes[index], size);
    }
    last = segment;
  }
  return sizes;
}
