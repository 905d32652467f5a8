import { defineConfig } from "tsup";

export default defineConfig({
  entry: { index: "src/node/index.ts", worker: "src/node/worker.ts", command: "src/node/command.ts" },
  outDir: "build/dist",
  format: "esm",
  target: "es2022",
  clean: true,
  silent: true,
});
