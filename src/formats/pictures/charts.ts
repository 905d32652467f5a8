// Curves against one variable, and patterns round a circle.
import { ticks } from "d3-array";
import { schemeCategory10 } from "d3-scale-chromatic";
import { extent, range } from "../../algebra/arrays.js";
import { Canvas, type Color, fromHex, ink } from "./canvas.js";
import { textWidth, write } from "./lettering.js";
import { label, Plot } from "./plot.js";

export interface Curve {
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
}

const gridColor: Color = [222, 222, 222];
const curveColors: Color[] = schemeCategory10.map(fromHex);

/** No more curves than colours are drawn. */
export const mostCurves = curveColors.length;

/** Curves with this few points get a dot at each. */
const mostDots = 40;

/** The range of some finite values, with a margin. */
function spanOf(values: readonly number[], margin: number): [number, number] {
  const [least, most] = extent(values.filter(Number.isFinite));
  if (least > most) return [0, 1];
  const room = most - least > 1e-9 * Math.abs(most) ? margin * (most - least) : Math.abs(most) / 10 || 1;
  return [least - room, most + room];
}

export function drawCurves(curves: readonly Curve[], xName: string, yName: string): Canvas {
  const [across, up] = [
    spanOf(
      curves.flatMap(({ x }) => x),
      0,
    ),
    spanOf(
      curves.flatMap(({ y }) => y),
      0.05,
    ),
  ];
  const keyWidth = Math.max(...curves.map(({ name }) => textWidth(name))) + 70;
  const plot = new Plot({ min: [across[0], up[0]], max: [across[1], up[1]] }, 800, 480, keyWidth);
  const { canvas, area, key } = plot;
  plot.drawGridLines(gridColor);
  curves.slice(0, mostCurves).forEach(({ name, x, y }, index) => {
    const color = curveColors[index];
    const order = range(x.length)
      .filter((point) => Number.isFinite(y[point]))
      .sort((first, second) => x[first] - x[second]);
    order.forEach((point, place) => {
      const before = order[Math.max(0, place - 1)];
      plot.line(x[before], y[before], x[point], y[point], 1.8, color);
      if (x.length <= mostDots) plot.line(x[point], y[point], x[point], y[point], 6, color);
    });
    const row = key.top + 8 + 20 * index;
    canvas.line(key.left, row, key.left + 18, row, 2.5, color);
    write(canvas, name, key.left + 26, row);
  });
  plot.drawAxes();
  write(canvas, yName, area.left, area.top - 18);
  write(canvas, xName, key.left + 20, area.top + area.height + 18);
  return canvas;
}

/** A polar plot spans this many decibels. */
const polarRange = 40;

/** Levels in decibels, at equal steps anticlockwise from the x axis. */
export function drawPolar(levels: readonly number[], caption: string): Canvas {
  const [radius, margin] = [280, 64];
  const middle = radius + margin;
  const canvas = new Canvas(2 * middle, 2 * middle);
  const highest = extent(levels)[1];
  const top = Number.isFinite(highest) ? 5 * Math.ceil(highest / 5) : 0;
  const place = (turn: number, distance: number): [number, number] => [
    middle + distance * Math.cos(2 * Math.PI * turn),
    middle - distance * Math.sin(2 * Math.PI * turn),
  ];
  const distanceOf = (level: number): number => radius * Math.max(0, 1 + (level - top) / polarRange);
  const loop = (distances: readonly number[], thickness: number, color: Color): void =>
    distances.forEach((distance, index, { length }) =>
      canvas.line(
        ...place(index / length, distance),
        ...place((index + 1) / length, distances[(index + 1) % length]),
        thickness,
        color,
      ),
    );
  const rings = ticks(top - polarRange + 1, top, 4);
  for (const level of rings) loop(range(180).fill(distanceOf(level)), 1, gridColor);
  for (const degrees of range(12).map((index) => 30 * index)) {
    // In short pieces, since a line costs as much as the box around it.
    for (let distance = 0; distance < radius; distance += 20)
      canvas.line(...place(degrees / 360, distance), ...place(degrees / 360, distance + 20), 1, gridColor);
    write(canvas, `${degrees}°`, ...place(degrees / 360, radius + 26), 0.5);
  }
  loop(range(180).fill(radius), 1.2, ink);
  loop(levels.map(distanceOf), 1.8, curveColors[0]);
  for (const level of rings) write(canvas, `${label(level)} dB`, middle + 5, middle - distanceOf(level) + 11);
  write(canvas, caption, 14, 18);
  return canvas;
}
