// The further tables of docs/performance.md.
import { cpus } from "node:os";
import { measureIn } from "./processes.mjs";

const measure = measureIn("measure.mjs");
const rounded = (value, digits = 0) => Number(value.toFixed(digits));

console.log(`${cpus()[0].model}, Node ${process.version}, one thread\n`);

console.log("Steps on 512², through the public solver, in millions of point updates a second");
const rates = {};
for (const [scene, order] of [
  ["empty", 4],
  ["empty", 2],
  ["empty", 6],
  ["empty", 8],
  ["bodies", 4],
  ["open", 4],
]) {
  const [simd, js] = ["simd", "js"].map((backend) => measure("step", scene, 512, order, backend, 1, "f64").rate);
  rates[`${scene}, order ${order}`] = { simd: rounded(simd), js: rounded(js), ratio: rounded(simd / js, 1) };
}
console.table(rates);
console.log(
  `A bare JavaScript loop for the order-4 stencil, with no solver around it: ${rounded(measure("bare").rate)}\n`,
);

console.log("A million points at order 4: seconds from cold (the median of 5), and bytes per point");
const costs = {};
for (const scene of ["bodies", "open", "disk"]) {
  const runs = Array.from({ length: 5 }, () => measure("cost", scene));
  const median = (key, digits) =>
    rounded(runs.map((run) => run[key]).sort((first, second) => first - second)[2], digits);
  costs[scene] = {
    points: runs[0].points,
    grid: median("grid", 2),
    setup: median("setup", 2),
    engine: median("engine", 1),
    held: median("held", 1),
  };
}
console.table(costs);
console.log("engine: the engine's peak. held: that, and all that JavaScript holds for the grid and the solver.");

console.log("\nHelmholtz at 10 points per wavelength, to 1e-5: applications of L to a real field, and seconds");
const methods = {};
for (const problem of [
  ["source", 10, 2],
  ["source", 40, 2],
  ["source", 10, 6],
  ["cylinder", 10, 4],
]) {
  const [first, second] = ["explicit", "matexpre"].map((method) => measure("helmholtz", ...problem, method));
  methods[`${problem[0]}, ${problem[1]} wavelengths, order ${problem[2]}`] = {
    WaveHoltz: first.applications,
    "its seconds": rounded(first.seconds, 2),
    MatExPre: second.applications,
    seconds: rounded(second.seconds, 2),
  };
}
console.table(methods);

console.log("Four frequencies, in seconds");
for (const scene of ["empty", "open"]) {
  const [inTurn, together] = [false, true].map((flag) => rounded(measure("frequencies", scene, flag).solve, 2));
  console.log(`${scene}: ${inTurn} in turn, ${together} together`);
}

const inSeconds = (row) =>
  Object.fromEntries(Object.entries(row).map(([key, value]) => [key, key === "u" ? value : rounded(value, 2)]));

console.log("\nPoisson to 1e-10, from cold, in seconds");
const steady = {};
for (const problem of [
  ["empty", 2, 1024, "simd"],
  ["empty", 2, 1024, "js"],
  ["bodies", 4, 1064, "simd"],
  ["bodies", 4, 1064, "js"],
  ["bodies", 4, 2128, "simd"],
])
  steady[problem.join(", ")] = inSeconds(measure("poisson", ...problem));
console.table(steady);

console.log("A pulse round a hole a quarter of a cell in radius, until t = 10, in seconds");
const pinhole = {};
for (const spacing of [0.025, 0.01])
  for (const method of ["explicit", "imex"])
    pinhole[`${method}, ${spacing}`] = inSeconds(measure("pinhole", method, spacing));
console.table(pinhole);

console.log("Helmholtz on a disk at omega = 8.1, in seconds, and in microseconds a point");
const disk = {};
for (const spacing of [0.012, 0.003]) {
  for (const method of ["implicit", "explicit"]) {
    const run = measure("disk", method, spacing);
    disk[`${method}, ${spacing}`] = inSeconds({ ...run, "a point": (1e6 * run.total) / run.points });
  }
}
console.table(disk);

console.log(
  "Three dimensions: gridding ten spheres; and steps, in millions of points a second, with the process's peak memory",
);
console.table([inSeconds(measure("spheres", 171))]);
console.table({ empty: inSeconds(measure("volume", 273, 0)), sphere: inSeconds(measure("volume", 274, 0.3)) });
