import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { noLimits } from "../src/runtime/limits.js";
import { differenceBetween, expectAgreement, readingsAlone } from "../tests/support/agreement.js";
import { atOneFrequency, beyondOneEngine, inTime } from "../tests/support/cluster-cases.mjs";
import { joinedScene } from "../tests/support/junctions.js";
import { onRanks, solveOnRanks } from "../tests/support/mpi.js";
import { randomScene } from "../tests/support/scenes.js";
import { randomSolids, spaceWave } from "../tests/support/solids.js";
import { record, short, whole } from "./support/record.js";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

/** A few steps show any difference between two grids, since the wave is everywhere from the start. */
function briefly({ domain, bodies, grid, wave }) {
  return { domain, bodies, grid, wave: { ...wave, endTime: grid.spacing } };
}

async function expectScenesToAgree(name, ranks, scenes) {
  const found = await solveOnRanks(ranks, scenes);
  let [worst, solved] = [0, 0];
  for (const [place, scene] of scenes.entries()) {
    const [alone, byRank] = [await readingsAlone(scene).catch(String), found.map((own) => own[place])];
    if (typeof alone === "string") {
      for (const own of byRank) expect(own, `${name} ${place}`).toBeTypeOf("string");
      continue;
    }
    expectAgreement(scene, byRank, alone, `${name} ${place}`);
    [worst, solved] = [Math.max(worst, differenceBetween(byRank[0], alone)), solved + 1];
  }
  record("ranks", name, { Ranks: ranks, Scenes: solved, "Largest difference": short(worst) });
  expect(solved).toBeGreaterThan(0.8 * scenes.length);
}

it("random scenes agree on five ranks", () =>
  expectScenesToAgree(
    "Scenes with narrow gaps",
    5,
    seeds(24).map((seed) => briefly(randomScene(seed, { gapCells: 2, order: [4, 2, 4, 6][seed % 4] }))),
  ));

it("scenes whose walls meet agree on four", () =>
  expectScenesToAgree(
    "Scenes whose walls meet",
    4,
    seeds(24)
      .map((seed) => briefly(joinedScene(seed, { isOpen: true, spacing: 0.02 })))
      .filter(({ domain }) => !domain.topography),
  ));

it("random solids agree on eight", () => {
  const { u, ut } = spaceWave([0.15, 0.2, 0.1]);
  const scenes = [0, 1, 2, 3, 4].map((seed) =>
    briefly({ ...randomSolids(seed, { type: "dirichlet", value: u }), wave: { initial: { u, ut } } }),
  );
  return expectScenesToAgree("Scenes of solids", 8, scenes);
});

it("a long run agrees on two", () => {
  const { domain, bodies, probes } = atOneFrequency.sweep;
  const wave = { initial: { u: "exp(-200*((x + 0.6)^2 + y^2))" }, endTime: 105 };
  return expectScenesToAgree("20,000 steps round a circle", 2, [
    { domain, bodies, probes, wave, grid: { spacing: 0.01 } },
  ]);
});

it.each([
  ["Light in a glass sphere", inTime.lightInSphere],
  ["Sound scattered by a sphere, at one frequency", atOneFrequency.scatteringInSpace],
])("%s agrees on two", (name, input) => expectScenesToAgree(name, 2, [input]));

it("a case of over 4 GiB matches its exact solution on three ranks", async () => {
  await expect(solve(beyondOneEngine.input, { limits: noLimits })).rejects.toThrow(/at most 4 GiB/);
  const found = await onRanks(3, "beyondOneEngine", [], { minutes: 60 });
  const [{ points, error, places }] = found;
  record("beyond-one-engine", "On three ranks", {
    Points: whole(points),
    "Peak memory of each rank, GiB": found.map(({ gibibytes }) => gibibytes.toFixed(1)).join(", "),
    Error: short(error),
  });
  expect(24 * points).toBeGreaterThan(2 ** 32);
  expect(places).toBeGreaterThan(0.9 * 3 * 580 ** 2);
  expect(error).toBeLessThan(beyondOneEngine.allowedError);
});
