// Marmousi2's P-wave speed, by Martin, Wiley and Marfurt, is not shipped. MARMOUSI names a copy: little-endian float32 in
// m/s, 851 positions by 176 depths, 20 m apart, depth fastest.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compareShots } from "../tests/support/seismic.js";
import { record, short } from "./support/record.js";

const file = process.env.MARMOUSI;

it("Marmousi at 10 Hz is the transform of a shot in time", async ({ skip }) => {
  skip(!file, "MARMOUSI names no file.");
  const { largest, mean } = await compareShots(
    {
      domain: { shape: "box", min: [0, -3500], max: [17_000, 0], boundary: "absorbing" },
      grid: { spacing: 16, order: 8 },
      probes: [{ from: [100, -40], to: [16_900, -40], count: 169 }],
      speed: { file, size: [851, 176], fastest: "y", from: [0, 0], to: [17_000, -3500] },
      source: [8500, -140],
      frequency: 10,
      endTime: 12,
      helmholtz: { tolerance: 1e-4 },
    },
    { readFile: (name) => readFileSync(name) },
  );
  record("marmousi", "Marmousi2 at 10 Hz", { "Largest difference": short(largest), "In the 2-norm": short(mean) });
  expect(Math.max(largest, mean)).toBeLessThan(0.01);
});
