// Near a wall or an overlap, a point source is whatever the scheme leaves over when it is applied to the
// solution's singular part. That falls off as a high power of the distance, and is cut off smoothly. An image behind
// each near wall keeps the singular part smooth along it.
import { dot, range } from "../algebra/arrays.js";
import { pointAt } from "../geometry/formula.js";
import { nearestCopy, type Period } from "../geometry/periods.js";
import type { Component } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { outwardNormal } from "../grid/normals.js";
import type { Site } from "../grid/sampling.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import { activePoints, forEachBatch } from "./field-points.js";
import { conditionOn, type WallCondition } from "./wall-condition.js";

/** The source is cut off this many of the coarsest cells away, and a wall gets an image within this many of its own. */
const cutoffCells: Record<number, number> = { 2: 20, 3: 14 };
const leastCutoffCells = 10;
const imageCells = 5;

interface Pole {
  readonly at: readonly number[];
  readonly sign: number;
}

/** A point source, its images, and the active points that it bears on. */
export class SourceNeighbourhood {
  readonly cellSize: number;
  readonly indices: number[] = [];
  readonly points: number[][] = [];
  private readonly poles: readonly Pole[];
  private readonly periods: readonly Period[];
  private readonly radius: number;
  private readonly outerRadius: number;

  constructor(grid: CompositeGrid, walls: readonly WallCondition[], at: readonly number[], site: Site, path: KeyPath) {
    const cellAt = (component: Component): number => component.inverse.estimate(at, new Float64Array(at.length));
    const coarsest = grid.communicator.max(Math.max(...grid.components.map(cellAt)));
    const margin = (2 * grid.order + 4) * coarsest;
    this.periods = grid.region.periods;
    this.radius = Math.min(
      cutoffCells[grid.dimension] * coarsest,
      ...this.periods.map(({ length }) => length / 2 - margin),
    );
    if (this.radius < leastCutoffCells * coarsest) {
      throw new InputError(
        [...path, "at"],
        "is too close to a wall for so few cells across the period. Move the source away from the wall, or use a smaller spacing.",
      );
    }
    this.outerRadius = this.radius + margin;
    this.cellSize = grid.communicator.max(cellAt(site.component));
    this.poles = findPoles([...site.component.position(site.coordinates)], site, walls);
    forEachBatch(grid, activePoints, ({ coordinates, layout }) => {
      layout.indices.forEach((index, place) => {
        const point = pointAt(coordinates, place);
        if (!this.holds(point)) return;
        this.indices.push(index);
        this.points.push(point);
      });
    });
  }

  holds(point: ArrayLike<number>): boolean {
    return this.distanceTo(point) <= this.outerRadius;
  }

  /** Visits the source and each image, with the way from it to a point. The distance is never quite 0. */
  forEachPole(point: ArrayLike<number>, visit: (sign: number, offset: number[], distance: number) => void): void {
    for (const { at, sign } of this.poles) {
      const offset = this.separation(point, at);
      visit(sign, offset, Math.max(Math.hypot(...offset), 1e-30 * this.cellSize));
    }
  }

  /** ln r, less a constant. Its value on top of a pole is arbitrary, since the source is made to fit it. */
  logarithm(distance: number): number {
    return Math.log(Math.max(distance / this.cellSize, 0.1));
  }

  /** The same for 1/r, which is held to about its mean over a cell. */
  reciprocal(distance: number): number {
    return 1 / Math.max(distance, 0.3 * this.cellSize);
  }

  /** Replaces each value of a field by a function of it that is cut off smoothly. */
  cutOff(values: Float64Array, change: (value: number, point: number[]) => number): void {
    const kept = this.points.map((point, place) => {
      const share = taper(this.distanceTo(point) / this.radius);
      return share && share * change(values[this.indices[place]], point);
    });
    values.fill(0);
    this.indices.forEach((index, place) => (values[index] = kept[place]));
  }

  private distanceTo(point: ArrayLike<number>): number {
    const offset = this.separation(point, this.poles[0].at);
    return Math.sqrt(dot(offset, offset));
  }

  private separation(point: ArrayLike<number>, from: readonly number[]): number[] {
    const offset = offsetFrom(from, point);
    for (const period of this.periods) offset[period.axis] = nearestCopy(offset[period.axis], 0, period);
    return offset;
  }
}

function offsetFrom(origin: ArrayLike<number>, point: ArrayLike<number>): number[] {
  const offset = [];
  for (let axis = 0; axis < origin.length; axis++) offset.push(point[axis] - origin[axis]);
  return offset;
}

/** 1 up to 0.3, then smoothly down to 0 at 1. */
function taper(share: number): number {
  const along = (share - 0.3) / 0.7;
  if (along <= 0 || along >= 1) return along <= 0 ? 1 : 0;
  return 1 / (1 + Math.exp(1.5 / (1 - along) - 1.5 / along));
}

/** The source, and its images in the circle or the sphere that best fits each near wall. */
function findPoles(
  source: readonly number[],
  { component, coordinates }: Site,
  walls: readonly WallCondition[],
): Pole[] {
  let poles: Pole[] = [{ at: source, sign: 1 }];
  component.sides.forEach((ends, axis) =>
    ends.forEach((side, end) => {
      const wall = end * component.cells[axis];
      if (side.kind !== "wall" || Math.abs(coordinates[axis] - wall) > imageCells) return;
      const foot = Array.from(coordinates).with(axis, wall);
      const others = range(foot.length).filter((other) => other !== axis);
      const stepsTo = (other: number, steps: number): number[] =>
        offsetFrom(component.position(foot), component.position(foot.with(other, foot[other] + steps)));
      for (let iteration = 0; iteration < 20; iteration++) {
        for (const other of others) {
          const tangent = offsetFrom(stepsTo(other, -1e-3), stepsTo(other, 1e-3)).map((value) => value / 2e-3);
          foot[other] += dot(offsetFrom(component.position(foot), source), tangent) / dot(tangent, tangent);
        }
      }
      const [origin, normal] = [component.position(foot), outwardNormal(component, foot, axis, end)];
      const around = others.flatMap((other) => [-0.5, 0.5].map((steps) => stepsTo(other, steps)));
      const curvature =
        around.reduce((sum, offset) => sum + (2 * dot(offset, normal)) / dot(offset, offset), 0) / around.length;
      // A source on the wall itself is moved just off it, where the two poles' slopes cancel in a definite way.
      const leastDepth = 2e-4 * Math.hypot(...around[0]);
      poles = poles.flatMap(({ at, sign }) => {
        const depth = -dot(offsetFrom(origin, at), normal);
        const kept = Math.max(depth, leastDepth);
        const moved = (distance: number): number[] =>
          at.map((value, along) => value + (depth + distance) * normal[along]);
        const isDirichlet = conditionOn(side, walls)?.derivative === 0;
        return [
          { at: moved(-kept), sign },
          {
            at: moved(kept / (1 + curvature * kept)),
            sign: isDirichlet ? -sign / (1 + curvature * kept) ** (source.length - 2) : sign,
          },
        ];
      });
    }),
  );
  return poles;
}
