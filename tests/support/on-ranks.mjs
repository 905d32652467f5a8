// A program for mpirun. Each rank plays a scenario, and writes what came of it to a folder.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, startMpi } from "overset/node";
import { parse } from "yaml";
import { atOneFrequency, beyondOneEngine, inTime, readingsOf } from "./cluster-cases.mjs";

const [folder, scenario, ...parts] = process.argv.slice(2);
const mpi = await startMpi();
const cases = { ...inTime, ...atOneFrequency };
const isLast = mpi.rank === mpi.ranks - 1;

const failureOf = (work) =>
  work.then(
    () => "no failure",
    (error) => ({ code: error.code, message: error.message, isInputError: error instanceof InputError }),
  );

const drum = {
  domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" },
  grid: { spacing: 0.025 },
  wave: { initial: { u: "exp(-30*(x^2 + y^2))" }, endTime: 0.5 },
  probes: [[0.3, 0.1]],
};
const drumWith = (more) => ({ ...drum, wave: { ...drum.wave, ...more } });
const endless = drumWith({ endTime: 1e5 });

const scenarios = {
  async solve() {
    const found = {};
    for (const name of parts) found[name] = readingsOf(await mpi.solve(cases[name]));
    return found;
  },

  /** Cases from a file. */
  async solveThese() {
    const found = [];
    for (const input of JSON.parse(readFileSync(parts[0], "utf8")))
      found.push(await mpi.solve(input).then(readingsOf, String));
    return found;
  },

  /** The largest error on three planes through the sphere. */
  async beyondOneEngine() {
    const { field, grid } = await mpi.solve(beyondOneEngine.input);
    let [error, places] = [0, 0];
    for (const [axis, at] of [0.026, 0.018, 0.014].entries()) {
      const { x, y, width, values } = field.raster({ width: 580, slice: { ["xyz"[axis]]: at } });
      values.forEach((value, pixel) => {
        const point = [x[pixel % width], y[Math.floor(pixel / width)]].toSpliced(axis, 0, at);
        if (Number.isNaN(value)) return;
        error = Math.max(error, Math.abs(value - beyondOneEngine.exact(point, field.time)));
        places++;
      });
    }
    return { points: grid.points, error, places, gibibytes: process.resourceUsage().maxRSS / 2 ** 20 };
  },

  async threadsAndBackends() {
    const input = { ...inTime.soundRoundEllipse, grid: { spacing: 0.008 }, output: {} };
    const [one, two] = [await mpi.solve(input), await mpi.solve(input, { threads: 2 })];
    const [simd, js] = [await mpi.solve(drum), await mpi.solve(drum, { backend: "js" })];
    return { threads: two.threads, probes: [one, two, simd, js].map(({ probes }) => probes.map(({ u }) => u)) };
  },

  async sweeps() {
    const solved = [];
    const omega = Array.from({ length: 17 }, (_, index) => 2 + index / 10);
    const input = { ...atOneFrequency.sweep, bodies: [], helmholtz: { ...atOneFrequency.sweep.helmholtz, omega } };
    const { solutions } = await mpi.solve(input, { onSolution: (solution) => void solved.push(solution.omega) });
    return { solved, omegas: solutions.map((solution) => solution.omega) };
  },

  /** Each failure begins on one rank, and the ranks must still be able to solve after them all. */
  async failures() {
    const before = (await mpi.solve(drum)).probes;
    const controller = new AbortController();
    const sweep = { ...atOneFrequency.sweep.helmholtz, source: undefined, omega: undefined };
    const excitations = Array.from({ length: 300 * mpi.ranks }, (_, index) => ({
      omega: 4 + index / 1000,
      source: index === mpi.ranks - 1 ? "sqrt(x)" : "x",
    }));
    const failures = {
      inSetUp: await failureOf(mpi.solve(drumWith({ initial: { u: "sqrt(0.9 - y)" } }))),
      inSteps: await failureOf(mpi.solve(drumWith({ source: "sqrt(1.1 - y*t^2/0.2)", endTime: 1e5 }))),
      inCallback: await failureOf(
        mpi.solve(endless, {
          onProgress: ({ time }) => (isLast && time > 0.1 ? Promise.reject(new Error("No.")) : 0),
        }),
      ),
      aborted: await failureOf(
        mpi.solve(endless, {
          signal: controller.signal,
          onProgress: ({ time }) => isLast && time > 0.1 && controller.abort(),
        }),
      ),
      inOneTeam: await failureOf(mpi.solve({ ...atOneFrequency.sweep, helmholtz: { ...sweep, excitations } })),
      unlikeCases: await failureOf(mpi.solve(drumWith({ endTime: isLast ? 0.4 : 0.5 }))),
      unlikeFunctions: await failureOf(mpi.solve(drumWith({ speed: () => (isLast ? 1.1 : 1) }))),
      unlikePlaces: await failureOf(mpi.solve(drum).then((result) => result.sample([0, isLast ? 0.5 : -0.5]))),
      badOption: await failureOf(mpi.solve(drum, isLast ? { thread: 2 } : {})),
    };
    return { failures, before, after: (await mpi.solve(drum)).probes };
  },

  async refusals() {
    const room = { domain: drum.domain, grid: drum.grid };
    const harmonic = (more) => ({ ...room, helmholtz: { omega: 3, source: "1", ...more } });
    const box = { shape: "box", min: [0, 0], max: [1, 1], boundary: "periodic" };
    const inputs = {
      implicit: drumWith({ method: "implicit" }),
      imex: harmonic({ method: "imex" }),
      hermite: { ...drum, grid: { spacing: 0.1, order: 5 } },
      matexpre: harmonic({ method: "matexpre" }),
      deflation: harmonic({ deflate: 2 }),
      Poisson: { ...room, poisson: { source: "1" } },
      modes: { ...room, modes: { count: 1 } },
      system: { domain: box, grid: { spacing: 0.1, order: 3 }, system: { equations: { u: "u_x" }, endTime: 1 } },
      yee: { ...room, domain: box, maxwell: { polarization: "Ez", method: "yee", initial: { Ez: "1" }, endTime: 1 } },
    };
    const found = {};
    for (const [name, input] of Object.entries(inputs)) found[name] = await failureOf(mpi.solve(input));
    return found;
  },

  /** Only the first rank samples. */
  async loneCall() {
    const result = await mpi.solve(drum);
    return mpi.rank === 0 ? failureOf(Promise.resolve().then(() => result.sample([0, 0]))) : "left";
  },

  /** The first rank has work of its own that never ends. */
  async crash() {
    if (isLast) throw new Error("A fault of the program's own.");
    await new Promise(() => setInterval(() => {}, 1000));
  },

  exitInSolve: () => mpi.solve(endless, { onProgress: ({ time }) => isLast && time > 0 && process.exit(0) }),

  /** Only the first rank has a callback, and at first it only looks at the time. */
  async loneCallback() {
    const [input, times] = [{ ...drum, output: { snapshots: 2 } }, []];
    const solveWith = (onSnapshot) => mpi.solve(input, mpi.rank === 0 ? { onSnapshot } : {});
    await solveWith((field) => void times.push(field.time));
    return { times, failure: await failureOf(solveWith((field) => void field.sample([0, 0]))) };
  },

  /** A stored case, from the stored checkpoint of each rank. */
  async resumeStored() {
    const input = parse(readFileSync("tests/stored/ranks/case.yaml", "utf8"));
    const resume = readFileSync(`tests/stored/ranks/${mpi.rank}.checkpoint`);
    const steps = [];
    const onCheckpoint = (_bytes, { step }) => void steps.push(step);
    const resumed = readingsOf(await mpi.solve(input, { resume, onCheckpoint, checkpointSeconds: 0 }));
    return { firstStep: steps[0], resumed, whole: readingsOf(await mpi.solve(input)) };
  },

  async resume() {
    const found = {};
    for (const name of parts) {
      const saved = [];
      const onCheckpoint = (bytes) => void saved.push(bytes);
      const whole = readingsOf(await mpi.solve(cases[name], { onCheckpoint, checkpointSeconds: 0 }));
      const resumed = readingsOf(await mpi.solve(cases[name], { resume: saved[saved.length >> 1] }));
      const mixed = await failureOf(mpi.solve(cases[name], { resume: saved[mpi.rank] }));
      found[name] = { whole, resumed, mixed };
    }
    return found;
  },
};

writeFileSync(join(folder, `${mpi.rank}.json`), JSON.stringify(await scenarios[scenario]()));
