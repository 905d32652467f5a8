// Bundles the declarations of each entry of the package. That is slow, so `npm test` and `npm start` do without it.
import { build } from "tsup";

await build({
  config: false,
  entry: { index: "src/index.ts", node: "src/node/mpi/entry.ts" },
  outDir: "build/types",
  format: "esm",
  dts: { only: true, banner: '/// <reference lib="esnext.disposable" />', compilerOptions: { noCheck: true } },
  clean: true,
  silent: true,
});
