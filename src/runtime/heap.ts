import { InputError, OversetError } from "./errors.js";

/** Linear memory that can grow. Growing may replace `buffer`, so no view of it may be kept. */
export interface Memory {
  readonly buffer: ArrayBuffer;
  growTo(bytes: number): void;
}

/** Blocks start on cache lines. */
const alignment = 64;

/** SIMD kernels load a few values beyond a block's ends and discard them, so both ends of the heap stay free. */
const guardBytes = 256;

/** WebAssembly addresses have 32 bits. */
export const heapLimitBytes = 2 ** 32 - 2 ** 16;

/** A size for a message. */
export function formatBytes(bytes: number): string {
  const [unit, size] = bytes >= 2 ** 30 ? ["GiB", 2 ** 30] : ["MiB", 2 ** 20];
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}

/** A first-fit allocator that merges freed neighbours. Memory that it hands out is zero. */
export class Heap {
  bytesInUse = 0;
  /** The most that the caller allows. */
  limitBytes = Infinity;
  /** Gaps below `top`, by address. */
  private readonly gaps: { address: number; bytes: number }[] = [];
  private readonly sizes = new Map<number, number>();
  private top = guardBytes;
  /** Memory from here on has never been handed out, so it is still zero. */
  private untouched = guardBytes;

  constructor(private memory: Memory | undefined) {}

  get buffer(): ArrayBuffer {
    return this.liveMemory().buffer;
  }

  /** The most memory that has been in use at once, gaps included. */
  get peakBytes(): number {
    return this.untouched;
  }

  allocate(requested: number): number {
    const bytes = Math.max(1, Math.ceil(requested / alignment)) * alignment;
    const position = this.gaps.findIndex((gap) => gap.bytes >= bytes);
    const address = position < 0 ? this.top : this.gaps[position].address;
    if (position < 0) {
      this.reserve(bytes);
      this.top += bytes;
    } else if (this.gaps[position].bytes === bytes) {
      this.gaps.splice(position, 1);
    } else {
      this.gaps[position] = { address: address + bytes, bytes: this.gaps[position].bytes - bytes };
    }
    new Uint8Array(this.buffer, address, Math.min(bytes, this.untouched - address)).fill(0);
    this.untouched = Math.max(this.untouched, this.top);
    this.sizes.set(address, bytes);
    this.bytesInUse += bytes;
    return address;
  }

  /** Of the block that starts at an address. */
  sizeOf(address: number): number {
    return this.sizes.get(address) ?? 0;
  }

  free(address: number): void {
    const bytes = this.sizes.get(address);
    if (bytes === undefined) return;
    this.sizes.delete(address);
    this.bytesInUse -= bytes;
    const gap = { address, bytes };
    let position = this.gaps.findLastIndex((other) => other.address < address) + 1;
    if (this.gaps[position]?.address === address + bytes) gap.bytes += this.gaps.splice(position, 1)[0].bytes;
    if (position > 0 && this.gaps[position - 1].address + this.gaps[position - 1].bytes === address) {
      const [before] = this.gaps.splice(--position, 1);
      gap.address = before.address;
      gap.bytes += before.bytes;
    }
    if (gap.address + gap.bytes === this.top) this.top = gap.address;
    else this.gaps.splice(position, 0, gap);
  }

  /** Lets go of the memory. Any later use is an error. */
  release(): void {
    this.memory = undefined;
    this.sizes.clear();
    this.bytesInUse = 0;
  }

  private reserve(bytes: number): void {
    const memory = this.liveMemory();
    const needed = this.top + bytes + guardBytes;
    if (needed <= Math.min(memory.buffer.byteLength, this.limitBytes)) return;
    const refuse = (why: string): never => {
      const detail = `This problem needs at least ${formatBytes(needed)}, ${why}. Use a larger spacing.`;
      throw new InputError([], detail, "too-large");
    };
    if (needed > heapLimitBytes) refuse("and an engine holds at most 4 GiB");
    if (needed > this.limitBytes) refuse(`and limits.bytes allows ${formatBytes(this.limitBytes)}`);
    try {
      memory.growTo(Math.min(heapLimitBytes, this.limitBytes, Math.max(needed, 1.25 * memory.buffer.byteLength)));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      refuse("which the system would not provide");
    }
  }

  private liveMemory(): Memory {
    if (!this.memory) throw new OversetError("disposed", "This engine has been disposed. Create a new one.");
    return this.memory;
  }
}
