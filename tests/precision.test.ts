import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";
import { curvedWalls, varyingMedium } from "./support/orders.js";
import { roughRun } from "./support/rough.js";
import { slow, slowIt } from "./support/tiers.js";

const ricker = { type: "ricker", frequency: 2 };
const cases = {
  "data on curved walls": curvedWalls(4, "neumann")(20),
  "a forced wave in a varying medium, at order 8": varyingMedium(8, "dirichlet", "box")(20),
  "a periodic cube": {
    domain: { shape: "box", min: [0, 0, 0], max: [1, 1, 1], boundary: "periodic" },
    grid: { spacing: 1 / 15 },
    wave: { initial: { u: "sin(2*pi*(x + y - z))" }, endTime: 1 },
  },
};

const costlyCases = {
  "layers, point sources and a source that does not separate": {
    domain: { shape: "box", min: [-1, -1], max: [1, 0.9], boundary: "absorbing" },
    bodies: [{ shape: "circle", center: [0.3, 0], radius: 0.3, boundary: "dirichlet" }],
    grid: { spacing: 0.04 },
    wave: {
      pointSources: [
        [-0.5, 0.3],
        [0.3, 0.36],
      ].map((at) => ({ at, wavelet: ricker })),
      source: "t^2*exp(-40*((x + t/3)^2 + (y + 0.5)^2))",
      endTime: 1.2,
    },
  },
};

describe.each([...Object.entries(cases), ...slow(...Object.entries(costlyCases))])(
  "%s",
  (_name, { domain, bodies, grid, wave }) => {
    it("comes out in singles as in doubles, to their round-off, on both backends", async () => {
      const probes = [domain.max?.length === 3 ? [0.4, 0.5, 0.6] : [0.7, 0.3]];
      const run = (precision, backend) =>
        solve(
          { domain, bodies, grid, probes, wave: { ...wave, precision }, output: { energy: true, snapshots: 1 } },
          { backend },
        );
      const valuesOf = ({ field }) => field.blocks().flatMap(({ values }) => [...values].filter(Number.isFinite));
      const doubles = await run("f64");
      const expected = valuesOf(doubles);
      const peak = expected.reduce((most, value) => Math.max(most, Math.abs(value)));
      for (const backend of ["simd", "js"]) {
        const singles = await run("f32", backend);
        const error = valuesOf(singles).reduce((most, value, at) => Math.max(most, Math.abs(value - expected[at])), 0);
        expect(error / peak).toBeGreaterThan(1e-9);
        expect(error / peak).toBeLessThan(2e-5);
        expect(Math.abs(singles.probes[0].u - doubles.probes[0].u) / peak).toBeLessThan(2e-5);
        expect(singles.energy.values.at(-1) / doubles.energy.values.at(-1)).toBeCloseTo(1, 3);
        expect(singles.notes).toEqual(doubles.notes);
      }
    });
  },
);

const drum = { domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "neumann" }, grid: { spacing: 0.05 } };

slowIt("a field between hard walls neither drifts nor grows over 30,000 steps", async () => {
  const wave = { precision: "f32", initial: { u: "1 + 0.1*cos(2*x + y)" } };
  const { peaks, energies } = await roughRun(drum, 30_000, 2, wave);
  expect(Math.max(...peaks)).toBeLessThan(1.3);
  expect(energies[2]).toBeLessThan(1.01 * energies[0]);
});

it.each([
  [{ initial: { u: "1e-36*x" } }, /f32 loses what is under/],
  [{ initial: { u: "x" }, cfl: 0.002 }, /round-off of f32 may come to/],
])("notes what singles cannot hold: %o", async (wave, note) => {
  const { notes } = await solve({ ...drum, wave: { precision: "f32", endTime: 0.05, ...wave } });
  expect(notes).toContainEqual(expect.stringMatching(note));
});

it.each([
  [{ method: "implicit" }, /wave.precision: .* the method implicit/],
  [{ method: "hermite" }, /wave.precision: .* Hermite/],
  [{ initial: { u: "1e39*x" } }, /Singles end at 3e38/],
])("refuses %o", async (wave, message) => {
  await expect(solve({ ...drum, wave: { precision: "f32", endTime: 0.1, ...wave } })).rejects.toThrow(message);
});
