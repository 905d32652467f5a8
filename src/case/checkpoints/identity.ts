// What tells one case from another, so that a checkpoint is not resumed in the wrong one. It is taken from the case as it
// was given, which means the same in every release.
import { checksumOf } from "../../formats/checkpoint.js";
import type { PointFunction } from "../expressions/callings.js";
import type { ReadFile } from "../files/load.js";
import { type CaseSettings, checkCase } from "../schema/case.js";
import { isMapping } from "../schema/values.js";

export interface Identity {
  /** A checksum for each key of each block, such as `grid.spacing`, and for each file that was read. */
  readonly digests: Readonly<Record<string, number>>;
  /** Sums of the values of each function, since its text does not show what it closes over. `null` is one that is not finite. */
  readonly samples: Readonly<Record<string, readonly (number | null)[]>>;
}

/** These say only how a case is edited, and how results are drawn and written. */
const ignoredKeys = ["$schema", "output.files", "output.width", "output.slice", "output.colorLimit"];

/** Functions are sampled at so many places and times. Multiples of these shares of each axis and of the run spread evenly. */
const sampling = { count: 2048, steps: [0.8566748839, 0.7338918566, 0.628706721, 0.5385972572] };

/** The mathematical functions of two runtimes may differ by this much. */
const rounding = 1e-10;

function canonical(value: unknown): unknown {
  if (typeof value === "function") return "function";
  if (value instanceof ArrayBuffer || value instanceof Uint8Array)
    return { bytes: checksumOf(value instanceof ArrayBuffer ? new Uint8Array(value) : value) };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], canonical);
  if (!isMapping(value)) return value;
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return keys.sort().map((key) => [key, canonical(value[key])]);
}

/** The digests of a case that has passed the schema. */
export function digestsOf(input: object): Record<string, number> {
  const entries = Object.entries(input).flatMap(([key, value]): [string, unknown][] =>
    isMapping(value) ? Object.entries(value).map(([inner, own]) => [`${key}.${inner}`, own]) : [[key, value]],
  );
  return Object.fromEntries(
    entries
      .filter(([key, value]) => value !== undefined && !ignoredKeys.includes(key))
      .map(([key, value]) => {
        // Only the order of a system's equations has a meaning.
        const plain = canonical(key === "system.equations" ? Object.entries(value as object) : value);
        return [key, checksumOf(new TextEncoder().encode(JSON.stringify(plain)))];
      }),
  );
}

/** A reader that adds the digest of each file to some others. */
export function digestingReader(readFile: ReadFile | undefined, digests: Record<string, number>): ReadFile | undefined {
  if (typeof readFile !== "function") return readFile;
  return async (name, limit) => {
    const given = await readFile(name, limit);
    const bytes = given instanceof ArrayBuffer ? new Uint8Array(given) : given;
    if (bytes instanceof Uint8Array && bytes.length <= limit.maxBytes) digests[`the file ${name}`] = checksumOf(bytes);
    return given;
  };
}

/** Samples the functions of a checked block, or of a whole case, within a box and over some time. */
export function samplesOf(
  settings: object,
  { min, max }: { readonly min: readonly number[]; readonly max: readonly number[] },
  duration: number,
): Identity["samples"] {
  /** The weighted sums of the positive values and of the negative ones, so that nothing cancels. */
  const sample = (compute: PointFunction): (number | null)[] => {
    const sums = [0, 0];
    for (let turn = 1; turn <= sampling.count; turn++) {
      const shares = sampling.steps.map((step) => (turn * step) % 1);
      try {
        const value = compute(
          min.map((least, axis) => least + shares[axis] * (max[axis] - least)),
          shares[3] * duration,
        );
        if (typeof value === "number" && Number.isFinite(value))
          sums[value < 0 ? 1 : 0] += value * (1 + turn / sampling.count);
      } catch {
        // A function need not be defined outside the region.
      }
    }
    return sums.map((sum) => (Number.isFinite(sum) ? sum : null));
  };
  const within = (value: unknown, path: string): [string, (number | null)[]][] => {
    if (typeof value === "function") return [[path.replace(/^solids\./, ""), sample(value as PointFunction)]];
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
    return Object.entries(value).flatMap(([key, own]) => within(own, path ? `${path}.${key}` : key));
  };
  return Object.fromEntries(within(settings, ""));
}

/** The keys at which two cases differ. */
export function differencesBetween(first: Identity, second: Identity): string[] {
  const keys = new Set([...Object.keys(first.digests), ...Object.keys(second.digests)]);
  const isNear = (one: number | null, other: number | null): boolean =>
    one === other || (one !== null && other !== null && Math.abs(one - other) <= rounding * Math.abs(one));
  const changed = [...keys].filter((key) => first.digests[key] !== second.digests[key]);
  if (changed.length > 0) return changed;
  return Object.keys(first.samples).filter(
    (key) => second.samples[key] && !first.samples[key].every((value, at) => isNear(value, second.samples[key][at])),
  );
}

/** Checks a case, and gives the digests of it and of the files that it names. */
export async function checkAndDigest(
  input: unknown,
  readFile: ReadFile | undefined,
): Promise<{ settings: CaseSettings; digests: Identity["digests"] }> {
  const files: Record<string, number> = {};
  const settings = await checkCase(input, digestingReader(readFile, files));
  return { settings, digests: { ...digestsOf(input as object), ...files } };
}
