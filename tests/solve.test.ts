import { describe, expect, it } from "vitest";
import { converge, createEngine, createGrid, createWaveSolver, NotFiniteError, solve } from "../src/index.js";
import { largestError } from "./support/exact.js";
import { peak } from "./support/open-plane.js";
import { diskMode } from "./support/published.js";

const drum = {
  domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" },
  grid: { spacing: 0.04 },
  wave: { initial: { u: "exp(-30*((x - 0.2)^2 + y^2))" }, endTime: 1.2 },
  probes: [
    [0.1, 0.2],
    [0, -0.95],
  ],
};
const valuesOf = ({ probes }) => probes.map(({ u }) => u);

it("both backends give the same field, with every kind of term in it", async () => {
  const everything = {
    domain: {
      shape: "box",
      min: [-1, -1],
      max: [1, 1],
      xmin: "absorbing",
      xmax: { type: "robin", alpha: 1, value: "sin(t*y)" },
      boundary: "periodic",
    },
    bodies: [{ shape: "ellipse", center: [0, 0], radii: [0.4, 0.3], boundary: "neumann" }],
    grid: { spacing: 0.04 },
    wave: {
      ...drum.wave,
      speed: "1 + 0.1*sin(x)",
      source: "x*sin(t)*exp(-9*x^2)",
      pointSources: [{ at: [0.5, 0.1], wavelet: "sin(4*t)^4" }],
    },
  };
  const [simd, javascript] = [await solve(everything), await solve(everything, { backend: "js" })];
  expect([simd.backend, javascript.backend]).toEqual(["simd", "js"]);
  const [first, second] = [simd, javascript].map((result) =>
    result.raster({ width: 50 }).values.filter(Number.isFinite),
  );
  expect(peak(first)).toBeGreaterThan(0.05);
  expect(peak(first.map((value, index) => value - second[index]))).toBeLessThan(1e-12);
});

it("the parts, functions for expressions, and snapshots all leave the answer as it is", async () => {
  const whole = await solve(drum);
  const solver = await createWaveSolver(await createEngine(), await createGrid(drum), drum.wave);
  solver.step(solver.stepsToEnd);
  expect(solver.time).toBeCloseTo(1.2, 14);
  expect([...solver.probes(drum.probes)()]).toEqual(valuesOf(whole));

  const byFunction = await solve({
    ...drum,
    wave: { ...drum.wave, initial: { u: ([x, y]) => Math.exp(-30 * ((x - 0.2) ** 2 + y ** 2)) } },
  });
  expect(byFunction.probes[0].u).toBeCloseTo(whole.probes[0].u, 13);

  const fields = [];
  const recorded = await solve(
    { ...drum, output: { snapshots: 4, energy: true, probeEvery: 7 } },
    { onSnapshot: (field) => fields.push(field) },
  );
  expect(valuesOf(recorded)).toEqual(valuesOf(whole));
  expect(fields.map(({ time }) => Math.round(time / 0.3))).toEqual([0, 1, 2, 3, 4]);
  expect(fields[0].sample([0.2, 0])).toBeCloseTo(1, 3);
  expect([...recorded.series.values[1]]).toEqual([
    ...whole.series.values[1].filter((_, step) => step % 7 === 0 || step === whole.steps),
  ]);
});

it("a result can be sampled after its engine has gone", async () => {
  const result = await solve(drum);
  expect(result.sample(drum.probes[1])).toBeCloseTo(result.probes[1].u, 14);
  expect(() => result.sample([0.8, 0.8])).toThrow(/outside the region/);
  const { width, height, x, y, values } = result.raster({ width: 40 });
  expect([width, height]).toEqual([40, 40]);
  values.forEach((value, index) => {
    const point = [x[index % 40], y[Math.floor(index / 40)]];
    const radius = Math.hypot(...point);
    if (Math.abs(radius - 1) > 0.001) expect(value).toBe(radius < 1 ? result.sample(point) : NaN);
  });
});

it("the energy is that of the initial data, and is kept in a closed room", async () => {
  const wave = {
    speed: 2,
    density: 4,
    initial: { u: "exp(-30*((x - 0.2)^2 + y^2))", ut: "10*exp(-30*(x^2 + y^2))" },
    endTime: 1.5,
  };
  const { energy } = await solve({
    ...drum,
    domain: { ...drum.domain, boundary: "neumann" },
    grid: { spacing: 0.02, order: 6 },
    wave,
    output: { energy: true },
  });
  const exact = (Math.PI + (100 * Math.PI) / 60 / 2 ** 2) / 2 / 4;
  expect(energy.values).toHaveLength(51);
  expect(peak(energy.values.map((value) => value / exact - 1))).toBeLessThan(1e-3);
});

