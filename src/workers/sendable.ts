// A case, made fit to be sent to a worker.
import type { UsersFunction } from "../case/expressions/callings.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import { nextTurn } from "../runtime/next-turn.js";

/** No case is nested nearly this deep. */
const deepest = 32;

/** Bytes are copied this many at a time, which takes a few milliseconds. */
const sliceBytes = 2 ** 22;

/** A copy that can be transferred, made without holding the event loop. */
export async function copyInSlices(
  from: Uint8Array,
  to = new Uint8Array(from.length),
): Promise<Uint8Array<ArrayBuffer>> {
  for (let start = 0; start < from.length; start += sliceBytes) {
    if (start > 0) await nextTurn();
    to.set(from.subarray(start, start + sliceBytes), start);
  }
  return to;
}

export function asBytes(value: unknown): Uint8Array | undefined {
  return value instanceof ArrayBuffer ? new Uint8Array(value) : value instanceof Uint8Array ? value : undefined;
}

/** A copy of some values as they are now. A function becomes its place among `functions`, as a boxed number. */
export class Sendable {
  readonly functions: UsersFunction[] = [];
  private readonly copies = new Map<unknown, unknown>();
  private readonly files: [from: Uint8Array, to: Uint8Array<ArrayBuffer>][] = [];

  copy(value: unknown, path: KeyPath = []): unknown {
    if (typeof value === "symbol") return String(value);
    if (typeof value !== "function" && (typeof value !== "object" || value === null)) return value;
    if (path.length > deepest) throw new InputError(path.slice(0, 3), "is nested too deep, or contains itself.");
    if (!this.copies.has(value)) this.copies.set(value, this.copyObject(value, path));
    return this.copies.get(value);
  }

  /** Fills in the copies of files, and gives their buffers, which are to be transferred. */
  async finish(): Promise<ArrayBuffer[]> {
    for (const [from, to] of this.files) await copyInSlices(from, to);
    return this.files.map(([, to]) => to.buffer);
  }

  private copyObject(value: object, path: KeyPath): unknown {
    if (typeof value === "function") return Object(this.functions.push(value as UsersFunction) - 1);
    const bytes = asBytes(value);
    if (bytes && bytes.length <= sliceBytes) return new Uint8Array(bytes);
    if (bytes) return this.files[this.files.push([bytes, new Uint8Array(bytes.length)]) - 1][1];
    if (ArrayBuffer.isView(value)) return (value as Partial<Float64Array>).slice?.() ?? {};
    const inner = (own: unknown, key: string | number): unknown =>
      typeof own === "number" ? own : this.copy(own, [...path, key]);
    if (Array.isArray(value)) return value.map(inner);
    return Object.fromEntries(Object.entries(value).map(([key, own]) => [key, inner(own, key)]));
  }
}

/** Puts something in place of each boxed number of a copy that has been sent. */
export function withFunctions(input: unknown, standInFor: (index: number) => UsersFunction): unknown {
  const seen = new Set<unknown>();
  const visit = (value: unknown): unknown => {
    if (value instanceof Number) return standInFor(Number(value));
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return value;
    seen.add(value);
    for (const [key, own] of Object.entries(value)) Object.defineProperty(value, key, { value: visit(own) });
    return value;
  };
  return visit(input);
}

/** A copy of a case's plain mappings and lists, so that its owner may change it while it is solved on the same thread. */
export function snapshotOf(value: unknown, copies = new Map<unknown, unknown>(), depth = 0): unknown {
  const isPlain = typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
  if (!(isPlain || Array.isArray(value)) || depth > deepest) return value;
  if (!copies.has(value)) {
    const inner = (own: unknown): unknown => snapshotOf(own, copies, depth + 1);
    copies.set(value, value);
    copies.set(
      value,
      Array.isArray(value)
        ? value.map(inner)
        : Object.fromEntries(Object.entries(value).map(([key, own]) => [key, inner(own)])),
    );
  }
  return copies.get(value);
}
