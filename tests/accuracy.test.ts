// Quick sizes of the studies that `npm run verify` runs in full.
import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";
import { errorOf, manufactured, planeWave, refinementStudy, startFrom, wallFor } from "./support/exact.js";
import { corners, curvedWalls, varyingMedium } from "./support/orders.js";
import { diskMode, publishedTables } from "./support/published.js";
import { slow } from "./support/tiers.js";

it.each(publishedTables)("the $name at order $order is within 3× of the published errors", async (table) => {
  const { errors, order } = await refinementStudy((j) => table.problem(table.order, j), table.resolutions.slice(0, 2));
  errors.forEach((error, level) => expect(error).toBeLessThan(3 * table.errors[level]));
  expect(order).toBeGreaterThan(table.order - 0.35);
});

describe.each([2, 4, ...slow(6, 8)])("order %i is observed", (order) => {
  const expectOrder = async (problemAt, resolutions) =>
    expect((await refinementStudy(problemAt, resolutions)).order).toBeGreaterThan(order - 0.35);

  it("on a hard drum", () => expectOrder((j) => diskMode(order, j, "neumann"), [3, 6]));

  it.each(["dirichlet", "neumann", "robin"])("on curved %s walls with data", (type) =>
    expectOrder(curvedWalls(order, type), [40, 80]),
  );

  it.each([[["dirichlet"]], [["neumann"]], [["dirichlet", "neumann", "robin", "dirichlet"]]])(
    "through corners of %j",
    (types) => expectOrder(corners(order, types), [20, 40]),
  );

  it.each([
    ["dirichlet", "disk", [35, 70]],
    ["neumann", "box", [20, 40]],
    ["robin", "box", [20, 40]],
  ])("with a source in a varying medium, in a %s %s", (type, shape, resolutions) =>
    expectOrder(varyingMedium(order, type, shape), resolutions),
  );

  it("across periodic sides", () => {
    const domain = { shape: "box", min: [0, 0], max: [1, 2], boundary: "periodic" };
    const wave = planeWave(2 * Math.PI, 3 * Math.PI);
    return expectOrder((cells) => ({ domain, grid: { spacing: 1 / cells, order }, ...startFrom(wave, 1) }), [20, 40]);
  });

  it("at probes on walls, in the overlap and in the open", async () => {
    const probes = [1, 0.97, 0.9, 0.85, 0.8, 0.3].map((radius) => [radius * Math.cos(1), radius * Math.sin(1)]);
    const wave = planeWave(8, 6);
    const errors = [];
    for (const cells of [30, 60]) {
      const domain = { shape: "circle", center: [0, 0], radius: 1, boundary: wallFor("neumann", wave, "x", "y") };
      const result = await solve({
        domain,
        grid: { spacing: 1 / cells, order },
        wave: startFrom(wave, 0.5).wave,
        probes,
      });
      errors.push(Math.max(...result.probes.map(({ at: [x, y], u }) => Math.abs(u - Math.sin(8 * x + 6 * y - 5)))));
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(order - 0.35);
  });
});

it.each([2, 4, ...slow(8)])(
  "a source that does not separate gives the same field as one that does, at order %i",
  async (order) => {
    const problem = varyingMedium(order, "neumann", "disk")(25);
    const entangled = { ...problem, wave: { ...problem.wave, source: `${manufactured.medium.source} + 0*exp(x*t)` } };
    const [separated, general] = [await errorOf(problem), await errorOf(entangled)];
    expect(general / separated).toBeCloseTo(1, 0);
  },
);

it("a wave crosses a periodic seam beside a body, and a gap of two cells beside a wall", async () => {
  const wave = planeWave(2 * Math.PI, 4);
  const boundary = { type: "dirichlet", value: wave.u };
  const error = await errorOf({
    domain: { shape: "box", min: [0, 0], max: [1, 1], xmin: "periodic", xmax: "periodic", boundary },
    bodies: [{ shape: "circle", center: [0.25, 0.24], radius: 0.2, boundary }],
    grid: { spacing: 0.02 },
    ...startFrom(wave, 0.5),
  });
  expect(error).toBeLessThan(1e-5);
});

it("in a periodic box, a body and a pulse may be moved across the seams without changing the field", async () => {
  const shiftedBy = async (shift) => {
    const [x, y] = ["x", "y"].map((name) => `sin(pi*(${name} - ${shift})/2)`);
    const wrapped = (value) => ((value + shift + 1) % 2) - 1;
    const { probes, grid, steps } = await solve({
      domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "periodic" },
      bodies: [{ shape: "ellipse", center: [shift, shift], radii: [0.3, 0.2], boundary: "neumann" }],
      grid: { spacing: 0.02 },
      wave: {
        speed: `1 + 0.1*${x}^2`,
        initial: { u: `exp(-40*(sin(pi*(x - ${shift} - 0.8)/2)^2 + ${y}^2))` },
        endTime: 1,
      },
      probes: [
        [0.33, 0],
        [0.1, 0.35],
        [0.6, 0.6],
      ].map((point) => point.map(wrapped)),
    });
    return { values: probes.map(({ u }) => u), points: grid.points, steps };
  };
  const [centred, cornered] = [await shiftedBy(0), await shiftedBy(0.68)];
  expect(cornered.steps).toBe(centred.steps);
  expect(cornered.points / centred.points).toBeCloseTo(1, 2);
  centred.values.forEach((value, probe) => expect(cornered.values[probe]).toBeCloseTo(value, 5));
});

