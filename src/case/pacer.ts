import { abortedError, timedOutError } from "../runtime/errors.js";
import { type Limits, noLimits } from "../runtime/limits.js";
import { nextTurn } from "../runtime/next-turn.js";
import type { Resumable } from "./checkpoints/checkpoint.js";
import type { CheckpointKeeper } from "./checkpoints/keeper.js";
import { alone, type Communicator } from "../runtime/communicator.js";

/** How far a solve has come. */
export interface Progress {
  /** What is under way. With `grid.accuracy`, the phases repeat for each grid. */
  readonly phase: "grid" | "setup" | "solve";
  /** The share of the work on this grid that is done, from 0 to 1. */
  readonly fraction: number;
  /** The time that a wave has reached, and otherwise 0. */
  readonly time: number;
  /** The number of steps that a run in time has taken. */
  readonly step?: number;
  /** The latest relative residual of an iteration. */
  readonly residual?: number;
  /** An estimate of the wall time left, once there is one. */
  readonly secondsLeft?: number;
}

/** Stepping gives way to the event loop this often. */
const sliceMilliseconds = 25;

/**
 * Once steps have been timed for so many seconds, a run that would take so many times its limit is given up. Several slices in a
 * row must show that, since one may have lasted while the process was stopped or the machine slept.
 */
const hopeless = { afterSeconds: 1, excess: 20, slices: 2 };

/** A callback is given up once it has held a run that should stop for so many looks, or more if a checkpoint waits on it. */
const holding = { lookMilliseconds: 50, looks: 3, looksWithCheckpoints: 100 };

/** Times the phases of a solve, reports progress, and pauses so that other work runs, an abort is seen and checkpoints are saved. */
export class Pacer {
  private readonly started = performance.now();
  private readonly milliseconds = { grid: 0, setup: 0, solve: 0 };
  private phase: Progress["phase"] = "grid";
  private phaseStarted = this.started;
  private lastPause = this.started;
  /** What an asynchronous `onProgress` has thrown. It is not waited for. */
  private refusal: { error: unknown } | undefined;
  /** The run in time that is being followed, and the share of it that a checkpoint had already done. */
  private steps = { last: 0, timeStep: 0, skipped: 0 };
  /** The step of the last pause, and how many slices in a row were too slow for the limit. */
  private pace = { step: 0, slowSlices: 0 };
  /** Ranks must pause together and their clocks differ, so they count how often `isDue` is looked at. */
  private looks = { taken: 0, wanted: 1 };

  constructor(
    private readonly signal: AbortSignal | undefined,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
    readonly limits: Required<Limits> = noLimits,
    readonly checkpoints?: CheckpointKeeper,
    private readonly communicator: Communicator = alone,
  ) {}

  get isDue(): boolean {
    if (this.communicator.size > 1) return ++this.looks.taken >= this.looks.wanted;
    return performance.now() - this.lastPause >= sliceMilliseconds || this.checkpoints?.isDue === true;
  }

  async begin(phase: Progress["phase"]): Promise<void> {
    this.closePhase();
    this.phase = phase;
    this.steps.skipped = 0;
    await this.pause(0, 0);
  }

  /** Begins the steps of a run in time, from a checkpoint if there is one. Returns the first step that is still to be recorded. */
  async beginSteps(last: number, run: Resumable): Promise<number> {
    const reached = this.checkpoints?.follow(run, last);
    await this.begin("solve");
    this.steps = { last, timeStep: run.timeStep, skipped: reached ? reached / last : 0 };
    this.pace = { step: reached ?? 0, slowSlices: 0 };
    return reached === undefined ? 0 : reached + 1;
  }

  async pause(fraction: number, time: number, residual?: number): Promise<void> {
    await this.report({ fraction, time, ...(residual !== undefined && { residual }) });
    const reason = this.reasonToStop();
    if (reason) throw reason;
  }

  /** A pause in a run in time, after a step has been taken and recorded. */
  async pauseAfter(step: number): Promise<void> {
    const { checkpoints, steps, limits, pace } = this;
    const stepSeconds = (performance.now() - this.lastPause) / 1000 / Math.max(1, step - pace.step);
    const isSlow = stepSeconds * (steps.last - step) > hopeless.excess * limits.seconds;
    this.pace = { step, slowSlices: isSlow ? pace.slowSlices + 1 : 0 };
    const { secondsLeft = 0 } = await this.report({
      fraction: steps.last ? step / steps.last : 1,
      time: step * steps.timeStep,
      step,
    });
    const reason = this.reasonToStop();
    if (checkpoints && step < steps.last && this.communicator.some(reason !== undefined || checkpoints.isDue)) {
      await this.untimed(() => checkpoints.save(step));
      this.looks.wanted = 1;
    }
    if (reason) throw reason;
    const isTimed = performance.now() - this.phaseStarted >= 1000 * hopeless.afterSeconds;
    if (isTimed && !checkpoints && this.pace.slowSlices >= hopeless.slices)
      throw timedOutError(limits.seconds, secondsLeft);
  }

  /** Awaits a caller's work, which counts towards the total but towards no phase. */
  async aside(work: () => Promise<void>): Promise<void> {
    if (!this.signal && this.limits.seconds === Infinity) return this.untimed(work);
    let looks = this.checkpoints ? holding.looksWithCheckpoints : holding.looks;
    let timer: ReturnType<typeof setInterval> | undefined;
    const givenUp = new Promise<never>((_, reject) => {
      timer = setInterval(() => {
        const reason = this.reasonToStop();
        if (reason && --looks === 0) reject(reason);
      }, holding.lookMilliseconds);
    });
    await Promise.race([this.untimed(work), givenUp]).finally(() => clearInterval(timer));
  }

  finish(): Record<Progress["phase"] | "total", number> {
    this.closePhase();
    const { grid, setup, solve } = this.milliseconds;
    return {
      grid: grid / 1000,
      setup: setup / 1000,
      solve: solve / 1000,
      total: (this.phaseStarted - this.started) / 1000,
    };
  }

  private async untimed(work: () => Promise<void>): Promise<void> {
    const before = performance.now();
    await work();
    // The work may have sampled a field on one rank alone, and that rank would wait for the others for ever.
    this.communicator.meet();
    this.milliseconds[this.phase] -= performance.now() - before;
  }

  private async report(reached: Omit<Progress, "phase" | "secondsLeft">): Promise<Progress> {
    const [elapsed, done] = [(performance.now() - this.phaseStarted) / 1000, reached.fraction - this.steps.skipped];
    const secondsLeft = done > 0 ? (elapsed * (1 - reached.fraction)) / done : undefined;
    const progress = { phase: this.phase, ...reached, secondsLeft };
    Promise.resolve(this.onProgress?.(progress)).catch((error: unknown) => (this.refusal ??= { error }));
    await nextTurn();
    if (this.refusal) throw this.refusal.error;
    this.communicator.check();
    if (this.communicator.size > 1) {
      const taken = Math.max(1, this.looks.taken);
      const rate = taken / this.communicator.max(performance.now() - this.lastPause);
      this.looks = { taken: 0, wanted: Math.min(2 * taken, rate * sliceMilliseconds) };
    }
    this.lastPause = performance.now();
    return progress;
  }

  private reasonToStop(): Error | undefined {
    const { signal, limits } = this;
    if (signal?.aborted) return abortedError(signal.reason);
    return performance.now() - this.started > 1000 * limits.seconds ? timedOutError(limits.seconds) : undefined;
  }

  private closePhase(): void {
    const now = performance.now();
    this.milliseconds[this.phase] += now - this.phaseStarted;
    this.phaseStarted = now;
  }
}
