// What a service or a page feels of a solve: node bench/embedding.mjs [delay] [abort] [memory] [estimates] [frames]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { parse } from "yaml";
import { estimate, solve } from "../build/dist/index.js";

const exampleOf = (name) => ({ ...parse(readFileSync(`examples/${name}.yaml`, "utf8")), output: undefined });
const readFile = (name) => readFileSync(`examples/${name}`);
const mebibytes = (bytes) => (bytes / 2 ** 20).toFixed(1);

const pulse = "exp(-60*((x + 0.5)^2 + y^2))";
const plane = (spacing, wave = {}, more = {}) => ({
  domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" },
  bodies: [{ shape: "circle", center: [0.3, 0], radius: 0.25, boundary: "neumann" }],
  grid: { spacing },
  wave: { initial: { u: pulse }, endTime: 0.02, ...wave },
  ...more,
});
const solid = (endTime) => ({
  domain: { shape: "box", min: [-1, -1, -1], max: [1, 1, 1], boundary: "dirichlet" },
  bodies: [{ shape: "sphere", center: [0.2, 0, 0], radius: 0.3, boundary: "neumann" }],
  grid: { spacing: 0.0125 },
  wave: { initial: { u: pulse }, endTime },
});

/** The milliseconds for which this thread has had a core, where Linux tells. Other processes do not add to them. */
const schedule = "/proc/thread-self/schedstat";
const running = () => (existsSync(schedule) ? parseInt(readFileSync(schedule, "utf8")) / 1e6 : NaN);

/** The longest between two turns of the event loop, by the clock and on a core. */
async function longestHold(work) {
  let [last, longest] = [
    [performance.now(), running()],
    [0, 0],
  ];
  const look = () => {
    const now = [performance.now(), running()];
    [longest, last] = [longest.map((most, which) => Math.max(most, now[which] - last[which])), now];
  };
  const timer = setInterval(look, 1);
  await work();
  clearInterval(timer);
  look();
  return longest.map((milliseconds) => milliseconds.toFixed(0).padStart(5)).join(" ");
}

async function delay() {
  const works = {
    "the first solve, 10,000 points": () => solve(plane(0.04)),
    "4 million points in the plane, 4 snapshots": () =>
      solve(plane(0.001, { endTime: 0.005 }, { output: { snapshots: 4 } }), { onSnapshot() {} }),
    "4 million points in three dimensions": () => solve(solid(0.02)),
    "a function at a million points": () =>
      solve(plane(0.002, { initial: { u: ([x, y]) => Math.exp(-60 * (x * x + y * y)) } })),
    "10,000 probes": () =>
      solve(plane(0.02, { endTime: 1 }, { probes: [{ from: [-1, 0.5], to: [1, 0.5], count: 1e4 }] })),
    "the example scatter": () => solve(exampleOf("scatter")),
    "a curve given as functions": () =>
      solve(
        plane(
          0.02,
          {},
          {
            bodies: [{ shape: "curve", x: (s) => 0.3 * Math.cos(s), y: (s) => 0.2 * Math.sin(s), boundary: "neumann" }],
          },
        ),
      ),
    "8 solves at once": () => Promise.all(Array.from({ length: 8 }, () => solve(plane(0.04)))),
  };
  console.log("The longest hold of the event loop, in ms: by the clock, and on a core");
  for (const [name, work] of Object.entries(works)) console.log(`  ${await longestHold(work)}  ${name}`);
}

async function abort() {
  console.log(
    "From an abort, at 4 million points in three dimensions, in ms: to the rejection, and until the work has stopped",
  );
  for (const phase of ["grid", "setup", "solve"]) {
    const controller = new AbortController();
    let onProgress;
    const begun = new Promise((resolve) => (onProgress = (progress) => progress.phase === phase && resolve()));
    const solving = solve(solid(100), { signal: controller.signal, onProgress }).catch((error) => error);
    await begun.then(() => setTimeout(200));
    const started = performance.now();
    controller.abort();
    if ((await solving).code !== "aborted") throw await solving;
    const rejected = performance.now() - started;
    let stopped = started;
    for (let quiet = 0; quiet < 15;) {
      const before = process.cpuUsage();
      await setTimeout(20);
      if (process.cpuUsage(before).user > 3000) [quiet, stopped] = [0, performance.now()];
      else quiet++;
    }
    console.log(
      `  ${rejected.toFixed(1).padStart(5)} ${(stopped - started).toFixed(0).padStart(5)}  in the phase ${phase}`,
    );
  }
}

