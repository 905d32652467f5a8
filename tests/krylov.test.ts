// The Krylov library, on small dense matrices whose solutions and eigenvalues are known.
import { afterAll, describe, expect, it } from "vitest";
import { matrixFunctions } from "../src/algebra/exponential.js";
import { Basis } from "../src/algebra/krylov/basis.js";
import { deflated } from "../src/algebra/krylov/deflation.js";
import { gmres } from "../src/algebra/krylov/gmres.js";
import { krylovSchur } from "../src/algebra/krylov/krylov-schur.js";
import { biconjugateGradientsStabilized, conjugateGradients } from "../src/algebra/krylov/short-recurrences.js";
import { createEngine } from "../src/index.js";
import { seededRandom } from "./support/scenes.js";

const engines = [await createEngine({ backend: "simd" }), await createEngine({ backend: "js" })];
afterAll(() => engines.forEach((engine) => engine.dispose()));

const size = 61;
const indices = Array.from({ length: size }, (_, index) => index);
const matrixOf = (entry) => indices.map((row) => indices.map((column) => entry(row, column)));
const times = (matrix, values) =>
  matrix.map((row) => row.reduce((sum, entry, column) => sum + entry * values[column], 0));
const operatorOf = (matrix) => (source, target) => target.values.set(times(matrix, source.values));
const complexOperatorOf = (re, im) =>
  operatorOf([
    ...re.map((row, at) => [...row, ...im[at].map((entry) => -entry)]),
    ...re.map((row, at) => [...im[at], ...row]),
  ]);

const random = seededRandom(7);
const noise = matrixOf(() => (random() - 0.5) / 10);
const skewed = matrixOf((row, column) => noise[row][column] + (row === column ? 1 + row / 20 : 0));

/** Solves for a known solution. Returns the largest error, and the residuals on the way. */
async function run(engine, solver, apply, length = size, mostIterations = 500) {
  const arena = engine.createArena();
  const [exact, rightSide, solution] = [0, 1, 2].map(() => arena.vector(length));
  exact.values.set(Array.from({ length }, (_, index) => Math.sin(index * index)));
  apply(exact, rightSide);
  const [residuals, before] = [[], engine.bytesInUse];
  const goesOn = (residual) => residuals.push(residual) < mostIterations;
  const hasConverged = await solver(arena, { apply, rightSide, solution, target: 1e-12, goesOn });
  expect(engine.bytesInUse).toBe(before);
  const error = Math.max(...solution.values.map((value, index) => Math.abs(value - exact.values[index])));
  arena.dispose();
  return { hasConverged, error, residuals };
}

