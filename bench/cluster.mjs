// Measures ranks on this machine under Open MPI, and models many more from that. Parts may be named: speed, model.
import { execFileSync } from "node:child_process";
import { bundled } from "./processes.mjs";

const bundle = await bundled("ranks.ts");

function measure(ranks, ...given) {
  const words = ["--allow-run-as-root", "--oversubscribe", "-n", ranks, process.execPath, bundle, ...given];
  return JSON.parse(execFileSync("mpirun", words.map(String), { encoding: "utf8" }));
}

const short = (value) => Number(value.toPrecision(3));
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

/** The dimension, the cells to a side and about the steps in which a wave crosses the box. */
const large = { "A circle in 2000²": [2, 2000, 3535], "A sphere in 256³": [3, 256, 554] };

/** The points on each rank while messages are counted, and in the whole of the modelled problem. */
const points = { counted: 1e6, modelled: 1e9 };

/** A network that is taken, not measured, to add this latency and to give each rank this rate. */
const network = { latency: 5e-6, bytesPerSecond: 0.5e9 };

const parts = {
  speed() {
    console.log("| Case | Ranks | Gridding, s | Set-up | Steps | In all | MiB a rank | Gain in steps | Gain in all |");
    for (const [name, scene] of Object.entries(large)) {
      const rounds = [0, 1].map(() => [1, 2].map((ranks) => measure(ranks, "solve", ...scene)));
      const best = [0, 1].map((place) =>
        rounds
          .map((round) => round[place])
          .reduce((one, other) => (other.seconds.total < one.seconds.total ? other : one)),
      );
      best.forEach(({ seconds: { grid, setup, solve, total }, rankMebibytes }, place) => {
        const gains = [best[0].seconds.solve / solve, best[0].seconds.total / total];
        printRow(name, place + 1, ...[grid, setup, solve, total, rankMebibytes, ...gains].map(short));
      });
    }
  },

  model() {
    const link = measure(2, "link");
    console.log(
      `A message takes ${short(1e6 * link.latency)} µs, and moves ${short(link.bytesPerSecond / 1e9)} GB a second.`,
    );
    const alone = measure(1, "solve", 3, 200, 60);
    const pointSeconds = alone.seconds.solve / (alone.steps * alone.points);
    console.log(`A point's step takes ${short(1e9 * pointSeconds)} ns.`);
    console.log("| Ranks | Points | Exchanges a step | Messages | kB | Bytes over n^(2/3) |");
    let most;
    for (const ranks of [2, 8, 27]) {
      const found = measure(ranks, "solve", 3, Math.round(Math.cbrt(ranks * points.counted)), 32);
      most = { messages: found.messages, surface: found.bytes / (found.points / ranks) ** (2 / 3) };
      printRow(ranks, ...[found.points, found.exchanges, found.messages, found.bytes / 1e3, most.surface].map(short));
    }
    console.log("| Ranks | Work, ms | Messages here, ms | Efficiency | On the network, ms | Efficiency |");
    const far = {
      latency: link.latency + network.latency,
      bytesPerSecond: 1 / (1 / link.bytesPerSecond + 1 / network.bytesPerSecond),
    };
    for (const ranks of [10, 30, 100, 300, 1000]) {
      const own = points.modelled / ranks;
      const work = own * pointSeconds;
      const waits = [link, far].map(
        ({ latency, bytesPerSecond }) => most.messages * latency + (most.surface * own ** (2 / 3)) / bytesPerSecond,
      );
      printRow(ranks, ...[1e3 * work, ...waits.flatMap((wait) => [1e3 * wait, work / (work + wait)])].map(short));
    }
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) parts[name]();
