import { Arena } from "./arena.js";
import type { Communicator } from "./communicator.js";
import { InputError, OversetError } from "./errors.js";
import { Heap } from "./heap.js";
import type { Implementation } from "./kernels.js";
import { createSimdBackend } from "./simd-backend.js";
import { threadHost } from "./threads/host.js";
import type { Pool } from "./threads/pool.js";

/** Where the loops run: in SIMD WebAssembly, or in plain JavaScript. */
export type Backend = "simd" | "js";

/** Where the loops run. */
export interface EngineOptions {
  /** By default `simd`, or `js` where the runtime has no WebAssembly SIMD. */
  backend?: Backend;
  /** The most threads to use: 1 by default, and never more than there are cores. Results do not depend on it. */
  threads?: number;
}

/** A memory and the kernels that work on it. Any number of solvers may share one engine. */
export class Engine {
  private readonly heap: Heap;
  private readonly pool: Pool | undefined;
  private root: Arena | undefined;

  /** @internal */
  constructor(
    /** The one that really runs. */
    readonly backend: Backend,
    { heap, kernels, singleKernels, pool }: Implementation & { pool?: Pool },
    communicator?: Communicator,
  ) {
    this.heap = heap;
    this.pool = pool;
    this.root = new Arena(heap, kernels, singleKernels, communicator);
  }

  /** The number of threads that have really run. Workers start once there is enough to share, so a small problem has one. */
  get threads(): number {
    return this.pool?.threads ?? 1;
  }

  /** Memory held by this engine's solvers. */
  get bytesInUse(): number {
    return this.heap.bytesInUse;
  }

  /** The most memory that this engine has needed at once. */
  get peakBytes(): number {
    return this.heap.peakBytes;
  }

  /** @internal */
  get disposed(): boolean {
    return !this.root;
  }

  /** @internal */
  limitMemory(bytes: number): void {
    this.heap.limitBytes = bytes;
  }

  /** @internal */
  createArena(): Arena {
    if (!this.root) throw new OversetError("disposed", "This engine has been disposed. Create a new one.");
    return this.root.child();
  }

  /** Releases the memory, and with it every solver on this engine. */
  dispose(): void {
    this.root = undefined;
    this.pool?.dispose();
    this.heap.release();
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** Starts an engine. Call `dispose()` on it when done. */
export async function createEngine(
  { backend, threads = 1 }: EngineOptions = {},
  communicator?: Communicator,
): Promise<Engine> {
  if (backend !== undefined && backend !== "simd" && backend !== "js") {
    throw new InputError([], `backend must be "simd" or "js", not "${String(backend)}".`);
  }
  if (!Number.isInteger(threads) || threads < 1) throw new InputError([], "threads must be a whole number, 1 or more.");
  if (backend !== "js") {
    try {
      const host = threadHost();
      return new Engine("simd", await createSimdBackend(Math.min(threads, host?.cores ?? 1), host), communicator);
    } catch (cause) {
      const message = 'This runtime cannot run WebAssembly SIMD. Use the "js" backend.';
      if (backend === "simd") throw new OversetError("backend-unavailable", message, { cause });
    }
  }
  const { JavaScriptBackend, singleKernelsOn } = await import("./javascript-backend.js");
  const kernels = new JavaScriptBackend();
  return new Engine("js", { heap: new Heap(kernels), kernels, singleKernels: singleKernelsOn(kernels) }, communicator);
}
