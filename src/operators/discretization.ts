import { dot } from "../algebra/arrays.js";
import type { Component } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { InputError } from "../runtime/errors.js";
import { Coefficients } from "./coefficients.js";
import type { Medium } from "./medium.js";
import { findRuns, type Runs, undefinedStencil } from "./runs.js";
import { conditionOn, type WallCondition } from "./wall-condition.js";
import { robinStiffness, stiffestRobin } from "./walls/stiff-robin.js";

/** What the operators need to know of one component. */
export interface Part {
  readonly component: Component;
  readonly coefficients: Coefficients;
  readonly runs: Runs;
  /** Whether its grid lines cross at right angles, so that its stencils are diamonds. */
  readonly isOrthogonal: boolean;
  /** Explicit steps are stable on it while the time step times this is below 1. */
  readonly rate: number;
}

/** A medium and wall conditions on a grid: all that operators are built from. It holds no engine memory. */
export class Discretization {
  readonly parts: readonly Part[];

  constructor(
    readonly grid: CompositeGrid,
    readonly medium: Medium,
    readonly walls: readonly WallCondition[],
    /** The medium of each of the grid's zones, for a solver that closes interfaces and conductors itself. */
    zoneMedia?: readonly Medium[],
  ) {
    if (grid.isHybrid)
      throw new InputError(
        ["grid", "order"],
        `is ${grid.order}, and odd orders are for Hermite's method, which solves wave and system. Use 2, 4, 6 or 8.`,
      );
    const special = zoneMedia ? undefined : walls.find(({ kind }) => kind);
    if (special)
      throw new InputError(
        special.data.path.slice(0, -1),
        special.kind === "interface"
          ? "only solve, with maxwell, wave or helmholtz, takes a body with a material. Give the body a boundary."
          : `${special.kind} is a boundary for maxwell. Use dirichlet, neumann or absorbing here.`,
      );
    const parts = grid.components.map((component) =>
      survey(new Coefficients(component, zoneMedia?.[component.zone] ?? medium, grid.bounds), walls),
    );
    const found = Float64Array.from(parts.flatMap(({ rate, isOrthogonal }) => [rate, isOrthogonal ? 0 : 1]));
    grid.communicator.reduce(found, "max");
    this.parts = parts.map((part, place) => ({ ...part, rate: found[2 * place], isOrthogonal: !found[2 * place + 1] }));
  }

  get rate(): number {
    return this.parts.reduce((largest, { rate }) => Math.max(largest, rate), 0);
  }

  /** Whether no wall or layer holds the field, so that a constant is a solution. */
  get canDrift(): boolean {
    return !this.grid.hasLayers && this.walls.every(({ value }) => value === 0);
  }

  /** Lets go of what only building operators needs. */
  forgetTables(): void {
    for (const { component, coefficients } of this.parts) {
      coefficients.forget();
      component.forgetInverse();
    }
  }
}

/** The rate at a node is √(Σ a_ll + ½ Σ_{l<m} |a_lm|), a bound from Fourier analysis that holds at every order. */
export function rateAt(
  { coefficients }: Pick<Part, "coefficients">,
  node: readonly number[],
  walls: readonly WallCondition[],
): number {
  const { dimension, cells, sides } = coefficients.component;
  const tile = coefficients.tileAt(node);
  const at = tile.origin + dot(node, tile.strides);
  let sum = 0;
  for (let l = 0; l < dimension; l++) {
    const along = tile.second[l * dimension + l][at];
    const wall = node[l] === 0 || node[l] === cells[l] ? conditionOn(sides[l][node[l] && 1], walls) : undefined;
    // A Robin wall has a surface mode, which is stiffer the more its condition changes over one cell.
    const robin = wall ? Math.min(stiffestRobin, robinStiffness(coefficients, node, l, wall)) : 0;
    sum += along * ((1 + Math.sqrt(1 + robin * robin)) / 2 + (robin / 3) ** 2);
    for (let m = 0; m < l; m++) sum += Math.abs(tile.second[l * dimension + m][at]) / 2;
  }
  if (!Number.isFinite(sum)) throw undefinedStencil(coefficients.component, node);
  return Math.sqrt(sum);
}

function survey(coefficients: Coefficients, walls: readonly WallCondition[]): Part {
  const { component } = coefficients;
  const { dimension } = component;
  const part = { component, coefficients, runs: findRuns(coefficients, walls), isOrthogonal: true, rate: 0 };
  const hasRobinWall = walls.some(({ value, derivative }) => value * derivative !== 0);
  for (const run of [...part.runs.constant.slice(0, hasRobinWall ? Infinity : 1), ...part.runs.stored]) {
    const node = [...run.node];
    const step = coefficients.areConstant || run.isUniform ? Math.max(1, run.length - 1) : 1;
    for (; node[0] < run.node[0] + run.length; node[0] += step) {
      part.rate = Math.max(part.rate, rateAt(part, node, walls));
      if (component.mapping.axes || component.mapping.isOrthogonal || !part.isOrthogonal) continue;
      const tile = coefficients.tileAt(node);
      const at = tile.origin + dot(node, tile.strides);
      part.isOrthogonal = tile.second.every((metric, entry) => entry % (dimension + 1) === 0 || metric[at] === 0);
    }
  }
  return part;
}
