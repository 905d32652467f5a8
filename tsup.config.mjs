import { mkdirSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";
import { licencesOf } from "./scripts/licences.mjs";

const outDir = "build/dist";

const licences = {
  name: "licences",
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      mkdirSync(outDir, { recursive: true });
      if (metafile) writeFileSync(`${outDir}/licences.txt`, licencesOf(metafile));
    });
  },
};

export default defineConfig({
  entry: {
    index: "src/node/index.ts",
    node: "src/node/mpi/entry.ts",
    worker: "src/node/worker.ts",
    command: "src/node/command.ts",
  },
  outDir,
  format: "esm",
  target: "es2022",
  // As packages, these two take Node longer to load than all the rest does. Only the sources of ml-matrix can be shaken.
  noExternal: ["zod", "ml-matrix"],
  esbuildOptions: (options) => void (options.alias = { "ml-matrix": "./node_modules/ml-matrix/src/index.js" }),
  esbuildPlugins: [licences],
  clean: true,
  silent: true,
});
