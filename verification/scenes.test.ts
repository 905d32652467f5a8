import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { largestError } from "../tests/support/exact.js";
import { randomScene, sceneTolerance } from "../tests/support/scenes.js";
import { printRow } from "./print.js";

it("300 random scenes grid with no help, keep cells within 2×, and carry a plane wave at order 4", async () => {
  const errors = [];
  for (let seed = 0; seed < 300; seed++) {
    const { exact, ...scene } = randomScene(seed);
    const { field, grid, notes } = await solve(scene);
    errors.push(await largestError(field, exact));
    expect.soft(notes, `scene ${seed}`).toEqual([]);
    expect.soft(grid.sizeRatio, `scene ${seed}`).toBeLessThanOrEqual(2);
    expect.soft(errors[seed], `scene ${seed}`).toBeLessThan(sceneTolerance);
  }
  errors.sort((first, second) => first - second);
  printRow("300 scenes: least, median and largest error", [errors[0], errors[150], errors[299]]);
});
