// Reads the files that a case names, and turns them into walls and media. This happens once, so that every grid of an
// accuracy or of `converge` has the same shapes and the same medium.
import { FormatError } from "../../formats/readers/format-error.js";
import type { OpticalConstants } from "../../formats/readers/optical-constants.js";
import { decodeText } from "../../formats/text.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import type { Grid } from "../grid.js";
import type { CaseSettings } from "../schema/case.js";
import type { Plot3dSettings } from "../schema/components.js";
import type { GivenFile, OutlineSettings, SampledSettings } from "../schema/files.js";
import type { MaterialSettings } from "../schema/material.js";
import { isMapping } from "../schema/values.js";
import { checkOptions } from "../suggest.js";
import type { Block } from "./block.js";
import { profileFiles, readProfile } from "../topography.js";
import type { Outline } from "./outline.js";
import type { SampledMedium } from "./sampled-medium.js";

/** Gives the bytes of a file that a case names. A file of more than `maxBytes` is refused, so it need not be read whole. */
export type ReadFile = (
  name: string,
  limit: { readonly maxBytes: number },
) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;

/** How the files that a case names are read. */
export interface FileOptions {
  /** Without it, a case can read no file. */
  readFile?: ReadFile;
}

const largestFileBytes = { outline: 2 ** 23, samples: 2 ** 28, blocks: 2 ** 28, material: 2 ** 23 };

const equations = ["wave", "helmholtz", "modes", "poisson"] as const;
const properties = ["speed", "density", "coefficient"];

const outlines = new WeakMap<OutlineSettings, Outline>();
// By the file, which a refined copy of the component shares.
const blocks = new WeakMap<GivenFile, Block>();
const media = new WeakMap<object, SampledMedium>();
const opticalConstants = new WeakMap<GivenFile, OpticalConstants>();

export async function loadFiles(settings: CaseSettings, readFile?: ReadFile): Promise<void> {
  const { domain, bodies = [], components = [], grid } = settings;
  const files = new FileReader(readFile);
  for (const [index, shape] of [domain, ...bodies].entries()) {
    if (shape?.shape !== "outline") continue;
    const path = index === 0 ? ["domain"] : ["bodies", index - 1];
    const { buildOutline } = await import("./outline.js");
    const build = (): Promise<Outline> => buildOutline(shape, path, index === 0, grid?.spacing);
    outlines.set(shape, await files.use(shape.file, path, largestFileBytes.outline, build));
  }
  for (const [index, component] of components.entries()) {
    if (component.shape !== "plot3d") continue;
    const [path, { buildBlock }] = [["components", index], await import("./block.js")];
    const block = await files.use(component.file, path, largestFileBytes.blocks, () => buildBlock(component, path));
    blocks.set(component.file, block);
    if (component.cells.length === 0) component.cells = block.nodes[0].counts.map((count) => count - 1);
  }
  for (const [profile, path] of profileFiles(domain))
    await files.use(profile.file, path, largestFileBytes.outline, () => readProfile(profile));
  for (const [{ file }, path] of materialsOf(settings)) {
    if (!file) continue;
    const { readOpticalConstants } = await import("../../formats/readers/optical-constants.js");
    const read = (): OpticalConstants => readOpticalConstants(decodeText(file.bytes));
    opticalConstants.set(file, await files.use(file, path, largestFileBytes.material, read));
  }
  for (const name of equations) await loadMedia(settings[name] ?? {}, name, grid?.spacing, files);
}

/** Each material of a case, and where it stands. */
export function materialsOf({ bodies, solids, maxwell }: CaseSettings): [MaterialSettings, KeyPath][] {
  const given = (solids?.bodies ?? bodies ?? []).map(({ material }, index) => [material, ["bodies", index]] as const);
  return [...given, [maxwell?.material, ["maxwell"]] as const].flatMap(([material, owner]) =>
    material ? [[material, [...owner, "material"]]] : [],
  );
}

