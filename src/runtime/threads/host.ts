import type { Assignment } from "./board.js";

/** What a platform gives the engine, so that it can run on several threads. */
export interface ThreadHost {
  readonly cores: number;
  /** Starts a worker that calls `serveKernels`, and returns what ends it. The worker must not keep a process alive. */
  start(assignment: Assignment, onDeath: (cause: unknown) => void): () => void;
}

let host: ThreadHost | undefined;

/** Each entry of the package calls this, if its platform has shared memory. */
export function setThreadHost(given: ThreadHost | undefined): void {
  host = given;
}

export function threadHost(): ThreadHost | undefined {
  return host;
}
