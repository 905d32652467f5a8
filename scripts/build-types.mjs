// Bundles the declarations of each entry of the package. That is slow, so `npm test` and `npm start` do without it.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "tsup";

rmSync("build/types", { recursive: true, force: true });
await build({
  config: false,
  entry: { index: "src/index.ts", node: "src/node/mpi/entry.ts" },
  outDir: "build/types",
  format: "esm",
  dts: { only: true, banner: '/// <reference lib="esnext.disposable" />', compilerOptions: { noCheck: true } },
  silent: true,
});

// The bundler forgets that a class was exported only as a type, so `x instanceof Field` would compile, and then fail to load.
const values = await import("../build/dist/index.js");
const path = "build/types/index.d.ts";
const asExported = (name) => (name in values || name.startsWith("type ") ? name : `type ${name}`);
const text = readFileSync(path, "utf8").replace(
  /^export \{ (.*) \};$/m,
  (_, names) => `export { ${names.split(", ").map(asExported).join(", ")} };`,
);
writeFileSync(path, text);
