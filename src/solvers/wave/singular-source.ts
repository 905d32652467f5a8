// A point source near a wall or an overlap, in the plane. Near it the solution is a smooth field plus
//
//   Ψ = Σ_j Ψ_j ∂_t^(2j) w        Ψ_j = (1 + ½ + … + 1/j − ln r) · (r/2c)^(2j) / (2πc² j!²)
//
// for which L Ψ_j = Ψ_(j−1). The source is whatever the whole scheme (interpolation, ghost values and damping
// included) leaves over when it is applied to Ψ. The medium is taken as uniform around the source.
import { dot, range } from "../../algebra/arrays.js";
import { convolve, factorial } from "../../algebra/polynomials.js";
import { constantFormula, valuesAt } from "../../geometry/formula.js";
import { outwardNormal } from "../../grid/normals.js";
import type { Site } from "../../grid/sampling.js";
import { Constraints } from "../../operators/constraints.js";
import { Discretization } from "../../operators/discretization.js";
import { createDamping } from "../../operators/damping.js";
import { createProfile, type Profile } from "../../operators/profile.js";
import { SourceNeighbourhood } from "../../operators/source-neighbourhood.js";
import { polynomialOperator } from "../../operators/stencil-operator.js";
import { timeDifferences } from "../../operators/time-samples.js";
import type { DataSlots } from "../../operators/walls/closure.js";
import type { Vector } from "../../runtime/arena.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Stepping, TimeWeights } from "./forcing.js";
import { stepWeights } from "./scheme.js";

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
  const near = new SourceNeighbourhood(grid, walls, at, site, path);
  const singular: SingularField = (j, point) => singularTerm(near, speed, j, point);
  const cutOff = (field: Vector, change: (value: number, point: number[]) => number): Profile => {
    near.cutOff(field.values, change);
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
        near.indices.forEach((index, place) => (values[index] = singular(j, near.points[place]).value));
        for (const slots of constraints.slots) writeWallData(values, slots, singular, j);
        constraints.apply(term);
        step(term, result, 0, result);
        const exact = (point: number[]): number =>
          dot(
            range(j + 1).map((m) => singular(j - m, point).value),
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

type SingularField = (j: number, point: ArrayLike<number>) => { value: number; gradient: number[] };

/** Ψ_j, of a source and its images. */
function singularTerm(
  near: SourceNeighbourhood,
  speed: number,
  j: number,
  point: ArrayLike<number>,
): ReturnType<SingularField> {
  const harmonic = range(j).reduce((sum, k) => sum + 1 / (k + 1), 0);
  const result = { value: 0, gradient: [0, 0] };
  near.forEachPole(point, (sign, offset, distance) => {
    const power = (sign * (distance / (2 * speed)) ** (2 * j)) / (2 * Math.PI * (speed * factorial(j)) ** 2);
    const logarithm = harmonic - near.logarithm(distance);
    result.value += power * logarithm;
    offset.forEach(
      (along, axis) => (result.gradient[axis] += (power * (2 * j * logarithm - 1) * along) / distance ** 2),
    );
  });
  return result;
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
      const term = power <= j && singular(j - power, point);
      values[start + power * nodes.length + place] = term
        ? condition.value * term.value + condition.derivative * dot(term.gradient, normal)
        : 0;
    }
  });
}
