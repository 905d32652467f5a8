import { describe, expect, it } from "vitest";
import { range } from "../src/algebra/arrays.js";
import { solve } from "../src/index.js";
import { matterScratch } from "../src/runtime/matter-kernels.js";
import { plainMatter } from "../src/solvers/maxwell/matter.js";
import { kernelTerms } from "../src/solvers/maxwell/nonlocal.js";
import { expectBackendsAgree, maskedBox } from "./support/backends.js";
import { harmonicError, orderOf, rod, roughHistory, slab, square, strip, vacuum } from "./support/maxwell.js";
import * as atoms from "./support/atoms.js";
import * as cases from "./support/maxwell-cases.js";
import { bessel } from "./support/mie.js";
import { slow } from "./support/tiers.js";

const general = plainMatter(2, 1, [{ a0: 9, a1: 0.7, b0: 16, b1: 1 }]);
const metal = plainMatter(1, 1, [
  { a0: 200, a1: 0, b0: 0, b1: 1 },
  { a0: 0, a1: 3, b0: 0, b1: 0 },
]);
const inBodies = (matter) => (body) => (body === undefined ? vacuum : matter);

async function expectOrder(order, spacings, errorAt) {
  const errors = [];
  for (const spacing of spacings) errors.push(await errorAt(spacing));
  expect(orderOf(errors, spacings)).toBeGreaterThan(order - 0.3);
  return errors.at(-1);
}

it.each([0, 2, 4])("the kernels of matter agree at order %i", (order) =>
  expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
    const [{ length, runs }, components, oscillators, levels] = [
      maskedBox(whole, 2, 1),
      whole(1, 3),
      whole(1, 3),
      whole(0, 4),
    ];
    const arrays = [
      components,
      components,
      oscillators * components,
      oscillators * components,
      levels,
      7 * components,
    ].map((count) => vector(count * length));
    const table = numbers(12 + oscillators * (5 + 2 * levels) + levels ** 2).map((value) => value / 2);
    const sizes = arena.integers([components, oscillators, levels, length, length]);
    const scratch = arena.vector(matterScratch(components, oscillators, levels)).address;
    const total = kernels.stepMatter(
      arena.integers(runs.flat()),
      runs.length,
      sizes,
      arena.doubles(table),
      scratch,
      order,
      ...arrays.map(({ address }) => address),
    );
    return [total, ...arrays.flatMap(({ values }) => [...values])];
  }),
);

describe("orders", () => {
  it.each([
    ...slow(["silicon", "Ez", 4, plainMatter(12, 1)]),
    ["glass", "Hz", 4, plainMatter(2.25, 1)],
    ["glass", "Hz", 2, plainMatter(2.25, 1)],
    ...slow(["a general pole", "Hz", 4, general]),
    ["a magnetic conductor", "Hz", 4, "pmc"],
  ])("a rod of %s in %s has order %i", async (_name, polarization, order, fill) => {
    const setting = { shells: [[0.4, fill]], polarization, order, omega: 2 * Math.PI, half: 0.65, endTime: 0.4 };
    const error = await expectOrder(
      order,
      [1 / 60, 1 / 90],
      async (spacing) => (await cases.scattering({ ...setting, spacing })).E,
    );
    expect(error).toBeLessThan(order === 2 ? 5e-3 : fill.epsilon === 12 ? 3e-4 : 3e-5);
  });

  it("a mode of a conducting disk has order 4, in H and in its divergence too", async () => {
    const [coarse, fine] = [await cases.diskMode(1 / 15), await cases.diskMode(1 / 28)];
    for (const name of ["E", "Hz"]) expect(orderOf([coarse[name], fine[name]], [28, 15])).toBeGreaterThan(3.7);
    expect(fine.divergence).toBeLessThan(3e-6);
  });

  it.each([
    ["Ez", { ...general, mu: 1.5 }],
    ["Hz", { ...general, mu: 1.5 }],
    ["Hz", metal],
    [
      "Hz",
      {
        ...plainMatter(2, 1, [{ a0: 0, a1: 0, b0: 16, b1: 1, coupling: [12, -12], exchange: [0, 0] }]),
        relaxation: [
          [0, 0],
          [0, 0],
        ],
        populations: [0.9, 0.1],
      },
    ],
  ])("a plane interface meets Fresnel's formulas in %s at order 4", (polarization, matter) =>
    expectOrder(
      4,
      [1 / 40, 1 / 70],
      async (spacing) => (await cases.planeInterface({ matter, polarization, spacing })).E,
    ),
  );

  it("a wave decays in one pole at order 4", () =>
    expectOrder(4, [1 / 20, 1 / 40], (spacing) => cases.poleWave(1 / spacing)));

  it.each(["yee", "overset"])("a plane wave has order 2 by %s", async (method) => {
    expect(await expectOrder(2, [1 / 20, 1 / 40], (spacing) => cases.diagonalWave(1 / spacing, method))).toBeLessThan(
      3e-3,
    );
  });

  it("atoms converge at order 4 through an interface, and none is lost", async () => {
    const { field, populations, stray, moved } = await atoms.activePlane([1 / 40, 1 / 60, 1 / 90], 4, "Hz");
    for (const changes of [field, populations]) expect(orderOf(changes, [1.5, 1])).toBeGreaterThan(3.7);
    expect(stray).toBeLessThan(1e-14);
    expect(moved).toBeGreaterThan(1e-3);
  });

  it("a mode of a box with electric and magnetic walls has order 4 through its edges and corners", () => {
    const k = [Math.PI / 2, Math.PI, 2 * Math.PI];
    const amplitudes = [2, 1, -1];
    const exact = (point) =>
      range(3).map((axis) => [
        point.reduce(
          (value, x, other) => value * (other === axis ? Math.cos : Math.sin)(k[other] * x),
          amplitudes[axis],
        ),
        0,
      ]);
    const domain = { shape: "box", min: [0, 0, 0], max: [1, 1, 1], boundary: "pec", xmax: "pmc" };
    const setting = { polarization: "all", omega: Math.hypot(...k), endTime: 0.5, exact, holdsSides: false };
    return expectOrder(
      4,
      [1 / 10, 1 / 16],
      async (spacing) => (await harmonicError({ ...setting, geometry: { domain, grid: { spacing } } })).E,
    );
  });
});

