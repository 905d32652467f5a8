// The TypeScript that solves a case.
import { isMapping } from "../../src/case/schema/values.js";

const longestLine = 56;

function literalOf(value: unknown, indent: string): string {
  if (!Array.isArray(value) && !isMapping(value))
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  const inner = `${indent}  `;
  const keyOf = (key: string): string => (/^[a-z]\w*$/i.test(key) ? key : `[${JSON.stringify(key)}]`);
  const items = Array.isArray(value)
    ? value.map((own) => literalOf(own, inner))
    : Object.entries(value).map(([key, own]) => `${keyOf(key)}: ${literalOf(own, inner)}`);
  const [open, close, gap] = Array.isArray(value) ? ["[", "]", ""] : ["{", "}", " "];
  const flat = `${open}${gap}${items.join(", ")}${gap}${close}`;
  if (inner.length + flat.length <= longestLine && !flat.includes("\n")) return flat;
  return `${open}\n${items.map((item) => `${inner}${item},\n`).join("")}${indent}${close}`;
}

export function programOf(input: Record<string, unknown>, readsFiles: boolean): string {
  const options = readsFiles ? ", { readFile: (name) => readFileSync(name) }" : "";
  const field = input.modes
    ? "result.modes[0].field"
    : input.system
      ? "Object.values(result.fields)[0]"
      : "result.field";
  return `import { ${readsFiles ? "readFileSync, " : ""}writeFileSync } from "node:fs";
import { renderPng, solve } from "overset";

const result = await solve(${literalOf(input, "")}${options});

console.log(result.${input.modes ? "frequencies" : "probes"});
writeFileSync("field.png", renderPng(${field}));
`;
}
