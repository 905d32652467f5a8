import { expect, it } from "vitest";
import { orders } from "../tests/support/orders.js";
import { expectDecay, roughRun, threeBodies } from "../tests/support/rough.js";
import { countUnstable } from "../tests/support/spectrum.js";
import { record, short } from "./support/record.js";

it.each([2, 4])(
  "of 101 pairs of grids on a line at order %i, most are unstable, and none with dissipation",
  async (order) => {
    const [without, withDissipation] = [await countUnstable(order, 0, 101), await countUnstable(order, 1, 101)];
    record("pairs", "Without dissipation", { [`p = ${order}`]: without });
    record("pairs", "With it", { [`p = ${order}`]: withDissipation });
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
    if (kind === "mixed")
      record("noise", String(order), {
        "At the start": short(history.energies[0]),
        "After 20,000 steps": short(history.energies[1]),
        "After 100,000": short(history.energies[5]),
      });
    expectDecay(history);
    expect(history.peaks.at(-1)).toBeLessThan(history.peaks[0]);
  },
);

it.each(orders)("rough data stay drained from an open box over 100,000 steps at order %i", async (order) => {
  const domain = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" };
  const bodies = [{ shape: "circle", center: [0.3, 0], radius: 0.6, boundary: "neumann" }];
  const { energies } = await roughRun({ domain, bodies, grid: { spacing: 0.04, order } }, 100_000, 5);
  record("noise", String(order), { "Share left in an open box": short(Math.max(...energies.slice(1)) / energies[0]) });
  expect(Math.max(...energies.slice(1))).toBeLessThan(1e-6 * energies[0]);
});
