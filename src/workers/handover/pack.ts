// A result crosses threads as a flat list of entries, each of which refers only to earlier ones. So it can be sent in
// batches that are each quick to take in, its arrays are transferred, and what was one object stays one.

/** A primitive, or the place of an entry. */
export type Slot = string | number | boolean | null | undefined | [number];

export type Entry =
  | readonly ["typed", ArrayBufferView]
  | readonly ["list", Slot[]]
  /** A plain object, if the name is empty, or the parts of an object of some kind. */
  | readonly ["object", string, Record<string, Slot>]
  /** What was last sent of a kind that lasts. */
  | readonly ["again", string];

/** How objects of one class cross. */
export interface Kind<Value extends object = object, Parts extends object = object> {
  readonly of: { readonly prototype: Value };
  split(value: Value): Parts;
  join(parts: Parts): Value;
  /** Whether one that was sent with the last value need not be sent again. */
  readonly lasts?: boolean;
}

export type Kinds = Readonly<Record<string, Kind>>;

export function kindOf<Value extends object, Parts extends object>(kind: Kind<Value, Parts>): Kind {
  return kind;
}

/** For a class whose objects hold only data, and perhaps caches, whose names start with `cached`. */
export function dataKind(of: Kind["of"]): Kind {
  return {
    of,
    split: (value) => Object.fromEntries(Object.entries(value).filter(([key]) => !key.startsWith("cached"))),
    join: (parts) => Object.assign(Object.create(of.prototype), parts),
  };
}

/** A batch has about this many slots, and takes a few milliseconds to take in. An array that is transferred counts as several. */
const slots = { batch: 8000, entry: 4, typed: 30 };

export interface Batch {
  readonly entries: Entry[];
  readonly transferred: ArrayBuffer[];
}

export class Packer {
  private readonly names: Map<object, string>;
  private readonly lasting = new Map<string, object>();

  constructor(private readonly kinds: Kinds) {
    this.names = new Map(Object.entries(kinds).map(([name, { of }]) => [of.prototype, name]));
  }

  /** There is at least one batch. */
  pack(root: unknown): { batches: Batch[]; value: Slot } {
    const batches: Batch[] = [{ entries: [], transferred: [] }];
    const places = new Map<object, number>();
    let weight = 0;
    const slotOf = (value: unknown): Slot => {
      if (typeof value === "function")
        throw new Error(`A function, ${value.name}, cannot be handed to another thread.`);
      if (typeof value !== "object" || value === null) return value as Slot;
      if (places.has(value)) return [places.get(value) as number];
      const entry = this.entryOf(value, slotOf);
      if (weight > slots.batch) [weight] = [0, batches.push({ entries: [], transferred: [] })];
      const { entries, transferred } = batches[batches.length - 1];
      entries.push(entry);
      if (entry[0] === "typed") transferred.push(entry[1].buffer as ArrayBuffer);
      weight +=
        entry[0] === "typed" ? slots.typed : slots.entry + (entry[0] === "list" ? entry[1].length : slots.entry);
      return [places.set(value, places.size).size - 1];
    };
    return { value: slotOf(root), batches };
  }

  private entryOf(value: object, slotOf: (value: unknown) => Slot): Entry {
    if (ArrayBuffer.isView(value)) return ["typed", (value as Float64Array).slice()];
    if (Array.isArray(value)) return ["list", value.map(slotOf)];
    const prototype = Object.getPrototypeOf(value);
    const name = prototype === Object.prototype ? "" : this.names.get(prototype);
    if (name === undefined) throw new Error(`A ${value.constructor.name} cannot be handed to another thread.`);
    if (this.lasting.get(name) === value) return ["again", name];
    if (this.kinds[name]?.lasts) this.lasting.set(name, value);
    const parts = Object.entries(name ? this.kinds[name].split(value) : value);
    return ["object", name, Object.fromEntries(parts.map(([key, part]) => [key, slotOf(part)]))];
  }
}

export class Unpacker {
  private objects: object[] = [];
  private readonly lasting = new Map<string, object>();

  constructor(private readonly kinds: Kinds) {}

  add(entries: readonly Entry[]): void {
    for (const entry of entries) this.objects.push(this.objectOf(entry));
  }

  /** The value whose last entries these are. */
  finish(entries: readonly Entry[], value: Slot): unknown {
    this.add(entries);
    const root = this.valueOf(value);
    this.objects = [];
    return root;
  }

  private valueOf(slot: Slot): unknown {
    return Array.isArray(slot) ? this.objects[slot[0]] : slot;
  }

  private objectOf(entry: Entry): object {
    if (entry[0] === "typed") return entry[1];
    if (entry[0] === "list") return entry[1].map((slot) => this.valueOf(slot));
    if (entry[0] === "again") return this.lasting.get(entry[1]) as object;
    const [, name, slotsByKey] = entry;
    const parts = Object.fromEntries(Object.entries(slotsByKey).map(([key, slot]) => [key, this.valueOf(slot)]));
    const object = name ? this.kinds[name].join(parts) : parts;
    if (this.kinds[name]?.lasts) this.lasting.set(name, object);
    return object;
  }
}
