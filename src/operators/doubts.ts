// The ways in which a problem can lie outside what the scheme is known to handle.
import { dot, forEachNode } from "../algebra/arrays.js";
import { PointKind } from "../grid/component.js";
import { allowedSizeRatio } from "../grid/donor-search.js";
import { formatPath, formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import type { Discretization, Part } from "./discretization.js";
import { feelsLayer } from "./runs.js";

/** Something that costs accuracy, and may cost stability. */
export interface Doubt {
  readonly path: KeyPath;
  readonly problem: string;
  readonly remedy: string;
}

/** The largest first and second differences of ln c or ln ρ that count as smooth. */
const smoothSlope = 0.15;
const smoothBend = 0.04;

/** At a wall, the cosine of the angle between grid lines, and the ratio of a cell's height to its width. */
const largestSkew = 0.06;
const tallestCell = 1.3;

/** By order / 2 − 1. Beyond these ratios, ghost values magnify the error along the wall until it is as large as the field. */
const tallestUsableCells = [Infinity, 10, 2.2, 2];

export function describeDoubt({ path, problem, remedy }: Doubt): string {
  return `${formatPath(path)}: ${problem}. That costs accuracy. ${remedy}`;
}

/** It refuses what is beyond doubt. */
export function findDoubts(discretization: Discretization): Doubt[] {
  const { grid, parts, medium } = discretization;
  if (!grid.layout) refuseTallWallCells(discretization);
  const doubts: Doubt[] = [];
  for (const name of ["speed", "density"] as const) {
    const at = medium[name].constant === undefined && firstOf(parts, (part) => findJump(part, name));
    if (!at || doubts.some(({ path }) => path === medium[name].path)) continue;
    doubts.push({
      path: medium[name].path,
      problem: `changes too fast near ${at} for the grid to resolve it`,
      remedy: `Use a smaller spacing, or spread the change over several cells, as tanh does.${grid.region.periods.length > 0 ? " It must also repeat across periodic sides." : ""}`,
    });
  }
  const at = firstOf(parts, (part) => findPoorWallCell(part, grid.layout !== undefined));
  if (at) {
    doubts.push({
      path: ["components"],
      problem: `the cells at the wall near ${at} are skewed, or taller than they are wide`,
      remedy: "Make grid lines meet walls at right angles, with cells no taller than wide, or use a lower order.",
    });
  }
  const { sizeRatio } = grid;
  if (sizeRatio > allowedSizeRatio(grid.dimension) * (1 + 1e-6)) {
    const worst = grid.overlaps.find((overlap) => overlap.sizeRatio === sizeRatio);
    const pair = grid.communicator.first(worst && `"${worst.receiver.name}" and "${worst.donor.name}"`);
    doubts.push({
      path: ["grid"],
      problem: `cell sizes differ by ${sizeRatio.toFixed(2)}× between ${pair}`,
      remedy: "Try another spacing or, for hand-built components, other numbers of cells.",
    });
  }
  return doubts;
}

function firstOf(parts: readonly Part[], find: (part: Part) => number[] | undefined): string | undefined {
  for (const part of parts) {
    const node = part.component.communicator.first(find(part));
    if (node) return formatPoint(part.component.position(node));
  }
  return undefined;
}

function findJump({ component, coefficients, runs }: Part, name: "speed" | "density"): number[] | undefined {
  const [slope, bend] = [smoothSlope, smoothBend].map(Math.exp);
  const exceeds = (ratio: number, limit: number): boolean => ratio > limit || ratio * limit < 1;
  for (const run of runs.stored) {
    if (run.node.some((coordinate, axis) => feelsLayer(component, axis, coordinate))) continue;
    for (const node = [...run.node]; node[0] < run.node[0] + run.length; node[0]++) {
      const tile = coefficients.tileAt(node);
      const [values, at] = [tile[name], tile.origin + dot(node, tile.strides)];
      for (const stride of tile.strides) {
        const after = values[at + stride] / values[at];
        if (exceeds(after, slope) || exceeds((after * values[at - stride]) / values[at], bend)) return node;
      }
    }
  }
  return undefined;
}

/** The first active node of a wall at which a test holds, of the metrics a_nn, a_nt and a_tt for some axis t along it. */
function findWallCell(
  { component, coefficients }: Part,
  isChecked: (axis: number) => boolean,
  holds: (normal: number, cross: number, along: number) => boolean,
): number[] | undefined {
  const { dimension, mask } = component;
  let found: number[] | undefined;
  component.sides.forEach((ends, axis) =>
    ends.forEach(({ kind }, end) => {
      if (kind !== "wall" || !isChecked(axis)) return;
      forEachNode(...component.nodesOn(axis, end), (node) => {
        if (found || mask[component.index(node)] !== PointKind.active) return;
        const tile = coefficients.tileAt(node);
        const metric = (l: number, m: number): number =>
          tile.second[l * dimension + m][tile.origin + dot(node, tile.strides)];
        if (
          node.some(
            (_, other) => other !== axis && holds(metric(axis, axis), metric(axis, other), metric(other, other)),
          )
        )
          found = [...node];
      });
    }),
  );
  return found;
}

/**
 * Where an automatic collar ends on a flat wall, its cells may be longer than they are thick. That is stable. Automatic
 * shells leave their walls at right angles, though differences of a low order may not show that where they bend.
 */
function findPoorWallCell(part: Part, isAutomatic: boolean): number[] | undefined {
  const { mapping, dimension } = part.component;
  return findWallCell(
    part,
    (axis) => !mapping.straight?.[axis] && !(isAutomatic && (dimension === 3 || axis === 0)),
    (normal, cross, along) => cross ** 2 > largestSkew ** 2 * normal * along || along > tallestCell ** 2 * normal,
  );
}

function refuseTallWallCells({ grid: { order }, parts }: Discretization): void {
  const limit = tallestUsableCells[order / 2 - 1];
  const at = firstOf(parts, (part) =>
    findWallCell(
      part,
      () => !part.component.mapping.axes,
      (normal, _cross, along) => along > limit ** 2 * normal,
    ),
  );
  if (!at) return;
  throw new InputError(
    ["components"],
    `the cells at the wall near ${at} are over ${limit} times as tall as they are wide, which ruins its conditions at order ${order}. Use more cells away from the wall or fewer along it, or a lower order.`,
  );
}
