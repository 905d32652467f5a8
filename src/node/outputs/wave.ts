// The files of `overset run` for `wave`.
import type { Field } from "../../case/field.js";
import { drawReal } from "../../case/picture.js";
import type { WaveResult } from "../../case/solve.js";
import { encodeCsv } from "../../formats/csv.js";
import { encodeNpy } from "../../formats/npy.js";
import { Animation } from "../../formats/pictures/animation.js";
import { typicalPeak } from "../../formats/pictures/field-picture.js";
import { encodeCollection } from "../../formats/vtk.js";
import type { OutputFolder } from "../output-folder.js";
import { blocksForVtk, type OutputSettings, wantedFiles, writeAxes, writeField, writeMultiblock } from "./files.js";

const defaultFrames = 60;

/** As a wave fades, an animation's colours follow it down to this share of its greatest strength. */
const faintest = 0.1;

/** How far the snapshots have come, and the settings with which they were taken. */
export interface Taken {
  readonly times: readonly number[];
  readonly strongest: number;
  readonly settings: string;
}

function nameOf(snapshot: number): string {
  return `snapshots/field-${String(snapshot).padStart(5, "0")}`;
}

export class WaveOutputs {
  /** The number of snapshot intervals that the files need. */
  readonly snapshots: number;
  private readonly files: Set<string>;
  private readonly taken: { time: number; file: string }[] = [];
  private readonly animation = new Animation();
  private strongest = 0;

  constructor(
    private readonly folder: OutputFolder,
    private readonly settings: OutputSettings,
  ) {
    this.files = wantedFiles(settings);
    this.snapshots = settings.snapshots || (this.files.has("gif") ? defaultFrames : 0);
  }

  get progress(): Taken {
    const { taken, strongest, settings } = this;
    return { times: taken.map(({ time }) => time), strongest, settings: JSON.stringify(settings) };
  }

  canResume({ settings }: Taken): boolean {
    return settings === this.progress.settings;
  }

  resume({ times, strongest }: Taken): void {
    times.forEach((time, snapshot) => this.taken.push({ time, file: `${nameOf(snapshot)}.vtm` }));
    this.strongest = strongest;
    this.animation.isBegun = times.length > 0;
  }

  /** Writes a snapshot out at once. */
  addSnapshot(field: Field): void {
    const { folder, files, settings } = this;
    const name = nameOf(this.taken.length);
    this.taken.push({ time: field.time, file: `${name}.vtm` });
    if (files.has("vtk")) writeMultiblock(folder, field.composite, name, "", blocksForVtk(field), field.time);
    if (!["npy", "png", "gif"].some((kind) => files.has(kind))) return;
    const raster = field.raster(settings);
    if (files.has("npy")) folder.append(`${name}.npy`, encodeNpy(raster.values, [raster.height, raster.width]));
    if (!files.has("gif") && !files.has("png")) return;
    const peak = typicalPeak(raster);
    this.strongest = Math.max(this.strongest, peak);
    const picture = drawReal(
      field,
      raster,
      settings.colorLimit ?? Math.max(peak, faintest * this.strongest),
      settings.slice,
    );
    if (files.has("gif")) folder.append("field.gif", [this.animation.addFrame(picture)]);
    else folder.append(`${name}.png`, [picture.toPng()]);
  }

  /** Writes the end state, and what was recorded on the way to it. */
  finish({ field, series, energy }: Pick<WaveResult, "field" | "series" | "energy">): void {
    const { folder, files, settings, taken } = this;
    writeField(folder, "field", field, settings);
    if (files.has("gif")) folder.append("field.gif", [this.animation.finish()]);
    if (files.has("vtk") && taken.length > 0) folder.append("field.pvd", [encodeCollection(taken)]);
    if (files.has("npy")) writeAxes(folder, field, settings);
    if (files.has("npy") && taken.length > 0)
      folder.append(
        "snapshots/times.npy",
        encodeNpy(
          Float64Array.from(taken, ({ time }) => time),
          [taken.length],
        ),
      );
    if (files.has("csv") && series.values.length > 0) {
      folder.append(
        "probes.csv",
        encodeCsv(["t", ...series.values.map((_, probe) => `probe${probe}`)], [series.times, ...series.values]),
      );
    }
    if (energy) folder.append("energy.csv", encodeCsv(["t", "energy"], [energy.times, energy.values]));
  }
}
