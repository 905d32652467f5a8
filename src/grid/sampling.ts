// Values of a field at any place in the region, by Lagrange interpolation as wide as the scheme's.
import { lagrangeWeights } from "../algebra/polynomials.js";
import { boxContains, sideLengths } from "../geometry/box.js";
import type { Communicator } from "../runtime/communicator.js";
import { formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import { type Component, PointKind } from "./component.js";
import type { CompositeGrid, Stencils } from "./composite-grid.js";
import { valueOf } from "./polynomial-basis.js";
import { interpolationOffsets, isBehindWall, stencilCorner } from "./stencils.js";
import type { Frame } from "./frame.js";

/** A place this many cells behind a wall still counts as on it, so that rounded coordinates of a wall point do. */
const wallTolerance = 0.02;

/** Where a point lies on a component. */
export interface Site {
  readonly component: Component;
  readonly coordinates: Float64Array;
  readonly corner: readonly number[];
  /** The one that owns it. */
  readonly rank: number;
}

/** Finds the component that solves the equation at a place. On a divided grid, all ranks must look for the same places. */
export class SiteFinder {
  private readonly offsets: Map<Component, number[]>;
  private readonly tolerance: number;
  private readonly coordinates: Float64Array;
  private readonly isOpen: boolean;

  private static readonly known = new WeakMap<CompositeGrid, SiteFinder>();

  static of(grid: CompositeGrid): SiteFinder {
    const finder = SiteFinder.known.get(grid) ?? new SiteFinder(grid);
    SiteFinder.known.set(grid, finder);
    return finder;
  }

  private constructor(private readonly grid: CompositeGrid) {
    this.offsets = new Map(grid.components.map((component) => [component, interpolationOffsets(component)]));
    this.coordinates = new Float64Array(grid.dimension);
    this.isOpen = grid.hasLayers || grid.region.periods.length > 0;
    this.tolerance = 1e-9 * Math.max(...sideLengths(grid.bounds));
  }

  /** The site on the highest component that is active there, or undefined outside the region. */
  find(point: ArrayLike<number>): Site | undefined {
    return this.findAll([point])[0];
  }

  findAll(points: readonly ArrayLike<number>[], candidates = this.grid.components): (Site | undefined)[] {
    const { grid, isOpen, tolerance } = this;
    // Walls bound a closed region, and a curved one may bulge a little beyond the bounds of its nodes.
    const sites = points.map((point) =>
      isOpen && !boxContains(grid.bounds, point, tolerance) ? undefined : this.findAnywhere(point, candidates),
    );
    if (grid.communicator.size === 1) return sites;
    requireSamePoints(grid.communicator, points);
    return this.bestOfAllRanks(sites);
  }

  /** The best site on this rank, for a point that may lie a little beyond a side of the box that is not a wall. */
  findAnywhere(point: ArrayLike<number>, candidates: readonly Component[]): Site | undefined {
    let fallback: Site | undefined;
    for (const component of candidates) {
      const site = this.siteOn(component, point);
      if (site && this.isSolvedAt(site)) return site;
      fallback ??= site;
    }
    return fallback;
  }

  /** The site on one component, if that has values all round the point. */
  siteOn(component: Component, point: ArrayLike<number>): Site | undefined {
    const { inverse, mask } = component;
    const { coordinates } = this;
    if (!inverse.estimate(point, coordinates) || !inverse.refine(point, coordinates)) return undefined;
    if (isBehindWall(component, coordinates, wallTolerance)) return undefined;
    const corner = stencilCorner(component, coordinates);
    const first = component.index(corner);
    for (const offset of this.offsets.get(component) ?? [])
      if (mask[first + offset] === PointKind.unused) return undefined;
    return { component, coordinates: coordinates.slice(), corner, rank: component.communicator.rank };
  }

  /** The site of a point that the user gave under a key. */
  require(point: readonly number[], path: KeyPath): Site {
    const { dimension, bounds } = this.grid;
    if (point?.length !== dimension || !point.every(Number.isFinite))
      throw new InputError(path, `must be a list of ${dimension} finite numbers.`);
    const site = this.find(point);
    if (site) return site;
    const where = boxContains(bounds, point)
      ? "it lies in a body or behind a wall"
      : `the domain runs from ${formatPoint(bounds.min)} to ${formatPoint(bounds.max)}`;
    throw new InputError(
      path,
      `${formatPoint(point)} is outside the region: ${where}. Move it into the region, or onto a wall.`,
    );
  }

  private isSolvedAt({ component, coordinates }: Site): boolean {
    // Just behind an interface there is another material.
    return (
      component.mask[component.nearestIndex(coordinates)] === PointKind.active &&
      !(this.grid.zones.length > 1 && isBehindWall(component, coordinates, 1e-6))
    );
  }

  /** Ranks bid for each place with the sites that they have, in the order that `findAnywhere` prefers. */
  private bestOfAllRanks(sites: readonly (Site | undefined)[]): (Site | undefined)[] {
    const { communicator, components, dimension } = this.grid;
    const { rank, size } = communicator;
    const bids = Float64Array.from(sites, (site) =>
      site
        ? -size * (components.indexOf(site.component) + (this.isSolvedAt(site) ? 0 : components.length)) - rank
        : -Infinity,
    );
    const best = communicator.reduce(bids.slice(), "max");
    const places = new Float64Array(2 * dimension * sites.length);
    sites.forEach((site, point) => {
      if (site && bids[point] === best[point]) places.set([...site.coordinates, ...site.corner], 2 * dimension * point);
    });
    communicator.reduce(places, "sum");
    return Array.from(best, (bid, point) => {
      const at = 2 * dimension * point;
      if (bid === -Infinity) return undefined;
      return {
        component: components[Math.floor(Math.abs(bid) / size) % components.length],
        coordinates: places.slice(at, at + dimension),
        corner: [...places.subarray(at + dimension, at + 2 * dimension)],
        rank: Math.abs(bid) % size,
      };
    });
  }
}

function requireSamePoints(communicator: Communicator, points: readonly ArrayLike<number>[]): void {
  const coordinates = Float64Array.from(points.flatMap((point) => Array.from(point, (value) => value + 0)));
  const hash = new Int32Array(coordinates.buffer).reduce((sum, word) => (Math.imul(sum, 1000003) + word) | 0, 0);
  const [most, negatedLeast] = communicator.reduce(Float64Array.of(hash, -hash), "max");
  if (most !== -negatedLeast)
    throw new InputError(
      [],
      "The ranks asked for different places. They read a divided field together, so each must ask for all the places that any wants.",
    );
}

/** Groups sites by block. Each one's target is its place in the list, and missing sites are left out. */
export function stencilsOf(sites: Iterable<Site | undefined>): Stencils[] {
  const groups = new Map<
    Frame,
    { donor: Component; rank: number; targets: number[]; corners: number[]; positions: number[] }
  >();
  let target = -1;
  for (const site of sites) {
    target++;
    if (!site) continue;
    const { component, coordinates, corner, rank } = site;
    const block = component.division?.frames.get(rank) ?? component;
    const group = groups.get(block) ?? { donor: component, rank, targets: [], corners: [], positions: [] };
    groups.set(block, group);
    group.targets.push(target);
    group.corners.push(block.index(corner));
    corner.forEach((first, axis) => group.positions.push(coordinates[axis] - first));
  }
  return [...groups.values()].map(({ donor, rank, targets, corners, positions }) => ({
    donor,
    rank,
    targets: Int32Array.from(targets),
    corners: Int32Array.from(corners),
    positions: Float64Array.from(positions),
  }));
}

/** Those of some groups that this rank's blocks have. */
export function ownStencils<Group extends Stencils>(groups: readonly Group[]): Group[] {
  return groups.filter(({ donor, rank }) => rank === donor.communicator.rank);
}

/**
 * Interpolates a field that has left its engine, as a result's has. `out` is written at each stencil's target. On a divided grid,
 * all ranks must give the same stencils and get all the values, and the halos must be filled.
 */
export function interpolateValues(groups: readonly Stencils[], field: Float64Array, out: Float64Array): void {
  if (!groups[0]?.donor.division) return interpolateHere(groups, field, out);
  const shares = new Float64Array(out.length);
  interpolateHere(ownStencils(groups), field, shares);
  groups[0].donor.communicator.reduce(shares, "sum");
  for (const { targets } of groups) for (const target of targets) out[target] = shares[target];
}

/** The same for stencils of this rank's own. */
export function interpolateHere(groups: readonly Stencils[], field: Float64Array, out: Float64Array): void {
  for (const { donor, targets, corners, positions } of groups) {
    const { dimension, strides, offset } = donor;
    const { basis } = donor.plan;
    if (basis) {
      targets.forEach((target, entry) => {
        const coordinates = donor.node(corners[entry]).map((node, axis) => node + positions[entry * dimension + axis]);
        out[target] = valueOf(basis, coordinates, field, offset);
      });
      continue;
    }
    const width = donor.order + 1;
    const weights = new Float64Array(dimension * width);
    for (let entry = 0; entry < targets.length; entry++) {
      for (let axis = 0; axis < dimension; axis++)
        lagrangeWeights(positions[entry * dimension + axis], width, weights, axis * width);
      out[targets[entry]] = weighStencil(field, offset + corners[entry], strides, weights, width);
    }
  }
}

/** `weights` is [axis][width]. */
function weighStencil(
  field: Float64Array,
  corner: number,
  strides: readonly number[],
  weights: Float64Array,
  width: number,
): number {
  const isSolid = strides.length === 3;
  let sum = 0;
  for (let k = 0; k < (isSolid ? width : 1); k++) {
    for (let j = 0, row = corner + (isSolid ? k * strides[2] : 0); j < width; j++, row += strides[1]) {
      let rowSum = 0;
      for (let i = 0; i < width; i++) rowSum += weights[i] * field[row + i];
      sum += rowSum * weights[width + j] * (isSolid ? weights[2 * width + k] : 1);
    }
  }
  return sum;
}
