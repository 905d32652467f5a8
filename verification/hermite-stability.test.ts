import { it } from "vitest";
import { noiseEnergies, smallScene } from "../tests/support/hermite.js";
import { expectDecay } from "../tests/support/rough.js";
import { record, short } from "./support/record.js";

const orderOfScene = [3, 3, 3, 7, 3, 3, 3, 3, 3, 3, 5, 5, 5, 7, 5, 5, 5, 3, 3, 3];

it.each([3, 5, 7])("noise on each scene of order %i fades over 20,000 steps", async (order) => {
  const shares = [];
  for (const seed of [...orderOfScene.keys()].filter((seed) => orderOfScene[seed] === order)) {
    const energies = await noiseEnergies(smallScene(seed, order), 20_000, 10);
    expectDecay({ energies });
    shares.push(energies.at(-1) / energies[0]);
  }
  record("hermite", "Noise: the most that is left of its energy", { [`p = ${order}`]: short(Math.max(...shares)) });
});
