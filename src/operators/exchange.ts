import type { Arena, Vector } from "../runtime/arena.js";
import type { Message } from "../runtime/communicator.js";
import type { Reader } from "./interpolation.js";
import { SparseRows } from "./sparse-rows.js";

/** Values that go from a field on one rank to a vector on another, the same way each time. Messages lie in the engine's memory. */
export class Exchange {
  private readonly outgoing: Vector;
  private readonly incoming: Vector;
  private readonly unpackers: readonly Reader[];
  private readonly awaitedCounts: ReadonlyMap<number, number>;
  /** Views, which last until the memory grows. */
  private messages: { buffer: ArrayBufferLike; sends: Message[]; receives: Message[] } | undefined;

  /** `packers` write the values for the ranks end to end, so many for each. `awaited` has the targets of each rank's values. */
  constructor(
    private readonly arena: Arena,
    private readonly packers: readonly Reader[],
    private readonly counts: ReadonlyMap<number, number>,
    awaited: ReadonlyMap<number, readonly number[]>,
  ) {
    const rows = new SparseRows("set");
    let place = 0;
    for (const targets of awaited.values()) for (const target of targets) rows.startRow(target).addEntry(place++, 1);
    this.unpackers = rows.compile(arena);
    this.awaitedCounts = new Map([...awaited].map(([rank, { length }]) => [rank, length]));
    this.outgoing = arena.vector([...counts.values()].reduce((sum, count) => sum + count, 0));
    this.incoming = arena.vector(place);
  }

  get isIdle(): boolean {
    return this.counts.size + this.awaitedCounts.size === 0;
  }

  /** Marks the values of the source that it sends. */
  readonly markReads = (marks: Uint8Array): void => this.packers.forEach((pass) => pass.markReads(marks));

  /** Nothing may be allocated until `finish`. */
  start(source: Vector): void {
    const { arena, packers, outgoing, incoming } = this;
    if (this.isIdle) return;
    arena.kernels.together(() => void packers.forEach((pass) => pass(source, outgoing)));
    const { buffer } = outgoing.values;
    if (this.messages?.buffer !== buffer)
      this.messages = {
        buffer,
        sends: this.messagesIn(outgoing, this.counts),
        receives: this.messagesIn(incoming, this.awaitedCounts),
      };
    arena.communicator.start(this.messages.sends, this.messages.receives);
  }

  finish(target: Vector): void {
    if (this.isIdle) return;
    this.arena.communicator.finish();
    for (const pass of this.unpackers) pass(this.incoming, target);
  }

  private messagesIn({ values, address }: Vector, counts: ReadonlyMap<number, number>): Message[] {
    const valueBytes = this.arena.isSingle ? 4 : 8;
    let end = address;
    return [...counts].map(([rank, count]) => {
      end += valueBytes * count;
      return { rank, bytes: new Uint8Array(values.buffer, end - valueBytes * count, valueBytes * count) };
    });
  }
}
