// The page's side of the worker. Of the runs that are asked for while a grid is being built, only the last is made.
import type { FromLive, Run, ToLive, View } from "../messages.js";

/** A worker that has said nothing for this long while a newer run waits is replaced. */
const patienceMilliseconds = 2500;

export class Session {
  private worker = this.startWorker();
  private id = 0;
  private isStarting = false;
  private waiting: Run | undefined;
  private view: View | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** `isStale` says that a newer run has been asked for. */
  constructor(private readonly onMessage: (message: FromLive, isStale: boolean) => void) {}

  run(run: Run): void {
    this.waiting = run;
    if (!this.isStarting) return this.startWaiting();
    this.timer ??= setTimeout(() => this.replaceWorker(), patienceMilliseconds);
  }

  setView(view: View): void {
    this.send({ kind: "view", view: (this.view = view) });
  }

  send(message: ToLive): void {
    this.worker.postMessage(message);
  }

  private startWaiting(): void {
    const { waiting: run } = this;
    clearTimeout(this.timer);
    [this.timer, this.waiting, this.isStarting] = [undefined, undefined, run !== undefined];
    if (run) this.send({ kind: "run", id: ++this.id, run });
  }

  private replaceWorker(): void {
    this.worker.terminate();
    this.worker = this.startWorker();
    if (this.view) this.setView(this.view);
    this.startWaiting();
  }

  private receive(message: FromLive): void {
    if (message.id !== this.id && message.kind !== "measured" && message.kind !== "file") return;
    this.onMessage(message, this.waiting !== undefined);
    const isIterating = message.kind === "progress" && message.progress.fraction > 0;
    if (message.kind === "frame" || message.kind === "failed" || isIterating) this.startWaiting();
  }

  private startWorker(): Worker {
    const worker = new Worker(new URL("./live.js", document.baseURI), { type: "module" });
    worker.onmessage = ({ data }) => this.receive(data);
    worker.onerror = ({ message = "its script could not be loaded" }) =>
      this.receive({
        id: this.id,
        kind: "failed",
        message: `The solver stopped: ${message}. Reload the page.`,
        path: [],
      });
    return worker;
  }
}
