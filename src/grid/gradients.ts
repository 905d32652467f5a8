// A field's value and gradient at any place in the region, and integrals of them along straight lines and over rectangles.
import { forEachNode, range } from "../algebra/arrays.js";
import { gaussRule } from "../algebra/gauss.js";
import { lagrangeSlopes, lagrangeWeights } from "../algebra/polynomials.js";
import { formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import type { CompositeGrid } from "./composite-grid.js";
import { coordinateGradients } from "./normals.js";
import { type Site, SiteFinder } from "./sampling.js";

/** Each panel of a line is about this many cells long. */
const panelCells = 2;

/** Room for the widest stencil along three axes, since making these for each site took longer than using them. */
const [weights, slopes] = range(2).map(() => new Float64Array(3 * 9));

/** The value and then the gradient, of each of some fields at each of some sites, as [site][field]. */
export function valuesAndGradients(
  { communicator, dimension }: CompositeGrid,
  sites: readonly Site[],
  fields: readonly Float64Array[],
): number[][][] {
  if (communicator.size === 1) return sites.map((site) => valuesAndGradientsAt(site, fields));
  const width = dimension + 1;
  const shares = new Float64Array(sites.length * fields.length * width);
  sites.forEach((site, place) => {
    if (site.rank === communicator.rank)
      shares.set(valuesAndGradientsAt(site, fields).flat(), place * fields.length * width);
  });
  communicator.reduce(shares, "sum");
  let end = 0;
  return sites.map(() => fields.map(() => [...shares.subarray(end, (end += width))]));
}

function valuesAndGradientsAt({ component, coordinates, corner }: Site, fields: readonly Float64Array[]): number[][] {
  const { order, dimension, offset, strides } = component;
  const width = order + 1;
  for (let axis = 0; axis < dimension; axis++) {
    lagrangeWeights(coordinates[axis] - corner[axis], width, weights, axis * width);
    lagrangeSlopes(coordinates[axis] - corner[axis], width, slopes, axis * width);
  }
  const [start, rowStride, planeStride] = [offset + component.index(corner), strides[1], strides[2] ?? 0];
  const sums = fields.map((field) => {
    const sum = new Float64Array(4);
    for (let plane = 0; plane < (dimension === 3 ? width : 1); plane++) {
      const deep = dimension === 3 ? weights[2 * width + plane] : 1;
      for (let row = 0; row < width; row++) {
        let value = 0;
        let slope = 0;
        for (let along = 0, at = start + row * rowStride + plane * planeStride; along < width; along++, at++) {
          value += weights[along] * field[at];
          slope += slopes[along] * field[at];
        }
        sum[0] += deep * weights[width + row] * value;
        sum[1] += deep * weights[width + row] * slope;
        sum[2] += deep * slopes[width + row] * value;
        if (dimension === 3) sum[3] += slopes[2 * width + plane] * weights[width + row] * value;
      }
    }
    return sum;
  });
  const metric = coordinateGradients(component, coordinates);
  return sums.map((inCells) => {
    const found = [inCells[0]];
    for (let k = 0; k < dimension; k++) {
      let slope = 0;
      for (let l = 0; l < dimension; l++) slope += inCells[l + 1] * metric[l * dimension + k];
      found.push(slope);
    }
    return found;
  });
}

/** A point of a quadrature rule. */
export interface LinePoint {
  readonly at: readonly number[];
  readonly weight: number;
  readonly site: Site;
}

/** A rule for integrals along a line that lies in the region, with panels to suit the cells that it crosses. */
function lineRule(grid: CompositeGrid, from: readonly number[], to: readonly number[], path: KeyPath): LinePoint[] {
  const finder = SiteFinder.of(grid);
  finder.require(from, [...path, "from"]);
  finder.require(to, [...path, "to"]);
  const length = Math.hypot(...to.map((end, axis) => end - from[axis]));
  if (length === 0) throw new InputError([...path, "to"], "must differ from `from`.");
  const locate = (distance: number): Omit<LinePoint, "weight"> => {
    const at = from.map((start, axis) => start + ((to[axis] - start) * distance) / length);
    const site = finder.find(at);
    if (site) return { at, site };
    throw new InputError(
      path,
      `the line leaves the region near ${formatPoint(at)}. End it on the wall there, or move it.`,
    );
  };
  const points: LinePoint[] = [];
  for (let start = 0, end; start < length; start = end) {
    const { component, coordinates } = locate(start).site;
    end = Math.min(length, start + panelCells * component.cellSize(coordinates));
    if (grid.zones.length > 1) end = endOfZone(start, end, (distance) => locate(distance).site.component.zone);
    const half = (end - start) / 2;
    for (const rule of gaussRule) {
      const { at, site } = locate(start + half * (1 + rule[0]));
      points.push({ at, site, weight: half * rule[1] });
    }
  }
  return points;
}

/** Just beyond the interface between two distances, if there is one, and otherwise the second. */
function endOfZone(start: number, end: number, zoneAt: (distance: number) => number): number {
  let [inside, beyond] = [start + 1e-4 * (end - start), end];
  const zone = zoneAt(inside);
  if (zoneAt(end) === zone) return end;
  for (let halving = 0; halving < 24; halving++) {
    if (zoneAt((inside + beyond) / 2) === zone) inside = (inside + beyond) / 2;
    else beyond = (inside + beyond) / 2;
  }
  return beyond;
}

/** The same over a rectangle across an axis, from two opposite corners. Its panels suit the cells at its corners and its middle. */
function rectangleRule(
  grid: CompositeGrid,
  from: readonly number[],
  to: readonly number[],
  path: KeyPath,
): LinePoint[] {
  const finder = SiteFinder.of(grid);
  const sites = [finder.require(from, [...path, "from"]), finder.require(to, [...path, "to"])];
  if (from.filter((start, axis) => start === to[axis]).length !== 1)
    throw new InputError(
      [...path, "to"],
      "must share just one coordinate with `from`: they are opposite corners of a rectangle across that axis.",
    );
  sites.push(finder.find(from.map((start, axis) => (start + to[axis]) / 2)) ?? sites[0]);
  const panel =
    2 * panelCells * Math.min(...sites.map(({ component, coordinates }) => component.cellSize(coordinates)));
  const rules = from.map((start, axis) => {
    const count = Math.ceil(Math.abs(to[axis] - start) / panel);
    const half = (to[axis] - start) / (2 * count);
    return count === 0
      ? [[start, 1]]
      : range(count).flatMap((index) =>
          gaussRule.map(([node, weight]) => [start + half * (2 * index + 1 + node), Math.abs(half) * weight]),
        );
  });
  const points: Omit<LinePoint, "site">[] = [];
  forEachNode(
    [0, 0, 0],
    rules.map(({ length }) => length - 1),
    (node) => {
      const [at, weights] = range(2).map((part) => node.map((index, axis) => rules[axis][index][part]));
      points.push({ at, weight: weights[0] * weights[1] * weights[2] });
    },
  );
  return finder.findAll(points.map(({ at }) => at)).map((site, place) => {
    if (site) return { ...points[place], site };
    throw new InputError(
      path,
      `the rectangle leaves the region near ${formatPoint(points[place].at)}. Make it smaller, or move it.`,
    );
  });
}

/** A rule for a line in the plane, or for a rectangle in three dimensions. */
export function faceRule(
  grid: CompositeGrid,
  from: readonly number[],
  to: readonly number[],
  path: KeyPath,
): LinePoint[] {
  return (grid.dimension === 2 ? lineRule : rectangleRule)(grid, from, to, path);
}
