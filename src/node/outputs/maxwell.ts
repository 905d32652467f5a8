// The files of `overset run` for `maxwell`. Those of its chief component are the wave solver's, or the Helmholtz solver's.
import { range } from "../../algebra/arrays.js";
import type { Complex } from "../../algebra/complex.js";
import type { ComplexField } from "../../case/complex-field.js";
import type { Field } from "../../case/field.js";
import { type Components, type ElectromagneticField, entriesOf } from "../../case/maxwell/fields.js";
import { powersIn, type MaxwellResponse } from "../../case/maxwell/results.js";
import type { MaxwellResult } from "../../case/solve.js";
import { encodeCsv } from "../../formats/csv.js";
import { encodeComplexNpy, encodeNpy } from "../../formats/npy.js";
import { type Curve, drawCurves, drawPolar } from "../../formats/pictures/charts.js";
import { drawField, typicalPeak } from "../../formats/pictures/field-picture.js";
import { label } from "../../formats/pictures/plot.js";
import type { OutputFolder } from "../output-folder.js";
import { type OutputSettings, wantedFiles, writeAxes, writeMultiblock } from "./files.js";
import { columnsOf, writeComplexField, writeRows } from "./helmholtz.js";
import type { WaveOutputs } from "./wave.js";

/** `outputs` has taken the snapshots of a run in time. With `byWavelength`, charts go by that. */
export function writeMaxwell(
  folder: OutputFolder,
  result: MaxwellResult,
  settings: OutputSettings,
  outputs: WaveOutputs | undefined,
  byWavelength: boolean,
): void {
  const files = wantedFiles(settings);
  const fields: ElectromagneticField<number | Complex> = result.fields;
  const pictures = {
    ...settings,
    files: [...files].filter((kind) => kind === "png" || kind === "gif") as ("png" | "gif")[],
  };
  if ("series" in result)
    outputs?.finish({ field: result.field, series: { times: result.series.times, values: [] }, energy: undefined });
  else writeComplexField(folder, "", result.field, pictures);
  const sizes = {
    intensity: fields.intensity(),
    ...Object.fromEntries(range(fields.levels).map((level) => [`population${level}`, fields.population(level)])),
  };
  if (files.has("png")) for (const [name, field] of Object.entries(sizes)) drawSize(folder, name, field, settings);
  if (files.has("vtk") || files.has("npy"))
    writeArrays(
      folder,
      { ...Object.fromEntries(fields.names.map((name) => [name, fields.component(name)])), ...sizes },
      settings,
    );
  if (files.has("npy") && !("series" in result)) writeAxes(folder, result.field, settings);
  const { spectrum } = result;
  const curves = spectrum.length > 1 && files.has("png") ? curvesOf(spectrum, byWavelength) : [];
  if (curves.length > 0) folder.append("spectrum.png", [drawCurves(curves, byWavelength ? "λ" : "ω", "").toPng()]);
  const [{ farField: pattern, omega } = { omega: 0, farField: undefined }] = spectrum;
  if (pattern && files.has("png")) {
    const levels = pattern.angles.map(
      (_, index) => 20 * Math.log10(Math.hypot(...entriesOf(pattern).flatMap(([, values]) => values[index]))),
    );
    folder.append("far-field.png", [drawPolar(levels, `|F|, ω = ${label(omega, 7)}`).toPng()]);
  }
  if (files.has("csv")) writeTables(folder, result);
}

function drawSize(folder: OutputFolder, name: string, field: Field, settings: OutputSettings): void {
  const raster = field.raster(settings);
  const moment = field.omega === undefined ? `t = ${label(field.time, 4)}` : `ω = ${label(field.omega, 7)}`;
  const least = raster.values.reduce((lowest, value) => (value < lowest ? value : lowest), 0);
  const style = {
    caption: `${name}, ${moment}`,
    name: "",
    slice: settings.slice,
    isSequential: true,
    range: [least, typicalPeak(raster) || 1] as const,
  };
  folder.append(`${name}.png`, [drawField(field.composite, raster, style).toPng()]);
}

