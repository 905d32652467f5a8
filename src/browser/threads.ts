import { setThreadHost } from "../runtime/threads/host.js";

/** Lets a worker's engines use threads, if the page is cross-origin isolated. `startWorker` starts one that calls `serveKernels`. */
export function offerThreads(startWorker: () => Worker): void {
  if (!self.crossOriginIsolated) return;
  setThreadHost({
    cores: navigator.hardwareConcurrency,
    start(assignment, onDeath) {
      const worker = startWorker();
      worker.onerror = (event) => {
        event.preventDefault();
        onDeath(event);
      };
      worker.postMessage(assignment);
      return () => worker.terminate();
    },
  });
}
