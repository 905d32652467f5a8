import type { FromWorker, ToWorker } from "./messages.js";

/** One end of a line between two threads. */
export interface Line<Sent, Received> {
  send(message: Sent, transferred?: ArrayBuffer[]): void;
  /** There is one listener at a time. */
  listen(onMessage: (message: Received) => void): void;
}

/** A worker that is running `serve`. */
export interface SolveWorker extends Line<ToWorker, FromWorker> {
  /** Sets the one function that is told if it dies. */
  watch(onDeath: (cause: unknown) => void): void;
  /** Whether it keeps a process alive. */
  hold(isHeld: boolean): void;
  end(): void;
}

/** What a platform gives `solve`, so that it can leave the caller's thread free. */
export interface WorkerHost {
  readonly cores: number;
  /** The threads that a solve may use unless it is told, if more than one. */
  readonly threads?: number;
  /** What to do if no worker can be started. */
  readonly remedy: string;
  /** Resolves once the worker is ready. */
  start(): Promise<SolveWorker>;
}

let host: WorkerHost | undefined;

/** Each entry of the package calls this. Without it, solves run on the caller's thread. */
export function setWorkerHost(given: WorkerHost): void {
  host = given;
}

export function workerHost(): WorkerHost | undefined {
  return host;
}
