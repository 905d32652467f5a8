// The iteration: its fixed point, its published counts, its accelerators, and how it fails.
import { describe, expect, it } from "vitest";
import { ConvergenceError, createEngine, createGrid, createHelmholtzSolver, solve } from "../src/index.js";
import { compareWithDirect } from "./support/direct.js";
import { green, published, squareFrequencies, unitSquare } from "./support/harmonic.js";
import { growthFromNoise } from "./support/lagged.js";
import { distance, openBox } from "./support/scattering.js";
import { slow, slowIt } from "./support/tiers.js";

const changed = (input, keys) => ({ ...input, helmholtz: { ...input.helmholtz, ...keys } });

/** A room with a pillar, driven by a source and through a wall. */
function room(sides = {}, pillar = "neumann", keys = {}) {
  return {
    domain: {
      shape: "box",
      min: [0, 0],
      max: [1, 0.9],
      boundary: "dirichlet",
      ymax: { type: "neumann", value: ["sin(pi*x)^4", 0] },
      ...sides,
    },
    bodies: [{ shape: "circle", center: [0.52, 0.44], radius: 0.15, boundary: pillar }],
    grid: { spacing: 1 / 30, order: 2 },
    helmholtz: { omega: 9.3, source: ["exp(-60*((x - 0.2)^2 + (y - 0.3)^2))", "x*y"], tolerance: 1e-12, ...keys },
    probes: [
      [0.2, 0.7],
      [0.8, 0.2],
    ],
  };
}

function expectSameProbes(first, second, tolerance) {
  const amplitude = Math.max(...first.probes.map(({ u }) => Math.hypot(...u)));
  expect(amplitude).toBeGreaterThan(0);
  first.probes.forEach(({ u }, probe) =>
    expect(distance(u, second.probes[probe].u)).toBeLessThan(tolerance * amplitude),
  );
}

describe("equals a direct solve to 1e-10 on a composite grid, with dissipation on", () => {
  const fourth = {
    components: [
      { shape: "box", min: [-0.8, -0.8], max: [0.8, 0.8], cells: [28, 28] },
      { shape: "annulus", center: [0, 0], radii: [0.6, 1], cells: [90, 9], outer: { type: "neumann", value: "x" } },
    ],
    helmholtz: { ...published.w5.helmholtz, speed: "1 + 0.2*x*y" },
  };
  it.each([
    ...slow(["in the real form, on W5's disk", published.w5]),
    ["in the real form, with complex data", room()],
    ...slow(["in the real form, at order 4 in a varying medium", fourth]),
    ["in the complex form, with an absorbing side", room({ xmax: { type: "absorbing", cells: 20 }, ymax: "neumann" })],
    [
      "in the complex form, with impedance and damping",
      room({ xmin: "impedance" }, { type: "impedance", impedance: [2, 1] }, { damping: "x" }),
    ],
  ])("%s", async (_, input) => {
    const { difference, result } = await compareWithDirect(input);
    expect(result.grid.components).toBeGreaterThan(1);
    expect(difference).toBeLessThan(1e-10);
    expect(result.residual).toBeLessThan(1e-11);
  });
});

slowIt("dissipation, periods and the backend do not move the solution", async () => {
  const open = room({ xmax: "absorbing", ymax: "neumann" });
  const plain = await solve(open);
  expectSameProbes(plain, await solve(changed(open, { dissipation: 0.3, periods: 12 })), 1e-10);
  expectSameProbes(plain, await solve(changed(open, { krylov: "bicgstab" }), { backend: "js" }), 1e-10);
});

