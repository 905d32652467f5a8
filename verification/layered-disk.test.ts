// The layered disk of Xia and others, "High-order accurate schemes for Maxwell's equations with nonlinear active media and
// material interfaces". A collar has cells of 0.8 spacings and a fixed number of lines. On the first of these grids such
// collars would fill the thin coats, and on the last only half of them, so the largest cells there would shrink by less
// than the spacing does. To refine evenly, every cell here has the spacing.
import { expect, it, vi } from "vitest";
import { layeredDisk } from "../tests/support/atoms.js";
import { orderOf } from "../tests/support/maxwell.js";
import { record } from "./support/record.js";

vi.mock("../src/case/shapes.js", async (original) => {
  const shapes = await original();
  return {
    ...shapes,
    sceneOfFigures(...given) {
      const scene = shapes.sceneOfFigures(...given);
      return { ...scene, bodies: scene.bodies.map((wall) => ({ ...wall, isHardBody: false })) };
    },
  };
});

it.each([4, 2])("published: a layered disk of four-level atoms converges at order %i", async (order) => {
  const spacings = [1, 1.4, 1.96].map((factor) => 1 / (128 * factor));
  const { field, populations, stray } = await layeredDisk(spacings, order);
  for (const [name, changes] of Object.entries({ E: field, N: populations })) {
    const observed = orderOf(changes, spacings.slice(1));
    if (name === "E")
      record("atoms", "A disk of them in two thin coats, 1/128 to 1/251", { [`p = ${order}`]: observed.toFixed(2) });
    expect.soft(observed).toBeGreaterThan(order - 0.3);
  }
  expect(stray).toBeLessThan(1e-14);
});
