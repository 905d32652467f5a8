import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { converge, ConvergenceError, createEngine, createGrid, createPoissonSolver, solve } from "../src/index.js";
import { scratchFolder } from "./support/command.js";
import { boxFor, ellipseFor, largestError, refinementStudy } from "./support/exact.js";
import { scenes, square } from "./support/multigrid.js";
import { slow, slowIt } from "./support/tiers.js";

const solution = {
  u: "sin(5*x + 1)*cos(4*y + 2)",
  ux: "5*cos(5*x + 1)*cos(4*y + 2)",
  uy: "(-4)*sin(5*x + 1)*sin(4*y + 2)",
};
const coefficient = "exp(0.8*x - 0.5*y^2)";
const equations = {
  plain: { source: `41*${solution.u}` },
  "screened and varying": {
    coefficient,
    screening: 7,
    source: `7*${solution.u} + ${coefficient}*(41*${solution.u} - 0.8*${solution.ux} + y*${solution.uy})`,
  },
};

/** The problem on a box with a round hole, by the number of cells in a unit length. */
function holed(order, type, poisson) {
  return (cells) => ({
    domain: boxFor([type, "neumann", "dirichlet", type], solution, [-1.2, -1.1], [1.2, 1.1]),
    bodies: [ellipseFor(type, solution, [0.05, -0.03], [0.5, 0.5], -1)],
    grid: { spacing: 1 / cells, order },
    poisson: { ...poisson, tolerance: 1e-14 },
    exact: solution.u,
  });
}

describe.each([4, ...slow(2, 6)])("order %i is observed", (order) => {
  it.each([...slow(["dirichlet", "plain"], ["neumann", "screened and varying"]), ["robin", "screened and varying"]])(
    "on %s walls, for the %s equation",
    async (type, equation) =>
      expect((await refinementStudy(holed(order, type, equations[equation]), [60, 100])).order).toBeGreaterThan(
        order - 0.4,
      ),
  );
});

it.each([
  { multigrid: { levels: 1 } },
  { multigrid: { cycle: "V", start: "zero" } },
  { multigrid: { smoother: "jacobi" } },
  { krylov: "gmres" },
])("%j gives the same solution as the default", async (change) => {
  const { exact, ...input } = holed(4, "robin", equations["screened and varying"])(20);
  const [usual, changed] = [await solve(input), await solve({ ...input, poisson: { ...input.poisson, ...change } })];
  expect(await largestError(usual.field, exact)).toBeLessThan(1e-3);
  expect(changed.sample([0.7, 0.4])).toBeCloseTo(usual.sample([0.7, 0.4]), 11);
});

it("full multigrid alone comes near the error of the grid", async () => {
  const { exact, ...input } = holed(2, "robin", equations.plain)(80);
  const [first, last] = [
    await solve({ ...input, poisson: { ...equations.plain, tolerance: 0.1 } }),
    await solve(input),
  ];
  expect(first.iterations).toBe(1);
  expect(await largestError(first.field, exact)).toBeLessThan(2 * (await largestError(last.field, exact)));
});

it.each([151, ...slow(199, 256)])(
  "order 4 around two bodies, %i cells across, reaches 1e-10 within 10 cycles",
  async (cells) => {
    const { iterations, residual, residuals } = await solve({
      ...scenes["two bodies"](cells, 4, "dirichlet"),
      poisson: { source: "1 + x*y" },
    });
    expect(iterations).toBeLessThanOrEqual(10);
    expect(residual).toBeLessThan(1e-10);
    expect(residuals).toHaveLength(iterations);
  },
);

