import type { SystemResult } from "../../case/solve.js";
import { encodeCsv } from "../../formats/csv.js";
import { axisNames } from "../../grid/slice.js";
import type { OutputFolder } from "../output-folder.js";
import { type OutputSettings, wantedFiles, writeAxes, writeField } from "./files.js";

/** Writes the files of `overset run` for `system`. */
export function writeSystem(folder: OutputFolder, { fields, probes }: SystemResult, settings: OutputSettings): void {
  const [files, names] = [wantedFiles(settings), Object.keys(fields)];
  for (const name of names) writeField(folder, `field-${name}`, fields[name], settings);
  if (files.has("npy")) writeAxes(folder, fields[names[0]], settings);
  if (!files.has("csv") || probes.length === 0) return;
  const axes = axisNames.slice(0, probes[0].at.length);
  const columns = [
    ...axes.map((_, axis) => probes.map(({ at }) => at[axis])),
    ...names.map((name) => probes.map((probe) => probe[name])),
  ];
  folder.append("probes.csv", encodeCsv([...axes, ...names], columns));
}
