// The keys that name files. They are read after the schema has passed, by `files/load.ts`.
import type * as z from "zod/mini";
import type { Definition } from "../expressions/formulas.js";
import {
  either,
  isMapping,
  list,
  mapping,
  mustBe,
  number,
  ofPlace,
  optional,
  point,
  positive,
  reader,
  Refusal,
  wholeNumber,
  word,
} from "./values.js";

/** `bytes` is empty until a file that was given by its name has been read. */
export interface GivenFile {
  readonly name: string;
  readonly isNamed: boolean;
  bytes: Uint8Array;
}

export const file = reader({ type: "string", minLength: 1 }, (given): GivenFile => {
  if (given instanceof Uint8Array || given instanceof ArrayBuffer)
    return {
      name: "the given bytes",
      isNamed: false,
      bytes: given instanceof Uint8Array ? given : new Uint8Array(given),
    };
  if (typeof given === "string" && /^[^\p{Cc}]{1,4096}$/u.test(given))
    return { name: given, isNamed: true, bytes: new Uint8Array() };
  throw new Refusal(mustBe("the name of a file or, in code, its bytes", given));
});

export const outlineKeys = {
  file,
  format: optional(word(["airfoil", "points", "polygon", "svg"])),
  scale: optional(positive),
  angle: optional(number()),
  offset: optional(point),
  tolerance: optional(positive),
  cornerRadius: optional(positive),
};

export type OutlineSettings = z.output<z.ZodMiniObject<typeof outlineKeys>>;

const axis = word(["x", "y", "z"]);
const axisOrder = either(
  Array.isArray,
  list(axis, "an axis, or a list of them all from the fastest to the slowest", 2, 3),
  axis,
);

const sampled = mapping({
  file,
  from: point,
  to: point,
  format: optional(word(["raw", "npy", "segy"])),
  size: optional(list(wholeNumber(2, 1e8), "the numbers of samples along each axis", 2, 3)),
  fastest: optional(axisOrder),
  byteOrder: optional(word(["little", "big"])),
  scale: optional(positive),
  smoothing: optional(number("a length, 0 or more", { minimum: 0 })),
});

export type SampledSettings = z.output<typeof sampled>;

/** A property of the medium. One from a file has become a function by the time that an equation sees it. */
export const property = either(isMapping, sampled, ofPlace) as z.ZodMiniType<Definition>;
