// Reads a case for a command, and points its errors at their lines.
import { closeSync, openSync, readSync } from "node:fs";
import { join, parse } from "node:path";
import { CaseFile, CaseSyntaxError, largestCaseBytes } from "../case/case-file.js";
import { applyOverride, parseOverride } from "../case/overrides.js";
import { isMapping } from "../case/schema/values.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import { OutputFolder } from "./output-folder.js";

/** The options of every command that takes a case. */
export interface CaseOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly set?: readonly string[];
}

/** Calls `work` with the case, and starts the message of any input error with where the faulty key was given. */
export async function withCase(
  file: string,
  { set = [] }: CaseOptions,
  work: (input: unknown) => Promise<void>,
): Promise<void> {
  const overrides = set.map(parseOverride);
  const bytes = readStart(file);
  let caseFile: CaseFile | undefined;
  try {
    caseFile = new CaseFile(bytes);
    if (!isMapping(caseFile.value))
      throw new InputError(
        [],
        `${file}: a case must be a mapping of keys, such as domain, grid and wave. Start one with \`overset init\`.`,
      );
    await work(overrides.reduce<unknown>((input, override) => applyOverride(input, override), caseFile.value));
  } catch (error) {
    if (!(error instanceof InputError) || (caseFile && error.path.length === 0)) throw error;
    const place = caseFile?.locate(error.path);
    const startsWith = (path: KeyPath, start: KeyPath): boolean => start.every((key, depth) => key === path[depth]);
    const wasSet = overrides.some(
      ({ path }) => startsWith(error.path, path) || (startsWith(path, error.path) && !place?.isExact),
    );
    const line = error instanceof CaseSyntaxError ? error.line : place?.line;
    error.message = `${wasSet ? "--set" : line ? `${file}, line ${line}` : file}: ${error.message}`;
    throw error;
  }
}

/** Calls `work` with the folder to write to, if there is one, and leaves nothing of it unless it was committed. */
export async function withOutput(
  file: string,
  { out, json }: CaseOptions,
  work: (folder: OutputFolder | undefined) => Promise<void>,
): Promise<void> {
  const folder = out === undefined && json ? undefined : new OutputFolder(out ?? join("out", parse(file).name));
  try {
    await work(folder);
  } finally {
    folder?.discard();
  }
}

/** One byte more than a case may have, at most, so that a huge file or an endless pipe is refused at once. */
function readStart(file: string): Uint8Array {
  const bytes = new Uint8Array(largestCaseBytes + 1);
  let length = 0;
  try {
    const descriptor = openSync(file, "r");
    try {
      for (let count = 1; count > 0 && length < bytes.length; length += count)
        count = readSync(descriptor, bytes, length, bytes.length - length, null);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    const reason =
      { ENOENT: "there is no such file", EISDIR: "it is a folder", EACCES: "permission is denied" }[code] ?? code;
    throw new InputError([], `Cannot read ${file}: ${reason}. Give a case file, or start one with \`overset init\`.`);
  }
  return bytes.subarray(0, length);
}
