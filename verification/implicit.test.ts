import { expect, it } from "vitest";
import { createEngine, createGrid, createWaveSolver } from "../src/index.js";
import { disk, implicitTables, solveCylinder } from "../tests/support/implicit.js";
import { expectDecay, roughRun } from "../tests/support/rough.js";
import { countUnstable, schemes } from "../tests/support/spectrum.js";
import { capitalised, listed, record, short, whole } from "./support/record.js";

it.each(implicitTables)("$name is within 3× of the published errors", async ({ name, order, errors, errorAt }) => {
  const found = [];
  for (const j of [2, 4, 8, 16]) found.push(await errorAt(j));
  const rate = Math.log2(found[0] / found[3]) / 3;
  record("implicit", capitalised(name), { Errors: listed(found, errors), "Observed order": rate.toFixed(2) });
  found.forEach((error, level) => expect(error).toBeLessThan(3 * errors[level]));
  expect(rate).toBeGreaterThan(order - 0.35);
});

it.each([2, 4].flatMap((order) => ["imex", "implicit"].map((method) => [order, method])))(
  "none of 101 pairs of grids on a line is unstable at order %i with %s steps",
  async (order, method) => {
    const unstable = await countUnstable(order, 1, 101, schemes[method]);
    record("pairs", `With ${method} steps`, { [`p = ${order}`]: unstable });
    expect(unstable).toBe(0);
  },
);

it.each([0.01, 0.025 / 4])("around a hole of radius %f, partitioned steps are few and as accurate", async (radius) => {
  const problem = { order: 4, j: 4, k: 10, radius, endTime: 5 };
  const [explicit, chosen] = [await solveCylinder({ ...problem, method: "explicit" }), await solveCylinder(problem)];
  record("holes", String(radius), {
    "Explicit steps": whole(explicit.steps),
    "Their error": short(explicit.error),
    "Steps of imex": whole(chosen.steps),
    "Its error": short(chosen.error),
  });
  expect(chosen.method).toBe("imex");
  expect(explicit.steps / chosen.steps).toBeGreaterThan(20);
  expect(chosen.error).toBeLessThan(2 * explicit.error);
  expect(chosen.error).toBeLessThan(3 * 2.9e-3);
});

it.each([
  [2, "imex"],
  [4, "imex"],
  [4, 10],
  [4, 5],
  [4, 1],
])("rough data in a disk decay until t = 10,000 at order %i, with the method or CFL number %s", async (order, how) => {
  const engine = await createEngine();
  const start = async (wave) => createWaveSolver(engine, await createGrid(disk(order, 4)), wave);
  const { timeStep: limit } = await start({ method: "explicit", cfl: 1 });
  const wave = how === "imex" ? { method: how } : { method: "implicit", timeStep: how * limit };
  const steps = 200 * Math.ceil(50 / (await start(wave)).timeStep);
  engine.dispose();
  // With long steps the measure of the energy swings, so it is averaged over each fifth of the run.
  const [first, ...later] = (await roughRun(disk(order, 4), steps, 200, wave)).energies;
  const energies = [
    first,
    ...[0, 40, 80, 120, 160].map((at) => later.slice(at, at + 40).reduce((sum, one) => sum + one) / 40),
  ];
  record(
    "implicit-noise",
    how === "imex" ? `imex, p = ${order}` : `implicit, p = ${order}, at ${how}× the explicit limit`,
    { Steps: whole(steps), "Energy left": short(energies[5] / energies[0]) },
  );
  expectDecay({ energies });
});
