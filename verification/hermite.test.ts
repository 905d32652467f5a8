// Hermite's method, for waves and for first-order systems.
import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";
import { errorOf, largestError } from "../tests/support/exact.js";
import {
  diskMode,
  lineTransport,
  maxwellSquare,
  planeTransport,
  spectralRadius,
  standingWave,
  strip,
} from "../tests/support/hermite-tables.js";
import { corners, curvedWalls, ellipticalRoom, varyingMedium } from "../tests/support/orders.js";
import { recordOrder } from "./support/orders.js";
import { capitalised, fixed, listed, record, short } from "./support/record.js";

/** The errors after each quarter of a run may grow no faster than the time, but for the phase at which they are taken. */
async function expectLinearGrowth(name, { exact, ...problem }) {
  const errors = [];
  const onSnapshot = async (field) => void errors.push(await largestError(field, exact));
  await solve({ ...problem, output: { snapshots: 4 } }, { onSnapshot });
  record("hermite", name, { [`p = ${problem.grid.order}`]: listed([errors[1], errors[4]]) });
  expect(errors[4]).toBeLessThan(1.3 * 4 * errors[1]);
}

describe.each([
  { order: 3, standing: 4.1e-3, disk: 2.6e-3 },
  { order: 5, standing: 5.3e-6, disk: 1.7e-5 },
  { order: 7, standing: 3.8e-9, disk: 6.5e-8 },
])("at order $order", ({ order, standing, disk }) => {
  const study = (name, type, ...rest) => recordOrder("hermite-orders", `${name}, ${capitalised(type)}`, order, ...rest);

  it("spectrum: no mode grows, wherever the wall lies among the nodes", async () => {
    const excesses = [];
    for (const courant of [0.5, 0.8])
      for (const shift of [0, 0.2, 0.44, 0.6, 0.8])
        excesses.push((await spectralRadius(strip(44, order, shift), courant)) - 1);
    record("hermite", "A strip with a collar: the spectral radius less 1", {
      [`p = ${order}`]: short(Math.max(...excesses)),
    });
    expect(Math.max(...excesses)).toBeLessThan(1e-10);
  });

  it("standing wave", async () => {
    const [, error] = await recordOrder(
      "hermite-orders",
      "A standing wave on the strip",
      order,
      (cells) => standingWave(cells, order),
      [40, 60, 90],
    );
    record("hermite", "A standing wave on 60 cells of it", { [`p = ${order}`]: listed([error], [standing]) });
    expect(error).toBeLessThan(2 * standing);
    await expectLinearGrowth("The same at t = 8 and t = 32", standingWave(60, order, 32));
  });

  it("disk", async () => {
    const [error] = await recordOrder(
      "hermite-orders",
      "A mode of the disk",
      order,
      (cells) => diskMode(cells, order),
      [34, 54, 74, 94],
    );
    record("hermite", "A mode of the disk, at a spacing of 1/34", { [`p = ${order}`]: listed([error], [disk]) });
    expect(error).toBeLessThan(2 * disk);
  });

  it("long disk", () =>
    expectLinearGrowth("The same at 1/54, after 34 periods and after 136", diskMode(54, order, 136)));

  // The largest error is the lattice's, doubled where a wall sends it back. It grows with the path through the lattice,
  // of which a collar takes three cells each way. So the order shows only where collars are thin beside that path.
  it.each(["dirichlet", "neumann"])("curved %s walls", async (type) => {
    const resolutions = [18, 24, 36, 48];
    await study("A round room with a cylinder", type, curvedWalls(order, type, 2), resolutions);
    await study("An elliptical room", type, ellipticalRoom(order, type, 2), resolutions);
    await study(
      "A forced wave in a varying medium, in a disk",
      type,
      varyingMedium(order, type, "disk", 2),
      [12, 16, 22],
    );
  });

  it.each(["dirichlet", "neumann"])("flat %s walls with data", async (type) => {
    await study("A plane wave through a box's corners", type, corners(order, [type]), [10, 20, 30]);
    await study("A forced wave in a varying medium, in a box", type, varyingMedium(order, type, "box"), [10, 15, 20]);
  });
});

it("order 9 on curved walls", async () => {
  await recordOrder("hermite-orders", "A mode of the disk", 9, (cells) => diskMode(cells, 9), [16, 24, 34]);
  expect(await errorOf(curvedWalls(9, "neumann")(16))).toBeLessThan(1e-10);
});

