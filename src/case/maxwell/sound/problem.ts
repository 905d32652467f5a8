import { extent } from "../../../algebra/arrays.js";
import type { Formula } from "../../../geometry/formula.js";
import { formatNumber, InputError } from "../../../runtime/errors.js";
import { type Matter, speedOf } from "../../../solvers/maxwell/matter.js";
import { toFormula } from "../../expressions/formulas.js";
import { materialsOf } from "../../files/load.js";
import type { HelmholtzDetails } from "../../helmholtz-problem.js";
import { toMedium } from "../../media.js";
import type { Problem } from "../../problem.js";
import type { Callbacks } from "../../problems.js";
import type { CaseSettings } from "../../schema/case.js";
import type { HelmholtzSettings } from "../../schema/helmholtz.js";
import type { WaveDetails } from "../../wave-problem.js";
import { refuseKeys, requireOrderAndShapes } from "../common.js";
import { cannot, type MatterOf, soundMatter } from "./as-light.js";
import { soundAtFrequencies } from "./at-frequencies.js";
import { soundInTime } from "./in-time.js";

/** That of `wave` or `helmholtz`, if some body has a material. */
export function soundProblem(settings: CaseSettings, callbacks: Callbacks): Problem<WaveDetails | HelmholtzDetails> {
  const { wave, helmholtz, modes } = settings;
  const [block, name] = [wave ?? helmholtz, wave ? "wave" : "helmholtz"];
  const materials = materialsOf(settings);
  if (!block)
    throw new InputError(
      materials[0][1],
      `is for wave, helmholtz and maxwell, not for ${modes ? "modes" : "poisson"}. Give the body a boundary.`,
    );
  requireOrderAndShapes(settings, "bodies with materials");
  const formulas = [...Object.values(toMedium(block, name)), toFormula(helmholtz?.damping, [name, "damping"])];
  const [speed, density, damping] = formulas.map(({ constant, path }: Formula) => {
    if (constant === undefined) throw new InputError(path, `must be a number, since a medium that varies ${cannot}.`);
    return constant;
  });
  if ((block.method ?? "explicit") !== "explicit")
    throw new InputError([name, "method"], `${block.method} ${cannot}. Use explicit, with a grid.order of 2 or 4.`);
  if (damping < 0) throw new InputError([name, "damping"], `must be 0 or more, not ${formatNumber(damping)}.`);
  const matters = new Map<number | undefined, Matter>([[undefined, soundMatter({ speed, density, damping })]]);
  for (const [{ speed: own = speed, density: weight = density, damping: loss, ...rest }, path] of materials) {
    refuseKeys(rest, path, Object.keys(rest), `is for maxwell. For ${name}, a material has a speed and a density.`);
    if (wave && loss !== undefined)
      throw new InputError([...path, "damping"], "is for helmholtz, not for wave. Remove it.");
    matters.set(Number(path[1]), soundMatter({ speed: own, density: weight, damping: loss ?? damping }));
  }
  const matterOf: MatterOf = (body) => matters.get(body) as Matter;
  const speeds = extent([...matters.values()].map(speedOf));
  return wave
    ? soundInTime(settings, wave, matterOf, speeds, callbacks)
    : soundAtFrequencies(settings, block as HelmholtzSettings, matterOf, [...matters.values()], callbacks);
}
