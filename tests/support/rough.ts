// Long runs from random data, which hold every mode that could grow.
import { expect } from "vitest";
import { createEngine, createGrid, createWaveSolver } from "../../src/index.js";
import { seededRandom } from "./scenes.js";

/** Three unlike bodies in a box, with the walls' boundaries in turn. */
export function threeBodies(order, [outer, first, second, third], spacing = 0.025) {
  return {
    domain: { shape: "box", min: [-1.3, -1.2], max: [1.3, 1.2], boundary: outer },
    bodies: [
      { shape: "circle", center: [-0.55, 0.45], radius: 0.28, boundary: first },
      { shape: "ellipse", center: [0.55, 0.4], radii: [0.36, 0.28], angle: 40, boundary: second },
      {
        shape: "curve",
        x: "(0.33 + 0.02*cos(3*s))*cos(s)",
        y: "-0.5 + (0.33 + 0.02*cos(3*s))*sin(s)",
        boundary: third,
      },
    ],
    grid: { spacing, order },
  };
}

/** The energy and the largest magnitude at the start and after each of some equal stretches of steps. */
export async function roughRun(geometry, steps, stretches = 10, wave = {}) {
  const random = seededRandom(1);
  const engine = await createEngine();
  const solver = await createWaveSolver(engine, await createGrid(geometry), {
    initial: { u: () => random() - 0.5 },
    ...wave,
  });
  const history = { energies: [], peaks: [] };
  for (let stretch = 0; stretch <= stretches; stretch++) {
    solver.step(stretch && steps / stretches);
    history.energies.push(solver.energy());
    const blocks = solver.field().blocks();
    history.peaks.push(
      Math.max(...blocks.map(({ values }) => values.reduce((peak, value) => Math.max(peak, Math.abs(value) || 0), 0))),
    );
  }
  engine.dispose();
  return history;
}

/** The energy must fall over every stretch. */
export function expectDecay({ energies }) {
  energies.slice(1).forEach((energy, stretch) => expect(energy).toBeLessThan(energies[stretch]));
}
