import { expect } from "vitest";
import { refinementStudy } from "../../tests/support/exact.js";
import { record } from "./record.js";

/** Runs a refinement study, and checks its observed order. */
export async function expectOrder(order, problemAt, resolutions) {
  const study = await refinementStudy(problemAt, resolutions);
  expect(study.order).toBeGreaterThan(order - 0.35);
  return study;
}

/** The same, for a table that has a column for each order. */
export async function recordOrder(table, row, order, problemAt, resolutions) {
  const study = await expectOrder(order, problemAt, resolutions);
  record(table, row, { [`p = ${order}`]: study.order.toFixed(2) });
  return study.errors;
}
