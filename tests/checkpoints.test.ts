import { readFileSync } from "node:fs";
import crc32 from "crc-32";
import { describe, expect, it } from "vitest";
import { createEngine, createGrid, createWaveSolver, solve } from "../src/index.js";
import { bitsOf, disk, openBox, pulse, runs } from "./support/runs.js";

/** An unbroken run, with a checkpoint of every step. */
async function record(input, options = {}) {
  const saved = [];
  const result = await solve(input, { ...options, checkpointSeconds: 0, onCheckpoint: (bytes) => saved.push(bytes) });
  return { result, saved };
}

const small = {
  domain: { ...openBox, boundary: "dirichlet" },
  grid: { spacing: 0.1 },
  wave: { initial: { u: pulse }, endTime: 0.5 },
  probes: [[0, 0]],
};

describe("a resumed run has the bits of an unbroken one", () => {
  it.each(Object.keys(runs))("%s", async (name) => {
    const { result, saved } = await record(runs[name]);
    const steps = [];
    const resume = saved[Math.floor(0.7 * saved.length)];
    const resumed = await solve(runs[name], {
      resume,
      checkpointSeconds: 0,
      onCheckpoint: (_, { step }) => steps.push(step),
    });
    expect(steps).toHaveLength(saved.length - saved.indexOf(resume) - 1);
    expect(bitsOf(resumed) === bitsOf(result)).toBe(true);
    if (name.includes("multigrid")) expect(result.iterations).toBeGreaterThan(0);
  });

  it("from every step, and whether or not checkpoints are saved", async () => {
    const { saved } = await record(small);
    const plain = bitsOf(await solve(small));
    for (const resume of saved) expect(bitsOf(await solve(small, { resume }))).toBe(plain);
  });

  it("after an abort, which saves the step that was reached", async () => {
    const [controller, saved, times] = [new AbortController(), [], []];
    const input = { ...small, wave: { ...small.wave, endTime: 2 }, output: { snapshots: 4 } };
    const stopped = solve(input, {
      signal: controller.signal,
      onCheckpoint: (bytes, { time }) => saved.push({ bytes, time }),
      async onSnapshot({ time }) {
        if (times.push(time) !== 2) return;
        controller.abort();
        await new Promise((resolve) => setTimeout(resolve, 30));
      },
    });
    await expect(stopped).rejects.toMatchObject({ code: "aborted" });
    expect(saved.map(({ time }) => time)).toEqual([times[1]]);
    const resumed = await solve(input, { resume: saved[0].bytes, onSnapshot: ({ time }) => void times.push(time) });
    expect(bitsOf(resumed)).toBe(bitsOf(await solve(input)));
    expect(new Set(times).size).toBe(5);
    expect(times).toHaveLength(5);
  });

  it("by hand, forwards and backwards", async () => {
    const engine = await createEngine();
    const grid = await createGrid({
      domain: openBox,
      bodies: [disk({ boundary: "neumann" })],
      grid: { spacing: 0.05 },
    });
    const make = (u) => createWaveSolver(engine, grid, { initial: { u } });
    const [first, second, other] = [await make(pulse), await make(pulse), await make("x")];
    first.step(7);
    const bytes = first.checkpoint();
    first.step(6);
    const wanted = bitsOf(first.field());
    for (const solver of [second, first]) {
      solver.restore(bytes);
      expect(solver.steps).toBe(7);
      solver.step(6);
      expect(bitsOf(solver.field()) === wanted).toBe(true);
    }
    const before = bitsOf(other.field());
    expect(() => other.restore(bytes)).toThrow(/differ in wave.initial/);
    expect(bitsOf(other.field()) === before).toBe(true);
    engine.dispose();
    expect(() => first.checkpoint()).toThrow(expect.objectContaining({ code: "disposed" }));
  });
});

describe("a checkpoint is refused", async () => {
  const resume = (await record(small)).saved[3];
  const sealed = (bytes) => {
    new DataView(bytes.buffer).setInt32(bytes.length - 4, crc32.buf(bytes.subarray(0, -4)), true);
    return bytes;
  };

  it("if a bit of it has changed, or it is cut short", async () => {
    for (let at = 0; at < resume.length; at += at < 24 ? 1 : 397) {
      for (const bytes of [resume.with(at, resume[at] ^ 4), resume.slice(0, at)])
        await expect(solve(small, { resume: bytes })).rejects.toMatchObject({ code: "checkpoint-damaged" });
    }
    await expect(solve(small, { resume: sealed(resume.with(16, 0)) })).rejects.toThrow(/header cannot be read/);
    await expect(solve(small, { resume: "run.checkpoint" })).rejects.toThrow(/must be a Uint8Array/);
  });

  it("if a later release wrote it", () =>
    expect(solve(small, { resume: sealed(resume.with(8, 2)) })).rejects.toThrow(/format 2.*Use a newer release/));

  it.each([
    [{ grid: { spacing: 0.09 } }, "grid.spacing"],
    [{ wave: { ...small.wave, endTime: 1 } }, "wave.endTime"],
    [{ wave: { ...small.wave, source: 1 } }, "wave.source"],
    [{ probes: [[0, 0.1]] }, "probes"],
  ])("in another case: %j", (change, key) =>
    expect(solve({ ...small, ...change }, { resume })).rejects.toMatchObject({
      code: "checkpoint-mismatch",
      message: expect.stringContaining(`differ in ${key}.`),
    }),
  );

  it("if a function or a file has changed", async () => {
    const driven = (size) => ({ ...small, wave: { ...small.wave, source: ([x], t) => size * x * t } });
    const [own] = (await record(driven(1))).saved;
    await expect(solve(driven(1.001), { resume: own })).rejects.toThrow(/differ in wave.source/);
    expect((await solve(driven(1), { resume: own })).steps).toBeGreaterThan(0);

    const sampled = {
      ...small,
      wave: { ...small.wave, speed: { file: "c.raw", size: [2, 2], fastest: "x", from: [-1, -1], to: [1, 1] } },
    };
    const reader = (last) => () => Float32Array.of(1, 1, 1, last).buffer;
    const [other] = (await record(sampled, { readFile: reader(1) })).saved;
    await expect(solve(sampled, { resume: other, readFile: reader(0.9) })).rejects.toThrow(/differ in the file c.raw/);
  });

  it("but not for the order of keys, the pictures wanted, its alignment, or another backend", async () => {
    const { wave, ...rest } = small;
    const shifted = new Uint8Array(resume.length + 1).subarray(1);
    shifted.set(resume);
    const { notes } = await solve({ wave, ...rest, output: { width: 99 } }, { resume: shifted, backend: "js" });
    expect(notes.join()).toMatch(/another backend/);
  });

  it("where nothing runs in time", () =>
    expect(solve({ ...small, wave: undefined, poisson: { source: 1 } }, { resume })).rejects.toThrow(
      /Only runs in time/,
    ));
});

it("a stored checkpoint of format 1 still resumes", async () => {
  const input = JSON.parse(readFileSync("tests/stored/drum.json", "utf8"));
  const steps = [];
  const resumed = await solve(input, {
    resume: readFileSync("tests/stored/drum.checkpoint"),
    checkpointSeconds: 0,
    onCheckpoint: (_, { step }) => steps.push(step),
  });
  expect(steps[0]).toBe(11);
  expect(resumed.probes[0].u).toBeCloseTo((await solve(input)).probes[0].u, 12);
});
