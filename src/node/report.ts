import type { CaseOptions } from "./loaded-case.js";

/** Prints one JSON object, or lines for people. */
export function report(
  { json }: CaseOptions,
  data: { notes?: readonly string[] } & Record<string, unknown>,
  lines: readonly string[],
): void {
  const notes = data.notes?.map((note) => `Note: ${note}`) ?? [];
  process.stdout.write(`${json ? JSON.stringify(data) : [...lines, ...notes].join("\n")}\n`);
}
