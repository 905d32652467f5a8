import { mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { scratchFolder } from "./support/command.js";
import { slowIt } from "./support/tiers.js";

slowIt("an example brings its data, which is read from beside the case, and a line of probes makes a gather", () => {
  const { overset, json, path } = scratchFolder();
  mkdirSync(path("survey"));
  expect(overset("init", "shot", "survey/first.yaml").stdout).toMatch(/layers.npy/);
  const { files, notes, probes } = json(
    "run",
    "survey/first.yaml",
    "--out",
    "out",
    "--set",
    "grid.spacing=20",
    "--set",
    "wave.endTime=0.3",
  );
  expect(files).toEqual(
    expect.arrayContaining(["gather.png", "gather.npy", "gather-times.npy", "gather-probes.npy", "gather.sgy"]),
  );
  expect(notes[0]).toMatch(/81 × 41 samples, 25 apart, from 1500 to 2700/);
  expect(readFileSync(path("out/gather.sgy")).readInt16BE(3212)).toBe(probes.length);
});

it("a faulty file is named with its line and the case's, and is not overwritten", () => {
  const { overset, json, path } = scratchFolder();
  overset("init", "wing");
  expect(json("grid", "wing.yaml").notes[0]).toMatch(/wing.dat.*rounded to a radius of 0.01/);
  writeFileSync(path("wing.dat"), "1 0\n0.5 0.1\n0 0\n0.5 ?\n1 0\n");
  const refusal = (message) => ({ status: 2, stderr: expect.stringMatching(message) });
  expect(overset("run", "wing.yaml")).toMatchObject(refusal(/wing.yaml, line 5: .*wing.dat, line 4: /));
  expect(overset("init", "wing", "other.yaml")).toMatchObject(refusal(/wing.dat exists already/));
  truncateSync(path("wing.dat"), 2 ** 24);
  expect(overset("run", "wing.yaml")).toMatchObject(refusal(/larger than 8 MiB/));
  expect(overset("run", "wing.yaml", "--set", "bodies.0.file=gone.svg")).toMatchObject(refusal(/no such file/));
});
