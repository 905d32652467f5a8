import type * as z from "zod/mini";
import { thinnestLayer } from "../../grid/absorbing-layer.js";
import {
  chosen,
  complexNumber,
  formula,
  isMapping,
  list,
  mapping,
  number,
  ofPlaceAndTime,
  optional,
  point,
  positive,
  reader,
  realOrPair,
  Refusal,
  mustBe,
  variants,
  wholeNumber,
} from "./values.js";

const value = optional(realOrPair(ofPlaceAndTime));
const wallTypes = {
  dirichlet: { value },
  neumann: { value },
  robin: { alpha: number(), beta: optional(number()), value },
  impedance: { impedance: optional(complexNumber), value },
};
const absorbing = { cells: optional(wholeNumber(thinnestLayer, 1000)) };
const onlyForBoxes = "Only the sides of a box domain can be absorbing or periodic.";
const words = { pec: "This version has no Maxwell solver.", absorbing: onlyForBoxes, periodic: onlyForBoxes };

const wall = variants("type", wallTypes, { words });
const boxSide = variants(
  "type",
  { ...wallTypes, absorbing, periodic: {} },
  {
    words,
    keys: Object.fromEntries(
      ["xmin", "xmax", "ymin", "ymax"].map((side) => [
        side,
        `cannot be mixed with a type for all sides. Set domain.${side} instead.`,
      ]),
    ),
  },
);
const componentBoxSide = optional(variants("type", { ...wallTypes, absorbing, periodic: {}, overlap: {} }, { words }));
const componentSide = optional(variants("type", { ...wallTypes, periodic: {}, overlap: {} }, { words }));
const annulusSide = optional(variants("type", { ...wallTypes, overlap: {} }, { words }));

export type BoundarySettings = NonNullable<z.output<typeof componentBoxSide>>;

export const boxSideNames = [
  ["xmin", "xmax"],
  ["ymin", "ymax"],
] as const;

const boxSides = { xmin: optional(boxSide), xmax: optional(boxSide), ymin: optional(boxSide), ymax: optional(boxSide) };
const sideBySide = mapping(boxSides);
const boxBoundary = chosen<z.output<typeof boxSide> | z.output<typeof sideBySide>>((given) => [
  isMapping(given) && !("type" in given || "value" in given) ? sideBySide : boxSide,
  given,
]);

const spread = (compute: (...values: never[]) => unknown) => (coordinates: number[]) =>
  compute(...(coordinates as never[]));
const ofParameter = formula({ coordinates: ["s"], time: false }, spread);
const ofUnitSquare = formula({ coordinates: ["r", "s"], time: false }, spread);
const radii = list(positive, "two numbers above 0", 2, 2);
const cornerRadius = optional(positive);

const curvedShapes = {
  circle: { center: point, radius: positive, boundary: wall },
  ellipse: { center: point, radii, angle: optional(number()), boundary: wall },
  curve: { x: ofParameter, y: ofParameter, boundary: wall },
  polygon: { points: list(point, "a list of 3 to 1000 points", 3, 1000), cornerRadius, boundary: wall },
};
const inThePlane = "This version solves plane problems.";
const otherShapes = {
  words: {
    sphere: inThePlane,
    ellipsoid: inThePlane,
    outline: "This version reads no outline files.",
    rectangle: 'Use "box".',
    square: 'Use "box".',
    disk: 'Use "circle".',
  },
  keys: {
    material: "this version has no bodies that waves enter. Give the body a boundary, or vary the speed smoothly.",
  },
};

const domain = variants(
  "shape",
  { box: { min: point, max: point, boundary: optional(boxBoundary), ...boxSides }, ...curvedShapes },
  otherShapes,
);
const body = variants(
  "shape",
  { box: { min: point, max: point, cornerRadius, boundary: wall }, ...curvedShapes },
  otherShapes,
);

const name = reader((given) => {
  if (typeof given === "string" && /^[^\p{Cc}]{1,80}$/u.test(given)) return given;
  throw new Refusal(mustBe("one line of text, up to 80 characters long", given));
});
const anyComponent = {
  name: optional(name),
  cells: list(wholeNumber(1, 1_000_000), "two numbers of cells", 2, 2),
  priority: optional(number()),
};
const component = variants("shape", {
  box: {
    ...anyComponent,
    min: point,
    max: point,
    boundary: componentBoxSide,
    xmin: componentBoxSide,
    xmax: componentBoxSide,
    ymin: componentBoxSide,
    ymax: componentBoxSide,
  },
  annulus: { ...anyComponent, center: point, radii, inner: annulusSide, outer: annulusSide },
  mapping: {
    ...anyComponent,
    x: ofUnitSquare,
    y: ofUnitSquare,
    boundary: componentSide,
    rmin: componentSide,
    rmax: componentSide,
    smin: componentSide,
    smax: componentSide,
  },
});

const grid = mapping({
  spacing: optional(positive),
  order: optional(number("2, 4, 6 or 8", (order) => [2, 4, 6, 8].includes(order))),
  wallResolution: optional(number("a number from 1 to 32", (factor) => factor >= 1 && factor <= 32)),
  accuracy: optional(number("a number from 1e-8 to 0.01", (accuracy) => accuracy >= 1e-8 && accuracy <= 0.01)),
});

export const geometryKeys = {
  domain: optional(domain),
  bodies: optional(list(body, "a list of at most 1000 bodies", 0, 1000)),
  components: optional(list(component, "a list of 1 to 1000 components", 1, 1000)),
  grid: optional(grid),
};

export type DomainSettings = z.output<typeof domain>;
export type BodySettings = z.output<typeof body>;
export type ComponentSettings = z.output<typeof component>;
export type GeometrySettings = z.output<z.ZodMiniObject<typeof geometryKeys>>;
