// The built package, whose solves run in workers, against the same solves on this thread.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  converge,
  createEngine,
  createGrid,
  createWaveSolver,
  estimate,
  GridError,
  InputError,
  renderPng,
  solve,
} from "../build/dist/index.js";
import { exampleCase } from "./support/command.js";
import { bitsOf, disk, openBox, probes, pulse, runs } from "./support/runs.js";
import { slow, slowIt } from "./support/tiers.js";

const box = { ...openBox, boundary: "dirichlet" };
const small = { domain: box, grid: { spacing: 0.1 }, wave: { initial: { u: pulse }, endTime: 0.5 }, probes };
const endless = { ...small, wave: { ...small.wave, endTime: 1e5 }, probes: [] };
const failureOf = (promise) =>
  promise.then(
    () => expect.fail("it did not fail"),
    (error) => error,
  );
const both = (input, options = {}) => Promise.all([true, false].map((worker) => solve(input, { ...options, worker })));

/** The largest difference of two lists of numbers, over the largest of them. NaN must be in the same places. */
function difference(first, second) {
  const [one, other] = [first, second].map((values) => Array.from(values).flat(3));
  expect(one.map(Number.isNaN).join()).toBe(other.map(Number.isNaN).join());
  const most = (values) => values.reduce((largest, value) => Math.max(largest, Math.abs(value) || 0), 0);
  return most(one.map((value, at) => value - other[at])) / most(one);
}

const scatter = { domain: openBox, bodies: [disk({ boundary: "neumann" })], grid: { spacing: 0.06 }, probes };
const slab = { shape: "box", min: [0, -0.8], max: [0.4, 0.8], material: { epsilon: 2 } };
const cases = {
  "a collar": runs.explicit,
  "Hermite's elements": runs.hermite,
  "a pulse of light": runs.yee,
  "light on layers": {
    ...{ domain: openBox, bodies: [slab], grid: { spacing: 0.1 }, probes },
    maxwell: { polarization: "Hz", omega: 4, incident: { direction: [1, 0.5] } },
  },
  "light on a rod": {
    ...scatter,
    bodies: [disk({ boundary: "pec" })],
    maxwell: { polarization: "Ez", omega: 4, incident: { direction: [1, 0] }, tolerance: 1e-3 },
  },
  poisson: { ...scatter, domain: box, poisson: { source: 1 } },
};

const costlyCases = {
  "hand-built components": { ...exampleCase("components"), output: undefined },
  "a wall that leaves the box": { ...exampleCase("hillside"), grid: { spacing: 0.05 } },
  shells: runs["three dimensions"],
  "a tube": {
    domain: {
      shape: "box",
      min: [-1, -1, 0],
      max: [1, 1, 0.5],
      boundary: {
        xmin: "neumann",
        xmax: "neumann",
        ymin: "neumann",
        ymax: "neumann",
        zmin: "periodic",
        zmax: "periodic",
      },
    },
    bodies: [{ shape: "cylinder", center: [0, 0, 0], radius: 0.4, boundary: "neumann" }],
    grid: { spacing: 0.07, order: 2 },
    wave: { initial: { u: "cos(x + y)" }, endTime: 0.1 },
  },
};

