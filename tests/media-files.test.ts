import { describe, expect, it } from "vitest";
import { range } from "../src/algebra/arrays.js";
import { checkCase } from "../src/case/schema/case.js";
import { readSegy } from "../src/formats/readers/samples.js";
import { smoothedLattice } from "../src/geometry/lattices/smoothing.js";
import { converge, createEngine, createGrid, createWaveSolver, encodeGather, solve } from "../src/index.js";
import { npyFile, packed, segyFile, tabulated } from "./support/file-writers.js";
import { compareShots } from "./support/seismic.js";
import { slowIt } from "./support/tiers.js";

const domain = { shape: "box", min: [0, -1], max: [2, 0], boundary: "dirichlet" };
const speedAt = (x, y) => 1.5 - 0.6 * y + 0.2 * Math.sin(2 * x + y);
const placing = { from: [0, 0], to: [2, -1] };
const alongX = tabulated([61, 41], (across, down) => speedAt(2 * across, -down));
const alongY = tabulated([41, 61], (down, across) => speedAt(2 * across, -down));
const raw = { ...placing, file: packed(alongY, "f4"), size: [61, 41], fastest: "y" };

async function loaded(speed, spacing = 0.02) {
  const { wave } = await checkCase({ grid: { spacing }, wave: { speed } });
  return wave.speed;
}

