// Builds the package for browsers, as the parts that src/browser/parts.ts describes, and an entry that knows them all.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { deflateSync } from "node:zlib";
import { build } from "esbuild";
import { licencesOf } from "./licences.mjs";

const folder = "build/browser";
const common = { bundle: true, write: false, target: "es2022", legalComments: "none" };

/** Compresses the embedded kernels, and works out the colour scales. */
const slimming = {
  name: "slimming",
  setup({ onLoad }) {
    onLoad({ filter: /generated.wasm\.ts$/ }, ({ path }) => {
      const compress = (code) => deflateSync(Buffer.from(code, "base64"), { level: 9 }).toString("base64");
      return { loader: "ts", contents: readFileSync(path, "utf8").replace(/(?<=")AGFzbQ[^"]+/, compress) };
    });
    onLoad({ filter: /color-scales\.ts$/ }, async ({ path }) => {
      const [{ text }] = (await build({ ...common, entryPoints: [path], format: "esm" })).outputFiles;
      const scales = Object.entries(await import(`data:text/javascript,${encodeURIComponent(text)}`));
      return { contents: scales.map(([name, colors]) => `export const ${name} = ${JSON.stringify(colors)};`).join("") };
    });
  },
};

const { metafile, outputFiles } = await build({
  ...common,
  entryPoints: { page: "src/browser/index.ts", solver: "src/browser/worker.ts" },
  outdir: folder,
  format: "esm",
  splitting: true,
  minify: true,
  metafile: true,
  plugins: [slimming],
  // Its own bundle cannot be shaken, and its sources can.
  alias: { "ml-matrix": "./node_modules/ml-matrix/src/index.js" },
});

// Chunks are known by their places in this list.
const chunks = Object.entries(metafile.outputs).map(([path, output]) => ({
  ...output,
  file: basename(path),
  text: outputFiles.find((own) => basename(own.path) === basename(path)).text,
}));
const chunkAt = (path) => chunks.findIndex(({ file }) => file === basename(path));
const chunkOf = (source) => chunks.findIndex(({ entryPoint }) => entryPoint === source);

/** Some chunks, with all that they import. */
function closureOf(starts) {
  const found = new Set(starts);
  for (const chunk of found)
    for (const { path, kind } of chunks[chunk].imports) if (kind === "import-statement") found.add(chunkAt(path));
  return found;
}

// There are over a hundred chunks. Those that the same uses need go in one part, which makes for fewer and smaller requests.
const [page, solver] = [chunkOf("src/browser/index.ts"), chunkOf("src/browser/worker.ts")];
const results = chunkOf("src/workers/handover/fields.ts");
const inPage = closureOf([page]);
const everySolve = closureOf([solver, results, chunkOf("src/case/solve.ts")]);
const forResults = closureOf([results]);
const rareUses = chunks.flatMap(({ entryPoint }, chunk) => (entryPoint ? [closureOf([chunk])] : []));
const signatures = chunks.map((_, chunk) => {
  if (inPage.has(chunk)) return everySolve.has(chunk) ? "shared" : "page";
  if (everySolve.has(chunk)) return forResults.has(chunk) ? "results" : "solver";
  return rareUses.map((use) => Number(use.has(chunk))).join("");
});
const parts = [...new Set(signatures)];
const partOf = (chunk) => parts.indexOf(signatures[chunk]);
const membersOf = (part) => [...chunks.keys()].filter((chunk) => partOf(chunk) === part);

/** Turns a minified module into a function. Its imports all stand at its start, and its exports at its end. */
function factoryOf({ file, text }) {
  const imports = /^(import(\{[^}]*\}from)?"\.\/[^"]+";)*/.exec(text)[0];
  const [exports = "", list = ""] = /export\{([^{}]*)\};\s*$/.exec(text) ?? [];
  const head = imports.replace(/import(?:\{([^}]*)\}from)?"([^"]+)";/g, (_, names, path) =>
    names ? `const{${names.replaceAll(" as ", ":")}}=$need(${chunkAt(path)});` : `$need(${chunkAt(path)});`,
  );
  const body = text
    .slice(imports.length, text.length - exports.length)
    .replace(/\bimport\("(\.\/[^"]+)"\)/g, (_, path) => `$load(${chunkAt(path)})`);
  if (/\bimport(\(|\.meta)/.test(body)) throw new Error(`${file} still imports something.`);
  return `($need,$load)=>{${head}${body};return{${list.replace(/([\w$]+) as ([\w$]+)/g, "$2:$1")}}}`;
}

const texts = parts.map(
  (_, part) => `function(){return{${membersOf(part).map((chunk) => `${chunk}:${factoryOf(chunks[chunk])}`)}}}`,
);
const needs = chunks.map((_, chunk) => [...new Set([...closureOf([chunk])].map(partOf))]);
const bundleOf = async (entry, options) =>
  (await build({ ...common, entryPoints: [entry], format: "iife", ...options })).outputFiles[0].text;

// A cache must never mix the parts of two releases.
const release = createHash("sha256").update(texts.join()).digest("hex").slice(0, 8);
const pathOf = (part) => `./parts-${release}/part-${part}.js`;
const address = "export const address=import.meta.url;";
const isFetched = (part) => parts[part] !== "page";
const files = new Map(
  texts.flatMap((text, part) => (isFetched(part) ? [[pathOf(part), `${address}export default ${text}\n`]] : [])),
);

// Bundlers read the comments in this one, so it is not minified.
const boot = await bundleOf("src/browser/boot.ts");
files.set(
  "worker.js",
  `${address}\nexport default function boot() {\n${boot}}\nif (typeof document === "undefined" && self.name === "overset") boot();\n`,
);

const loader = await bundleOf("src/browser/parts.ts", { minify: true, globalName: "loader" });
const entryOf = (importOf) => `${loader}
const needs=${JSON.stringify(needs.map((own, chunk) => (chunks[chunk].entryPoint ? own : [])))};
const importers={${[...parts.keys()].filter(isFetched).map((part) => `${part}:()=>${importOf(pathOf(part))}`)}};
const inlined={${needs[page].map((part) => `${part}:${texts[part]}`)}};
const page=new loader.Parts(needs,async(part)=>(await importers[part]()).default,inlined).need(${page});
page.connect({
  address:import.meta.url,
  needs,
  workerEntry:${solver},
  importPart:(part)=>importers[part](),
  importBoot:()=>${importOf("./worker.js")},
  startRewritten:()=>new Worker(new URL("./worker.js",import.meta.url),{type:"module",name:"overset"}),
});
export const {${chunks[page].exports.filter((name) => name !== "connect")}}=page;
`;
files.set(
  "overset.js",
  entryOf((path) => `import("${path}")`),
);
// A worker cannot import webpack's own chunks, so webpack is to copy the parts as they are.
files.set(
  "webpack.js",
  entryOf((path) => `import(/* webpackIgnore: true */new URL("${path}",import.meta.url).href)`),
);
files.set("licences.txt", licencesOf(metafile));

rmSync(folder, { recursive: true, force: true });
for (const [name, text] of files) {
  mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
  writeFileSync(`${folder}/${name}`, text);
}
