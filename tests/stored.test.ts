// Cases and checkpoints as release 0.1 read and wrote them, and what it printed. They are added to, and never rewritten.
import { readdirSync, readFileSync } from "node:fs";
import { parse as parsePath } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { solve } from "../src/index.js";
import { scratchFolder } from "./support/command.js";
import { slow } from "./support/tiers.js";

const namesIn = (folder) => readdirSync(`tests/stored/${folder}`).map((file) => parsePath(file).name);
const withQuick = (first, names) => [first, ...slow(...names.filter((name) => name !== first))];
const textOf = (name) => readFileSync(`tests/stored/cases/${name}.yaml`, "utf8");

/** Each key path in some JSON, with the type of its value. The places in a list are not told apart. */
function shapeOf(value, path = "") {
  if (typeof value !== "object" || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, own]) =>
    shapeOf(own, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
}

const numbersIn = (value) => (typeof value === "number" ? [value] : Object.values(value ?? {}).flatMap(numbersIn));

/** A better grid may move an answer by about its error, and a changed meaning of a key would move it by far more. */
function expectSameAnswer(found, stored) {
  const [values, expected] = [found, stored].map(numbersIn);
  const peak = Math.max(...expected.map(Math.abs));
  expect(values).toHaveLength(expected.length);
  values.forEach((value, place) => expect(Math.abs(value - expected[place])).toBeLessThan(1e-4 * peak));
}

const readings = ({ probes }) => probes.map((probe) => ({ ...probe, at: undefined }));

it.each(withQuick("wave", namesIn("cases")))("the stored case %s still prints its keys and its answers", (name) => {
  const stored = JSON.parse(readFileSync(`tests/stored/results/${name}.json`, "utf8"));
  const found = scratchFolder(textOf(name)).json("run", "case.yaml");
  expect(shapeOf(found)).toEqual(expect.arrayContaining(shapeOf({ ...stored, notes: [] })));
  expectSameAnswer(readings(found), readings(stored));
  for (const key of ["frequencies", "fluxes", "crossSections", "reflection", "transmission"])
    if (numbersIn(stored[key]).length > 0) expectSameAnswer(found[key], stored[key]);
});

it.each(withQuick("system", namesIn("checkpoints")))("the stored checkpoint of %s still resumes", async (name) => {
  const [input, steps] = [parse(textOf(name)), []];
  const resume = readFileSync(`tests/stored/checkpoints/${name}.checkpoint`);
  const resumed = await solve(input, { resume, checkpointSeconds: 0, onCheckpoint: (_, { step }) => steps.push(step) });
  expect(steps[0]).toBe(6);
  const unbroken = numbersIn(readings(await solve(input)));
  numbersIn(readings(resumed)).forEach((value, place) => expect(value).toBeCloseTo(unbroken[place], 12));
});
