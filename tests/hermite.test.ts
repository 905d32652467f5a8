import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  converge,
  createEngine,
  createGrid,
  createPoissonSolver,
  createWaveSolver,
  GridError,
  solve,
} from "../src/index.js";
import { scratchFolder } from "./support/command.js";
import { errorOf, largestError, planeWave, refinementStudy, startFrom } from "./support/exact.js";
import { noiseEnergies, smallScene } from "./support/hermite.js";
import { diskMode, spectralRadius, standingWave, strip } from "./support/hermite-tables.js";
import { corners, curvedWalls, varyingMedium } from "./support/orders.js";
import { expectDecay } from "./support/rough.js";
import { slow, slowIt } from "./support/tiers.js";

const box = (boundary, half = 1) => ({ shape: "box", min: [-half, -half], max: [half, half], boundary });
const circle = (center, radius, boundary = "dirichlet") => ({ shape: "circle", center, radius, boundary });
const pulse = { u: "exp(-30*((x - 0.3)^2 + (y - 0.2)^2))" };

describe("observed orders", () => {
  it.each([
    ["flat walls with data", 3, corners(3, ["dirichlet", "neumann", "neumann"]), [12, 24]],
    ["flat walls with data", 9, corners(9, ["neumann", "dirichlet", "dirichlet"]), [4, 8]],
    ["a varying medium in a box", 5, varyingMedium(5, "neumann", "box"), [10, 20]],
    ...slow(["a varying medium in a disk", 3, varyingMedium(3, "dirichlet", "disk"), [20, 30]]),
    ["hard curved walls", 5, curvedWalls(5, "neumann"), [10, 20]],
    ...slow(["soft curved walls", 7, curvedWalls(7, "dirichlet"), [10, 16]]),
  ])("%s, at order %i", async (_name, order, problemAt, resolutions) => {
    expect((await refinementStudy(problemAt, resolutions)).order).toBeGreaterThan(order - 0.35);
  });

  slowIt.each([
    ["a uniform", 5, 1],
    ["a varying", 3, "(1 + 0.2*sin(x + 2*y - z))"],
  ])("a forced cube with every kind of side, in %s medium at order %i", async (_name, order, speed) => {
    const [shape, slope] = ["sin(2*pi*x)*cos(3*y + 1)*sin(2*z + 1)", "2*sin(2*pi*x)*cos(3*y + 1)*cos(2*z + 1)"];
    const exact = `${shape}*cos(5*t)`;
    const boundary = {
      xmin: "periodic",
      xmax: "periodic",
      ...Object.fromEntries(["ymin", "ymax", "zmin"].map((side) => [side, { type: "dirichlet", value: exact }])),
      zmax: { type: "neumann", value: `${slope}*cos(5*t)` },
    };
    const problemAt = (cells) => ({
      domain: { shape: "box", min: [0, 0, 0], max: [1, 0.5, 0.5], boundary },
      grid: { spacing: 1 / cells, order },
      wave: { speed, source: `(${speed}^2*(4*pi^2 + 13) - 25)*${exact}`, initial: { u: exact }, endTime: 0.45 },
      exact,
    });
    expect((await refinementStudy(problemAt, order === 3 ? [14, 20] : [8, 12])).order).toBeGreaterThan(order - 0.35);
  });
});

it("the published disk and standing wave", async () => {
  expect(await errorOf(diskMode(34, 5))).toBeLessThan(2 * 1.7e-5);
  expect(await errorOf(standingWave(60, 5))).toBeLessThan(2 * 5.3e-6);
});

slowIt("the backends agree, through collars, layers, sources and a varying medium", async () => {
  const given = {
    domain: { ...box("absorbing"), ymin: { type: "neumann", value: "exp(-20*x^2)*sin(3*t)^4" } },
    bodies: [circle([-0.3, 0], 0.2, "neumann")],
    grid: { spacing: 0.1, order: 3 },
    wave: { initial: pulse, speed: "1 + 0.1*y", source: "exp(-9*(x^2 + (y - t)^2))", endTime: 0.6 },
    probes: [
      [-0.05, 0],
      [0.9, 0.5],
      [0, -1],
    ],
  };
  const [simd, javascript] = [await solve(given), await solve(given, { backend: "js" })];
  simd.probes.forEach(({ u }, probe) => expect(javascript.probes[probe].u).toBeCloseTo(u, 12));
  simd.probes.forEach(({ at, u }) => expect(simd.sample(at)).toBeCloseTo(u, 13));
});

