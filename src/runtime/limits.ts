import { InputError } from "./errors.js";

/** What one solve may use. `Infinity` lifts a limit. */
export interface Limits {
  /** The engine's memory, and that of the probes' time series. By default 2 GiB. An engine never holds more than 4 GiB. */
  readonly bytes?: number;
  /** The points that a grid stores, with its holes and borders. By default 50 million. */
  readonly points?: number;
  /** Wall time, from the start of the work. By default an hour. */
  readonly seconds?: number;
}

const defaultLimits: Required<Limits> = { bytes: 2 ** 31, points: 5e7, seconds: 3600 };

export const noLimits: Required<Limits> = { bytes: Infinity, points: Infinity, seconds: Infinity };

/** The limits that were given, with some defaults for the rest. */
export function settleLimits(given: Limits = {}, defaults = defaultLimits): Required<Limits> {
  if (typeof given !== "object" || given === null)
    throw new InputError([], "limits must be an object, as in { bytes: 2 ** 28, points: 1e6, seconds: 30 }.");
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [key, value] of entries) {
    if (!Object.hasOwn(defaultLimits, key))
      throw new InputError([], `limits.${key} is not a limit. The limits are bytes, points and seconds.`);
    if (typeof value !== "number" || !(value > 0))
      throw new InputError([], `limits.${key} must be a number above 0, or Infinity for no limit.`);
  }
  return { ...defaults, ...Object.fromEntries(entries) };
}
