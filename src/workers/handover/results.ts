import type { Field } from "../../case/field.js";
import type { Kinds } from "./pack.js";

/** The kinds of object that the results of a case may hold. */
export async function kindsFor(input: unknown): Promise<Kinds> {
  const isLight = typeof input === "object" && input !== null && "maxwell" in input;
  return isLight ? (await import("./light.js")).lightKinds : (await import("./fields.js")).fieldKinds;
}

/** A result's `sample` and `raster` are short for those of its fields, so they are left behind and made again. */
export function withoutShorthands(result: object): object {
  return "sample" in result ? { ...result, sample: undefined, raster: undefined } : result;
}

export function withShorthands(result: object): object {
  if (!("sample" in result)) return result;
  const { field, fields = field } = result as unknown as { field: Field; fields?: Field };
  const shorthands: Pick<Field, "sample" | "raster"> = {
    sample: (point) => fields.sample(point),
    raster: (options) => field.raster(options),
  };
  return { ...result, ...shorthands };
}
