import { expect, it } from "vitest";
import { magnitude, minus, plus, scaled } from "../src/algebra/complex.js";
import { solve } from "../src/index.js";
import { plainMatter } from "../src/solvers/maxwell/matter.js";
import { ball, names, orderOf, probeError, rod, roughHistory, square, vacuum } from "../tests/support/maxwell.js";
import * as atoms from "../tests/support/atoms.js";
import * as cases from "../tests/support/maxwell-cases.js";
import { manufacturedAtoms } from "../tests/support/manufactured-atoms.js";
import { cylinderSeries, sphereSeries } from "../tests/support/mie.js";
import { exampleCase } from "../tests/support/command.js";
import { listed, record, short } from "./support/record.js";

async function each(values, work) {
  const found = [];
  for (const value of values) found.push(await work(value));
  return found;
}

/** Holds some errors to an order, and to three times any that are published. Returns the observed order, as text. */
function expectErrors(errors, spacings, leastOrder, published = []) {
  const order = orderOf(errors, spacings);

  expect.soft(order).toBeGreaterThan(leastOrder);
  published.forEach((error, level) => expect.soft(errors[level]).toBeLessThan(3 * error));
  return order.toFixed(2);
}

function expectRow(name, errors, spacings, leastOrder, published = []) {
  record("light", name, {
    Errors: listed(errors, published),
    "Observed order": expectErrors(errors, spacings, leastOrder, published),
  });
}

const column = (runs, name) => runs.map((run) => run[name]);

it("published: a mode of a conducting disk", async () => {
  const spacings = [30, 56, 103, 226].map((lines) => 2 / lines);
  expectRow(
    "A mode of a conducting disk, Ex, 2/30 to 2/226",
    column(await each(spacings, cases.diskMode), "Ex"),
    spacings,
    3.79,
    [3.9e-5, 3.2e-6, 1.8e-7, 1.1e-8],
  );
});

it("published: a mode of a conducting can", async () => {
  const spacings = [1 / 20, 1 / 40];
  expectRow(
    "A mode of a conducting can, Ez, 1/20 and 1/40",
    column(await each(spacings, cases.canMode), "Ez"),
    spacings,
    3.64,
    [7.5e-3, 5.1e-4],
  );
});

it("published: a conducting cylinder", async () => {
  const spacings = [1 / 30, 1 / 60, 1 / 120];
  const runs = await each(spacings, (spacing) =>
    cases.scattering({ shells: [[0.5, "pec"]], polarization: "Hz", omega: 2 * Math.PI, half: 2, endTime: 3, spacing }),
  );
  expectRow("A conducting cylinder, Ey, 1/30 to 1/120", column(runs, "Ey"), spacings, 3.6, [6.0e-4, 4.1e-5, 2.7e-6]);
  expectRow("Its Hz", column(runs, "Hz"), spacings, 3.68, [1.3e-4, 8.3e-6, 5.2e-7]);
});

it("published: a dielectric cylinder", async () => {
  const spacings = [1 / 40, 1 / 80, 1 / 160];
  const runs = await each(spacings, (spacing) =>
    cases.scattering({
      shells: [[0.4, plainMatter(0.25, 1)]],
      polarization: "Hz",
      omega: 4 * Math.PI,
      half: 1,
      endTime: 1,
      spacing,
    }),
  );
  expectRow("A cylinder of ε = 1/4, Ey, 1/40 to 1/160", column(runs, "Ey"), spacings, 3.7, [1.2e-2, 7.9e-4, 5.0e-5]);
  record("light", "Its divergence", { Errors: listed(column(runs, "divergence")) });
  expect(runs[2].divergence).toBeLessThan(3 * 1.8e-5);
});

it("published: a conducting sphere", async () => {
  const spacings = [0.1, 0.05];
  const runs = await each(spacings, (spacing) =>
    cases.scattering({
      shells: [[0.5, "pec"]],
      polarization: "all",
      omega: 2 * Math.PI,
      half: 2,
      endTime: 3,
      spacing,
      wallResolution: 0.1 / spacing,
    }),
  );
  expectRow("A conducting sphere, Ex, 0.1 and 0.05", column(runs, "Ex"), spacings, 3.56, [1.3e-2, 9.3e-4]);
});

