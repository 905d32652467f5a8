// The SIMD kernels, with each long call shared among a pool's threads. No value depends on how a call is cut: points are
// independent, and sums are taken over fixed blocks in a fixed order.
import type { Heap } from "../heap.js";
import { productBlock } from "../kernels.js";
import type { Kernel } from "./board.js";
import { constantDivision, type Divide, divisions } from "./divisions.js";
import type { Pool } from "./pool.js";

/** In nanoseconds. A call is cut into pieces that cost at least this, and into no more than so many for each thread. */
const pieces = { leastCost: 6000, mostPerThread: 8 };

/** What a call that cannot be cut is taken to cost, when it is queued beside others. */
const wholeCost = 8000;

export class SharedKernels {
  private readonly made = new Map<string, Kernel>();
  private depth = 0;
  private view = new Int32Array(0);
  private room = { address: 0, bytes: 0 };

  constructor(
    private readonly pool: Pool,
    private readonly heap: Heap,
    private readonly exports: Record<string, Kernel>,
  ) {}

  /** See `Kernels.together`. */
  readonly together = (work: () => number | undefined): number => {
    this.depth++;
    let total = 0;
    try {
      total += work() ?? 0;
    } finally {
      if (--this.depth === 0) total += this.pool.run();
    }
    return total;
  };

  /** `weights` is the number of those of a constant stencil, if its runs are independent. */
  kernel(name: string, weights?: number): Kernel {
    const known = this.made.get(name);
    if (known) return known;
    const divide = weights ? constantDivision(weights) : (divisions[name] ?? divisions[name.replace(/Single$/, "")]);
    const special: Record<string, Kernel> = { innerProducts: this.innerProducts, transfer: this.transfer };
    const kernel = special[name] ?? (divide ? this.divided(name, divide) : this.whole(name));
    this.made.set(name, kernel);
    return kernel;
  }

  private get integers(): Int32Array {
    if (this.view.byteLength < this.heap.peakBytes) this.view = new Int32Array(this.heap.buffer);
    return this.view;
  }

  private placeOf(name: string): number {
    return this.pool.places.get(name) ?? -1;
  }

  private piecesFor(cost: number): number {
    const { size } = this.pool;
    const count = Math.min(Math.floor(cost / pieces.leastCost), pieces.mostPerThread * size);
    return count > size ? count - (count % size) : Math.max(1, count);
  }

  private whole(name: string): Kernel {
    const [direct, place] = [this.exports[name], this.placeOf(name)];
    return (...given) => (this.depth === 0 ? direct(...given) : (this.pool.add(place, given, wholeCost), 0));
  }

  private divided(name: string, divide: Divide): Kernel {
    const [direct, place, { pool }] = [this.exports[name], this.placeOf(name), this];
    return (...given) => {
      const { count, moves, start, scratch, cost, grain = 1 } = divide(given, this.integers, this.heap);
      const items = given[count];
      const size = grain * Math.ceil(items / grain / this.piecesFor(items * cost));
      if (!(size < items) && this.depth === 0) return direct(...given);
      const scratchBytes = scratch === undefined ? 0 : this.heap.sizeOf(given[scratch]);
      if (scratch !== undefined) given[scratch] = this.roomFor(pool.size * scratchBytes);
      if (start !== undefined) given[start] ??= 0;
      for (let done = 0; done < items; done += size) {
        given[count] = Math.min(size, items - done);
        // Calls with unlike needs may be queued together, so each thread's scratch is as large as there is room for.
        pool.add(place, given, given[count] * cost, scratch, this.room.bytes / pool.size);
        for (const [address, bytes] of moves) if (given[address]) given[address] += size * bytes;
        if (start !== undefined) given[start] += size;
      }
      return this.depth === 0 ? pool.run() : 0;
    };
  }

  /** The address of some memory that the threads may use until their queue is next empty. */
  private roomFor(bytes: number): number {
    if (bytes > this.room.bytes) {
      this.pool.flush();
      this.heap.free(this.room.address);
      const grain = 64 * this.pool.size;
      const rounded = grain * Math.ceil(bytes / grain);
      this.room = { address: this.heap.allocate(rounded), bytes: rounded };
    }
    return this.room.address;
  }

  private readonly innerProducts: Kernel = (length, vectors, count, other, results) => {
    const blocks = Math.ceil(length / productBlock);
    if (blocks < 4) return this.exports.innerProducts(length, vectors, count, other, results, 0);
    const [place, partials] = [this.placeOf("innerProducts"), this.roomFor(8 * blocks * count)];
    for (let block = 0, start = 0; block < blocks; block++, start += productBlock) {
      const size = Math.min(productBlock, length - start);
      this.pool.add(place, [size, vectors, count, other, partials + 8 * count * block, start], 0.3 * size * count);
    }
    this.pool.run();
    const [parts, sums] = [
      new Float64Array(this.heap.buffer, partials, blocks * count),
      new Float64Array(this.heap.buffer, results, count).fill(0),
    ];
    for (let at = 0; at < parts.length; at++) sums[at % count] += parts[at];
    return 0;
  };

  /** A run's rows follow those of the runs before it, so a piece must count them. */
  private readonly transfer: Kernel = (...given) => {
    const [runs, runCount, rowStarts, rowWeights] = given;
    const { integers, pool } = this;
    const cost = 2 * runCount * integers[runs / 4 + 6 * (runCount >> 1) + 1];
    const size = Math.ceil(runCount / this.piecesFor(cost));
    if (!(size < runCount)) return this.exports.transfer(...given);
    const line = 8;
    given[line] = this.roomFor(pool.size * this.heap.sizeOf(given[line]));
    for (let run = 0, rows = 0; run < runCount; rows += integers[runs / 4 + 6 * run++ + 5]) {
      if (run % size > 0) continue;
      given.splice(0, 4, runs + 24 * run, Math.min(size, runCount - run), rowStarts + 4 * rows, rowWeights + 8 * rows);
      pool.add(this.placeOf("transfer"), given, (cost * size) / runCount, line, this.room.bytes / pool.size);
    }
    return pool.run();
  };
}
