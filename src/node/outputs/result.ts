// Hands a result to the writer of its equation, which is loaded only then.
import type { CaseSettings } from "../../case/schema/case.js";
import type { Result } from "../../case/solve.js";
import type { OutputFolder } from "../output-folder.js";
import type { WaveOutputs } from "./wave.js";

/** `outputs` has taken the snapshots of a run in time. It returns notes. */
export async function writeResult(
  folder: OutputFolder,
  result: Result,
  settings: CaseSettings,
  outputs: WaveOutputs | undefined,
): Promise<string[]> {
  const { output = {}, maxwell } = settings;
  if ("divergence" in result) {
    const byWavelength = (maxwell?.wavelength ?? maxwell?.spectrum?.wavelength) !== undefined;
    (await import("./maxwell.js")).writeMaxwell(folder, result, output, outputs, byWavelength);
  } else if ("series" in result) {
    outputs?.finish(result);
    if (result.probes.length > 0) return (await import("./gather.js")).writeGather(folder, result, settings);
  } else if ("modes" in result) (await import("./modes.js")).writeModes(folder, result, output);
  else if ("degrees" in result) (await import("./system.js")).writeSystem(folder, result, output);
  else if ("solutions" in result) (await import("./helmholtz.js")).writeHelmholtz(folder, result, output);
  else (await import("./poisson.js")).writePoisson(folder, result, output);
  return [];
}
