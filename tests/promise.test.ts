// `grid.accuracy`, on small problems. The verification suite has the seeded scenes.
import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { largestError, planeWave, ellipseFor, startFrom } from "./support/exact.js";
import { green, largestComplexError } from "./support/harmonic.js";
import { distance, openBox, scatteringError, scatteringScene } from "./support/scattering.js";

it.each([1e-2, 1e-4, 1e-6])("a point source in the open keeps %f, by the model alone", async (asked) => {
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

it("a room near a resonance is refined until it keeps it", async () => {
  const omega = 5.5201 * 1.001;
  const domain = { shape: "circle", center: [0, 0], radius: 1, boundary: { type: "dirichlet", value: 1 } };
  const { field, accuracy } = await solve({ domain, grid: { accuracy: 1e-3 }, helmholtz: { omega } });
  const exact = `besselj(0, ${omega}*hypot(x, y))/besselj(0, ${omega})`;
  expect(await largestComplexError(field, [exact, "0"])).toBeLessThan(1e-3 * Math.abs(field.sample([0, 0])[0]));
  expect(accuracy.basis).toBe("second grid");
});

it("a source with a jump is said to be unverified", async () => {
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
    helmholtz: { omega: 5, source: "x < 1/pi", tolerance: 1e-4 },
  });
  expect(accuracy.basis).toBe("unverified");
  expect(notes.join()).toMatch(/grid.accuracy is unverified/);
});

it("a wave keeps it, and its snapshots come from the final grid alone", async () => {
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
