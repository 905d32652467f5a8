// The files that every equation's outputs share.
import type { ComplexField } from "../../case/complex-field.js";
import type { Field } from "../../case/field.js";
import { renderPng } from "../../case/picture.js";
import type { CaseSettings } from "../../case/schema/case.js";
import { encodeNpy } from "../../formats/npy.js";
import { encodeMultiblock, encodeStructuredGrid, type NamedBlock } from "../../formats/vtk.js";
import { axisNames, Slice } from "../../grid/slice.js";
import type { OutputFolder } from "../output-folder.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";

export type OutputSettings = NonNullable<CaseSettings["output"]>;

export function wantedFiles({ files = ["png", "csv"] }: OutputSettings): Set<string> {
  return new Set(files);
}

/** Writes `name.vtm`, and a `.vts` file for each of each rank's blocks of a grid. Those go in `folder`, which is beside it or empty. */
export function writeMultiblock(
  output: OutputFolder,
  { communicator: { size } }: CompositeGrid,
  name: string,
  folder: string,
  blocks: readonly NamedBlock[],
  time?: number,
): void {
  const [, parent = "", stem] = /^(.*\/)?(.*)$/.exec(name) ?? [];
  const { rank } = output.communicator;
  // Ranks beyond the first team's hold the same blocks again.
  const entries = (rank < size ? blocks : []).map((block, index) => {
    const file = `${folder}${stem}-${size > 1 ? `rank${padded(rank, size)}-` : ""}${index}.vts`;
    output.appendOwn(`${parent}${file}`, encodeStructuredGrid(block, time));
    return { name: size > 1 ? `${block.name}, rank ${rank}` : block.name, file };
  });
  output.append(`${name}.vtm`, [encodeMultiblock(output.communicator.gather(entries).flat())]);
}

export function blocksForVtk(field: Field): NamedBlock[] {
  return field.blocks().map((block) => ({ ...block, arrays: { [field.name]: block.values } }));
}

/** Writes a real field under a name, in each format that is wanted. */
export function writeField(folder: OutputFolder, name: string, field: Field, settings: OutputSettings): void {
  const files = wantedFiles(settings);
  if (files.has("png")) folder.append(`${name}.png`, [renderPng(field, settings)]);
  if (files.has("vtk"))
    writeMultiblock(
      folder,
      field.composite,
      name,
      "blocks/",
      blocksForVtk(field),
      field.time < Infinity ? field.time : undefined,
    );
  if (files.has("npy")) {
    const { values, height, width } = field.raster(settings);
    folder.append(`${name}.npy`, encodeNpy(values, [height, width]));
  }
}

/** Writes the coordinates of the `.npy` arrays' columns and rows. */
export function writeAxes(folder: OutputFolder, field: Field | ComplexField, settings: OutputSettings): void {
  const { x, y } = field.raster(settings);
  const { axes } = new Slice(field.composite.bounds, settings.slice);
  [x, y].forEach((vector, which) => folder.append(`${axisNames[axes[which]]}.npy`, encodeNpy(vector, [vector.length])));
}

/** A number with as many digits as the largest of its series, so that files sort in order. */
export function padded(index: number, count: number): string {
  return String(index).padStart(String(count - 1).length, "0");
}
