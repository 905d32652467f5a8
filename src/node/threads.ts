import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { serveKernels, takeCalls } from "../runtime/threads/board.js";
import type { ThreadHost } from "../runtime/threads/host.js";

/** A worker is given its code as text, so that there is no file for a bundler to lose. */
export const nodeThreads: ThreadHost = {
  cores: availableParallelism(),
  start(assignment, onDeath) {
    const source = `(${String(serveKernels)})(require("node:worker_threads").workerData, ${String(takeCalls)})`;
    const worker = new Worker(source, { eval: true, workerData: assignment, execArgv: [] });
    worker.on("error", onDeath).on("exit", onDeath).unref();
    return () => void worker.terminate();
  },
};
