// Each measurement runs in a process of its own. Set-up times are then cold, as users meet them, and the JS backend is
// not slowed by a WebAssembly memory having grown, which makes V8 check every typed-array access from then on.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";

const timer = "/usr/bin/time";

/** Bundles a script of this folder that reaches into the sources, and gives the bundle's path. */
export async function bundled(script) {
  const { build } = await import("esbuild");
  const [source, outfile] = [script, `../build/bench/${script.replace(/ts$/, "mjs")}`].map((name) =>
    fileURLToPath(new URL(name, import.meta.url)),
  );
  await build({ entryPoints: [source], outfile, bundle: true, format: "esm", packages: "external", platform: "node" });
  return outfile;
}

/** The JSON that a program prints, with the seconds of its whole process and, if GNU time is there, its peak memory. */
export function runMeasured(...words) {
  const report = `${tmpdir()}/overset-bench-${process.pid}`;
  const [command, ...given] = [...(existsSync(timer) ? [timer, "-f", "%M", "-o", report] : []), ...words].map(String);
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const started = performance.now();
  const lines = execFileSync(command, given, { encoding: "utf8", env, stdio: ["ignore", "pipe", "inherit"] });
  return {
    ...JSON.parse(lines.split("\n").find((line) => line.startsWith("{"))),
    process: (performance.now() - started) / 1000,
    mebibytes: command === timer ? readFileSync(report, "utf8") / 1024 : NaN,
  };
}

/** Runs one of the measurements of a script, which is named from this folder. */
export function measureIn(script) {
  return (...given) =>
    runMeasured(process.execPath, "--expose-gc", fileURLToPath(new URL(script, import.meta.url)), ...given);
}

/** A script's side of that: it prints the measurement that its arguments name. */
export async function printMeasurement(measurements) {
  const [name, ...given] = process.argv.slice(2);
  const values = given.map((text) => (Number.isNaN(Number(text)) ? text : Number(text)));
  console.log(JSON.stringify(await measurements[name](...values)));
}

/** The seconds of the quickest call, since whatever else the machine does can only slow one down. */
export function quickest(work, seconds = 1.5) {
  let least = Infinity;
  for (
    let [calls, started] = [0, performance.now()];
    calls < 10 || performance.now() - started < 1000 * seconds;
    calls++
  ) {
    const before = performance.now();
    work();
    least = Math.min(least, performance.now() - before);
  }
  return least / 1000;
}
