// Materials, and the bodies that may have them.
import * as z from "zod/mini";
import { file } from "./files.js";
import {
  complexNumber,
  either,
  isMapping,
  list,
  mapping,
  notNegative,
  number,
  ofPlace,
  ofPlaceAndTime,
  oneOrMore,
  optional,
  positive,
  refused,
  variants,
  wholeNumber,
} from "./values.js";

export const mostPoles = 32;
const mostLevels = 32;

const several = <Value>(item: z.ZodMiniType<Value>, what: string): z.ZodMiniType<Value[]> =>
  oneOrMore(item, list(item, `a list of at most ${mostPoles} ${what}`, 0, mostPoles), isMapping);

const inRadians = (key: string): string => `is not a known key. Give ${key}, which is angular: 2π times the frequency.`;

const perLevel = list(number(), "a number for each level", 1, mostLevels);
const oneOrPerLevel = either(Array.isArray, perLevel, number());
const level = wholeNumber(0, mostLevels - 1);
const field = optional(ofPlaceAndTime);

/** The state at time 0. */
export const initialFields = mapping({ Ex: field, Ey: field, Ez: field, Hx: field, Hy: field, Hz: field });
const polarization = optional(mapping({ Px: field, Py: field, Pz: field, Jx: field, Jy: field, Jz: field }));

const transition = mapping(
  {
    omega: notNegative,
    damping: optional(notNegative),
    lower: optional(level),
    upper: optional(level),
    coupling: oneOrPerLevel,
    exchange: optional(oneOrPerLevel),
    initial: polarization,
  },
  { frequency: inRadians("omega") },
);

const atoms = mapping({
  populations: list(ofPlace, `a list of 1 to ${mostLevels} populations`, 1, mostLevels),
  transitions: several(transition, "transitions"),
  decays: optional(
    list(mapping({ from: level, to: level, rate: notNegative }), "a list of at most 1000 rates", 0, 1000),
  ),
  relaxation: optional(list(perLevel, "a row of numbers for each level", 1, mostLevels)),
});

export const material = mapping(
  {
    epsilon: optional(complexNumber),
    index: optional(complexNumber),
    mu: optional(positive),
    conductivity: optional(notNegative),
    drude: optional(
      several(
        mapping(
          { plasmaOmega: positive, damping: optional(notNegative) },
          { plasmaFrequency: inRadians("plasmaOmega") },
        ),
        "terms",
      ),
    ),
    lorentz: optional(
      several(
        mapping(
          { strength: number(), omega: positive, damping: optional(notNegative) },
          { frequency: inRadians("omega") },
        ),
        "terms",
      ),
    ),
    poles: optional(
      several(
        mapping({
          a0: optional(number()),
          a1: optional(number()),
          b0: optional(number()),
          b1: optional(number()),
          initial: polarization,
        }),
        "poles",
      ),
    ),
    file: optional(file),
    atoms: optional(atoms),
    initial: optional(initialFields),
    speed: optional(positive),
    density: optional(positive),
    damping: optional(notNegative),
  },
  {
    n: "is not a known key. Give index, or epsilon.",
    permittivity: "is not a known key. Give epsilon.",
    permeability: "is not a known key. Give mu.",
    sigma: "is not a known key. Give conductivity.",
  },
);

export type MaterialSettings = z.output<typeof material>;

export const notForDomains = "is for bodies. Give the material that fills the domain to the equation's own block.";

type Shapes = Record<string, z.core.$ZodShape & { boundary: z.ZodMiniType }>;
type BodyOf<Options extends Shapes> = {
  [Name in keyof Options]: { shape: Name; material?: MaterialSettings } & z.output<
    z.ZodMiniObject<Omit<Options[Name], "boundary">>
  > & { boundary: z.output<Options[Name]["boundary"]> | { type: "interface" } };
}[keyof Options];

/** A body of one of some shapes. It has a `boundary`, or a `material` and so an interface. */
export function bodyOf<Options extends Shapes>(
  shapes: Options,
  elsewhere: { words: Record<string, string>; keys: Record<string, string> },
): z.ZodMiniType<BodyOf<Options>> {
  const withKeys = (change: (keys: Shapes[string]) => z.core.$ZodShape): Record<string, z.core.$ZodShape> =>
    Object.fromEntries(Object.entries(shapes).map(([name, keys]) => [name, change(keys)]));
  // A material is among its keys only so that a misspelt one is told its name.
  const walled = variants(
    "shape",
    withKeys((keys) => ({ ...keys, material: optional(refused("")) })),
    elsewhere,
  );
  const filled = z.pipe(
    variants(
      "shape",
      withKeys((keys) => ({
        ...Object.fromEntries(Object.entries(keys).filter(([key]) => key !== "boundary")),
        material,
      })),
      {
        ...elsewhere,
        keys: { ...elsewhere.keys, boundary: "cannot stand beside material. A body has one or the other." },
      },
    ),
    z.transform((body: Record<"shape", string>) => ({ ...body, boundary: { type: "interface" } })),
  );
  return either((given) => isMapping(given) && given.material !== undefined, filled, walled) as never;
}
