import { describe, expect, it } from "vitest";
import { toSteadyEquation } from "../src/case/poisson-equation.js";
import { createEngine, createGrid, predictMultigrid } from "../src/index.js";
import { SteadySolver } from "../src/solvers/poisson/steady-solver.js";
import { cycleRate, publishedRates, scenes, square } from "./support/multigrid.js";
import { seededRandom } from "./support/scenes.js";
import { slow, slowIt } from "./support/tiers.js";

describe.each(publishedRates)("the published row $cycle", ({ cycle, smoothing, twoGrid, rates }) => {
  it("is what local Fourier analysis gives", async () => {
    const { smoothingFactor, twoGridFactor } = await predictMultigrid(cycle);
    expect(Math.abs(smoothingFactor / smoothing - 1)).toBeLessThan(0.03);
    expect(Math.abs(twoGridFactor / twoGrid - 1)).toBeLessThan(0.03);
  });

  it.each(["W", "V"])("holds for %s cycles", async (kind) =>
    expect((await cycleRate(square(128), { multigrid: { ...cycle, cycle: kind } })).rate).toBeLessThan(
      1.5 * rates[kind],
    ),
  );
});

it.each([
  [2, { smoother: "jacobi" }],
  [4, {}],
  [6, {}],
  [8, { sweeps: [1, 1] }],
])("analysis predicts the rate that is measured at order %i with %j", async (order, cycle) => {
  const { twoGridFactor } = await predictMultigrid({ order, ...cycle });
  const { last } = await cycleRate(square(128, order), { multigrid: cycle }, { cycles: 16 });
  expect(Math.abs(last / twoGridFactor - 1)).toBeLessThan(0.1);
});

it("analysis gives the known smoothing factors", async () => {
  const factorOf = async (cycle) => (await predictMultigrid({ sweeps: [1, 0], ...cycle })).smoothingFactor;
  expect(await factorOf({ relaxation: 1 })).toBeCloseTo(1 / 4, 3);
  expect(await factorOf({ relaxation: 1, dimension: 3 })).toBeCloseTo(4 / 9, 3);
  expect(await factorOf({ smoother: "jacobi" })).toBeCloseTo(3 / 5, 3);
});

it.each([
  ["dirichlet", 0],
  ["neumann", 30],
  ["periodic", 30],
])("between %s sides, each coarse operator is R A P", async (boundary, screening) => {
  const { composite, walls } = await createGrid(square(96, 2, boundary));
  const engine = await createEngine();
  const { arena, multigrid } = new SteadySolver(
    engine.createArena(),
    composite,
    walls,
    toSteadyEquation({ screening, multigrid: {} }),
    false,
  );
  const random = seededRandom(3);
  expect(multigrid.stages.length).toBeGreaterThan(3);
  multigrid.stages.slice(1).forEach(({ system, transfers }, index) => {
    const fine = multigrid.stages[index].system;
    const [vector, direct, averaged] = [0, 1, 2].map(() => arena.vector(system.grid.length));
    const [prolonged, image] = [0, 1].map(() => arena.vector(fine.grid.length));
    for (const place of system.indices) vector.values[place] = random();
    system.constrain(vector);
    system.residual(vector, vector, direct, 0);
    transfers.prolong(vector, prolonged);
    fine.constrain(prolonged);
    fine.residual(prolonged, prolonged, image, 0);
    transfers.restrict(image, averaged);
    const { values } = averaged;
    expect(Math.max(...direct.values.map((value, place) => Math.abs(value - values[place])))).toBeLessThan(1e-9);
  });
  engine.dispose();
});

describe.each(Object.keys(scenes))("on %s", (name) => {
  it.each([...slow([2, "neumann"]), [4, "dirichlet"]])(
    "every level is coupled, and W[2,1] is fast at order %i with %s walls",
    async (order, boundary) => {
      const { rate, levels } = await cycleRate(scenes[name](263, order, boundary));
      expect(rate).toBeLessThan(0.035);
      expect(levels.length).toBeGreaterThanOrEqual(3);
      expect(levels.map((level) => level.order)).toEqual([order, ...levels.slice(1).map(() => 2)]);
      for (const { components, fringe } of levels) expect(Math.min(components - 1, fringe)).toBeGreaterThan(0);
    },
  );
});

