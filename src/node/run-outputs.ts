// The files that `overset run` writes.
import type { Field } from "../case/field.js";
import { renderPng } from "../case/picture.js";
import type { CaseSettings } from "../case/schema/case.js";
import type { Result } from "../case/solve.js";
import { encodeCsv } from "../formats/csv.js";
import { encodeNpy } from "../formats/npy.js";
import { Animation } from "../formats/pictures/animation.js";
import { drawField, typicalPeak } from "../formats/pictures/field-picture.js";
import { encodeCollection, encodeMultiblock, encodeStructuredGrid } from "../formats/vtk.js";
import type { Block } from "../grid/blocks.js";
import type { OutputFolder } from "./output-folder.js";

type Settings = NonNullable<CaseSettings["output"]>;

const defaultFrames = 60;

/** As a wave fades, an animation's colours follow it down to this share of its greatest strength. */
const faintest = 0.1;

/** Writes `name.vtm`, and a `.vts` file for each block. Those go in `folder`, which is beside it or empty. */
export function writeMultiblock(
  output: OutputFolder,
  name: string,
  folder: string,
  blocks: readonly Block[],
  time?: number,
): void {
  const [, parent = "", stem] = /^(.*\/)?(.*)$/.exec(name) ?? [];
  const entries = blocks.map((block, index) => {
    const file = `${folder}${stem}-${index}.vts`;
    output.append(`${parent}${file}`, encodeStructuredGrid(block, time));
    return { name: block.name, file };
  });
  output.append(`${name}.vtm`, [encodeMultiblock(entries)]);
}

export class RunOutputs {
  /** The number of snapshot intervals that the files need. */
  readonly snapshots: number;
  private readonly files: Set<string>;
  private readonly taken: { time: number; file: string }[] = [];
  private readonly animation = new Animation();
  private strongest = 0;

  constructor(
    private readonly folder: OutputFolder,
    private readonly settings: Settings,
  ) {
    this.files = new Set(settings.files ?? ["png", "csv"]);
    this.snapshots = settings.snapshots || (this.files.has("gif") ? defaultFrames : 0);
  }

  /** Writes a snapshot out at once. */
  addSnapshot(field: Field): void {
    const { folder, files, settings } = this;
    const name = `snapshots/field-${String(this.taken.length).padStart(5, "0")}`;
    this.taken.push({ time: field.time, file: `${name}.vtm` });
    if (files.has("vtk")) writeMultiblock(folder, name, "", field.blocks(), field.time);
    if (!["npy", "png", "gif"].some((kind) => files.has(kind))) return;
    const raster = field.raster(settings);
    if (files.has("npy")) folder.append(`${name}.npy`, encodeNpy(raster.values, [raster.height, raster.width]));
    if (!files.has("gif") && !files.has("png")) return;
    const peak = typicalPeak(raster);
    this.strongest = Math.max(this.strongest, peak);
    const picture = drawField(
      field.composite,
      raster,
      field.time,
      settings.colorLimit ?? Math.max(peak, faintest * this.strongest),
    );
    if (files.has("gif")) folder.append("field.gif", [this.animation.addFrame(picture)]);
    else folder.append(`${name}.png`, [picture.toPng()]);
  }

  /** Writes the end state, and what was recorded on the way to it. */
  finish({ field, series, energy }: Result): void {
    const { folder, files, settings, taken } = this;
    if (files.has("png")) folder.append("field.png", [renderPng(field, settings)]);
    if (files.has("gif")) folder.append("field.gif", [this.animation.finish()]);
    if (files.has("vtk")) {
      writeMultiblock(folder, "field", "blocks/", field.blocks(), field.time);
      if (taken.length > 0) folder.append("field.pvd", [encodeCollection(taken)]);
    }
    if (files.has("npy")) {
      const { values, x, y } = field.raster(settings);
      folder.append("field.npy", encodeNpy(values, [y.length, x.length]));
      const vectors = {
        x,
        y,
        ...(taken.length > 0 && { "snapshots/times": Float64Array.from(taken, ({ time }) => time) }),
      };
      for (const [name, vector] of Object.entries(vectors))
        folder.append(`${name}.npy`, encodeNpy(vector, [vector.length]));
    }
    if (files.has("csv") && series.values.length > 0) {
      folder.append(
        "probes.csv",
        encodeCsv(["t", ...series.values.map((_, probe) => `probe${probe}`)], [series.times, ...series.values]),
      );
    }
    if (energy) folder.append("energy.csv", encodeCsv(["t", "energy"], [energy.times, energy.values]));
  }
}
