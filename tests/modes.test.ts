import * as cephes from "cephes";
import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { published, squareFrequencies, unitSquare } from "./support/harmonic.js";
import { slowIt } from "./support/tiers.js";

await cephes.compiled;

const disk = (boundary) => ({ shape: "circle", center: [0, 0], radius: 1, boundary });

/** The frequencies below 12 at which a function of the angular order and the frequency is 0, with multiplicity. */
function rootsOf(determinant) {
  const roots = [];
  for (let n = 0; n < 14; n++) {
    for (let low = Math.max(0.3, n / 2); low < 12; low += 0.1) {
      let [a, b] = [low, low + 0.1];
      if (determinant(n, a) * determinant(n, b) > 0) continue;
      while (b - a > 1e-13)
        [a, b] = determinant(n, a) * determinant(n, (a + b) / 2) > 0 ? [(a + b) / 2, b] : [a, (a + b) / 2];
      roots.push(...(n ? [a, a] : [a]));
    }
  }
  return roots.sort((first, second) => first - second);
}

const nearestOf = (all, near, count) =>
  all
    .toSorted((first, second) => Math.abs(first - near) - Math.abs(second - near))
    .slice(0, count)
    .sort((first, second) => first - second);

function expectFrequencies({ frequencies }, exact, tolerance) {
  expect(frequencies).toHaveLength(exact.length);
  exact.forEach((value, index) => expect(Math.abs(frequencies[index] - value)).toBeLessThanOrEqual(tolerance * value));
}

it("a drum has the zeros of the Bessel functions, their multiplicities and their shapes", async () => {
  const result = await solve({
    domain: disk("dirichlet"),
    grid: { spacing: 0.04, order: 6 },
    modes: { count: 9 },
    probes: [[0.3, 0.4]],
  });
  const exact = rootsOf(cephes.jv).slice(0, 9);
  expectFrequencies(result, exact, 1e-6);
  expect(result.modes.map(({ multiplicity }) => multiplicity)).toEqual([1, 2, 2, 2, 2, 1, 2, 2, 2]);
  expect(result.probes[0].u).toBeCloseTo(cephes.j0(exact[0] / 2), 5);
  // The two of a pair are orthogonal, so the sum of their squares is the same all round.
  const squares = (point) => result.modes[1].field.sample(point) ** 2 + result.modes[2].field.sample(point) ** 2;
  expect(squares([0.3, 0.4]) / squares([-0.5, 0])).toBeCloseTo(1, 2);
});

it("a hard room's lowest mode is a constant", async () => {
  const result = await solve({
    domain: disk("neumann"),
    grid: { spacing: 0.04, order: 4 },
    modes: { count: 6, speed: 2 },
  });
  const exact = rootsOf((n, x) => (n / x) * cephes.jv(n, x) - cephes.jv(n + 1, x));
  expectFrequencies(result, [0, ...exact.slice(0, 5).map((value) => 2 * value)], 1e-4);
  expect(result.modes[0].field.sample([0.5, -0.7])).toBeCloseTo(1, 7);
});

slowIt("a ring's modes near a frequency are all found, to the accuracy asked for", async () => {
  const bodies = [{ ...disk("dirichlet"), radius: 0.4 }];
  const result = await solve({
    domain: disk("dirichlet"),
    bodies,
    grid: { accuracy: 1e-5 },
    modes: { count: 5, near: 10.2 },
  });
  const exact = rootsOf((n, x) => cephes.jv(n, x) * cephes.yv(n, 0.4 * x) - cephes.jv(n, 0.4 * x) * cephes.yv(n, x));
  expectFrequencies(result, nearestOf(exact, 10.2, 5), 1e-5);
  expect(result.accuracy.basis).toBe("second grid");
});

it("W4 finds the square's twelve nearest 10, to round-off", async () => {
  expectFrequencies(await solve(published.w4), nearestOf(squareFrequencies(64), 10, 12), 1e-13);
});

it("finds all eight copies of a mode of the torus", async () => {
  const { modes } = await solve({ ...unitSquare(24, "periodic"), modes: { count: 9, near: 14 } });
  const frequency = 48 * Math.hypot(Math.sin(Math.PI / 24), Math.sin(Math.PI / 12));
  expect(
    modes.filter((mode) => Math.abs(mode.omega - frequency) < 1e-9).map(({ multiplicity }) => multiplicity),
  ).toEqual(Array(8).fill(8));
});

it("a thin strip, for which Weyl's law is far out, has the modes of a string with a varying speed", async () => {
  const domain = {
    shape: "box",
    min: [1, 0],
    max: [2, 0.06],
    boundary: "dirichlet",
    ymin: "periodic",
    ymax: "periodic",
  };
  const result = await solve({ domain, grid: { spacing: 0.02, order: 6 }, modes: { count: 4, speed: "x" } });
  expectFrequencies(
    result,
    [1, 2, 3, 4].map((n) => Math.hypot(0.5, (n * Math.PI) / Math.LN2)),
    1e-5,
  );
});

it("finds the lowest modes of a strip whose soft walls put them far above Weyl's estimate", async () => {
  const domain = { shape: "box", min: [0, 0], max: [4, 0.25], boundary: "dirichlet" };
  const result = await solve({ domain, grid: { spacing: 0.025, order: 6 }, modes: { count: 3 } });
  expectFrequencies(
    result,
    [1, 2, 3].map((n) => Math.PI * Math.hypot(n / 4, 4)),
    1e-5,
  );
});
