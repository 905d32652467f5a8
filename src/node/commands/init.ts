import { constants, copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, parse, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { CaseFile } from "../../case/case-file.js";
import { didYouMean, quote } from "../../case/suggest.js";
import { InputError } from "../../runtime/errors.js";

const home = dirname(createRequire(import.meta.url).resolve("overset/package.json"));
const [folder, schema] = [join(home, "examples"), join(home, "case.schema.json")];

/** An example as it is to be written, with a line from which an editor finds the schema. Within a project that is relative. */
function withSchema(text: string, target: string): string {
  const isInProject = schema.startsWith(join(process.cwd(), sep));
  const address = isInProject ? relative(dirname(target), schema).replaceAll(sep, "/") : pathToFileURL(schema).href;
  if (!/\.json$/i.test(target)) return `# yaml-language-server: $schema=${address}\n${text}`;
  return `${JSON.stringify({ $schema: address, ...(new CaseFile(text).value as object) }, null, 2)}\n`;
}

export function initCommand(example: string, file: string | undefined, { list }: { list?: boolean }): void {
  const names = readdirSync(folder)
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => parse(name).name);
  const pathOf = (name: string): string => join(folder, `${name}.yaml`);
  if (list) {
    for (const name of names)
      console.log(`${name.padEnd(12)} ${readFileSync(pathOf(name), "utf8").split("\n")[0].slice(2)}`);
    return;
  }
  // `overset init mine.yaml` names the file, not the example.
  const [name, target] =
    file === undefined && /\.(ya?ml|json)$/i.test(example)
      ? [names.find((other) => other === parse(example).name) ?? "pulse", example]
      : [example, file ?? `${example}.yaml`];
  if (!names.includes(name))
    throw new InputError(
      [],
      `There is no example ${quote(name)}. ${didYouMean(name, names)}The examples are ${names.join(", ")}.`,
    );
  const text = readFileSync(pathOf(name), "utf8");
  const data = [...new Set([...text.matchAll(/\bfile: ([\w.-]+)/g)].map(([, own]) => own))];
  const copies = data.map((own) => [join(folder, own), join(dirname(target), own)]);
  const clash = copies.find(([from, to]) => existsSync(to) && !isCopy(from, to));
  if (clash)
    throw new InputError(
      [],
      `${clash[1]} exists already, and the example has a file of that name. Write it in another folder: overset init ${name} FOLDER/${name}.yaml`,
    );
  try {
    writeFileSync(target, withSchema(text, target), {
      flag: "wx",
    });
    for (const [from, to] of copies) if (!existsSync(to)) copyFileSync(from, to, constants.COPYFILE_EXCL);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      [],
      `${code === "EEXIST" ? `${target} exists already` : `Cannot write ${target} (${code})`}. Name another file: overset init ${name} FILE`,
    );
  }
  console.log(`Wrote ${[target, ...copies.map(([, to]) => to)].join(" and ")}. Solve it with: overset run ${target}`);
}

function isCopy(original: string, other: string): boolean {
  const [bytes, found] = [readFileSync(original), statSync(other)];
  return found.isFile() && found.size === bytes.length && bytes.equals(readFileSync(other));
}
