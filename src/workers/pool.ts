import { nextTurn } from "../runtime/next-turn.js";
import type { SolveWorker, WorkerHost } from "./host.js";

/** So many solves run at once, for each core and at least. More wait their turn. */
const running = { perCore: 2, least: 8 };

/** A worker that has had nothing to do for this long is ended. */
const idleMilliseconds = 30_000;

/** Lends each solve a worker of its own, and keeps a few warm between solves. */
export class WorkerPool {
  private readonly idle = new Map<SolveWorker, ReturnType<typeof setTimeout>>();
  private readonly waiting = new Set<() => void>();
  private lent = 0;
  private lastStart: Promise<unknown> = Promise.resolve();

  constructor(private readonly host: WorkerHost) {}

  /** Resolves to nothing if the solve is no longer wanted when its turn comes. */
  async borrow(isWanted: () => boolean): Promise<SolveWorker | undefined> {
    if (this.lent < Math.max(running.least, running.perCore * this.host.cores)) this.lent++;
    else await new Promise<void>((resolve) => this.waiting.add(resolve));
    let worker: SolveWorker | undefined;
    try {
      worker = isWanted() ? ([...this.idle.keys()].pop() ?? (await this.start())) : undefined;
    } finally {
      if (!worker) this.passTurn();
    }
    if (worker) this.wake(worker).hold(true);
    return worker;
  }

  giveBack(worker: SolveWorker, isFit: boolean): void {
    worker.listen(() => {});
    worker.watch(() => this.wake(worker));
    worker.hold(false);
    if (isFit && this.idle.size < this.host.cores) {
      const timer = setTimeout(() => this.wake(worker).end(), idleMilliseconds);
      timer.unref?.();
      this.idle.set(worker, timer);
    } else {
      worker.end();
    }
    this.passTurn();
  }

  /** Starting a worker holds this thread for some milliseconds, so each start has a turn of the event loop. */
  private async start(): Promise<SolveWorker> {
    await (this.lastStart = this.lastStart.then(nextTurn));
    return this.host.start();
  }

  private wake(worker: SolveWorker): SolveWorker {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    return worker;
  }

  private passTurn(): void {
    const [next] = this.waiting;
    if (this.waiting.delete(next)) next();
    else this.lent--;
  }
}
