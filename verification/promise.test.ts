// `grid.accuracy` against the method of fundamental solutions, which uses no grid.
import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { circle } from "../tests/support/fundamental.js";
import { openBox, scatteringError, scatteringScene } from "../tests/support/scattering.js";
import { seededRandom } from "../tests/support/scenes.js";
import { median, record, short } from "./support/record.js";

/** The error over the accuracy. */
async function shareOf(name, scene) {
  const { accuracy: asked } = scene.input.grid;
  const { field, accuracy } = await solve(scene.input);
  const { error, misfit } = scatteringError(scene, field, { digits: Math.ceil(4 - Math.log10(asked)) });
  console.log(
    `${name}: asked ${asked}, estimate ${short(accuracy.estimate)} by ${accuracy.basis}, error ${short(error)}`,
  );
  expect.soft(misfit).toBeLessThan(asked / 30);
  expect.soft(accuracy.basis).not.toBe("unverified");
  return error / asked;
}

function expectKept(name, asked, shares) {
  record("accuracy", name, {
    "Accuracy asked for": asked,
    Median: median(shares).toFixed(2),
    Largest: Math.max(...shares).toFixed(2),
  });
  expect(Math.max(...shares)).toBeLessThan(1);
  expect(median(shares)).toBeGreaterThan(1 / 30);
}

it("holds on 40 scenes, 2 to 40 wavelengths wide, from 1e-2 to 1e-6", async () => {
  const shares = [];
  for (let seed = 0; seed < 40; seed++) {
    const [wavelengths, asked] = [2 * 20 ** (seed / 39), 10 ** -(2 + ((seed + Math.floor(seed / 5)) % 5))];
    shares.push(
      await shareOf(`scene ${seed}, ${wavelengths.toFixed(1)} wavelengths`, scatteringScene(seed, wavelengths, asked)),
    );
  }
  expectKept("40 seeded scenes", "1e-2 to 1e-6", shares);
});

it("holds by the model alone, for a point source or one cylinder, down to 1e-8", async () => {
  const shares = [];
  for (let seed = 0; seed < 30; seed++) {
    const random = seededRandom(seed);
    const asked = 10 ** -(2 + (seed % 7));
    const omega = 2 * (asked < 1e-5 ? 8 : 30) ** random();
    const [radius, angle] = [0.05 * 18 ** random(), 7 * random()];
    const place = [0, 1].map(() => (0.95 - radius) * (2 * random() - 1));
    const bodies = seed % 3 ? [circle(place, radius, seed % 3 === 1 ? "dirichlet" : "neumann")] : [];
    const direction = seed % 2 ? [1, 0] : [Math.cos(angle), Math.sin(angle)];
    const helmholtz = { omega, ...(seed % 3 ? { incident: { direction } } : { pointSources: [{ at: place }] }) };
    const input = {
      domain: openBox(1),
      bodies: bodies.map(({ shape }) => shape),
      grid: { accuracy: asked },
      helmholtz,
    };
    const name = `${bodies[0]?.shape.boundary ?? "source"}, omega ${omega.toFixed(1)}${seed % 3 ? `, radius ${radius.toFixed(2)}` : ""}`;
    shares.push(await shareOf(name, { input, bodies, drive: seed % 3 ? { direction } : { source: place } }));
  }
  expectKept("30 that the model vouches for: a point source, or one cylinder", "1e-2 to 1e-8", shares);
});
