// The medium of a case, and its range of speeds before there is a grid.
import { extent, range } from "../algebra/arrays.js";
import type { Box } from "../geometry/box.js";
import { valuesAt } from "../geometry/formula.js";
import type { Medium } from "../operators/medium.js";
import { formatNumber, InputError } from "../runtime/errors.js";
import { type Definition, toFormula } from "./expressions/formulas.js";

/** Formulas are surveyed on a lattice of this many points a side. */
const latticeSide = 301;

/** `block` is the key under which the speed and the density were given. */
export function toMedium({ speed, density }: { speed?: Definition; density?: Definition }, block: string): Medium {
  const medium = { speed: toFormula(speed, [block, "speed"], 1), density: toFormula(density, [block, "density"], 1) };
  for (const { constant, path } of [medium.speed, medium.density]) {
    if (constant !== undefined && constant <= 0)
      throw new InputError(path, `must be above 0, not ${formatNumber(constant)}.`);
  }
  return medium;
}

/** Rows of points that fill a box. */
export function lattice({ min, max }: Box): number[][][] {
  const [xs, ys] = min.map((least, axis) =>
    range(latticeSide).map((index) => least + ((max[axis] - least) * index) / (latticeSide - 1)),
  );
  return ys.map((y) => xs.map((x) => [x, y]));
}

/** The least and the greatest speed in a box. Values that are no speed, as there may be inside bodies, are passed over. */
export function speedRange({ speed }: Medium, bounds: Box): [number, number] {
  if (speed.constant !== undefined) return [speed.constant, speed.constant];
  const values = valuesAt(speed, lattice(bounds).flat(), 0).filter((value) => value > 0 && value < Infinity);
  if (values.length === 0)
    throw new InputError(speed.path, "must be positive and finite throughout the region, and is so nowhere.");
  return extent(values);
}