it("progress runs through the phases to the end", async () => {
  const reports = [];
  await solve(drum, { onProgress: (progress) => reports.push(progress) });
  expect([...new Set(reports.map(({ phase }) => phase))]).toEqual(["grid", "setup", "solve"]);
  expect(reports.at(-1)).toMatchObject({ fraction: 1, secondsLeft: 0 });
});

it("a signal stops a solve, before it starts or on its way", async () => {
  const endless = { ...drum, probes: [], wave: { ...drum.wave, endTime: 1e7 } };
  await expect(solve(endless, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "AbortError",
    code: "aborted",
  });
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && setTimeout(() => controller.abort("enough"));
  await expect(solve(endless, { signal: controller.signal, onProgress })).rejects.toMatchObject({
    code: "aborted",
    cause: "enough",
  });
});

it.each(["simd", "js"])("on %s, the watch says when and where the field overflows", async (backend) => {
  const wave = { source: "1e308*exp(-40*((x - 0.3)^2 + y^2))", speed: 0.001, endTime: 1000 };
  const error = await solve({ ...drum, wave }, { backend }).catch((reason) => reason);
  expect(error).toBeInstanceOf(NotFiniteError);
  expect(error.step).toBeLessThanOrEqual(2);
  expect(Math.hypot(error.at[0] - 0.3, error.at[1])).toBeLessThan(0.6);
  expect(error.message).toMatch(/at t = .* \(step \d\), at \(.*\) on ".+"/);
});

describe("converge", () => {
  it("finds the order and the error with no exact solution", async () => {
    const { exact, ...problem } = diskMode(4, 5);
    const [study, error] = [await converge(problem), await largestError((await solve(problem)).field, exact)];
    expect(Math.abs(study.observedOrder - 4)).toBeLessThan(0.5);
    expect(study.levels[0].errorEstimate / error).toBeCloseTo(1, 0);
  });

  it("says so when the data are not smooth", async () => {
    const study = await converge({ ...drum, wave: { initial: { u: "max(0, 0.4 - hypot(x, y))" }, endTime: 0.3 } });
    expect(study.observedOrder).toBeLessThan(2);
    expect(study.notes.join()).toMatch(/well below/);
  });
});

describe("notes", () => {
  const open = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" };
  const notesOn = async (wave, domain = open) =>
    (await solve({ domain, grid: { spacing: 0.04 }, wave: { endTime: 1, ...wave } })).notes;
  const ricker = (frequency) => ({ pointSources: [{ at: [0, 0], wavelet: { type: "ricker", frequency } }] });

  it.each([
    [{}, /The solution is 0/],
    [ricker(8), /wavelet: changes too fast/],
    [ricker(100), /wavelet: changes too fast/],
    [ricker(1e6), /wavelet: is 0 wherever/],
    [{ initial: { ut: "exp(-900*(x^2 + y^2))" } }, /initial.ut: changes too fast near \(/],
    [{ initial: { u: "exp(-20*(x + 1.2)^2)" } }, /initial.u: still changes beyond an absorbing side/],
    [{ source: "sin(x - t)" }, /source: still changes beyond/],
  ])("warn of %j", async (wave, message) => expect(await notesOn(wave)).toEqual([expect.stringMatching(message)]));

  it("warn of wall data that run into a layer, and of nothing in a sound case", async () => {
    const floor = (value) => ({ ...open, ymin: { type: "dirichlet", value } });
    expect(await notesOn({}, floor("exp(-20*(t - 1 - 0.6*x)^2)"))).toEqual([
      expect.stringMatching(/domain.ymin.value: still changes/),
    ]);
    expect(
      await notesOn({ ...ricker(1.5), initial: { u: "exp(-40*(x^2 + y^2))" } }, floor("exp(-30*x^2)*t^4")),
    ).toEqual([]);
  });
});

it("an option that does not exist is refused", async () => {
  await expect(solve(drum, { sginal: undefined })).rejects.toThrow(/Did you mean "signal"/);
});
