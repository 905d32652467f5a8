import { InputError } from "../runtime/errors.js";
import type { Field } from "./field.js";
import type { HelmholtzDetails, HelmholtzResponse } from "./helmholtz-problem.js";
import { materialsOf } from "./files/load.js";
import type { OnFields } from "./maxwell/fields.js";
import type { MaxwellFrequencyDetails, MaxwellTimeDetails } from "./maxwell/results.js";
import type { ModesDetails } from "./modes-problem.js";
import { families } from "./on-demand.js";
import type { PoissonDetails } from "./poisson-problem.js";
import type { Problem } from "./problem.js";
import type { CaseSettings } from "./schema/case.js";
import type { SystemDetails } from "./system-problem.js";
import { type WaveDetails, waveProblem } from "./wave-problem.js";
import { requireEndTime } from "./schema/wave.js";

export type Details =
  | WaveDetails
  | HelmholtzDetails
  | ModesDetails
  | PoissonDetails
  | SystemDetails
  | MaxwellTimeDetails
  | MaxwellFrequencyDetails;

export interface Callbacks {
  /** For `wave` and `maxwell`. Called, and awaited, with each of the case's `output.snapshots`. `solve` keeps none of them. */
  onSnapshot?: (field: Field) => void | Promise<void>;
  /** For `helmholtz`. Called, and awaited, with each solution in order. */
  onSolution?: (solution: HelmholtzResponse) => void | Promise<void>;
  /** For `maxwell`. Called, and awaited, with all components of each snapshot, or of the field at each frequency. */
  onFields?: OnFields;
}

const blocks = ["wave", "helmholtz", "modes", "poisson", "maxwell", "system"] as const;

/** The equation for which each key is meant. `maxwell` takes all but `energy` too. */
const outputKeys = { snapshots: "wave", energy: "wave", probeEvery: "wave", farField: "helmholtz" } as const;

/** The problem that a case poses, if it poses one. With `borrow`, real fields are handed over uncopied. */
export function problemOf(
  settings: CaseSettings,
  callbacks: Callbacks = {},
  borrow = false,
): Problem<Details> | undefined {
  const { wave, helmholtz, modes, poisson, output = {}, fluxes = [] } = settings;
  const [block, second] = blocks.filter((key) => settings[key]);
  if (!block) return undefined;
  if (second)
    throw new InputError([second], `cannot stand beside ${block}. A case has one equation: remove one of them.`);
  if (settings.maxwell) return families.maxwell.module.maxwellProblem(settings, settings.maxwell, callbacks);
  for (const [key, owner] of Object.entries(outputKeys)) {
    if (output[key as keyof typeof outputKeys] && owner !== block)
      throw new InputError(
        ["output", key],
        `is for ${owner}${key === "energy" ? "" : " and maxwell"}, not for ${block}. Remove it.`,
      );
  }
  if (fluxes.length > 0 && !helmholtz)
    throw new InputError(["fluxes"], `are for helmholtz and maxwell, not for ${block}. Remove them.`);
  if (settings.system) return families.system.module.systemProblem(settings, settings.system);
  if (materialsOf(settings).length > 0) return families.sound.module.soundProblem(settings, callbacks);
  if (wave) return waveProblem(settings, wave, callbacks.onSnapshot, borrow);
  if (poisson) return families.poisson.module.poissonProblem(settings, poisson, borrow);
  return helmholtz
    ? families.helmholtz.module.helmholtzProblem(settings, helmholtz, callbacks.onSolution)
    : modes && families.modes.module.modesProblem(settings, modes);
}

/** The same for a case that is to be solved. */
export function requireProblem(...given: Parameters<typeof problemOf>): Problem<Details> {
  const problem = problemOf(...given);
  const [{ wave }] = given;
  requireEndTime(wave);
  if (problem) return problem;
  throw new InputError(
    ["wave"],
    'is missing. Give the problem, as in { initial: { u: "exp(-40*(x^2 + y^2))" }, endTime: 1 }, or give helmholtz, modes, poisson, maxwell or system instead.',
  );
}
