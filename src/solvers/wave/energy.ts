import { dot, range } from "../../algebra/arrays.js";
import { quadratureWeights } from "../../grid/quadrature.js";
import { differentiate, evenDifferences } from "../../operators/axis-differences.js";
import { activePoints, forEachBatch } from "../../operators/field-points.js";
import type { WaveStepper } from "./stepper.js";
import { fillFieldHalos } from "../../grid/ranks/halos.js";

/** Measures E = ½ ∫ (u_t²/c² + |∇u|²)/ρ over the physical region. */
export class EnergyMeter {
  /** The quadrature weights, over ρc². */
  private readonly weights: Float64Array;

  constructor(private readonly stepper: WaveStepper) {
    const { grid, medium } = stepper.discretization;
    const weights = (this.weights = quadratureWeights(grid));
    forEachBatch(grid, activePoints, ({ coordinates, layout }) => {
      const [speed, density] = [medium.speed, medium.density].map((property) => {
        const values = new Float64Array(layout.indices.length);
        property.evaluate(coordinates, 0, values);
        return values;
      });
      layout.indices.forEach(
        (index, place) => (weights[index] &&= weights[index] / (density[place] * speed[place] ** 2)),
      );
    });
  }

  measure(): number {
    const { stepper, weights } = this;
    const { store, current, previous, timeStep, discretization } = stepper;
    const [{ arena }, { fieldLength }] = [store, stepper.constraints];
    return arena.temporary((scratch) => {
      // With d = U(n+1) − U(n−1) and the step's operator A = 2 + Δt² L + …, 12 Δt u_t = 8d − A d to fourth order.
      const [change, rate] = range(2).map(() => store.create(fieldLength, scratch));
      stepper.predict(change);
      arena.kernels.combine(fieldLength, 1, change.address, -1, previous.address, change.address);
      arena.kernels.combine(fieldLength, -6, change.address, 0, change.address, rate.address);
      stepper.stepOperator(change, change, -8, rate);

      const [values, rates] = [current, rate].map((field) => store.read(field, fieldLength));
      fillFieldHalos(discretization.grid, values);
      const slopes = new Float64Array(discretization.grid.dimension);
      let sum = 0;
      for (const { component, coefficients } of discretization.parts) {
        const { dimension, strides, order } = component;
        component.forEachRow(component.firstNode, component.lastNode, (node, start, length) => {
          for (let index = component.offset + start, left = length; left > 0; left--, index++, node[0]++) {
            if (weights[index] === 0) continue;
            const tile = coefficients.tileAt(node);
            const at = tile.origin + dot(node, tile.strides);
            let density = (rates[index] / (12 * timeStep)) ** 2;
            for (let l = 0; l < dimension; l++) {
              slopes[l] = differentiate(evenDifferences.first, order / 2, values, index, strides[l]);
              for (let m = 0; m <= l; m++)
                density += (m === l ? 1 : 2) * tile.second[l * dimension + m][at] * slopes[l] * slopes[m];
            }
            sum += weights[index] * density;
          }
        });
      }
      return arena.communicator.sum(sum) / 2;
    });
  }
}
