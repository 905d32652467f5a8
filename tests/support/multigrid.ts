// Scenes for multigrid, and the rates at which its cycles reduce a random error.
import { VectorAlgebra } from "../../src/algebra/vectors.js";
import { toSteadyEquation } from "../../src/case/poisson-equation.js";
import { poisson } from "../../src/case/schema/poisson.js";
import { parse } from "../../src/case/schema/values.js";
import { createEngine, createGrid } from "../../src/index.js";
import { SteadySolver } from "../../src/solvers/poisson/steady-solver.js";
import { seededRandom } from "./scenes.js";

const box = (min, max, boundary) => ({ shape: "box", min, max, boundary });
const circle = (center, radius, boundary) => ({ shape: "circle", center, radius, boundary });

export function square(cells, order = 2, boundary = "dirichlet") {
  return { domain: box([0, 0], [1, 1], boundary), grid: { spacing: 1 / cells, order } };
}

/** Each takes the cells along the domain's longest side, an order, and a boundary for every wall. */
export const scenes = {
  /** Henshaw, "On multigrid for overlapping grids", has this one and the next two. */
  "circle in a channel, built by hand": (cells, order, boundary) => ({
    components: [
      { ...box([-2, -2], [2, 2], boundary), cells: [cells, cells] },
      { shape: "annulus", center: [0, 0], radii: [0.5, 0.8], cells: [cells, Math.round(cells / 16)], inner: boundary },
    ],
    grid: { order },
  }),
  "circle in a channel": (cells, order, boundary) => ({
    domain: box([-2, -2], [2, 2], boundary),
    bodies: [circle([0, 0], 0.5, boundary)],
    grid: { spacing: 4 / cells, order },
  }),
  shapes: (cells, order, boundary) => ({
    domain: box([-1.25, -1], [1.25, 1], boundary),
    bodies: [
      {
        shape: "polygon",
        points: [
          [0, 0],
          [0.866, -0.5],
          [0.866, 0.5],
        ],
        cornerRadius: 0.05,
        boundary,
      },
      circle([-0.5, 0.35], 0.25, boundary),
      { ...box([-1, -0.75], [-0.25, -0.25], boundary), cornerRadius: 0.05 },
    ],
    grid: { spacing: 2.5 / cells, order },
  }),
  "two bodies": (cells, order, boundary) => ({
    domain: box([-1.5, -1], [1.5, 1], boundary),
    bodies: [
      circle([-0.6, 0.2], 0.3, boundary),
      { shape: "ellipse", center: [0.6, -0.1], radii: [0.4, 0.2], angle: 45, boundary },
    ],
    grid: { spacing: 3 / cells, order },
  }),
  "a ring of nine cells, built by hand": (cells, order, boundary) => ({
    components: [
      { ...box([-2, -2], [2, 2], boundary), cells: [cells, cells] },
      { shape: "annulus", center: [0, 0], radii: [0.5, 0.5 + 36 / cells], cells: [cells, 9], inner: boundary },
    ],
    grid: { order },
  }),
  "a stretched ring": (cells, order, boundary) => {
    const radius = "(0.5 + 0.4*(exp(4*s) - 1)/(exp(4) - 1))";
    const [x, y] = ["cos", "sin"].map((name) => `${radius}*${name}(2*pi*r)`);
    const ring = { shape: "mapping", x, y, rmin: "periodic", rmax: "periodic", smin: boundary };
    return {
      components: [
        { ...box([-2, -2], [2, 2], boundary), cells: [cells, cells] },
        { ...ring, cells: [cells, Math.round(cells / 2.5)] },
      ],
      grid: { order },
    };
  },
  "a star with a hole": (cells, order, boundary) => ({
    domain: { shape: "curve", x: "(1 + 0.25*cos(5*s))*cos(s)", y: "(1 + 0.25*cos(5*s))*sin(s)", boundary },
    bodies: [circle([0.1, 0], 0.2, boundary)],
    grid: { spacing: 2.5 / cells, order },
  }),
  "a hole a quarter of a cell in radius": (cells, order, boundary) => ({
    domain: box([-1, -1], [1, 1], boundary),
    bodies: [circle([0.1, 0.03], 0.5 / cells, boundary)],
    grid: { spacing: 2 / cells, order },
  }),
};

/** The mean factor by which some cycles reduce the residual of a random error, and the levels. */
export async function cycleRate(geometry, problem = {}, { cycles = 8, backend } = {}) {
  const { composite, walls } = await createGrid(geometry);
  const engine = await createEngine({ backend });
  const equation = toSteadyEquation(await parse(poisson, { multigrid: {}, ...problem }));
  const { arena, multigrid, system, solution, rightSide } = new SteadySolver(
    engine.createArena(),
    composite,
    walls,
    equation,
    false,
  );
  const [{ residual }, algebra, random] = [multigrid.stages[0], new VectorAlgebra(arena), seededRandom(1)];
  const measure = () => {
    system.residual(solution, rightSide, residual);
    return algebra.norm(residual);
  };
  const { values } = solution;
  for (const index of system.indices) values[index] = random();
  system.constrain(solution);
  multigrid.adapts = true;
  const norms = [measure()];
  // A constant in the error stays, and its round-off would hide the last cycles.
  while (norms.length <= cycles && !(multigrid.isSingular && norms.at(-1) < 1e-12 * norms[0])) {
    multigrid.cycle(solution, rightSide);
    norms.push(measure());
  }
  const outcome = {
    rate: (norms.at(-1) / norms[0]) ** (1 / (norms.length - 1)),
    last: norms.at(-1) / norms.at(-2),
    levels: multigrid.summary,
    points: system.unknowns,
  };
  engine.dispose();
  return outcome;
}

/**
 * Table 6.2 of the same paper, for red-black sweeps on a square: the sweeps, whether operators are Galerkin's, the
 * relaxation, the smoothing and two-grid factors, and the rates of W and V cycles.
 */
export const publishedRates = [
  [[1, 1], false, 1, 0.0625, 0.074, 0.061, 0.092],
  [[1, 1], true, 1, 0.0625, 0.0625, 0.059, 0.058],
  [[1, 1], true, 1.1, 0.0734, 0.0388, 0.034, 0.037],
  [[2, 1], false, 1, 0.0335, 0.0523, 0.044, 0.064],
  [[2, 1], true, 1, 0.0335, 0.0284, 0.026, 0.034],
  [[2, 1], true, 1.1, 0.044, 0.0157, 0.014, 0.015],
].map(([sweeps, galerkin, relaxation, smoothing, twoGrid, W, V]) => ({
  cycle: { sweeps, galerkin, relaxation },
  smoothing,
  twoGrid,
  rates: { W, V },
}));
