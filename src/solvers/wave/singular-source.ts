// A point source near a wall or an overlap, in the plane. Near it the solution is a smooth field plus
//
//   Ψ = Σ_j Ψ_j ∂_t^(2j) w        Ψ_j = (1 + ½ + … + 1/j − ln r) · (r/2c)^(2j) / (2πc² j!²)
//
// for which L Ψ_j = Ψ_(j−1). The source is whatever the whole scheme (interpolation, ghost values and damping
// included) leaves over when it is applied to Ψ. That falls off as a high power of r, and is cut off smoothly. An image
// behind each near wall keeps Ψ smooth along it. The medium is taken as uniform around the source.
import { dot, range } from "../../algebra/arrays.js";
import { invertJacobian } from "../../algebra/jacobians.js";
import { convolve, factorial } from "../../algebra/polynomials.js";
import { constantFormula, valuesAt } from "../../geometry/formula.js";
import { estimateJacobian } from "../../geometry/mapping.js";
import { nearestCopy, type Period } from "../../geometry/periods.js";
import type { Component } from "../../grid/component.js";
import type { Site } from "../../grid/sampling.js";
import { Constraints } from "../../operators/constraints.js";
import { Discretization } from "../../operators/discretization.js";
import { createDamping } from "../../operators/damping.js";
import { activePoints, forEachBatch } from "../../operators/field-points.js";
import { createProfile, type Profile } from "../../operators/profile.js";
import { polynomialOperator } from "../../operators/stencil-operator.js";
import { timeDifferences } from "../../operators/time-samples.js";
import { conditionOn, type WallCondition } from "../../operators/wall-condition.js";
import type { DataSlots } from "../../operators/walls/closure.js";
import type { Vector } from "../../runtime/arena.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import type { Stepping, TimeWeights } from "./forcing.js";
import { stepWeights } from "./scheme.js";

/** The source is cut off this many of the coarsest cells away, and a wall gets an image within this many of its own. */
const cutoffCells = 20;
const imageCells = 5;

interface Pole {
  readonly at: readonly number[];
  readonly sign: number;
}

export function singularProfiles(
  stepping: Stepping,
  at: readonly number[],
  site: Site,
  dissipation: number,
  path: KeyPath,
): { profile: Profile; weights: TimeWeights }[] {
  const { arena, timeStep } = stepping;
  const { grid, medium, walls } = stepping.discretization;
  const reach = grid.order / 2;
  const [speed] = valuesAt(medium.speed, [at], 0);
  const cellAt = (component: Component, point: readonly number[]): number =>
    component.inverse.estimate(point, new Float64Array(2));
  const coarsest = Math.max(...grid.components.map((component) => cellAt(component, at)));
  const room = Math.min(...grid.region.periods.map(({ length }) => length / 2)) - 4 * (reach + 1) * coarsest;
  const radius = Math.min(cutoffCells * coarsest, room);
  if (radius < (cutoffCells / 2) * coarsest) {
    throw new InputError(
      [...path, "at"],
      "is too close to a wall for so few cells across the period. Move the source away from the wall, or use a smaller spacing.",
    );
  }
  const singular = new SingularField(
    findPoles([...site.component.position(site.coordinates)], site, walls),
    speed,
    cellAt(site.component, at),
    grid.region.periods,
  );

  const near = { indices: [] as number[], points: [] as number[][] };
  forEachBatch(grid, activePoints, ({ coordinates: [x, y], layout }) => {
    layout.indices.forEach((index, place) => {
      if (singular.distanceTo(x[place], y[place]) > radius + 4 * (reach + 1) * coarsest) return;
      near.indices.push(index);
      near.points.push([x[place], y[place]]);
    });
  });
  const cutOff = (field: Vector, weight: (value: number, point: number[]) => number): Profile => {
    const { values } = field;
    const kept = near.indices.map((index, place) => {
      const [x, y] = near.points[place];
      return taper(singular.distanceTo(x, y) / radius) * weight(values[index], near.points[place]);
    });
    values.fill(0);
    near.indices.forEach((index, place) => (values[index] = kept[place]));
    return createProfile(arena, field);
  };

  return arena.temporary((scratch) => {
    const frozen = new Discretization(grid, { speed: constantFormula(speed), density: constantFormula(1) }, walls);
    const constraints = new Constraints(scratch, frozen, true);
    const taylor = stepWeights(grid.order, timeStep);
    const step = polynomialOperator(scratch, frozen, taylor);
    const damping = createDamping(scratch, frozen, timeStep, dissipation);
    const [term, result] = range(2).map(() => scratch.vector(constraints.fieldLength));
    return timeDifferences(reach, timeStep)
      .filter((_, derivative) => derivative % 2 === 0)
      .flatMap((samples, j) => {
        const { values } = term;
        near.indices.forEach((index, place) => (values[index] = singular.evaluate(j, near.points[place]).value));
        for (const slots of constraints.slots) writeWallData(values, slots, singular, j);
        constraints.apply(term);
        step(term, result, 0, result);
        const exact = (point: number[]): number =>
          dot(
            range(j + 1).map((m) => singular.evaluate(j - m, point).value),
            taylor,
          );
        const weights = { step: samples, start: convolve(samples, [1 / 12, 1 / 2, -1 / 12]) };
        const profiles: { profile: Profile; weights: TimeWeights }[] = [
          { profile: cutOff(result, (value, point) => exact(point) - value), weights },
        ];
        result.values.fill(0);
        if (damping?.(term, result) !== undefined) {
          profiles.push({
            profile: cutOff(result, (value) => -value),
            weights: { damping: convolve(samples, [-1, 0, 1]) },
          });
        }
        return profiles;
      });
  });
}

