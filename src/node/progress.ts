import { SingleBar } from "cli-progress";
import type { Progress } from "../case/pacer.js";
import type { SolveOptions } from "../case/solve.js";

/** Off a terminal, a line of progress is written this often. */
const lineMilliseconds = 5000;

const phaseNames = { grid: "building the grid", setup: "setting up", solve: "solving" };

function describe({ phase, secondsLeft, residual }: Progress): string {
  if (secondsLeft === undefined) return phaseNames[phase];
  const left = secondsLeft < 100 ? `${Math.ceil(secondsLeft)} s left` : `${Math.round(secondsLeft / 60)} min left`;
  return residual === undefined ? left : `residual ${residual.toExponential(1)}, ${left}`;
}

/** Runs a solve with its progress on standard error, and aborts it on Ctrl-C. */
export async function withProgress<Result>(
  work: (options: Pick<SolveOptions, "signal" | "onProgress">) => Promise<Result>,
  isShown = true,
): Promise<Result> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const signals = ["SIGINT", "SIGTERM"];
  for (const signal of signals) process.once(signal, abort);
  const bar =
    isShown && process.stderr.isTTY
      ? new SingleBar({
          format: "{bar} {percentage}%  {status}",
          clearOnComplete: true,
          barCompleteChar: "█",
          barIncompleteChar: "░",
          barsize: 32,
        })
      : undefined;
  bar?.start(1000, 0, { status: "starting" });
  let lastLine = performance.now();
  const onProgress = (progress: Progress): void => {
    bar?.update(Math.floor(1000 * progress.fraction), { status: describe(progress) });
    if (progress.fraction === 0) bar?.render();
    if (bar || performance.now() - lastLine < lineMilliseconds) return;
    process.stderr.write(`${Math.floor(100 * progress.fraction)}%, ${describe(progress)}\n`);
    lastLine = performance.now();
  };
  try {
    return await work({ signal: controller.signal, onProgress: isShown ? onProgress : undefined });
  } finally {
    bar?.stop();
    for (const signal of signals) process.off(signal, abort);
  }
}
