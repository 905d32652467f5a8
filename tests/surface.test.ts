// What users are promised. A change to one of these files must only add; `npm run surface:update` then writes it afresh.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { resolve } from "node:path";
import { expect, it } from "vitest";
import { dependencies, exports as entries, optionalDependencies } from "../package.json";
import { scratchFolder } from "./support/command.js";
import { slowIt } from "./support/tiers.js";

const typedEntries = Object.entries(entries).flatMap(([path, entry]) =>
  entry.types ? [{ name: `overset${path.slice(1)}`, ...entry }] : [],
);
const reportOf = (name) => `api/${name.replace("/", "-")}.api.md`;

/** As found in this run, since an update writes the file only at the end. */
let mainReport;

/** Another entry has all that the main one has, and its report holds only the rest. */
function additionsIn(report) {
  const declarationsIn = (text) => text.split("\n\n").filter((part) => part.startsWith("// @public"));
  const [own, common] = [report, mainReport ?? readFileSync(reportOf("overset"), "utf8")].map(declarationsIn);
  expect(common.filter((part) => !own.includes(part))).toEqual([]);
  const added = own.filter((part) => !common.includes(part));
  return `## What this entry adds to "overset"\n\n\`\`\`ts\n${added.join("\n\n")}\n\`\`\`\n`;
}

// It reads the declarations, which only a whole build makes.
slowIt.each(typedEntries)("$name has the types that its report has, each with a comment", async ({ name, types }) => {
  const { Extractor, ExtractorConfig } = await import("@microsoft/api-extractor");
  const { folder, path } = scratchFolder();
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: process.cwd(),
      mainEntryPointFilePath: resolve(types),
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: "es2022",
            module: "nodenext",
            lib: ["es2023"],
            types: ["node"],
            skipLibCheck: true,
          },
          files: [resolve(types)],
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: "found",
        reportFolder: folder,
        reportTempFolder: folder,
      },
      messages: { extractorMessageReporting: { default: { logLevel: "none" } } },
    },
  });
  expect(
    Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) }).errorCount,
  ).toBe(0);
  const found = readFileSync(path("found.api.md"), "utf8");
  const report = name === "overset" ? (mainReport = found) : additionsIn(found);
  await expect(report).toMatchFileSnapshot(resolve(reportOf(name)));
  expect(report.match(/\(undocumented\)\nexport .*/g)).toBeNull();
  expect(report.match(/(?<= {4}\/\/ \(undocumented\)\n {4}).*/g)).toBeNull();
});

// Of the classes, only the errors are values.
it.each(typedEntries)("$name exports the values that its report has", async ({ name, node, default: other }) => {
  const declared = [...new Set(["overset", name])]
    .map((own) => readFileSync(reportOf(own), "utf8"))
    .join("\n")
    .matchAll(/^export (?:function|const|class(?= \w+Error\b)) (\w+)/gm);
  const names = new Set([...declared].map(([, own]) => own));
  expect(Object.keys(await import(resolve(node ?? other))).sort()).toEqual([...names].sort());
});

it("the command has the flags that its report has", async () => {
  const { overset } = scratchFolder();
  const overview = overset("--help").stdout;
  const commands = [...overview.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => overset(name, "--help").stdout);
  // The default number of threads is the machine's.
  const help = [overview, ...commands].join("\n").replace(/(threads to use)\s+\(default:\s+\d+\)/g, "$1");
  await expect(help).toMatchFileSnapshot("../api/command.txt");
});

it("the package depends on just those packages that its build imports", () => {
  const imported = readdirSync("build/dist")
    .filter((name) => name.endsWith(".js"))
    .flatMap((name) => [
      ...readFileSync(`build/dist/${name}`, "utf8").matchAll(/(?:from |import\()"((?:@[\w-]+\/)?\w[\w:-]*)[^" ]*"/g),
    ])
    .map(([, name]) => name)
    .filter((name) => !isBuiltin(name) && !(name in optionalDependencies));
  expect([...new Set(imported)].sort()).toEqual(Object.keys(dependencies));
});
