// The checkpoint of `overset run`. With it goes a list of the outputs written so far, so that a resumed run leaves the same files.
import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Checkpoint } from "../case/checkpoints/checkpoint.js";
import { differencesBetween, type Identity } from "../case/checkpoints/identity.js";
import type { Attachment, CheckpointOptions } from "../case/checkpoints/keeper.js";
import { formatNumber, InputError, OversetError } from "../runtime/errors.js";
import type { OutputFolder, Staged } from "./output-folder.js";
import type { Taken, WaveOutputs } from "./outputs/wave.js";

export interface CheckpointFlags {
  /** False after `--no-checkpoint`. */
  readonly checkpoint?: string | false;
  readonly checkpointSeconds?: number;
  readonly resume?: boolean;
}

interface Kept {
  readonly staged?: Staged;
  readonly taken?: Taken;
}

export class CheckpointFile implements Attachment {
  readonly notes: string[] = [];
  readonly options: CheckpointOptions;
  /** The time that this run's last checkpoint is from. */
  savedTime: number | undefined;
  /** The outputs of the run whose checkpoint this one replaces. */
  private outdated: Staged | undefined;

  /** Nothing, if there is nowhere to keep one and none was asked for. */
  static of(
    flags: CheckpointFlags,
    digests: Identity["digests"],
    folder: OutputFolder | undefined,
    outputs: WaveOutputs | undefined,
  ): CheckpointFile | undefined {
    const { checkpoint = folder && join(folder.path, "run.checkpoint"), checkpointSeconds, resume } = flags;
    if (checkpointSeconds !== undefined && !(checkpointSeconds >= 0))
      throw new InputError([], "--checkpoint-seconds must be a number, 0 or more.");
    if (checkpoint) return new CheckpointFile(checkpoint, flags, digests, folder, outputs);
    if (!resume && checkpointSeconds === undefined) return undefined;
    throw new InputError([], "This run has nowhere to keep a checkpoint. Give --out or --checkpoint.");
  }

  private constructor(
    readonly path: string,
    { checkpointSeconds, resume }: CheckpointFlags,
    digests: Identity["digests"],
    private readonly folder: OutputFolder | undefined,
    private readonly outputs: WaveOutputs | undefined,
  ) {
    const earlier = this.read();
    if (resume && !earlier) this.notes.push(`There was no checkpoint at ${path}, so the run began at time 0.`);
    if (!resume && earlier) this.prepareToReplace(earlier, digests);
    this.options = {
      checkpointSeconds,
      resume: resume ? earlier : undefined,
      onCheckpoint: (bytes, { time }) => this.write(bytes, time),
    };
  }

  save(): Kept {
    return { staged: this.folder?.staged, taken: this.outputs?.progress };
  }

  restore(saved: unknown): void {
    const { staged, taken } = (saved ?? {}) as Kept;
    const { folder, outputs } = this;
    if (!folder || !outputs?.snapshots) return void (this.outdated = staged);
    if (staged && taken && outputs.canResume(taken) && folder.adopt(staged)) return outputs.resume(taken);
    this.outdated = staged;
    this.notes.push(
      "The snapshots from before the checkpoint were not found, or were of another kind, so they are left out.",
    );
  }

  /** Once the run has ended, its checkpoint is of no more use. */
  remove(): void {
    rmSync(this.path, { force: true });
    this.folder?.removeOther(this.outdated);
  }

  private get partialPath(): string {
    return `${this.path}.partial`;
  }

  /** Also finds out, before any work is done, whether a checkpoint can be written. */
  private read(): Uint8Array | undefined {
    try {
      writeFileSync(this.partialPath, "");
      rmSync(this.partialPath);
      return existsSync(this.path) ? readFileSync(this.path) : undefined;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new InputError([], `Cannot keep a checkpoint at ${this.path} (${code}). Choose another with --checkpoint.`);
    }
  }

  /** Only the checkpoint of another case is replaced unasked. */
  private prepareToReplace(bytes: Uint8Array, digests: Identity["digests"]): void {
    let header: Checkpoint["header"];
    try {
      ({ header } = new Checkpoint(bytes));
    } catch (error) {
      if (!(error instanceof OversetError)) throw error;
      throw new InputError(
        [],
        `${this.path} is in the way, and is no sound checkpoint. Remove it, or use --checkpoint.`,
      );
    }
    if (differencesBetween({ digests, samples: {} }, header).length === 0)
      throw new InputError(
        [],
        `${this.path} holds this case at t = ${formatNumber(header.step * header.timeStep)}. Add --resume to go on from there, or remove it to start afresh.`,
      );
    this.outdated = (header.attachment as Kept | undefined)?.staged;
  }

  /** The file is whole at every moment: it is the old checkpoint until it is the new one. A failure costs the run nothing. */
  private write(bytes: Uint8Array, time: number): void {
    try {
      const file = openSync(this.partialPath, "w");
      try {
        writeFileSync(file, bytes);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(this.partialPath, this.path);
    } catch (error) {
      rmSync(this.partialPath, { force: true });
      return console.error(`overset: cannot write ${this.path} (${(error as NodeJS.ErrnoException).code}).`);
    }
    this.savedTime = time;
    this.folder?.keep();
    this.folder?.removeOther(this.outdated);
    this.outdated = undefined;
  }
}
