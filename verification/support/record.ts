// How a study hands what it measures to docs/verification.md. `page-reporter.ts` does the writing.
import { onTestFinished } from "vitest";

/** Sets some cells, by their columns' headings, in one row of a table. The page takes them only if the test passes. */
export function record(table: string, row: string, cells: Record<string, string | number>): void {
  onTestFinished(({ task }) => void (task.meta.rows ??= []).unshift({ table, row, cells }));
}

/** Two digits, as in 3.1e-3. */
export const short = (value: number): string => (value === 0 ? "0" : value.toExponential(1).replace("e+", "e"));

/** Some values, each with any published one in brackets. */
export const listed = (values: number[], published: number[] = [], format = short): string =>
  values.map((value, at) => format(value) + (at in published ? ` (${format(published[at])})` : "")).join(", ");

export const fixed = (digits: number) => (value: number) => value.toFixed(digits);

export const whole = (value: number): string => value.toLocaleString("en-US");

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

export const median = (values: number[]): number => {
  const sorted = values.toSorted((first, second) => first - second);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};