describe("the published counts", () => {
  it("W1 takes 16 iterations, by GMRES or by CG", async () => {
    for (const krylov of ["gmres", "cg"]) expect((await solve(changed(published.w1, { krylov }))).iterations).toBe(16);
  });

  it("W2 takes as many on every grid", async () => {
    const counts = [];
    for (const cells of [32, 64, 128]) counts.push((await solve(published.w2(cells))).iterations);
    expect(new Set(counts).size).toBe(1);
    expect(counts[0]).toBeLessThanOrEqual(26);
  });

  it("W3's three frequencies share 12 iterations, and equal separate solves", async () => {
    const probes = [
      [0.3, 0.6],
      [0.7, 0.45],
    ];
    const together = await solve({ ...published.w3, probes });
    expect(together.iterations).toBe(12);
    for (const [index, one] of published.w3.helmholtz.excitations.entries())
      expectSameProbes(
        await solve({ ...unitSquare(64), helmholtz: { ...one, tolerance: 1e-12 }, probes }),
        together.solutions[index],
        1e-10,
      );
  });

  it("W5 takes 21 with explicit steps, or 12 with 16 modes deflated", async () => {
    const probes = [[0.3, -0.4]];
    const [plain, deflated] = [
      await solve({ ...changed(published.w5, { method: "explicit" }), probes }),
      await solve({ ...changed(published.w5, { method: "explicit", deflate: 16 }), probes }),
    ];
    expect([plain.iterations, deflated.iterations]).toEqual([21, 12]);
    expectSameProbes(plain, deflated, 1e-10);
  });

  it("W6 takes 6 and 9 when open, and 10 and 27 when closed", async () => {
    const counts = [];
    for (const boundary of ["impedance", "dirichlet"])
      for (const omega of [10.5, 20.5]) counts.push((await solve(published.w6(omega, boundary))).iterations);
    expect(counts).toEqual([6, 9, 10, 27]);
  });

  it("W8's count depends on neither frequency nor walls", async () => {
    const counts = [];
    for (const boundary of ["dirichlet", "neumann", "impedance"])
      for (const omega of [10, 40]) counts.push((await solve(published.w8(omega, boundary))).iterations);
    expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(3);
    expect(counts.slice(0, 2)).toEqual([27, 27]);
  });
});

it("CG weighs Neumann sides by a half", async () => {
  const input = {
    ...unitSquare(40, "neumann"),
    helmholtz: { omega: 15, source: "exp(-30*(x^2 + y^2))", tolerance: 1e-11 },
    probes: [[0.5, 0.2]],
  };
  const [first, second] = [await solve(input), await solve(changed(input, { krylov: "cg" }))];
  expectSameProbes(first, second, 1e-9);
  expect(second.iterations).toBeLessThanOrEqual(first.iterations + 4);
});

describe("MatExPre", () => {
  slowIt("gives a point source's field, in a matched layer as thick as the accuracy needs", async () => {
    const helmholtz = { omega: 8, pointSources: [{ at: [0.1, -0.2] }], method: "matexpre" };
    const { probes, accuracy } = await solve({
      domain: openBox(1),
      grid: { accuracy: 1e-3 },
      helmholtz,
      probes: [
        [0.8, 0.3],
        [-1, -1],
      ],
    });
    expect(accuracy.basis).toBe("second grid");
    for (const { at, u } of probes) expect(distance(u, green(8, [0.1, -0.2], at))).toBeLessThan(1e-4);
  });

  it("equals WaveHoltz in a closed box with a varying medium and an impedance side", async () => {
    const input = {
      ...room({ xmin: "impedance" }, "neumann", { speed: "1 + 0.3*y", tolerance: 1e-10 }),
      bodies: [],
      grid: { spacing: 0.05, order: 4 },
    };
    expectSameProbes(await solve(input), await solve(changed(input, { method: "matexpre" })), 1e-8);
  });
});