// The published wave runs along x with E along y. The series runs along z with E along x, so their x, y and z are its z, x and y.
it.each([
  [2, [0.1, 0.05], 1.7, [0.98, 0.18]],
  [4, [0.05, 0.025], 3.62, [4.2e-2, 2.8e-3]],
])("published: a dielectric sphere at order %i", async (order, spacings, leastOrder, published) => {
  const shells = [[1, plainMatter(0.25, 1)]];
  const runs = await each(spacings, (spacing) =>
    cases.scattering({
      shells,
      polarization: "all",
      omega: 2 * Math.PI,
      half: 1.8,
      endTime: 0.5,
      spacing,
      order,
      wallResolution: spacings[0] / spacing,
    }),
  );
  expectRow(
    `A sphere of ε = 1/4, Ex, p = ${order}, ${spacings.join(" and ")}`,
    column(runs, "Ex"),
    spacings,
    leastOrder,
    published,
  );
  for (const name of ["Ey", "Ez"]) expectErrors(column(runs, name), spacings, leastOrder);
});

it("published: Yee's scheme does not converge at the surface of that sphere", async () => {
  const spacings = [0.1, 0.05, 0.025];
  const runs = await each(spacings, cases.yeeSphere);
  const largest = column(column(runs, 0), "largest");
  record("light", "Its Ex by Yee's scheme, 0.1 to 0.025", {
    Errors: listed(largest, [0.95, 1.1, 1.2]),
    "Observed order": "None",
  });
  expect(largest[2]).toBeGreaterThan(largest[0]);
  [0.95, 1.1, 1.2].forEach((error, level) => expect(largest[level]).toBeLessThan(3 * error));
  [
    [1.54, [2.6e-2, 8.1e-3, 3.0e-3]],
    [0.83, [4.5e-3, 2.5e-3, 1.4e-3]],
    [0.94, [6.0e-3, 2.9e-3, 1.6e-3]],
  ].forEach(([order, published], axis) =>
    expectRow(
      `The mean error of that scheme's ${names[axis]}`,
      column(column(runs, axis), "mean"),
      spacings,
      order - 0.3,
      published,
    ),
  );
});

it.each([
  ["yee", [5.6e-3, 1.4e-3, 3.3e-4]],
  ["overset", [6.0e-3, 1.5e-3, 3.5e-4]],
])("published: a plane wave at order 2 by %s", async (method, published) => {
  expectRow(
    `A plane wave by the method ${method}, p = 2, 1/20 to 1/80`,
    await each([20, 40, 80], (cells) => cases.diagonalWave(cells, method)),
    [4, 2, 1],
    1.7,
    published,
  );
});

it("published: the resonances of a conducting ball", async () => {
  const { resonances } = await cases.ballResonances(0.07, 40);
  const errors = [2.743707, 3.870239, 4.493409, 4.97342, 5.763459, 6.116764].map((exact) =>
    Math.min(...resonances.map(({ omega }) => Math.abs(omega - exact))),
  );
  record(
    "light-series",
    "The six lowest resonances of a conducting unit ball, from a time series at a spacing of 0.07",
    { Error: short(Math.max(...errors)) },
  );
  expect(Math.max(...errors)).toBeLessThan(1e-3);
});

it("published: a soliton in two-level atoms", async () => {
  const reference = await atoms.soliton(1 / 32, 4);
  expect(reference[250]).toBeCloseTo(0.60521, 4);
  for (const [order, published] of [
    [2, [1.1e-1, 2.7e-2]],
    [4, [6.8e-4, 4.2e-5]],
  ]) {
    const errors = await each([1 / 4, 1 / 8], async (spacing) =>
      Math.max(...(await atoms.soliton(spacing, order)).map((value, at) => Math.abs(value - reference[at]))),
    );
    record("atoms", "A soliton in two-level atoms", {
      [`p = ${order}`]: expectErrors(errors, [2, 1], order - 0.3, published),
    });
  }
});

it("published: a wave in one general pole", async () => {
  expectRow(
    "A wave in one general pole, started exactly, 1/20 to 1/80",
    await each([20, 40, 80], cases.poleWaveFromTwoLevels),
    [4, 2, 1],
    3.9,
    [1.0e-5, 4.4e-7, 2.3e-8],
  );
  expectRow("The same, started from a case", await each([20, 40, 80], cases.poleWave), [4, 2, 1], 3.9);
});

it.each(
  [2, 4].flatMap((order) => [
    ["plane, Ez", order, [1 / 40, 1 / 80, 1 / 160], (spacings) => atoms.activePlane(spacings, order, "Ez")],
    ["plane, Hz", order, [1 / 40, 1 / 80, 1 / 160], (spacings) => atoms.activePlane(spacings, order, "Hz")],
    ["plane in space", order, [1 / 48, 1 / 72, 1 / 108], (spacings) => atoms.activePlane(spacings, order, "all")],
    ["rod, Ez", order, [1 / 40, 1 / 80, 1 / 160], (spacings) => atoms.activeRod(spacings, order, "Ez")],
    ["rod, Hz", order, [1 / 40, 1 / 80, 1 / 160], (spacings) => atoms.activeRod(spacings, order, "Hz")],
  ]),
)("four-level atoms: %s at order %i", async (name, order, spacings, run) => {
  const { field, stray } = await run(spacings);
  record("atoms", `Four-level atoms: ${name}`, {
    [`p = ${order}`]: expectErrors(field, spacings.slice(1), order - 0.3),
  });

  expect(stray).toBeLessThan(1e-14);
});