it("the backends give one field", async () => {
  const run = (backend) =>
    solve(
      {
        domain: square(0.8, "engquist-majda"),
        bodies: [rod(0.4, { epsilon: 2, conductivity: 1, atoms: atoms.fourLevels })],
        grid: { spacing: 0.05 },
        maxwell: {
          polarization: "Hz",
          endTime: 1.2,
          incident: { direction: [2, 1], wavelet: { type: "gaussian", width: 0.15 } },
        },
        probes: [[-0.3, -0.1]],
      },
      { backend },
    );
  const [[simd], [javascript]] = [(await run("simd")).probes, (await run("js")).probes];
  expect(Math.abs(simd.Hz)).toBeGreaterThan(1e-2);
  for (const name of ["Ex", "Ey", "Hz"]) expect(simd[name]).toBeCloseTo(javascript[name], 11);
});

describe("noise does not grow", () => {
  it.each([
    ["round a rod of ε = 12", "Hz", square(0.8), [rod(0.4, {}, [0.03, 0.01])], plainMatter(12, 1), 4000],
    ["at a plane of ε = 1000", "Hz", { ...square(0.3), xmax: "pmc" }, [slab(0, 1)], plainMatter(1000, 1), 8000],
    ["at a plane from air to water", "Ez", square(0.3), [slab(0, 1)], plainMatter(1 / (830 * 19), 830), 8000],
    ["between non-local ends", "Ez", strip(-0.3, 0.3, 0.5, "nonlocal"), [], vacuum, 8000],
  ])("%s", async (_name, polarization, domain, bodies, matter, steps) => {
    const history = await roughHistory({
      geometry: { domain, bodies, grid: { spacing: 0.05 } },
      polarization,
      steps,
      looks: 40,
      matterOf: inBodies(matter),
    });
    expect(Math.max(...history.slice(-10))).toBeLessThan(1.05 * Math.max(...history.slice(0, 11)));
  });
});

describe("open sides", () => {
  it("the exponentials of the non-local kernel sum to J₁(t)/t", () => {
    for (const t of range(60).map((step) => 0.01 * 1.17 ** step)) {
      const sum = kernelTerms.reduce(
        (total, { rate, weight }) =>
          total + Math.exp(rate[0] * t) * (weight[0] * Math.cos(rate[1] * t) - weight[1] * Math.sin(rate[1] * t)),
        0,
      );
      expect(Math.abs(sum - bessel([t, 0], 2)[0][1][0] / t)).toBeLessThan(1e-7);
    }
  });

  /** The largest change in a series when the ends are moved out of reach. */
  async function echoOf(ends, spacing, across) {
    const [near, far] = await Promise.all(
      [1, 2.5].map((half) =>
        solve({
          domain: strip(-half, half, 1, ends),
          grid: { spacing },
          maxwell: { polarization: "Hz", endTime: 3, initial: { Hz: `exp(-30*x^2) * (${across})` } },
          probes: [[0.7, 0.1]],
        }),
      ),
    );
    return Math.max(
      ...near.series.values[0].Ey.map((value, sample) => Math.abs(value - far.series.values[0].Ey[sample])),
    );
  }

  it("non-local ends let out waves at every angle, at order 4", async () => {
    expect(
      await expectOrder(4, [1 / 40, 1 / 80], (spacing) => echoOf("nonlocal", spacing, "1 + cos(2*pi*y)")),
    ).toBeLessThan(1e-4);
  });

  it("Engquist and Majda's let out those that meet them squarely, and most of the rest", async () => {
    expect(await echoOf("engquist-majda", 1 / 30, "1")).toBeLessThan(1e-3);
    expect(await echoOf("engquist-majda", 1 / 30, "cos(2*pi*y)")).toBeLessThan(5e-2);
  });
});
