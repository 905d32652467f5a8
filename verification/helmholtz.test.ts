// The published WaveHoltz and MatExPre counts at full size, far fields, and a large scene.
import { expect, it } from "vitest";
import { solve } from "../src/index.js";
import { circle, ellipse, lobed } from "../tests/support/fundamental.js";
import { cylinderFarField, published, squareFrequencies } from "../tests/support/harmonic.js";
import { countM1 } from "../tests/support/matexpre.js";
import { distance, openBox } from "../tests/support/scattering.js";
import { capitalised, fixed, listed, record, short } from "./support/record.js";

async function countsOf(name, inputs, method = "explicit") {
  const counts = [];
  for (const input of inputs) counts.push((await solve(input)).iterations);
  record("iterations", name, { [`With ${method} steps`]: counts.join(", ") });
  return counts;
}

const changed = (input, keys) => ({ ...input, helmholtz: { ...input.helmholtz, ...keys } });

it.each([
  ["W1", [published.w1], 16, 16],
  ["W2", [32, 64, 128].map((cells) => published.w2(cells)), 26, 26],
  ["W3", [published.w3], 12, 11],
  ["W5", [published.w5], 21, 24],
  ["W5, with 16 modes deflated", [changed(published.w5, { deflate: 16 })], 12, 12],
])("%s takes few iterations with either kind of step", async (name, inputs, explicit, implicit) => {
  for (const [method, most] of Object.entries({ explicit, implicit })) {
    const keys = name === "W1" && method === "implicit" ? { method, stepsPerPeriod: 20 } : { method };
    const counts = await countsOf(
      name,
      inputs.map((input) => changed(input, keys)),
      method,
    );
    expect(Math.max(...counts)).toBeLessThanOrEqual(most);
  }
});

it.each(["explicit", "implicit"])("W4 finds its twelve modes with %s steps", async (method) => {
  const { frequencies, iterations } = await solve({ ...published.w4, modes: { ...published.w4.modes, method } });
  record("iterations", "W4, in wave solves", { [`With ${method} steps`]: iterations });
  const exact = squareFrequencies(64);
  expect(frequencies).toHaveLength(12);
  for (const found of frequencies)
    expect(Math.min(...exact.map((one) => Math.abs(found / one - 1)))).toBeLessThan(1e-13);
});

it.each([
  ["impedance", 0.9],
  ["dirichlet", 1.55],
])("W6 with %s sides grows no faster than ω^%f", async (boundary, power) => {
  const omegas = [10.5, 20.5, 40.5];
  const counts = await countsOf(
    `W6, ${boundary} sides`,
    omegas.map((omega) => published.w6(omega, boundary)),
  );
  expect(Math.log(counts[2] / counts[0]) / Math.log(omegas[2] / omegas[0])).toBeLessThan(power + 0.1);
});

it.each(["dirichlet", "neumann", "impedance"])("W8 with %s ends does not grow with ω", async (boundary) => {
  const [, ...counts] = await countsOf(
    `W8, ${boundary} ends`,
    [1, 10, 40, 100].map((omega) => published.w8(omega, boundary)),
  );
  expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(3);
});

it.each([
  [40, 1, 7, 5.5],
  [40, 4, 14, 3],
  [80, 1, 7, 10.2],
])(
  "M1 at frequency %i and shift %i takes %i outer iterations of %f inner ones",
  async (frequency, shift, outer, inner) => {
    const counts = await countM1(frequency, shift);
    record("matexpre", `${frequency} wavelengths, shift ${shift}`, {
      "Outer iterations": listed([counts.outer], [outer], String),
      "Mean inner iterations": listed([counts.inner], [inner], fixed(1)),
    });
    expect(counts.outer).toBe(outer);
    expect(Math.abs(counts.inner / inner - 1)).toBeLessThan(0.1);
  },
);

it.each(["dirichlet", "neumann"])("the far field of a %s cylinder is that of the series", async (boundary) => {
  const { farField } = await solve({
    domain: openBox(1),
    bodies: [circle([0, 0], 0.5, boundary).shape],
    grid: { accuracy: 1e-6 },
    helmholtz: { omega: 20, incident: { direction: [1, 0] } },
    output: { farField: true },
  });
  const series = farField.angles.map((angle) => cylinderFarField(20, 0.5, boundary, angle));
  const error =
    Math.max(...series.map((value, index) => distance(value, farField.values[index]))) / Math.hypot(...series[0]);
  record("far-field", `A ${capitalised(boundary)} cylinder with ka = 10, against the series`, {
    "Accuracy asked for": "1e-6",
    Error: short(error),
  });
  expect(error).toBeLessThan(1e-6);
});

it("five unlike bodies obey the optical theorem and reciprocity", async () => {
  const bodies = [
    circle([-0.9, -0.8], 0.35, "dirichlet"),
    ellipse([0.8, -0.8], [0.45, 0.28], 20, "neumann"),
    lobed([0.85, 0.75], 0.38, 3, 0.1, 0, "dirichlet"),
    circle([-0.85, 0.8], 0.3, { type: "impedance", impedance: [2, 1] }),
    lobed([0, 0], 0.3, 4, 0.05, 1, "neumann"),
  ];
  const [omega, angles] = [12, [10, 125, 260]];
  const excitations = angles.map((angle) => ({
    incident: { direction: [Math.cos, Math.sin].map((part) => part((angle * Math.PI) / 180)) },
  }));
  const { solutions } = await solve({
    domain: openBox(1.4),
    bodies: bodies.map(({ shape }) => shape),
    grid: { accuracy: 1e-4 },
    helmholtz: { omega, excitations },
    output: { farField: true },
  });
  const optical = solutions.map(({ field, farField, crossSections: { absorption } }, index) => {
    const [re, im] = field.farField(angles[index]);
    const scattering = farField.values.reduce((sum, value) => sum + (Math.hypot(...value) ** 2 * Math.PI) / 180, 0);
    return Math.abs((scattering + absorption) / (Math.sqrt((4 * Math.PI) / omega) * (im - re)) - 1);
  });
  const peak = Math.max(...solutions[0].farField.values.map((value) => Math.hypot(...value)));
  const reciprocal = angles.map((angle, index) => {
    const other = (index + 1) % 3;
    return (
      distance(solutions[index].field.farField(angles[other] + 180), solutions[other].field.farField(angle + 180)) /
      peak
    );
  });
  for (const [law, errors] of Object.entries({ "the optical theorem": optical, reciprocity: reciprocal }))
    record("far-field", `Five unlike bodies, one of which absorbs: ${law}`, {
      "Accuracy asked for": "1e-4",
      Error: short(Math.max(...errors)),
    });

  expect(Math.max(...optical, ...reciprocal)).toBeLessThan(1e-4);
});
