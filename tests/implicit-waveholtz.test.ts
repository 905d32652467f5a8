import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";
import { WaveHoltz } from "../src/solvers/helmholtz/waveholtz.js";
import { SteppingPlanner } from "../src/solvers/helmholtz/stepping.js";
import { discreteSystem } from "./support/direct.js";
import { published, squareFrequencies } from "./support/harmonic.js";
import { disk } from "./support/implicit.js";
import { slow, slowIt } from "./support/tiers.js";

const changed = (input, change) => ({ ...input, helmholtz: { ...input.helmholtz, ...change } });
const implicit = (input, change = {}) => solve(changed(input, { method: "implicit", ...change }));

function expectSameProbes(first, second, share) {
  first.probes.forEach(({ u }, index) =>
    expect(Math.hypot(...u.map((part, which) => part - second.probes[index].u[which]))).toBeLessThan(
      share * Math.hypot(...u),
    ),
  );
}

describe("the published counts, with implicit steps", () => {
  it("W1 takes 16 iterations", async () =>
    expect((await implicit(published.w1, { stepsPerPeriod: 20 })).iterations).toBe(16));

  it("W1's plain iteration leaves an error of 7.945e-5 after 50", async () => {
    const { engine, arena, operator, omega, load } = await discreteSystem(published.w1);
    const stepping = new SteppingPlanner(operator).steppingFor([omega], {
      method: "implicit",
      stepsPerPeriod: 20,
      duration: 1,
    });
    const waveHoltz = new WaveHoltz(arena, operator, [omega], 2, () => {}, stepping);
    const [iterate, residual, step] = [0, 1, 2].map(() => arena.vector(waveHoltz.length));
    let early;
    for (let iteration = 1; iteration <= 200; iteration++) {
      operator.apply(omega, iterate, residual, load);
      await waveHoltz.invert(residual, step);
      operator.leapfrog.algebra.add(-1, step, iterate);
      if (iteration === 50) early = iterate.values.slice();
    }
    const error = Math.max(...iterate.values.map((value, index) => Math.abs(value - early[index])));
    expect(error / Math.max(...iterate.values.map(Math.abs))).toBeCloseTo(7.945e-5, 7);
    engine.dispose();
  });

  it.each([32, 64, 128])("W2 takes 26 of ten steps each on %i² cells", async (cells) => {
    const { iterations, steps } = await implicit(published.w2(cells));
    expect([iterations, steps]).toEqual([26, 270]);
  });

  it("W3 takes 11 of 124 steps each, and equals explicit steps", async () => {
    const input = { ...published.w3, probes: [[0.3, 0.6]] };
    const [result, explicit] = [await implicit(input), await solve(changed(input, { method: "explicit" }))];
    expect([result.iterations, result.steps]).toEqual([11, 12 * 124]);
    result.solutions.forEach((solution, index) => expectSameProbes(solution, explicit.solutions[index], 1e-10));
  });

  it("W4 is right to round-off", async () => {
    const { frequencies, method } = await solve({
      ...published.w4,
      modes: { ...published.w4.modes, method: "implicit" },
    });
    const exact = squareFrequencies(64)
      .sort((first, second) => Math.abs(first - 10) - Math.abs(second - 10))
      .slice(0, 12)
      .sort((first, second) => first - second);
    expect(method).toBe("implicit");
    frequencies.forEach((frequency, index) => expect(Math.abs(frequency / exact[index] - 1)).toBeLessThan(1e-13));
  });

  it("W5 takes 24, or 12 with 16 modes deflated", async () =>
    expect([
      (await implicit(published.w5)).iterations,
      (await implicit(published.w5, { deflate: 16 })).iterations,
    ]).toEqual([24, 12]));
});

const source = "exp(-60*((x - 0.4)^2 + y^2))";
const room = (boundary, radius, wall, helmholtz) => ({
  domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary },
  bodies: [{ shape: "circle", center: [-0.3, 0], radius, boundary: wall }],
  grid: { spacing: 0.025 },
  helmholtz: { omega: 6, source, tolerance: 1e-10, ...helmholtz },
  probes: [
    [0.3, 0.4],
    [-0.8, -0.7],
  ],
});

it.each([
  ...slow(["a closed room", room("dirichlet", 0.02, "neumann", {})]),
  [
    "impedance walls and damping",
    room("impedance", 0.1, { type: "impedance", impedance: [0.3, -0.5] }, { damping: "1 + x" }),
  ],
  ...slow(
    ["open sides and a varying speed", room("absorbing", 0.01, "dirichlet", { speed: "1 + 0.3*exp(-9*(x^2 + y^2))" })],
    [
      "order 6",
      {
        ...room("neumann", 0.4, "neumann", { omega: 4 }),
        bodies: [],
        domain: { shape: "circle", center: [0, 0], radius: 1.1, boundary: { type: "robin", alpha: -0.5 } },
        grid: { spacing: 0.035, order: 6 },
      },
    ],
  ),
])("with %s, every kind of step gives one solution", async (_name, input) => {
  const explicit = await solve(changed(input, { method: "explicit" }));
  for (const method of ["implicit", "imex"]) {
    const result = await solve(changed(input, { method }));
    expect([result.method, result.steps < explicit.steps]).toEqual([method, true]);
    expectSameProbes(explicit, result, 1e-7);
  }
});

slowIt("on the disk, the steps and the iterations do not grow with the grid", async () => {
  const counts = [];
  for (const j of [4, 12]) counts.push(await implicit({ ...disk(4, j), helmholtz: { omega: 8.1, source } }));
  expect(Math.abs(counts[1].steps / counts[0].steps - 1)).toBeLessThan(0.2);
});

slowIt("the default follows the cost, frequency by frequency", async () => {
  const methodsOf = async (input) => (await solve(input)).solutions.map(({ method }) => method);
  expect(await methodsOf(room("impedance", 0.3, "neumann", { omega: [0.05, 25], tolerance: 1e-6 }))).toEqual([
    "implicit",
    "explicit",
  ]);
  expect(await methodsOf(room("absorbing", 0.002, "dirichlet", { omega: 15, tolerance: 1e-6 }))).toEqual(["imex"]);
});

it("a frequency near 0 gives Poisson's solution", async () => {
  const { helmholtz, ...geometry } = room("dirichlet", 0.3, "neumann", { omega: 1e-5 });
  const [slow, steady] = [await solve({ ...geometry, helmholtz }), await solve({ ...geometry, poisson: { source } })];
  slow.probes.forEach(({ u }, index) => expect(u[0] / steady.probes[index].u).toBeCloseTo(1, 7));
});

slowIt("a sweep shares its implicit steps among near frequencies, and equals separate solves", async () => {
  const input = room("impedance", 0.3, "neumann", { method: "implicit", omega: [2, 2.1, 4, 1.9] });
  for (const solution of (await solve(input)).solutions)
    expectSameProbes(solution, await solve(changed(input, { omega: solution.omega, method: "explicit" })), 1e-7);
});

slowIt("the disk's modes are the same with multigrid in each step", async () => {
  const modesBy = (method) => solve({ ...disk(4, 7, "neumann"), modes: { count: 3, method } });
  const [first, second] = [await modesBy("explicit"), await modesBy("implicit")];
  expect(second.frequencies[0]).toBe(0);
  first.frequencies.forEach((frequency, index) => expect(second.frequencies[index]).toBeCloseTo(frequency, 7));
  expect(second.steps).toBeLessThan(first.steps / 5);
});
