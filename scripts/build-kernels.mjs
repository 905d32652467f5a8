// Generates the unrolled kernels, compiles the AssemblyScript, and embeds the binary in a TypeScript module.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import compiler from "assemblyscript/asc";
import { javascriptSource, simdSource } from "./constant-stencils.mjs";
import { javascriptVolumes, simdVolumes } from "./element-volumes.mjs";

mkdirSync("build/generated", { recursive: true });
writeFileSync("build/generated/simd-stencils.ts", simdSource);
writeFileSync("build/generated/javascript-stencils.ts", javascriptSource);
writeFileSync("build/generated/simd-volumes.ts", simdVolumes);
writeFileSync("build/generated/javascript-volumes.ts", javascriptVolumes);

const { error } = await compiler.main(["--config", "asconfig.json"], { stderr: process.stderr });
if (error) throw error;

const binary = readFileSync("build/kernels.wasm");
const memoryImport = "\x03env\x06memory\x02";
writeFileSync(
  "build/generated/wasm.ts",
  `export const memoryFlagsAt: number = ${binary.indexOf(memoryImport) + memoryImport.length};
export const wasmBase64: string =\n  "${binary.toString("base64")}";\n`,
);
