import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { FromWorker } from "../workers/messages.js";
import type { WorkerHost } from "../workers/host.js";

/** A service that has been bundled may have no address of its own, so the script's is asked for only when it is needed. */
export function nodeWorkers(script: () => URL): WorkerHost {
  return {
    cores: availableParallelism(),
    remedy: "If this program is bundled, leave the package overset out of the bundle.",
    async start() {
      // The flags of the process, such as --input-type, need not suit a worker.
      const worker = new Worker(script(), { execArgv: [] });
      let onMessage: (message: FromWorker) => void = () => {};
      let onDeath: (cause: unknown) => void = () => {};
      await once(worker, "message");
      worker.on("message", (message) => onMessage(message));
      for (const event of ["error", "messageerror", "exit"]) worker.on(event, (cause) => onDeath(cause));
      return {
        send: (message, transferred) => worker.postMessage(message, transferred),
        listen: (listener) => void (onMessage = listener),
        watch: (listener) => void (onDeath = listener),
        hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
        end: () => void worker.terminate(),
      };
    },
  };
}