describe("stability", () => {
  it.each([0, 0.44])("no mode of the strip grows, with the wall %s of a cell off the nodes", async (shift) => {
    expect(await spectralRadius(strip(12, 5, shift), 0.8)).toBeLessThan(1 + 1e-10);
  });

  it.each([0, ...slow(1, 2, 3)])("noise fades on scene %i at the longest step", async (seed) => {
    expectDecay({ energies: await noiseEnergies(smallScene(seed, 3), 600, 4, { cfl: 1 }) });
  });

  it("energy is kept across an overlap", async () => {
    const { energy } = await solve({
      domain: circle([0, 0], 1, "neumann"),
      grid: { spacing: 0.07, order: 7 },
      wave: { initial: pulse, endTime: 1.2 },
      output: { energy: true, snapshots: 6 },
    });
    for (const value of energy.values) expect(value).toBeCloseTo(Math.PI / 2, 3);
  });

  it("a soft wall that the initial data miss has its value at once, and sends a front", async () => {
    const { probes, notes } = await solve({
      domain: circle([0, 0], 1, { type: "dirichlet", value: 1 }),
      grid: { spacing: 0.05, order: 5 },
      wave: { endTime: 0.3 },
      probes: [
        [0.6, 0.8],
        [0.85, 0],
      ],
    });
    expect(probes[0].u).toBeCloseTo(1, 1);
    // The front's height grows as the root of the ratio of the radii.
    expect(probes[1].u).toBeCloseTo(0.85 ** -0.5, 1);
    expect(notes).toEqual([expect.stringMatching(/wave.initial.u: does not fit domain.boundary/)]);
  });

  it.each([
    ["a piston", 9, { xmin: { type: "dirichlet", value: "(abs(y) < 0.33)*exp(-20*(t - 1)^2)" } }, undefined],
    ["a kink", 9, { xmin: { type: "dirichlet", value: "max(0, 1 - (y/0.33)^2)*exp(-20*(t - 1)^2)" } }, undefined],
    ["a switch", 3, { xmin: { type: "dirichlet", value: "(t > 0.23)*exp(-10*y^2)" } }, undefined],
    ["a source in a disk", 7, {}, "30*(x^2 + y^2 < 0.1)*exp(-20*(t - 1)^2)"],
  ])("%s is not magnified at order %i, and gets a note", async (_name, order, sides, source) => {
    const peakAt = async (grid) => {
      const { field, notes } = await solve({
        domain: { ...box("neumann"), ...sides },
        grid,
        wave: { source, endTime: 1.5 },
      });
      return { notes, peak: Math.max(...field.raster({ width: 50 }).values.map(Math.abs)) };
    };
    const [hermite, differences] = [await peakAt({ spacing: 0.1, order }), await peakAt({ spacing: 0.02, order: 2 })];
    expect(Math.abs(hermite.peak / differences.peak - 1)).toBeLessThan(0.2);
    expect(hermite.notes).toEqual([expect.stringMatching(/followed only to the first degree/)]);
  });

  slowIt("noise fades in layers at the longest step", async () => {
    const domain = {
      shape: "box",
      min: [0, 0],
      max: [4, 1],
      boundary: "periodic",
      xmin: "dirichlet",
      xmax: "absorbing",
    };
    const energies = await noiseEnergies({ domain, grid: { spacing: 1, order: 5 } }, 8000, 4, { cfl: 1 });
    expect(energies[3]).toBeLessThan(0.01 * energies[0]);
  });
});

describe("open sides and sources", () => {
  const largestGap = ({ values }, other) =>
    Math.max(...values.flatMap((trace, probe) => [...trace].map((u, at) => Math.abs(u - other(probe, at)))));

  slowIt("layers return next to nothing", async () => {
    const common = {
      grid: { spacing: 0.1, order: 5 },
      wave: { initial: pulse, endTime: 3, timeStep: 0.08 },
      probes: [
        [0.95, 0],
        [0.95, 0.95],
        [-0.5, 0.9],
      ],
    };
    const [open, large] = [
      await solve({ ...common, domain: box("absorbing") }),
      await solve({ ...common, domain: box("neumann", 3) }),
    ];
    expect(largestGap(open.series, (probe, at) => large.series.values[probe][at])).toBeLessThan(2e-6);
  });

  it("a point source beside a soft wall has the Green's function less its image's", async () => {
    const wavelet = (time) => Math.exp(-(((time - 0.9) / 0.2) ** 2));
    const green = (distance, time) =>
      Array.from({ length: 2000 }, (_, step) => wavelet(time - distance * Math.cosh((step + 0.5) / 500))).reduce(
        (sum, value) => sum + value,
      ) /
      1000 /
      Math.PI;
    const { series } = await solve({
      domain: { shape: "box", min: [-1, -1.5], max: [1, 0], boundary: "dirichlet" },
      grid: { spacing: 0.025, order: 7 },
      wave: { pointSources: [{ at: [0.013, -1.42], wavelet }], endTime: 1.7 },
      probes: [[0.313, -1]],
    });
    const exact = (_probe, at) =>
      green(Math.hypot(0.3, 0.42), series.times[at]) - green(Math.hypot(0.3, 0.58), series.times[at]);
    expect(largestGap(series, exact)).toBeLessThan(2e-7);
  });
});