async function star(halfWidth, cells, endTime) {
  const radius = "0.1*(1 + 0.1*cos(10*s))";
  const { field, notes } = await solve({
    domain: { shape: "box", min: [-halfWidth, -halfWidth], max: [halfWidth, halfWidth], boundary: "absorbing" },
    bodies: [
      {
        shape: "curve",
        x: `${radius}*cos(s)`,
        y: `${radius}*sin(s)`,
        boundary: { type: "dirichlet", value: "sin(250*t)" },
      },
    ],
    grid: { spacing: 1 / cells, order: 7 },
    wave: { endTime },
  });
  // In the overlap, sampling reads the collar, and the first block has the lattice's own values.
  const [lattice, collar] = field.blocks();
  let [peak, mismatch] = [Math.max(...collar.values.map(Math.abs)), 0];
  lattice.values.forEach((value, at) => {
    const point = lattice.coordinates.map((along) => along[at]);
    if (lattice.kinds[at] !== 1) return;
    peak = Math.max(peak, Math.abs(value));
    if (Math.hypot(...point) < 0.25) mismatch = Math.max(mismatch, Math.abs(value - field.sample(point)));
  });
  record("hermite-star", `Spacing 1/${cells}, at t = ${endTime}`, {
    Peak: peak.toFixed(2),
    "Difference of the grids, over the peak": short(mismatch / peak),
  });
  return { peak, mismatch, notes };
}

it("star: a wave of one cell to a wavelength stays bounded, and gets a note", async () => {
  const { peak, notes } = await star(2, 40, 10);
  expect(peak).toBeLessThan(3);
  expect(notes.join()).toMatch(/changes too fast/);
});

// A polynomial of degree 7 through a whole wavelength is off by π⁸/8!, or 24%, so the grids can agree only on smaller cells.
it("star: the two grids agree in their overlap, to the method's order", async () => {
  const [coarse, fine] = [await star(0.6, 40, 0.3), await star(0.6, 80, 0.3)];
  expect(fine.mismatch).toBeLessThan(0.05 * fine.peak);
  expect(fine.mismatch).toBeLessThan(coarse.mismatch / 2 ** 6);
});

it("the inverse problem of the examples finds its body", () => {
  const { status, stdout } = spawnSync(process.execPath, ["examples/inverse.mjs"], { encoding: "utf8" });
  const found = /Found radius (\S+) at \((\S+), (\S+)\)/.exec(stdout).slice(1);
  const errors = [0.1, 0.25, 0.12].map((value, index) => Math.abs(found[index] - value));
  record("hermite-inverse", "The radius and the place of a body, from a start 1% off", {
    Error: short(Math.max(...errors)),
  });
  expect(status).toBe(0);
  expect(Math.max(...errors)).toBeLessThan(1e-5);
});

describe("first-order systems", () => {
  it("transport in a plane", async () => {
    const published = [1.1e-2, 2.58e-4, 4.38e-6, 5.6e-8, 7.33e-10, 7.64e-12];
    const errors = [];
    for (const degree of [2, 3, 4, 5, 6, 7]) errors.push((await planeTransport(degree)).error);
    record("systems", "Transport in a plane, m = 2 to 7", { Errors: listed(errors, published) });
    errors.forEach((error, row) => expect(error).toBeLessThan(2 * published[row]));
  });

  it("adaptive transport in a plane", async () => {
    const { error } = await planeTransport(8, 1e-13);
    record("systems", "The same with degrees that adapt, to 1e-13", { Errors: listed([error], [1.6e-9]) });
    expect(error).toBeLessThan(3 * 1.6e-9);
  });

  it.each([
    [1e-3, 1.556, 2.6e-4],
    [1e-5, 2.333, 4.8e-6],
    [1e-7, 3.42, 6.4e-8],
    [1e-9, 4.049, 7.6e-10],
  ])("adaptive transport on a line, to %s", async (tolerance, degree, reference) => {
    const { error, meanDegree } = await lineTransport(tolerance);
    record("systems", `Transport on a line, adapting to ${tolerance.toExponential()}`, {
      Errors: short(error),
      "Mean degree": listed([meanDegree], [degree], fixed(2)),
    });
    expect(error).toBeLessThan(2 * reference);
    expect(Math.abs(meanDegree / degree - 1)).toBeLessThan(0.1);
  });

  it.each([
    [2, [1.62e-2, 5.71e-4, 1.62e-5]],
    [3, [2.53e-4, 1.45e-6, 1.92e-8]],
  ])("Maxwell square, m = %i", async (degree, published) => {
    const errors = [];
    for (const spacing of [0.25, 0.125, 0.0625]) errors.push(await maxwellSquare(degree, spacing));
    record("systems", `Maxwell's equations in a square, m = ${degree}`, { Errors: listed(errors, published) });
    errors.forEach((error, row) => expect(error).toBeLessThan(3 * published[row]));
  });
});
