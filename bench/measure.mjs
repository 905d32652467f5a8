// One measurement, printed as JSON. See run.mjs and details.mjs.
import { createEngine, createGrid, createWaveSolver, solve as solveAnywhere } from "overset";
import { printMeasurement, quickest } from "./processes.mjs";
import { box, cube, races, scenes, wave } from "./scenes.mjs";

const solve = (input, options) => solveAnywhere(input, { ...options, worker: false });
const cellsForAMillion = { bodies: 1064, open: 930, disk: 1126 };

/** Among bodies, one step in so many does more, so a sample takes them all. */
const stepsInASample = 32;

await printMeasurement({
  async step(scene, cells, order, backend, threads, precision) {
    const grid = await createGrid({ ...scenes[scene], grid: { spacing: 2 / cells, order } });
    const engine = await createEngine({ backend, threads });
    const solver = await createWaveSolver(engine, grid, { ...wave, precision });
    const [{ points, components }, started] = [grid.summary, performance.now()];
    const steps = components > 1 ? stepsInASample : 1;
    while (performance.now() - started < 300) solver.step();
    const seconds = quickest(() => solver.step(steps)) / steps;
    return { seconds, rate: points / seconds / 1e6, bytes: engine.peakBytes / points };
  },

  /** The last of some solves. Poisson's peer is given its grid, so gridding does not count there. */
  async race(name, solves, ...settings) {
    let result;
    for (let left = solves; left > 0; left--) result = await solve(races[name].caseOf(...settings));
    const { total, grid } = result.seconds;
    return { seconds: result.hierarchy ? total - grid : total, values: races[name].valuesOf(result) };
  },

  bare() {
    const size = 516;
    const levels = [0, 1].map(() => Float64Array.from({ length: size * size }, (_, index) => Math.sin(index)));
    const step = (u, old, n, centre, near, far, diagonal) => {
      for (let row = 2; row < n - 2; row++) {
        for (let i = row * n + 2; i < (row + 1) * n - 2; i++) {
          old[i] =
            centre * u[i] +
            near * (u[i - 1] + u[i + 1] + u[i - n] + u[i + n]) +
            far * (u[i - 2] + u[i + 2] + u[i - 2 * n] + u[i + 2 * n]) +
            diagonal * (u[i - n - 1] + u[i - n + 1] + u[i + n - 1] + u[i + n + 1]) -
            old[i];
        }
      }
    };
    return { rate: 512 ** 2 / quickest(() => step(...levels.reverse(), size, 41 / 48, 7 / 24, -1 / 64, 1 / 96)) / 1e6 };
  },

  /** A source, or a plane wave on a hard cylinder, in an open box some wavelengths wide. */
  async helmholtz(scene, wavelengths, order, method) {
    const hasBody = scene === "cylinder";
    const { applications, iterations, seconds } = await solve({
      domain: box("absorbing"),
      bodies: hasBody ? [{ shape: "circle", center: [0, 0], radius: 0.5, boundary: "neumann" }] : [],
      grid: { spacing: 0.2 / wavelengths, order },
      helmholtz: {
        omega: Math.PI * wavelengths,
        ...(hasBody ? { incident: { direction: [1, 0] } } : { pointSources: [{ at: [0.1, 0.2] }] }),
        method,
        tolerance: 1e-5,
      },
    });
    return { applications, iterations, seconds: seconds.solve };
  },

  /** A pulse round a hole a quarter of a cell in radius. */
  async pinhole(method, spacing) {
    const { steps, seconds, probes } = await solve({
      domain: { shape: "box", min: [-2, -2], max: [2, 2], boundary: "dirichlet" },
      bodies: [{ shape: "circle", center: [0, 0], radius: spacing / 4, boundary: "dirichlet" }],
      grid: { spacing },
      wave: { initial: { u: "exp(-20*((x + 1)^2 + y^2))" }, endTime: 10, method },
      probes: [[1, 1]],
    });
    return { steps, solve: seconds.solve, total: seconds.total, u: probes[0].u };
  },

  async disk(method, spacing) {
    const helmholtz = { omega: 8.1, source: "exp(-100*((x - 0.25)^2 + (y - 0.25)^2))", method };
    const { grid, iterations, steps, seconds } = await solve({ ...scenes.disk, grid: { spacing }, helmholtz });
    return { points: grid.points, iterations, steps, total: seconds.total };
  },

  async poisson(scene, order, cells, backend) {
    const input = {
      ...scenes[scene],
      grid: { spacing: 2 / cells, order },
      poisson: { source: "exp(-50*((x + 0.2)^2 + y^2))" },
    };
    const { grid, iterations, seconds } = await solve(input, { backend });
    return { points: grid.points, cycles: iterations, ...seconds };
  },

  /** Ten spheres in a box. */
  async spheres(cells) {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
      [0, 1, 2].map((axis) => ((corner >> axis) & 1 ? 2.2 : -2.2) + 0.1 * Math.sin(corner + axis)),
    );
    const spheres = [...corners, [0, 0, 0.9], [0.2, 0, -1.2]].map((center, index) => ({
      shape: "sphere",
      center,
      radius: 0.6 + 0.02 * index,
      boundary: "dirichlet",
    }));
    const started = performance.now();
    const { summary } = await createGrid({ domain: cube(4), bodies: spheres, grid: { spacing: 8 / cells } });
    return { points: summary.points, seconds: (performance.now() - started) / 1000 };
  },

  /** Steps of order 4 in a cube, round a sphere of some radius if that is not 0. */
  async volume(cells, radius) {
    const bodies = radius ? [{ shape: "sphere", center: [0, 0, 0], radius, boundary: "dirichlet" }] : [];
    const started = performance.now();
    const grid = await createGrid({ domain: cube(1), bodies, grid: { spacing: 2 / cells } });
    const solver = await createWaveSolver(await createEngine(), grid, {
      initial: { u: "exp(-50*((x + 0.6)^2 + y^2 + z^2))" },
    });
    const ready = performance.now();
    solver.step(20);
    const { points } = grid.summary;
    const rate = (20 * points) / (performance.now() - ready) / 1000;
    return { points, setup: (ready - started) / 1000, rate, mebibytes: process.resourceUsage().maxRSS / 1024 };
  },

  async frequencies(scene, together) {
    const helmholtz = {
      omega: [8, 11.3, 14.5, 17],
      pointSources: [{ at: [0, 0] }],
      together: together === "true",
      tolerance: 1e-6,
      method: "explicit",
    };
    return (await solve({ ...scenes[scene], bodies: [], grid: { spacing: 0.02 }, helmholtz })).seconds;
  },

  async cost(scene) {
    const geometry = { ...scenes[scene], grid: { spacing: 2 / cellsForAMillion[scene] } };
    const timeColdStart = async () => {
      const engine = await createEngine({ backend: "simd" });
      const started = performance.now();
      const grid = await createGrid(geometry);
      const gridded = performance.now();
      await createWaveSolver(engine, grid, wave);
      return { grid: (gridded - started) / 1000, setup: (performance.now() - gridded) / 1000 };
    };
    const seconds = await timeColdStart();

    // Memory is measured on a second solver, so that compiled code is not counted as data.
    const inJavaScript = async () => {
      for (let pass = 0; pass < 3; pass++) await new Promise((resolve) => setTimeout(resolve, 20, globalThis.gc()));
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return heapUsed + arrayBuffers;
    };
    const engine = await createEngine({ backend: "simd" });
    const before = await inJavaScript();
    const grid = await createGrid(geometry);
    const solver = await createWaveSolver(engine, grid, wave);
    solver.step(3);
    const held = engine.peakBytes + (await inJavaScript()) - before;
    solver.dispose();
    const { points } = grid.summary;
    return { points, ...seconds, engine: engine.peakBytes / points, held: held / points };
  },
});
