// A grid in three dimensions, where a plane cuts it.
import { type Box, sideLengths } from "../../geometry/box.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import type { Slice } from "../../grid/slice.js";
import type { Canvas } from "./canvas.js";
import { componentColor, orphanColor } from "./grid-colors.js";
import { write } from "./lettering.js";
import { Plot, solid } from "./plot.js";

/** Cells are told apart a little off their faces, or round-off would speckle a face that lies in the plane. */
function cellOf({ component, coordinates }: Site): number {
  return component.index(component.wrap(Array.from(coordinates, (value) => Math.floor(value + 1e-4))));
}

/** Each place is tinted by the component that solves the equation there, with a line where that one's cells meet. */
export function drawGridSlice(grid: CompositeGrid, slice: Slice, view: Box, width: number): Canvas {
  const [across, up] = sideLengths(view);
  const height = Math.max(1, Math.round((width * up) / across));
  const plot = new Plot(view, width, height);
  const { canvas, area } = plot;
  const [finder, { ascending }] = [SiteFinder.of(grid), grid];
  const isSameCell = (site: Site, other: Site | undefined): boolean =>
    site.component === other?.component && cellOf(site) === cellOf(other);
  let above: (Site | undefined)[] = [];
  for (let row = 0; row < height; row++) {
    const y = view.max[1] - ((row + 0.5) * up) / height;
    const sites = Array.from({ length: width }, (_, column) =>
      finder.find(slice.pointAt(view.min[0] + ((column + 0.5) * across) / width, y)),
    );
    sites.forEach((site, column) => {
      if (!site) return canvas.paint(area.left + column, area.top + row, solid, 0.5);
      const rank = ascending.indexOf(site.component);
      const isOnLine = !isSameCell(site, sites[column - 1]) || !isSameCell(site, above[column]);
      canvas.paint(area.left + column, area.top + row, componentColor(rank), isOnLine ? 0.8 : 0.1);
    });
    above = sites;
  }
  for (const { at } of grid.orphans) {
    const [x, y] = slice.axes.map((axis) => at[axis]);
    plot.line(x, y, x, y, 4, orphanColor);
  }
  plot.drawAxes();
  write(canvas, slice.caption, area.left, area.top - 18);
  return canvas;
}
