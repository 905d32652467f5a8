// Helmholtz solutions against the mathematics: orders, exact fields and conservation.
import { describe, expect, it } from "vitest";
import { converge, solve } from "../src/index.js";
import { circle, ellipse, scatter } from "./support/fundamental.js";
import { cylinderFarField, forcedWave, green, observedOrder } from "./support/harmonic.js";
import { distance, openBox, scatteringError } from "./support/scattering.js";
import { slow, slowIt } from "./support/tiers.js";

const sum = (...values) => [0, 1].map((part) => values.reduce((total, value) => total + value[part], 0));
const turn = (angle, size = 1) => [size * Math.cos(angle), size * Math.sin(angle)];
const product = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];

describe("the observed order", () => {
  it.each([2, 4, ...slow(6, 8)])(
    "is %i through the corners of a box, with every kind of wall and medium",
    async (order) => {
      const problems = [
        forcedWave().box(order, ["dirichlet", "neumann", "robin", "amplifying"]),
        forcedWave({ isVarying: true, isDamped: true }).box(order, ["massive", "neumann", "springy", "dirichlet"]),
      ];
      for (const problem of problems)
        expect((await observedOrder(problem, order === 6 ? [40, 80] : [20, 40])).order).toBeGreaterThan(order - 0.5);
    },
  );

  slowIt.each([2, 4])("is %i on curved walls", async (order) => {
    const problems = [
      forcedWave({ isVarying: true }).curved(order, "dirichlet", "neumann"),
      forcedWave({ isVarying: true, isDamped: true }).curved(order, "springy", "massive"),
    ];
    for (const problem of problems) expect((await observedOrder(problem, [30, 60])).order).toBeGreaterThan(order - 0.5);
  });

  it("is what converge reports", async () => {
    const { exact, ...problem } = forcedWave({ isDamped: true }).box(4, ["dirichlet", "neumann", "massive", "robin"])(
      16,
    );
    expect(exact).toHaveLength(2);
    expect((await converge(problem)).observedOrder).toBeCloseTo(4, 0);
  });
});

describe("a point source", () => {
  const probes = [
    [0.8, 0.3],
    [-0.7, 0.9],
    [-0.9, 0],
  ];
  const grid = { spacing: 0.03, order: 6 };

  it("has a complex amplitude, and scales with the speed", async () => {
    const helmholtz = { omega: 20, speed: 2, pointSources: [{ at: [0.11, 0.4], amplitude: [1, -2] }] };
    for (const { at, u } of (await solve({ domain: openBox(1), grid, helmholtz, probes })).probes)
      expect(distance(u, product([0.25, -0.5], green(10, [0.11, 0.4], at)))).toBeLessThan(1e-6);
  });

  it.each([
    ["neumann", 0, 1],
    ["neumann", 0.04, 1],
    ["dirichlet", 0.07, -1],
  ])("over %s ground at a height of %f has an image, and so has its far field", async (ymin, height, sign) => {
    const domain = { ...openBox(1), min: [-1, 0], ymin };
    const result = await solve({
      domain,
      grid,
      helmholtz: { omega: 10, pointSources: [{ at: [0.1, height] }] },
      probes,
    });
    for (const { at, u } of result.probes)
      expect(
        distance(u, sum(green(10, [0.1, height], at), product([sign, 0], green(10, [0.1, -height], at)))),
      ).toBeLessThan(3e-6);
    for (const degrees of [0, 40, 130, 270]) {
      const [x, y] = turn((degrees * Math.PI) / 180, 10);
      const [direct, image] = [1, -1].map((side) =>
        turn(Math.PI / 4 - 0.1 * x - side * height * y, (side > 0 ? 1 : sign) / Math.sqrt(80 * Math.PI)),
      );
      expect(distance(result.field.farField(degrees), degrees > 180 ? [0, 0] : sum(direct, image))).toBeLessThan(1e-5);
    }
  });

  it("in an overlap, beside a hard cylinder, matches the method of fundamental solutions", async () => {
    const [bodies, source] = [[circle([0, 0], 0.4, "neumann")], [0.5, 0.33]];
    const input = {
      domain: openBox(1),
      bodies: [bodies[0].shape],
      grid,
      helmholtz: { omega: 10, pointSources: [{ at: source }] },
    };
    const { error } = await scatteringError({ input, bodies, drive: { source } }, (await solve(input)).field, {
      count: 400,
    });
    expect(error).toBeLessThan(1e-4);
  });

  it("gives out the power Im u / (2ωρc²), through any box around it", async () => {
    const corners = [
      [-0.5, -0.4],
      [0.6, -0.4],
      [0.6, 0.7],
      [-0.5, 0.7],
    ];
    const fluxes = corners.map((from, index) => ({ from, to: corners[(index + 1) % 4] }));
    const result = await solve({
      domain: openBox(1),
      grid,
      helmholtz: { omega: 10, density: 3, pointSources: [{ at: [0, 0.1] }] },
      fluxes,
    });
    expect(result.fluxes.reduce((total, flux) => total + flux) * 240).toBeCloseTo(1, 4);
  });
});