/** What a material's file holds, in a case that has been checked. */
export function opticalConstantsOf(file: GivenFile): OpticalConstants {
  const constants = opticalConstants.get(file);
  if (!constants) throw new Error("The material's file has not been read.");
  return constants;
}

/** The walls of an `outline` shape of a case that has been checked. */
export function outlineOf(settings: OutlineSettings): Outline {
  const outline = outlines.get(settings);
  if (!outline) throw new Error("The outline's file has not been read.");
  return outline;
}

/** The same for a `plot3d` component. */
export function blockOf({ file }: Plot3dSettings): Block {
  const block = blocks.get(file);
  if (!block) throw new Error("The block's file has not been read.");
  return block;
}

/** For a solver that is made by hand. It returns the media's notes. */
export async function loadSolverMedia(
  block: object,
  blockName: string,
  grid: Grid,
  options: FileOptions,
): Promise<string[]> {
  checkOptions(options, ["readFile"]);
  await loadMedia(block, blockName, grid.summary.spacing, new FileReader(options.readFile));
  return describeMedia(block, grid);
}

/** Notes on those properties of an equation's block that came from files. */
export function describeMedia(block: object | undefined, { composite, summary }: Grid): string[] {
  return Object.values(block ?? {}).flatMap(
    (value) => media.get(value)?.describe(composite.bounds, summary.spacing) ?? [],
  );
}

/** Replaces each property of an equation's block that names a file by a function. */
async function loadMedia(block: object, name: string, spacing: number | undefined, files: FileReader): Promise<void> {
  for (const [key, value] of Object.entries(block)) {
    if (!properties.includes(key) || !isMapping(value) || !("file" in value)) continue;
    const [settings, path] = [value as SampledSettings, [name, key]];
    const { buildSampledMedium } = await import("./sampled-medium.js");
    const build = (): SampledMedium => buildSampledMedium(settings, path, spacing);
    const medium = await files.use(settings.file, path, largestFileBytes.samples, build);
    Object.assign(block, { [key]: medium.at });
    media.set(medium.at, medium);
  }
}

/** Reads each file once, however often it is named. */
class FileReader {
  private readonly known = new Map<string, Uint8Array>();

  constructor(private readonly readFile: ReadFile | undefined) {
    if (readFile !== undefined && typeof readFile !== "function")
      throw new InputError([], "readFile must be a function that gives the bytes of a named file.");
  }

  /** Reads a file if it was given by name, does some work on it, and words any fault of the file. */
  async use<Result>(
    file: GivenFile,
    owner: KeyPath,
    maxBytes: number,
    work: () => Result | Promise<Result>,
  ): Promise<Result> {
    const path = [...owner, "file"];
    if (file.isNamed) file.bytes = this.known.get(file.name) ?? (await this.read(file.name, path, maxBytes));
    if (file.bytes.length > maxBytes) {
      const detail = `${file.name} is larger than ${maxBytes / 2 ** 20} MiB, the most that such a file may be.`;
      throw new InputError(path, detail, "too-large");
    }
    if (file.bytes.length === 0) throw new InputError(path, `${file.name} is empty.`);
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      throw new InputError(path, `${file.name}${error.line ? `, line ${error.line}` : ""}: ${error.message}`);
    }
  }

  private async read(name: string, path: KeyPath, maxBytes: number): Promise<Uint8Array> {
    const { readFile } = this;
    if (!readFile)
      throw new InputError(
        path,
        "names a file, but no readFile option was given. Pass one, or give the file's bytes here.",
      );
    let given: unknown;
    try {
      given = await readFile(name, { maxBytes });
    } catch (error) {
      throw new InputError(path, `cannot read ${name}: ${error instanceof Error ? error.message : String(error)}`);
    }
    if (!(given instanceof Uint8Array || given instanceof ArrayBuffer))
      throw new InputError(path, "readFile must give a Uint8Array or an ArrayBuffer.");
    const bytes = given instanceof Uint8Array ? given : new Uint8Array(given);
    this.known.set(name, bytes);
    return bytes;
  }
}
