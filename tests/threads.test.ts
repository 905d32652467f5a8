import { spawnSync } from "node:child_process";
import { Worker } from "node:worker_threads";
import { afterEach, describe, expect, it } from "vitest";
import { createEngine, createGrid, createWaveSolver, solve } from "../src/index.js";
import { nodeThreads } from "../src/node/threads.js";
import { setThreadHost } from "../src/runtime/threads/host.js";
import { threeBodies } from "./support/rough.js";
import { slow, slowIt } from "./support/tiers.js";

afterEach(() => setThreadHost(undefined));

const box = (boundary, corner = [1, 1]) => ({ shape: "box", min: corner.map((at) => -at), max: corner, boundary });
const rod = { shape: "circle", center: [0.1, 0], radius: 0.4 };
const pulse = { initial: { u: "exp(-30*((x + 0.1)^2 + y^2))" } };

const cases = {
  "a wave among bodies": {
    ...threeBodies(4, ["absorbing", "dirichlet", "neumann", "dirichlet"], 0.012),
    wave: { ...pulse, endTime: 1.5 },
  },
  "WaveHoltz and GMRES": {
    domain: box("absorbing"),
    bodies: [{ ...rod, boundary: "dirichlet" }],
    grid: { spacing: 0.018 },
    helmholtz: { omega: 20, incident: { direction: [1, 0] }, tolerance: 1e-3 },
  },
};

const costlyCases = {
  "a wave in a cube whose speed varies": {
    domain: box("neumann", [1, 1, 1]),
    grid: { spacing: 0.06 },
    wave: { ...pulse, speed: "1 + 0.1*z", endTime: 6 },
  },
  "Hermite's method": {
    domain: box("dirichlet"),
    bodies: [{ ...rod, boundary: "neumann" }],
    grid: { spacing: 0.04, order: 5 },
    wave: { ...pulse, endTime: 1 },
  },
  multigrid: {
    domain: box("dirichlet"),
    bodies: [{ ...rod, boundary: "neumann" }],
    grid: { spacing: 0.004 },
    poisson: { source: "sin(3*x + y)" },
  },
  "transforms in a box": {
    domain: box("neumann"),
    grid: { spacing: 0.001, order: 2 },
    poisson: { source: "sin(3*x + y)" },
  },
};

describe.each([...Object.entries(cases), ...slow(...Object.entries(costlyCases))])("%s", (_name, problem) => {
  it("gives the same bits on one thread and on three", async () => {
    setThreadHost({ ...nodeThreads, cores: 3 });
    const [alone, shared] = [await solve(problem), await solve(problem, { threads: 3 })];
    expect([alone.threads, shared.threads]).toEqual([1, 3]);
    const bytesOf = ({ field }) =>
      Buffer.concat(
        ["real", "imaginary"].flatMap((part) => field.blocks({ part })).map(({ values }) => Buffer.from(values.buffer)),
      );
    expect(bytesOf(shared).equals(bytesOf(alone))).toBe(true);
  });
});

it("a small problem starts no worker, and there are never more threads than cores", async () => {
  setThreadHost({ ...nodeThreads, cores: 2 });
  const wave = { ...pulse, endTime: 2 };
  const threadsAt = async (spacing) =>
    (await solve({ domain: box("dirichlet"), grid: { spacing }, wave }, { threads: 64 })).threads;
  expect([await threadsAt(0.05), await threadsAt(0.005)]).toEqual([1, 2]);
});

async function stepUntilFailure(start) {
  setThreadHost({ cores: 2, start });
  const engine = await createEngine({ threads: 2 });
  const grid = await createGrid({ domain: box("dirichlet"), grid: { spacing: 0.005 } });
  const solver = await createWaveSolver(engine, grid, pulse);
  try {
    for (;;) await new Promise((resolve) => setImmediate(resolve, solver.step(10)));
  } finally {
    engine.dispose();
  }
}

it("a worker that dies fails the run", async () => {
  const start = (_assignment, onDeath) => {
    new Worker('throw new Error("out of memory")', { eval: true }).on("error", onDeath);
    return () => {};
  };
  await expect(stepUntilFailure(start)).rejects.toMatchObject({
    code: "worker-failed",
    cause: { message: "out of memory" },
  });
});

slowIt("so does one that dies while it holds a call", async () => {
  const source = `const { counters, layout } = require("node:worker_threads").workerData.board;
    while (Atomics.exchange(counters, layout.flags + 3, 0) === 0);`;
  const start = (workerData) => {
    new Worker(source, { eval: true, workerData });
    return () => {};
  };
  await expect(stepUntilFailure(start)).rejects.toMatchObject({ code: "worker-failed" });
});
it("a pool that is never disposed of does not keep its process alive", () => {
  const program = `import { createEngine, createGrid, createWaveSolver } from "overset";
    const engine = await createEngine({ threads: 2 });
    const grid = await createGrid({ domain: ${JSON.stringify(box("dirichlet"))}, grid: { spacing: 0.005 } });
    (await createWaveSolver(engine, grid, { initial: { u: "x" } })).step(500);
    console.log(engine.threads);`;
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
    encoding: "utf8",
    timeout: 120_000,
  });
  expect([status, Number(stdout)]).toEqual([0, Math.min(2, nodeThreads.cores)]);
});
