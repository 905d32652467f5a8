import { checkAndDigest, type Identity } from "../../case/checkpoints/identity.js";
import { CheckpointKeeper } from "../../case/checkpoints/keeper.js";
import type { CaseSettings } from "../../case/schema/case.js";
import { type Result, solveChecked } from "../../case/solve.js";
import type { Cluster } from "../../runtime/communicator.js";
import type { EngineOptions } from "../../runtime/engine.js";
import { formatNumber, InputError } from "../../runtime/errors.js";
import { noLimits } from "../../runtime/limits.js";
import { CheckpointFile, type CheckpointFlags } from "../checkpoint-file.js";
import { type CaseOptions, withCase, withOutput } from "../loaded-case.js";
import type { OutputFolder } from "../output-folder.js";
import { writeResult } from "../outputs/result.js";
import type { WaveOutputs } from "../outputs/wave.js";
import { withProgress } from "../progress.js";
import { report } from "../report.js";
import { describeFiles, summarize } from "../summaries.js";
import { nodeThreads } from "../threads.js";

type RunOptions = CaseOptions & EngineOptions & CheckpointFlags;

/** A case that has been checked, and where it is to be solved. */
interface Job {
  readonly settings: CaseSettings;
  readonly digests: Identity["digests"];
  readonly options: RunOptions;
  readonly cluster: Cluster | undefined;
}

export function runCommand(file: string, options: RunOptions, cluster?: Cluster): Promise<void> {
  return withCase(file, options, async (input, readFile) => {
    const { settings, digests } = await checkAndDigest(input, readFile);
    if (settings.output?.files?.includes("segy") && !(settings.wave && (settings.probes ?? []).length > 0))
      throw new InputError(
        ["output", "files"],
        "segy holds the time series of probes, so it needs wave and some probes. Add those, or remove it.",
      );
    await withOutput(file, options, (folder) => runInto(folder, { settings, digests, options, cluster }), cluster);
  });
}

async function runInto(folder: OutputFolder | undefined, job: Job): Promise<void> {
  const { settings, digests, options, cluster } = job;
  const isInTime = settings.wave !== undefined || settings.maxwell?.endTime !== undefined;
  const outputs =
    folder && isInTime
      ? new (await import("../outputs/wave.js")).WaveOutputs(folder, settings.output ?? {})
      : undefined;
  const isAsked = options.checkpoint || options.resume || options.checkpointSeconds !== undefined;
  const saved =
    isInTime || settings.system || isAsked ? CheckpointFile.of(options, digests, folder, outputs, cluster) : undefined;
  const result = await solveJob(job, outputs, saved).catch((error) => {
    if (error.code === "aborted" && saved?.savedTime !== undefined)
      error.message += ` ${saved.path} holds it at t = ${formatNumber(saved.savedTime)}: add --resume to go on.`;
    throw error;
  });
  const notes = [
    ...result.notes,
    ...(saved?.notes ?? []),
    ...(cluster ? adviseOnBinding(options.threads) : []),
    ...(folder ? await writeResult(folder, result, settings, outputs) : []),
  ];
  const files = folder?.commit(".overset-run", () => saved?.remove());
  if (!folder) saved?.remove();
  if (cluster?.rank) return;
  const { data, lines } = summarize(result);
  report(options, { ...data, notes, files }, [
    ...lines,
    ...(files?.length ? [`Wrote ${describeFiles(files)} in ${folder?.path}`] : []),
  ]);
}

function solveJob(
  { settings, digests, options: { backend, threads }, cluster }: Job,
  outputs: WaveOutputs | undefined,
  saved: CheckpointFile | undefined,
): Promise<Result> {
  const checkpoints = saved && new CheckpointKeeper(settings, digests, saved.options, saved, cluster);
  const asked = { ...settings, output: { ...settings.output, ...(outputs && { snapshots: outputs.snapshots }) } };
  return withProgress(async (progress) => {
    const options = { backend, threads, ...progress, limits: noLimits, onSnapshot: outputs?.addSnapshot.bind(outputs) };
    if (!cluster) return solveChecked(asked, options, { borrow: true, checkpoints });
    const { solveOnCluster } = await import("../../case/cluster/solve-on-cluster.js");
    return solveOnCluster(cluster, asked, digests, options, { borrow: true, checkpoints });
  }, !cluster?.rank);
}

function adviseOnBinding(threads = 1): string[] {
  const { cores } = nodeThreads;
  if (threads <= cores) return [];
  return [
    `--threads asks for ${threads}, but rank 0 may use ${cores} core${cores > 1 ? "s" : ""}. Have the launcher give it more, as Open MPI's --map-by slot:PE=${threads} does.`,
  ];
}
