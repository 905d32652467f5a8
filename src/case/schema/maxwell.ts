import type * as z from "zod/mini";
import { omega, tolerance } from "./helmholtz.js";
import { initialFields, material } from "./material.js";
import {
  complexNumber,
  either,
  isMapping,
  list,
  mapping,
  notNegative,
  number,
  optional,
  point,
  positive,
  share,
  variants,
  wholeNumber,
  word,
} from "./values.js";
import { ofTime, samples } from "./wave.js";

const delay = optional(number());
const ends = list(positive, "two numbers above 0", 2, 2);

const standardWavelet = variants("type", {
  gaussian: { width: positive, omega: optional(notNegative), wavelength: optional(positive), delay },
  chirp: { duration: positive, omega: optional(ends), wavelength: optional(ends), rise: optional(positive), delay },
  ricker: { frequency: positive, delay },
  sampled: { samples, interval: positive, delay },
});
const wavelet = optional(
  either(
    (given) => isMapping(given) || /^(gaussian|chirp|ricker|sampled)$/i.test(String(given)),
    standardWavelet,
    ofTime,
  ),
);

const vector = list(number(), "two or three numbers, as in [0, 0, 1]", 2, 3);
const inRadians = "is not a known key. Give omega, the angular frequency, or the wavelength in vacuum.";
const otherNames = { frequency: inRadians, frequencies: inRadians, wavenumber: inRadians, k: inRadians };
const underMaterial = "belongs to a material. Put it under maxwell.material, or under a body's.";

export const maxwell = mapping(
  {
    polarization: optional(
      word(
        ["Ez", "Hz"],
        Object.fromEntries(
          ["tm", "tmz", "te", "tez"].map((name) => [name, `Use ${name.startsWith("tm") ? "Ez" : "Hz"}.`]),
        ),
      ),
    ),
    units: optional(word(["SI", "m", "mm", "um", "nm"], { µm: 'Use "um".', μm: 'Use "um".', micron: 'Use "um".' })),
    material: optional(material),
    omega: optional(omega),
    wavelength: optional(omega),
    endTime: optional(notNegative),
    incident: optional(
      mapping({
        direction: point,
        polarization: optional(vector),
        amplitude: optional(number()),
        origin: optional(point),
        wavelet,
      }),
    ),
    dipoles: optional(
      list(
        mapping({
          at: point,
          moment: optional(vector),
          type: optional(word(["electric", "magnetic"])),
          amplitude: optional(complexNumber),
          wavelet,
        }),
        "a list of at most 1000 dipoles",
        0,
        1000,
      ),
    ),
    initial: optional(initialFields),
    spectrum: optional(mapping({ omega: optional(omega), wavelength: optional(omega) }, otherNames)),
    resonances: optional(
      mapping({ omega: optional(ends), wavelength: optional(ends), after: optional(notNegative) }, otherNames),
    ),
    method: optional(
      word(["overset", "yee"], {
        fdtd: 'Use "yee".',
        hermite: "For Hermite's method, write the equations under system.",
      }),
    ),
    cfl: optional(number("a number above 0, and at most 1", { exclusiveMinimum: 0, maximum: 1 })),
    dissipation: optional(share),
    highestFrequency: optional(positive),
    tolerance,
    maxIterations: optional(wholeNumber(1, 100_000)),
    periods: optional(wholeNumber(1, 1000)),
  },
  {
    ...otherNames,
    epsilon: underMaterial,
    mu: underMaterial,
    conductivity: underMaterial,
    pointSources: "is not a known key. Give dipoles.",
  },
);

export type MaxwellSettings = z.output<typeof maxwell>;
export type LightWaveletSettings = NonNullable<z.output<typeof wavelet>>;