describe("a sampled medium", () => {
  it.each([
    ["raw", raw],
    ["big-endian raw", { file: packed(alongX, "f4", false), size: [61, 41], fastest: "x", byteOrder: "big" }],
    ["npy", { file: npyFile(alongX, [41, 61]) }],
    ["npy in Fortran's order", { file: npyFile(alongY, [41, 61], { type: ">f4", isFortran: true }) }],
    ["npy indexed [x, y]", { file: npyFile(alongY, [61, 41]), fastest: "y" }],
    ["SEG-Y with IBM floats", { file: segyFile(alongY, 41, { format: 1 }), format: "segy" }],
    ["little-endian SEG-Y", { file: segyFile(alongY, 41, { isLittle: true, moreHeaders: 1 }), format: "segy" }],
  ])("is read from %s, and is the smooth function that was sampled", async (_, settings) => {
    const speed = await loaded({ ...placing, ...settings });
    const errorAt = ([x, y]) => Math.abs(speed([x, y]) / speedAt(x, y) - 1);
    expect(Math.max(...tabulated([9, 9], (a, b) => errorAt([0.2 + 1.6 * a, -0.2 - 0.6 * b])))).toBeLessThan(3e-6);
    expect(Math.max(...tabulated([9, 9], (a, b) => errorAt([2 * a, -b])))).toBeLessThan(4e-4);
  });

  it("is filtered at fourth order, and passes through its samples with no smoothing", async () => {
    const wavy = (count) => ({
      counts: [count, 2],
      values: Float64Array.from(tabulated([count, 2], (a) => Math.sin(9 * a))),
    });
    const errors = [8, 4].map((width) => smoothedLattice(wavy(401), [width, 1])([210, 0]) - Math.sin(9 * 0.525));
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(4, 0);
    const rough = tabulated([7, 5], (a, b) => 2 + Math.sin(90 * a + 50 * b));
    const speed = await loaded({ ...placing, file: npyFile(rough, [5, 7]), smoothing: 0 });
    tabulated([7, 5], (a, b) => speed([2 * a, -b])).forEach((value, index) =>
      expect(value).toBeCloseTo(rough[index], 11),
    );
  });

  it("may be a volume, in any order of its axes", async () => {
    const valueAt = (x, y, z) => Math.exp(x - 0.5 * y + 0.2 * z);
    const [downwards, seismic] = [
      tabulated([14, 13, 12], (z, y, x) => valueAt(x, y, z)),
      tabulated([14, 12, 13], (z, x, y) => valueAt(x, y, z)),
    ];
    const cube = { shape: "box", min: [0, 0, 0], max: [1, 1, 1], boundary: "neumann" };
    for (const settings of [
      { file: npyFile(tabulated([12, 13, 14], valueAt), [14, 13, 12]) },
      { file: segyFile(downwards, 14), format: "segy", size: [12, 13, 14] },
      { file: packed(seismic, "f4"), size: [12, 13, 14], fastest: ["z", "x", "y"] },
    ]) {
      const { wave } = await checkCase({
        domain: cube,
        wave: { speed: { ...settings, from: cube.min, to: cube.max } },
      });
      expect(wave.speed([0.41, 0.62, 0.53])).toBeCloseTo(valueAt(0.41, 0.62, 0.53), 5);
    }
    await expect(checkCase({ domain: cube, wave: { speed: raw } })).rejects.toMatchObject({
      path: ["wave", "speed", expect.any(String)],
    });
  });

  it("averages layers that are thinner than the cells", async () => {
    const layers = tabulated([2, 401], (_, down) => (Math.round(400 * down) % 4 < 2 ? 1 : 4));
    const speed = await loaded({ ...placing, file: npyFile(layers, [401, 2]) });
    for (const y of [-0.3, -0.403, -0.507]) expect(speed([1, y])).toBeCloseTo(2, 4);
  });

  it("gives the field of its formula, by hand as well, and the same medium on every grid", async () => {
    const problem = (speed) => ({ speed, initial: { u: "exp(-70*((x - 1)^2 + (y + 0.5)^2))" }, endTime: 0.4 });
    const [geometry, probes] = [{ domain, grid: { spacing: 0.025 } }, [[0.6, -0.3]]];
    const [named, options] = [{ ...raw, file: "speed.bin" }, { readFile: () => raw.file }];
    const exact = await solve({ ...geometry, probes, wave: problem(([x, y]) => speedAt(x, y)) });
    const sampled = await solve({ ...geometry, probes, wave: problem(named) }, options);
    expect(sampled.probes[0].u).toBeCloseTo(exact.probes[0].u, 4);
    expect(sampled.notes[0]).toMatch(/wave.speed \(speed.bin\): 61 × 41 samples/);
    const engine = await createEngine();
    const solver = await createWaveSolver(engine, await createGrid(geometry), problem(named), options);
    solver.step(solver.stepsToEnd);
    expect([solver.probes(probes)()[0], solver.notes]).toEqual([sampled.probes[0].u, sampled.notes]);
    engine.dispose();
    const study = await converge(
      { ...geometry, poisson: { source: "sin(pi*x)^4*sin(pi*y)^4", coefficient: named } },
      options,
    );
    expect(study.observedOrder).toBeGreaterThan(3.5);
  });

  it.each([
    [{ size: [61, 42] }, /has 10004 bytes, but 2562 float32 samples take 10248.*cut short/],
    [{ size: [1e8, 1e8] }, /has 10004 bytes/],
    [{ size: undefined }, /speed.size: must give the number of samples/],
    [{ fastest: undefined }, /speed.fastest: must be the axis/],
    [{ byteOrder: "big" }, /byteOrder may be the other/],
    [{ file: packed(alongY.with(43, NaN), "f4") }, /sample 2 of row or trace 1, counting from 0, is NaN/],
    [{ file: "speed.bin" }, /no readFile option/],
    [{ file: npyFile([1], [90000, 90000]) }, /header of 90000 × 90000 calls for/],
    [{ file: npyFile(alongX, [41, 61]) }, /speed.size: does not fit/],
    [{ file: segyFile(alongY, 41).subarray(0, -8), format: "segy" }, /whole number of traces of 41/],
    [{ from: [5000, 0], to: [7000, -1000] }, /wholly outside the region/],
  ])("refuses fault %#", async (change, message) => {
    const input = { domain, grid: { spacing: 0.1 }, wave: { speed: { ...raw, ...change }, endTime: 0 } };
    await expect(solve(input)).rejects.toMatchObject({
      code: "invalid-input",
      message: expect.stringMatching(message),
    });
  });

  slowIt("gives at one frequency the transform of its field in time", async () => {
    const layers = tabulated([31, 61], (down, across) => (down < 0.3 ? 1 : down < 0.5 + 0.3 * across ? 1.4 : 2));
    const { largest } = await compareShots({
      domain: { ...domain, boundary: "absorbing", ymax: "dirichlet" },
      grid: { spacing: 0.025, order: 6 },
      probes: [{ from: [0.9, -0.1], to: [1.9, -0.1], count: 11 }],
      speed: { ...placing, file: segyFile(layers, 31), format: "segy" },
      source: [0.5, -0.15],
      frequency: 3,
      endTime: 8,
      helmholtz: { tolerance: 1e-5 },
    });
    expect(largest).toBeLessThan(0.003);
  });
});

