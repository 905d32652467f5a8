// Absorbing sides and point sources, against the unbounded plane.
import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";
import { echo, echoCases, greensResponse, peak, ricker, seriesError } from "./support/open-plane.js";
import { roughRun } from "./support/rough.js";
import { slow, slowIt } from "./support/tiers.js";

const openBox = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" };

describe("absorbing sides", () => {
  it.each([...slow(2), 4, ...slow(8)])("echo less than 1e-4 of a pulse near a corner, at order %i", async (order) => {
    expect(await echo(order, ...echoCases["narrow pulse near a corner"])).toBeLessThan(1e-4);
  });

  slowIt("echo less with more cells", async () => {
    const [thin, thick] = [
      await echo(4, ...echoCases.pulse, { type: "absorbing", cells: 30 }),
      await echo(4, ...echoCases.pulse, { type: "absorbing", cells: 80 }),
    ];
    expect(thick).toBeLessThan(thin / 10);
  });

  it("leave a plane pulse along them plane", async () => {
    const initial = { u: "exp(-40*(x + 0.3)^2)", ut: "80*(x + 0.3)*exp(-40*(x + 0.3)^2)" };
    const result = await solve({
      domain: openBox,
      grid: { spacing: 0.02 },
      wave: { initial, endTime: 2.5 },
      probes: [
        [0.9, 0],
        [0.9, 1],
      ],
    });
    const [middle, edge] = result.series.values;
    expect(peak(middle)).toBeCloseTo(1, 2);
    expect(peak(edge.map((value, sample) => value - middle[sample]))).toBeLessThan(1e-12);
    expect(result.notes).toEqual([]);
  });

  slowIt("drain rough data from around a body, with no late growth", async () => {
    const bodies = [{ shape: "circle", center: [0.4, 0], radius: 0.5, boundary: "neumann" }];
    const { energies } = await roughRun({ domain: openBox, bodies, grid: { spacing: 0.05 } }, 10_000, 4);
    expect(Math.max(...energies.slice(2))).toBeLessThan(1e-6 * energies[0]);
  });
});

describe("a point source", () => {
  const wavelet = { type: "ricker", frequency: 1.5 };
  const probes = [
    [0.9, 0.3],
    [-0.7, -0.6],
  ];
  const errorInOpen = async (geometry, at, given = { wavelet }, signal = ricker(1.5), speed = 1) => {
    const result = await solve({
      ...geometry,
      wave: { speed, pointSources: [{ at, ...given }], endTime: 2.6 },
      probes,
    });
    return seriesError(result, (probe, time) =>
      greensResponse(signal, Math.hypot(probes[probe][0] - at[0], probes[probe][1] - at[1]), time, speed),
    );
  };
  const plain = (order, spacing) => ({ domain: openBox, grid: { order, spacing } });

  it.each([2, 4])("converges to the Green's function at order %i", async (order) => {
    const [coarse, fine] = [
      await errorInOpen(plain(order, 0.04), [0.113, -0.207]),
      await errorInOpen(plain(order, 0.02), [0.113, -0.207]),
    ];
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.35);
  });

  it("takes every kind of wavelet, an amplitude and a speed", async () => {
    const gaussian = (time) => Math.exp(-(((time - 0.9) / 0.2) ** 2));
    const samples = Float64Array.from({ length: 100 }, (_, index) => gaussian(0.02 * index));
    for (const kind of [
      { type: "gaussian", width: 0.2 },
      { type: "sampled", samples, interval: 0.02 },
      "exp(-((t - 0.9)/0.2)^2)",
      gaussian,
    ]) {
      expect(
        await errorInOpen(
          plain(6, 0.04),
          [0.1, 0.1],
          { wavelet: kind, amplitude: -3 },
          (time) => -3 * gaussian(time),
          1.5,
        ),
      ).toBeLessThan(3e-5);
    }
  });

  it.each([...slow(0, 0.3), 0.36, 0.42])("is as accurate at x = %d, in or beside an overlap", async (x) => {
    const tilted = {
      shape: "mapping",
      x: "0.7*(r - 0.5) + 0.2*(s - 0.5)",
      y: "0.7*(s - 0.5) - 0.2*(r - 0.5)",
      cells: [36, 36],
    };
    expect(
      await errorInOpen({ components: [{ ...openBox, cells: [80, 80] }, tilted], grid: { order: 6 } }, [x, 0.013]),
    ).toBeLessThan(5e-5);
  });

  it.each([0, 0.03])("has its image in a hard floor %d below it", async (height) => {
    const at = [0.11, height - 1];
    const result = await solve({
      domain: { ...openBox, ymin: "neumann" },
      grid: { order: 6, spacing: 0.025 },
      wave: { pointSources: [{ at, wavelet }], endTime: 3 },
      probes,
    });
    const response = ([x, y], time) =>
      [at[1], -2 - at[1]].reduce(
        (sum, level) => sum + greensResponse(ricker(1.5), Math.hypot(x - at[0], y - level), time),
        0,
      );
    expect(seriesError(result, (probe, time) => response(probes[probe], time))).toBeLessThan(1e-4);
  });

  it.each([
    ["neumann", 0],
    ["neumann", 0.05],
    ["dirichlet", 0.01],
  ])("beside a curved %s wall, %d away, obeys reciprocity", async (boundary, distance) => {
    const places = [
      [(0.4 + distance) * Math.cos(2), (0.33 + distance) * Math.sin(2)],
      [-0.65, 0.65],
    ];
    const trace = async (at, probe) => {
      const bodies = [{ shape: "ellipse", center: [0, 0], radii: [0.4, 0.33], boundary }];
      return (
        await solve({
          ...plain(4, 0.02),
          bodies,
          wave: { pointSources: [{ at, wavelet }], endTime: 2.2 },
          probes: [probe],
        })
      ).series.values[0];
    };
    const [there, back] = [await trace(...places), await trace(...places.toReversed())];
    expect(peak(there.map((value, sample) => value - back[sample])) / peak(there)).toBeLessThan(3e-4);
  });
});
