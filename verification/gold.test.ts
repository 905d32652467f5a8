// It needs Johnson and Christy's record for gold from refractiveindex.info, named by OVERSET_GOLD, and says so if that is unset.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { solve } from "../src/index.js";
import { rod, square } from "../tests/support/maxwell.js";
import { cylinderSeries } from "../tests/support/mie.js";
import { record, short } from "./support/record.js";

const path = process.env.OVERSET_GOLD;

it("a gold nanowire scatters as the series says, across its resonance", async ({ skip }) => {
  skip(!path, "OVERSET_GOLD names no file.");
  const rows = parse(readFileSync(path, "utf8"))
    .DATA[0].data.trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter(([wavelength]) => wavelength > 0.45 && wavelength < 0.62);
  const { spectrum } = await solve({
    domain: square(90, "absorbing"),
    bodies: [rod(50, { file: readFileSync(path) })],
    grid: { spacing: 6 },
    maxwell: {
      units: "nm",
      polarization: "Hz",
      wavelength: rows.map(([wavelength]) => 1000 * wavelength),
      incident: { direction: [1, 0] },
      tolerance: 1e-5,
    },
  });
  const errors = rows.map(([wavelength, n, k], row) => {
    const { scattering } = cylinderSeries("Hz", (2 * Math.PI) / (1000 * wavelength), [
      [50, [n * n - k * k, 2 * n * k]],
    ]);
    return Math.abs(spectrum[row].crossSections.scattering / scattering - 1);
  });

  record("light-series", "A gold wire of radius 50 nm from its table, at seven wavelengths of 450 to 620 nm", {
    Error: short(Math.max(...errors)),
  });
  expect(Math.max(...errors)).toBeLessThan(5e-3);
});
