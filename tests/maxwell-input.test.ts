import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { range } from "../src/algebra/arrays.js";
import { readOpticalConstants } from "../src/formats/readers/optical-constants.js";
import { createGrid, createEngine, createWaveSolver, solve } from "../src/index.js";
import { fitPoles } from "../src/solvers/maxwell/fit.js";
import { findGrowth, susceptibility } from "../src/solvers/maxwell/matter.js";
import { scratchFolder } from "./support/command.js";
import { ball, rod, slab, square, strip } from "./support/maxwell.js";
import { fourLevels } from "./support/atoms.js";
import { slowIt } from "./support/tiers.js";

const bytesOf = (text) => new TextEncoder().encode(text);
const tableOf = (rows) =>
  `REFERENCES: "<b>none</b>"\nDATA:\n  - type: tabulated nk\n    data: |\n${rows.map((row) => `        ${row.join(" ")}\n`).join("")}`;
const formulaOf = (number, coefficients) =>
  `DATA:\n  - type: formula ${number}\n    wavelength_range: 0.3 2.5\n    coefficients: ${coefficients}\n`;

/** A metal, in angular frequencies of 1 at a wavelength of 1 µm. */
const poles = [
  { a0: 49, a1: 0, b0: 0, b1: 0.06 },
  { a0: 6, a1: 0, b0: 5, b1: 0.5 },
];
const permittivityAt = (omega) => susceptibility(poles, omega).map((value, part) => value + (part ? 0 : 4));
const metal = tableOf(
  range(201).map((row) => {
    const wavelength = 0.4 + row / 250;
    const [re, im] = permittivityAt(1 / wavelength);
    return [wavelength, ...[re, -re].map((part) => Math.sqrt((Math.hypot(re, im) + part) / 2))];
  }),
);

describe("material files", () => {
  it.each([
    [1, "0.1 1 0.1", Math.sqrt(1.1 + 0.25 / 0.24)],
    [2, "0 1 0.05 0.5 100", Math.sqrt(1 + 0.25 / 0.2 - 0.125 / 99.75)],
    [3, "2 0.1 -2", Math.sqrt(2.4)],
    [4, "2 0.1 2 0.1 1 0 0 0 0 0.4 2", Math.sqrt(2.1 + 0.025 / 0.15)],
    [5, "1.4 0.01 -2", 1.44],
    [6, "0 0.05 204", 1.00025],
    [7, "1.5 0.222 0 0.4", 2.6],
    [8, "0.25", Math.sqrt(2)],
    [9, "2 0.2 0.05 0.1 0.3 0.06", Math.sqrt(3.2)],
  ])("formula %i", (number, coefficients, index) => {
    expect(readOpticalConstants(formulaOf(number, coefficients)).indexAt(0.5)[0]).toBeCloseTo(index, 12);
  });

  it("may have the spaces and minus signs of a web page", () => {
    const pasted = formulaOf(3, "2 0.1 -2").replaceAll(" ", "\u00A0").replace("-2", "\u22122");
    expect(readOpticalConstants(pasted).indexAt(0.5)[0]).toBeCloseTo(Math.sqrt(2.4), 12);
  });

  it("a table is joined by straight lines, and its k may go with a formula's n", () => {
    expect(
      readOpticalConstants(
        tableOf([
          [0.6, 2, "1.0E-1"],
          [0.4, 1, 0],
        ]),
      ).indexAt(0.45),
    ).toEqual([expect.closeTo(1.25, 12), expect.closeTo(0.025, 12)]);
    const both = readOpticalConstants(
      `${formulaOf(5, "1.5")}  - type: tabulated k\n    data: |\n      0.4 0\n      3 2.6\n`,
    );
    expect(both.range).toEqual([0.4, 2.5]);
    expect(both.indexAt(1)).toEqual([1.5, expect.closeTo(0.6, 12)]);
  });

  it.each([
    ["wl,n\n0.5,1.5", /no list under DATA/],
    ["DATA: [", /is not YAML/],
    [tableOf([[0.5, 1]]), /row 1 of DATA\[0\] must be a wavelength above 0 and two numbers/],
    [tableOf([[0.5, 1, "n/a"]]), /has "n\/a" where a number should be/],
    [formulaOf(12, "1"), /must be tabulated nk, n or k, or formula 1 to 9/],
    ["DATA:\n  - { type: tabulated k, data: 0.5 1 }", /gives no refractive index/],
  ])("refuses %j", (text, message) => expect(() => readOpticalConstants(text)).toThrow(message));

  it("a fit finds a metal's poles again, and they are passive", () => {
    const omegas = range(40).map((sample) => 0.9 + sample / 25);
    const fit = fitPoles(omegas, omegas.map(permittivityAt));
    expect(fit.error).toBeLessThan(2e-4);
    expect(findGrowth(fit.poles)).toBeUndefined();
  });

  it("a trace of loss where a plane wave comes in is left out, with a note", async () => {
    const { reflection, notes } = await solve({
      domain: strip(-100, 100, 10, "nonlocal"),
      bodies: [slab(0, 100)],
      grid: { spacing: 10 },
      maxwell: { units: "nm", polarization: "Ez", wavelength: 500, material: { index: [1.5, 1e-8] }, incident },
    });
    expect(reflection).toBeCloseTo(0.04, 4);
    expect(notes).toEqual([expect.stringMatching(/^maxwell.material: its loss is left out/)]);
  });

  slowIt("a film reflects alike from its file's values and from the poles fitted to them", async () => {
    const run = (rest) =>
      solve({
        domain: strip(-100, 130, 2.5, "nonlocal"),
        bodies: [slab(0, 30, { file: bytesOf(metal) })],
        grid: { spacing: 2.5 },
        maxwell: { units: "nm", polarization: "Ez", incident: { direction: [1, 0] }, ...rest },
      });
    const wavelength = [450, 600, 900];
    const [direct, pulsed] = [await run({ wavelength }), await run({ endTime: 6e-14, spectrum: { wavelength } })];
    expect(pulsed.fits[0].error).toBeLessThan(1e-3);
    expect(pulsed.notes).toEqual([expect.stringMatching(/^bodies\[0\].material.file: \d passive poles fit it within/)]);
    direct.spectrum.forEach(({ reflection, transmission }, index) => {
      expect(reflection + transmission).toBeLessThan(0.99);
      expect(pulsed.spectrum[index].reflection).toBeCloseTo(reflection, 3);
      expect(pulsed.spectrum[index].transmission).toBeCloseTo(transmission, 3);
    });
  });
});

