import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { errorOf, largestError, refinementStudy, startFrom } from "../tests/support/exact.js";
import { cycleRate } from "../tests/support/multigrid.js";
import { expectDecay, roughRun } from "../tests/support/rough.js";
import { cube, ellipsoidFor, randomSolids, spaceWave, sphere } from "../tests/support/solids.js";
import { capitalised, fixed, listed, record, short } from "./support/record.js";

const origin = [0, 0, 0];

async function expectTable(name, published, errorAt) {
  const found = [];
  for (const j of [2, 4, 8].slice(0, published.length)) found.push(await errorAt(j));
  record("solids", name, { Errors: listed(found, published) });
  found.forEach((error, level) => expect(error).toBeLessThan(3 * published[level]));
}

it.each([
  [2, [1.4e-2, 2.8e-3, 6.3e-4]],
  [4, [4.6e-4, 1.6e-5, 6.3e-7]],
])("published: a plane wave in a cube at order %i", (order, published) => {
  const exact = spaceWave([2 * Math.PI, 2 * Math.PI, 2 * Math.PI]);
  const domain = { shape: "box", min: origin, max: [1, 1, 1], boundary: { type: "dirichlet", value: exact.u } };
  return expectTable(`A plane wave in a cube, p = ${order}`, published, (j) =>
    errorOf({ domain, grid: { spacing: 0.1 / j, order }, ...startFrom(exact, 0.5) }),
  );
});

it.each([
  ["explicit", [4.0e-5, 3.3e-6, 2.1e-7]],
  ["implicit", [7.3e-5, 4.6e-6]],
])("published: a mode of a ball with %s steps", (method, published) => {
  // J_(5/2)(kr) / √r · P_2^1 · cos φ, by the series of j_2(kr) / (kr)².
  const k = 5.76345919689455;
  let series = "1";
  for (let n = 16; n > 0; n--) series = `(1 - ${k ** 2 / (2 * n * (2 * n + 5))}*(x^2 + y^2 + z^2)*${series})`;
  const u = `${(Math.sqrt((2 * k) / Math.PI) * k ** 2) / 5}*x*z*${series}*cos(${k}*t)`;
  return expectTable(`A mode of a ball, with ${method} steps, p = 4`, published, (j) => {
    const steps = method === "implicit" ? { method, timeStep: 0.04 / j } : { method };
    return errorOf({
      domain: sphere(origin, 1, "dirichlet"),
      grid: { spacing: 0.1 / j },
      ...startFrom({ u, ut: 0 }, 0.4, steps),
    });
  });
});

// Coarser grids have patches, which make them too accurate. At order 6 it is a ball, whose stencils take little memory.
it.each([2, 4, 6].flatMap((order) => ["dirichlet", "neumann"].map((type) => [order, type])))(
  "orders: %i is observed in an ellipsoid with a %s wall",
  async (order, type) => {
    const wave = spaceWave([4, 3, 2]);
    const problemAt = (cells) => ({
      domain: ellipsoidFor(type, wave, origin, order === 6 ? [1, 1, 1] : [1.15, 1.05, 1], 1),
      grid: { spacing: 1 / cells, order },
      ...startFrom(wave, 0.3),
    });
    const study = await refinementStudy(problemAt, order === 6 ? [24, 34] : [18, 28]);
    record("solid-orders", capitalised(type), { [`p = ${order}`]: study.order.toFixed(2) });
    expect(study.order).toBeGreaterThan(order - 0.35);
  },
);

it.each([
  [4, "dirichlet"],
  [2, "neumann"],
])("rough data in a ball decay over 20,000 steps at order %i, with a %s wall", async (order, boundary) => {
  const history = await roughRun({ domain: sphere(origin, 1, boundary), grid: { spacing: 0.07, order } }, 20_000, 5);
  record(
    "solid-figures",
    `Energy left of random data in a ${capitalised(boundary)} ball after 20,000 steps, p = ${order}`,
    { Measured: short(history.energies.at(-1) / history.energies[0]) },
  );
  expectDecay(history);
  expect(history.peaks.at(-1)).toBeLessThan(history.peaks[0]);
});

it.each([
  ["box of 128³ cells", { domain: cube(1, "dirichlet"), grid: { spacing: 2 / 128, order: 2 } }, 0.016],
  [
    "sphere in a box of 4 million points",
    { domain: cube(2, "dirichlet"), bodies: [sphere(origin, 0.5, "dirichlet")], grid: { spacing: 0.025, order: 2 } },
    0.01,
  ],
])("multigrid on a %s is within 2× of the published rate", async (name, geometry, published) => {
  const { rate } = await cycleRate(geometry);
  record("solid-figures", `Rate of multigrid at order 2, on a ${name}`, {
    Measured: listed([rate], [published], fixed(3)),
  });
  expect(rate).toBeLessThan(2 * published);
});

it("scenes: each of 30 carries a plane wave of 25 points per wavelength", async () => {
  const [wave, errors] = [spaceWave([0.16, 0.12, 0.15]), []];
  for (let seed = 0; seed < 30; seed++) {
    const scene = randomSolids(seed, { type: "dirichlet", value: wave.u });
    const { field } = await solve({ ...scene, wave: startFrom(wave, 12.5).wave });
    errors.push(await largestError(field, wave.u));
    expect.soft(errors[seed], `scene ${seed}`).toBeLessThan(1e-3);
  }
  record("solid-figures", "Largest error on 30 seeded scenes", { Measured: short(Math.max(...errors)) });
});
