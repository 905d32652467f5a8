// What lies beyond the absorbing sides: a uniform medium, bounded by any flat walls of the box. Plane waves come from
// there, and far fields go there.
import { dot, range } from "../../algebra/arrays.js";
import {
  type Complex,
  divided,
  exponential,
  magnitude,
  minus,
  plus,
  scaled,
  squareRoot,
  times,
} from "../../algebra/complex.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import { valuesAt } from "../../geometry/formula.js";
import { hasLayer, type Side } from "../../grid/component.js";
import type { CompositeGrid, Exit } from "../../grid/composite-grid.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import { formatNumber, formatPath, formatPoint, InputError, type KeyPath } from "../../runtime/errors.js";
import { reflectorsOf, requireClearExits } from "./exits.js";
import type { LossyMedium } from "./operator.js";

/** A medium that varies by more than this share along the absorbing sides has no one plane wave. */
const largestVariation = 0.02;

/** A cosine this small is that of a right angle. */
const grazing = 1e-9;

const samplesPerSide = 65;

export interface ValueAndGradient {
  readonly value: Complex;
  readonly gradient: readonly Complex[];
}

/** A sum of waves amplitude · exp(i k direction · x). */
export class PlaneWaves {
  constructor(
    readonly wavenumber: Complex,
    readonly terms: readonly { readonly amplitude: Complex; readonly direction: readonly number[] }[],
  ) {}

  valueAt(point: ArrayLike<number>): Complex {
    const rate = times([0, 1], this.wavenumber);
    return this.terms.reduce<Complex>(
      (sum, { amplitude, direction }) => plus(sum, times(amplitude, exponential(scaled(dot(direction, point), rate)))),
      [0, 0],
    );
  }

  at(point: ArrayLike<number>): ValueAndGradient {
    const rate = times([0, 1], this.wavenumber);
    let value: Complex = [0, 0];
    const gradient = Array.from(point, (): Complex => [0, 0]);
    for (const { amplitude, direction } of this.terms) {
      const term = times(amplitude, exponential(scaled(dot(direction, point), rate)));
      value = plus(value, term);
      direction.forEach((share, axis) => (gradient[axis] = plus(gradient[axis], scaled(share, times(rate, term)))));
    }
    return { value, gradient };
  }
}

export class Surroundings {
  readonly speed: number;
  readonly damping: number;
  /** The largest relative departure of the medium from those values along the absorbing sides. */
  readonly variation: { readonly size: number; readonly path: KeyPath };
  readonly sides: readonly (readonly Side[])[];
  readonly bounds: Box;

  /** Undefined if no side absorbs. The damping is measured against a frequency. */
  static of(
    grid: CompositeGrid,
    walls: readonly WallCondition[],
    medium: LossyMedium,
    omega: number,
  ): Surroundings | undefined {
    const plan = [grid.layout?.background ?? [], grid.components.map(({ plan }) => plan)].flat().find(hasLayer);
    if (!plan) return undefined;
    const [speed] = valuesAt(medium.speed, [grid.bounds.max], 0);
    const { bounds, sides, exits } = reflectorsOf(grid, plan.sides, omega / speed);
    return new Surroundings(bounds, sides, walls, medium, omega, plan.sides, exits);
  }

  private constructor(
    bounds: Box,
    sides: readonly (readonly Side[])[],
    readonly walls: readonly WallCondition[],
    medium: LossyMedium,
    omega: number,
    /** The box's own, where `sides` may have a level ground in place of one. */
    readonly flatSides: readonly (readonly Side[])[],
    private readonly exits: readonly Exit[],
  ) {
    [this.bounds, this.sides] = [bounds, sides];
    const points = this.openSides.flatMap(({ from, to }) =>
      from.reduce<number[][]>(
        (points, start, axis) => {
          const steps = range(start === to[axis] ? 1 : samplesPerSide);
          return points.flatMap((point) =>
            steps.map((step) => [...point, start + ((to[axis] - start) * step) / (samplesPerSide - 1)]),
          );
        },
        [[]],
      ),
    );
    const surveys = [medium.speed, medium.density, medium.damping].map((formula) => {
      const values = valuesAt(formula, points, 0).sort();
      // A disturbance fades from the middle of the sides, so the corners tell what it fades to.
      const [corner] = valuesAt(formula, [this.openSides[0].from], 0);
      const size =
        Math.max(corner - values[0], values[values.length - 1] - corner) /
        (formula === medium.damping ? omega : corner);
      return { value: corner, size, path: formula.path };
    });
    [this.speed, , this.damping] = surveys.map(({ value }) => value);
    this.variation = surveys.reduce((first, second) => (second.size <= first.size ? first : second));
  }

