import { extent, lastAtMost, range } from "../algebra/arrays.js";
import { gaussRule } from "../algebra/gauss.js";
import { formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import type { Box } from "./box.js";
import { type Curve, type CurvePoint, fullTurn } from "./curves.js";
import type { Polyline } from "./polyline.js";

/** A point of a wall. The normal points into the region, and the curvature is positive where the wall bulges into it. */
export interface WallPoint {
  readonly distance: number;
  readonly x: number;
  readonly y: number;
  readonly normalX: number;
  readonly normalY: number;
  readonly curvature: number;
}

/** One side of a box. */
export interface BoxSide {
  readonly axis: number;
  readonly end: number;
}

/**
 * Where a wall ends on a side of the box. At a `corner` it meets a wall at a right angle. Otherwise it has become
 * straight, and goes on `along` a wall, or makes an `exit` at right angles through an absorbing side.
 */
export interface WallEnd extends BoxSide {
  readonly kind: "corner" | "along" | "exit";
  /** How much further a collar may follow it. */
  readonly spare: number;
}

/** A smooth wall of the region, measured by the distance along it. */
export interface Wall {
  readonly path: KeyPath;
  /** Close enough together to show every bend, from a distance of 0 to the perimeter. */
  readonly samples: readonly WallPoint[];
  readonly perimeter: number;
  /** Its two ends, unless it closes. */
  readonly ends?: readonly WallEnd[];
  /** It may close only across a periodic side, this far from where it starts. */
  readonly shift?: readonly number[];
  /** The walls of the box that it ends on or runs along. */
  readonly sidesMet?: readonly BoxSide[];
  /** With no iterations the point is on the wall, but may be a little way along it from there. */
  at(distance: number, iterations?: number): WallPoint;
}

export function polylineOf({ samples }: Wall): Polyline {
  return samples.flatMap(({ x, y }) => [x, y]);
}

export function boundsOfPoints(points: readonly { x: number; y: number }[]): Box {
  const [x, y] = [extent(points.map((point) => point.x)), extent(points.map((point) => point.y))];
  return { min: [x[0], y[0]], max: [x[1], y[1]] };
}

/** The tangent turns by at most this many radians from one sample to the next. */
export const largestTurn = 0.04;
const smallestParameterStep = 1e-9;
const sampleLimit = 200_000;

/** One curve as a wall. It is closed, unless the region is said to lie on its left. */
export class CurvedWall implements Wall {
  readonly samples: readonly WallPoint[];
  readonly perimeter: number;
  private readonly parameters: number[] = [0];
  private readonly speeds: number[];
  private readonly distances: number[] = [0];
  /** 1 if the region lies to the right of the curve's direction, −1 if to the left. */
  readonly side: number;

  constructor(
    private readonly curve: Curve,
    region: "inside" | "outside" | "left",
    readonly path: KeyPath,
  ) {
    const seeds = [...range(129).map((index) => (fullTurn * index) / 128), ...curve.landmarks].sort((a, b) => a - b);
    const points = [curve.at(0)];
    for (const seed of seeds) {
      if (seed - this.parameters[points.length - 1] > smallestParameterStep)
        this.sampleUpTo(seed, curve.at(seed), points);
    }
    if (region !== "left") points[points.length - 1] = points[0];
    const area = points.slice(1).reduce((sum, point, index) => {
      return sum + (points[index].x + point.x - 2 * points[0].x) * (point.y - points[index].y);
    }, 0);
    this.side = region !== "left" && area > 0 === (region === "outside") ? 1 : -1;
    this.speeds = points.map(speed);
    this.perimeter = this.distances[points.length - 1];
    this.samples = points.map((point, index) => this.describe(point, this.distances[index]));
  }

  /** By Newton's method on the arc length. */
  at(distance: number, iterations = 8): WallPoint {
    const { parameters, distances } = this;
    const index = Math.max(0, Math.min(distances.length - 2, lastAtMost(distances, distance)));
    const start = parameters[index];
    const span = parameters[index + 1] - start;
    const length = distances[index + 1] - distances[index];
    const share = (distance - distances[index]) / length;
    // Hermite's cubic through the two samples, whose slopes are known from their speeds.
    const before = length / this.speeds[index] - span;
    const after = length / this.speeds[index + 1] - span;
    let parameter = start + share * (span + (1 - share) * (before * (1 - share) - after * share));
    let point = this.curve.at(parameter);
    for (let iteration = 0; iteration < iterations; iteration++) {
      const step = (distance - distances[index] - this.lengthBetween(start, parameter)) / speed(point);
      parameter += step;
      point = this.curve.at(parameter);
      if (Math.abs(step) < 1e-6 * span) break;
    }
    return this.describe(point, distance);
  }

  /** Adds samples up to a parameter, halving the step until both the tangent and the speed change little in it. */
  private sampleUpTo(end: number, endPoint: CurvePoint, points: CurvePoint[]): void {
    const start = this.parameters[points.length - 1];
    const startPoint = points[points.length - 1];
    const middle = this.curve.at((start + end) / 2);
    const change = (from: CurvePoint, to: CurvePoint): number => Math.hypot(to.dx - from.dx, to.dy - from.dy);
    const bend = Math.max(
      change(startPoint, middle) + change(middle, endPoint),
      (end - start) * Math.hypot(middle.ddx, middle.ddy),
    );
    if (bend < largestTurn * speed(middle)) {
      this.distances.push(this.distances[points.length - 1] + this.lengthBetween(start, end));
      this.parameters.push(end);
      points.push(endPoint);
    } else if (end - start < smallestParameterStep || points.length > sampleLimit) {
      throw new InputError(
        this.path,
        `the shape is not smooth near ${formatPoint([middle.x, middle.y])}: it has a cusp, stands still or has too many ` +
          "bends. Give a curve that moves smoothly as s grows, or a polygon with a cornerRadius.",
      );
    } else {
      this.sampleUpTo((start + end) / 2, middle, points);
      this.sampleUpTo(end, endPoint, points);
    }
  }

  private lengthBetween(start: number, end: number): number {
    const half = (end - start) / 2;
    let length = 0;
    for (let node = 0; node < gaussRule.length; node++)
      length += half * gaussRule[node][1] * speed(this.curve.at(start + half * (1 + gaussRule[node][0])));
    return length;
  }

  private describe(point: CurvePoint, distance: number): WallPoint {
    const scale = this.side / speed(point);
    const curvature = (point.dx * point.ddy - point.dy * point.ddx) * scale ** 3;
    return { distance, x: point.x, y: point.y, normalX: scale * point.dy, normalY: -scale * point.dx, curvature };
  }
}

function speed(point: CurvePoint): number {
  return Math.sqrt(point.dx ** 2 + point.dy ** 2);
}
