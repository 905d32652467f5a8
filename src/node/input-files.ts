// Reads the case file and the files that it names, each up to a limit.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { ReadFile } from "../case/files/load.js";

const reasons: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

const firstBytes = 2 ** 16;

/** At most one byte more than a file may have, so that a huge file or an endless pipe is refused at once. */
export function readStart(file: string, maxBytes: number): Uint8Array {
  try {
    const descriptor = openSync(file, "r");
    try {
      const { size } = fstatSync(descriptor);
      // Fresh pages cost nothing until they are written, and the length alone gets the file refused.
      if (size > maxBytes) return new Uint8Array(maxBytes + 1);
      let bytes = new Uint8Array(Math.min(Math.max(size, firstBytes), maxBytes) + 1);
      let length = 0;
      for (let count = 1; count > 0 && length <= maxBytes; length += count) {
        if (length === bytes.length) {
          const earlier = bytes;
          bytes = new Uint8Array(Math.min(4 * length, maxBytes + 1));
          bytes.set(earlier);
        }
        count = readSync(descriptor, bytes, length, bytes.length - length, null);
      }
      return bytes.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    throw new Error(reasons[code] ?? code, { cause: error });
  }
}

/** Names are relative to the folder of the case file. */
export function filesBeside(caseFile: string): ReadFile {
  return (name, { maxBytes }) => {
    const path = resolve(dirname(caseFile), name);
    try {
      return readStart(path, maxBytes);
    } catch (error) {
      throw new Error(`${(error as Error).message}. Names are relative to the case file, so this one is ${path}`, {
        cause: error,
      });
    }
  };
}