  /** The absorbing sides of the box, each with its opposite corners and the normal that points out of it. */
  get openSides(): { from: number[]; to: number[]; normal: number[] }[] {
    const { min, max } = this.bounds;
    return this.sides.flatMap((ends, axis) =>
      ends.flatMap(({ kind }, end) => {
        const position = (end ? max : min)[axis];
        const normal = min.map((_, other) => (other === axis ? 2 * end - 1 : 0));
        return kind === "absorbing" ? [{ from: min.with(axis, position), to: max.with(axis, position), normal }] : [];
      }),
    );
  }

  /** Whether a wall is a side of the box. */
  hasWall(wall: WallCondition): boolean {
    return this.flatSides.flat().some((side) => side.kind === "wall" && this.walls[side.wall] === wall);
  }

  wavenumber(omega: number): Complex {
    return scaled(1 / this.speed, squareRoot([omega ** 2, omega * this.damping]));
  }

  requireUniform(path: KeyPath, what: string): void {
    const { size, path: where } = this.variation;
    if (size <= largestVariation) return;
    throw new InputError(
      path,
      `${what} needs one medium all along the absorbing sides, but ${formatPath(where)} changes by ${formatNumber(100 * size)}% there. Enlarge the box until it holds all of the change.`,
    );
  }

  /** The unit wave that travels in a direction, with its reflections. `path` is where to blame one that cannot be. */
  incident(direction: readonly number[], omega: number, path: KeyPath): PlaneWaves {
    this.requireUniform(path, "a plane wave");
    requireClearExits(this.exits, this.walls, direction, path);
    const lengths = sideLengths(this.bounds);
    this.sides.forEach((ends, axis) => {
      const turns = scaled((direction[axis] * lengths[axis]) / (2 * Math.PI), this.wavenumber(omega));
      const nearest = Math.round(turns[0]);
      if (ends[0].kind === "periodic" && magnitude(minus(turns, [nearest, 0])) > 1e-6) {
        const shares = [Math.floor(turns[0]), Math.ceil(turns[0])].map((count) => (count * direction[axis]) / turns[0]);
        const choices = shares.filter((share) => Math.abs(share) < 1).map((share) => share.toPrecision(9));
        throw new InputError(
          path,
          `the wave must repeat across the periodic sides, but fits ${formatNumber(turns[0])} times. Give a unit vector whose ${"xyz"[axis]} part is ${choices.join(" or ")}.`,
        );
      }
      ends.forEach((side, end) => {
        if (side.kind !== "wall") return;
        const { value, admittance } = this.walls[side.wall];
        const [cosine, name] = [(2 * end - 1) * direction[axis], `${"xyz"[axis]}${end ? "max" : "min"}`];
        if (cosine < -grazing)
          throw new InputError(
            path,
            `a wave along ${formatPoint(direction)} would come out of the wall at ${name}. Send it in through an absorbing side.`,
          );
        if (cosine <= grazing && (value !== 0 || admittance))
          throw new InputError(
            path,
            `a plane wave can run along the wall at ${name} only if that is neumann. Aim it at the wall, or use a source.`,
          );
      });
    });
    return this.reflected(direction, omega, false);
  }

  /** A wave with its images. Along a Neumann wall a wave is its own image, which counts only if `isLimit`. */
  reflected(direction: readonly number[], omega: number, isLimit: boolean): PlaneWaves {
    const wavenumber = this.wavenumber(omega);
    let terms: PlaneWaves["terms"] = [{ amplitude: [1, 0], direction }];
    this.sides.forEach((ends, axis) =>
      ends.forEach((side, end) => {
        const cosine = (2 * end - 1) * direction[axis];
        if (side.kind !== "wall" || (Math.abs(cosine) <= grazing && !isLimit)) return;
        if (cosine < -grazing) return void (terms = []);
        const { value, derivative, admittance = [0, 0] } = this.walls[side.wall];
        const direct = minus([value, 0], times([0, omega / this.speed], admittance));
        const slope = times([0, derivative * Math.max(cosine, grazing ** 2)], wavenumber);
        const position = (end ? this.bounds.max : this.bounds.min)[axis];
        const delay = exponential(times([0, 2 * position * direction[axis]], wavenumber));
        const factor = times(divided(plus(direct, slope), minus(slope, direct)), delay);
        terms = terms.flatMap((term) => [
          term,
          { amplitude: times(factor, term.amplitude), direction: term.direction.with(axis, -direction[axis]) },
        ]);
      }),
    );
    return new PlaneWaves(wavenumber, terms);
  }
}
