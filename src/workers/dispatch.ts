// Sends a task to a worker or, where that cannot be, does it here and says so.
import type { SolveOptions } from "../case/solve.js";
import { checkOptions } from "../case/suggest.js";
import { abortedError, InputError, OversetError } from "../runtime/errors.js";
import { settleLimits } from "../runtime/limits.js";
import { Errand, NoWorker } from "./errand.js";
import { workerHost } from "./host.js";
import { fieldCallbacks, type Task } from "./messages.js";
import { WorkerPool } from "./pool.js";
import { Sendable, snapshotOf } from "./sendable.js";
import { perform } from "./tasks.js";

const common = ["signal", "readFile", "limits", "worker"];
const solving = [...common, "backend", "threads", "onProgress"];
const callbacks = [...fieldCallbacks, "onCheckpoint", "onProgress", "readFile"];

const optionNames: Record<Task, string[]> = {
  solve: [...solving, ...fieldCallbacks, "onCheckpoint", "checkpointSeconds", "resume"],
  converge: [...solving, "levels", "ratio"],
  estimate: common,
};

let pool: WorkerPool | undefined;

/** Refuses options that a task does not have, or that are of the wrong kind. */
export function checkTaskOptions(task: Task, given: SolveOptions): void {
  checkOptions(given, optionNames[task]);
  const { worker, signal, ...rest } = given;
  for (const [name, value] of Object.entries(rest)) {
    if (value !== undefined && callbacks.includes(name) !== (typeof value === "function"))
      throw new InputError([], `${name} must ${callbacks.includes(name) ? "" : "not "}be a function.`);
  }
  if (worker !== undefined && typeof worker !== "boolean") throw new InputError([], "worker must be true or false.");
  if (signal !== undefined && typeof signal?.addEventListener !== "function")
    throw new InputError([], "signal must be an AbortSignal.");
}

export async function dispatch(task: Task, input: unknown, given: SolveOptions): Promise<object> {
  checkTaskOptions(task, given);
  const { worker, signal, ...rest } = given;
  const { seconds } = settleLimits(given.limits);
  const entries = Object.entries(rest).filter(([, value]) => value !== undefined);
  if (signal?.aborted) throw abortedError(signal.reason);

  const [host, sendable, snapshot] = [workerHost(), new Sendable(), snapshotOf(input)];
  const here = (): Promise<object> => perform(task, snapshot, { ...rest, signal });
  const hereBecause = async (why: string, cause?: unknown): Promise<object> => {
    if (worker) throw new OversetError("worker-failed", `This cannot run in a worker: ${why}`, { cause });
    const result = (await here()) as { notes?: string[] };
    const note = `This ran on the caller's thread, which it held during gridding and set-up: ${why}`;
    return result.notes ? { ...result, notes: [...result.notes, note] } : result;
  };
  if (worker === false || (!host && !worker)) return here();
  if (!host) return hereBecause("this runtime has none.");
  const start = {
    kind: "start",
    task,
    input: sendable.copy(input),
    options: sendable.copy({
      threads: host.threads,
      ...Object.fromEntries(entries.filter(([name]) => !callbacks.includes(name))),
    }) as object,
    callbacks: entries.map(([name]) => name),
  } as const;
  if (sendable.functions.length > 0 && typeof SharedArrayBuffer === "undefined")
    return hereBecause(
      "the case has functions, which a worker can call only in a cross-origin isolated page. Use expressions.",
    );
  try {
    return await new Errand((pool ??= new WorkerPool(host)), sendable, given).run(start, seconds);
  } catch (error) {
    if (error instanceof NoWorker) return hereBecause(`no worker could be started. ${host.remedy}`, error.cause);
    throw error;
  }
}
