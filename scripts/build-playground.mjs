// Builds the playground as static files.
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licencesOf } from "./licences.mjs";

const outdir = "build/playground";
rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    app: "playground/page/app.ts",
    live: "playground/live/worker.ts",
    kernels: "playground/live/kernels.ts",
    style: "playground/style.css",
  },
  outdir,
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: "es2022",
  legalComments: "none",
  loader: { ".yaml": "text" },
});
for (const name of ["index.html", "icon.svg"]) cpSync(`playground/${name}`, `${outdir}/${name}`);
writeFileSync(`${outdir}/licences.txt`, licencesOf(metafile));
