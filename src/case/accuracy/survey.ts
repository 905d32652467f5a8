// What can be learnt about a case's formulas before there is a grid. All of it is judged from samples.
import { largest, range } from "../../algebra/arrays.js";
import { fourthDifference } from "../../algebra/polynomials.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import { type Formula, valuesAt } from "../../geometry/formula.js";
import { curvedWalls, type Scene, type SidedBox } from "../../grid/automatic/scene.js";
import { dataOf, type WallCondition } from "../../operators/wall-condition.js";
import { lattice } from "../media.js";

const pointsAlongWall = 1201;

/** A formula, and the times at which it matters. */
export interface Given {
  readonly formula: Formula;
  readonly times: readonly number[];
}

/** Lines of evenly spaced points. */
type Lines = readonly { readonly points: readonly (readonly number[])[]; readonly step: number }[];

/** The wavenumber of a wave as rough as a formula is along some lines, by its fourth differences. */
function roughnessAlong({ formula, times }: Given, lines: () => Lines): number {
  if (formula.constant !== undefined) return 0;
  let [peak, roughest] = [0, 0];
  for (const { points, step } of lines()) {
    for (const values of times.map((time) => valuesAt(formula, points, time))) {
      peak = Math.max(peak, largest(values));
      roughest = Math.max(
        roughest,
        largest(range(values.length - 4).map((at) => fourthDifference(values, at + 2, 1))) / step ** 4,
      );
    }
  }
  return peak > 0 ? (roughest / peak) ** (1 / 4) : 0;
}

export function roughnessWithin(given: Given, bounds: Box): number {
  return roughnessAlong(given, () => {
    const rows = lattice(bounds);
    const columns = rows.map((_, column) => rows.map((row) => row[column]));
    return [rows, columns].flatMap((lines, axis) =>
      lines.map((points) => ({ points, step: points[1][axis] - points[0][axis] })),
    );
  });
}

function alongSide({ min, max }: Box, axis: number, end: number, count: number): number[][] {
  const along = 1 - axis;
  return range(count).map((index) =>
    (end ? max : min).with(along, min[along] + ((max[along] - min[along]) * index) / (count - 1)),
  );
}

/** The greatest roughness of any wall's data, along that wall. */
export function roughnessOfWalls(scene: Scene, conditions: readonly WallCondition[], times: readonly number[]): number {
  const { domain } = scene;
  const traces: [number, () => Lines][] = curvedWalls(scene).map(({ shape, wall }) => {
    const step = shape.perimeter / (pointsAlongWall - 1);
    return [
      wall,
      () => [
        {
          step,
          points: range(pointsAlongWall)
            .map((index) => shape.at(index * step))
            .map(({ x, y }) => [x, y]),
        },
      ],
    ];
  });
  if ("box" in domain) {
    domain.sides.forEach((ends, axis) =>
      ends.forEach((side, end) => {
        const step = sideLengths(domain.box)[1 - axis] / (pointsAlongWall - 1);
        if (side.kind === "wall")
          traces.push([side.wall, () => [{ step, points: alongSide(domain.box, axis, end, pointsAlongWall) }]]);
      }),
    );
  }
  return largest(
    traces.flatMap(([wall, lines]) =>
      dataOf(conditions[wall]).map((formula) => roughnessAlong({ formula, times }, lines)),
    ),
  );
}

/**
 * How much a formula changes beyond the absorbing sides, as a share of its peak in the box. A `source` counts there with
 * its whole value, since layers distort it even where it stays the same.
 */
export function changeBeyond({ formula, times }: Given, { box, sides }: SidedBox, isSource: boolean): number {
  if (formula.constant === 0 || (formula.constant !== undefined && !isSource)) return 0;
  const longest = Math.max(...sideLengths(box));
  const inside = lattice(box).flat();
  let [peak, change] = [0, 0];
  for (const time of times) {
    peak = Math.max(peak, largest(valuesAt(formula, inside, time)));
    sides.forEach((ends, axis) =>
      ends.forEach(({ kind }, end) => {
        if (kind !== "absorbing") return;
        const [near, ...further] = [0.05, 0.1, 0.2, 0.4].map((share) => {
          const points = alongSide(box, axis, end, 65).map((point) =>
            point.with(axis, point[axis] + (2 * end - 1) * share * longest),
          );
          return valuesAt(formula, points, time);
        });
        const changes = isSource
          ? [near, ...further]
          : further.map((values) => values.map((value, at) => value - near[at]));
        change = Math.max(change, ...changes.map(largest));
      }),
    );
  }
  return change && change / Math.max(peak, change);
}
