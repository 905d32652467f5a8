// Reads a case for a command, and points its errors at their lines.
import { join, parse } from "node:path";
import { CaseFile, CaseSyntaxError, largestCaseBytes } from "../case/case-file.js";
import type { ReadFile } from "../case/files/load.js";
import { applyOverride, parseOverride } from "../case/overrides.js";
import { isMapping } from "../case/schema/values.js";
import type { Cluster } from "../runtime/communicator.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import { filesBeside, readStart } from "./input-files.js";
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
  work: (input: unknown, readFile: ReadFile) => Promise<void>,
): Promise<void> {
  const overrides = set.map(parseOverride);
  const bytes = readCase(file);
  let caseFile: CaseFile | undefined;
  try {
    caseFile = new CaseFile(bytes);
    if (!isMapping(caseFile.value))
      throw new InputError(
        [],
        `${file}: a case must be a mapping of keys, such as domain, grid and wave. Start one with \`overset init\`.`,
      );
    await work(
      overrides.reduce<unknown>((input, override) => applyOverride(input, override), caseFile.value),
      filesBeside(file),
    );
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
  cluster?: Cluster,
): Promise<void> {
  const folder =
    out === undefined && json ? undefined : new OutputFolder(out ?? join("out", parse(file).name), cluster);
  try {
    // All ranks must have stopped writing before anything is removed.
    await (cluster ? cluster.together(() => work(folder)) : work(folder));
  } finally {
    folder?.discard();
  }
}

function readCase(file: string): Uint8Array {
  try {
    return readStart(file, largestCaseBytes);
  } catch (error) {
    const reason = (error as Error).message;
    throw new InputError([], `Cannot read ${file}: ${reason}. Give a case file, or start one with \`overset init\`.`);
  }
}
