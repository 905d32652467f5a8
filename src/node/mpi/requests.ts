import type { Library } from "./library.js";

/**
 * In milliseconds. A wait spins, and then stays `awake` but offers its core to others, since a core that has slept is slow to wake.
 * An offer that lasts is `taken`: the core is shared, and for a `while` waits sleep instead, which gets it back sooner.
 */
const waiting = { spin: 0.1, awake: 20, taken: 1, while: 100, nap: 0.03 };
let sharesCoreUntil = 0;

const [index, flag] = [new Int32Array(1), new Int32Array(1)];
/** Larger than the MPI_Status of either family. */
const status = new Int32Array(16);
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Operations of MPI that are under way. It keeps their buffers alive. */
export class Requests {
  /** The number that are not complete. */
  pending = 0;
  private handles: Int32Array | BigUint64Array;
  private readonly buffers: unknown[] = [];

  constructor(private readonly library: Library) {
    this.handles = library.handleArray(8);
  }

  /** Where MPI is to write the handle of one more, which uses some buffers. */
  add(buffers: unknown): ArrayBufferView {
    const place = this.buffers.push(buffers) - 1;
    if (place === this.handles.length) {
      const larger = this.library.handleArray(2 * place);
      new Uint8Array(larger.buffer).set(new Uint8Array(this.handles.buffer));
      this.handles = larger;
    }
    this.pending++;
    return this.handles.subarray(place);
  }

  /** Lets MPI make progress, and says whether all are complete. */
  test(): boolean {
    while (this.pending > 0) {
      this.library.Testany(this.buffers.length, this.handles, index, flag, status);
      if (!flag[0]) return false;
      this.pending--;
    }
    this.buffers.length = 0;
    return true;
  }

  /** Returns once all are complete. `meanwhile` may throw, and then they are still under way. */
  wait(meanwhile?: () => void): void {
    for (const start = performance.now(); !this.test();) {
      const now = performance.now();
      if (now - start < waiting.spin) continue;
      meanwhile?.();
      if (now - start > waiting.awake || now < sharesCoreUntil) {
        Atomics.wait(neverSignalled, 0, 0, waiting.nap);
        continue;
      }
      const offered = performance.now();
      this.library.yieldCore();
      if (performance.now() - offered > waiting.taken) sharesCoreUntil = offered + waiting.while;
    }
  }
}