describe("a lone box in a uniform medium", () => {
  const [held, free] = ["dirichlet", "neumann"].map((type) => ({ type, value: "sin(x + 2*y)" }));
  const sides = {
    held: { boundary: held },
    free: { boundary: free },
    mixed: { boundary: held, xmax: free, ymin: free },
    "half periodic": { boundary: free, xmin: "periodic", xmax: "periodic" },
    periodic: { boundary: "periodic" },
  };
  const inBox = (name, order, max, more = {}) => ({
    domain: { shape: "box", min: max.map(() => 0), max, ...sides[name] },
    grid: { spacing: 0.04, order },
    poisson: { source: "exp(sin(2*pi*x) + y)", coefficient: 1.5, tolerance: 1e-11, ...more },
  });
  const expectLikeMultigrid = async (input, mostIterations, options = {}) => {
    const [direct, cycled] = [
      await solve(input, options),
      await solve({ ...input, poisson: { ...input.poisson, multigrid: {} } }),
    ];
    expect(direct.hierarchy.levels.map(({ method }) => method)).toEqual(["transforms"]);
    expect(cycled.hierarchy.levels.length).toBeGreaterThan(1);
    expect(direct.iterations).toBeLessThanOrEqual(mostIterations);
    expect(direct.imbalance ?? 0).toBeCloseTo(cycled.imbalance ?? 0, 8);
    const [found, expected] = [direct, cycled].map(({ field }) => field.blocks()[0].values);
    expect(Math.max(...found.map((value, index) => Math.abs(value - expected[index])))).toBeLessThan(1e-8);
  };

  describe.each(Object.keys(sides))("with %s sides", (name) => {
    it.each([
      [2, 1],
      [4, 3],
      [6, 3],
      [8, 3],
    ])("is solved by transforms at order %i, in at most %i passes", (order, most) =>
      expectLikeMultigrid(inBox(name, order, [2, 1.31]), most),
    );

    it("is so with screening, in three dimensions and on the js backend", async () => {
      await expectLikeMultigrid(inBox(name, 2, [1, 0.6, 0.55], { screening: 3 }), 1);
      await expectLikeMultigrid(inBox(name, 2, [1, 0.6, 0.55]), 1, { backend: "js" });
    });
  });

  it.each([
    ["a Robin wall", square(40, 2, { type: "robin", alpha: 2 })],
    ["a large prime number of cells", square(101)],
  ])("is left to multigrid if it has %s", async (_what, geometry) =>
    expect((await solve({ ...geometry, poisson: { source: 1 } })).hierarchy.levels.length).toBeGreaterThan(1),
  );
});

it.each([{}, { multigrid: {} }])("round-off is recognised and reported, with %j", async (more) => {
  const { atRoundOff, residual, iterations, notes } = await solve({
    ...square(400, 4),
    poisson: { source: 1, tolerance: 1e-14, ...more },
  });
  expect([atRoundOff, notes]).toEqual([true, [expect.stringMatching(/round-off allows no less/)]]);
  expect(residual).toBeLessThan(1e-11);
  expect(iterations).toBeLessThanOrEqual(10);
});

it("GMRES takes over from slow cycles, and without it they end in an error with their residuals", async () => {
  const slow = { source: 1, multigrid: { smoother: "jacobi", sweeps: [1, 0] }, maxIterations: 45 };
  expect((await solve({ ...square(64, 4), poisson: slow })).residual).toBeLessThan(1e-10);
  const error = await solve({ ...square(64, 4), poisson: { ...slow, krylov: "none" } }).catch((reason) => reason);
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.residuals).toHaveLength(45);
});

it("a problem that nothing drives has the solution 0, with no cycle", async () => {
  const { iterations, probes } = await solve({ ...square(40), poisson: {}, probes: [[0.3, 0.4]] });
  expect([iterations, probes[0].u]).toEqual([0, 0]);
});

describe("with no wall that holds the field", () => {
  const odd = { u: "sin(3*x)*cos(2*y)", ux: "3*cos(3*x)*cos(2*y)", uy: "(-2)*sin(3*x)*sin(2*y)" };
  const ring = (added, more = {}) => ({
    domain: ellipseFor("neumann", odd, [0, 0], [1.2, 1], 1),
    bodies: [ellipseFor("neumann", odd, [0, 0.1], [0.3, 0.3], -1)],
    grid: { spacing: 0.02 },
    poisson: { source: `13*${odd.u} + ${added}`, ...more },
  });

  it("a balanced problem has the solution whose mean is 0", async () => {
    const { field, imbalance, notes, iterations } = await solve(ring(0));
    expect(await largestError(field, odd.u)).toBeLessThan(2e-5);
    expect(Math.abs(imbalance)).toBeLessThan(1e-5);
    expect(notes).toEqual([expect.stringMatching(/mean of 0/)]);
    expect(iterations).toBeLessThanOrEqual(8);
  });

  it.each([{}, { krylov: "gmres" }, ...slow({ multigrid: { levels: 1 } })])(
    "an incompatible source is reported, with %j",
    async (more) => {
      const { field, imbalance, notes } = await solve(ring(0.25, more));
      expect(imbalance).toBeCloseTo(0.25, 5);
      expect(notes[1]).toMatch(/^poisson.source: is incompatible.* 0.25 taken from the source/);
      expect(await largestError(field, odd.u)).toBeLessThan(2e-5);
    },
  );

  it("a periodic box has its Fourier modes", async () => {
    const mode = "sin(2*pi*x)*cos(4*pi*y)";
    const { field } = await solve({ ...square(67, 6, "periodic"), poisson: { source: `20*pi^2*${mode}` } });
    expect(await largestError(field, mode)).toBeLessThan(1e-7);
  });

  it("two regions that are cut off from each other are refused", async () => {
    const room = (x) => ({ shape: "box", min: [x, 0], max: [x + 1, 1], cells: [20, 20], boundary: "neumann" });
    await expect(solve({ components: [room(0), room(2)], poisson: { source: "x" } })).rejects.toThrow(
      /no single solution/,
    );
  });
});