describe("a result is the same from a worker", () => {
  it.each([...Object.entries(cases), ...slow(...Object.entries(costlyCases))])("%s", async (_name, input) => {
    const [far, near] = await both(input);
    expect(Object.keys(far)).toEqual(Object.keys(near));
    const plain = (result) => bitsOf({ ...result, field: 0, fields: 0 });
    expect(plain(far) === plain(near)).toBe(true);
    expect(difference(...[far, near].map((result) => result.raster({ width: 60 }).values))).toBeLessThan(1e-11);
    for (const part of [({ values }) => values, ({ coordinates }) => coordinates[0], ({ kinds }) => kinds])
      expect(
        difference(...[far, near].map(({ field }) => field.blocks().flatMap((block) => [...part(block)]))),
      ).toBeLessThan(1e-11);
    const point = near.probes[0]?.at ?? [0.45, 0, 0.1];
    const sampled = [far, near].map((result) => result.sample(point));
    expect(
      difference(...sampled.map((value) => (typeof value === "number" ? [value] : Object.values(value)))),
    ).toBeLessThan(1e-11);
    expect(String(far.hierarchy)).toBe(String(near.hierarchy));
    expect(() => far.sample(point.map(() => 99))).toThrow(InputError);
  });

  slowIt("helmholtz, with its far field, fluxes, picture and callbacks", async () => {
    const helmholtz = {
      omega: [4, 5],
      density: "1 + 0.2*exp(-30*((x + 0.5)^2 + y^2))",
      incident: { direction: [1, 0] },
      tolerance: 1e-4,
    };
    const seen = [];
    const [far, near] = await both(
      { ...scatter, helmholtz },
      { onSolution: ({ field }) => void seen.push(field.sample([0.9, 0])) },
    );
    expect(new Set(seen.map(String)).size).toBe(2);
    expect(seen).toHaveLength(4);
    expect(far.field).toBe(far.solutions[0].field);
    expect(far.field.farField(130)).toEqual(near.field.farField(130));
    const fluxOf = ({ field }) => field.flux([-0.5, -0.5], [-0.5, 0.5]);
    expect(fluxOf(far)).toBe(fluxOf(near));
    // A function stays behind, so it is read between the nodes at the scheme's order.
    const density = ([x, y]) => 1 + 0.2 * Math.exp(-30 * ((x + 0.5) ** 2 + y ** 2));
    const fluxes = [{ from: [-0.5, -0.5], to: [-0.5, 0.5] }];
    const own = await solve({ ...scatter, fluxes, helmholtz: { ...helmholtz, omega: 4, density } });
    expect(Math.abs(fluxOf(own) / own.fluxes[0] - 1)).toBeLessThan(helmholtz.tolerance);
    expect(renderPng(far.field, { width: 80 })).toEqual(renderPng(near.field, { width: 80 }));
  });

  slowIt("modes, systems, many probes, and a study of convergence", async () => {
    const line = Array.from({ length: 3000 }, (_, place) => [place / 4000, 0]);
    for (const input of [
      { domain: box, grid: { spacing: 0.1 }, modes: { count: 2 } },
      runs.system,
      { ...small, probes: line },
    ])
      expect(new Set((await both(input)).map(bitsOf)).size).toBe(1);
    expect(await converge(small, { worker: true })).toEqual(await converge(small, { worker: false }));
  });

  it("with functions and files, which stay with the caller", async () => {
    let calls = 0;
    const [far, near] = await both(
      {
        domain: { shape: "curve", x: (s) => 1.1 * Math.cos(s), y: (s) => Math.sin(s), boundary: "dirichlet" },
        grid: { spacing: 0.05, order: 2 },
        wave: {
          speed: { file: "c.raw", size: [2, 2], fastest: "x", from: [-2, -2], to: [2, 2] },
          source: ([x, y], t) => (calls++, x * y * t),
          pointSources: [{ at: [0, 0], wavelet: (t) => t ** 3 }],
          endTime: 0.1,
        },
        probes,
      },
      { readFile: () => Float32Array.of(1, 1, 1, 0.9).buffer },
    );
    expect(calls).toBeGreaterThan(1000);
    expect(bitsOf(far) === bitsOf(near)).toBe(true);
  });

  slowIt("however many run at once, and whatever becomes of the others", async () => {
    const own = (place) => ({ ...small, wave: { ...small.wave, speed: 1 + place / 10 } });
    const doomed = [failureOf(solve(endless, { limits: { seconds: 0.3 } })), failureOf(solve({ ...small, grid: 1 }))];
    const results = await Promise.all(Array.from({ length: 9 }, (_, place) => solve(own(place))));
    for (const [place, result] of results.entries())
      expect(bitsOf(result)).toBe(bitsOf(await solve(own(place), { worker: false })));
    expect((await Promise.all(doomed)).map(({ code }) => code)).toEqual(["timed-out", "invalid-input"]);
  });
});

