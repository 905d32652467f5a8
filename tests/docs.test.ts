// The manual, against the built package. docs/contributing.md says what is done with each kind of block.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { scripts } from "../package.json";
import { commandPath, scratchFolder, smallCase } from "./support/command.js";
import { packed, plot3dFile } from "./support/file-writers.js";
import { blocksOf, pages, proseOf } from "./support/manual.js";
import { isMpiMissing, launcherLine } from "./support/mpi.js";
import { slow } from "./support/tiers.js";

const commandLine = `"${process.execPath}" "${commandPath}"`;

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

it.each(pages)("the links of %s lead somewhere", (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)]*)\)/g)].map(([, link]) => link);
  const isBroken = (link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  };
  expect(links.filter(isBroken)).toEqual([]);
});

it("the README lists every page", () =>
  expect(pages.slice(1).filter((page) => !proseOf("README.md").includes(`](${page})`))).toEqual([]));

const flagsIn = (text) => new Set(text.match(/--[a-z-]+/g).filter((flag) => !["--help", "--version"].includes(flag)));
const commandFlags = flagsIn(readFileSync("api/command.txt", "utf8"));

it("the manual names each of the command's flags, and no other", () =>
  expect(flagsIn(blocksOf("docs/command.md")[0].code)).toEqual(commandFlags));

/** The files that pages speak of as the reader's own. */
function writeReadersFiles(path) {
  const ring = (round, out) => [Math.cos, Math.sin].map((part) => (0.5 + 0.2 * out) * part(2 * Math.PI * round));
  writeFileSync(path("collar.xyz"), plot3dFile([{ counts: [121, 9], at: ring }]));
  writeFileSync(path("vp.bin"), packed(Array(851 * 176).fill(1500), "f4"));
  writeFileSync(path("ridge.csv"), "-3000,100\n3000,100\n");
  writeFileSync(path("long.yaml"), smallCase);
  cpSync("examples/wing.dat", path("wing.dat"));
  cpSync("examples/service", path("examples/service"), { recursive: true });
}

/** A case, from some of its keys. */
function completed(keys) {
  const box = { shape: "box", min: [-2, -2], max: [2, 2], boundary: "neumann" };
  const geometry = keys.components ? {} : { domain: box, grid: { spacing: 0.1 } };
  const hasEquation = ["helmholtz", "modes", "poisson", "maxwell", "system"].some((key) => key in keys);
  return { ...geometry, ...keys, ...(!hasEquation && { wave: { source: 1, endTime: 1e-4, ...keys.wave } }) };
}

/** Someone who follows a page from top to bottom, in a project that has the package. */
class Reader {
  private readonly scratch = scratchFolder();
  private printed: string | undefined;
  /** The port that a page's server really has, in place of the one that it names. */
  private port = "0";

  constructor() {
    const { path } = this.scratch;
    mkdirSync(path("node_modules"));
    symlinkSync(process.cwd(), path("node_modules/overset"), "junction");
    writeReadersFiles(path);
  }

  js(code) {
    const { folder, path } = this.scratch;
    writeFileSync(path("program.mjs"), code);
    const { status, stdout, stderr } = spawnSync(process.execPath, ["program.mjs"], { cwd: folder, encoding: "utf8" });
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/\d\.\d{6}/);
    expect(stdout).not.toMatch(/NaN|undefined/);
  }

  yaml(code) {
    const { overset, path } = this.scratch;
    const [, name] = /^# (\S+\.yaml)\n/.exec(code) ?? [];
    if (name) return writeFileSync(path(name), code);
    writeFileSync(path("block.json"), JSON.stringify(completed(parse(code))));
    const { status, stderr } = overset("run", "block.json", "--json");
    expect(status, code + stderr).toBe(0);
  }

  async sh(code) {
    this.printed = "";
    for (const line of code.trim().split("\n")) this.printed += await this.type(line.replace(/\s+#.*/, ""));
  }

  /** A job for Slurm, with Open MPI's launcher in place of its own. */
  bash(code) {
    const standIns = `module() { :; }; srun() { shift 2; ${launcherLine()} -n 2 "$@"; }; SLURM_CPUS_PER_TASK=2`;
    const script = `${standIns}\n${code.replace("node_modules/.bin/overset", commandLine)}`;
    const { status, stdout, stderr } = spawnSync("bash", ["-c", script], {
      cwd: this.scratch.folder,
      encoding: "utf8",
    });
    expect(status, stderr).toBe(0);
    expect(stdout).toContain("2 ranks");
  }

  text(code) {
    const rounded = (text) => text.replace(/\d+\.\d+/g, (number) => Number(number).toPrecision(2));
    if (this.printed !== undefined) expect(rounded(this.printed)).toContain(rounded(code));
  }

  private async type(line) {
    const [, script] = /^npm (?:run )?([\w:]+)/.exec(line) ?? [];
    // `npm run test:install` does the installing.
    if (script) return (expect([...Object.keys(scripts), "install", "pack"]).toContain(script), "");
    const command = line
      .replace("npx overset playground", "$& --port 0")
      .replace(/npx overset|node_modules\/.bin\/overset/, commandLine)
      .replace(/^mpirun/, launcherLine())
      .replace("8080", this.port);
    const options = { cwd: this.scratch.folder, shell: true, encoding: "utf8" } as const;
    if (/playground|service\/main/.test(line)) {
      const server = spawn(`exec ${command}`, options);
      onTestFinished(() => void server.kill());
      [, this.port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(String(await once(server.stdout, "data")));
      return "";
    }
    const { status, stdout, stderr } = spawnSync(command, options);
    expect(status, `${line}\n${stderr}`).toBe(0);
    if (line.startsWith("curl")) expect(stdout).toContain('"probes"');
    return stdout;
  }
}

/** browser.test.ts runs the blocks of TypeScript. */
const blocksForNode = (page) => blocksOf(page).filter(({ language }) => language !== "ts");

const withCode = pages.filter((page) => blocksForNode(page).some(({ language }) => language !== "text"));

it.for(["README.md", ...slow(...withCode.slice(1))])("the code in %s runs", async (page, { skip }) => {
  const blocks = blocksForNode(page);
  skip(blocks.some(({ code }) => code.includes("mpirun")) && isMpiMissing(), "It needs Open MPI.");
  const reader = new Reader();
  for (const { language, code } of blocks) await reader[language](code);
});