/** 1 up to 0.3, then smoothly down to 0 at 1. */
function taper(share: number): number {
  const along = (share - 0.3) / 0.7;
  if (along <= 0 || along >= 1) return along <= 0 ? 1 : 0;
  return 1 / (1 + Math.exp(1.5 / (1 - along) - 1.5 / along));
}

/** The Ψ_j of a source and its images. */
class SingularField {
  constructor(
    private readonly poles: readonly Pole[],
    private readonly speed: number,
    private readonly cellSize: number,
    private readonly periods: readonly Period[],
  ) {}

  distanceTo(x: number, y: number): number {
    const [dx, dy] = this.separation([x, y], this.poles[0].at);
    return Math.sqrt(dx * dx + dy * dy);
  }

  /** The value at a node on top of a pole is arbitrary, since the source is made to fit it. */
  evaluate(j: number, point: ArrayLike<number>): { value: number; gradient: number[] } {
    const harmonic = range(j).reduce((sum, k) => sum + 1 / (k + 1), 0);
    const result = { value: 0, gradient: [0, 0] };
    for (const { at, sign } of this.poles) {
      const offset = this.separation(point, at);
      const distance = Math.max(Math.hypot(...offset), 1e-30 * this.cellSize);
      const power =
        (sign * (distance / (2 * this.speed)) ** (2 * j)) / (2 * Math.PI * (this.speed * factorial(j)) ** 2);
      const logarithm = harmonic - Math.log(Math.max(distance / this.cellSize, 0.1));
      result.value += power * logarithm;
      offset.forEach(
        (along, axis) => (result.gradient[axis] += (power * (2 * j * logarithm - 1) * along) / distance ** 2),
      );
    }
    return result;
  }

  private separation(point: ArrayLike<number>, from: readonly number[]): number[] {
    const offset = [point[0] - from[0], point[1] - from[1]];
    for (const period of this.periods) offset[period.axis] = nearestCopy(offset[period.axis], 0, period);
    return offset;
  }
}

/** The source, and its images in the circle that best fits each near wall. */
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
      const positionAt = (steps: number): Float64Array =>
        component.position(foot.with(1 - axis, foot[1 - axis] + steps));
      const offsetFrom = (origin: ArrayLike<number>, point: ArrayLike<number>): number[] => [
        point[0] - origin[0],
        point[1] - origin[1],
      ];
      for (let iteration = 0; iteration < 20; iteration++) {
        const tangent = offsetFrom(positionAt(-1e-3), positionAt(1e-3)).map((value) => value / 2e-3);
        foot[1 - axis] += dot(offsetFrom(positionAt(0), source), tangent) / dot(tangent, tangent);
      }
      const [origin, normal] = [positionAt(0), outwardNormal(component, foot, axis, end)];
      const [before, after] = [-0.5, 0.5].map((steps) => offsetFrom(origin, positionAt(steps)));
      const curvature = (2 * (dot(before, normal) + dot(after, normal))) / (dot(before, before) + dot(after, after));
      // A source on the wall itself is moved just off it, where the two poles' slopes cancel in a definite way.
      const leastDepth = 1e-4 * Math.hypot(...offsetFrom(before, after));
      poles = poles.flatMap(({ at, sign }) => {
        const depth = -dot(offsetFrom(origin, at), normal);
        const kept = Math.max(depth, leastDepth);
        const moved = (distance: number): number[] =>
          at.map((value, along) => value + (depth + distance) * normal[along]);
        const isDirichlet = conditionOn(side, walls)?.derivative === 0;
        return [
          { at: moved(-kept), sign },
          { at: moved(kept / (1 + curvature * kept)), sign: isDirichlet ? -sign : sign },
        ];
      });
    }),
  );
  return poles;
}

function outwardNormal(component: Component, node: readonly number[], axis: number, end: number): number[] {
  const [jacobian, inverse] = range(2).map(() => new Float64Array(4));
  estimateJacobian(component.mapping, node, jacobian);
  invertJacobian(jacobian, 2, inverse);
  const gradient = [inverse[2 * axis], inverse[2 * axis + 1]];
  return gradient.map((value) => ((end ? 1 : -1) * value) / Math.hypot(...gradient));
}

/** Gives a wall the data that Ψ_j has there: B L^m Ψ_j = B Ψ_(j−m). */
function writeWallData(
  values: Float64Array,
  { face, start, powers }: DataSlots,
  singular: SingularField,
  j: number,
): void {
  const { component, condition, nodes, axis, end } = face;
  nodes.forEach((node, place) => {
    const [point, normal] = [component.position(node), outwardNormal(component, node, axis, end)];
    for (let power = 0; power < powers; power++) {
      const term = power <= j && singular.evaluate(j - power, point);
      values[start + power * nodes.length + place] = term
        ? condition.value * term.value + condition.derivative * dot(term.gradient, normal)
        : 0;
    }
  });
}
