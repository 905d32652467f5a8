// The manual's pages, and the blocks of code in them.
import { readdirSync, readFileSync } from "node:fs";

export const pages = [
  "README.md",
  ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
];

const fenced = /^```(\w*)\n([^]*?)^```$/gm;

export function blocksOf(page) {
  return [...readFileSync(page, "utf8").matchAll(fenced)].map(([, language, code]) => ({ language, code }));
}

export const proseOf = (page) => readFileSync(page, "utf8").replace(fenced, "");
