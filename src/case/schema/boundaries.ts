import type * as z from "zod/mini";
import { thinnestLayer } from "../../grid/absorbing-layer.js";
import {
  complexNumber,
  either,
  isMapping,
  mapping,
  number,
  ofPlaceAndTime,
  optional,
  realOrPair,
  variants,
  wholeNumber,
} from "./values.js";

export const boxSideNames = [
  ["xmin", "xmax"],
  ["ymin", "ymax"],
  ["zmin", "zmax"],
] as const;

export type BoxSideName = (typeof boxSideNames)[number][number];

/** The same key for each side of a box. */
export function onEachSide<Value>(value: Value): Record<BoxSideName, Value> {
  return Object.fromEntries(boxSideNames.flat().map((name) => [name, value])) as Record<BoxSideName, Value>;
}

const value = optional(realOrPair(ofPlaceAndTime));
const wallTypes = {
  dirichlet: { value },
  neumann: { value },
  robin: { alpha: number(), beta: optional(number()), value },
  impedance: { impedance: optional(complexNumber), value },
  pec: {},
  pmc: {},
};
const absorbing = { cells: optional(wholeNumber(thinnestLayer, 1000)) };
const onlyForBoxes = "Only the sides of a box domain can be absorbing or periodic.";
const onlyForOpenBoxes = "Only the sides of a box domain can be open.";
const words = {
  absorbing: onlyForBoxes,
  periodic: onlyForBoxes,
  "engquist-majda": onlyForOpenBoxes,
  nonlocal: onlyForOpenBoxes,
  pml: 'Use "absorbing".',
};
const openTypes = { absorbing, "engquist-majda": {}, nonlocal: {} };

export const wall = variants("type", wallTypes, { words });
export const boxSide = variants(
  "type",
  { ...wallTypes, ...openTypes, periodic: {} },
  {
    words,
    keys: Object.fromEntries(
      boxSideNames
        .flat()
        .map((side) => [side, `cannot be mixed with a type for all sides. Set domain.${side} instead.`]),
    ),
  },
);
export const componentBoxSide = optional(
  variants("type", { ...wallTypes, ...openTypes, periodic: {}, overlap: {} }, { words }),
);
export const componentSide = optional(variants("type", { ...wallTypes, periodic: {}, overlap: {} }, { words }));
export const annulusSide = optional(variants("type", { ...wallTypes, overlap: {} }, { words }));

export type BoundarySettings = NonNullable<z.output<typeof componentBoxSide>>;

const sideBySide = mapping(onEachSide(optional(boxSide)));
export const boxBoundary = either(
  (given) => isMapping(given) && !("type" in given || "value" in given),
  sideBySide,
  boxSide,
);