const incident = { direction: [1, 0] };
const pulse = { omega: undefined, endTime: 100, incident: { ...incident, wavelet: { type: "gaussian", width: 0.3 } } };
const base = {
  domain: square(1, { type: "absorbing", cells: 16 }),
  grid: { spacing: 0.1 },
  maxwell: { polarization: "Hz", omega: 3, incident },
};
const light = (maxwell, rest = {}) => ({ maxwell: { ...base.maxwell, ...maxwell }, ...rest });
const made = (material, maxwell = {}) => light(maxwell, { bodies: [slab(0, 0.7, material)] });
const sound = (block, material = { speed: 2 }, rest = {}) => ({
  maxwell: undefined,
  bodies: [slab(0, 0.7, material)],
  ...block,
  ...rest,
});

it.each([
  [light({ polarization: undefined }), /^maxwell.polarization: is missing/],
  [light({ polarization: "TM" }), /Use Ez/],
  [light({ omega: undefined }), /^maxwell.omega: is missing/],
  [light({ endTime: 1 }), /^maxwell.endTime: cannot stand beside omega/],
  [light({ epsilon: 2 }), /^maxwell.epsilon: belongs to a material/],
  [light({ incident: undefined }), /nothing else drives the field/],
  [light({ initial: { Hz: "x" } }), /^maxwell.initial: is for a run in time/],
  [light({ ...pulse, incident }), /^maxwell.incident.wavelet: is missing/],
  [light({ ...pulse, initial: { Ez: "x" } }), /^maxwell.initial.Ez: is no part of this polarization/],
  [light({ ...pulse, initial: { Ex: "exp(-9*x^2)" } }), /^maxwell.initial: on this grid, the divergence of E is/],
  [light({ dipoles: [{ at: [0, 0], moment: [0, 0, 1] }] }), /^maxwell.dipoles\[0\].moment: must lie in the plane/],
  [
    light({ dipoles: [{ at: [0.9, 0], moment: [0, 1] }] }),
    /^maxwell.dipoles\[0\].at: is 0.5 from a wall, an interface or a side/,
  ],
  [
    light(
      { ...pulse, dipoles: [{ at: [0.7, 0], moment: [0, 1], wavelet: "t^6" }] },
      { bodies: [rod(0.4, { epsilon: 2 })], grid: { spacing: 0.04 } },
    ),
    /^maxwell.dipoles\[0\].at: is on or beside the grid that follows a wall/,
  ],
  [light({ material: { conductivity: 1 } }), /must come in through a medium with no loss/],
  [light({ method: "yee" }), /yee runs only in time/],
  [light(pulse, { fluxes: [{ from: [0, 0], to: [0, 1] }] }), /^fluxes: in time, that is read from a spectrum/],
  [light({}, { grid: { spacing: 0.1, order: 6 } }), /^grid.order: must be 2 or 4/],
  [light({}, { domain: square(1, "dirichlet") }), /^domain.boundary: is a boundary for a scalar/],
  [light({}, { domain: square(1, "pec") }), /has none to come through/],
  [light({}, { domain: square(1, "nonlocal") }), /nonlocal is for the ends of a periodic strip/],
  [light({}, { domain: square(1, "engquist-majda"), grid: { accuracy: 1e-2 } }), /^grid.accuracy: cannot be kept/],
  [light({ polarization: "Ez" }, { domain: { ...base.domain, ymin: "pec" } }), /the wave runs along ymin/],
  [
    light({ incident: { direction: [1, 1] } }, { domain: strip(-1, 1, 1, "absorbing") }),
    /does not repeat along the periodic axis y/,
  ],
  [
    light({}, { bodies: [rod(0.3), rod(0.3, {}, [0.4, 0])] }),
    /^bodies\[0\]: meets bodies\[1\] .* Three materials may not meet/,
  ],
  [light({}, { bodies: [rod(0.3), slab(0, 2)] }), /^bodies\[0\]: crosses a plane interface/],
  [light({}, { domain: square(1), bodies: [rod(0.3, {}, [0.9, 0])] }), /may not cross a wall or a side/],
  [light({}, { bodies: [rod(0.5, "pec"), rod(0.2)] }), /^bodies\[1\]: .* lie inside a body that waves do not enter/],
  [
    light(
      { polarization: undefined, incident: { direction: [1, 0, 0], polarization: [1, 1, 0] } },
      { domain: square(1, "engquist-majda", 3) },
    ),
    /must be at right angles/,
  ],
  [
    light({ incident: { direction: [1, 0, 0] } }, { domain: square(1, "pec", 3), bodies: [ball(0.5)] }),
    /^maxwell.polarization: is for the plane/,
  ],
  [made({ speed: 2 }), /^bodies\[0\].material.speed: is for sound/],
  [made({ epsilon: 2, index: 2 }), /material.index: cannot stand beside epsilon/],
  [made({ epsilon: [2, -1] }), /material: amplifies/],
  [made({ lorentz: { strength: 1, omega: 3 } }), /permittivity that is infinite/],
  [made({ atoms: fourLevels }), /material.atoms: are not linear/],
  [made({ epsilon: [2, 1] }, pulse), /material.epsilon: must be real and above 0 in time/],
  [made({ lorentz: { strength: -0.5, omega: 3, damping: 1 } }, pulse), /material: is unstable/],
  [made({ atoms: { ...fourLevels, populations: [1, 0] } }, pulse), /transitions\[0\].upper: must be under 2/],
  [
    made({ drude: { plasmaOmega: 3 } }, { ...pulse, method: "yee" }),
    /material.drude: cannot be used with the method yee/,
  ],
  [
    made({}, { ...pulse, incident: { ...pulse.incident, direction: [1, 1] } }),
    /must meet plane interfaces at right angles/,
  ],
  [made({ file: bytesOf(metal) }), /material.file: needs real wavelengths/],
  [
    made({ file: bytesOf(metal) }, { units: "um", omega: undefined, wavelength: 2 }),
    /covers wavelengths from 0.4 to 1.2 µm, and 2 µm is outside/,
  ],
  [made({ file: bytesOf(metal) }, { ...pulse, units: "um" }), /is fitted over a band of wavelengths/],
  [made({ epsilon: 2 }, { omega: 3000 }), /^grid.spacing: leaves 0.02\d* points to a wavelength/],
  [sound({ helmholtz: { omega: 3000, incident } }), /^grid.spacing: leaves 0.04\d* points to a wavelength/],
  [sound({ wave: { endTime: 1 } }, { epsilon: 2 }), /material.epsilon: is for maxwell/],
  [sound({ wave: { endTime: 1, speed: "1 + x^2" } }), /^wave.speed: must be a number/],
  [
    sound({ wave: { endTime: 1, method: "implicit" } }),
    /^wave.method: implicit cannot be used beside a body with a material/,
  ],
  [sound({ helmholtz: { omega: 1, incident, damping: "x^2" } }), /^helmholtz.damping: must be a number/],
  [sound({ wave: { endTime: 1 } }, { damping: 1 }), /material.damping: is for helmholtz/],
  [sound({ wave: { endTime: 1, source: "sin(x*t)" } }), /^wave.source: .* a sum of products/],
  [sound({ poisson: { source: 1 } }), /material: is for wave, helmholtz and maxwell/],
  [
    { maxwell: undefined, domain: square(1, "pec"), wave: { endTime: 1 } },
    /^domain.boundary: pec is a boundary for maxwell/,
  ],
])("refusal %#", (change, message) =>
  expect(solve({ ...base, ...change })).rejects.toMatchObject({
    code: "invalid-input",
    message: expect.stringMatching(message),
  }),
);

