// The tables of Hermite's method in docs/verification.md. Each row is printed, and checked.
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
import { expectOrder } from "./orders.js";
import { printRow } from "./print.js";

/** The errors after each quarter of a run may grow no faster than the time, but for the phase at which they are taken. */
async function expectLinearGrowth(name, { exact, ...problem }) {
  const errors = [];
  const onSnapshot = async (field) => void errors.push(await largestError(field, exact));
  await solve({ ...problem, output: { snapshots: 4 } }, { onSnapshot });
  printRow(name, errors.slice(1));
  expect(errors[4]).toBeLessThan(1.3 * 4 * errors[1]);
}

describe.each([
  { order: 3, standing: 4.1e-3, disk: 2.6e-3 },
  { order: 5, standing: 5.3e-6, disk: 1.7e-5 },
  { order: 7, standing: 3.8e-9, disk: 6.5e-8 },
])("at order $order", ({ order, standing, disk }) => {
  it("spectrum: no mode grows, wherever the wall lies among the nodes", async () => {
    const excesses = [];
    for (const courant of [0.5, 0.8])
      for (const shift of [0, 0.2, 0.44, 0.6, 0.8])
        excesses.push((await spectralRadius(strip(44, order, shift), courant)) - 1);
    printRow(`spectral radius less 1, order ${order}: least, most`, [Math.min(...excesses), Math.max(...excesses)]);
    expect(Math.max(...excesses)).toBeLessThan(1e-10);
  });

  it("standing wave", async () => {
    const [, error] = await expectOrder("standing wave", order, (cells) => standingWave(cells, order), [40, 60, 90]);
    expect(error).toBeLessThan(2 * standing);
    await expectLinearGrowth(`standing wave to t = 32, order ${order}`, standingWave(60, order, 32));
  });

  it("disk", async () => {
    const [error] = await expectOrder("disk", order, (cells) => diskMode(cells, order), [34, 54, 74, 94]);
    expect(error).toBeLessThan(2 * disk);
  });

  it("long disk", () => expectLinearGrowth(`disk for 136 periods, order ${order}`, diskMode(54, order, 136)));

  // The largest error is the lattice's, doubled where a wall sends it back. It grows with the path through the lattice,
  // of which a collar takes three cells each way. So the order shows only where collars are thin beside that path.
  it.each(["dirichlet", "neumann"])("curved %s walls", async (type) => {
    const resolutions = [18, 24, 36, 48];
    await expectOrder(`room and cylinder, ${type}`, order, curvedWalls(order, type, 2), resolutions);
    await expectOrder(`elliptical room, ${type}`, order, ellipticalRoom(order, type, 2), resolutions);
    await expectOrder(`varying medium in a disk, ${type}`, order, varyingMedium(order, type, "disk", 2), [12, 16, 22]);
  });

  it.each(["dirichlet", "neumann"])("flat %s walls with data", async (type) => {
    await expectOrder(`corners, ${type}`, order, corners(order, [type]), [10, 20, 30]);
    await expectOrder(`varying medium in a box, ${type}`, order, varyingMedium(order, type, "box"), [10, 15, 20]);
  });
});

it("order 9 on curved walls", async () => {
  await expectOrder("disk", 9, (cells) => diskMode(cells, 9), [16, 24, 34]);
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
  printRow(`star at 1/${cells} to t = ${endTime}: peak, and mismatch`, [peak, mismatch]);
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
  printRow("inverse problem: radius, x and y", errors, stdout.trim().split("\n").at(-1));
  expect(status).toBe(0);
  expect(Math.max(...errors)).toBeLessThan(1e-5);
});

describe("first-order systems", () => {
  it("transport in a plane", async () => {
    const published = [1.1e-2, 2.58e-4, 4.38e-6, 5.6e-8, 7.33e-10, 7.64e-12];
    const errors = [];
    for (const degree of [2, 3, 4, 5, 6, 7]) errors.push((await planeTransport(degree)).error);
    printRow("transport, m = 2 to 7", errors);
    errors.forEach((error, row) => expect(error).toBeLessThan(2 * published[row]));
  });

  it("adaptive transport in a plane", async () => {
    const { error } = await planeTransport(8, 1e-13);
    printRow("adaptive transport", [error]);
    expect(error).toBeLessThan(3 * 1.6e-9);
  });

  it.each([
    [1e-3, 1.556, 2.6e-4],
    [1e-5, 2.333, 4.8e-6],
    [1e-7, 3.42, 6.4e-8],
    [1e-9, 4.049, 7.6e-10],
  ])("adaptive transport on a line, to %s", async (tolerance, degree, reference) => {
    const { error, meanDegree } = await lineTransport(tolerance);
    printRow(`adaptive line, ${tolerance}`, [error], `mean degree ${meanDegree.toFixed(3)}`);
    expect(error).toBeLessThan(2 * reference);
    expect(Math.abs(meanDegree / degree - 1)).toBeLessThan(0.1);
  });

  it.each([
    [2, [1.62e-2, 5.71e-4, 1.62e-5]],
    [3, [2.53e-4, 1.45e-6, 1.92e-8]],
  ])("Maxwell square, m = %i", async (degree, published) => {
    const errors = [];
    for (const spacing of [0.25, 0.125, 0.0625]) errors.push(await maxwellSquare(degree, spacing));
    printRow(`Maxwell square, m = ${degree}`, errors);
    errors.forEach((error, row) => expect(error).toBeLessThan(3 * published[row]));
  });
});
