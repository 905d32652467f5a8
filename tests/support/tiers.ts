// `npm test` runs the quick tier. `npm run test:all`, which `.ci/run` calls, adds what is marked here as slow.
import { it } from "vitest";

const hasSlowTier = process.env.MODE === "all";

/** Rows of a table that only the slow tier runs. */
export const slow = (...rows) => (hasSlowTier ? rows : []);

/** `it`, for a test that only the slow tier runs. It is left out, not skipped, so that a skip always means a missing tool. */
export const slowIt = hasSlowTier ? it : Object.assign(() => {}, { each: () => () => {} });
