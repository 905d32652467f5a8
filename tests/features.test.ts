// The table of docs/features.md, cell by cell, against the product.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { caseOf, features, refusalOf, solvers } from "./support/features.js";
import { slowIt } from "./support/tiers.js";

const [[, ...columns], , [, ...orders], ...rows] = /^(\|.*\n)+/m
  .exec(readFileSync("docs/features.md", "utf8"))[0]
  .trim()
  .split("\n")
  .map((line) => line.split("|").slice(1, -1))
  .map((cells) => cells.map((cell) => cell.trim().replace(/^\[(.*)\]\(.*\)$/, "$1")));

/** The solvers that are ticked in a row, or those that are not, each with its refusal if it gives one. */
async function refusalsIn([feature, ...cells], isTicked) {
  const found = [];
  for (const solver of columns.filter((_, column) => (cells[column] === "✓") === isTicked)) {
    const input = caseOf(solver);
    found.push({ solver, refusal: await refusalOf(input, features[feature](input)) });
  }
  return found;
}

const eachRow = rows.map((row) => [row[0], row]);

it("the table has each solver and each feature", () =>
  expect([columns, rows.map(([name]) => name)]).toEqual([Object.keys(solvers), Object.keys(features)]));

it.each(eachRow)("%s: a solver with no tick refuses it", async (_name, row) =>
  expect((await refusalsIn(row, false)).filter(({ refusal }) => !refusal)).toEqual([]),
);

slowIt.each(eachRow)("%s: a solver with a tick takes it", async (_name, row) =>
  expect((await refusalsIn(row, true)).filter(({ refusal }) => refusal)).toEqual([]),
);

slowIt.each(columns)("%s has just the orders that are listed", async (solver) => {
  const taken = [];
  for (let order = 1; order <= 18; order++) {
    const input = caseOf(solver);
    if (!(await refusalOf({ ...input, grid: { ...input.grid, order } }))) taken.push(order);
  }
  expect(taken.join(", ")).toBe(orders[columns.indexOf(solver)]);
});
