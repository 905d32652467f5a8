import { describe, expect, it } from "vitest";
import { CurvedWall } from "../src/geometry/curved-wall.js";
import { roundedPolygon } from "../src/geometry/rounded-polygon.js";
import { PointKind } from "../src/grid/component.js";
import { quadratureWeights } from "../src/grid/quadrature.js";
import { interpolateValues } from "../src/grid/sampling.js";
import { findDefect } from "../src/grid/validation.js";
import { createGrid, GridError } from "../src/index.js";
import { errorOf, planeWave, startFrom } from "./support/exact.js";
import { threeBodies } from "./support/rough.js";
import { randomScene, sceneTolerance } from "./support/scenes.js";
import { slow } from "./support/tiers.js";

const boundary = "dirichlet";
const room = { shape: "box", min: [-1, -1], max: [1, 1], boundary };
const circle = (center, radius) => ({ shape: "circle", center, radius, boundary });
const fourWalls = Array(4).fill(boundary);

describe("automatic grids", () => {
  it.each([1, 3, 6, 8, 35, ...slow(0, 4, 12)])(
    "random scene %i keeps cells within 2× and carries a plane wave",
    async (seed) => {
      const { exact, ...scene } = randomScene(seed);
      expect((await createGrid(scene)).summary.sizeRatio).toBeLessThanOrEqual(2);
      expect(await errorOf({ ...scene, exact })).toBeLessThan(sceneTolerance);
    },
  );

  it.each([3, 6])("random scene %i, with gaps from one cell up, carries a plane wave", async (seed) => {
    expect(await errorOf(randomScene(seed, { gapCells: 1 }))).toBeLessThan(sceneTolerance);
  });

  const wave = planeWave(4, 3);
  const wall = { type: "dirichlet", value: wave.u };
  const shapes = {
    "an L-shaped room": {
      domain: {
        shape: "polygon",
        points: [
          [0, 0],
          [2, 0],
          [2, 1],
          [1, 1],
          [1, 2],
          [0, 2],
        ],
        cornerRadius: 0.3,
      },
    },
    "a clockwise triangle": {
      bodies: [
        {
          shape: "polygon",
          points: [
            [-0.4, -0.3],
            [0, 0.5],
            [0.5, -0.2],
          ],
        },
      ],
    },
    "a polygon of 60 sides": {
      bodies: [
        {
          shape: "polygon",
          points: Array.from({ length: 60 }, (_, k) => [Math.cos, Math.sin].map((f) => 0.5 * f((k * Math.PI) / 30))),
        },
      ],
    },
    "a faintly rippled circle": {
      bodies: [{ shape: "curve", x: "(0.5 + 2e-5*cos(70*s))*cos(s)", y: "(0.5 + 2e-5*cos(70*s))*sin(s)" }],
    },
    "a box": { bodies: [{ shape: "box", min: [-0.5, -0.2], max: [0.4, 0.3] }] },
    "a bean": { bodies: [{ shape: "curve", x: "0.5*sin(s)", y: (s) => 0.22 * Math.cos(s) + 0.2 * Math.sin(s) ** 2 }] },
    "a wire thinner than a cell": { bodies: [circle([0.013, 0.02], 0.01)] },
    "two circles a cell apart": { bodies: [circle([-0.32, 0], 0.3), circle([0.32, 0], 0.3)] },
    "a circle that grid rows only touch": { bodies: [circle([0, 0], 0.4)] },
  };
  it.each(Object.entries(shapes))("%s carries a plane wave", async (_name, { domain = room, bodies = [] }) => {
    const scene = {
      domain: { ...domain, boundary: wall },
      bodies: bodies.map((body) => ({ ...body, boundary: wall })),
      grid: { spacing: 0.04 },
    };
    // The wave has 31 points per wavelength, so order 4 allows (25/31)⁴ of what it does in the random scenes.
    expect(await errorOf({ ...scene, ...startFrom(wave, 0.4) })).toBeLessThan(0.4 * sceneTolerance);
  });

  it.each([2, 4, 6, 8])("interpolation at order %i is exact for polynomials of that degree", async (order) => {
    const { composite } = await createGrid(threeBodies(order, fourWalls));
    const polynomial = ([x, y]) => (0.3 + 0.7 * x - 0.5 * y) ** order;
    const overlaps = composite.overlaps.filter(({ donor }) => donor.mapping.axes);
    expect(overlaps.length).toBeGreaterThanOrEqual(3);
    for (const overlap of overlaps) {
      const { donor, receiver, targets } = overlap;
      const [field, received] = [new Float64Array(composite.length), new Float64Array(receiver.length)];
      donor.mask.forEach(
        (kind, index) =>
          (field[donor.offset + index] =
            kind === PointKind.active ? polynomial(donor.position(donor.node(index))) : NaN),
      );
      interpolateValues([overlap], field, received);
      for (const target of targets)
        expect(Math.abs(received[target] - polynomial(receiver.position(receiver.node(target))))).toBeLessThan(1e-11);
    }
  });

  it("marching lets a concave corner have cells nearly twice as large as straight lines would", async () => {
    const { composite } = await createGrid({
      domain: {
        shape: "polygon",
        points: [
          [0, 0],
          [2, 0],
          [2, 2],
          [0, 2],
        ],
        cornerRadius: 0.2,
        boundary,
      },
      grid: { spacing: 0.05 },
    });
    const [collar] = composite.components;
    const { curve } = roundedPolygon(
      [
        [0, 0],
        [2, 0],
        [2, 2],
        [0, 2],
      ],
      0.2,
      [],
    );
    const radius = -1 / Math.min(...new CurvedWall(curve, "inside", []).samples.map(({ curvature }) => curvature));
    const sizes = Array.from({ length: collar.cells[0] }, (_, column) => collar.cellSize([column, 0]));
    // Straight lines would have met.
    expect(Math.min(...sizes) * (collar.cells[1] + collar.ghost)).toBeGreaterThan(1.2 * radius);
  });

  it("patches reach across a periodic side to the body beyond it", async () => {
    const bodies = [{ shape: "ellipse", center: [0.55, 0.7], radii: [0.4, 0.1], boundary }, circle([-0.75, 0.7], 0.2)];
    const { summary } = await createGrid({
      domain: { ...room, boundary: "periodic" },
      bodies,
      grid: { spacing: 0.04 },
    });
    expect(summary.sizeRatio).toBeLessThanOrEqual(2);
  });

  it("the components cover the region's area once", async () => {
    const { composite } = await createGrid(threeBodies(4, fourWalls));
    const area = 2.6 * 2.4 - Math.PI * (0.28 ** 2 + 0.36 * 0.28 + 0.33 ** 2 + 0.02 ** 2 / 2);
    expect(quadratureWeights(composite).reduce((sum, weight) => sum + weight) / area).toBeCloseTo(1, 3);
  });

  it("validation finds a grid that has been damaged", async () => {
    const { composite } = await createGrid(threeBodies(4, fourWalls));
    const [{ donor, corners, positions }] = composite.overlaps;
    expect(findDefect(composite)).toBeUndefined();
    positions[0] += 0.01;
    expect(findDefect(composite).problem).toMatch(/lies elsewhere/);
    donor.mask[corners[0]] = PointKind.unused;
    expect(findDefect(composite).problem).toMatch(/unused point/);
  });
});

