import type * as z from "zod/mini";
import { property } from "./files.js";
import { tolerance } from "./helmholtz.js";
import { either, flag, list, mapping, number, ofPlace, optional, point, wholeNumber, word } from "./values.js";

const factor = number('a number from 1.3 to 4, or "red-black"', { minimum: 1.3, maximum: 4 });
const coarsening = either((given) => /^red/i.test(String(given)), word(["red-black"]), factor);

/** The keys that local Fourier analysis takes too. */
const cycleKeys = {
  sweeps: optional(list(wholeNumber(0, 20), "two counts, before and after, as in [2, 1]", 2, 2)),
  relaxation: optional(number("a number above 0 and below 2", { exclusiveMinimum: 0, exclusiveMaximum: 2 })),
  galerkin: optional(flag),
};
const otherNames = { omega: "is not a known key. The smoother's factor is relaxation." };

const multigrid = mapping(
  {
    ...cycleKeys,
    cycle: optional(word(["V", "W", "F"])),
    smoother: optional(word(["red-black", "zebra", "jacobi"])),
    coarsening: optional(coarsening),
    levels: optional(wholeNumber(1, 100)),
    start: optional(word(["full", "zero"])),
  },
  otherNames,
);

export const twoGrids = mapping(
  {
    ...cycleKeys,
    smoother: optional(word(["red-black", "jacobi"], { zebra: "Only point smoothers are analysed." })),
    order: optional(number("2, 4, 6 or 8", { enum: [2, 4, 6, 8] })),
    dimension: optional(wholeNumber(2, 3)),
  },
  otherNames,
);

const chargeKeys = {
  source: optional(ofPlace),
  pointSources: optional(
    list(mapping({ at: point, amplitude: optional(number()) }), "a list of at most 1000 sources", 0, 1000),
  ),
};

export const charges = mapping(chargeKeys);

const inWaves = "is for waves. In a steady problem, give coefficient, which is k in −∇·(k ∇u).";

export const poisson = mapping(
  {
    ...chargeKeys,
    coefficient: optional(property),
    screening: optional(number("a number, 0 or more (for a negative one, use helmholtz)", { minimum: 0 })),
    tolerance,
    maxIterations: optional(wholeNumber(1, 100_000)),
    krylov: optional(word(["gmres", "none"])),
    multigrid: optional(multigrid),
  },
  { speed: inWaves, density: inWaves },
);

export type PoissonSettings = z.output<typeof poisson>;
export type ChargeSettings = z.output<typeof charges>;