it.each([...slow(0.2, 0.85), 0.97])(
  "a point source %f from the middle of a disk has its Green's function",
  async (x) => {
    const { probes } = await solve({
      domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" },
      grid: { spacing: 0.02 },
      poisson: { coefficient: 2, pointSources: [{ at: [x, 0], amplitude: 3 }] },
      probes: [
        [-0.5, 0.3],
        [0.6, 0.6],
      ],
    });
    for (const { at, u } of probes) {
      const exact =
        (3 / (4 * Math.PI)) * Math.log((x * Math.hypot(at[0] - 1 / x, at[1])) / Math.hypot(at[0] - x, at[1]));
      expect(Math.abs(u / exact - 1)).toBeLessThan(1e-4);
    }
  },
);

slowIt("an accuracy is kept, and converge shows the order", async () => {
  const { exact, ...input } = holed(4, "neumann", equations["screened and varying"])(20);
  const poisson = equations["screened and varying"];
  const { field, accuracy } = await solve({ ...input, poisson, grid: { accuracy: 1e-6 } });
  expect(accuracy.basis).toBe("second grid");
  expect(await largestError(field, exact)).toBeLessThan(1e-6);
  expect((await converge({ ...input, poisson })).observedOrder).toBeGreaterThan(3.5);
});

describe("a solver made by hand", async () => {
  const grid = await createGrid(scenes["two bodies"](120, 4, { type: "dirichlet", value: "x" }));

  it("takes source after source, prints its levels, and frees its memory", async () => {
    const engine = await createEngine();
    const solver = await createPoissonSolver(engine, grid, { source: 1 });
    const results = await Promise.all([solver.solve(), solver.solve({ source: 3 }), solver.solve({ source: 2 })]);
    const [first, third, second] = results.map(({ field }) => field.sample([0, 0.5]));
    expect(Math.abs(third - first)).toBeGreaterThan(0.01);
    expect((first + third) / 2).toBeCloseTo(second, 9);
    expect(String(solver.hierarchy).split("\n")).toHaveLength(solver.hierarchy.levels.length + 1);
    solver.dispose();
    expect(engine.bytesInUse).toBe(0);
    await expect(solver.solve()).rejects.toMatchObject({ code: "disposed" });
  });

  it("gives a linear preconditioner, with which Richardson's iteration finds the same solution", async () => {
    const engine = await createEngine();
    const solver = await createPoissonSolver(engine, grid, { source: "cos(x*y)" });
    const { rightSide, multiply, precondition, toField } = await solver.system();
    const other = rightSide.map((_, index) => Math.sin(index));
    const [first, second, ofSum] = [rightSide, other, rightSide.map((value, index) => value + 2 * other[index])].map(
      precondition,
    );
    expect(Math.max(...ofSum.map((value, index) => Math.abs(value - first[index] - 2 * second[index])))).toBeLessThan(
      1e-12,
    );
    let guess = first;
    for (let iteration = 0; iteration < 7; iteration++)
      guess = precondition(multiply(guess).map((value, index) => rightSide[index] - value)).map(
        (value, index) => value + guess[index],
      );
    expect(toField(guess).sample([-0.6, 0.51])).toBeCloseTo((await solver.solve()).field.sample([-0.6, 0.51]), 8);
    expect(() => multiply([1, 2])).toThrow(/must have \d+ finite numbers/);
    engine.dispose();
  });
});

