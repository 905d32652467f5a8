// Changes to a case from the command line, as `key.path=value`.
import { formatPath, InputError, type KeyPath } from "../runtime/errors.js";
import { CaseFile } from "./case-file.js";
import { isMapping } from "./schema/values.js";
import { quote } from "./suggest.js";

export interface Override {
  readonly path: KeyPath;
  readonly value: unknown;
}

/** The value is YAML, and an empty one removes the key. A list's entries count from 0, as in `bodies.0.radius` or `bodies[0].radius`. */
export function parseOverride(text: string): Override {
  const parts = /^\s*(\w+(?:\.\w+|\[\d+\])*)\s*=(.*)$/s.exec(text);
  if (!parts)
    throw new InputError([], `--set ${quote(text)} must have the form key.path=value, as in grid.spacing=0.01.`);
  const path = (parts[1].match(/\w+/g) ?? []).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  try {
    return { path, value: new CaseFile(parts[2]).value ?? undefined };
  } catch (error) {
    throw error instanceof InputError ? new InputError([], `--set ${formatPath(path)}: ${error.message}`) : error;
  }
}

/** A copy with one value changed. The original is left alone, since YAML aliases may share parts of it. */
export function applyOverride(original: unknown, { path, value }: Override, depth = 0): unknown {
  if (depth === path.length) return value;
  const key = path[depth];
  if (typeof key === "string" && !Array.isArray(original)) {
    // A bare word stands for a mapping with only a type.
    const mapping = isMapping(original) ? original : typeof original === "string" ? { type: original } : {};
    return {
      ...mapping,
      [key]: applyOverride(Object.hasOwn(mapping, key) ? mapping[key] : undefined, { path, value }, depth + 1),
    };
  }
  const list: unknown = original ?? [];
  if (!Array.isArray(list))
    throw new InputError(path.slice(0, depth), "is not a list, so --set cannot pick an entry of it.");
  if (typeof key === "string" || key > list.length) {
    throw new InputError(
      path.slice(0, depth),
      `is a list of ${list.length}, so --set needs an index from 0 to ${list.length} after it.`,
    );
  }
  return list.toSpliced(key, 1, applyOverride(list[key], { path, value }, depth + 1));
}
