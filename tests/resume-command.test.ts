import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, it } from "vitest";
import { commandPath, scratchFolder } from "./support/command.js";
import { slowIt } from "./support/tiers.js";

const longCase = `domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: neumann }
grid: { spacing: 0.02 }
wave: { initial: { u: "exp(-30*((x + 0.4)^2 + y^2))" }, endTime: 60 }
probes: [[0.2, 0.25]]
output: { files: [gif, npy, csv], snapshots: 24, energy: true, width: 48 }
`;

/** Every file under a folder, hidden ones too, with its bytes. */
function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "base64")]));
}

/** Runs until a new checkpoint has been written, and sends a signal. */
async function stop({ folder, path }, signal, ...flags) {
  const written = () => statSync(path("cut/run.checkpoint"), { throwIfNoEntry: false })?.mtimeMs;
  const before = written();
  const parts = ["run", "case.yaml", "--out", "cut", "--threads", "1", "--checkpoint-seconds", "0", ...flags];
  const child = spawn(process.execPath, [commandPath, ...parts], { cwd: folder });
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  const ending = once(child, "close");
  while (written() === before && child.exitCode === null) await setTimeout(10);
  await setTimeout(400);
  child.kill(signal);
  return { ending: await ending, errors };
}

slowIt("a run that is interrupted, and then killed, resumes and leaves the very files of an unbroken one", async () => {
  const scratch = scratchFolder(longCase);
  const { overset, path } = scratch;
  const run = (...flags) => overset("run", "case.yaml", "--threads", "1", ...flags);
  expect(run("--out", "whole", "--resume").stdout).toMatch(/no checkpoint at .* so the run began at time 0/);

  const { ending, errors } = await stop(scratch, "SIGINT");
  expect(ending[0]).toBe(130);
  expect(errors).toMatch(/run.checkpoint holds it at t = [\d.]+: add --resume/);
  expect((await stop(scratch, "SIGKILL", "--resume")).ending[1]).toBe("SIGKILL");

  const saved = readFileSync(path("cut/run.checkpoint"));
  const refusals = [
    [[], /holds this case at t = .* Add --resume/],
    [["--resume", "--set", "grid.order=6"], /differ in grid.order/],
  ];
  for (const [flags, message] of refusals)
    expect(run("--out", "cut", ...flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  writeFileSync(path("short.checkpoint"), saved.subarray(0, 1000));
  expect(run("--json", "--resume", "--checkpoint", "short.checkpoint")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/damaged/),
  });
  expect(readFileSync(path("cut/run.checkpoint")).equals(saved)).toBe(true);

  expect(run("--out", "cut", "--resume").status).toBe(0);
  expect(filesIn(path("cut"))).toEqual(filesIn(path("whole")));
  expect(readdirSync(path("cut"))).toEqual(readdirSync(path("whole")));
});

it("a file that is no checkpoint is never replaced by one", () => {
  const { overset, path } = scratchFolder(longCase);
  expect(overset("run", "case.yaml", "--checkpoint", "case.yaml").stderr).toMatch(/case.yaml is in the way/);
  expect(readFileSync(path("case.yaml"), "utf8")).toBe(longCase);
  expect(existsSync(path("out"))).toBe(false);
});
