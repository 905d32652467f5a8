import type * as z from "zod/mini";
import { boxBoundary, boxSide, onEachSide, wall } from "./boundaries.js";
import { bodyOf, notForDomains } from "./material.js";
import { either, isMapping, list, ofParameters, optional, point, positive, variants, word } from "./values.js";

const axisName = word(["x", "y", "z"]);
const direction = either((given) => typeof given === "string", axisName, point);
const placed = { center: point, axis: optional(direction), boundary: wall };
const cylinder = { center: point, axis: optional(axisName), radius: positive, boundary: wall };
const ofParameter = ofParameters(["s"]);

const closedShapes = {
  sphere: { center: point, radius: positive, boundary: wall },
  ellipsoid: { center: point, radii: list(positive, "three numbers above 0", 3, 3), boundary: wall },
  torus: { ...placed, radius: positive, tubeRadius: positive },
  revolution: { ...placed, r: ofParameter, z: ofParameter },
  star: { ...placed, radius: ofParameters(["theta", "phi"]) },
};

const isPlane = (solid: string): string =>
  `That is a plane shape, and this domain has three dimensions. Try "${solid}".`;
const otherShapes = {
  words: {
    circle: isPlane("sphere"),
    ellipse: isPlane("ellipsoid"),
    curve: isPlane("revolution"),
    polygon: isPlane("box"),
    outline: isPlane("revolution"),
    ball: 'Use "sphere".',
    cube: 'Use "box".',
  },
  keys: {
    material: notForDomains,
    length: "is for a cylinder that is the domain. One that is a body spans the box.",
    angle: "is for plane shapes. Give a torus, a revolution or a star an axis instead.",
  },
};

export const solidDomain = variants(
  "shape",
  {
    box: { min: point, max: point, boundary: optional(boxBoundary), ...onEachSide(optional(boxSide)) },
    ...closedShapes,
    cylinder: { ...cylinder, length: positive, ends: optional(boxSide) },
  },
  otherShapes,
);
export const solidBody = bodyOf(
  { box: { min: point, max: point, cornerRadius: optional(positive), boundary: wall }, ...closedShapes, cylinder },
  otherShapes,
);

/** Whether a shape, as it was given, has three dimensions. */
export function isSolid(given: unknown): boolean {
  if (!isMapping(given)) return false;
  const shape = String(given.shape).trim().toLowerCase();
  const corner = (given.min ?? given.max ?? given.center) as ArrayLike<unknown> | undefined;
  const isKnownPlane = ["circle", "ellipse"].includes(shape);
  return (
    Object.hasOwn(closedShapes, shape) ||
    shape === "cylinder" ||
    (!isKnownPlane && typeof corner === "object" && corner?.length === 3)
  );
}

export type SolidDomainSettings = z.output<typeof solidDomain>;
export type SolidBodySettings = z.output<typeof solidBody>;

export interface SolidSettings {
  readonly domain: SolidDomainSettings;
  readonly bodies: readonly SolidBodySettings[];
}
