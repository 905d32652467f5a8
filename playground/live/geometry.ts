// The lines that the page draws over a field.
import { range } from "../../src/algebra/arrays.js";
import { WallList } from "../../src/case/boundaries.js";
import type { Grid } from "../../src/case/grid.js";
import { type CaseSettings, checkCase } from "../../src/case/schema/case.js";
import { FigureMaker } from "../../src/case/shapes.js";
import { type Box, enclose, sideLengths } from "../../src/geometry/box.js";
import { blocksOf } from "../../src/grid/blocks.js";
import type { CompositeGrid } from "../../src/grid/composite-grid.js";
import { Slice } from "../../src/grid/slice.js";
import type { Figure } from "../../src/geometry/joining/figures.js";
import type { GridLines, Scene } from "../messages.js";

/** Lines of the background are drawn at least this many pixels apart. */
const leastPixels = 6;

/** A chain is thinned to about this many points. */
const mostPoints = 600;

function thinned(chain: ArrayLike<number> = []): Float32Array {
  const [count, stride] = [chain.length / 2, Math.ceil(chain.length / 2 / mostPoints)];
  const kept = range(count).filter((point) => point % stride === 0 || point === count - 1);
  return Float32Array.from(kept.flatMap((point) => [chain[2 * point], chain[2 * point + 1]]));
}

function figuresOf({ bodies = [] }: CaseSettings): Figure[][] {
  return bodies.map((shape, index) => {
    const [maker, path] = [new FigureMaker(new WallList(), []), ["bodies", index]];
    const { outer, holes } = maker.curvesOf(shape, path);
    return [...outer, ...holes].map((curve) => maker.ofCurve(shape, curve, "outside", path, 0));
  });
}

export function bodiesOf(settings: CaseSettings): Scene["bodies"] {
  return figuresOf(settings).map((figures) => figures.map(({ polyline }) => thinned(polyline)));
}

export function sceneOf(settings: CaseSettings, { composite, summary }: Grid, endTime: number | undefined): Scene {
  return {
    bounds: new Slice(composite.bounds, settings.output?.slice, ["output", "slice"]).bounds,
    dimension: composite.dimension,
    grid: summary,
    walls: composite.region.walls.map(thinned),
    bodies: bodiesOf(settings),
    endTime,
    frequencies: [],
  };
}

/** The box around the shapes of a file, at its own scale. */
export async function measureOutline(name: string, text: string): Promise<Box> {
  const body = { shape: "outline", file: name, boundary: "neumann" };
  const settings = await checkCase({ bodies: [body] }, () => new TextEncoder().encode(text));
  return enclose(figuresOf(settings)[0].map(({ bounds }) => bounds));
}

/** The lines between the points that are in use, for a picture of some width. */
export function gridLinesOf(grid: CompositeGrid, width: number): GridLines {
  const spacing = grid.ascending[0].cellSize(grid.ascending[0].cells.map((count) => count / 2));
  const stride = Math.ceil((leastPixels * sideLengths(grid.bounds)[0]) / (width * spacing));
  const components = blocksOf(grid).map(({ name, size, coordinates: [x, y], kinds }) => {
    const isCartesian = grid.components.some((own) => own.name === name && own.mapping.axes);
    const ends: number[] = [];
    [1, size[0]].forEach((step, axis) => {
      for (let point = 0; point < kinds.length; point++) {
        const [column, row] = [point % size[0], Math.floor(point / size[0])];
        const [along, across] = axis ? [row, column] : [column, row];
        const isDrawn = across % stride === 0 || (!isCartesian && across === size[1 - axis] - 1);
        if (isDrawn && along + 1 < size[axis] && kinds[point] && kinds[point + step]) {
          // On a Cartesian grid, a segment that starts where the last one ended only makes that one longer.
          const goesOn = isCartesian && axis === 0 && ends.at(-2) === x[point] && ends.at(-1) === y[point];
          if (goesOn) ends[ends.length - 2] = x[point + step];
          else ends.push(x[point], y[point], x[point + step], y[point + step]);
        }
      }
    });
    return { isCartesian, segments: Float32Array.from(ends) };
  });
  return { components, stride };
}
