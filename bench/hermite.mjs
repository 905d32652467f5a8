// Hermite's method: its kernels against the JS backend, and its error against time beside finite differences. Each
// measurement runs in a process of its own, and the plot goes to docs/images/hermite.svg.
import { writeFileSync } from "node:fs";
import { createEngine, createGrid, createWaveSolver, solve } from "overset";
import { plotErrors } from "./plot.mjs";
import { measureIn, printMeasurement, quickest } from "./processes.mjs";

const square = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "dirichlet" };
const disk = { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" };

/** Modes of ten wavelengths across, for 10 periods. */
const root = 31.4227941922;
const modes = {
  square: { domain: square, shape: "sin(6*pi*x)*sin(8*pi*y)", omega: 10 * Math.PI },
  disk: { domain: disk, shape: `besselj(7, ${root}*hypot(x, y))*cos(7*atan2(y, x))`, omega: root },
};

/** Cells in a unit length, by order. */
const resolutions = {
  4: [60, 120, 240],
  6: [40, 80, 160],
  8: [30, 60, 120],
  5: [20, 35, 60],
  7: [12, 20, 34],
  9: [9, 14, 22],
};

const measurements = {
  /** Seconds a step. The ring is nearly all elements. */
  async step(scene, order, backend) {
    const geometry = {
      lattice: { domain: square, grid: { spacing: 2 / 128 } },
      cube: { domain: { ...square, min: [-1, -1, -1], max: [1, 1, 1] }, grid: { spacing: 2 / 12 } },
      varying: { domain: { ...square, boundary: "periodic" }, grid: { spacing: 2 / 32 } },
      ring: {
        domain: { shape: "ellipse", center: [0, 0], radii: [1, 0.95], boundary: "dirichlet" },
        grid: { spacing: 1 / 9 },
      },
    }[scene];
    const grid = await createGrid({ ...geometry, grid: { ...geometry.grid, order: Number(order) } });
    const wave = { initial: { u: "cos(2*x + y)" }, speed: scene === "varying" ? "1 + 0.1*sin(pi*x)" : 1 };
    const solver = await createWaveSolver(await createEngine({ backend }), grid, wave);
    for (const started = performance.now(); performance.now() - started < 400;) solver.step();
    return { seconds: quickest(() => solver.step(), 0.8) };
  },

  /** The largest error in the field, as a share of the mode's peak, and the seconds in all. */
  async mode(name, order, cells) {
    const { domain, shape, omega } = modes[name];
    const run = (endTime) =>
      solve(
        { domain, grid: { spacing: 1 / cells, order: Number(order) }, wave: { initial: { u: shape }, endTime } },
        { worker: false },
      );
    // An eighth of a period more, so that errors of phase and of amplitude both show.
    const result = await run((10.125 * 2 * Math.PI) / omega);
    const [end, start] = [result, await run(0)].map((one) => one.raster({ width: 101 }).values);
    const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
    const error = largest(end.map((value, at) => value - Math.SQRT1_2 * start[at])) / largest(start);
    return { error, seconds: result.seconds.total };
  },
};

const [name] = process.argv.slice(2);
if (measurements[name]) await printMeasurement(measurements);
else {
  const measure = measureIn("hermite.mjs");
  if (name !== "plot") {
    console.log("Hermite's method: the JS backend's time for a step, over the SIMD backend's");
    const ratios = {};
    for (const scene of ["lattice", "cube", "varying", "ring"]) {
      ratios[scene] = {};
      for (const order of [3, 5, 7, 9]) {
        const [simd, js] = ["simd", "js"].map((backend) => 1000 * measure("step", scene, order, backend).seconds);
        ratios[scene][order] = `${(js / simd).toFixed(1)} (${simd.toPrecision(2)} ms)`;
      }
    }
    console.table(ratios);
  }
  if (name !== "ratios") {
    const panels = Object.keys(modes).map((mode) => ({
      title: `A mode of the ${mode}`,
      curves: Object.entries(resolutions).map(([order, list]) => ({
        name: `${order % 2 ? "Hermite" : "Differences"} ${order}`,
        isDashed: order % 2 === 0,
        points: list.map((cells) => measure("mode", mode, order, cells)),
      })),
    }));
    for (const { title, curves } of panels) {
      console.log(`${title}: error, and seconds`);
      for (const curve of curves)
        console.log(
          curve.name.padEnd(14),
          curve.points.map(({ error, seconds }) => `${error.toExponential(1)} in ${seconds.toFixed(2)}`).join("  "),
        );
    }
    writeFileSync(new URL("../docs/images/hermite.svg", import.meta.url), plotErrors(panels));
  }
}
