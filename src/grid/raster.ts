import { type Box, boxesMeet, sideLengths } from "../geometry/box.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import type { CompositeGrid, Stencils } from "./composite-grid.js";
import { interpolateValues, type Site, SiteFinder, stencilsOf } from "./sampling.js";
import { Slice, type SliceOption } from "./slice.js";

/** A field on an even lattice. */
export interface Raster {
  /** The number of columns. */
  readonly width: number;
  /** The number of rows. */
  readonly height: number;
  /** The coordinates of the columns, ascending. On a slice they are along its first axis. */
  readonly x: Float64Array;
  /** The coordinates of the rows, ascending. On a slice they are along its second axis. */
  readonly y: Float64Array;
  /** `values[row * width + column]`, or NaN outside the region. */
  readonly values: Float64Array;
}

/** By default a raster's longer side has this many pixels. */
const defaultSide = 800;
const mostPixels = 4096 ** 2;

/** Ranks agree on the sites of so many rows at a time. */
const rowsAtOnce = 64;

/** Finding the pixels' stencils takes longer than using them, so each grid keeps those of its last raster. */
const lastStencils = new WeakMap<CompositeGrid, { key: string; stencils: Stencils[] }>();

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

/** The lattice on which a field is sampled. */
export interface RasterOptions {
  /** By default the longer side has 800 pixels. */
  readonly width?: number;
  /** In three dimensions, the plane that is shown. By default it is across the middle of z. */
  readonly slice?: SliceOption;
}

export function rasterize(grid: CompositeGrid, field: Float64Array, options: RasterOptions): Raster {
  const slice = new Slice(grid.bounds, options.slice);
  const { width, height } = rasterSize(slice.bounds, options.width, ["width"]);
  const lengths = sideLengths(slice.bounds);
  const [x, y] = [width, height].map((count, axis) =>
    Float64Array.from(
      { length: count },
      (_, index) => slice.bounds.min[axis] + ((index + 0.5) * lengths[axis]) / count,
    ),
  );
  const key = [width, slice.axes, slice.pointAt(0, 0)].join();
  let known = lastStencils.get(grid);
  if (known?.key !== key) lastStencils.set(grid, (known = { key, stencils: stencilsOf(sites(grid, slice, x, y)) }));
  const values = new Float64Array(width * height).fill(NaN);
  interpolateValues(known.stencils, field, values);
  return { width, height, x, y, values };
}

function* sites(
  grid: CompositeGrid,
  slice: Slice,
  columns: Float64Array,
  rows: Float64Array,
): Generator<Site | undefined> {
  const finder = SiteFinder.of(grid);
  const count = grid.communicator.size > 1 ? rowsAtOnce : 1;
  for (let start = 0; start < rows.length; start += count) {
    const heights = Array.from(rows.subarray(start, start + count));
    const band = {
      min: slice.pointAt(-Infinity, heights[0]),
      max: slice.pointAt(Infinity, heights[heights.length - 1]),
    };
    yield* finder.findAll(
      heights.flatMap((up) => Array.from(columns, (across) => slice.pointAt(across, up))),
      grid.components.filter(({ inverse }) => boxesMeet(inverse.bounds, band)),
    );
  }
}