describe("a plane wave", () => {
  it.each(["dirichlet", ...slow("neumann")])("on a %s cylinder has the far field of the series", async (boundary) => {
    const { farField, crossSections } = await solve({
      domain: openBox(0.9),
      bodies: [circle([0, 0], 0.5, boundary).shape],
      grid: { spacing: 0.025, order: 6 },
      helmholtz: { omega: 10, incident: { direction: [3, 0] }, tolerance: 1e-7 },
      output: { farField: 72 },
    });
    const series = farField.angles.map((angle) => cylinderFarField(10, 0.5, boundary, angle));
    series.forEach((value, index) => expect(distance(value, farField.values[index])).toBeLessThan(1e-5));
    const scattering = series.reduce((total, [re, im]) => total + ((re * re + im * im) * 2 * Math.PI) / 72, 0);
    expect(crossSections.scattering).toBeCloseTo(scattering, 4);
    expect(crossSections.absorption).toBeCloseTo(0, 4);
  });

  it("on an absorbing ellipse matches the method of fundamental solutions, and obeys the optical theorem", async () => {
    const [bodies, direction] = [
      [ellipse([0.1, 0], [0.5, 0.35], 30, { type: "impedance", impedance: [2, 0.7] })],
      [0, -1],
    ];
    const input = {
      domain: openBox(0.9),
      bodies: [bodies[0].shape],
      grid: { spacing: 0.02, order: 4 },
      helmholtz: { omega: 8, incident: { direction }, tolerance: 1e-6 },
    };
    const { field, crossSections } = await solve(input);
    expect(scatteringError({ input, bodies, drive: { direction } }, field, { count: 400 }).error).toBeLessThan(1e-4);
    expect(distance(field.farField(25), scatter(bodies, 8, { direction }).farField(25))).toBeLessThan(1e-4);
    expect(crossSections.extinction).toBeCloseTo(
      -product(turn(Math.PI / 4), field.farField(270))[0] * Math.sqrt(Math.PI),
      3,
    );
    expect(crossSections.absorption).toBeGreaterThan(0.5);
  });

  it("on a cylinder over hard ground equals two waves on the cylinder and its image", async () => {
    const probes = [
      [0.7, 0],
      [-0.6, 0.9],
    ];
    const result = await solve({
      domain: { ...openBox(1), min: [-1, 0], max: [1, 1.2], ymin: "neumann" },
      bodies: [circle([0, 0.6], 0.3, "dirichlet").shape],
      grid: { spacing: 0.02, order: 4 },
      helmholtz: { omega: 8, incident: { direction: [0.6, -0.8] }, tolerance: 1e-6 },
      probes,
    });
    const pair = [0.6, -0.6].map((y) => circle([0, y], 0.3, "dirichlet"));
    const waves = [-0.8, 0.8].map((y) => scatter(pair, 8, { direction: [0.6, y] }));
    for (const { at, u } of result.probes)
      expect(distance(u, sum(...waves.map((wave) => wave.at(at))))).toBeLessThan(2e-4);
  });

  it("is reflected by impedance ground as theory says", async () => {
    const domain = { ...openBox(1), min: [-1, 0.5], ymin: { type: "impedance", impedance: 5 } };
    const { field } = await solve({
      domain,
      grid: { spacing: 0.05 },
      helmholtz: { omega: 6, incident: { direction: [0.8, -0.6] } },
    });
    // R = (0.6 − 0.2) / (0.6 + 0.2)
    expect(distance(field.sample([0.3, 0.5]), turn(6 * (0.24 - 0.3), 1.5))).toBeLessThan(1e-12);
  });

  it.each(["neumann", "periodic"])(
    "in a duct with %s sides passes a layer of matched impedance unreflected",
    async (side) => {
      const slowness = "(1 + 0.5*exp(-20*x^2))";
      const { probes, fluxes } = await solve({
        domain: { shape: "box", min: [-1.2, 0], max: [1.2, 0.2], boundary: "absorbing", ymin: side, ymax: side },
        grid: { spacing: 0.02, order: 6 },
        helmholtz: { omega: 9, speed: `1/${slowness}`, density: slowness, incident: { direction: [1, 0] } },
        probes: [
          [-1.1, 0.1],
          [1.1, 0],
        ],
        fluxes: [{ from: [0.1, 0], to: [0.1, 0.2] }],
      });
      expect(distance(probes[0].u, turn(-9.9))).toBeLessThan(1e-5);
      expect(distance(probes[1].u, turn(9 * (1.1 + 0.5 * Math.sqrt(Math.PI / 20))))).toBeLessThan(1e-5);
      expect(fluxes[0]).toBeCloseTo(0.1, 5);
    },
  );

  it("gives the same field by sample, raster and blocks, in each part", async () => {
    const { field } = await solve({
      domain: openBox(1),
      grid: { spacing: 0.1 },
      helmholtz: { omega: 3, incident: { direction: [0, 1] } },
    });
    const { y, values } = field.raster({ width: 3, part: "phase" });
    expect(values[8]).toBeCloseTo(3 * y[2], 12);
    expect(field.raster({ width: 3, part: "level" }).values[4]).toBeCloseTo(0, 12);
    const [{ coordinates, values: imaginary }] = field.blocks({ part: "imaginary" });
    expect(imaginary[100]).toBeCloseTo(Math.sin(3 * coordinates[1][100]), 12);
  });
});
