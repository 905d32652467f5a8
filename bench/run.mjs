// The ratios in docs/performance.md, each from measurements taken side by side, and a plot of error against time.
// Name some parts to run only those: steps, backends, peers.
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { freeFemCylinder, freeFemRoom, hypre, loopInC, meep } from "./peers/index.mjs";
import { plotErrors } from "./plot.mjs";
import { bundled, measureIn } from "./processes.mjs";
import { errorIn } from "./scenes.mjs";

const measure = measureIn("measure.mjs");
const short = (value) => (value === undefined ? "" : Number(value.toPrecision(3)));

/** The best of each of some measurements, which take turns so that a slow spell of the machine falls on all alike. */
function inTurns(rounds, scoreOf, ...runs) {
  const results = runs.map(() => undefined);
  for (let round = 0; round < rounds; round++) {
    runs.forEach((run, place) => {
      const result = run();
      if (result && !(results[place] && scoreOf(results[place]) > scoreOf(result))) results[place] = result;
    });
  }
  return results;
}

const byRate = ({ rate }) => rate;
const byTime = ({ seconds }) => -seconds;
const stepping =
  (scene, cells, { order = 4, backend = "simd", threads = 1, precision = "f64" } = {}) =>
  () =>
    measure("step", scene, cells, order, backend, threads, precision);