describe("collars", () => {
  const wave = planeWave(4, 3);
  const boundary = { type: "dirichlet", value: wave.u };
  const carry = (bodies, spacing = 0.08) =>
    solve({ domain: box(boundary), bodies, grid: { spacing, order: 5 }, wave: startFrom(wave, 0.1).wave });

  it.each([
    ...slow([
      "ten tight lobes",
      [{ shape: "curve", x: "0.3*(1 + 0.1*cos(10*s))*cos(s)", y: "0.3*(1 + 0.1*cos(10*s))*sin(s)", boundary }],
    ]),
    [
      "a notch",
      [
        {
          shape: "polygon",
          points: [
            [-0.4, -0.4],
            [0.4, -0.4],
            [0.4, 0],
            [0, 0],
            [0, 0.4],
            [-0.4, 0.4],
          ],
          cornerRadius: 0.06,
          boundary,
        },
      ],
    ],
    ["a body smaller than a cell", [circle([0.01, 0.02], 0.025, boundary)]],
    ...slow([
      "a body thinner than a cell",
      [{ shape: "ellipse", center: [0, 0], radii: [0.2, 0.035], angle: 25, boundary }],
    ]),
  ])("go round %s at the spacing given", async (_name, bodies) => {
    const { field, grid, notes } = await carry(bodies);
    expect([grid.spacing, notes]).toEqual([0.08, []]);
    expect(await largestError(field, wave.u)).toBeLessThan(2e-5);
  });

  it("make the spacing finer for a narrow gap, and say so", async () => {
    const { field, grid, notes } = await carry([circle([-0.35, 0], 0.2, boundary), circle([0.35, 0], 0.2, boundary)]);
    expect(grid.spacing).toBeLessThan(0.05);
    expect(notes).toEqual([expect.stringMatching(/The spacing is .* too little room/)]);
    expect(await largestError(field, wave.u)).toBeLessThan(1e-6);
  });

  it("refuse a far narrower one, with a spacing that works", async () => {
    const geometry = { domain: box("neumann"), bodies: [circle([0.72, 0], 0.2)] };
    const error = await createGrid({ ...geometry, grid: { spacing: 0.2, order: 3 } }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(GridError);
    expect((await createGrid({ ...geometry, grid: { spacing: error.suggestedSpacing, order: 3 } })).notes).toEqual([]);
  });
});

describe("the case", () => {
  const plain = {
    domain: box("dirichlet"),
    grid: { spacing: 0.1 },
    wave: { method: "hermite", initial: pulse, endTime: 0.2 },
  };
  const cube = { shape: "box", min: [-1, -1, -1], max: [1, 1, 1], boundary: "dirichlet" };

  it("has order 5 by default, and an odd order picks the method", async () => {
    expect((await solve(plain)).grid.order).toBe(5);
    expect((await solve({ ...plain, grid: { spacing: 0.1, order: 3 }, wave: { endTime: 0 } })).method).toBe("hermite");
  });

  it.each([
    [{ grid: { spacing: 0.1, order: 4 } }, /grid.order: must be 3, 5, 7 or 9/],
    [{ grid: { spacing: 0.1, order: 11 } }, /grid.order: must be 3, 5, 7 or 9/],
    [{ grid: { spacing: 0.1, order: 5 }, wave: { method: "imex", endTime: 1 } }, /must be even for the method imex/],
    [{ grid: { spacing: 0.1, order: 5 }, wave: undefined, poisson: {} }, /must be 2, 4, 6 or 8 for poisson/],
    [{ grid: { accuracy: 1e-4 } }, /grid.accuracy: is not promised with Hermite/],
    [{ grid: { spacing: 1e-5 } }, /at most 4 GiB/],
    [{ domain: box({ type: "robin", alpha: 1 }) }, /domain.boundary: is a Robin wall/],
    [{ domain: box("pec") }, /pec is a boundary for maxwell/],
    [{ bodies: [circle([0, -1], 0.3)] }, /meets a side of the box/],
    [{ bodies: [{ shape: "circle", center: [0, 0], radius: 0.3, material: { speed: 2 } }] }, /materials/],
    [
      { domain: cube, bodies: [{ ...circle([0, 0, 0], 0.3), shape: "sphere" }] },
      /bodies\[0\]: is a curved wall in three dimensions/,
    ],
    [{ domain: { ...cube, boundary: "absorbing" } }, /absorbing sides only in a plane/],
    [
      {
        domain: undefined,
        grid: {},
        components: [{ shape: "box", min: [0, 0], max: [1, 1], cells: [9, 9], boundary: "neumann" }],
      },
      /components: /,
    ],
    [{ wave: { ...plain.wave, cfl: 1.1 } }, /wave.cfl: must be at most 1/],
    [{ wave: { ...plain.wave, timeStep: 0.11 } }, /wave.timeStep: is too long/],
    [{ wave: { ...plain.wave, dissipation: 1 } }, /wave.dissipation: /],
    [{ wave: { ...plain.wave, speed: "1 + (x > 0.3)" } }, /wave.speed: changes too fast .* unstable/],
    [{ wave: { ...plain.wave, speed: "x" } }, /wave.speed: is -.* must be positive/],
    [{ wave: { ...plain.wave, initial: { u: "sqrt(x)" } } }, /wave.initial.u: is NaN/],
    ...slow([
      { grid: { spacing: 0.1, order: 9 }, wave: { ...plain.wave, speed: "1 + 2*(x > 0.03)" } },
      /wave.speed: changes too fast .* unstable/,
    ]),
    [
      { bodies: [circle([0, 0], 0.3)], wave: { ...plain.wave, pointSources: [{ at: [0.6, 0], wavelet: "t^4" }] } },
      /from a curved wall/,
    ],
    [{ bodies: [circle([0, 0], 0.3)], probes: [[0.29, 0]] }, /probes\[0\]: .* in a body/],
  ])("refuses %j", async (change, message) => {
    await expect(solve({ ...plain, ...change })).rejects.toThrow(message);
  });

  it("reads formulas only within the box", async () => {
    const { notes } = await solve({
      ...plain,
      wave: { ...plain.wave, speed: "1 + 0*sqrt(1 - x^2)", source: "t*(1 + 0*sqrt(1 - y^2))" },
    });
    expect(notes).toEqual([]);
  });

  it("notes data that the cells do not resolve", async () => {
    const { notes } = await solve({ ...plain, wave: { ...plain.wave, initial: { u: "x^2 + y^2 < 0.3" } } });
    expect(notes).toEqual([expect.stringMatching(/wave.initial.u: changes too fast/)]);
  });

  slowIt("converges, from the spacing that its collars need", async () => {
    const study = await converge({
      ...plain,
      bodies: [circle([-0.5, -0.3], 0.25, "neumann")],
      grid: { spacing: 0.2, order: 3 },
      wave: { ...plain.wave, endTime: 0.6 },
    });
    expect(study.levels[1].spacing).toBeLessThan(0.7 * study.levels[0].spacing);
    expect(study.observedOrder).toBeGreaterThan(2.65);
    expect(study.levels[0].errorEstimate).toBeGreaterThan(study.levels[1].change);
  });

  it("steps by hand, frees its memory, and lends its grid to no other solver", async () => {
    const [engine, grid] = [
      await createEngine(),
      await createGrid({ domain: circle([0, 0], 1), grid: { spacing: 0.1, order: 5 } }),
    ];
    const solver = await createWaveSolver(engine, grid, { initial: pulse });
    const read = solver.probes([[0.3, 0.2]]);
    expect(read()[0]).toBeCloseTo(1, 5);
    solver.step(3);
    expect(read()[0]).toBeCloseTo(solver.field().sample([0.3, 0.2]), 13);
    solver.dispose();
    expect(engine.bytesInUse).toBe(0);
    await expect(createPoissonSolver(engine, grid, {})).rejects.toThrow(/odd orders are for Hermite/);
    engine.dispose();
  });

  slowIt("writes every file through the command", () => {
    const output = { files: ["png", "gif", "vtk", "npy", "csv"], snapshots: 2, width: 60, energy: true };
    const { json, path } = scratchFolder(
      JSON.stringify({ ...plain, bodies: [circle([-0.3, -0.3], 0.2)], probes: [[0, 0]], output }),
    );
    expect(json("run", "case.yaml", "--out", "out").method).toBe("hermite");
    expect(readdirSync(path("out"))).toEqual(
      expect.arrayContaining(["field.gif", "field.vtm", "field.npy", "probes.csv", "energy.csv"]),
    );
    expect(json("grid", "case.yaml", "--out", "out").grid).toMatchObject({ components: 2, order: 5 });
  });
});
