// Installs the package as users would, from a tarball and from a git URL, and uses it on each Node that is supported.
// The git URL gives the last commit, so changes that are not committed reach only the tarball.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const checkout = process.cwd();
const root = mkdtempSync(join(tmpdir(), "overset-install-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

/** Runs a program with some Node first on the path, and none of the checkout's tools. Returns what it prints. */
function run(folder, [program, ...parts], node = process.execPath) {
  const path = process.env.PATH.split(delimiter).filter((entry) => !entry.includes("node_modules"));
  const env = { ...process.env, PATH: [dirname(node), ...path].join(delimiter) };
  return execFileSync(program, parts, { cwd: folder, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

function projectWith(name, dependency, node) {
  const folder = join(root, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", dependency], node);
  return folder;
}

function nodeOf(major) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const name = `node-${process.platform}-${process.arch}`;
  return join(projectWith(`node-${major}`, `${name}@${major}`), "node_modules", name, "bin/node");
}

// It is both JavaScript and TypeScript. The middle of this drum is at cos(ωt).
const program = `import { solve } from "overset";
const result = await solve(
  {
    domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" },
    grid: { spacing: 0.05 },
    wave: { initial: { u: "besselj(0, 2.404825557695773*hypot(x, y))" }, endTime: 1 },
    probes: [[0, 0]],
  },
  { worker: true },
);
// @ts-expect-error A wave has no frequencies, and types that did not resolve would let this pass.
void result.frequencies;
console.log(JSON.stringify({ node: process.versions.node, backend: result.backend, u: result.probes[0].u }));
`;

function checkUse(folder, major, node) {
  writeFileSync(join(folder, "program.js"), program);
  const printed = JSON.parse(run(folder, ["node", "program.js"], node));
  assert.deepEqual([Number.parseInt(printed.node), printed.backend], [major, "simd"]);
  assert.ok(Math.abs(printed.u - Math.cos(2.404825557695773)) < 1e-5, `The drum's middle is at ${printed.u}.`);

  const entry = 'console.log(typeof (await import("overset/node")).startMpi)';
  assert.equal(run(folder, ["node", "--input-type=module", "--eval", entry], node), "function\n");

  const overset = (...parts) => run(folder, ["npx", "--no-install", "overset", ...parts], node);
  const name = `drum-${major}`;
  overset("init", "drum", `${name}.yaml`);
  const [, schema] = /\$schema=(.*)/.exec(readFileSync(join(folder, `${name}.yaml`), "utf8"));
  assert.ok(existsSync(join(folder, schema)), `The case names the schema ${schema}.`);
  overset("run", `${name}.yaml`);
  assert.ok(existsSync(join(folder, "out", name, "field.png")));
}

const tool = (name, ...parts) => [resolve("node_modules/.bin", name), ...parts];

function checkTypes(folder) {
  const more = `import { startMpi } from "overset/node";
import * as overset from "overset";
export const rank: number = (await startMpi()).rank;
// @ts-expect-error It is a type alone.
void overset.Field;`;
  writeFileSync(join(folder, "typed.ts"), program + more);
  const strictly = ["--noEmit", "--strict", "--target", "es2022", "--module", "nodenext"];
  run(folder, tool("tsc", ...strictly, "--typeRoots", resolve("node_modules/@types"), "--types", "node", "typed.ts"));
}

try {
  const nodes = new Map([20, 24].map((major) => [major, nodeOf(major)]));
  const packed = run(checkout, ["npm", "pack", "--silent", "--pack-destination", root]);
  const tarball = join(root, packed.trim().split("\n").at(-1));
  run(checkout, tool("publint", "run", tarball, "--strict"));
  run(checkout, tool("attw", tarball, "--profile", "esm-only"));
  console.log("publint and attw find no fault");

  // A git URL is built where it is installed. The checkout was built by another Node, so this one tries the newest.
  const folders = {
    tarball: projectWith("tarball", tarball, nodes.get(20)),
    "git URL": projectWith("git", `git+${pathToFileURL(checkout)}`, nodes.get(24)),
  };
  for (const [source, folder] of Object.entries(folders)) {
    for (const [major, node] of nodes) checkUse(folder, major, node);
    checkTypes(folder);
    console.log(
      `From a ${source}: the command, the import and the types work, on Node ${[...nodes.keys()].join(" and ")}`,
    );
  }
} catch (error) {
  console.error(error.stdout ?? "", error.message);
  process.exitCode = 1;
}
