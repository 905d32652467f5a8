import { range } from "../../algebra/arrays.js";
import type { Basis } from "../../algebra/krylov/basis.js";
import { quadratureWeights } from "../../grid/quadrature.js";
import { activePoints, forEachBatch } from "../../operators/field-points.js";
import type { Leapfrog } from "../helmholtz/leapfrog.js";

/** Makes each of some shapes orthogonal, in ∫ u v / (ρc²), to those before it that share its frequency. */
export function orthogonalizeShapes(
  { discretization: { grid, medium }, algebra }: Leapfrog,
  shapes: Basis,
  areAlike: (first: number, second: number) => boolean,
  count: number,
): void {
  const pairs = range(count).flatMap((later) =>
    range(later)
      .filter((earlier) => areAlike(later, earlier))
      .map((earlier) => [earlier, later]),
  );
  if (pairs.length === 0) return;
  const weights = quadratureWeights(grid);
  forEachBatch(grid, activePoints, ({ coordinates, layout: { indices } }) => {
    const [speeds, densities] = range(2).map(() => new Float64Array(indices.length));
    medium.speed.evaluate(coordinates, 0, speeds);
    medium.density.evaluate(coordinates, 0, densities);
    indices.forEach((index, place) => (weights[index] /= densities[place] * speeds[place] ** 2));
  });
  const product = (first: number, second: number): number => {
    const [u, v] = [shapes.at(first).values, shapes.at(second).values];
    return weights.reduce((sum, weight, index) => sum + weight * u[index] * v[index], 0);
  };
  for (const [earlier, later] of pairs)
    algebra.add(-product(earlier, later) / product(earlier, earlier), shapes.at(earlier), shapes.at(later));
}
