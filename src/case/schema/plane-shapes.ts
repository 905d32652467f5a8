import type * as z from "zod/mini";
import type { Definition } from "../expressions/formulas.js";
import { boxBoundary, boxSide, onEachSide, wall } from "./boundaries.js";
import { file, outlineKeys } from "./files.js";
import { bodyOf, notForDomains } from "./material.js";
import {
  either,
  isMapping,
  list,
  mapping,
  number,
  ofParameters,
  optional,
  point,
  positive,
  variants,
} from "./values.js";

const ofParameter = ofParameters(["s"]);
const radii = list(positive, "two numbers above 0", 2, 2);
const cornerRadius = optional(positive);

const profile = mapping({ file, scale: optional(positive), offset: optional(point), tolerance: optional(positive) });
export type ProfileSettings = z.output<typeof profile>;

const groundAlong = (name: string): z.ZodMiniOptional<z.ZodMiniType<Definition | ProfileSettings | undefined>> =>
  optional(either(isMapping, profile, ofParameters([name])));
const topography = mapping({
  xmin: groundAlong("y"),
  xmax: groundAlong("y"),
  ymin: groundAlong("x"),
  ymax: groundAlong("x"),
});

const curvedShapes = {
  circle: { center: point, radius: positive, cornerRadius, boundary: wall },
  ellipse: { center: point, radii, angle: optional(number()), cornerRadius, boundary: wall },
  curve: { x: ofParameter, y: ofParameter, cornerRadius, boundary: wall },
  polygon: { points: list(point, "a list of 3 to 1000 points", 3, 1000), cornerRadius, boundary: wall },
  outline: { ...outlineKeys, boundary: wall },
};
const otherShapes = {
  words: {
    rectangle: 'Use "box".',
    square: 'Use "box".',
    disk: 'Use "circle".',
  },
  keys: { material: notForDomains },
};

export const domain = variants(
  "shape",
  {
    box: {
      min: point,
      max: point,
      boundary: optional(boxBoundary),
      topography: optional(topography),
      cornerRadius,
      ...onEachSide(optional(boxSide)),
    },
    ...curvedShapes,
  },
  otherShapes,
);
export const body = bodyOf(
  { box: { min: point, max: point, cornerRadius, boundary: wall }, ...curvedShapes },
  otherShapes,
);

export type DomainSettings = z.output<typeof domain>;
export type BodySettings = z.output<typeof body>;