it("hand-built components that share a wall, or repeat, carry a plane wave at order 4", async () => {
  const wave = planeWave(2 * Math.PI, 4);
  const wall = { type: "dirichlet", value: wave.u };
  const arc = (start, cells) => ({
    shape: "mapping",
    x: `0.5 + (0.15 + 0.12*s)*cos(${start} + 3.6*r)`,
    y: `0.8 + (0.15 + 0.12*s)*sin(${start} + 3.6*r)`,
    cells: [Math.round(0.8 * cells), cells / 5],
    smin: wall,
  });
  const { errors, order } = await refinementStudy(
    (cells) => ({
      components: [
        {
          shape: "box",
          min: [0, -0.1],
          max: [1, 1.3],
          cells: [cells, 1.4 * cells],
          xmin: "periodic",
          xmax: "periodic",
          ymax: wall,
        },
        {
          shape: "mapping",
          x: "r",
          y: "0.005*sin(2*pi*r) + 0.2*s",
          cells: [cells, cells / 5],
          rmin: "periodic",
          rmax: "periodic",
          smin: wall,
        },
        arc(0, cells),
        arc(Math.PI, cells),
      ],
      ...startFrom(wave, 0.5),
    }),
    [60, 120],
  );
  expect(errors[1]).toBeLessThan(1e-6);
  expect(order).toBeGreaterThan(3.65);
});

it("the units do not matter", async () => {
  const inUnits = async (length, speed) => {
    const { probes } = await solve({
      domain: { shape: "circle", center: [0, 0], radius: length, boundary: { type: "robin", alpha: 2 / length } },
      grid: { spacing: 0.04 * length, order: 8 },
      wave: {
        speed,
        initial: { u: `exp(-20*((x/${length} - 0.2)^2 + (y/${length})^2))` },
        endTime: (1.5 * length) / speed,
      },
      probes: [[0.3 * length, -0.9 * length]],
    });
    return probes[0].u;
  };
  const reference = await inUnits(1, 1);
  expect(Math.abs(reference)).toBeGreaterThan(0.005);
  expect(await inUnits(1e-12, 3e8)).toBeCloseTo(reference, 9);
  expect(await inUnits(6e6, 0.3)).toBeCloseTo(reference, 9);
});
