// Sends a task to a worker or, where that cannot be, does it here and says so.
import type { SolveOptions } from "../case/solve.js";
import { checkOptions } from "../case/suggest.js";
import { abortedError, InputError, OversetError } from "../runtime/errors.js";
import { settleLimits } from "../runtime/limits.js";
import { Errand, NoWorker } from "./errand.js";
import { workerHost } from "./host.js";
import { fieldCallbacks, type Task } from "./messages.js";
import { WorkerPool } from "./pool.js";
import { Sendable, snapshotOf, withFunctions } from "./sendable.js";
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

/** The case is copied before the first `await`, so its owner may change it as soon as this has been called. */
export async function dispatch(task: Task, input: unknown, given: SolveOptions): Promise<object> {
  checkTaskOptions(task, given);
  const { worker, signal, ...rest } = given;
  const { seconds } = settleLimits(given.limits);
  if (signal?.aborted) throw abortedError(signal.reason);

  const here = (copy: unknown): Promise<object> => perform(task, copy, { ...rest, signal });
  const hereBecause = async (copy: unknown, why: string, cause?: unknown): Promise<object> => {
    if (worker) throw new OversetError("worker-failed", `This cannot run in a worker: ${why}`, { cause });
    const result = (await here(copy)) as { notes?: string[] };
    const note = `This ran on the caller's thread, which it held during gridding and set-up: ${why}`;
    return result.notes ? { ...result, notes: [...result.notes, note] } : result;
  };
  const host = workerHost();
  if (worker === false || (!host && !worker)) return here(snapshotOf(input));
  if (!host) return hereBecause(input, "this runtime has none.");

  const sendable = new Sendable();
  const entries = Object.entries(rest).filter(([, value]) => value !== undefined);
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
      snapshotOf(input),
      "the case has functions, which a worker can call only in a cross-origin isolated page. Use expressions.",
    );
  try {
    return await new Errand((pool ??= new WorkerPool(host)), sendable, given).run(start, seconds);
  } catch (error) {
    if (!(error instanceof NoWorker)) throw error;
    const unsent = withFunctions(start.input, (index) => sendable.functions[index]);
    return hereBecause(unsent, `no worker could be started. ${host.remedy}`, error.cause);
  }
}