describe("a line of probes", () => {
  const shot = (unit, more) => ({
    domain: { shape: "box", min: [0, -40], max: [100, 0], boundary: "periodic" },
    grid: { spacing: 2, order: 6 },
    wave: {
      speed: 1000 / unit,
      initial: { u: "cos(pi*x/50)", ut: `${(20 * Math.PI) / unit}*sin(pi*x/50)` },
      pointSources: [{ at: [30, -5], wavelet: 0 }],
      endTime: 0.1 * unit,
    },
    probes: [{ from: [10, -2.5], to: [90, -2.5], count: 5 }],
    ...more,
  });

  it.each([1, 1e-6, 1e7])(
    "makes a gather, whose SEG-Y holds the wave at the times that it states (in units of %d)",
    async (unit) => {
      const result = await solve(shot(unit, { output: { probeEvery: 2 } }));
      expect(result.probes.map(({ at }) => at[0])).toEqual([10, 30, 50, 70, 90]);
      const file = Buffer.from(encodeGather(result, "segy"));
      const [interval, count] = [file.readInt16BE(3216), file.readInt16BE(3220)];
      const tick = { 1: 1e-6, 1e-6: 1e-9, 1e7: 1e-3 }[unit];
      const { counts, values } = readSegy(file);
      expect(counts).toEqual([count, 5]);
      expect(count * interval * tick).toBeGreaterThan(0.1 * unit);
      const errors = values.map((value, index) => {
        const [x, time] = [10 + 20 * Math.floor(index / count), ((index % count) * interval * tick) / unit];
        return Math.abs(value - Math.cos((Math.PI * (x - 1000 * time)) / 50));
      });
      expect(errors.reduce((first, second) => Math.max(first, second))).toBeLessThan(1e-6);
      const last = file.subarray(3600 + 4 * (240 + 4 * count));
      const scalar = -last.readInt16BE(70);
      expect([72, 80, 40].map((place) => last.readInt32BE(place) / scalar)).toEqual([30, 90, -2.5]);
      expect([last.readInt32BE(36), file[0]]).toEqual([60, 0xc3]);
    },
  );

  it("gives the series themselves as .npy", async () => {
    const result = await solve(shot(1));
    const file = Buffer.from(encodeGather(result, "npy"));
    const { times, values } = result.series;
    expect(file.toString("latin1", 10, 128)).toMatch(`'shape': (5, ${times.length},)`);
    expect(range(times.length).map((step) => file.readDoubleLE(128 + 8 * (times.length + step)))).toEqual([
      ...values[1],
    ]);
  });

  it("is named by its place in the list if it leaves the region", async () => {
    const probes = [
      { from: [0, -1], to: [1, -1], count: 9 },
      { from: [0, -0.5], to: [3, -0.5], count: 9 },
    ];
    await expect(solve({ domain, grid: { spacing: 0.1 }, wave: { endTime: 0 }, probes })).rejects.toMatchObject({
      path: ["probes", 1],
    });
  });
});
