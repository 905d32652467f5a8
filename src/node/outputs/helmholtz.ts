// The files of `overset run` for `helmholtz`.
import { range } from "../../algebra/arrays.js";
import { type Complex, magnitude } from "../../algebra/complex.js";
import type { ComplexField } from "../../case/complex-field.js";
import { mostKeptFields } from "../../case/helmholtz-problem.js";
import { drawPart } from "../../case/picture.js";
import type { HelmholtzResult } from "../../case/solve.js";
import { encodeCsv } from "../../formats/csv.js";
import { encodeComplexNpy } from "../../formats/npy.js";
import { Animation } from "../../formats/pictures/animation.js";
import { type Curve, drawCurves, drawPolar, mostCurves } from "../../formats/pictures/charts.js";
import { label } from "../../formats/pictures/plot.js";
import type { OutputFolder } from "../output-folder.js";
import { type OutputSettings, padded, wantedFiles, writeAxes, writeMultiblock } from "./files.js";

type Solutions = HelmholtzResult["solutions"];

const framesPerPeriod = 24;

const levelOf = (value: Complex): number => 20 * Math.log10(magnitude(value));

export function writeHelmholtz(
  folder: OutputFolder,
  { solutions, field: first }: HelmholtzResult,
  settings: OutputSettings,
): void {
  const files = wantedFiles(settings);
  if (solutions.length <= mostKeptFields) {
    solutions.forEach(({ field, farField, omega }, index) => {
      const prefix = solutions.length > 1 ? `solution-${padded(index, solutions.length)}-` : "";
      if (field) writeComplexField(folder, prefix, field, settings);
      if (farField && files.has("png"))
        folder.append(`${prefix}far-field.png`, [
          drawPolar(farField.values.map(levelOf), `|F|, ω = ${label(omega, 7)}`).toPng(),
        ]);
    });
    if (files.has("npy")) writeAxes(folder, first, settings);
  }
  const chart = solutions.length > 1 && files.has("png") && responseChart(solutions);
  if (chart) folder.append("response.png", [drawCurves(chart.curves, chart.xName, chart.yName).toPng()]);
  if (!files.has("csv")) return;
  writeRows(folder, "response.csv", solutions.map(responseRow));
  const farRows = solutions.flatMap(({ omega, excitation, farField }) =>
    (farField?.values ?? []).map((value, index) => ({
      omega,
      excitation,
      angle: farField?.angles[index] ?? NaN,
      ...columnsOf("F", value),
    })),
  );
  if (farRows.length > 0) writeRows(folder, "far-field.csv", farRows);
}

export function writeComplexField(
  folder: OutputFolder,
  prefix: string,
  field: ComplexField,
  settings: OutputSettings,
): void {
  const files = wantedFiles(settings);
  if (files.has("vtk")) {
    const [re, im, size] = (["real", "imaginary", "magnitude"] as const).map((part) => field.blocks({ part }));
    const blocks = re.map((block, index) => ({
      ...block,
      arrays: { real: block.values, imaginary: im[index].values, magnitude: size[index].values },
    }));
    writeMultiblock(folder, field.composite, `${prefix}field`, "blocks/", blocks);
  }
  if (!["png", "gif", "npy"].some((kind) => files.has(kind))) return;
  const [re, im] = field.rasters(settings);
  if (files.has("npy"))
    folder.append(`${prefix}field.npy`, encodeComplexNpy(re.values, im.values, [re.height, re.width]));
  for (const part of files.has("png") ? (["real", "magnitude", "level"] as const) : [])
    folder.append(`${prefix}${part === "real" ? "field" : part}.png`, [
      drawPart(field, [re, im], part, settings).toPng(),
    ]);
  if (!files.has("gif")) return;
  const animation = new Animation();
  for (const angle of range(framesPerPeriod).map((frame) => (2 * Math.PI * frame) / framesPerPeriod)) {
    const turned = [angle, angle + Math.PI / 2].map((phase) => {
      const [cosine, sine] = [Math.cos(phase), Math.sin(phase)];
      return { ...re, values: re.values.map((value, pixel) => value * cosine + im.values[pixel] * sine) };
    });
    folder.append(`${prefix}field.gif`, [animation.addFrame(drawPart(field, turned, "real", settings))]);
  }
  folder.append(`${prefix}field.gif`, [animation.finish()]);
}

export function columnsOf(name: string, value: Complex): Record<string, number> {
  return { [`${name}_re`]: value[0], [`${name}_im`]: value[1], [`${name}_abs`]: magnitude(value) };
}

function responseRow({
  omega,
  excitation,
  probes,
  fluxes,
  crossSections,
  iterations,
  residual,
}: Solutions[number]): Record<string, number> {
  return {
    omega,
    excitation,
    ...Object.fromEntries(probes.flatMap(({ u }, probe) => Object.entries(columnsOf(`probe${probe}`, u)))),
    ...Object.fromEntries(fluxes.map((flux, line) => [`flux${line}`, flux])),
    iterations,
    residual,
    ...crossSections,
  };
}

/** A column that a row lacks is NaN in it. */
export function writeRows(folder: OutputFolder, name: string, rows: readonly Record<string, number>[]): void {
  const widest = rows.reduce((first, second) =>
    Object.keys(second).length > Object.keys(first).length ? second : first,
  );
  const names = Object.keys(widest);
  folder.append(
    name,
    encodeCsv(
      names,
      names.map((column) => rows.map((row) => row[column] ?? NaN)),
    ),
  );
}

/** The probes' levels, or else the fluxes, or else the cross-section; against ω, or at one ω against the excitation. */
function responseChart(solutions: Solutions): { curves: Curve[]; xName: string; yName: string } | undefined {
  const [{ probes, fluxes }] = solutions;
  const [yName, names, valuesOf]: [string, string[], (solution: Solutions[number]) => readonly number[]] =
    probes.length > 0
      ? [
          "|u|, dB",
          probes.map((_, probe) => `probe ${probe}`),
          (solution) => solution.probes.map(({ u }) => levelOf(u)),
        ]
      : fluxes.length > 0
        ? ["flux", fluxes.map((_, line) => `flux ${line}`), (solution) => solution.fluxes]
        : ["cross-section", ["scattering"], ({ crossSections }) => [crossSections?.scattering ?? NaN]];
  if (solutions.every((solution) => valuesOf(solution).every(Number.isNaN))) return undefined;
  const excitations = [...new Set(solutions.map(({ excitation }) => excitation))];
  const isSweep = solutions.some(({ omega }) => omega !== solutions[0].omega);
  const isSplit = isSweep && excitations.length > 1 && excitations.length < solutions.length;
  const groups = isSplit
    ? excitations.slice(0, mostCurves).map((one) => solutions.filter(({ excitation }) => excitation === one))
    : [solutions];
  const curves = groups.flatMap((group) =>
    names.slice(0, mostCurves).map((name, index) => ({
      name: isSplit ? `${name}, excitation ${group[0].excitation}` : name,
      x: group.map(({ omega, excitation }) => (isSweep ? omega : excitation)),
      y: group.map((solution) => valuesOf(solution)[index]),
    })),
  );
  return { curves: curves.slice(0, mostCurves), xName: isSweep ? "ω" : "excitation", yName };
}
