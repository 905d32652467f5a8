import { type Box, sideLengths } from "../../geometry/box.js";
import { blocksOf } from "../../grid/blocks.js";
import { PointKind } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Canvas, type Color, ink } from "./canvas.js";
import { componentColor, orphanColor } from "./grid-colors.js";
import { write } from "./lettering.js";
import { Plot, solid } from "./plot.js";

const holeColor: Color = [150, 150, 150];

/** The lines between active points, with dots for fringe points and holes, and crosses for orphans. */
export function drawGrid(grid: CompositeGrid, view: Box, width: number): Canvas {
  const [across, up] = sideLengths(view);
  const height = Math.max(1, Math.round((width * up) / across));
  const plot = new Plot(view, width, height);
  const { canvas, area, key } = plot;
  for (let row = 0; row < height; row++) {
    const y = view.max[1] - ((row + 0.5) * up) / height;
    for (let column = 0; column < width; column++) {
      if (!grid.region.contains(view.min[0] + ((column + 0.5) * across) / width, y))
        canvas.paint(area.left + column, area.top + row, solid, 0.5);
    }
  }

  blocksOf(grid).forEach(({ size, coordinates: [x, y], kinds }, position) => {
    const color = componentColor(position);
    kinds.forEach((kind, at) => {
      const next = at % size[0] < size[0] - 1 ? at + 1 : at - 1;
      // Where cells are only a few pixels wide, lines and dots thin out into a tint.
      const pixels = (Math.hypot(x[next] - x[at], y[next] - y[at]) * width) / across;
      const dot = (thickness: number, dotColor: Color): void =>
        plot.line(x[at], y[at], x[at], y[at], thickness, dotColor);
      if (kind === PointKind.fringe) dot(Math.min(5, 0.55 * pixels), color);
      else if (kind === PointKind.unused && position === 0) dot(Math.min(2.5, 0.3 * pixels), holeColor);
      if (kind !== PointKind.active) return;
      for (const other of next > at ? [next, at + size[0]] : [at + size[0]]) {
        if (kinds[other] === PointKind.active)
          plot.line(x[at], y[at], x[other], y[other], Math.min(0.9, 0.16 * pixels), color);
      }
    });
  });
  plot.outline(grid.region.walls);
  const cross = (column: number, row: number, clip?: typeof area): void => {
    for (const slope of [-4, 4]) canvas.line(column - 4, row - slope, column + 4, row + slope, 1.8, orphanColor, clip);
  };
  for (const { at } of grid.orphans) cross(plot.column(at[0]), plot.row(at[1]), area);
  plot.drawAxes();

  const rowOf = (entry: number): number => key.top + 10.5 + 24 * entry;
  const middle = key.left + 6.5;
  canvas.line(middle - 7, rowOf(0), middle + 7, rowOf(0), 1, ink);
  canvas.line(middle, rowOf(0) - 7, middle, rowOf(0) + 7, 1, ink);
  canvas.line(middle, rowOf(1), middle, rowOf(1), 5, ink);
  canvas.line(middle, rowOf(2), middle, rowOf(2), 2.5, holeColor);
  cross(middle, rowOf(3));
  ["active", "fringe", "hole", "orphan"].forEach((name, entry) => write(canvas, name, middle + 16, rowOf(entry)));
  return canvas;
}