it.each(
  [2, 4].flatMap((order) => [
    ...["plane", "rod"].flatMap((body) =>
      ["Ez", "Hz"].map((polarization) => [
        body,
        polarization,
        order,
        body === "rod" && order === 4 ? [40, 60, 90, 135] : [40, 60, 90],
      ]),
    ),
    ["plane", "all", order, [16, 24, 36]],
  ]),
)("published: manufactured atoms behind a %s in %s at order %i", async (body, polarization, order, counts) => {
  const spacings = counts.map((count) => 1 / count);
  const runs = await each(spacings, (spacing) => manufacturedAtoms(body, polarization, order, spacing));
  const orders = ["E", "P", "N"].map((name) => expectErrors(column(runs, name), spacings, order - 0.3));
  record("manufactured-atoms", `A ${body}, ${polarization === "all" ? "in space" : polarization}`, {
    [`p = ${order}`]: orders.join(", "),
  });
});

const rods = {
  "ε = 2.25": [[0.4, plainMatter(2.25, 1)]],
  "ε = 12": [[0.4, plainMatter(12, 1)]],
  Conducting: [[0.4, plainMatter(2, 1, [{ a0: 0, a1: 5, b0: 0, b1: 0 }])]],
  Drude: [[0.4, plainMatter(1, 1, [{ a0: 200, a1: 0, b0: 0, b1: 1 }])]],
  "General pole": [[0.4, plainMatter(2, 1, [{ a0: 9, a1: 0.7, b0: 16, b1: 1 }])]],
  "Drude, coated": [
    [0.3, plainMatter(1, 1, [{ a0: 200, a1: 0, b0: 0, b1: 1 }])],
    [0.55, plainMatter(2.25, 1)],
  ],
};

it.each(
  Object.keys(rods).flatMap((name) => [
    [name, "Ez"],
    [name, "Hz"],
  ]),
)("a rod that is %s has order 4 in %s", async (name, polarization) => {
  const spacings = [1 / 60, 1 / 90, 1 / 135];
  const runs = await each(spacings, (spacing) =>
    cases.scattering({ shells: rods[name], polarization, omega: 2 * Math.PI, half: 0.8, endTime: 1, spacing }),
  );
  record("rods", polarization, { [name]: expectErrors(column(runs, "E"), spacings, 3.7) });
});

it.each(
  [2, 4].flatMap((order) => [
    [order, "Ez"],
    [order, "Hz"],
  ]),
)("noise round a rod of ε = 12 does not grow in 50,000 steps at order %i in %s", async (order, polarization) => {
  const geometry = { domain: square(1), bodies: [rod(0.4, {}, [0.03, 0.01])], grid: { spacing: 0.04, order } };
  const history = await roughHistory({
    geometry,
    polarization,
    steps: 50_000,
    looks: 50,
    matterOf: (body) => (body === undefined ? vacuum : plainMatter(12, 1)),
  });
  const tenths = [history[0], ...[1, 11, 21, 31, 41].map((start) => Math.max(...history.slice(start, start + 10)))];
  record("light-noise", polarization, {
    "At the start": tenths[0].toFixed(2),
    [`At the end, p = ${order}`]: tenths[5].toPrecision(2),
  });
  expect(tenths[5]).toBeLessThan(Math.min(tenths[0], tenths[1]));
});

it("the nanowire of the examples scatters as the series says", async () => {
  const input = exampleCase("nanowire");
  const { spectrum } = await solve(input);
  const [{ radius, material }] = input.bodies;
  const poles = [
    { a0: material.drude.plasmaOmega ** 2, b0: 0, b1: material.drude.damping },
    ...material.lorentz.map(({ strength, omega: resonance, damping }) => ({
      a0: strength * resonance ** 2,
      b0: resonance ** 2,
      b1: damping,
    })),
  ];
  const errors = spectrum.map(({ omega, wavelength, crossSections }) => {
    const epsilon = poles.reduce(
      ([re, im], { a0, b0, b1 }) => {
        const size = (b0 - omega ** 2) ** 2 + (b1 * omega) ** 2;
        return [re + (a0 * (b0 - omega ** 2)) / size, im + (a0 * b1 * omega) / size];
      },
      [material.epsilon, 0],
    );
    const exact = cylinderSeries("Hz", (2 * Math.PI) / wavelength, [[radius, epsilon]]);
    return ["scattering", "extinction"].map((name) => Math.abs(crossSections[name] / exact[name] - 1));
  });
  record("light-series", "The `nanowire` example: cross-sections, from one pulse", {
    Error: short(Math.max(...errors.flat())),
  });
  expect(Math.max(...errors.flat())).toBeLessThan(5e-3);
});