async function memory() {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const small = (wave) => plane(0.1, wave, { domain: { ...plane().domain, boundary: "neumann" }, bodies: [] });
  const refuse = () => Promise.reject(new Error("This solve was to fail."));
  const works = [
    () => solve(small({ endTime: 0.2 })),
    () => solve({ ...small(), output: { snapshots: 1 } }, { onSnapshot: (field) => void field.sample([0, 0]) }),
    () => solve(small({ initial: { u: ([x]) => x } })),
    () => solve(small({ speed: "log(x)" })).then(refuse, () => {}),
    () => {
      const controller = new AbortController();
      const onProgress = ({ phase }) => phase === "solve" && controller.abort();
      return solve(small({ endTime: 1e4 }), { signal: controller.signal, onProgress }).then(refuse, () => {});
    },
  ];
  console.log(
    "Over 1,000 solves, a fifth of which fail and a fifth are aborted, in MiB: the process, and this thread's heap",
  );
  for (let count = 1; count <= 1000; count++) {
    await works[count % works.length]();
    if (count % 100 !== 0) continue;
    collect();
    const { rss, heapUsed } = process.memoryUsage();
    console.log(`  ${mebibytes(rss).padStart(6)} ${mebibytes(heapUsed).padStart(5)}  after ${count}`);
  }
}

async function estimates() {
  console.log("What a solve took, over its estimate: seconds on a core, and steps");
  const names = ["pulse", "drum", "hillside", "lens", "hermite", "cavity", "scatter", "wing", "modes", "capacitor"];
  for (const name of names) {
    const [guess, started] = [await estimate(exampleOf(name), { readFile }), running()];
    const { steps, seconds } = await solve(exampleOf(name), { readFile, worker: false });
    const ratios = [((running() - started) / 1000 || seconds.total) / guess.seconds, steps / guess.steps];
    console.log(`  ${ratios.map((ratio) => (ratio ? ratio.toFixed(2) : "").padStart(6)).join(" ")}  ${name}`);
  }
}

async function frames() {
  const { chromium } = await import("playwright-core");
  const { browserPath } = await import("../tests/support/chromium.mjs");
  if (!browserPath) return console.log("Skipped: the frame rate needs Chromium.");
  const server = spawn(process.execPath, ["build/dist/command.js", "playground", "--port", "0"]);
  const browser = await chromium.launch({ executablePath: browserPath, args: ["--disable-gpu"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    await page.goto(/http:\S+/.exec(await once(server.stdout, "data"))[0]);
    console.log("The playground's first scene, in Chromium with no GPU");
    for (const [name, backend] of [
      ["SIMD", "simd"],
      ["Pure JS", "js"],
    ]) {
      await page.getByRole("button", { name }).click();
      await page.waitForFunction(
        (id) => /\d/.test(globalThis.document.getElementById(id).textContent),
        `rate-${backend}`,
      );
      const painted = await page.evaluate(async () => {
        const { prototype } = globalThis.CanvasRenderingContext2D;
        const { putImageData } = prototype;
        let count = 0;
        prototype.putImageData = function (...given) {
          count++;
          putImageData.apply(this, given);
        };
        await new Promise((resolve) => globalThis.setTimeout(resolve, 4000));
        prototype.putImageData = putImageData;
        return count / 4;
      });
      const [size, rate] = await Promise.all(["#size", `#rate-${backend}`].map((id) => page.textContent(id)));
      console.log(`  ${painted.toFixed(0).padStart(5)} frames a second  ${name}, ${rate}, ${size}`);
    }
  } finally {
    await browser.close();
    server.kill();
  }
}

const chosen = process.argv.slice(2);
for (const measure of [delay, abort, memory, estimates, frames])
  if (chosen.length === 0 || chosen.includes(measure.name)) await measure();
