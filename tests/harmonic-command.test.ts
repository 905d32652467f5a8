// `helmholtz` and `modes` through the command: what it prints, and what it writes.
import { readdirSync, readFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, it } from "vitest";
import { scratchFolder } from "./support/command.js";
import { slowIt } from "./support/tiers.js";

const scattering = `domain: { shape: box, min: [-1, -1], max: [1, 1], boundary: absorbing }
bodies: [{ shape: circle, center: [0, 0], radius: 0.4, boundary: dirichlet }]
grid: { spacing: 0.06 }
helmholtz: { omega: 6, incident: { direction: [1, 0] }, tolerance: 1.0e-4 }
probes: [[0.75, 0.25]]
fluxes: [{ from: [0.8, -1], to: [0.8, 1] }]
output: { farField: 8, width: 60, files: [png, gif, csv, npy, vtk] }
`;

const room = `domain: { shape: box, min: [0, 0], max: [1, 1], boundary: dirichlet }
grid: { spacing: 0.05 }
probes: [[0.3, 0.4]]
`;

function readCsv(path) {
  const [names, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, Number(row[column])])));
}

it("a scattering case writes its fields, its far field and its response, which agree with the JSON", () => {
  const { json, path } = scratchFolder(scattering);
  const { probes, fluxes, farField, crossSections, residual, krylovResidual } = json("run", "case.yaml", "--out", "o");
  expect(Math.max(residual, krylovResidual)).toBeLessThan(1e-3);
  for (const name of ["field", "magnitude", "level", "far-field"])
    expect(decode(readFileSync(path(`o/${name}.png`))).width).toBeGreaterThan(60);
  expect(readFileSync(path("o/field.gif"), "latin1")).toMatch(/^GIF89a/);
  expect(readFileSync(path("o/blocks/field-0.vts"), "latin1")).toMatch(
    /Name="real"[^]*Name="imaginary"[^]*Name="magnitude"/,
  );
  expect(readCsv(path("o/response.csv"))).toMatchObject([
    { omega: 6, probe0_re: probes[0].u[0], probe0_im: probes[0].u[1], flux0: fluxes[0], ...crossSections },
  ]);
  expect(readCsv(path("o/far-field.csv"))[3]).toMatchObject({ angle: 135, F_im: farField.values[3][1] });

  // The probe is the centre of the pixel in row 37 and column 52.
  const npy = readFileSync(path("o/field.npy"));
  expect(npy.toString("latin1", 0, 128)).toMatch(/'<c16'.*\(60, 60,\)/);
  probes[0].u.forEach((part, index) =>
    expect(npy.readDoubleLE(128 + 16 * (37 * 60 + 52) + 8 * index)).toBeCloseTo(part, 12),
  );
});

slowIt("a sweep writes a response curve, whose peak is at a mode", () => {
  const { overset, json, path } = scratchFolder(
    `${room}helmholtz: { omega: { from: 4, to: 5, count: 51 }, damping: 0.1, source: 1 }`,
  );
  expect(overset("run", "case.yaml", "--out", "o").stdout).toMatch(/^Solved 51 problems/);
  expect(readdirSync(path("o")).filter((name) => !name.startsWith("."))).toEqual(["response.csv", "response.png"]);
  const rows = readCsv(path("o/response.csv"));
  expect(rows.reduce((first, second) => (second.probe0_abs > first.probe0_abs ? second : first)).omega).toBe(4.44);
  expect(json("run", "case.yaml", "--set", "helmholtz.omega=[4, 5]").solutions[1].probes[0].u[0]).toBeCloseTo(
    rows[50].probe0_re,
    6,
  );
});

it("a sweep lists its pictures once, and says where the readings are that it does not print", () => {
  const { overset } = scratchFolder(`${room}helmholtz: { omega: [3, 4], source: 1 }\noutput: { width: 40 }`);
  const { stdout } = overset("run", "case.yaml", "--out", "o", "--set", "probes=[[0.3, 0.4], [0.5, 0.5]]");
  expect(stdout).toContain("Every probe and flux is in response.csv");
  expect(stdout).toContain("response.png, solution-*-field.png, solution-*-level.png, solution-*-magnitude.png in o");
});

slowIt("a run removes the files of an earlier run's several solutions", () => {
  const { json, path } = scratchFolder(`${room}helmholtz: { omega: [3, 4], source: 1 }\noutput: { files: [png, vtk] }`);
  const listed = () => readdirSync(path("o"), { recursive: true }).filter((name) => name.includes("solution"));
  json("run", "case.yaml", "--out", "o");
  const earlier = listed();
  const [, block] = /file="(.*?)"/.exec(
    readFileSync(path(`o/${earlier.find((name) => name.endsWith(".vtm"))}`), "utf8"),
  );
  json("run", "case.yaml", "--out", "o", "--set", "helmholtz.omega=3");
  expect(listed()).toEqual([]);
  expect(earlier).toEqual(expect.arrayContaining(["solution-0-field.png", "solution-1-level.png", block]));
});

slowIt("modes are listed and drawn", () => {
  const { json, path } = scratchFolder(`${room}modes: { count: 3 }`);
  const { frequencies, files } = json("run", "case.yaml", "--out", "o");
  expect(frequencies[2]).toBeCloseTo(Math.PI * Math.sqrt(5), 2);
  expect(files).toEqual(["mode-0.png", "mode-1.png", "mode-2.png", "modes.csv"]);
  expect(readCsv(path("o/modes.csv"))[2]).toMatchObject({ omega: frequencies[2], multiplicity: 2 });
});

it("a solve that does not converge has status 1, prints its history, and writes nothing", () => {
  const { overset, folder } = scratchFolder(`${room}helmholtz: { omega: 7.03, source: x, maxIterations: 2 }`);
  const { status, stdout, stderr } = overset("run", "case.yaml");
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/resonance at omega = 7\.02[^]*\nResiduals: \S+ \S+\n$/);
  expect(readdirSync(folder)).toEqual(["case.yaml"]);
});

slowIt("the grid for an accuracy is the one that solves it, and the choice is printed", () => {
  const { json, overset } = scratchFolder(
    scattering.replace("spacing: 0.06", "accuracy: 1.0e-2").replace(", tolerance: 1.0e-4", ""),
  );
  expect(json("grid", "case.yaml").grid).toEqual(json("run", "case.yaml").grid);
  expect(overset("run", "case.yaml").stdout).toMatch(
    /For an accuracy of 1e-2: order \d, spacing [\d.]+, layers of \d+ cells, tolerance/,
  );
});