const parts = {
  steps() {
    console.log("Steps of order 4 through the public solver, in millions of points a second");
    const table = {};
    const compare = (name, ours, other) =>
      (table[name] = {
        ours: short(ours.rate),
        other: short(other?.rate),
        ratio: short(other && ours.rate / other.rate),
      });
    const [square, inC, threaded, single, body, bodies, bodiesThreaded] = inTurns(
      3,
      byRate,
      stepping("empty", 1024),
      () => loopInC(2, 1024),
      stepping("empty", 1024, { threads: 2 }),
      stepping("empty", 1024, { precision: "f32" }),
      stepping("body", 1024),
      stepping("bodies", 1024),
      stepping("bodies", 1024, { threads: 2 }),
    );
    compare("1024², against C", square, inC);
    const [large, largeInC, stream] = inTurns(
      2,
      byRate,
      stepping("empty", 5000),
      () => loopInC(2, 5000),
      () => loopInC("bandwidth"),
    );
    compare("5000², against C", large, largeInC);
    compare("5000², against a loop that only moves its data", large, stream);
    compare("256³, against C", ...inTurns(2, byRate, stepping("cube", 256), () => loopInC(3, 256)));
    compare("a body, against none", body, square);
    compare("three bodies, against none", bodies, square);
    compare("two threads, against one", threaded, square);
    compare("three bodies: two threads, against one", bodiesThreaded, bodies);
    compare("f32, against f64", single, square);
    const tenfold = stepping("bodies", 3238)();
    compare("three bodies: ten times the points, against 1024²", tenfold, bodies);
    console.table(table);
    if (stream) console.log(`The memory moves ${short(0.024 * stream.rate)} GB a second.`);
    console.log(
      `Among three bodies a point takes ${short(bodies.bytes)} bytes, and ${short(tenfold.bytes)} with ten times as many.\n`,
    );
  },

  async backends() {
    console.log("The JS backend's time, over the SIMD backend's");
    const [kernel, hermite] = [measureIn(await bundled("kernels.ts")), measureIn("hermite.mjs")];
    const runs = {
      "stencil: the step of order 4": (backend) => stepping("empty", 1024, { backend })(),
      "stencil: the same among three bodies": (backend) => stepping("bodies", 1024, { backend })(),
      "smoother: order 2": (backend) => kernel("smoother", "empty", 2, backend),
      "smoother: order 4": (backend) => kernel("smoother", "empty", 4, backend),
      "smoother: order 4, among three bodies": (backend) => kernel("smoother", "bodies", 4, backend),
      "Hermite: order 5": (backend) => hermite("step", "lattice", 5, backend),
      "interpolation: order 4": (backend) => kernel("interpolation", "bodies", 4, backend),
    };
    const rows = Object.entries(runs).map(([name, run]) => {
      const [simd, js] = inTurns(
        2,
        byTime,
        () => run("simd"),
        () => run("js"),
      );
      return [
        name,
        {
          "SIMD, ms": short(1000 * simd.seconds),
          "JS, ms": short(1000 * js.seconds),
          ratio: short(js.seconds / simd.seconds),
        },
      ];
    });
    console.table(Object.fromEntries(rows));
  },

  async peers() {
    console.log("Against other programs, by their own timers. `again` is a second solve in the same process.");
    const races = [
      {
        ...{ name: "rod", title: "Light on a glass rod", peer: "Meep", run: meep, match: 2 },
        theirs: [[40], [80], [160]],
        ours: [
          [0.09, 4, 20, 1e-3],
          [0.075, 4, 24, 1e-3],
          [0.06, 4, 28, 3e-4],
          [0.03, 4, 40, 2e-5],
        ],
      },
      {
        ...{ name: "cylinder", title: "Sound on a soft cylinder", peer: "FreeFEM", run: freeFemCylinder, match: 2 },
        theirs: [
          [2, 300],
          [3, 600],
          [4, 1200],
        ],
        ours: [
          [0.028, 8, 28, 3e-3],
          [0.024, 8, 34, 3e-3],
          [0.022, 8, 42, 1e-3],
          [0.014, 8, 56, 5e-6],
        ],
      },
      {
        name: "room",
        title: "100 sources in a closed room",
        peer: "FreeFEM",
        run: freeFemRoom,
        match: 0,
        theirs: [[15]],
        ours: [[0.025, 8, 0, 1e-4]],
      },
      ...Object.entries({ poisson: "Poisson, set-up and solve", multigrid: "The same by multigrid" }).map(
        ([name, title]) => ({
          ...{ name, title, peer: "hypre", run: hypre, match: 0 },
          theirs: [[1024]],
          ours: [[1 / 1024, 2, 0, 1e-10]],
        }),
      ),
    ];
    const [table, panels] = [{}, []];
    for (const { name, title, peer, run, match, theirs, ours } of races) {
      const [own, other] = [[], []];
      for (const [place, settings] of ours.entries()) {
        const runs = [() => measure("race", name, 1, ...settings), () => theirs[place] && run(...theirs[place])];
        [own[place], other[place]] = inTurns(place === match && name !== "room" ? 2 : 1, byTime, ...runs);
      }
      const [mine, rival] = [own[match], other[match]];
      for (const result of [...own, ...other].filter(Boolean))
        result.error =
          run === hypre
            ? rival && Math.abs(mine.values[0][0] - rival.values[0][0])
            : await errorIn(name, result.values);
      const again = name === "room" ? undefined : measure("race", name, 4, ...ours[match]);
      const rowOf = (result) => ({
        error: result.error?.toExponential(1),
        seconds: short(result.seconds),
        "whole process": short(result.process),
        MiB: short(result.mebibytes),
      });
      table[title] = { ...rowOf(mine), ratio: short(rival && rival.seconds / mine.seconds) };
      if (again)
        table[`${title}, again`] = {
          seconds: short(again.seconds),
          ratio: short(rival && rival.seconds / again.seconds),
        };
      if (rival) table[`${title}: ${peer}`] = rowOf(rival);
      if (ours.length > 1 && rival)
        panels.push({
          title: `${title}, beside ${peer}`,
          curves: [
            { name: "overset", points: own },
            { name: "The peer", isDashed: true, points: other.filter(Boolean) },
          ],
        });
    }
    console.table(table);
    if (panels.length > 0) writeFileSync(new URL("../docs/images/peers.svg", import.meta.url), plotErrors(panels));
  },
};

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}\n`);
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[part]();