describe("a solve in a worker", () => {
  it("leaves the caller's thread free while it grids", async () => {
    let [phase, turns] = ["", 0];
    const timer = setInterval(() => (turns += Number(phase === "grid")), 1);
    await solve(runs.imex, { onProgress: (progress) => (phase = progress.phase) });
    clearInterval(timer);
    expect(turns).toBeGreaterThan(5);
  });

  it.each(["grid", "setup", "solve"])("is aborted in the phase %s, and says no more", async (wanted) => {
    const [controller, phases] = [new AbortController(), []];
    const onProgress = ({ phase }) => (phases.push(phase), phase === wanted && controller.abort("enough"));
    const error = await failureOf(solve(endless, { signal: controller.signal, onProgress }));
    expect(error).toMatchObject({ name: "AbortError", code: "aborted", cause: "enough" });
    await solve(small);
    expect(phases.indexOf(wanted)).toBe(phases.length - 1);
  });

  it("saves a checkpoint when it is aborted or runs out of time, and resumes", async () => {
    const input = { ...endless, wave: { ...endless.wave, endTime: 4000 }, probes, output: { probeEvery: 1000 } };
    const controller = new AbortController();
    let resume;
    const onCheckpoint = (bytes) => void (resume = bytes);
    const onProgress = ({ step }) => step && controller.abort();
    expect((await failureOf(solve(input, { signal: controller.signal, onProgress, onCheckpoint }))).code).toBe(
      "aborted",
    );
    const first = resume;
    expect(bitsOf(await solve(input, { resume }))).toBe(bitsOf(await solve(input)));
    expect((await failureOf(solve(endless, { limits: { seconds: 1 }, onCheckpoint }))).code).toBe("timed-out");
    expect(resume).not.toBe(first);
  });

  it("rejects with errors of the package's classes, and with the caller's own", async () => {
    const tight = { ...small, bodies: [disk({ boundary: "neumann" })], probes: [[0.2, 0]] };
    const [far, near] = await Promise.all([true, false].map((worker) => failureOf(solve(tight, { worker }))));
    expect(far).toBeInstanceOf(InputError);
    expect({ ...far, message: far.message }).toEqual({ ...near, message: near.message });
    const { components, ...rest } = exampleCase("components");
    const orphaned = await failureOf(solve({ ...rest, components: components.slice(1) }));
    expect([orphaned instanceof GridError, orphaned.orphans.length > 0]).toEqual([true, true]);

    const own = new Error("mine");
    const raise = () => {
      throw own;
    };
    expect(await failureOf(solve({ ...small, wave: { ...small.wave, source: raise } }))).toBe(own);
    expect(await failureOf(solve(small, { onProgress: raise }))).toBe(own);
    expect(await failureOf(solve({ ...small, output: { snapshots: 1 } }, { onSnapshot: raise }))).toBe(own);
    await expect(solve({ ...small, wave: { ...small.wave, source: () => "1" } })).rejects.toThrow(
      /wave.source: the function returned "1"/,
    );
  });

  it("does not keep a process alive, and falls back with a note if its script is lost", () => {
    const run = (prefix) =>
      spawnSync(
        process.execPath,
        [
          "--input-type=module",
          "--eval",
          `${prefix}; const { solve } = await import("./build/dist/index.js"); const input = ${JSON.stringify(small)}; input.wave.speed = () => 1; const solving = solve(input); input.wave = 0; console.log(JSON.stringify((await solving).notes))`,
        ],
        { encoding: "utf8", timeout: 25_000 },
      );
    expect(run("")).toMatchObject({ status: 0, stdout: "[]\n" });
    const lose = `import threads from "node:worker_threads"; import module from "node:module"; const { Worker } = threads; threads.Worker = class extends Worker { constructor(_, options) { super("./lost.js", options); } }; module.syncBuiltinESMExports()`;
    expect(run(lose)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/ran on the caller's thread.*no worker could be started/),
    });
  });
});

slowIt("a worker that dies, or runs out of memory, fails only its own solve", () => {
  const program = `
    import threads from "node:worker_threads";
    import module from "node:module";
    const { Worker } = threads;
    let [latest, resourceLimits] = [];
    threads.Worker = class extends Worker {
      constructor(script, options) {
        latest = super(script, { ...options, resourceLimits });
      }
    };
    module.syncBuiltinESMExports();
    const { solve } = await import("./build/dist/index.js");
    const [small, endless] = ${JSON.stringify([small, endless])};
    const codeOf = (error) => console.log(error.code);
    await solve(endless, { onProgress: ({ step }) => step && latest.terminate() }).catch(codeOf);
    resourceLimits = { maxOldGenerationSizeMb: 16 };
    await solve({ ...small, grid: { spacing: 0.001, order: 3 } }).catch(codeOf);
    resourceLimits = undefined;
    console.log((await solve(small, { worker: true })).steps > 0);`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "--eval", program], { encoding: "utf8" });
  expect(stdout).toBe("worker-failed\ntoo-large\ntrue\n");
});

