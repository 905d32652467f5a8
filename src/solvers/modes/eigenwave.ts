// EigenWave, after Appelö, Banks, Henshaw, Le and Schwendeman. A free wave that starts at rest from v, averaged with the
// weight cos(ωt), multiplies each mode of v by a number β that peaks where the mode's frequency is ω. So the modes near ω
// are the dominant ones of that map, and Krylov–Schur finds them with no indefinite solve. Their frequencies then come
// from L itself, by Rayleigh and Ritz.
import { Matrix } from "ml-matrix";
import { extent as extentOf, range } from "../../algebra/arrays.js";
import { Basis } from "../../algebra/krylov/basis.js";
import { krylovSchur } from "../../algebra/krylov/krylov-schur.js";
import { seededNoise } from "../../algebra/noise.js";
import { orderedEigenvectors } from "../../algebra/schur.js";
import type { Operator } from "../../algebra/vectors.js";
import type { Arena } from "../../runtime/arena.js";
import { ConvergenceError, InputError, type KeyPath } from "../../runtime/errors.js";
import type { Leapfrog, Pause } from "../helmholtz/leapfrog.js";
import { measureExtent, modesBelow } from "../helmholtz/planning.js";
import { ModeFilter, type ModeWishes } from "./mode-filter.js";

/** Wanted modes must have at least this share of the peak, which keeps them clear of the side lobes. */
const leastResponse = 0.3;

/** Modes whose β is within this of the least that is wanted are found too. */
const responseMargin = 0.01;

/** The first mode that is not wanted must be known this well, to show that none was passed over. */
const nextTolerance = 1e-4;

export interface ModeSearch extends ModeWishes {
  readonly pause: Pause;
  /** Told the wave solves so far, now and then. It may throw to give up. */
  readonly onProgress?: (waveSolves: number) => void;
}

export interface Modes {
  /** Ascending. They are the `count` nearest, and perhaps some more, among which any multiple one is whole. */
  readonly frequencies: number[];
  /** Their shapes, at the points where the equation is applied. */
  readonly shapes: Basis;
  readonly waveSolves: number;
  readonly method: ModeFilter["method"];
}

/** The vectors that a search holds, at most. */
export function vectorsForModes(count: number): number {
  return 3 * count + 24 + searchSize(count);
}

export function pointsForModes(count: number): number {
  return 2 * vectorsForModes(count);
}

/** Refuses a count, given under some key, for which a grid has too few points. */
export function requireRoomForModes(points: number, count: number, path: KeyPath): void {
  if (points >= pointsForModes(count)) return;
  throw new InputError(
    path,
    `needs a grid of ${pointsForModes(count)} points, and this one has ${points}. Use a smaller spacing, or fewer modes.`,
  );
}

function searchSize(count: number): number {
  return 2 * count + 16;
}

/** The places of the `count` frequencies nearest another, ascending. */
export function nearest(frequencies: readonly number[], near: number, count: number): number[] {
  const distance = (index: number): number => Math.abs(frequencies[index] - near);
  return range(frequencies.length)
    .sort((first, second) => distance(first) - distance(second))
    .slice(0, count)
    .sort((first, second) => first - second);
}

export async function findModes(arena: Arena, leapfrog: Leapfrog, search: ModeSearch): Promise<Modes> {
  const { count, near, tolerance, pause, onProgress } = search;
  const { discretization, length } = leapfrog;
  const { dimension } = discretization.grid;
  const extent = measureExtent(discretization);
  // By Weyl's law, the frequencies within `reach` of ω are somewhat more than are wanted.
  const below = (omega: number): number => modesBelow(Math.max(0, omega), extent, dimension);
  let reach = 1e-4 / extent.crossingTime;
  while (below(near + reach) - below(near - reach) < 1.3 * count + 4) reach *= 1.02;

  const basis = new Basis(arena, length, vectorsForModes(count) + 1);
  const noise = seededNoise();
  const residuals: number[] = [];
  let waveSolves = 0;
  const onLook = (shortfall: number): void => {
    residuals.push(shortfall * tolerance);
    onProgress?.(waveSolves);
    if (shortfall < Infinity ? waveSolves < 100 * (count + 10) : !Number.isNaN(shortfall)) return;
    throw new ConvergenceError(
      `The modes did not converge in ${waveSolves} wave solves. Ask for fewer, or use a smaller spacing.`,
      residuals.filter(Number.isFinite),
    );
  };

  for (let filter: ModeFilter | undefined; ; reach *= 1.6) {
    filter?.dispose();
    const own = (filter = new ModeFilter(arena, leapfrog, search, reach));
    const apply: Operator = (start, vector) => {
      waveSolves++;
      return own.apply(start, vector, pause);
    };
    // Each search starts from fresh noise, and finds at least one more copy of each multiple mode that has any left.
    let [responses, threshold] = [[] as number[], leastResponse];
    for (let isWide = true; isWide;) {
      const locked = responses.length;
      leapfrog.spare.values.set(Float64Array.from({ length }, noise));
      basis.at(locked).values.fill(0);
      leapfrog.addAtUnknowns(1, leapfrog.spare, basis.at(locked));
      const size = Math.min(searchSize(count), vectorsForModes(count) - locked);
      const countWanted = (values: readonly number[]): number =>
        Math.min(values.filter((value) => value > threshold).length, locked < count ? count - locked : Infinity);
      const found = await krylovSchur(basis, { apply, locked, size, countWanted, tolerance, nextTolerance, onLook });
      responses = [...responses, ...found];
      if (responses.length < count) {
        isWide = found.length > 0;
        continue;
      }
      const { frequencies, vectors } = rayleighRitz(leapfrog, basis, responses.length);
      if (found.length === 0) {
        basis.transform(0, vectors);
        own.dispose();
        return { frequencies, shapes: basis, waveSolves, method: own.method };
      }
      // Dissipation makes the true responses a little weaker than the formula's.
      const predicted = frequencies.map((frequency) => own.response(frequency)).sort((first, second) => first - second);
      const [, shortfall] = extentOf(
        responses.toSorted((first, second) => first - second).map((value, index) => predicted[index] - value),
      );
      const [, distance] = extentOf(
        nearest(frequencies, near, count).map((index) => Math.abs(frequencies[index] - near)),
      );
      const edges = range(33).map((step) => own.response(Math.max(0, near + distance * (step / 16 - 1))));
      threshold = Math.min(...edges) - Math.max(0, shortfall) - responseMargin;
      isWide = threshold >= 0.8 * leastResponse;
    }
  }
}

/** The frequencies of L on the span of some vectors, ascending, and the combinations that have them. */
function rayleighRitz(leapfrog: Leapfrog, basis: Basis, count: number): { frequencies: number[]; vectors: number[][] } {
  const { algebra, constraints, laplacian, spare: image, length, discretization } = leapfrog;
  const field = leapfrog.levels.slice(0, length);
  const columns = range(count).map((index) => {
    algebra.set(1, basis.at(index), field);
    constraints.apply(field);
    image.values.fill(0);
    laplacian.apply(field, 0, image);
    return basis.project(count, image).map(([value]) => value);
  });
  const { values, vectors } = orderedEigenvectors(new Matrix(columns).transpose());
  // A constant is a mode of a room with no soft wall. Its frequency would be the root of round-off.
  const isZero = (value: number, index: number): boolean =>
    discretization.canDrift && index === 0 && Math.abs(value) < 1e-9 * discretization.rate ** 2;
  return {
    frequencies: values.map((value, index) => (isZero(value, index) ? 0 : Math.sqrt(Math.max(0, -value)))),
    vectors,
  };
}
