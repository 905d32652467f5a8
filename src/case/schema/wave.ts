import type * as z from "zod/mini";
import { property } from "./files.js";
import {
  either,
  formula,
  isList,
  isMapping,
  list,
  mapping,
  mustBe,
  notNegative,
  number,
  ofPlaceAndTime,
  optional,
  point,
  positive,
  reader,
  Refusal,
  share,
  variants,
  word,
} from "./values.js";
import { quote } from "../suggest.js";
import { InputError } from "../../runtime/errors.js";

export const samples = reader({ type: "array", items: { type: "number" }, minItems: 2 }, (given) => {
  const values = isList(given) ? Array.from(given as ArrayLike<unknown>) : [];
  if (values.length < 2) throw new Refusal(mustBe("a list of two or more numbers", given));
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new Refusal(`entry ${bad} must be a finite number, not ${quote(values[bad])}.`);
  return Float64Array.from(values as number[]);
});

const delay = optional(number());
const standardWavelet = variants("type", {
  ricker: { frequency: positive, delay },
  gaussian: { width: positive, delay },
  sampled: { samples, interval: positive, delay },
});
export const ofTime = formula({ coordinates: [], time: true }, "time");
const wavelet = either(
  (given) => given === undefined || isMapping(given) || /^(ricker|gaussian|sampled)$/i.test(String(given)),
  standardWavelet,
  ofTime,
);

export const wave = mapping({
  speed: optional(property),
  density: optional(property),
  source: optional(ofPlaceAndTime),
  pointSources: optional(
    list(mapping({ at: point, wavelet, amplitude: optional(number()) }), "a list of at most 1000 sources", 0, 1000),
  ),
  initial: optional(mapping({ u: optional(ofPlaceAndTime), ut: optional(ofPlaceAndTime) })),
  endTime: optional(notNegative),
  method: optional(word(["explicit", "implicit", "imex", "hermite"])),
  cfl: optional(positive),
  timeStep: optional(positive),
  dissipation: optional(share),
  precision: optional(word(["f64", "f32"])),
  highestFrequency: optional(positive),
});

export type WaveSettings = z.output<typeof wave>;
export type WaveletSettings = z.output<typeof wavelet>;

/** A solver that is stepped by hand needs no end time, but a whole solve does. */
export function requireEndTime(settings: WaveSettings | undefined): void {
  if (settings && settings.endTime === undefined)
    throw new InputError(["wave", "endTime"], "is missing. It must be a number, 0 or more.");
}
