import type { ModesResult } from "../../case/solve.js";
import { encodeCsv } from "../../formats/csv.js";
import type { OutputFolder } from "../output-folder.js";
import { type OutputSettings, padded, wantedFiles, writeAxes, writeField } from "./files.js";

/** Writes the files of `overset run` for `modes`. */
export function writeModes(folder: OutputFolder, { modes }: ModesResult, settings: OutputSettings): void {
  const files = wantedFiles(settings);
  modes.forEach(({ field }, index) => writeField(folder, `mode-${padded(index, modes.length)}`, field, settings));
  if (files.has("npy")) writeAxes(folder, modes[0].field, settings);
  if (!files.has("csv")) return;
  const names = ["mode", "omega", "multiplicity", ...modes[0].probes.map((_, probe) => `probe${probe}`)];
  const rows = modes.map(({ omega, multiplicity, probes }, index) => [
    index,
    omega,
    multiplicity,
    ...probes.map(({ u }) => u),
  ]);
  folder.append(
    "modes.csv",
    encodeCsv(
      names,
      names.map((_, column) => rows.map((row) => row[column])),
    ),
  );
}
