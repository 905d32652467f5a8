import { describe, expect, it } from "vitest";
import { converge, solve } from "../src/index.js";
import { boxFor, ellipseFor, manufactured, refinementStudy, startFrom } from "./support/exact.js";
import { disk, implicitTables, solveCylinder } from "./support/implicit.js";
import { expectDecay, roughRun, threeBodies } from "./support/rough.js";
import { countUnstable, schemes } from "./support/spectrum.js";
import { slow, slowIt } from "./support/tiers.js";

const methods = [[2, "implicit"], [4, "imex"], ...slow([2, "imex"], [4, "implicit"])];

it.each(implicitTables)("$name is within 3× of the published errors", async ({ errors, errorAt }) => {
  for (const level of [0, 1]) expect(await errorAt(2 ** (level + 1))).toBeLessThan(3 * errors[level]);
});

describe.each(methods)("at order %i with %s steps", (order, method) => {
  const steps = { method, cfl: method === "implicit" ? 2.5 : 0.9 };

  it.each([...slow("dirichlet", "neumann"), "robin"])(
    "the order is observed with a source, a varying medium and data on %s walls",
    async (type) => {
      const problemAt = (cells) => ({
        domain: boxFor([type, "dirichlet", "neumann"], manufactured, [-1, -0.9], [1, 0.9]),
        bodies: [ellipseFor(type, manufactured, [0.05, 0], [0.3, 0.3], -1)],
        grid: { spacing: 1 / cells, order },
        ...startFrom(manufactured, 0.6, { ...manufactured.medium, ...steps }),
      });
      expect((await refinementStudy(problemAt, [45, 75])).order).toBeGreaterThan(order - 0.4);
    },
  );

  it("a source that does not separate gives what one that does gives", async () => {
    const input = (source) => ({
      ...disk(order, 2, "neumann"),
      wave: { source, endTime: 0.5, ...steps },
      probes: [[0.9, 0.1]],
    });
    const [first, second] = [
      await solve(input("sin(3*x + 1)*t^2")),
      await solve(input(([x], time) => Math.sin(3 * x + 1) * time ** 2)),
    ];
    expect(Math.abs(first.probes[0].u)).toBeGreaterThan(1e-3);
    expect(second.probes[0].u).toBeCloseTo(first.probes[0].u, 10);
  });

  it("no pair of grids on a line is unstable", async () =>
    expect(await countUnstable(order, 1, 8, schemes[method])).toBe(0));

  it("rough data decay among three bodies", async () => {
    const geometry = threeBodies(order, ["neumann", "neumann", "dirichlet", "neumann"], 0.035);
    expectDecay(
      await roughRun(geometry, method === "imex" ? 2000 : 600, 4, { ...steps, cfl: method === "imex" ? 0.9 : 6 }),
    );
  });

  it("the first step does not amplify rough data", async () => {
    const { peaks } = await roughRun(disk(order, 3), 2, 2, { method, cfl: method === "imex" ? 0.9 : 10 });
    expect(Math.max(...peaks)).toBeLessThan(3 * peaks[0]);
  });
});

const pinhole = {
  domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" },
  bodies: [{ shape: "circle", center: [0.1, 0], radius: 0.008, boundary: "dirichlet" }],
  grid: { spacing: 0.03 },
  probes: [
    [0.5, 0.4],
    [-0.9, -0.2],
  ],
};

slowIt.each([
  [0.11, 0.01],
  [0.25, 0.1],
  [-0.6, 0.7],
])("a point source at (%f, %f) by a tiny hole gives one wave with every method", async (...at) => {
  const wave = { pointSources: [{ at, wavelet: { type: "ricker", frequency: 1 } }], endTime: 3 };
  const results = [];
  for (const change of [{ method: "explicit" }, {}, { method: "implicit", cfl: 1.5 }])
    results.push(await solve({ ...pinhole, wave: { ...wave, ...change } }));
  const [explicit, chosen] = results;
  expect([chosen.method, chosen.steps < explicit.steps / 10]).toEqual(["imex", true]);
  const peak = Math.max(...explicit.series.values[0].map(Math.abs));
  for (const { probes, notes } of results) {
    expect(notes).toEqual([]);
    probes.forEach(({ u }, index) => expect(Math.abs(u - explicit.probes[index].u)).toBeLessThan(2e-3 * peak));
  }
});

it("around a hole a quarter of a cell in radius, partitioned steps are as accurate as explicit ones", async () => {
  const problem = { order: 4, j: 2, k: 5, radius: 0.0125, endTime: 3 };
  const [explicit, partitioned] = [
    await solveCylinder({ ...problem, method: "explicit" }),
    await solveCylinder({ ...problem, method: "imex" }),
  ];
  expect(explicit.steps / partitioned.steps).toBeGreaterThan(25);
  expect(partitioned.error).toBeLessThan(2 * explicit.error);
});

slowIt("a given time step picks the method, and cells of one size keep explicit steps", async () => {
  const methodOf = async (geometry, wave) => (await solve({ ...geometry, wave: { endTime: 0.1, ...wave } })).method;
  const chosen = [];
  for (const timeStep of [1e-4, 0.01, 0.05]) chosen.push(await methodOf(pinhole, { timeStep }));
  expect(chosen).toEqual(["explicit", "imex", "implicit"]);
  expect(await methodOf(disk(4, 4), { endTime: 3 })).toBe("explicit");
});

slowIt("steps that are too long for the waves get a note, and converge shortens a given step", async () => {
  const input = {
    ...disk(4, 2),
    wave: { initial: { u: "besselj(0, 5.520078110286311*hypot(x, y))" }, endTime: 6, method: "implicit" },
  };
  const withStep = (timeStep) => ({ ...input, wave: { ...input.wave, timeStep } });
  expect((await solve(withStep(0.2))).notes).toEqual([
    expect.stringMatching(/too long for these waves: a period has about [56]/),
  ]);
  expect((await solve(withStep(0.05))).notes).toEqual([]);
  expect((await converge(withStep(0.06))).observedOrder).toBeGreaterThan(3.6);
});

slowIt("an accuracy is reached at an order that the method has", async () => {
  const wave = {
    initial: { u: "besselj(0, 2.404825557695773*hypot(x, y))" },
    endTime: 1,
    highestFrequency: 0.4,
    method: "imex",
  };
  const { probes, accuracy } = await solve({ ...disk(4, 1), grid: { accuracy: 1e-6 }, wave, probes: [[0, 0]] });
  expect(accuracy.order).toBe(4);
  expect(Math.abs(probes[0].u - Math.cos(2.404825557695773))).toBeLessThan(1e-6);
});

slowIt.each(["imex", "implicit"])("rough data decay along stiff Robin walls, with %s steps", async (method) => {
  const boundary = { type: "robin", alpha: 1e4 };
  const geometry = {
    domain: { shape: "circle", center: [0, 0], radius: 1, boundary },
    bodies: [{ shape: "circle", center: [0.1, 0], radius: 0.01, boundary }],
    grid: { spacing: 0.04 },
  };
  expectDecay(await roughRun(geometry, 600, 2, { method }));
});
