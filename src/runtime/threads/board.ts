// The board on which one thread posts kernel calls, and from which every thread takes them. A thread takes a call by
// clearing its flag, so none waits for a thread that is slow to start or has lost its core, unless it holds a call.
//
// The two functions are also sent to workers as text. They must use nothing from outside themselves, and declare no function.

/** Where the counters lie among the board's integers, each on a cache line of its own, and how a call is laid out. */
export const layout = {
  /** Counts the times that calls were posted. */
  round: 0,
  sleepers: 16,
  /** Calls that are posted and not yet done. */
  pending: 32,
  posted: 48,
  hasFailed: 49,
  /** For each call, 1 until a thread takes it. */
  flags: 64,
  mostCalls: 448,
  /** A call is [result, kernel, arguments, place of its scratch or −1, bytes of scratch a thread, arguments…]. */
  callLength: 24,
  firstArgument: 5,
  /** An idle worker looks at the board this many times, about a third of a millisecond, before it sleeps. */
  spins: 30_000,
} as const;

export interface Board {
  readonly layout: typeof layout;
  readonly counters: Int32Array;
  readonly calls: Float64Array;
  readonly threads: number;
}

/** What a worker is sent. */
export interface Assignment {
  readonly board: Board;
  /** From 1. The thread that posts is 0. */
  readonly thread: number;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

export type Kernel = (...given: number[]) => number | undefined;

export function createBoard(threads: number): Board {
  return {
    layout,
    threads,
    counters: new Int32Array(new SharedArrayBuffer(4 * (layout.flags + layout.mostCalls))),
    calls: new Float64Array(new SharedArrayBuffer(8 * layout.callLength * layout.mostCalls)),
  };
}

/** Each thread starts at its own share of the calls, whose data its cache may still hold, and goes on to the others'. */
export function takeCalls(board: Board, kernels: readonly Kernel[], thread: number): void {
  const { counters, calls, layout: places } = board;
  const count = Atomics.load(counters, places.posted);
  const first = Math.floor((thread * count) / board.threads);
  const given: number[] = [];
  for (let turn = 0; turn < count; turn++) {
    const call = (first + turn) % count;
    if (counters[places.flags + call] === 0 || Atomics.exchange(counters, places.flags + call, 0) === 0) continue;
    const start = call * places.callLength;
    given.length = calls[start + 2];
    for (let place = 0; place < given.length; place++) given[place] = calls[start + places.firstArgument + place];
    if (calls[start + 3] >= 0) given[calls[start + 3]] += thread * calls[start + 4];
    try {
      calls[start] = kernels[calls[start + 1]](...given) ?? 0;
    } catch {
      Atomics.store(counters, places.hasFailed, 1);
    }
    if (Atomics.sub(counters, places.pending, 1) === 1 && thread > 0) Atomics.notify(counters, places.pending);
  }
}

/** A worker's whole life. It never returns: the pool ends the worker. */
export function serveKernels({ board, thread, module, memory }: Assignment, take = takeCalls): never {
  const kernels = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports) as Kernel[];
  const { counters, layout: places } = board;
  for (;;) {
    const round = Atomics.load(counters, places.round);
    take(board, kernels, thread);
    for (let spin = 0; spin < places.spins && Atomics.load(counters, places.round) === round; spin++);
    if (Atomics.load(counters, places.round) !== round) continue;
    Atomics.add(counters, places.sleepers, 1);
    Atomics.wait(counters, places.round, round);
    Atomics.sub(counters, places.sleepers, 1);
  }
}
