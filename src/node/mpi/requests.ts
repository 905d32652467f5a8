import type { Library } from "./library.js";

/**
 * In milliseconds. A wait spins; then it offers its core to any other process between looks, in case ranks share one; and only a
 * long wait sleeps, since a core that has slept is slow to wake.
 */
const waiting = { spin: 0.05, awake: 20, nap: 0.05 };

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
      const waited = performance.now() - start;
      if (waited < waiting.spin) continue;
      meanwhile?.();
      if (waited < waiting.awake) this.library.yieldCore();
      else Atomics.wait(neverSignalled, 0, 0, waiting.nap);
    }
  }
}
