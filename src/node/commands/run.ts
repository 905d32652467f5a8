import { digestingReader, digestsOf } from "../../case/checkpoints/identity.js";
import { CheckpointKeeper } from "../../case/checkpoints/keeper.js";
import { checkCase } from "../../case/schema/case.js";
import { solveChecked } from "../../case/solve.js";
import type { Cluster } from "../../runtime/communicator.js";
import type { EngineOptions } from "../../runtime/engine.js";
import { formatNumber, InputError } from "../../runtime/errors.js";
import { noLimits } from "../../runtime/limits.js";
import { CheckpointFile, type CheckpointFlags } from "../checkpoint-file.js";
import { type CaseOptions, withCase, withOutput } from "../loaded-case.js";
import { withProgress } from "../progress.js";
import { report } from "../report.js";
import { summarize } from "../summaries.js";
import { nodeThreads } from "../threads.js";

type RunOptions = CaseOptions & EngineOptions & CheckpointFlags;

export function runCommand(file: string, options: RunOptions, cluster?: Cluster): Promise<void> {
  const speaks = !cluster?.rank;
  return withCase(file, options, async (input, readFile) => {
    const fileDigests: Record<string, number> = {};
    const settings = await checkCase(input, digestingReader(readFile, fileDigests));
    const { output: given = {} } = settings;
    if (given.files?.includes("segy") && !(settings.wave && (settings.probes ?? []).length > 0))
      throw new InputError(
        ["output", "files"],
        "segy holds the time series of probes, so it needs wave and some probes. Add those, or remove it.",
      );
    const { maxwell } = settings;
    const isInTime = settings.wave !== undefined || maxwell?.endTime !== undefined;
    await withOutput(
      file,
      options,
      async (folder) => {
        const outputs =
          folder && isInTime ? new (await import("../outputs/wave.js")).WaveOutputs(folder, given) : undefined;
        const output = { ...given, ...(outputs && { snapshots: outputs.snapshots }) };
        const digests = { ...digestsOf(input as object), ...fileDigests };
        const isAsked = options.checkpoint || options.resume || options.checkpointSeconds !== undefined;
        const saved =
          isInTime || settings.system || isAsked
            ? CheckpointFile.of(options, digests, folder, outputs, cluster)
            : undefined;
        const checkpoints = saved && new CheckpointKeeper(settings, digests, saved.options, saved, cluster);
        const { backend, threads } = options;
        const [asked, provisions] = [
          { ...settings, output },
          { borrow: true, checkpoints },
        ];
        const result = await withProgress(async (progress) => {
          const onSnapshot = outputs?.addSnapshot.bind(outputs);
          const own = { backend, threads, ...progress, limits: noLimits, onSnapshot };
          if (!cluster) return solveChecked(asked, own, provisions);
          const { solveOnCluster } = await import("../../case/cluster/solve-on-cluster.js");
          return solveOnCluster(cluster, asked, digests, own, provisions);
        }, speaks).catch((error) => {
          if (error.code === "aborted" && saved?.savedTime !== undefined)
            error.message += ` ${saved.path} holds it at t = ${formatNumber(saved.savedTime)}: add --resume to go on.`;
          throw error;
        });
        const notes = [...result.notes, ...(saved?.notes ?? []), ...(cluster ? adviseOnBinding(threads) : [])];
        if ("fields" in result) {
          const byWavelength = (maxwell?.wavelength ?? maxwell?.spectrum?.wavelength) !== undefined;
          if (folder)
            (await import("../outputs/maxwell.js")).writeMaxwell(folder, result, given, outputs, byWavelength);
        } else if (folder && "series" in result) {
          outputs?.finish(result);
          if (result.probes.length > 0)
            notes.push(...(await import("../outputs/gather.js")).writeGather(folder, result, settings));
        } else if (folder && "modes" in result) (await import("../outputs/modes.js")).writeModes(folder, result, given);
        else if (folder && "unknowns" in result)
          (await import("../outputs/system.js")).writeSystem(folder, result, given);
        else if (folder && "solutions" in result)
          (await import("../outputs/helmholtz.js")).writeHelmholtz(folder, result, given);
        else if (folder && "hierarchy" in result)
          (await import("../outputs/poisson.js")).writePoisson(folder, result, given);
        const files = folder?.commit(".overset-run", () => saved?.remove());
        if (!folder) saved?.remove();
        if (!speaks) return;
        const { data, lines } = summarize(result);
        report(options, { ...data, notes, files }, [
          ...lines,
          ...(files?.length ? [`Wrote ${files.join(", ")} in ${folder?.path}`] : []),
        ]);
      },
      cluster,
    );
  });
}

function adviseOnBinding(threads = 1): string[] {
  const { cores } = nodeThreads;
  if (threads <= cores) return [];
  return [
    `--threads asks for ${threads}, but rank 0 may use ${cores} core${cores > 1 ? "s" : ""}. Have the launcher give it more, as Open MPI's --map-by slot:PE=${threads} does.`,
  ];
}
