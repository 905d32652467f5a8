import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { commandPath, scratchFolder, smallCase } from "./support/command.js";
import { isMpiMissing, launch } from "./support/mpi.js";
import { slowIt } from "./support/tiers.js";

const start = (ranks, { folder }, flags, options) =>
  launch(ranks, [commandPath, "run", "case.yaml", "--mpi", ...flags], { cwd: folder, minutes: 5, ...options });
const run = (...given) => start(...given).ended;

/** Every file under a folder, hidden ones too, with its bytes. */
function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "base64")]));
}

it("without MPI, --mpi says what to install", () => {
  const { folder } = scratchFolder();
  const env = { ...process.env, OVERSET_MPI_LIBRARY: join(folder, "libmpi.so") };
  const found = spawnSync(process.execPath, [commandPath, "run", "case.yaml", "--mpi"], { cwd: folder, env });
  expect(found.status).toBe(1);
  expect(String(found.stderr)).toMatch(/No MPI library was found.*apt install openmpi-bin/);
});

describe.skipIf(isMpiMissing())("overset run --mpi", () => {
  it("prints one result, and each rank writes its own pieces under one index", async () => {
    const scratch = scratchFolder(`${smallCase}output: { files: [png, csv, vtk], width: 64 }\n`);
    const { stdout } = await run(2, scratch, ["--json", "--out", "two"]);
    const [found, alone] = [JSON.parse(stdout), scratch.json("run", "case.yaml", "--out", "one")];
    expect(found).toMatchObject({ ranks: 2, threads: 1, grid: alone.grid, files: alone.files });
    found.probes.forEach(({ u }, probe) => expect(u).toBeCloseTo(alone.probes[probe].u, 13));
    const [one, two] = ["one", "two"].map((name) => filesIn(scratch.path(name)));
    expect(two["field.png"]).toBe(one["field.png"]);
    const pieces = [...atob(two["field.vtm"]).matchAll(/file="(.*?)"/g)].map(([, file]) => file);
    expect(pieces.toSorted()).toEqual(
      Object.keys(two)
        .filter((name) => name.startsWith("blocks/"))
        .sort(),
    );
    expect(new Set(pieces.map((name) => /rank\d/.exec(name)[0]))).toEqual(new Set(["rank0", "rank1"]));
  });

  slowIt.each([
    ["one rank's block", ["--set", "wave.initial.u=sqrt(0.9 - y)"], /^overset: --set: wave.initial.u: .*NaN.*\n$/],
    ["a solver", ["--set", "wave.method=implicit"], /^overset: .*the method implicit cannot be divided.*\n$/],
    ["a key", ["--set", "grid.spacin=1"], /^overset: .*spacin: is not a known key.*\n$/],
    ["a flag", ["--fast"], /^error: unknown option '--fast'\n$/],
  ])("a fault in %s ends all ranks with one message, and leaves no files", async (_name, flags, message) => {
    const scratch = scratchFolder();
    expect(await run(3, scratch, flags)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(readdirSync(scratch.folder)).toEqual(["case.yaml"]);
  });

  slowIt("a launcher and a library of different MPIs are refused", async () => {
    if (isMpiMissing("mpich")) return;
    const env = { OVERSET_MPI_LIBRARY: "libmpi.so.40" };
    const { status, stderr } = await run(2, scratchFolder(), ["--json"], { family: "mpich", env });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/started 2 ranks, but the MPI library sees only one/);
  });

  slowIt("a program that stands between MPICH's launcher and the command, as npx does, is named", async () => {
    if (isMpiMissing("mpich")) return;
    const parts = JSON.stringify([commandPath, "run", "case.yaml", "--mpi"]);
    const between = `process.exit(child_process.spawnSync(process.execPath, ${parts}, { stdio: "inherit" }).status)`;
    const { stderr } = await launch(2, ["-e", between], { family: "mpich", cwd: scratchFolder().folder, minutes: 2 })
      .ended;
    expect(stderr).toMatch(/closed by a program in between, such as npx/);
  });

  slowIt("a run that is killed resumes on as many ranks, and leaves the very files of an unbroken one", async () => {
    const output = "output: { files: [gif, vtk, csv], snapshots: 6, energy: true, width: 48 }\n";
    const scratch = scratchFolder(smallCase.replace("endTime: 0.5", "endTime: 30") + output);
    const { path } = scratch;
    expect((await run(2, scratch, ["--out", "whole"])).status).toBe(0);

    const { child, ended } = start(2, scratch, ["--out", "cut", "--checkpoint-seconds", "0"]);
    while (!existsSync(path("cut/run.checkpoint.1")) && child.exitCode === null) await setTimeout(10);
    const older = readFileSync(path("cut/run.checkpoint.1"));
    await setTimeout(300);
    child.kill("SIGTERM");
    await ended;
    const saved = filesIn(path("cut"));
    expect((await run(3, scratch, ["--out", "cut", "--resume"])).stderr).toMatch(/saved by a run on 2 ranks.* has 3/);
    expect(scratch.overset("run", "case.yaml", "--out", "cut", "--resume").stderr).toMatch(/on 2 ranks.* has 1/);
    expect(filesIn(path("cut"))["run.checkpoint"]).toBe(saved["run.checkpoint"]);

    renameSync(path("cut/run.checkpoint"), path("aside"));
    expect((await run(2, scratch, ["--out", "cut", "--resume"])).stderr).toMatch(/run.checkpoint is missing/);
    renameSync(path("aside"), path("cut/run.checkpoint"));

    // As if the kill had come between the two ranks' renames.
    renameSync(path("cut/run.checkpoint.1"), path("cut/run.checkpoint.1.partial"));
    writeFileSync(path("cut/run.checkpoint.1"), older);
    expect(await run(2, scratch, ["--out", "cut", "--resume"])).toMatchObject({ status: 0 });
    expect(filesIn(path("cut"))).toEqual(filesIn(path("whole")));
  });
});
