import { buildGrid, type Grid } from "../../case/grid.js";
import { type CaseSettings, checkCase } from "../../case/schema/case.js";
import { problemOf } from "../../case/problems.js";
import { gridFor } from "../../case/solve.js";
import { drawGrid } from "../../formats/pictures/grid-picture.js";
import { type Box, sideLengths, widen } from "../../geometry/box.js";
import { blocksOf } from "../../grid/blocks.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { GridError } from "../../grid/grid-error.js";
import { rasterSize } from "../../grid/raster.js";
import { InputError } from "../../runtime/errors.js";
import { type CaseOptions, withCase, withOutput } from "../loaded-case.js";
import type { OutputFolder } from "../output-folder.js";
import { report } from "../report.js";
import { writeMultiblock } from "../outputs/files.js";
import { drawGridSlice } from "../../formats/pictures/slice-picture.js";
import { Slice } from "../../grid/slice.js";

/** Grid lines need more pixels than a field does. By dimension. */
const defaultSides: Record<number, number> = { 2: 1400, 3: 1000 };

export function gridCommand(file: string, options: CaseOptions & { view?: string }): Promise<void> {
  const view = options.view === undefined ? undefined : parseView(options.view);
  return withCase(file, options, async (input, readFile) => {
    const settings = await checkCase(input, readFile);
    await withOutput(file, options, async (folder) => {
      const started = performance.now();
      let grid: Grid;
      try {
        const problem = problemOf(settings);
        grid = problem ? gridFor(settings, problem) : buildGrid(settings);
      } catch (error) {
        if (!(error instanceof GridError && error.grid && folder)) throw error;
        draw(folder, "failed-grid", error.grid, view, settings);
        folder.commit(".overset-failed-grid");
        error.message += ` It is drawn in failed-grid.png, in ${folder.path}`;
        throw error;
      }
      const seconds = (performance.now() - started) / 1000;
      if (folder) draw(folder, "grid", grid.composite, view, settings);
      const files = folder?.commit(".overset-grid");
      const lines = [String(grid), ...(files ? [`Wrote ${files.join(", ")} in ${folder?.path}`] : [])];
      report(
        options,
        { grid: grid.summary, seconds: { grid: seconds, total: seconds }, notes: grid.notes, files },
        lines,
      );
    });
  });
}

function draw(
  folder: OutputFolder,
  name: string,
  grid: CompositeGrid,
  givenView: Box | undefined,
  { output }: CaseSettings,
): void {
  const slice = new Slice(grid.bounds, output?.slice, ["output", "slice"]);
  const view = givenView ?? widen(slice.bounds, 0.02 * Math.max(...sideLengths(slice.bounds)));
  const { width } = rasterSize(view, output?.width, ["output", "width"], defaultSides[grid.dimension]);
  const picture = grid.dimension === 2 ? drawGrid(grid, view, width) : drawGridSlice(grid, slice, view, width);
  folder.append(`${name}.png`, [picture.toPng()]);
  if (output?.files?.includes("vtk")) writeMultiblock(folder, grid, name, "blocks/", blocksOf(grid));
}

function parseView(text: string): Box {
  const numbers = text.split(",").map((part) => (part.trim() ? Number(part) : NaN));
  const [min, max] = [numbers.slice(0, 2), numbers.slice(2)];
  if (numbers.length === 4 && numbers.every(Number.isFinite) && min[0] < max[0] && min[1] < max[1]) return { min, max };
  throw new InputError([], "--view must be four numbers, xmin,ymin,xmax,ymax, as in --view=-1,-1,0,0.");
}
