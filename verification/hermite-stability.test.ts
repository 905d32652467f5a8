import { it } from "vitest";
import { noiseEnergies, smallScene } from "../tests/support/hermite.js";
import { expectDecay } from "../tests/support/rough.js";
import { printRow } from "./print.js";

const orders = [3, 3, 3, 7, 3, 3, 3, 3, 3, 3, 5, 5, 5, 7, 5, 5, 5, 3, 3, 3];

it.each(orders.map((order, seed) => ({ order, seed })))(
  "noise on scene $seed fades over 20,000 steps at order $order",
  async ({ order, seed }) => {
    const energies = await noiseEnergies(smallScene(seed, order), 20_000, 10);
    printRow(`scene ${seed}, order ${order}: first and last energy`, [energies[0], energies.at(-1)]);
    expectDecay({ energies });
  },
);
