import { afterEach, expect, it, vi } from "vitest";
import { Pacer } from "../src/case/pacer.js";
import { noLimits } from "../src/runtime/limits.js";

afterEach(() => vi.restoreAllMocks());

/** A run of 100,000 steps that may take an hour, on a clock by which its first steps take some seconds each. */
async function runWith(seconds) {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const pacer = new Pacer(undefined, undefined, { ...noLimits, seconds: 3600 });
  await pacer.beginSteps(100_000, { timeStep: 1 });
  for (const [place, taken] of seconds.entries()) {
    now += 1000 * taken;
    await pacer.pauseAfter(place + 1);
  }
  return pacer.finish().solve;
}

it("a run that was stopped for a while is not taken to be hopeless", async () => {
  await expect(runWith([0.025, 600, 0.025, 0.025])).resolves.toBeCloseTo(600.075);
});

it("a run that stays slow is given up", async () => {
  await expect(runWith([2, 2, 2])).rejects.toThrow(/would take about 200000 s/);
});
