// Generates the unrolled kernels, compiles the AssemblyScript, and embeds the binary in a TypeScript module.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { javascriptSource } from "./stencils/javascript.mjs";
import { simdSource } from "./stencils/simd.mjs";
import { javascriptVolumes, simdVolumes } from "./element-volumes.mjs";

mkdirSync("build/generated", { recursive: true });
writeFileSync("build/generated/simd-stencils.ts", simdSource);
writeFileSync("build/generated/javascript-stencils.ts", javascriptSource);
writeFileSync("build/generated/simd-volumes.ts", simdVolumes);
writeFileSync("build/generated/javascript-volumes.ts", javascriptVolumes);

// Compiling takes some seconds, so it is skipped if nothing that it reads has changed.
const sources = ["asconfig.json", "package-lock.json", ...readdirSync("assembly").map((name) => `assembly/${name}`)];
const hash = createHash("sha256").update(simdSource + simdVolumes);
for (const source of sources) hash.update(readFileSync(source));
const stamp = `// ${hash.digest("hex")}\n`;
const embedded = "build/generated/wasm.ts";
if (existsSync(embedded) && readFileSync(embedded, "utf8").startsWith(stamp)) process.exit();

const { default: compiler } = await import("assemblyscript/asc");
const { error } = await compiler.main(["--config", "asconfig.json"], { stderr: process.stderr });
if (error) throw error;

const binary = readFileSync("build/kernels.wasm");
const memoryImport = "\x03env\x06memory\x02";
writeFileSync(
  embedded,
  `${stamp}export const memoryFlagsAt: number = ${binary.indexOf(memoryImport) + memoryImport.length};
export const wasmBase64: string =\n  "${binary.toString("base64")}";\n`,
);