it.each([6, ...slow(8)])("order %i converges over coarse levels of order 2", async (order) =>
  expect((await cycleRate(scenes["two bodies"](240, order, { type: "robin", alpha: 20 }))).rate).toBeLessThan(0.05),
);

it.each([97, 101, 127, 150])("%i cells converge as fast as a power of two", async (cells) => {
  for (const boundary of ["dirichlet", "periodic"])
    expect((await cycleRate(square(cells, 2, boundary))).rate).toBeLessThan(0.02);
});

it.each([
  [{ cycle: "V" }, 0.03],
  [{ cycle: "F" }, 0.03],
  [{ coarsening: 1.5, cycle: "V" }, 0.05],
  [{ coarsening: 3 }, 0.15],
  [{ smoother: "zebra" }, 0.03],
  [{ smoother: "jacobi" }, 0.3],
  [{ galerkin: false }, 0.07],
])("around two bodies, %j converges", async (multigrid, rate) =>
  expect((await cycleRate(scenes["two bodies"](200, 4, "neumann"), { multigrid })).rate).toBeLessThan(rate),
);

it("a stretched ring gets zebra lines, without which it converges slowly", async () => {
  const geometry = scenes["a stretched ring"](128, 4, "neumann");
  const [withLines, without] = [
    await cycleRate(geometry),
    await cycleRate(geometry, { multigrid: { smoother: "jacobi" } }),
  ];
  expect(withLines.levels[0].method).toMatch(/zebra/);
  expect(withLines.last).toBeLessThan(0.06);
  expect(without.last).toBeGreaterThan(0.6);
});

it("a long strip keeps coarsening once it is one cell across", async () => {
  const domain = {
    shape: "box",
    min: [0, 0],
    max: [40, 0.04],
    boundary: "dirichlet",
    ymin: "periodic",
    ymax: "periodic",
  };
  const { rate, levels } = await cycleRate({ domain, grid: { spacing: 0.01 } });
  expect(rate).toBeLessThan(0.035);
  expect(levels.at(-1).points).toBeLessThan(300);
});

slowIt.each(["exp(3*sin(3*x)*cos(4*y))", "1 + 99/(1 + exp(-40*(x - 0.3*y)))"])(
  "the coefficient %s costs no speed",
  async (coefficient) =>
    expect((await cycleRate(scenes["two bodies"](200, 4, "neumann"), { coefficient })).rate).toBeLessThan(0.035),
);

it.each(["periodic", "dirichlet", "neumann"])(
  "red-black coarsening between %s sides has its published rates",
  async (boundary) => {
    const rateOf = (cycle) =>
      cycleRate(square(32, 2, boundary), { multigrid: { coarsening: "red-black", sweeps: [1, 1], cycle } });
    const [ofV, ofW] = [await rateOf("V"), await rateOf("W")];
    expect(ofV.rate).toBeLessThan(0.02);
    expect(ofW.rate).toBeLessThan(0.001);
    expect(ofW.levels[1].points / ofW.levels[0].points).toBeCloseTo(0.5, 1);
  },
);

it.each([[2, {}], [4, {}], ...slow([8, { smoother: "jacobi" }], [6, { smoother: "zebra" }])])(
  "both backends take the same cycles at order %i with %j",
  async (order, multigrid) => {
    const rates = [];
    for (const backend of ["simd", "js"])
      rates.push(
        (await cycleRate(scenes["circle in a channel"](113, order, "neumann"), { multigrid }, { cycles: 3, backend }))
          .rate,
      );
    expect(rates[0] / rates[1]).toBeCloseTo(1, 6);
  },
);
