import * as z from "zod/mini";
import { InputError } from "../../runtime/errors.js";
import { dimensionOfComponents } from "../components.js";
import { loadFiles, materialsOf, type ReadFile } from "../files/load.js";
import { families, type Family } from "../on-demand.js";
import { settleOrder } from "../orders.js";
import { requireDimension } from "./dimension.js";
import { geometryKeys, type GeometrySettings, solidKeys } from "./geometry.js";
import { helmholtz, modes } from "./helmholtz.js";
import { maxwell } from "./maxwell.js";
import { poisson } from "./poisson.js";
import { probes } from "./probes.js";
import { isSolid } from "./solids.js";
import {
  either,
  flag,
  isMapping,
  list,
  mapping,
  number,
  optional,
  parse,
  point,
  positive,
  wholeNumber,
  word,
} from "./values.js";
import { system } from "./system.js";
import { wave } from "./wave.js";

/** A number of directions, or a flag for one to a degree. */
const directionsOrNone = z.pipe(
  flag,
  z.transform((isWanted: boolean) => (isWanted ? 360 : 0)),
);
const farField = either((given) => /^[a-z]+$/i.test(String(given)), directionsOrNone, wholeNumber(1, 36_000));

const output = mapping({
  farField: optional(farField),
  snapshots: optional(wholeNumber(0, 10_000)),
  energy: optional(flag),
  probeEvery: optional(wholeNumber(1, 1e9)),
  files: optional(
    list(word(["png", "gif", "vtk", "npy", "csv", "segy"]), "a list such as [png, gif, vtk, npy, csv]", 0, 20),
  ),
  width: optional(wholeNumber(16, 4096)),
  slice: optional(mapping({ x: optional(number()), y: optional(number()), z: optional(number()) })),
  colorLimit: optional(positive),
});

const problemKeys = {
  wave: optional(wave),
  helmholtz: optional(helmholtz),
  modes: optional(modes),
  poisson: optional(poisson),
  system: optional(system),
  maxwell: optional(maxwell),
  fluxes: optional(list(mapping({ from: point, to: point }), "a list of at most 100 lines", 0, 100)),
  probes: optional(probes),
  output: optional(output),
};

export const planeCase = mapping({ ...geometryKeys, ...problemKeys });
export const solidCase = mapping({ ...solidKeys, ...problemKeys });

/** A case that has passed the schema, with its expressions parsed. */
export type CaseSettings = z.output<typeof planeCase> & GeometrySettings & { readonly dimension: number };

export async function checkCase(given: unknown, readFile?: ReadFile): Promise<CaseSettings> {
  // `$schema` is for editors.
  const input =
    isMapping(given) && "$schema" in given
      ? Object.fromEntries(Object.entries(given).filter(([key]) => key !== "$schema"))
      : given;
  const settings = settleOrder(
    isMapping(input) && isSolid(input.domain) ? await parseSolid(input) : await parsePlane(input),
  );
  await Promise.all(familiesOf(settings).map((family) => families[family].load()));
  if (!settings.components) {
    await loadFiles(settings, readFile);
    return settings;
  }
  // Only their files tell the dimension of some components, and loading replaces what else must have it.
  const blocks = Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [key, isMapping(value) ? { ...value } : value]),
  );
  await loadFiles(settings, readFile);
  const dimension = dimensionOfComponents(settings) ?? settings.dimension;
  requireDimension(blocks, dimension);
  return { ...settings, dimension };
}

/** What a case needs, beyond finite differences for `wave` in a plane. */
function familiesOf(settings: CaseSettings): Family[] {
  const { wave, helmholtz, maxwell, modes, poisson, system, solids, grid: { order = 0, accuracy } = {} } = settings;
  const [hybrid, zones] = [order % 2 === 1, materialsOf(settings).length > 0];
  const wishes: Record<Family, unknown> = {
    ...{ accuracy, helmholtz, hybrid, maxwell, modes, poisson, solids, system, zones },
    hermite: wave && hybrid,
    sound: zones && !maxwell,
  };
  return (Object.keys(wishes) as Family[]).filter((family) => wishes[family]);
}

async function parsePlane(input: unknown): Promise<CaseSettings> {
  const bodies = isMapping(input) && isMapping(input.domain) && Array.isArray(input.bodies) ? input.bodies : [];
  const solid = bodies.findIndex(isSolid);
  if (solid >= 0)
    throw new InputError(
      ["bodies", solid],
      "has three dimensions, but the domain is plane. Give a plane shape, or give the domain three coordinates.",
    );
  const settings = await parse(planeCase, input);
  return { ...(settings.components ? settings : requireDimension(settings, 2)), dimension: 2 };
}

async function parseSolid(input: unknown): Promise<CaseSettings> {
  const { domain, bodies = [], ...rest } = requireDimension(await parse(solidCase, input), 3);
  return { ...rest, solids: { domain, bodies }, dimension: 3 };
}
