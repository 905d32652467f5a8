import { type Box, sideLengths } from "../geometry/box.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import type { CompositeGrid, Stencils } from "./composite-grid.js";
import { interpolateValues, type Site, SiteFinder, stencilsOf } from "./sampling.js";

/** A field on an even lattice. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** The coordinates of the columns and of the rows, both ascending. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** `values[row * width + column]`, or NaN outside the region. */
  readonly values: Float64Array;
}

/** By default a raster's longer side has this many pixels. */
const defaultSide = 800;
const mostPixels = 4096 ** 2;

/** Finding the pixels' stencils takes longer than using them, so each grid keeps those of its last raster. */
const lastStencils = new WeakMap<CompositeGrid, { width: number; stencils: Stencils[] }>();

/** The size of a raster over a box, from its width or else from its longer side. */
export function rasterSize(
  bounds: Box,
  givenWidth: number | undefined,
  path: KeyPath,
  longerSide = defaultSide,
): { width: number; height: number } {
  const [across, up] = sideLengths(bounds);
  const width = givenWidth ?? Math.ceil(longerSide * Math.min(1, across / up));
  const height = Math.max(1, Math.round((width * up) / across));
  if (!Number.isInteger(width) || width < 1) throw new InputError(path, "must be a whole number, 1 or more.");
  if (width * height > mostPixels) {
    const widest = Math.floor(Math.sqrt((mostPixels * across) / up));
    throw new InputError(
      path,
      `gives ${width} × ${height} pixels, and a raster may have 4096². Use at most ${widest}.`,
      "too-large",
    );
  }
  return { width, height };
}

export function rasterize(grid: CompositeGrid, field: Float64Array, givenWidth?: number): Raster {
  const { width, height } = rasterSize(grid.bounds, givenWidth, ["width"]);
  const lengths = sideLengths(grid.bounds);
  const [x, y] = [width, height].map((count, axis) =>
    Float64Array.from({ length: count }, (_, index) => grid.bounds.min[axis] + ((index + 0.5) * lengths[axis]) / count),
  );
  let known = lastStencils.get(grid);
  if (known?.width !== width) lastStencils.set(grid, (known = { width, stencils: stencilsOf(sites(grid, x, y)) }));
  const values = new Float64Array(width * height).fill(NaN);
  interpolateValues(known.stencils, field, values);
  return { width, height, x, y, values };
}

function* sites(grid: CompositeGrid, columns: Float64Array, rows: Float64Array): Generator<Site | undefined> {
  const finder = SiteFinder.of(grid);
  const point = new Float64Array(2);
  for (point[1] of rows) {
    const candidates = grid.components.filter(
      ({ inverse: { bounds } }) => point[1] >= bounds.min[1] && point[1] <= bounds.max[1],
    );
    for (point[0] of columns) yield finder.find(point, candidates);
  }
}
