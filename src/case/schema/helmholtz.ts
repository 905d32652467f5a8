import * as z from "zod/mini";
import { range } from "../../algebra/arrays.js";
import { property } from "./files.js";
import {
  complexNumber,
  either,
  flag,
  isList,
  isMapping,
  list,
  mapping,
  notNegative,
  number,
  ofPlace,
  optional,
  point,
  positive,
  realOrPair,
  share,
  wholeNumber,
  word,
} from "./values.js";

export const mostSolutions = 10_000;

const sweep = z.pipe(
  mapping({ from: positive, to: positive, count: wholeNumber(2, mostSolutions) }),
  z.transform(({ from, to, count }: { from: number; to: number; count: number }) =>
    range(count).map((index) => Number((from + ((to - from) * index) / (count - 1)).toPrecision(15))),
  ),
);
const single = z.pipe(
  number("a number above 0, a list of them, or { from, to, count }", { exclusiveMinimum: 0 }),
  z.transform((value: number) => [value]),
);
const several = list(positive, `a list of 1 to ${mostSolutions} numbers`, 1, mostSolutions);
export const omega = either(isList, several, either(isMapping, sweep, single));

export const tolerance = optional(number("a number from 1e-14 to 0.1", { minimum: 1e-14, maximum: 0.1 }));

const driveKeys = {
  omega: optional(omega),
  source: optional(realOrPair(ofPlace)),
  pointSources: optional(
    list(
      mapping(
        { at: point, amplitude: optional(complexNumber) },
        { wavelet: "is for `wave`. At one frequency, a source has only an amplitude." },
      ),
      "a list of at most 1000 sources",
      0,
      1000,
    ),
  ),
  incident: optional(mapping({ direction: point })),
};
const inRadians =
  "is not a known key. Give omega, the angular frequency: 2π times the frequency, or the speed times the wavenumber.";
const otherNames = { frequency: inRadians, wavenumber: inRadians, wavelength: inRadians, k: inRadians };

export const excitation = mapping(driveKeys, otherNames);

export const helmholtz = mapping(
  {
    ...driveKeys,
    excitations: optional(list(excitation, `a list of 1 to ${mostSolutions} excitations`, 1, mostSolutions)),
    speed: optional(property),
    density: optional(property),
    damping: optional(ofPlace),
    tolerance,
    maxIterations: optional(wholeNumber(1, 100_000)),
    method: optional(
      word(["explicit", "implicit", "imex", "matexpre"], {
        waveholtz: "The first three are WaveHoltz, which is the default.",
      }),
    ),
    stepsPerPeriod: optional(wholeNumber(5, 1000)),
    together: optional(flag),
    krylov: optional(word(["gmres", "cg", "bicgstab"])),
    periods: optional(wholeNumber(1, 1000)),
    deflate: optional(wholeNumber(0, 200)),
    dissipation: optional(share),
  },
  otherNames,
);

export const modes = mapping({
  count: wholeNumber(1, 200),
  near: optional(notNegative),
  speed: optional(property),
  density: optional(property),
  tolerance,
  method: optional(
    word(["explicit", "implicit"], { imex: "Steps that are implicit in only some cells would change the modes." }),
  ),
});

export type HelmholtzSettings = z.output<typeof helmholtz>;
export type ExcitationSettings = z.output<typeof excitation>;
export type ModesSettings = z.output<typeof modes>;