function writeArrays(folder: OutputFolder, all: Record<string, Field | ComplexField>, settings: OutputSettings): void {
  const files = wantedFiles(settings);
  for (const [name, field] of files.has("npy") ? Object.entries(all) : []) {
    const [re, im] = "rasters" in field ? field.rasters(settings) : [field.raster(settings)];
    folder.append(
      `${name}.npy`,
      im ? encodeComplexNpy(re.values, im.values, [re.height, re.width]) : encodeNpy(re.values, [re.height, re.width]),
    );
  }
  if (!files.has("vtk")) return;
  const arrays = Object.entries(all).flatMap(([name, field]) =>
    "rasters" in field
      ? (["real", "imaginary"] as const).map((part) => ({ name: `${name}_${part}`, blocks: field.blocks({ part }) }))
      : [{ name, blocks: field.blocks() }],
  );
  const blocks = arrays[0].blocks.map((block, index) => ({
    ...block,
    arrays: Object.fromEntries(arrays.map(({ name, blocks: own }) => [name, own[index].values])),
  }));
  writeMultiblock(folder, Object.values(all)[0].composite, "fields", "blocks/", blocks);
}

/** Cross-sections or shares if there are any, or else the fluxes, or else |E| at the probes. */
function curvesOf(spectrum: readonly MaxwellResponse[], byWavelength: boolean): Curve[] {
  const sizesOf = (response: MaxwellResponse): Record<string, number> => {
    const [shares, all] = [powersIn({ ...response, fluxes: [] }), powersIn(response)];
    const sizes = response.probes.map((probe, index) => [
      `|E| ${index}`,
      Math.hypot(...entriesOf(probe).flatMap(([name, value]) => (name[0] === "E" ? value : []))),
    ]);
    return [shares, all].find((found) => Object.keys(found).length > 0) ?? Object.fromEntries(sizes);
  };
  const [x, rows] = [
    spectrum.map(({ omega, wavelength }) => (byWavelength ? wavelength : omega)),
    spectrum.map(sizesOf),
  ];
  return Object.keys(rows[0]).map((name) => ({ name, x, y: rows.map((row) => row[name]) }));
}

function writeTables(folder: OutputFolder, result: MaxwellResult): void {
  const columns = (prefix: string, components: Components<Complex>): [string, number][] =>
    entriesOf(components).flatMap(([name, value]) => Object.entries(columnsOf(prefix + name, value)));
  const rows = result.spectrum.map((response) => ({
    ...{ omega: response.omega, wavelength: response.wavelength, ...powersIn(response) },
    ...Object.fromEntries(response.probes.flatMap((probe, index) => columns(`probe${index}_`, probe))),
  }));
  if (rows.length > 0) writeRows(folder, "spectrum.csv", rows);
  const far = result.spectrum.flatMap(({ omega, farField }) =>
    (farField?.angles ?? []).map((angle, index) => ({
      omega,
      angle,
      ...Object.fromEntries(
        entriesOf(farField ?? {}).flatMap(([name, values]) => Object.entries(columnsOf(name, values[index]))),
      ),
    })),
  );
  if (far.length > 0) writeRows(folder, "far-field.csv", far);
  if (!("series" in result)) return;
  const series = result.series.values.flatMap((probe, index) =>
    entriesOf(probe).map(([name, values]) => ({ name: `probe${index}_${name}`, values })),
  );
  if (series.length > 0)
    folder.append(
      "probes.csv",
      encodeCsv(["t", ...series.map(({ name }) => name)], [result.series.times, ...series.map(({ values }) => values)]),
    );
  if (result.resonances?.length)
    writeRows(
      folder,
      "resonances.csv",
      result.resonances.map(({ q, ...rest }) => ({ ...rest, q: q ?? Infinity })),
    );
}