slowIt("the command prints the levels and the residuals, and writes its files", () => {
  const { overset, json, path } = scratchFolder(`
domain: { shape: circle, center: [0, 0], radius: 1, boundary: dirichlet }
grid: { spacing: 0.03 }
poisson: { source: 4 }
probes: [[0.5, 0]]
output: { files: [png, csv, vtk, npy] }`);
  const { probes, iterations, residuals, hierarchy } = json("run", "case.yaml");
  expect(probes[0].u).toBeCloseTo(0.75, 6);
  expect([residuals.length, hierarchy.levels.at(-1).method]).toEqual([iterations, "LU"]);
  expect(overset("run", "case.yaml", "--out", "out").stdout).toMatch(
    /level +points.*cycle +residual.*field.png, .*field.vtm/s,
  );
  expect(readFileSync(path("out/residuals.csv"), "utf8").trim().split("\n")).toHaveLength(iterations + 1);
});

const disk = (boundary) => ({ shape: "circle", center: [0, 0], radius: 1, boundary });

it.each([100, 1e4, 1e9])("a Robin wall with alpha %d takes few cycles, on a disk and in a box", async (alpha) => {
  const [boundary, rest] = [
    { type: "robin", alpha },
    { grid: { spacing: 0.04 }, poisson: { source: 4 } },
  ];
  const [round, boxed] = [
    await solve({ domain: disk(boundary), ...rest }),
    await solve({ ...square(25, 4, boundary), ...rest }),
  ];
  expect(await largestError(round.field, `1 - x^2 - y^2 + ${2 / alpha}`)).toBeLessThan(1e-6);
  expect(Math.max(round.iterations, boxed.iterations)).toBeLessThanOrEqual(9);
});

it("the mean of an all-Neumann solution is 0 to the grid's order", async () => {
  const problemAt = (cells) => ({
    domain: disk("neumann"),
    grid: { spacing: 1 / cells },
    poisson: { source: "8 - 16*(x^2 + y^2)" },
    exact: "(1 - x^2 - y^2)^2 - 1/3",
  });
  const { errors, order } = await refinementStudy(problemAt, [25, 70]);
  expect(order).toBeGreaterThan(3.65);
  expect(errors[1]).toBeLessThan(1e-6);
});

describe("screening", () => {
  const run = (order, poisson, boundary) => solve({ ...square(25, order, boundary), poisson, probes: [[0.04, 0.5]] });

  it("that makes a layer thinner than a cell is noted or refused", async () => {
    await expect(run(4, { screening: 1e6, source: 1e6 })).rejects.toThrow(
      /screening.*layer 0.001 thick.*spacing of 0.001/,
    );
    const { notes, probes } = await run(2, { screening: 1e6, source: 1e6 });
    expect(notes.join()).toMatch(/does not resolve/);
    expect(probes[0].u).toBeCloseTo(1, 2);
    expect((await run(4, { screening: 400, source: 400 })).notes).toEqual([]);
  });

  it("of any strength is solved where it makes no layer", async () => {
    const u = "sin(pi*x)*sin(pi*y)";
    const { field, notes } = await run(4, { screening: 1e6, source: `(1e6 + 2*pi^2)*${u}` });
    expect(await largestError(field, u)).toBeLessThan(1e-6);
    expect(notes).toEqual([]);
  });

  it("that barely holds the field is noted", async () =>
    expect((await run(4, { screening: 1e-6, source: "cos(pi*x)" }, "neumann")).notes.join()).toMatch(/magnified/));
});

it("hand-built cells that are far taller than wide at a wall are refused, but at order 2", async () => {
  const boundary = { type: "dirichlet", value: "x*y" };
  const at = (order) =>
    solve({
      components: [
        { shape: "annulus", center: [0, 0], radii: [1, 4], cells: [300, 10], inner: boundary, outer: boundary },
      ],
      grid: { order },
      poisson: {},
    });
  await expect(at(4)).rejects.toThrow(/^components: the cells at the wall .* over 10 times as tall/);
  expect(await largestError((await at(2)).field, "x*y")).toBeLessThan(0.01);
});