describe.each(engines)("on $backend", (engine) => {
  it.each([
    ["GMRES", gmres({ restart: 100 })],
    ["restarted GMRES", gmres({ restart: 4 })],
    ["BiCGSTAB", biconjugateGradientsStabilized],
  ])("%s solves a nonsymmetric system, and gives up when told", async (_, solver) => {
    const { hasConverged, error } = await run(engine, solver, operatorOf(skewed));
    expect(hasConverged).toBe(true);
    expect(error).toBeLessThan(1e-11);
    expect(await run(engine, solver, operatorOf(skewed), size, 3)).toMatchObject({
      hasConverged: false,
      residuals: { length: 3 },
    });
  });

  it("complex GMRES takes as many iterations as there are distinct eigenvalues", async () => {
    const [re, im] = [Math.cos, Math.sin].map((part) =>
      matrixOf((row, column) => (row === column ? part(row % 5) : 0)),
    );
    const { error, residuals } = await run(
      engine,
      gmres({ restart: 30, isComplex: true }),
      complexOperatorOf(re, im),
      2 * size,
    );
    expect(residuals).toHaveLength(5);
    expect(error).toBeLessThan(1e-12);
  });

  it("flexible GMRES takes a preconditioner that changes", async () => {
    let calls = 0;
    const precondition = (source, target) => {
      const wobble = 1 + 0.05 * Math.sin(calls++);
      target.values.set(source.values.map((value, row) => value / skewed[row][row] ** wobble));
    };
    const flexible = await run(engine, gmres({ restart: 100, precondition }), operatorOf(skewed));
    expect(flexible.error).toBeLessThan(1e-11);
    expect(flexible.residuals.length).toBeLessThan(
      (await run(engine, gmres({ restart: 100 }), operatorOf(skewed))).residuals.length,
    );
  });

  it("CG solves a system that is symmetric in a weighted product", async () => {
    const weights = matrixOf((row, column) => (row === column ? 1 + (row % 7) : 0));
    const matrix = matrixOf((row, column) => (skewed[row][column] + skewed[column][row]) / weights[row][row]);
    const { error, residuals } = await run(engine, conjugateGradients(operatorOf(weights)), operatorOf(matrix));
    expect(error).toBeLessThan(1e-10);
    expect(residuals.length).toBeLessThan(size);
  });

  it("deflation by inexact vectors is exact, and saves iterations", async () => {
    const matrix = matrixOf((row, column) =>
      row === column ? (row < 4 ? 10 ** (-row / 2 - 1) : 1 + row / 200) : column > row ? noise[row][column] / 10 : 0,
    );
    const arena = engine.createArena();
    const fill = (index, vector) =>
      vector.values.set(indices.map((row) => (row === index ? 1 : 1e-7 * noise[row][index])));
    const solver = await deflated(arena, gmres({ restart: 100 }), operatorOf(matrix), { length: size, count: 4, fill });
    const [plain, helped] = [
      await run(engine, gmres({ restart: 100 }), operatorOf(matrix)),
      await run(engine, solver, operatorOf(matrix)),
    ];
    expect(helped.error).toBeLessThan(1e-8);
    expect(helped.residuals.length).toBeLessThan(0.6 * plain.residuals.length);
    arena.dispose();
  });

  it("Krylov–Schur finds the rightmost eigenvalues through restarts, a complex pair among them", async () => {
    const matrix = matrixOf((row, column) =>
      row === column ? 1 - (row === 2 ? 1 : row) / 50 : column > row ? noise[row][column] / 10 : 0,
    );
    [matrix[1][2], matrix[2][1]] = [0.1, -0.1];
    const arena = engine.createArena();
    const basis = new Basis(arena, size, 20);
    basis.at(0).values.set(noise[0]);
    const search = {
      apply: operatorOf(matrix),
      locked: 0,
      size: 18,
      tolerance: 1e-11,
      nextTolerance: 1e-3,
      onLook() {},
    };
    const values = await krylovSchur(basis, { ...search, countWanted: () => 5 });
    [1, 0.98, 0.98, 0.94, 0.92].forEach((value, index) => expect(values[index]).toBeCloseTo(value, 9));
    // The matrix is triangular by blocks, so their subspace is that of the first five axes.
    for (const index of values.keys()) expect(Math.hypot(...basis.at(index).values.subarray(5))).toBeLessThan(1e-8);
    arena.dispose();
  });

  it("the exponential and ψ of a complex spectrum match their scalar values", async () => {
    const eigenvalue = (row) => [-5 * row, 40 * Math.sin((Math.PI * row) / size) ** 2 * (row % 2)];
    const [re, im] = [0, 1].map((part) => matrixOf((row, column) => (row === column ? eigenvalue(row)[part] : 0)));
    const arena = engine.createArena();
    const exponent = {
      apply: complexOperatorOf(re, im),
      length: 2 * size,
      time: 0.5,
      shift: 0.3,
      centre: -150,
      radius: 160,
    };
    const { exponential, psi } = matrixFunctions(arena, exponent);
    const [ones, first, second] = [0, 1, 2].map(() => arena.vector(2 * size));
    ones.values.fill(1, 0, size);
    await exponential(ones, first);
    await psi(ones, second);
    for (const row of indices) {
      const [x, y] = [-0.5 * (eigenvalue(row)[1] + 0.3), 0.5 * eigenvalue(row)[0]];
      const [a, b] = [Math.exp(x) * Math.cos(y), Math.exp(x) * Math.sin(y)];
      const [c, d] = [(a - 1) * x + b * y, b * x - (a - 1) * y].map((part) => part / (x * x + y * y));
      expect(Math.hypot(first.values[row] - a, first.values[size + row] - b)).toBeLessThan(1e-5);
      expect(Math.hypot(second.values[row] - c, second.values[size + row] - d)).toBeLessThan(1e-5);
    }
    arena.dispose();
  });
});
