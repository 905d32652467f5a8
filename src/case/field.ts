import { type Block, blocksOf } from "../grid/blocks.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { type Raster, rasterize, type RasterOptions } from "../grid/raster.js";
import { interpolateValues, SiteFinder, stencilsOf } from "../grid/sampling.js";

/** A solution at one time, a steady one, or the shape of a mode. It is a copy, which needs no engine and no disposal. */
export class Field {
  readonly #values: Float64Array;
  readonly #grid: CompositeGrid;

  /** @internal */
  constructor(
    grid: CompositeGrid,
    values: Float64Array,
    /** Infinite for a steady field. */
    readonly time: number,
    /** If it is the shape of a mode, that mode's angular frequency. */
    readonly omega?: number,
    /** @internal */
    readonly name = "u",
  ) {
    this.#grid = grid;
    this.#values = values;
  }

  /** @internal */
  get composite(): CompositeGrid {
    return this.#grid;
  }

  /** @internal */
  get values(): Float64Array {
    return this.#values;
  }

  /** @internal */
  copy(): Field {
    return new Field(this.#grid, this.#values.slice(), this.time, this.omega, this.name);
  }

  /** The value at a point, at the scheme's order. A point outside the region is an `InputError`. */
  sample(point: readonly number[]): number {
    const value = new Float64Array(1);
    interpolateValues(stencilsOf([SiteFinder.of(this.#grid).require(point, ["point"])]), this.#values, value);
    return value[0];
  }

  /** The values at the centres of a lattice of pixels over the domain. The height follows from the domain's shape. */
  raster(options: RasterOptions = {}): Raster {
    return rasterize(this.#grid, this.#values, options);
  }

  /** The values at the grid's own points, component by component. */
  blocks(): Block[] {
    return blocksOf(this.#grid, this.#values);
  }
}
