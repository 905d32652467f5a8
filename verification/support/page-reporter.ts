// Writes each study's rows into docs/verification.md as soon as it has passed, so that any part of the suite may run alone.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { withRow } from "./page.js";

const path = "docs/verification.md";

export default class PageReporter {
  private writing = Promise.resolve();

  onTestCaseResult(test): void {
    const { rows = [] } = test.meta();
    const hasPassed = test.result().state === "passed";
    for (const { table, row, cells } of rows) {
      const figures = Object.entries(cells).map(([heading, value]) => `${heading}: ${value}`);
      console.log(`${hasPassed ? "" : "FAILED "}${table} | ${row} | ${figures.join(" | ")}`);
    }
    if (hasPassed && rows.length > 0) this.writing = this.writing.then(() => this.write(rows));
  }

  onTestRunEnd(): Promise<void> {
    return this.writing;
  }

  private async write(rows): Promise<void> {
    try {
      const page = rows.reduce(withRow, readFileSync(path, "utf8"));
      writeFileSync(path, await format(page, { ...(await resolveConfig(path)), filepath: path }));
    } catch (error) {
      console.error(`${path}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}
