import type * as z from "zod/mini";
import { geometryKeys } from "./geometry.js";
import { flag, list, mapping, optional, parse, point, positive, wholeNumber, word } from "./values.js";
import { wave } from "./wave.js";

const output = mapping({
  snapshots: optional(wholeNumber(0, 10_000)),
  energy: optional(flag),
  probeEvery: optional(wholeNumber(1, 1e9)),
  files: optional(list(word(["png", "gif", "vtk", "npy", "csv"]), "a list such as [png, gif, vtk, npy, csv]", 0, 20)),
  width: optional(wholeNumber(16, 4096)),
  colorLimit: optional(positive),
});

const wholeCase = mapping(
  {
    ...geometryKeys,
    wave: optional(wave),
    probes: optional(list(point, "a list of at most 10000 points", 0, 10_000)),
    output: optional(output),
  },
  Object.fromEntries(
    ["helmholtz", "poisson", "modes", "maxwell"].map((key) => [
      key,
      "this version solves only the wave equation. Give a `wave` block instead.",
    ]),
  ),
);

/** A case that has passed the schema, with its expressions parsed. */
export type CaseSettings = z.output<typeof wholeCase>;

export function checkCase(input: unknown): Promise<CaseSettings> {
  return parse(wholeCase, input);
}
