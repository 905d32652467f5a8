import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { createGrid, solve } from "../src/index.js";
import { scratchFolder } from "./support/command.js";
import { errorOf, largestError, refinementStudy, startFrom } from "./support/exact.js";
import { cycleRate } from "./support/multigrid.js";
import { expectDecay, roughRun } from "./support/rough.js";
import { cube, ellipsoidFor, softSphere, spaceWave, sphere } from "./support/solids.js";
import { slow, slowIt } from "./support/tiers.js";

const origin = [0, 0, 0];
const wave = spaceWave([3, 2, 1.5]);
const imposed = { type: "dirichlet", value: wave.u };
const ball = (boundary, spacing = 0.07, order = 4) => ({
  domain: sphere(origin, 1, boundary),
  grid: { spacing, order },
});

it.each([
  [2, "explicit", 1.4e-2],
  [4, "explicit", 4.6e-4],
  [4, "implicit", 4.6e-4],
])(
  "a plane wave crosses a cube at order %i with %s steps, within 3× of the published error",
  async (order, method, published) => {
    const exact = spaceWave([2 * Math.PI, 2 * Math.PI, 2 * Math.PI]);
    const domain = { shape: "box", min: origin, max: [1, 1, 1], boundary: { type: "dirichlet", value: exact.u } };
    const steps = { method, cfl: method === "implicit" ? 0.4 : 0.9 };
    expect(await errorOf({ domain, grid: { spacing: 0.05, order }, ...startFrom(exact, 0.5, steps) })).toBeLessThan(
      3 * published,
    );
  },
);

it.each([[2, "robin", [14, 24]], ...slow([4, "neumann", [15, 21]])])(
  "order %i is observed in a ball with a %s wall",
  async (order, type, resolutions) => {
    const problemAt = (cells) => ({
      domain: ellipsoidFor(type, wave, [0.02, 0.01, -0.03], [1, 1, 1], 1),
      grid: { spacing: 1 / cells, order },
      ...startFrom(wave, 0.4),
    });
    expect((await refinementStudy(problemAt, resolutions)).order).toBeGreaterThan(order - 0.35);
  },
);

it.each([
  ...slow(
    [
      "a star",
      {
        domain: {
          shape: "star",
          center: origin,
          axis: [1, 2, 2],
          radius: "1.1 + 0.05*sin(θ)^3*cos(3*φ)",
          boundary: imposed,
        },
      },
    ],
    [
      "an egg",
      {
        domain: {
          shape: "revolution",
          center: origin,
          r: "sin(s)*(1.1 + 0.1*cos(s))",
          z: "-1.3*cos(s)",
          boundary: imposed,
        },
      },
    ],
  ),
  ["a pipe", { domain: { shape: "cylinder", center: origin, axis: "y", radius: 1, length: 0.6, boundary: imposed } }],
  [
    "a box with a rod",
    {
      domain: cube(1.1, imposed),
      bodies: [{ shape: "cylinder", center: origin, axis: "x", radius: 0.35, boundary: imposed }],
    },
  ],
])("a plane wave crosses %s", async (_name, geometry) => {
  const { field, notes } = await solve({ ...geometry, grid: { spacing: 0.07 }, wave: startFrom(wave, 0.3).wave });
  expect(await largestError(field, wave.u)).toBeLessThan(1e-4);
  expect(notes).toEqual([]);
});

slowIt("rough data decay in a ball", async () => expectDecay(await roughRun(ball("neumann"), 300, 3)));

it("a ball has the modes of the spherical Bessel functions", async () => {
  const { frequencies, modes } = await solve({ ...ball("dirichlet", 0.11, 2), modes: { count: 4, tolerance: 1e-5 } });
  [Math.PI, 4.4934, 4.4934, 4.4934].forEach((exact, mode) => expect(frequencies[mode] / exact).toBeCloseTo(1, 1.7));
  expect(modes[1].multiplicity).toBe(3);
});

