import { expect, it } from "vitest";
import { orders } from "../tests/support/orders.js";
import { expectDecay, roughRun, threeBodies } from "../tests/support/rough.js";
import { countUnstable } from "../tests/support/spectrum.js";
import { printRow } from "./print.js";

it.each([2, 4])(
  "of 101 pairs of grids on a line at order %i, most are unstable, and none with dissipation",
  async (order) => {
    const [without, withDissipation] = [await countUnstable(order, 0, 101), await countUnstable(order, 1, 101)];
    printRow(`unstable pairs of grids, order ${order}`, [], `${without} without dissipation, ${withDissipation} with`);
    expect(Math.abs(without - 60)).toBeLessThan(15);
    expect(withDissipation).toBe(0);
  },
);

const walls = {
  soft: Array(4).fill("dirichlet"),
  mixed: ["neumann", "neumann", "dirichlet", "neumann"],
  hard: Array(4).fill("neumann"),
};

it.each(orders.flatMap((order) => Object.keys(walls).map((kind) => [order, kind])))(
  "rough data among three bodies decay over 100,000 steps at order %i, between %s walls",
  async (order, kind) => {
    const history = await roughRun(threeBodies(order, walls[kind]), 100_000, 5);
    printRow(
      `energy of rough data, order ${order}, ${kind} walls`,
      history.energies,
      `last peak ${history.peaks.at(-1).toFixed(2)}`,
    );
    expectDecay(history);
    expect(history.peaks.at(-1)).toBeLessThan(history.peaks[0]);
  },
);

it.each(orders)("rough data stay drained from an open box over 100,000 steps at order %i", async (order) => {
  const domain = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" };
  const bodies = [{ shape: "circle", center: [0.3, 0], radius: 0.6, boundary: "neumann" }];
  const { energies } = await roughRun({ domain, bodies, grid: { spacing: 0.04, order } }, 100_000, 5);
  printRow(`energy of rough data, order ${order}, open box`, energies);
  expect(Math.max(...energies.slice(1))).toBeLessThan(1e-6 * energies[0]);
});
