// Measurements that run under mpirun. Rank 0 prints them.
import { solveCaseOnCluster } from "../src/case/cluster/solve-on-cluster.js";
import { joinWorld } from "../src/node/mpi/world.js";
import { Exchange } from "../src/operators/exchange.js";
import { SparseRows } from "../src/operators/sparse-rows.js";
import { createEngine } from "../src/runtime/engine.js";

const cluster = await joinWorld();

/** A pulse beside a hard body, in a soft square or cube with so many cells to a side. */
function sceneOf(dimension, cells, steps) {
  const [ones, spacing] = [new Array(dimension).fill(1), 2 / cells];
  const body = { shape: dimension === 2 ? "circle" : "sphere", center: [0.1, 0.05, 0.07].slice(0, dimension) };
  return {
    domain: { shape: "box", min: ones.map((one) => -one), max: ones, boundary: "dirichlet" },
    bodies: [{ ...body, radius: 0.25, boundary: "neumann" }],
    grid: { spacing },
    wave: {
      initial: { u: `exp(-60*((x + 0.6)^2 + y^2${dimension === 3 ? " + z^2" : ""}))` },
      endTime: (0.8 * steps * spacing) / Math.sqrt(dimension),
    },
    probes: [ones.map(() => -0.3)],
  };
}

const measurements = {
  /** A whole solve, and what the busiest rank sends in a step. */
  async solve(dimension, cells, steps) {
    const sent = { exchanges: 0, messages: 0, bytes: 0 };
    const { start } = cluster;
    let isStepping = false;
    cluster.start = (sends, receives) => {
      sent.exchanges += Number(isStepping);
      sent.messages += isStepping ? sends.length : 0;
      for (const { bytes } of isStepping ? sends : []) sent.bytes += bytes.length;
      start(sends, receives);
    };
    const onProgress = ({ phase }) => (isStepping = phase === "solve");
    const result = await solveCaseOnCluster(cluster, sceneOf(dimension, cells, steps), { onProgress });
    return {
      ...Object.fromEntries(Object.entries(sent).map(([key, count]) => [key, cluster.max(count) / result.steps])),
      ...{ points: result.grid.points, steps: result.steps, seconds: result.seconds },
      rankMebibytes: cluster.max(process.resourceUsage().maxRSS / 1024),
    };
  },

  /** The seconds in which two ranks swap one value and a mebibyte, from field to field. */
  async link() {
    const arena = (await createEngine({}, cluster)).createArena();
    const other = 1 - cluster.rank;
    const [short, long] = [1, 2 ** 17].map((count) => {
      const [field, rows] = [arena.vector(2 * count), new SparseRows("set")];
      const targets = Array.from({ length: count }, (_, place) => count + place);
      targets.forEach((_, place) => rows.startRow(place).addEntry(place, 1));
      const exchange = new Exchange(arena, rows.compile(arena), new Map([[other, count]]), new Map([[other, targets]]));
      const times = Array.from({ length: count > 1 ? 300 : 20_000 }, () => {
        const before = performance.now();
        exchange.start(field);
        exchange.finish(field);
        return (performance.now() - before) / 1000;
      });
      return times.sort((first, second) => first - second)[times.length >> 1];
    });
    return { latency: short, bytesPerSecond: 2 ** 20 / (long - short) };
  },
};

const [name, ...given] = process.argv.slice(2);
const found = await measurements[name](...given.map(Number));
if (cluster.rank === 0) console.log(JSON.stringify(found));
