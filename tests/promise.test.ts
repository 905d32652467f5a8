// `grid.accuracy`, on small problems. The verification suite has the seeded scenes.
import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { largestError, planeWave, ellipseFor, startFrom } from "./support/exact.js";
import { green, largestComplexError } from "./support/harmonic.js";
import { distance, openBox, scatteringError, scatteringScene } from "./support/scattering.js";
import { slow, slowIt } from "./support/tiers.js";

it.each([1e-2, 1e-4, ...slow(1e-6)])("a point source in the open keeps %f, by the model alone", async (asked) => {
  const source = [0.113, -0.207];
  const { field, accuracy } = await solve({
    domain: openBox(0.6),
    grid: { accuracy: asked },
    helmholtz: { omega: 12, pointSources: [{ at: source }] },
  });
  const { x, y } = field.raster({ width: 41 });
  const points = [...x]
    .flatMap((across) => [...y, -0.6].map((up) => [across, up]))
    .filter((point) => distance(point, source) > 0.15);
  const error = Math.max(...points.map((point) => distance(field.sample(point), green(12, source, point))));
  expect(error).toBeLessThan(asked * Math.hypot(...green(12, [0, 0], [0.15, 0])));
  expect(accuracy).toMatchObject({ asked, basis: "model" });
});

it("a scene of bodies keeps it, by a second grid", async () => {
  const scene = scatteringScene(5, 10, 1e-2);
  const { field, accuracy, grid } = await solve(scene.input);
  const { error } = scatteringError(scene, field, { count: 900, digits: 6 });
  expect(accuracy).toMatchObject({ basis: "second grid", order: grid.order, spacing: grid.spacing });
  expect(error).toBeLessThan(accuracy.estimate);
  expect(accuracy.estimate).toBeLessThan(1e-2);
});

slowIt("a room near a resonance is refined until it keeps it", async () => {
  const omega = 5.5201 * 1.001;
  const domain = { shape: "circle", center: [0, 0], radius: 1, boundary: { type: "dirichlet", value: 1 } };
  const { field, accuracy } = await solve({ domain, grid: { accuracy: 1e-3 }, helmholtz: { omega } });
  const exact = `besselj(0, ${omega}*hypot(x, y))/besselj(0, ${omega})`;
  expect(await largestComplexError(field, [exact, "0"])).toBeLessThan(1e-3 * Math.abs(field.sample([0, 0])[0]));
  expect(accuracy.basis).toBe("second grid");
});

slowIt("a source with a jump is said to be unverified", async () => {
  const domain = {
    shape: "box",
    min: [0, 0],
    max: [1, 0.1],
    boundary: "impedance",
    ymin: "periodic",
    ymax: "periodic",
  };
  const { accuracy, notes } = await solve({
    domain,
    grid: { accuracy: 1e-7, order: 8 },
    helmholtz: { omega: 5, source: "x < 1/pi" },
  });
  expect(accuracy.basis).toBe("unverified");
  expect(notes.join()).toMatch(/grid.accuracy is unverified/);
});

slowIt("a wave keeps it, and its snapshots come from the final grid alone", async () => {
  const wave = planeWave(8, 6, 0.3);
  const { exact, ...problem } = startFrom(wave, 1.5, { highestFrequency: 10 / (2 * Math.PI) });
  const times = [];
  const { field, accuracy } = await solve(
    {
      domain: ellipseFor("dirichlet", wave, [0, 0], [1.1, 0.9], 1),
      grid: { accuracy: 1e-5 },
      ...problem,
      probes: [[0.2, 0.1]],
      output: { snapshots: 2 },
    },
    { onSnapshot: ({ time }) => void times.push(time) },
  );
  expect(await largestError(field, exact)).toBeLessThan(1e-5);
  expect(accuracy.basis).toBe("second grid");
  expect(times).toHaveLength(3);
});

slowIt("a duct full of point sources is still checked, and refined near its resonance", async () => {
  const input = {
    domain: { shape: "box", min: [0, 0], max: [4, 0.2], boundary: "neumann" },
    helmholtz: {
      omega: 4.72,
      pointSources: [0.4, 1.2, 2, 2.8, 3.6].map((x, index) => ({ at: [x, 0.1], amplitude: index ? 1 : 2 })),
    },
    probes: [[0, 0]],
  };
  const [{ probes, accuracy }, reference] = [
    await solve({ ...input, grid: { accuracy: 1e-2 } }),
    await solve({ ...input, grid: { spacing: 0.0125, order: 6 } }),
  ];
  expect(accuracy.estimate).toBeGreaterThan(0);
  expect(probes[0].u[0] / reference.probes[0].u[0]).toBeCloseTo(1, 2);
});

it("a narrow piston in a wall is resolved", async () => {
  const ymin = { type: "neumann", value: "exp(-((x - 0.03)/0.02)^2)/(0.02*sqrt(pi))" };
  const domain = { ...openBox(0.5), min: [-0.5, 0], ymin };
  const { probes } = await solve({ domain, grid: { accuracy: 1e-2 }, helmholtz: { omega: 10 }, probes: [[0.03, 0.4]] });
  const exact = green(10, [0, 0], [0, 0.4]).map((part) => 2 * part);
  expect(distance(probes[0].u, exact)).toBeLessThan(1e-2 * Math.hypot(...exact));
});

it.each([
  [
    { speed: "1 - 0.3*exp(-1.5*(x^2 + y^2))", pointSources: [{ at: [0, 0] }] },
    /unverified: helmholtz.speed still changes/,
  ],
  [{ source: "hypot(x - 0.123, y) < 1e-9" }, /unverified: the solution is 0 on both grids/],
])("what no second grid can see is said to be unverified", async (keys, note) => {
  const { accuracy, notes } = await solve({
    domain: openBox(1),
    grid: { accuracy: 1e-2 },
    helmholtz: { omega: 6, ...keys },
  });
  expect(accuracy.basis).toBe("unverified");
  expect(notes.join()).toMatch(note);
});

it.each([1, 6])("the lowest %i modes of a square get a grid with room for the search", async (count) => {
  const domain = { shape: "box", min: [0, 0], max: [1, 1], boundary: "dirichlet" };
  const { frequencies } = await solve({ domain, grid: { accuracy: 1e-3 }, modes: { count } });
  expect(frequencies[count - 1] / (Math.PI * Math.sqrt(count === 1 ? 2 : 10))).toBeCloseTo(1, 3);
});
