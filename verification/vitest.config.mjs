import { mergeConfig } from "vitest/config";
import common from "../vitest.config.mjs";

const config = mergeConfig(common, {
  // One study replaces a module, which the others must not see.
  test: { isolate: true, reporters: ["default", "./verification/support/page-reporter.ts"] },
});
config.test.include = ["verification/*.test.ts"];
export default config;
