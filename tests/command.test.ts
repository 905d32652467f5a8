import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { solve } from "../src/index.js";
import { commandPath, scratchFolder, smallCase } from "./support/command.js";
import { slow, slowIt } from "./support/tiers.js";

const { probes } = await solve(parse(smallCase));
const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "base64")]);

describe("overset run", () => {
  it("with --json prints one object and writes nothing", () => {
    const { folder, json } = scratchFolder();
    const result = json("run", "case.yaml", "--threads", "2");
    expect(result).toMatchObject({
      probes,
      backend: "simd",
      threads: 1,
      iterations: 0,
      grid: { order: 4, spacing: 0.04 },
    });
    expect(Object.keys(result.seconds)).toEqual(["grid", "setup", "solve", "total"]);
    expect(readdirSync(folder)).toEqual(["case.yaml"]);
  });

  it("takes --backend and --set, and leaves the other uses of an alias alone", async () => {
    const aliased = smallCase
      .replace("boundary: dirichlet", "boundary: &wall { type: neumann }")
      .replace("boundary: neumann", "boundary: *wall");
    const changes = ["domain.boundary.type=dirichlet", "probes[2]=[0, 0.5]", "probes.0.1=0.3"].flatMap((change) => [
      "--set",
      change,
    ]);
    const result = scratchFolder(aliased).json("run", "case.yaml", "--backend", "js", ...changes);
    expect(result.backend).toBe("js");
    expect(result.probes).toHaveLength(3);
    probes.forEach(({ u }, index) => expect(result.probes[index].u).toBeCloseTo(u, 12));
  });

  const utf16 = Buffer.from(`\uFEFF${smallCase}`, "utf16le");
  it.each([
    ...slow(["a byte-order mark", `\uFEFF${smallCase}`]),
    ["UTF-16", utf16],
    ...slow(
      ["big-endian UTF-16 with no mark", Buffer.from(utf16.subarray(2)).swap16()],
      ["a legacy code page", Buffer.from(smallCase.replace("drum", "tambour à 20°"), "latin1")],
      ["CRLF", smallCase.replaceAll("\n", "\r\n")],
      ["capitals", smallCase.replace("dirichlet", "Dirichlet").replace("circle", "CIRCLE")],
      ["** for powers", smallCase.replaceAll("^", "**")],
    ),
    ["JSON with tabs", JSON.stringify(parse(smallCase), null, "\t")],
  ])("reads a case with %s", (_name, contents) => {
    expect(scratchFolder(contents).json("run", "case.yaml").probes).toEqual(probes);
  });

  const bomb = Array.from(
    { length: 12 },
    (_, level) => `k${level}: &k${level} [${Array(9).fill(level ? `*k${level - 1}` : "x")}]`,
  ).join("\n");
  it.each([
    [smallCase.replace("spacing", "spaceing"), [], /case.yaml, line 6: grid.spaceing: .*"spacing"/],
    ...slow(
      [smallCase.replace("0.25,", "-1,"), [], /line 4: bodies\[0\].radius: must be a number above 0/],
      [smallCase.replace("exp(", "expo("), [], /line 8: wave.initial.u: "expo"/],
      [smallCase.replace("[0.2, 0.25]", "[0.2, 0]"), [], /line 10: probes\[1\]: .*outside the region/],
      [smallCase.replace("  endTime: 0.5\n", ""), [], /line 7: wave.endTime: is missing/],
    ),
    [smallCase.replace("  spacing", "\tspacing"), [], /line 6: .*Indent with spaces/],
    ...slow([`${smallCase}grid: {}`, [], /line 11: .*Keep one of them/]),
    ['{\n  // A drum\n  "grid": {}\n}', [], /line 2: .*Start a comment with #/],
    [bomb, [], /line 2: Its aliases expand too far/],
    ...slow(["[".repeat(50_000), [], /not valid YAML/]),
    ["", [], /must be a mapping/],
    ...slow(
      [smallCase, ["--set", "grid.order=10"], /--set: grid.order: must be 2, 4, 6 or 8/],
      [smallCase, ["--set", "grid"], /key.path=value/],
    ),
    [smallCase, ["--set", "__proto__.x=1"], /not a known key/],
    ...slow(
      [smallCase, ["--backend", "gpu"], /simd, js/],
      [smallCase, ["--threads", "none"], /threads must be a whole number/],
    ),
    [smallCase, ["--out", "case.yaml"], /Cannot write to the folder/],
  ])("gives status 2 for fault %#, and leaves nothing", (contents, options, message) => {
    const { folder, overset } = scratchFolder(contents);
    const { status, stdout, stderr } = overset("run", "case.yaml", ...options);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect([status, stdout, readdirSync(folder)]).toEqual([2, "", ["case.yaml"]]);
  });

  slowIt(
    "leaves earlier outputs intact when it fails or is interrupted, and replaces them all when it does not",
    async () => {
      const { overset, path, folder } = scratchFolder();
      const withFiles = [
        "run",
        "case.yaml",
        "--out",
        "results",
        "--set",
        "output.files=[png, gif]",
        "--set",
        "output.width=60",
      ];
      expect(overset(...withFiles).status).toBe(0);
      writeFileSync(path("results/mine.txt"), "not yours");
      const before = contentsOf(path("results"));

      const failed = overset(
        ...withFiles,
        "--set",
        "wave.source=1.7e308",
        "--set",
        "wave.speed=0.001",
        "--set",
        "wave.endTime=1000",
      );
      expect([failed.status, failed.stderr]).toEqual([1, expect.stringMatching(/stopped being finite at t = /)]);
      expect(contentsOf(path("results"))).toEqual(before);

      const child = spawn(
        process.execPath,
        [commandPath, ...withFiles, "--no-checkpoint", "--set", "wave.endTime=1e5"],
        {
          cwd: folder,
        },
      );
      const hasStreamed = () =>
        readdirSync(path("results")).some((name) => existsSync(path(`results/${name}/field.gif`)));
      while (!hasStreamed() && child.exitCode === null) await setTimeout(20);
      child.kill("SIGINT");
      expect((await once(child, "exit"))[0]).toBe(130);
      expect(contentsOf(path("results"))).toEqual(before);

      expect(overset("run", "case.yaml", "--out", "results").status).toBe(0);
      expect(readdirSync(path("results")).filter((name) => name[0] !== ".")).toEqual([
        "field.png",
        "mine.txt",
        "probes.csv",
      ]);
    },
  );
});

it("overset grid prints a summary and draws the grid, or its orphans", () => {
  const { overset, path } = scratchFolder();
  expect(overset("grid", "case.yaml").stdout).toMatch(/order 4, spacing 0.04[^]*bodies\[0\] collar/);
  expect(existsSync(path("out/case/grid.png"))).toBe(true);

  const ring = { shape: "annulus", center: [0, 0], radii: [0.8, 1], cells: [100, 6], outer: "dirichlet" };
  writeFileSync(path("ring.json"), JSON.stringify({ components: [ring] }));
  const { status, stderr } = overset("grid", "ring.json");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/lies in no other component \(300 such orphans/)]);
  expect(existsSync(path("out/ring/failed-grid.png"))).toBe(true);
});

it("overset converge prints the order", () => {
  const { stdout } = scratchFolder().overset(
    "converge",
    "case.yaml",
    "--set",
    "grid.order=2",
    "--set",
    "wave.initial.u=exp(-60*((x + 0.5)^2 + y^2))",
    "--set",
    "grid.spacing=0.02",
  );
  expect(Number(/Observed order: (\d\.\d+)/.exec(stdout)[1])).toBeCloseTo(2, 0);
});

describe("overset init", () => {
  it("overwrites nothing", () => {
    const { overset, path } = scratchFolder();
    expect(overset("init", "drum", "case.yaml")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/exists already/),
    });
    expect(readFileSync(path("case.yaml"), "utf8")).toBe(smallCase);
  });
});
