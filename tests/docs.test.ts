// The manual's programs run against the built package, by its name.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { expect, it } from "vitest";
import { scratchFolder } from "./support/command.js";
import { slow } from "./support/tiers.js";

const programs = ["README.md", ...slow("docs/library.md", "docs/services.md", "docs/checkpoints.md")].flatMap((page) =>
  [...readFileSync(page, "utf8").matchAll(/```js\n([^]*?)```/g)].map(([, code]) => [page, code]),
);

it.each(programs)("a program in %s runs and prints numbers", (_page, code) => {
  const { folder, path } = scratchFolder();
  mkdirSync(path("node_modules"));
  symlinkSync(process.cwd(), path("node_modules/overset"), "junction");
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "--eval", code], {
    cwd: folder,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/\d\.\d{6}/);
  expect(stdout).not.toMatch(/NaN|undefined/);
});
