// Real launchers of MPI, on this machine.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const versionOf = (name) => spawnSync(name, ["--version"], { encoding: "utf8" }).stdout ?? "";

const launchers = {
  openMpi: {
    name: ["mpirun.openmpi", "mpirun"].find((name) => /Open MPI|OpenRTE/.test(versionOf(name))),
    flags: ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--quiet"],
  },
  mpich: { name: ["mpirun.mpich", "mpirun"].find((name) => /HYDRA/.test(versionOf(name))), flags: [] },
};

/** Under CI a missing launcher is a failure. */
export function isMpiMissing(family = "openMpi") {
  if (launchers[family].name || process.env.CI) return false;
  console.warn(`Skipped: these tests need ${family === "mpich" ? "MPICH" : "Open MPI"}, with its mpirun on PATH.`);
  return true;
}

/** What stands for `mpirun` in a shell. */
export const launcherLine = () => [launchers.openMpi.name, ...launchers.openMpi.flags].join(" ");

/** Starts Node on some ranks. `ended` gives their status and what they wrote. A run that hangs is ended, with no status. */
export function launch(ranks, parts, { family = "openMpi", cwd, env, minutes = 20 } = {}) {
  const { name = family, flags } = launchers[family];
  const child = spawn(name, [...flags, "-n", String(ranks), process.execPath, ...parts], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 60_000 * minutes,
  });
  const written = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (written[stream] += text));
  return {
    child,
    ended: once(child, "close").then(([status]) => ({ status: child.killed ? null : status, ...written })),
  };
}

/** What a scenario of on-ranks.mjs gives on each rank. */
export async function onRanks(ranks, scenario, parts = [], options = {}) {
  const folder = mkdtempSync(join(tmpdir(), "overset-"));
  try {
    const program = resolve("tests/support/on-ranks.mjs");
    const { status, stdout, stderr } = await launch(ranks, [program, folder, scenario, ...parts], options).ended;
    if (status !== 0) throw new Error(`mpirun ended with ${status}:\n${stdout}${stderr}`);
    return Array.from({ length: ranks }, (_, rank) => JSON.parse(readFileSync(join(folder, `${rank}.json`), "utf8")));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The readings of some cases on each rank, with the text of an error in place of any that fails. */
export async function solveOnRanks(ranks, inputs) {
  const folder = mkdtempSync(join(tmpdir(), "overset-"));
  writeFileSync(join(folder, "cases.json"), JSON.stringify(inputs));
  return onRanks(ranks, "solveThese", [join(folder, "cases.json")], { minutes: 60 }).finally(() =>
    rmSync(folder, { recursive: true }),
  );
}
