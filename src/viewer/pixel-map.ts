// Fields on a screen, many times a second. Each pixel is read between the four nodes around it, which looks the same as the
// scheme's own interpolation and takes a tenth of the time.
import { clamp } from "../algebra/arrays.js";
import { sideLengths } from "../geometry/box.js";
import { type Component, PointKind } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { rasterSize } from "../grid/raster.js";
import { SiteFinder } from "../grid/sampling.js";

/** Where the pixels of a raster lie on a plane grid of finite differences. */
export class PixelMap {
  readonly height: number;
  /** For each pixel, its cell's first node in a field, or −1 outside the region; and how far on the next row of nodes is. */
  private readonly corners: Int32Array;
  private readonly rowStrides: Int32Array;
  /** [pixel][axis]: its place in that cell. */
  private readonly shares: Float32Array;

  static suits(grid: CompositeGrid): boolean {
    return grid.dimension === 2 && !grid.isHybrid;
  }

  constructor(
    readonly grid: CompositeGrid,
    readonly width: number,
  ) {
    const height = (this.height = rasterSize(grid.bounds, width, ["width"]).height);
    this.corners = new Int32Array(width * height).fill(-1);
    this.rowStrides = new Int32Array(width * height);
    this.shares = new Float32Array(2 * width * height);
    const [x, y] = [width, height].map((count, axis) => {
      const pitch = sideLengths(grid.bounds)[axis] / count;
      return Float64Array.from({ length: count }, (_, place) => grid.bounds.min[axis] + (place + 0.5) * pitch);
    });
    for (const component of grid.components) this.coverWith(component, [x, y]);

    const [finder, point] = [SiteFinder.of(grid), new Float64Array(2)];
    for (let pixel = this.corners.indexOf(-1); pixel >= 0; pixel = this.corners.indexOf(-1, pixel + 1)) {
      [point[0], point[1]] = [x[pixel % width], y[Math.floor(pixel / width)]];
      const site = finder.find(point);
      if (!site) continue;
      const { component, coordinates, corner } = site;
      const [i, j] = corner.map((first, axis) => clamp(Math.floor(coordinates[axis]), first, first + grid.order - 1));
      this.place(pixel, component, component.index([i, j]), coordinates[0] - i, coordinates[1] - j);
    }
  }

  /** Writes a field's values as `Raster.values` has them. */
  read(field: Float64Array, out: Float64Array = new Float64Array(this.corners.length)): Float64Array {
    const { corners, rowStrides, shares } = this;
    for (let pixel = 0; pixel < corners.length; pixel++) {
      const below = corners[pixel];
      if (below < 0) {
        out[pixel] = NaN;
        continue;
      }
      const above = below + rowStrides[pixel];
      const lower = field[below] + shares[2 * pixel] * (field[below + 1] - field[below]);
      const upper = field[above] + shares[2 * pixel] * (field[above + 1] - field[above]);
      out[pixel] = lower + shares[2 * pixel + 1] * (upper - lower);
    }
    return out;
  }

  /** Most pixels lie in a Cartesian cell whose corners are all active, and need no search. */
  private coverWith(component: Component, positions: readonly Float64Array[]): void {
    const { mapping, cells, mask, strides } = component;
    if (!mapping.axes) return;
    const [columns, rows] = mapping.axes.map((axis, which) =>
      positions[which].map((position) => axis.locate(position)),
    );
    const origin = component.index([0, 0]);
    rows.forEach((up, row) => {
      for (let column = 0; up >= 0 && up < cells[1] && column < columns.length; column++) {
        const across = columns[column];
        if (!(across >= 0 && across < cells[0])) continue;
        const below = origin + Math.floor(across) + Math.floor(up) * strides[1];
        const above = below + strides[1];
        if (mask[below] & mask[below + 1] & mask[above] & mask[above + 1] & PointKind.active)
          this.place(row * columns.length + column, component, below, across - Math.floor(across), up - Math.floor(up));
      }
    });
  }

  private place(pixel: number, component: Component, index: number, across: number, up: number): void {
    this.corners[pixel] = component.offset + index;
    this.rowStrides[pixel] = component.strides[1];
    this.shares[2 * pixel] = across;
    this.shares[2 * pixel + 1] = up;
  }
}
