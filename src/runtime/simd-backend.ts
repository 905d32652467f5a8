import { memoryFlagsAt } from "../../build/generated/wasm.js";
import { Heap, heapLimitBytes } from "./heap.js";
import { kernelBytes } from "./kernel-bytes.js";
import type { ConstantStencil, Implementation, Kernels } from "./kernels.js";
import type { Kernel } from "./threads/board.js";
import type { ThreadHost } from "./threads/host.js";
import { Pool } from "./threads/pool.js";
import { SharedKernels } from "./threads/shared-kernels.js";

const pageBytes = 65536;

/** In the flags of a memory's limits. Nothing else differs between the modules for one thread and for several. */
const sharedFlag = 2;

const compilations = new Map<boolean, Promise<WebAssembly.Module>>();

function compile(isShared: boolean): Promise<WebAssembly.Module> {
  let compilation = compilations.get(isShared);
  if (!compilation) {
    compilation = kernelBytes().then((bytes) => {
      if (isShared) bytes[memoryFlagsAt] |= sharedFlag;
      return WebAssembly.compile(bytes);
    });
    compilations.set(isShared, compilation);
  }
  return compilation;
}

/** Starts the embedded WebAssembly kernels on a memory of their own. Rejects where the runtime has no SIMD. */
export async function createSimdBackend(threads = 1, host?: ThreadHost): Promise<Implementation & { pool?: Pool }> {
  const shared = threads > 1 && host !== undefined;
  const module = await compile(shared);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: heapLimitBytes / pageBytes, shared });
  const instance = await WebAssembly.instantiate(module, { env: { memory } });
  const exports = instance.exports as Record<string, Kernel>;
  const heap = new Heap({
    get buffer() {
      return memory.buffer;
    },
    growTo: (bytes) => memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / pageBytes)),
  });
  const pool = shared ? new Pool(host, threads, { module, memory }, exports) : undefined;
  const sharing = pool && new SharedKernels(pool, heap, exports);
  const kernel = (name: string, weights?: number): Kernel => sharing?.kernel(name, weights) ?? exports[name];
  const plain = Object.keys(exports).filter((name) => !/Reach\d/.test(name));
  const formOf = ({ name, isIsotropic }: ConstantStencil, kind: string): string =>
    `${name}${kind}${isIsotropic ? "Isotropic" : ""}`;
  const kernelsWith = (suffix: string): Kernels =>
    ({
      ...Object.fromEntries(
        plain.filter((name) => name + suffix in exports).map((name) => [name, kernel(name + suffix)]),
      ),
      constantStencil: ({ name, offsets }) => kernel(name + suffix, offsets.length),
      constantLeap: (stencil) => kernel(formOf(stencil, "Leap") + suffix, stencil.offsets.length),
      constantStep: (stencil) => kernel(formOf(stencil, "Step"), stencil.offsets.length),
      constantRelax: (stencil) => kernel(formOf(stencil, "Relax")),
      together: sharing?.together ?? ((work) => work() ?? 0),
    }) as Kernels;
  return { heap, kernels: kernelsWith(""), singleKernels: kernelsWith("Single"), pool };
}
