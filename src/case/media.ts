// The medium of a case, and what can be learnt about it and about other formulas before there is a grid.
import { extent, range } from "../algebra/arrays.js";
import { fourthDifference } from "../algebra/polynomials.js";
import { type Box, sideLengths } from "../geometry/box.js";
import type { Formula } from "../geometry/formula.js";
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

function onLattice(formula: Formula, bounds: Box, time: number): Float64Array {
  const lengths = sideLengths(bounds);
  const values = new Float64Array(latticeSide ** 2);
  const coordinates = lengths.map((length, axis) =>
    values.map(
      (_, index) =>
        bounds.min[axis] + (length * (Math.floor(index / latticeSide ** axis) % latticeSide)) / (latticeSide - 1),
    ),
  );
  formula.evaluate(coordinates, time, values);
  return values;
}

/** The least and the greatest speed in a box. Values that are no speed, as there may be inside bodies, are passed over. */
export function speedRange({ speed }: Medium, bounds: Box): [number, number] {
  if (speed.constant !== undefined) return [speed.constant, speed.constant];
  const values = onLattice(speed, bounds, 0).filter((value) => value > 0 && value < Infinity);
  if (values.length === 0)
    throw new InputError(speed.path, "must be positive and finite throughout the region, and is so nowhere.");
  return extent(values);
}

/** The wavenumber of a wave as rough as a formula is in a box, by its fourth differences at some times. */
export function roughness(formula: Formula, bounds: Box, times: readonly number[] = [0]): number {
  if (formula.constant !== undefined) return 0;
  const steps = sideLengths(bounds).map((length) => length / (latticeSide - 1));
  let [peak, roughest] = [0, 0];
  for (const values of times.map((time) => onLattice(formula, bounds, time))) {
    values.forEach((value, index) => {
      if (Math.abs(value) < Infinity) peak = Math.max(peak, Math.abs(value));
      for (const axis of range(2)) {
        const along = Math.floor(index / latticeSide ** axis) % latticeSide;
        if (along < 2 || along >= latticeSide - 2) continue;
        const difference = Math.abs(fourthDifference(values, index, latticeSide ** axis)) / steps[axis] ** 4;
        if (difference < Infinity) roughest = Math.max(roughest, difference);
      }
    });
  }
  return peak > 0 ? (roughest / peak) ** (1 / 4) : 0;
}
