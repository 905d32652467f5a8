// The caller's side of one task in a worker.
import type { SolveOptions } from "../case/solve.js";
import { abortedError, InputError, OversetError, timedOutError } from "../runtime/errors.js";
import { Desk } from "./desk.js";
import { unpackError } from "./handover/errors.js";
import { Unpacker } from "./handover/pack.js";
import { kindsFor, withShorthands } from "./handover/results.js";
import type { SolveWorker } from "./host.js";
import type { Ending, FromWorker, Question, Start } from "./messages.js";
import type { WorkerPool } from "./pool.js";
import { asBytes, copyInSlices, type Sendable } from "./sendable.js";

/** A worker that is told to stop has this long to do so, and stay warm. Then it is ended. */
const graceMilliseconds = 100;

/** A run that is to save a last checkpoint waits this long for a callback that holds it up. */
const callbackMilliseconds = 3000;

/** No timer can be set further ahead. */
const longestMilliseconds = 2 ** 31 - 1;

/** No worker could be started, so nothing of the task was done. */
export class NoWorker extends Error {}

export class Errand {
  private readonly desk: Desk | undefined;
  private worker: SolveWorker | undefined;
  private unpacker = new Unpacker({});
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isSolving = false;
  /** Whether a callback that was given a field has yet to return. */
  private isHeld = false;
  /** Why it was told to stop, while it saves a last checkpoint. */
  private reason: Error | undefined;
  /** Present until the caller has its answer. */
  private caller: { resolve(result: object): void; reject(error: unknown): void } | undefined;
  private readonly onAbort = (): void => this.stop(abortedError(this.options.signal?.reason));

  constructor(
    private readonly pool: WorkerPool,
    private readonly sendable: Sendable,
    private readonly options: SolveOptions,
  ) {
    this.desk = sendable.functions.length > 0 ? new Desk(sendable.functions) : undefined;
  }

  run(start: Start, seconds: number): Promise<object> {
    return new Promise((resolve, reject) => {
      this.caller = { resolve, reject };
      this.options.signal?.addEventListener("abort", this.onAbort);
      if (this.options.signal?.aborted) return this.onAbort();
      this.begin(start, seconds).catch((error) => this.fail(error));
    });
  }

  private async begin(start: Start, seconds: number): Promise<void> {
    const borrowing = this.pool.borrow(() => this.caller !== undefined);
    const [borrowed, prepared] = await Promise.allSettled([
      borrowing,
      Promise.all([kindsFor(start.input), this.sendable.finish()]),
    ]);
    if (borrowed.status === "rejected") throw new NoWorker(undefined, { cause: borrowed.reason });
    const worker = borrowed.value;
    if (!worker) return;
    if (!this.caller || prepared.status === "rejected") this.pool.giveBack(worker, true);
    if (prepared.status === "rejected") throw prepared.reason;
    if (!this.caller) return;

    const [kinds, transferred] = prepared.value;
    [this.worker, this.unpacker] = [worker, new Unpacker(kinds)];
    worker.listen((message) => void this.receive(message).catch((error) => this.fail(error)));
    worker.watch((cause) => {
      this.release(false);
      this.fail(deathOf(cause));
    });
    if (1000 * seconds < longestMilliseconds)
      this.timer = setTimeout(() => this.stop(timedOutError(seconds)), 1000 * seconds);
    worker.send({ ...start, desk: this.desk?.buffer }, transferred);
  }

  private async receive(message: FromWorker): Promise<void> {
    if (message.kind === "desk") return this.desk?.attend();
    if (message.kind === "done" || message.kind === "failed") return this.end(message);
    if (message.kind === "progress") {
      this.isSolving = message.progress.phase === "solve";
      return this.caller && this.options.onProgress?.(message.progress);
    }
    let answer: { bytes?: Uint8Array<ArrayBuffer>; refusal?: string } = {};
    try {
      if (this.caller) answer = (await this.answer(message)) ?? {};
    } catch (error) {
      this.fail(error);
    }
    this.worker?.send({ kind: "answer", ...answer }, answer.bytes && [answer.bytes.buffer]);
  }

  private async answer(question: Question): Promise<{ bytes?: Uint8Array<ArrayBuffer>; refusal?: string } | undefined> {
    const { options, unpacker } = this;
    if (question.kind === "readFile") {
      try {
        const { name, maxBytes } = question;
        const bytes = asBytes(await options.readFile?.(name, { maxBytes }));
        // Its length alone gets a file that is too large refused, so that need not be copied.
        return {
          bytes: bytes && (bytes.length > maxBytes ? new Uint8Array(maxBytes + 1) : await copyInSlices(bytes)),
        };
      } catch (error) {
        return { refusal: error instanceof Error ? error.message : String(error) };
      }
    }
    if (question.kind === "entries") unpacker.add(question.entries);
    else if (question.kind === "onCheckpoint") await options.onCheckpoint?.(question.bytes, question.reached);
    else {
      this.isHeld = true;
      await options[question.kind]?.(unpacker.finish(question.entries, question.value) as never);
      this.isHeld = false;
    }
    return undefined;
  }

  private end(ending: Ending): void {
    this.release(!ending.isSpent);
    if (ending.kind === "failed") {
      const error = unpackError(ending.error, this.desk?.thrown);
      return this.fail(error instanceof OversetError && error.code === "aborted" ? (this.reason ?? error) : error);
    }
    const result = this.caller && withShorthands(this.unpacker.finish(ending.entries, ending.value) as object);
    if (result) this.dismissCaller()?.resolve(result);
  }

  /** A run that saves checkpoints is let finish its step and save it. Any other is given up at once. */
  private stop(reason: Error): void {
    if (!(this.options.onCheckpoint && this.isSolving)) return this.fail(reason);
    this.reason ??= reason;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.isHeld ? this.fail(reason) : this.stop(reason)), callbackMilliseconds);
    this.worker?.send({ kind: "stop" });
  }

  private fail(error: unknown): void {
    const caller = this.dismissCaller();
    caller?.reject(error);
    if (!caller || !this.worker) return;
    this.worker.send({ kind: "stop" });
    this.timer = setTimeout(() => this.release(false), graceMilliseconds);
  }

  private dismissCaller(): Errand["caller"] {
    const { caller } = this;
    if (caller) clearTimeout(this.timer);
    this.caller = undefined;
    this.desk?.close();
    this.options.signal?.removeEventListener("abort", this.onAbort);
    return caller;
  }

  private release(isFit: boolean): void {
    clearTimeout(this.timer);
    if (this.worker) this.pool.giveBack(this.worker, isFit);
    this.worker = undefined;
  }
}

function deathOf(cause: unknown): OversetError {
  if ((cause as { code?: string } | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY")
    return new InputError(
      [],
      "This problem needs more memory than a worker may have. Use a larger spacing.",
      "too-large",
    );
  return new OversetError("worker-failed", "The worker of this solve died. Later solves get a new one.", { cause });
}