describe("a point source", () => {
  const probes = [
    [-0.5, 0.1, 0.2],
    [0.1, -0.4, 0.6],
    [0.2, 0.6, -0.1],
  ];
  const distance = (point, other) => Math.hypot(...point.map((value, axis) => value - other[axis]));

  slowIt("beside the wall of a ball has Kelvin's image", async () => {
    const radius = 0.97;
    const [at, image] = [radius, 1 / radius].map((scale) => [0.6 * scale, 0, 0.8 * scale]);
    const result = await solve({ ...ball("dirichlet"), poisson: { pointSources: [{ at }] }, probes });
    for (const { at: point, u } of result.probes)
      expect(u / ((1 / distance(point, at) - 1 / (radius * distance(point, image))) / (4 * Math.PI))).toBeCloseTo(1, 2);
  });

  it("on a hard wall sends out twice its wave", async () => {
    const [at, delay, endTime] = [[0.01, 0.02, -0.5], 0.6, 1.1];
    const domain = { shape: "box", min: [-1, -1, -0.5], max: [1, 1, 0.5], boundary: "neumann" };
    const signal = (time) => Math.exp(-40 * (time - delay) ** 2);
    const result = await solve({
      domain,
      grid: { spacing: 0.04 },
      wave: { pointSources: [{ at, wavelet: signal }], endTime },
      probes: [[0.3, 0.3, -0.2]],
    });
    const r = distance(result.probes[0].at, at);
    expect(result.probes[0].u / (signal(endTime - r) / (2 * Math.PI * r))).toBeCloseTo(1, 2);
  });

  slowIt("at one frequency has the field that it has in free space, if the wall has too", async () => {
    const [at, omega] = [[0.3, 0.2, -0.1], 2];
    const free = (point) => Math.cos(omega * distance(point, at)) / (4 * Math.PI * distance(point, at));
    const result = await solve({
      ...ball({ type: "dirichlet", value: free }),
      helmholtz: { omega, pointSources: [{ at }], tolerance: 1e-5 },
      probes,
    });
    for (const { at: point, u } of result.probes) expect(u[0]).toBeCloseTo(free(point), 4);
  });
});

slowIt("a soft sphere has the far field and the cross-section of its series", async () => {
  const [omega, radius] = [4, 0.6];
  const { field, crossSections, farField, fluxes } = await solve({
    domain: cube(1, { type: "absorbing", cells: 16 }),
    bodies: [sphere(origin, radius, "dirichlet")],
    grid: { spacing: 0.1, order: 2 },
    helmholtz: { omega, incident: { direction: [0, 0, 1] }, tolerance: 1e-3 },
    fluxes: [{ from: [-1, -1, -1], to: [1, 1, -1] }],
    output: { farField: 4, slice: { y: 0 } },
  });
  const exact = softSphere(omega, radius);
  const found = [...farField.values, field.farField([0, 3, 4])];
  [0, 1, 0, -1, 0.8].forEach((cosine, place) =>
    expect(Math.hypot(...exact.farField(cosine).map((part, which) => part - found[place][which]))).toBeLessThan(0.05),
  );
  expect(crossSections.scattering / exact.crossSection).toBeCloseTo(1, 1);
  expect(fluxes[0]).toBeGreaterThan(0.5);
  expect(fluxes[0]).toBeLessThan(2);
});

it("a cylinder that runs into absorbing sides scatters as its section does in the plane", async () => {
  const pulse = { initial: { u: "exp(-15*((x + 0.9)^2 + y^2))" }, endTime: 0.8 };
  const [open, rod] = [
    { type: "absorbing", cells: 16 },
    { radius: 0.35, boundary: "neumann" },
  ];
  const [plane, space] = [
    await solve({
      domain: { shape: "box", min: [-1.5, -1.1], max: [1.1, 1.1], boundary: "neumann" },
      bodies: [{ shape: "circle", center: [0, 0], ...rod }],
      grid: { spacing: 0.06 },
      wave: pulse,
      probes: [[-0.3, 0.6]],
    }),
    await solve({
      domain: { shape: "box", min: [-1.5, -1.1, 0], max: [1.1, 1.1, 0.3], boundary: "neumann", zmax: open },
      bodies: [{ shape: "cylinder", center: origin, ...rod }],
      grid: { spacing: 0.06 },
      wave: pulse,
      probes: [[-0.3, 0.6, 0.25]],
    }),
  ];
  expect(Math.abs(plane.probes[0].u)).toBeGreaterThan(0.02);
  expect(space.probes[0].u).toBeCloseTo(plane.probes[0].u, 3);
});

slowIt.each(["dirichlet", "neumann"])(
  "multigrid is quick around a sphere with %s walls, whose last level is aggregated",
  async (boundary) => {
    const geometry = {
      domain: cube(2, boundary),
      bodies: [sphere(origin, 0.6, boundary)],
      grid: { spacing: 0.1, order: 2 },
    };
    const { rate, levels } = await cycleRate(geometry, {}, { cycles: 5 });
    expect(rate).toBeLessThan(0.04);
    expect(levels.at(-1).method).toBe("aggregation");
  },
);