it("a polygon's corner is cut as deep as an arc of the given radius would cut it", () => {
  const { curve } = roundedPolygon(
    [
      [0, 0],
      [4, 0],
      [4, 4],
      [0, 4],
    ],
    0.2,
    [],
  );
  const distances = new CurvedWall(curve, "outside", []).samples.map(({ x, y }) => Math.hypot(x, y));
  expect(Math.min(...distances)).toBeCloseTo(0.2 * (Math.SQRT2 - 1), 9);
});

describe("a grid that cannot be built", () => {
  const failureOf = (geometry) =>
    createGrid(geometry).then(
      () => undefined,
      (error) => error,
    );

  it.each([
    [
      "a box too thin for the order",
      { domain: { ...room, max: [1, -0.9] }, grid: { spacing: 0.05, order: 8 } },
      /order 8 needs 9 cells/,
    ],
    [
      "a hairline gap",
      { domain: room, bodies: [circle([-0.3, 0], 0.299), circle([0.3, 0], 0.299)], grid: { spacing: 0.1 } },
      /near \(-?0.001.*comes within 0.002.* of bodies/,
    ],
    [
      "a needle",
      {
        domain: room,
        bodies: [{ shape: "ellipse", center: [0, 0], radii: [0.5, 0.03], boundary }],
        grid: { spacing: 0.1 },
      },
      /near \(-?0.5.*bends too sharply/,
    ],
  ])("%s says where and why, and its spacing works", async (_name, geometry, message) => {
    const error = await failureOf(geometry);
    expect(error).toBeInstanceOf(GridError);
    expect(error.message).toMatch(message);
    expect(error.at).toHaveLength(2);
    const { summary } = await createGrid({ ...geometry, grid: { ...geometry.grid, spacing: error.suggestedSpacing } });
    expect(summary.order).toBe(geometry.grid.order ?? 4);
  });

  it("hand-built components that overlap too little list their orphans", async () => {
    const ring = { shape: "annulus", name: "ring", center: [0, 0], radii: [0.4, 0.5], cells: [90, 5], inner: boundary };
    const error = await failureOf({ components: [{ ...room, cells: [40, 40] }, ring] });
    expect(error).toMatchObject({ code: "grid-failed", path: ["components"] });
    expect(error.orphans.length).toBeGreaterThan(10);
    for (const { at } of error.orphans) expect(Math.abs(Math.hypot(...at) - 0.55)).toBeLessThan(0.16);
  });
});

it("among hand-built components, the higher priority keeps the overlap", async () => {
  const pointsOf = async (priority) => {
    const halves = [
      { ...room, name: "left", max: [0.5, 1], cells: [30, 40], xmax: "overlap", priority },
      { ...room, min: [-0.5, -1], cells: [30, 40], xmin: "overlap", priority: 0 },
    ];
    return (await createGrid({ components: halves })).summary.details.find(({ name }) => name === "left").points;
  };
  expect(await pointsOf(1)).toBe(30 * 39);
  expect(await pointsOf(-1)).toBeLessThan(15 * 39);
});
