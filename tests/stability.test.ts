import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";
import { expectDecay, roughRun, threeBodies } from "./support/rough.js";
import { countUnstable } from "./support/spectrum.js";
import { slow } from "./support/tiers.js";

it.each([...slow(2), 4])(
  "two grids on a line are often unstable at order %i, and never with dissipation",
  async (order) => {
    expect(await countUnstable(order, 0, 12)).toBeGreaterThan(3);
    expect(await countUnstable(order, 1, 12)).toBe(0);
  },
);

describe.each([4, ...slow(2, 6, 8)])("at order %i, rough data decay", (order) => {
  const box = (boundary) => ({
    domain: { shape: "box", min: [0, 0], max: [1, 0.9], boundary },
    grid: { spacing: 0.05, order },
  });
  const medium = { speed: "1 + 0.3*sin(3*x + 2*y)", density: "exp(x - y^2)" };

  // At order 8 three components meet in the gaps, which is unstable unless their differences are damped.
  it("among three bodies", async () =>
    expectDecay(await roughRun(threeBodies(order, ["dirichlet", "neumann", "dirichlet", "neumann"]), 4000, 4)));

  it("between hard walls, with no drift", async () => {
    const drum = {
      domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "neumann" },
      grid: { spacing: 0.033, order },
    };
    const { peaks } = await roughRun(drum, 10_000, 2);
    expect(peaks[2]).toBeLessThan(0.7 * peaks[0]);
  });

  it("in the corners of a varying medium", async () => {
    expectDecay(
      await roughRun(box({ xmin: "neumann", xmax: "dirichlet", ymin: "neumann", ymax: "dirichlet" }), 8000, 4, medium),
    );
  });

  it.each([3, 100, 1000, 1e9])("between Robin walls with alpha %i", async (alpha) =>
    expectDecay(await roughRun(box({ type: "robin", alpha }), 8000, 4)),
  );
});

it("an unstable problem is refused, and one that is only rough is solved with a note", async () => {
  const withSpeed = (speed) =>
    solve({
      domain: { shape: "box", min: [0, 0], max: [1, 1], boundary: "dirichlet" },
      grid: { spacing: 0.025 },
      wave: { speed, source: 1, endTime: 0.1 },
    });
  await expect(withSpeed("1 + (x + 0.3*y > 0.6)")).rejects.toThrow(/wave.speed: changes too fast.*unstable/);
  expect((await withSpeed("1 + (y > 0.5)")).notes).toEqual([expect.stringMatching(/wave.speed: changes too fast/)]);
  expect((await withSpeed("1.5 + 0.5*tanh(8*(x + 0.3*y - 0.6))")).notes).toEqual([]);
});
