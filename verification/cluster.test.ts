import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { differenceBetween, expectAgreement, readingsAlone } from "../tests/support/agreement.js";
import { atOneFrequency, beyondOneEngine, costly, inTime } from "../tests/support/cluster-cases.mjs";
import { joinedScene } from "../tests/support/junctions.js";
import { onRanks, solveOnRanks } from "../tests/support/mpi.js";
import { randomScene } from "../tests/support/scenes.js";
import { randomSolids, spaceWave } from "../tests/support/solids.js";
import { printRow } from "./print.js";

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
  printRow(`${solved} ${name} on ${ranks} ranks`, [worst]);
  expect(solved).toBeGreaterThan(0.8 * scenes.length);
}

it("random scenes agree on five ranks", () =>
  expectScenesToAgree(
    "scenes with narrow gaps",
    5,
    seeds(24).map((seed) => briefly(randomScene(seed, { gapCells: 2, order: [4, 2, 4, 6][seed % 4] }))),
  ));

it("scenes whose walls meet agree on four", () =>
  expectScenesToAgree(
    "scenes whose walls meet",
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
  return expectScenesToAgree("scenes of solids", 8, scenes);
});

it.each(costly)("%s agrees on two", (name) => expectScenesToAgree(name, 2, [{ ...inTime, ...atOneFrequency }[name]]));

it("a case of over 4 GiB matches its exact solution on three ranks", async () => {
  await expect(solve(beyondOneEngine.input)).rejects.toMatchObject({ code: "too-large" });
  const found = await onRanks(3, "beyondOneEngine", [], { minutes: 60 });
  const [{ points, error, places }] = found;
  printRow(`${points} points in ${found.map(({ gibibytes }) => gibibytes.toFixed(2)).join(" + ")} GiB`, [error]);
  expect(24 * points).toBeGreaterThan(2 ** 32);
  expect(places).toBeGreaterThan(0.9 * 3 * 580 ** 2);
  expect(error).toBeLessThan(beyondOneEngine.allowedError);
});
