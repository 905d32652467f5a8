// For a browser, the package is built as parts: files that import nothing, and each export one function that gives some
// chunks of code. So a bundler may copy, rename or inline them, and a worker can still be told where each is, or be sent
// its text. Parts and chunks are known by their numbers.

export type Exports = Record<string, unknown>;

/** It runs its code. `need` gives a chunk that has been fetched, and `load` fetches one. */
type Chunk = (need: (chunk: number) => Exports, load: (chunk: number) => Promise<Exports>) => Exports;

export type Part = () => Record<number, Chunk>;

/** For each chunk that can be loaded, the parts that hold it and all that it imports. */
export type Needs = readonly (readonly number[])[];

/** Where a worker finds a part. */
export type Source = { readonly address: string } | { readonly text: string };

export class Parts {
  private readonly fetched = new Map<number, Promise<void>>();
  private readonly chunks: Record<number, Chunk> = {};
  private readonly exports = new Map<number, Exports>();

  constructor(
    private readonly needs: Needs,
    private readonly fetchPart: (part: number) => Promise<Part>,
    inlined: Record<number, Part> = {},
  ) {
    for (const [part, own] of Object.entries(inlined)) this.fetched.set(Number(part), Promise.resolve(this.add(own)));
  }

  readonly need = (chunk: number): Exports => {
    const exports = this.exports.get(chunk) ?? this.chunks[chunk](this.need, this.load);
    this.exports.set(chunk, exports);
    return exports;
  };

  readonly load = async (chunk: number): Promise<Exports> => {
    await Promise.all(this.needs[chunk].map((part) => this.fetched.get(part) ?? this.fetch(part)));
    return this.need(chunk);
  };

  private add(part: Part): void {
    Object.assign(this.chunks, part());
  }

  /** One that could not be fetched is asked for again the next time. */
  private fetch(part: number): Promise<void> {
    const fetching = this.fetchPart(part).then((own) => this.add(own));
    this.fetched.set(part, fetching);
    fetching.catch(() => this.fetched.delete(part));
    return fetching;
  }
}