describe("many solves", () => {
  const open = { ...room({ xmax: "absorbing", ymax: "neumann" }), bodies: [] };

  it("several frequencies in one complex solve equal separate ones", async () => {
    const omega = [14, 6, 9.5];
    const { solutions, iterations } = await solve(changed(open, { omega, together: true }));
    expect(solutions.map((one) => [one.omega, one.iterations])).toEqual(omega.map((one) => [one, iterations]));
    for (const solution of solutions) {
      const alone = await solve({ ...changed(open, { omega: solution.omega }), domain: open.domain });
      // The layers are made for the whole band, and so differ.
      expectSameProbes(alone, solution, 2e-3);
    }
  });

  it("a sweep reuses its earlier solutions, and keeps only the first field", async () => {
    const lossy = changed({ ...room(), bodies: [] }, { damping: 1, tolerance: 1e-8 });
    const seen = [];
    const { solutions } = await solve(changed(lossy, { omega: { from: 8, to: 10, count: 41 } }), {
      onSolution: ({ field }) => void seen.push(field.omega),
    });
    expect(seen).toEqual(solutions.map(({ omega }) => omega));
    expect(solutions.map(({ field }) => field !== undefined).lastIndexOf(true)).toBe(0);
    const alone = await solve(changed(lossy, { omega: 9.65 }));
    expectSameProbes(alone, solutions[33], 1e-6);
    expect(solutions[33].iterations).toBeLessThan(alone.iterations / 3);
  });

  it("one solver takes source after source, in turn, and frees its memory", async () => {
    const [engine, input] = [await createEngine(), room({}, "neumann", { damping: 0.5, deflate: 4 })];
    const solver = await createHelmholtzSolver(engine, await createGrid(input), input.helmholtz);
    const drive = { omega: 7, pointSources: [{ at: [0.2, 0.2], amplitude: [0, 2] }] };
    const [own, other] = await Promise.all([solver.solve(), solver.solve(drive)]);
    const probesOf = ({ field }) => ({ probes: input.probes.map((at) => ({ u: field.sample(at) })) });
    expectSameProbes(await solve(input), probesOf(own), 1e-10);
    expectSameProbes(await solve(changed(input, { ...drive, source: 0 })), probesOf(other), 1e-10);
    await expect(solver.solve({}, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "aborted" });
    solver.dispose();
    expect(engine.bytesInUse).toBe(0);
    await expect(solver.solve()).rejects.toMatchObject({ code: "disposed" });
  });
});

describe("near a resonance", () => {
  const [, , , resonance] = squareFrequencies(32);
  const at = (omega, keys) => ({
    ...unitSquare(32),
    helmholtz: { omega, pointSources: [{ at: [0.25, 0.25] }], ...keys },
    probes: [[0.75, 0.25]],
  });

  it("the resonant mode is not lost, even at a loose tolerance, and there is a note", async () => {
    const omega = resonance * (1 + 1e-6);
    const { probes, notes } = await solve(at(omega, { tolerance: 1e-5 }));
    expect(probes[0].u[0] * (resonance ** 2 - omega ** 2)).toBeCloseTo(-4, 2);
    expect(notes).toEqual([expect.stringMatching(/near a resonance/)]);
  });

  it("on it, the solve fails with its history and the frequency", async () => {
    const error = await solve(at(resonance)).catch((reason) => reason);
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.residuals.length).toBeGreaterThan(5);
    expect(error.resonance).toBeCloseTo(resonance, 9);
    expect(error.message).toMatch(/resonance at omega = 8\.87/);
  });

  it("far from it, a solve that is cut short fails with none", async () => {
    await expect(solve(at(5.7, { maxIterations: 2 }))).rejects.toMatchObject({
      code: "not-converged",
      residuals: { length: 2 },
      resonance: undefined,
    });
  });
});

slowIt.each([4, 8])("at order %i, noise does not grow in a room whose small cells have inertia", async (order) => {
  const input = {
    domain: { shape: "circle", center: [0, 0], radius: 1.5, boundary: "neumann" },
    bodies: [{ shape: "ellipse", center: [0.1, 0], radii: [0.3, 0.15], boundary: "dirichlet" }],
    grid: { spacing: 0.04, order },
    helmholtz: { omega: 10 },
  };
  const { growth, hasInertia } = await growthFromNoise(input, 3000);
  expect(hasInertia).toBe(true);
  expect(growth).toBeLessThan(1);
});