it("a solver that is made by hand does not ignore a material", async () => {
  const [engine, grid] = [
    await createEngine(),
    await createGrid({ domain: square(1, "neumann"), bodies: [slab(0, 1)], grid: { spacing: 0.1 } }),
  ];
  await expect(createWaveSolver(engine, grid, {})).rejects.toThrow(/only solve.* takes a body with a material/);
  engine.dispose();
});

it("says when a spectrum is cut short, a source starts with a jolt, or a material is not resolved", async () => {
  const maxwell = { ...pulse, endTime: 3, spectrum: { omega: 3 }, incident: { ...incident, wavelet: "cos(3*t)" } };
  const { notes } = await solve({ ...base, ...made({ epsilon: 30 }, maxwell), probes: [[0.2, 0]] });
  expect(notes).toEqual(
    [/points to a wavelength in bodies\[0\]/, /is already on at time 0/, /still rings/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});

it.each([
  [{ type: "gaussian", width: 0.5 }, false],
  [{ type: "gaussian", width: 0.5, delay: 1 }, true],
  [{ type: "ricker", frequency: 0.5 }, false],
  [{ type: "ricker", frequency: 0.5, delay: 1 }, true],
  [{ type: "chirp", omega: [2, 3], duration: 10 }, false],
  [{ type: "sampled", samples: range(21).map((step) => Math.exp(-(((step - 10) / 2.5) ** 2))), interval: 0.2 }, false],
  [undefined, false],
])("a run that ends before the peak of wavelet %# tells of a jolt only if there is one", async (wavelet, isJolt) => {
  const maxwell = { ...pulse, endTime: 0.1, spectrum: { omega: 3 }, incident: { ...incident, wavelet } };
  const { notes } = await solve({ ...base, ...light(maxwell), probes: [[0.2, 0]] });
  expect(notes.some((note) => note.includes("already on"))).toBe(isJolt);
});

it("a result at a frequency has its method and residuals, as Helmholtz's has", async () => {
  const { method, residual, residuals, iterations } = await solve({
    ...base,
    ...light(
      { incident: undefined, dipoles: [{ at: [0, 0], type: "magnetic" }] },
      { domain: { ...base.domain, ymin: "pec" } },
    ),
  });
  expect([method, residuals.length, residuals.at(-1)]).toEqual(["overset", iterations, residual]);
  expect(iterations).toBeGreaterThan(1);
});

describe("the command", () => {
  it("reads a material beside the case, and writes every component", () => {
    const { json, path } = scratchFolder(
      JSON.stringify({
        domain: strip(-0.1, 0.1, 0.05, "nonlocal"),
        bodies: [slab(0, 0.03, { file: "metal.yml" })],
        grid: { spacing: 0.005 },
        maxwell: { units: "um", polarization: "Hz", wavelength: [0.5, 0.6], incident },
        probes: [[0.05, 0]],
        output: { files: ["png", "csv", "npy", "vtk"], width: 64 },
      }),
    );
    writeFileSync(path("metal.yml"), metal);
    const { probes, spectrum, reflection } = json("run", "case.yaml", "--out", "out");
    expect(Object.keys(probes[0])).toEqual(["at", "Ex", "Ey", "Hz"]);
    expect(spectrum.map(({ wavelength }) => wavelength)).toEqual([0.5, 0.6]);
    expect(readdirSync(path("out"))).toEqual(
      expect.arrayContaining(["Ey.npy", "Hz.npy", "fields.vtm", "intensity.png", "spectrum.png"]),
    );
    const [header, row] = readFileSync(path("out/spectrum.csv"), "utf8")
      .split("\n")
      .map((line) => line.split(","));
    expect(Number(row[header.indexOf("reflection")])).toBeCloseTo(reflection, 9);
  });

  it("says which frequency of a sweep the probes that it prints are at", () => {
    const { overset } = scratchFolder(
      JSON.stringify({ ...base, ...light({ omega: [3, 2] }), probes: [[0, 0]], output: { files: ["csv"] } }),
    );
    expect(overset("run", "case.yaml").stdout).toMatch(/At the first, omega = 3:\n {2}Ex\(0, 0\)/);
  });

  slowIt("runs the start of the laser, in which the pump fills the top level", () => {
    const { overset, json, path } = scratchFolder();
    overset("init", "laser");
    const changes = ["maxwell.endTime=8", "maxwell.resonances.after=0", "grid.spacing=0.05", "output.width=64"].flatMap(
      (change) => ["--set", change],
    );
    const { probes } = json("run", "laser.yaml", "--out", "out", ...changes);
    expect(probes[0].populations[3]).toBeCloseTo(0.03 * probes[0].populations[0], 3);
    expect(readFileSync(path("out/probes.csv"), "utf8")).toMatch(/^t,probe0_Ez,probe0_Hx,probe0_Hy,probe1_Ez/);
  });
});