slowIt("the command writes slices and volumes", async () => {
  const output = { files: ["png", "vtk", "npy", "csv"], slice: { x: 0.6 }, width: 20 };
  const { overset, path } = scratchFolder(
    JSON.stringify({ ...ball("dirichlet", 0.1, 2), poisson: { source: 6 }, probes: [[0, 0.5, 0]], output }),
  );
  for (const command of ["run", "grid"]) expect(overset(command, "case.yaml", "--out", command).status).toBe(0);
  expect(readFileSync(path("run/probes.csv"), "utf8")).toMatch(/^x,y,z,u\r?\n0,0.5,0,0.7[45]/);
  const values = new Float64Array(Uint8Array.from(readFileSync(path("run/field.npy"))).buffer.slice(-8 * 400));
  expect(values[10 * 20 + 10]).toBeCloseTo(1 - 0.6 ** 2 - 2 * 0.05 ** 2, 2);
  expect(values[0]).toBeNaN();
  expect(readFileSync(path("run/blocks/field-0.vts"), "latin1")).toMatch(/WholeExtent="0 \d\d 0 \d\d 0 \d\d"/);
});

const inBox = (...bodies) => ({
  domain: cube(2, "dirichlet"),
  bodies: bodies.map((body) => ({ center: origin, boundary: "dirichlet", ...body })),
  grid: { spacing: 0.1 },
});

it.each([
  [inBox({ shape: "circle", radius: 1 }), /^bodies\[0\].shape: .*plane shape.*"sphere"/],
  [
    {
      ...inBox({ shape: "sphere", radius: 1 }),
      domain: { shape: "circle", center: [0, 0], radius: 2, boundary: "dirichlet" },
    },
    /^bodies\[0\]: has three dimensions/,
  ],
  [inBox({ shape: "sphere", center: [0, 0], radius: 1 }), /^bodies\[0\].center: must have three coordinates/],
  [inBox({ shape: "sphere", radius: 2.1 }), /^bodies\[0\]: the body is not inside the domain/],
  [
    inBox({ shape: "sphere", radius: 1 }, { shape: "cylinder", radius: 0.2 }),
    /^bodies\[0\]: the body meets bodies\[1\]/,
  ],
  [inBox({ shape: "torus", radius: 0.5, tubeRadius: 0.6 }), /^bodies\[0\].tubeRadius: must be less/],
  [inBox({ shape: "star", radius: "0.3*cos(theta)" }), /^bodies\[0\].radius: falls to -0.3/],
  [inBox({ shape: "star", radius: "0.6 + 0.02*phi" }), /^bodies\[0\]: the surface has a point, an edge or a break/],
  [inBox({ shape: "revolution", r: "1 + s", z: "s" }), /^bodies\[0\]: its meridian must/],
  [inBox({ shape: "revolution", r: "0.5*sin(s)", z: "0.3*s" }), /^bodies\[0\]: .*(a point, an edge|bends too sharply)/],
  [inBox({ shape: "sphere", radius: 1.999 }), /^bodies\[0\]: .*comes within 0.001 of the side of the box/],
  [{ ...inBox(), grid: { spacing: 0.1, order: 8 } }, /^grid.order: must be 2, 4 or 6 in three/],
  [{ ...inBox(), grid: { spacing: 0.001 } }, /^grid.spacing: .*4 GiB/],
])("faulty solids are refused: %#", (geometry, message) => expect(createGrid(geometry)).rejects.toThrow(message));

it.each([
  [{ ...inBox(), poisson: {}, output: { slice: { z: 3 } } }, /^output.slice.z: must be from -2 to 2/],
  [{ ...inBox(), poisson: {}, probes: [[0, 0]] }, /^probes\[0\]: must have three coordinates/],
  [
    { domain: { shape: "box", min: [0, 0], max: [1, 1], boundary: "dirichlet" }, poisson: { source: "z" } },
    /^poisson.source: "z" is not known here/,
  ],
  [
    { domain: { shape: "box", min: [0, 0], max: [1, 1], boundary: "dirichlet", zmin: "neumann" }, poisson: {} },
    /^domain.zmin: is no side/,
  ],
])("what belongs to another dimension is refused: %#", (input, message) =>
  expect(solve(input)).rejects.toThrow(message),
);
