import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { Backend } from "../../runtime/engine.js";
import { alone, type Communicator } from "../../runtime/communicator.js";
import { InputError, OversetError } from "../../runtime/errors.js";
import type { CaseSettings } from "../schema/case.js";
import { Checkpoint, type Header, mismatchedCheckpoint, type Resumable, saveRun } from "./checkpoint.js";
import { type Identity, samplesOf } from "./identity.js";
import { requireEndTime } from "../schema/wave.js";

export interface CheckpointOptions {
  /** For a run in time. Called, and awaited, with a checkpoint at intervals, and when an abort or the time limit stops the steps. */
  onCheckpoint?: (bytes: Uint8Array, reached: { readonly step: number; readonly time: number }) => void | Promise<void>;
  /** The wall time between checkpoints. The default is 60. */
  checkpointSeconds?: number;
  /** A checkpoint of the same case, to go on from. */
  resume?: Uint8Array | ArrayBuffer;
}

/** What a caller keeps in each checkpoint, as JSON. */
export interface Attachment {
  save(): unknown;
  restore(saved: unknown): void;
}

const defaultSeconds = 60;

export function usesCheckpoints({ onCheckpoint, checkpointSeconds, resume }: CheckpointOptions): boolean {
  return [onCheckpoint, checkpointSeconds, resume].some((option) => option !== undefined);
}

/** Saves the checkpoints of one solve, and resumes it from one. To keep an accuracy, a solve makes attempts on several grids. */
export class CheckpointKeeper {
  readonly notes: string[] = [];
  private readonly endTime: number;
  private identity: Identity;
  private pending: Checkpoint | undefined;
  private attempt = -1;
  private backend: Backend = "simd";
  private share: Pick<Header, "ranks" | "rank" | "blocks"> = {};
  private run: Resumable | undefined;
  private lastSaved = 0;

  constructor(
    private readonly settings: CaseSettings,
    digests: Identity["digests"],
    private readonly options: CheckpointOptions,
    private readonly attachment?: Attachment,
    private readonly communicator: Communicator = alone,
  ) {
    const { onCheckpoint, checkpointSeconds, resume } = options;
    const endTime = (settings.wave ?? settings.system ?? settings.maxwell)?.endTime;
    requireEndTime(settings.wave);
    if (endTime === undefined)
      throw new InputError([], "Only runs in time have checkpoints: wave, system, and maxwell with an endTime.");
    if (checkpointSeconds !== undefined && !(typeof checkpointSeconds === "number" && checkpointSeconds >= 0))
      throw new InputError([], "checkpointSeconds must be a number, 0 or more.");
    if (checkpointSeconds !== undefined && !onCheckpoint)
      throw new InputError([], "checkpointSeconds needs onCheckpoint, which is given the bytes.");
    this.endTime = endTime;
    this.identity = { digests, samples: {} };
    this.pending = resume === undefined ? undefined : new Checkpoint(resume);
    this.pending?.requireCase(this.identity);
    requireOneRun(communicator, this.pending?.header, onCheckpoint !== undefined);
  }

  /** Whether a run that is stopped now leaves something to go on from. */
  get isSaving(): boolean {
    return this.options.onCheckpoint !== undefined && !this.pending;
  }

  get isDue(): boolean {
    return (
      this.isSaving && performance.now() - this.lastSaved >= 1000 * (this.options.checkpointSeconds ?? defaultSeconds)
    );
  }

  /** This rank's blocks, if the next attempt is to be resumed on a divided grid. */
  get nextBlocks(): Header["blocks"] {
    return this.pending?.header.attempt === this.attempt + 1 ? this.pending.header.blocks : undefined;
  }

  beginAttempt({ bounds, components }: CompositeGrid, backend: Backend): void {
    const { size, rank } = this.communicator;
    const blocks = components.map(({ firstNode, lastNode }) => [firstNode, lastNode] as const);
    this.share = size > 1 ? { ranks: size, rank, blocks } : {};
    this.backend = backend;
    if (++this.attempt > 0) return;
    this.identity = { ...this.identity, samples: samplesOf(this.settings, bounds, this.endTime) };
    this.pending?.requireCase(this.identity);
  }

  /** Takes up this attempt's run. If that is the one to be resumed, restores it and returns the step that it is at. */
  follow(run: Resumable, lastStep: number): number | undefined {
    const { pending } = this;
    [this.run, this.lastSaved] = [run, performance.now()];
    if (pending?.header.attempt !== this.attempt) return undefined;
    const { step, backend, attachment } = pending.header;
    if (step >= lastStep) throw mismatchedCheckpoint(`it is at step ${step}, and this run ends at step ${lastStep}`);
    pending.restore(run, 0);
    this.attachment?.restore(attachment);
    if (backend !== this.backend)
      this.notes.push(`The checkpoint is from another backend, so the last digits may differ from an unbroken run's.`);
    this.pending = undefined;
    return step;
  }

  async save(step: number): Promise<void> {
    const { run, identity, share, attempt, backend } = this;
    if (!run || !this.isSaving) return;
    const bytes = saveRun(run, { ...identity, ...share, step, attempt, backend, attachment: this.attachment?.save() });
    await this.options.onCheckpoint?.(bytes, { step, time: step * run.timeStep });
    this.lastSaved = performance.now();
  }

  /** Refuses a checkpoint that no attempt took up. */
  finish(): void {
    if (this.pending) throw mismatchedCheckpoint("it is from a grid that this solve did not come to");
  }
}

/** Refuses checkpoints that are not one from each rank of a like run, at one step. */
function requireOneRun(communicator: Communicator, header: Header | undefined, saves: boolean): void {
  const { ranks = 1, rank = 0 } = header ?? {};
  if (header && ranks !== communicator.size)
    throw new OversetError(
      "checkpoint-mismatch",
      `This checkpoint was saved by a run on ${ranks} rank${ranks > 1 ? "s" : ""}, and this run has ${communicator.size}. Resume it on ${ranks}, or start the run afresh.`,
    );
  if (header && rank !== communicator.rank)
    throw mismatchedCheckpoint(`it is that of rank ${rank}, and was given to rank ${communicator.rank}`);
  const all = communicator.gather({ saves, place: header ? `step ${header.step}` : "none" });
  if (all.some((other) => other.saves !== saves))
    throw new InputError([], "onCheckpoint must be given on every rank, or on none.");
  const odd = all.findIndex(({ place }) => place !== all[0].place);
  if (odd >= 0)
    throw new OversetError(
      "checkpoint-mismatch",
      `The ranks' checkpoints do not belong together: rank 0 has ${all[0].place}, and rank ${odd} has ${all[odd].place}. Give each rank its own, from one step, or start the run afresh.`,
    );
}
