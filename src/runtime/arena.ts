import { alone, type Communicator } from "./communicator.js";
import { withDisposal } from "./disposal.js";
import type { Heap } from "./heap.js";
import type { Kernels, SingleKernels } from "./kernels.js";

/** An array of doubles in an engine's memory. */
export class Vector {
  constructor(
    private readonly heap: Heap,
    readonly address: number,
    readonly length: number,
  ) {}

  /** A view that is valid until the next allocation. */
  get values(): Float64Array {
    return new Float64Array(this.heap.buffer, this.address, this.length);
  }

  /** The same memory as 32-bit integers, valid for as long. */
  get integers(): Int32Array {
    return new Int32Array(this.heap.buffer, this.address, 2 * this.length);
  }

  /** The same as singles. */
  get singles(): Float32Array {
    return new Float32Array(this.heap.buffer, this.address, 2 * this.length);
  }

  /** A part of this vector, which shares its memory. */
  slice(start: number, length: number): Vector {
    return new Vector(this.heap, this.address + 8 * start, length);
  }
}

/** Owns allocations, and arenas of its own, so that one `dispose()` frees them all. */
export class Arena {
  private readonly addresses: number[] = [];
  private readonly children = new Set<Arena>();

  constructor(
    private readonly heap: Heap,
    readonly kernels: Kernels,
    private readonly singleKernels: SingleKernels,
    /** The ranks among which its vectors are divided. */
    readonly communicator: Communicator = alone,
    private readonly parent?: Arena,
    /** Whether its kernels take fields of singles. */
    readonly isSingle = false,
  ) {}

  /** A vector of zeros. */
  vector(length: number): Vector {
    return new Vector(this.heap, this.allocate(8 * length), length);
  }

  /** The doubles at an address that is already allocated. */
  view(address: number, length: number): Vector {
    return new Vector(this.heap, address, length);
  }

  /** Copies doubles in and returns their address. */
  doubles(values: ArrayLike<number>): number {
    const vector = this.vector(values.length);
    vector.values.set(values);
    return vector.address;
  }

  /** Copies in the stored numbers of a kernel, in the precision of its fields, and returns their place among such numbers. */
  storedNumbers(values: ArrayLike<number>): number {
    if (!this.isSingle) return this.doubles(values) / 8;
    const vector = this.vector(Math.ceil(values.length / 2));
    vector.singles.set(values);
    return vector.address / 4;
  }

  /** Copies 32-bit integers in and returns their address. */
  integers(values: ArrayLike<number>): number {
    const address = this.allocate(4 * values.length);
    new Int32Array(this.heap.buffer, address, values.length).set(values);
    return address;
  }

  /** An arena that can be freed sooner than this one. */
  child(): Arena {
    return this.adopt(this.kernels, this.isSingle);
  }

  /** One whose kernels are the `SingleKernels`. Operators that are built on it, and need no others, work on singles. */
  childOfSingles(): Arena {
    return this.adopt({ ...this.singleKernels, together: this.kernels.together } as Kernels, true);
  }

  /** Calls `work` with an arena that is freed when it returns or throws. */
  temporary<Result>(work: (arena: Arena) => Result): Result {
    const child = this.child();
    try {
      return work(child);
    } finally {
      child.dispose();
    }
  }

  /** The same for work that is asynchronous. */
  during<Result>(work: (arena: Arena) => Promise<Result>): Promise<Result> {
    return withDisposal(this.child(), work);
  }

  dispose(): void {
    for (const child of this.children) child.dispose();
    for (const address of this.addresses.splice(0).reverse()) this.heap.free(address);
    this.parent?.children.delete(this);
  }

  private adopt(kernels: Kernels, isSingle: boolean): Arena {
    const child = new Arena(this.heap, kernels, this.singleKernels, this.communicator, this, isSingle);
    this.children.add(child);
    return child;
  }

  private allocate(bytes: number): number {
    const address = this.heap.allocate(bytes);
    this.addresses.push(address);
    return address;
  }
}