describe("a stranger's case", () => {
  it.each([
    [{ points: 1e4 }, /^grid.spacing: .*limits.points allows 10000. Raise that, or use a spacing of/],
    [{ bytes: 2 ** 19 }, /^grid.spacing: .*limits.bytes allows 0.5 MiB/],
  ])("is refused past the limit %j", async (limits, message) => {
    for (const call of [solve, estimate])
      await expect(call({ ...small, grid: { spacing: 0.005 } }, { limits })).rejects.toMatchObject({
        code: "too-large",
        message: expect.stringMatching(message),
      });
  });

  it("is held to limits by default, and to its memory while it is set up", async () => {
    await expect(solve({ ...small, grid: { spacing: 1.7e-4 } })).rejects.toThrow(/limits.bytes allows 2 GiB/);
    await expect(
      solve({ ...small, wave: { ...small.wave, method: "implicit" } }, { limits: { bytes: 5e4 } }),
    ).rejects.toThrow(/needs at least .* limits.bytes allows/);
    await expect(solve({ ...endless, probes }, { limits: { bytes: 1e6 } })).rejects.toThrow(/^output.probeEvery/);
    await expect(solve(small, { limits: { memory: 1 } })).rejects.toThrow(/limits.memory is not a limit/);
  });

  it("is given up early if it could never end in time", () =>
    expect(
      solve(
        { ...endless, grid: { spacing: 0.005 }, wave: { ...small.wave, endTime: 1e6 } },
        { limits: { seconds: 60 } },
      ),
    ).rejects.toThrow(/would take about \d+ s: limits.seconds allows 60/));

  it("reads no file and runs no code", async () => {
    const outline = { ...small, bodies: [{ shape: "outline", file: "examples/wing.dat", boundary: "neumann" }] };
    expect(readFileSync(outline.bodies[0].file).length).toBeGreaterThan(0);
    await expect(solve(outline)).rejects.toThrow(/no readFile option was given/);
    for (const source of ["process.exit(1)", "constructor(x)", "(() => 1)()"])
      await expect(solve({ ...small, wave: { ...small.wave, source } })).rejects.toMatchObject({
        path: ["wave", "source"],
      });
    await expect(solve(JSON.parse('{"__proto__": {"polluted": 1}}'))).rejects.toBeInstanceOf(InputError);
    expect({}.polluted).toBeUndefined();
    await expect(solve(JSON.parse(`{"bodies": ${"[".repeat(5000)}${"]".repeat(5000)}}`))).rejects.toThrow(
      /nested too deep/,
    );
  });

  it.each(["explicit", "system", "yee"])("has its cost estimated: %s", async (name) => {
    const [guess, result] = [await estimate(runs[name]), await solve(runs[name])];
    expect(guess.grid).toEqual(result.grid);
    expect(Math.abs(guess.steps / result.steps - 1)).toBeLessThan(name === "yee" ? 0.3 : 1e-12);
    expect(Math.min(guess.bytes, guess.seconds)).toBeGreaterThan(0);
  });
});

it("an engine that has run out of memory is still of use", async () => {
  const engine = await createEngine();
  const [coarse, fine] = await Promise.all(
    [0.1, 0.004].map((spacing) => createGrid({ domain: box, grid: { spacing } })),
  );
  engine.limitMemory(2.5e6);
  const first = await createWaveSolver(engine, coarse, small.wave);
  const held = engine.bytesInUse;
  await expect(createWaveSolver(engine, fine, small.wave)).rejects.toMatchObject({ code: "too-large" });
  expect(engine.bytesInUse).toBe(held);
  first.step(first.stepsToEnd);
  expect(first.field().sample(probes[0])).toBeCloseTo((await solve(small)).probes[0].u, 13);
  engine.dispose();
});

describe.each([true, false])("with worker: %s", (worker) => {
  it("a case may be changed as soon as it has been handed over", async () => {
    const reused = structuredClone(small);
    const solves = [0.1, 0.2].map((endTime) => solve(Object.assign(reused.wave, { endTime }) && reused, { worker }));
    expect((await Promise.all(solves)).map(({ field }) => field.time)).toEqual([
      expect.closeTo(0.1),
      expect.closeTo(0.2),
    ]);
  });

  it.each([{}, ...slow({ onCheckpoint() {} })])(
    "a callback that never returns does not outlast an abort: %o",
    async (more) => {
      const controller = new AbortController();
      const onSnapshot = () => new Promise(() => controller.abort());
      const options = { worker, signal: controller.signal, onSnapshot, ...more };
      expect((await failureOf(solve({ ...small, output: { snapshots: 2 } }, options))).code).toBe("aborted");
    },
  );

  it("what an asynchronous onProgress throws fails the solve", async () => {
    const onProgress = () => Promise.reject(new Error("The client has gone."));
    expect((await failureOf(solve(endless, { worker, onProgress }))).message).toBe("The client has gone.");
  });

  it("a checkpoint is refused by a case whose small pulse lies elsewhere", async () => {
    const withPulseAt = (at) => ({
      ...small,
      wave: {
        ...small.wave,
        initial: { u: ([x, y]) => Math.max(0, 1 - ((x - at) ** 2 + (y - 0.7) ** 2) / 0.04) ** 6 },
      },
    });
    let resume;
    await solve(withPulseAt(-0.7), { worker, checkpointSeconds: 0, onCheckpoint: (bytes) => void (resume ??= bytes) });
    expect((await failureOf(solve(withPulseAt(0.7), { worker, resume }))).message).toMatch(/wave.initial.u/);
  });
});