it("the coated sphere of the examples scatters as the series says", async () => {
  const input = exampleCase("coated");
  const { spectrum, notes } = await solve(input);
  expect.soft(notes).toEqual([]);
  const [shell, core] = input.bodies;
  const errors = spectrum.map(({ omega, probes, crossSections }) => {
    const exact = sphereSeries(omega, [
      [core.radius, core.boundary],
      [shell.radius, shell.material.index ** 2],
    ]);
    return [
      ...["scattering", "extinction"].map((name) => Math.abs(crossSections[name] / exact[name] - 1)),
      probeError(probes, exact.at),
    ];
  });
  record("light-series", "The `coated` example: cross-sections, from one pulse", {
    Error: short(Math.max(...errors.flatMap((row) => row.slice(0, 2)))),
  });
  expect(Math.max(...errors.flat())).toBeLessThan(5e-3);
});

it("a dispersive sphere is within a few percent of Mie's series on the coarsest grid of order 2", async () => {
  const { E } = await cases.scattering({
    shells: [[0.6, plainMatter(2, 1, [{ a0: 9, a1: 0.7, b0: 16, b1: 1 }])]],
    polarization: "all",
    omega: 2,
    half: 1.2,
    endTime: 0.3,
    spacing: 0.1,
    order: 2,
  });
  expect(E).toBeLessThan(4e-2);
});

it("a Drude sphere in a glass coat keeps to the series", async () => {
  const shells = [
    [0.5, plainMatter(1, 1, [{ a0: 25, a1: 0, b0: 0, b1: 1.5 }])],
    [1, plainMatter(1.96, 1)],
  ];
  const { E } = await cases.scattering({
    shells,
    polarization: "all",
    omega: 2.5,
    half: 2.3,
    endTime: 1.5,
    spacing: 0.1,
  });
  record("light-series", "A Drude sphere in a glass coat, started from its series at a spacing of 0.1: E at t = 1.5", {
    Error: short(E),
  });
  expect(E).toBeLessThan(2e-3);
});

it("a lossy sphere at one frequency", async () => {
  const exact = sphereSeries(3, [[0.5, [2.25, 0.5]]]);
  const { probes, crossSections } = await solve({
    domain: square(0.8, { type: "absorbing", cells: 20 }, 3),
    bodies: [ball(0.5, { epsilon: [2.25, 0.5] })],
    grid: { spacing: 0.1 },
    maxwell: { omega: 3, tolerance: 1e-3, incident: { direction: [0, 0, 1] } },
    probes: [
      [0.7, 0.1, 0],
      [-0.3, 0.6, 0.2],
      [0.1, 0.2, 0.2],
    ],
  });
  const errors = [
    ...["scattering", "extinction"].map((name) => Math.abs(crossSections[name] / exact[name] - 1)),
    probeError(probes, exact.at),
  ];
  record("light-series", "A lossy sphere at one frequency: cross-sections and E", {
    Error: short(Math.max(...errors)),
  });
  expect(Math.max(...errors)).toBeLessThan(3e-3);
});

// By reciprocity, the far field towards −z is a multiple of what a plane wave along z makes at the dipole.
it("a dipole beside a conducting sphere radiates as the series says", async () => {
  const [at, moment] = [
    [0.7, 0, 0.8],
    [0.6, 0, 0.8],
  ];
  const { farField } = await solve({
    domain: square(1.6, { type: "absorbing", cells: 24 }, 3),
    bodies: [ball(0.5, "pec")],
    grid: { spacing: 0.1 },
    maxwell: { omega: 3, tolerance: 1e-3, dipoles: [{ at, moment }] },
    output: { farField: 4, slice: { y: 0 } },
  });
  const received = sphereSeries(3, [[0.5, "pec"]]).at(at);
  const exact = received.map((value, axis) => scaled((9 / (4 * Math.PI)) * moment[axis], value)).reduce(plus);
  const error = magnitude(minus(farField.Ex[3], exact)) / magnitude(exact);
  record(
    "light-series",
    "An electric dipole 0.56 from a conducting sphere of radius 0.5, at a spacing of 0.1: the far field",
    { Error: short(error) },
  );
  expect(error).toBeLessThan(5e-3);
});
