import { expect, it } from "vitest";
import { forEachNode } from "../src/algebra/arrays.js";
import { constantFormula } from "../src/geometry/formula.js";
import { createGrid } from "../src/index.js";
import { Coefficients } from "../src/operators/coefficients.js";
import { PowerStencils } from "../src/operators/powers.js";
import { separablePolynomial } from "../src/operators/separable-powers.js";

it.each([
  [2, 2],
  [2, 4],
  [2, 6],
  [2, 8],
  [3, 4],
  [3, 6],
])(
  "in %i dimensions at order %i, products of axes give the powers of L in a corner of layers",
  async (dimension, order) => {
    const { composite } = await createGrid({
      domain: {
        shape: "box",
        min: [0, 0, 0].slice(0, dimension),
        max: [1, 1.13, 0.94].slice(0, dimension),
        boundary: { type: "absorbing", cells: 16 },
      },
      grid: { spacing: 0.1, order },
    });
    const [component] = composite.components;
    const medium = { speed: constantFormula(1.3), density: constantFormula(1) };
    const coefficients = new Coefficients(component, medium, composite.bounds);
    const weights = [2, 4e-3, -3e-5, 2e-7, 1e-9].slice(0, order / 2 + 1);
    const powers = new PowerStencils(coefficients, order / 2);
    const fill = separablePolynomial(coefficients, weights, powers.offsets);
    const [first, last] = [
      [2, 12, 15],
      [20, 18, 16],
    ].map((node) => node.slice(0, dimension));
    let worst = 0;
    forEachNode(first, last, (node) => {
      const [expected, found] = [0, 1].map(() => new Float64Array(powers.offsets.length));
      powers.visit(node);
      weights.forEach((weight, power) => powers.addPower(power, order / 2, weight, expected));
      fill(node, found);
      worst = Math.max(worst, ...found.map((value, entry) => Math.abs(value - expected[entry])));
      expect(found.reduce((sum, value) => sum + value)).toBeCloseTo(2, 11);
    });
    expect(worst).toBeLessThan(1e-12);
  },
);
