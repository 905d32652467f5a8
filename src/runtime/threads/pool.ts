import { OversetError } from "../errors.js";
import { type Assignment, type Board, createBoard, type Kernel, layout, takeCalls } from "./board.js";
import type { ThreadHost } from "./host.js";

/** Costs are in nanoseconds, roughly. Calls that cost less than this in all are not worth posting. */
const leastShared = 12_000;

/** Workers take some tens of milliseconds to start, so they are started only after this much that they could have shared. */
const startAfter = 2e7;

/** A worker that holds a call for this many waits, beyond 100 times its cost, is taken for dead. */
const patience = { waits: 200, milliseconds: 50 };

/** Queues calls that do not depend on one another, and runs them on all its threads. */
export class Pool {
  /** For the kernels, by name, their places in the module. */
  readonly places: ReadonlyMap<string, number>;
  private readonly board: Board;
  private readonly kernels: Kernel[];
  private stops: (() => void)[] | undefined;
  private death: { cause: unknown } | undefined;
  private count = 0;
  private cost = 0;
  private missed = 0;
  private total = 0;

  constructor(
    private readonly host: ThreadHost,
    readonly size: number,
    private readonly shared: Pick<Assignment, "module" | "memory">,
    exports: WebAssembly.Exports,
  ) {
    this.board = createBoard(size);
    this.kernels = Object.values(exports) as Kernel[];
    this.places = new Map(Object.keys(exports).map((name, place) => [name, place]));
  }

  /** The threads that have been put to work. */
  get threads(): number {
    return this.stops ? this.size : 1;
  }

  /** With `scratch`, that argument is the address of the first thread's, and the others' follow at steps of `scratchBytes`. */
  add(kernel: number, given: readonly number[], cost: number, scratch = -1, scratchBytes = 0): void {
    if (this.count === layout.mostCalls) this.flush();
    const [{ calls }, start] = [this.board, this.count++ * layout.callLength];
    calls[start + 1] = kernel;
    calls[start + 2] = given.length;
    calls[start + 3] = scratch;
    calls[start + 4] = scratchBytes;
    for (let place = 0; place < given.length; place++) calls[start + layout.firstArgument + place] = given[place];
    this.cost += cost;
  }

  /** Runs what is queued, and returns the sum of the results. */
  run(): number {
    this.flush();
    const { total } = this;
    this.total = 0;
    return total;
  }

  start(): void {
    this.stops ??= Array.from({ length: this.size - 1 }, (_, worker) =>
      this.host.start({ ...this.shared, board: this.board, thread: worker + 1 }, (cause) => (this.death ??= { cause })),
    );
  }

  dispose(): void {
    for (const stop of this.stops?.splice(0) ?? []) stop();
  }

  /** Runs what is queued, and keeps the sum for `run`. */
  flush(): void {
    const { board, count, cost } = this;
    const { counters, calls } = board;
    this.count = this.cost = 0;
    if (this.death) throw this.failure();
    if (count === 0) return;
    const isShared = count > 1 && cost >= leastShared;
    if (isShared && (this.missed += cost) > startAfter) this.start();
    Atomics.store(counters, layout.pending, count);
    Atomics.store(counters, layout.posted, count);
    for (let call = 0; call < count; call++) Atomics.store(counters, layout.flags + call, 1);
    if (isShared) {
      Atomics.add(counters, layout.round, 1);
      if (Atomics.load(counters, layout.sleepers) > 0) Atomics.notify(counters, layout.round);
    }
    takeCalls(board, this.kernels, 0);
    if (!this.awaitWorkers(cost) || Atomics.load(counters, layout.hasFailed)) throw this.failure();
    for (let call = 0; call < count; call++) this.total += calls[call * layout.callLength];
  }

  /** Waits are counted, not timed, so that a machine that is put to sleep does not seem to have lost a worker. */
  private awaitWorkers(cost: number): boolean {
    const { counters } = this.board;
    for (let spin = 0; spin < layout.spins; spin++) if (Atomics.load(counters, layout.pending) === 0) return true;
    for (let waits = patience.waits + cost / (1e4 * patience.milliseconds); waits > 0; waits--) {
      const pending = Atomics.load(counters, layout.pending);
      if (pending === 0) return true;
      Atomics.wait(counters, layout.pending, pending, patience.milliseconds);
    }
    return false;
  }

  private failure(): OversetError {
    this.dispose();
    this.death ??= { cause: undefined };
    const message = "A worker thread died, so this engine's fields are incomplete. Solve again, or use one thread.";
    return new OversetError("worker-failed", message, this.death);
  }
}
