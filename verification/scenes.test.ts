import { expect, it } from "vitest";
import { createGrid, GridError, solve } from "../src/index.js";
import { largestError } from "../tests/support/exact.js";
import { joinedScene, mismatchOf } from "../tests/support/junctions.js";
import { randomScene, sceneTolerance } from "../tests/support/scenes.js";
import { median, record, short } from "./support/record.js";

function recordErrors(name, errors, refused) {
  record("scenes", name, {
    Refused: refused,
    "Median error": short(median(errors)),
    "Largest error": short(Math.max(...errors)),
  });
}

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
  recordErrors("300 with gaps down to 12 cells", errors, 0);
});

/** Each scene must carry its wave, or be refused with a place and a remedy. Returns the number that were refused. */
async function countRefusals(name, count, sceneOf) {
  const errors = [];
  for (let seed = 0; seed < count; seed++) {
    const { exact, contains, ...scene } = sceneOf(seed);
    try {
      errors.push(await largestError((await solve(scene)).field, exact));
      expect.soft(errors.at(-1), `scene ${seed}`).toBeLessThan(sceneTolerance);
      if (contains)
        expect.soft(mismatchOf(await createGrid(scene), contains).added, `scene ${seed}`).toBeLessThan(0.01);
    } catch (error) {
      expect(error, `scene ${seed}`).toBeInstanceOf(GridError);
      expect(error.suggestedSpacing).toBeGreaterThan(0);
    }
  }
  recordErrors(name, errors, count - errors.length);
  return count - errors.length;
}

it("99% of 300 random scenes with gaps from one cell up carry a plane wave, and the rest say why not", async () => {
  const refused = await countRefusals("300 with gaps from one cell up", 300, (seed) =>
    randomScene(seed, { gapCells: 1 }),
  );
  expect(refused).toBeLessThanOrEqual(3);
});

// Nothing keeps these bodies from leaving a gap that is far narrower than a cell.
it("95% of 60 random scenes of bodies that meet carry a plane wave, and the rest say why not", async () => {
  expect(await countRefusals("60 whose bodies overlap or cross the sides", 60, joinedScene)).toBeLessThanOrEqual(3);
});
