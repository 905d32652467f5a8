// case.schema.json is shipped for editors. `npm run surface:update` writes it afresh.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import Ajv from "ajv";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { caseSchema } from "../scripts/case-schema.js";
import { checkCase } from "../src/case/schema/case.js";
import { scratchFolder, smallCase } from "./support/command.js";

const schema = caseSchema();
const isValid = new Ajv({ allowUnionTypes: true }).compile(schema);

it("the shipped schema is the one that the product has", () =>
  expect(`${JSON.stringify(schema, null, 1)}\n`).toMatchFileSnapshot("../case.schema.json"));

const cases = ["examples", "playground/scenes", "tests/stored/cases"].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(".yaml") ? [`${folder}/${name}`] : [])),
);

it.each(cases)("it takes %s", (path) => {
  isValid(parse(readFileSync(path, "utf8"), { merge: true, maxAliasCount: -1 }));
  expect(isValid.errors).toBeNull();
});

it.each([
  ["spacing", "spaceing"],
  ["radius: 1,", ""],
  ["radius: 1,", "radius: -1,"],
  ["radius: 1,", "radii: [1, 1],"],
  ["dirichlet", "absorbing"],
  ["dirichlet", "robin"],
  ["boundary: neumann", "boundary: neumann, material: { speed: 2 }"],
  ["spacing: 0.04", "order: 10"],
  ["[0.2, 0.25]", "[0.2]"],
])("like the product, it refuses a case with %j changed to %j", async (before, after) => {
  const input = parse(smallCase.replace(before, after));
  expect([isValid(parse(smallCase)), isValid(input)]).toEqual([true, false]);
  await expect(checkCase(input)).rejects.toMatchObject({ code: "invalid-input" });
});

describe("overset init points an editor to it", () => {
  it.each([
    ["drum.yaml", (text) => /^# yaml-language-server: \$schema=(.*)$/m.exec(text)[1]],
    ["drum.json", (text) => JSON.parse(text).$schema],
  ])("in %s, which the command then reads", (file, addressIn) => {
    const { overset, json, path } = scratchFolder();
    overset("init", "drum", file);
    expect(existsSync(fileURLToPath(addressIn(readFileSync(path(file), "utf8"))))).toBe(true);
    expect(json("grid", file, "--set", "grid.spacing=0.04").grid.order).toBe(6);
  });
});
