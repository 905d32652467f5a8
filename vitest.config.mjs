import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    // Timings belong in the benchmarks, so the limits only stop a hang.
    testTimeout: 3_600_000,
    hookTimeout: 600_000,
    // Vitest would leave a core idle, and compile the solvers afresh for each file.
    maxWorkers: Math.min(availableParallelism(), 8),
    isolate: false,
    server: { deps: { external: [/build\/dist/] } },
  },
});
