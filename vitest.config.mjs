import { defineConfig } from "vitest/config";

// Timings belong in the benchmarks, so the limit only stops a hang.
export default defineConfig({
  test: {
    include: ["{tests,verification}/**/*.test.ts"],
    testTimeout: 3_600_000,
    hookTimeout: 600_000,
    server: { deps: { external: [/build\/dist/] } },
  },
});
