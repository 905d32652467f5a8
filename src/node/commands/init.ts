import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, parse } from "node:path";
import { CaseFile } from "../../case/case-file.js";
import { didYouMean, quote } from "../../case/suggest.js";
import { InputError } from "../../runtime/errors.js";

const folder = join(dirname(createRequire(import.meta.url).resolve("overset/package.json")), "examples");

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
  try {
    writeFileSync(target, /\.json$/i.test(target) ? `${JSON.stringify(new CaseFile(text).value, null, 2)}\n` : text, {
      flag: "wx",
    });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      [],
      `${code === "EEXIST" ? `${target} exists already` : `Cannot write ${target} (${code})`}. Name another file: overset init ${name} FILE`,
    );
  }
  console.log(`Wrote ${target}. Solve it with: overset run ${target}`);
}
