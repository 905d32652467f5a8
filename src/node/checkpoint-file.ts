// The checkpoint of `overset run`. With it goes a list of the outputs written so far, so that a resumed run leaves the same files.
// On a cluster, each rank after the first keeps its own share in a file whose name ends in its number.
import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Checkpoint } from "../case/checkpoints/checkpoint.js";
import { differencesBetween, type Identity } from "../case/checkpoints/identity.js";
import type { Attachment, CheckpointOptions } from "../case/checkpoints/keeper.js";
import { alone, type Communicator } from "../runtime/communicator.js";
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
    communicator: Communicator = alone,
  ): CheckpointFile | undefined {
    const { checkpoint = folder && join(folder.path, "run.checkpoint"), checkpointSeconds, resume } = flags;
    if (checkpointSeconds !== undefined && !(checkpointSeconds >= 0))
      throw new InputError([], "--checkpoint-seconds must be a number, 0 or more.");
    const own = communicator.rank > 0 ? `${checkpoint}.${communicator.rank}` : checkpoint;
    if (checkpoint && own) return new CheckpointFile(own, flags, digests, folder, outputs, communicator);
    if (!resume && checkpointSeconds === undefined) return undefined;
    throw new InputError([], "This run has nowhere to keep a checkpoint. Give --out or --checkpoint.");
  }

  private constructor(
    readonly path: string,
    { checkpointSeconds, resume }: CheckpointFlags,
    digests: Identity["digests"],
    private readonly folder: OutputFolder | undefined,
    private readonly outputs: WaveOutputs | undefined,
    private readonly communicator: Communicator,
  ) {
    this.finishReplacing();
    const found = this.read();
    // The shares of other ranks count for nothing without the first.
    const earlier = communicator.some(communicator.rank === 0 && found !== undefined) ? found : undefined;
    if (resume && communicator.size > 1) this.requireShare(found);
    if (resume && !earlier) this.notes.push(`There was no checkpoint at ${path}, so the run began at time 0.`);
    if (!resume && earlier && communicator.rank === 0) this.prepareToReplace(earlier, digests);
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
    const { path, communicator } = this;
    rmSync(path, { force: true });
    // An earlier run may have had more ranks.
    for (let rank = communicator.size; communicator.rank === 0 && stepIn(`${path}.${rank}`) >= 0; rank++)
      rmSync(`${path}.${rank}`);
    this.folder?.removeOther(this.outdated);
  }

  private get partialPath(): string {
    return `${this.path}.partial`;
  }

  /** A run may have been killed when only some of its ranks had put their new shares in place. The rest lie ready. */
  private finishReplacing(): void {
    const { communicator, path, partialPath } = this;
    if (communicator.size === 1) return;
    const step = stepIn(path);
    const newest = communicator.max(step);
    if (step < newest && stepIn(partialPath) === newest) renameSync(partialPath, path);
  }

  /** Names this rank's file if it is damaged, or if it is missing though the run that saved the others had this rank. */
  private requireShare(bytes: Uint8Array | undefined): void {
    const { path, communicator } = this;
    let ranks = 0;
    try {
      ranks = bytes ? (new Checkpoint(bytes).header.ranks ?? 1) : 0;
    } catch (error) {
      if (error instanceof OversetError) error.message = `${path}: ${error.message}`;
      throw error;
    }
    if (communicator.max(ranks) > communicator.rank && !bytes)
      throw new OversetError(
        "checkpoint-damaged",
        `${path} is missing, and the checkpoint needs the share of every rank. Put it back, or remove the others to start afresh.`,
      );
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
    const allSucceed = (work: () => void): boolean => {
      const failure = this.communicator.first(failureOf(work, this.path));
      if (failure) rmSync(this.partialPath, { force: true });
      if (failure && this.communicator.rank === 0) console.error(`overset: ${failure}`);
      return !failure;
    };
    const isReady = allSucceed(() => {
      const file = openSync(this.partialPath, "w");
      try {
        writeFileSync(file, bytes);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
    });
    if (!isReady || !allSucceed(() => renameSync(this.partialPath, this.path))) return;
    this.savedTime = time;
    this.folder?.keep();
    this.folder?.removeOther(this.outdated);
    this.outdated = undefined;
  }
}

function failureOf(work: () => void, path: string): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    return `cannot write ${path} (${(error as NodeJS.ErrnoException).code}).`;
  }
}

/** The step of the checkpoint in a file, or −1 if it holds none. */
function stepIn(path: string): number {
  try {
    return new Checkpoint(readFileSync(path)).header.step;
  } catch {
    return -1;
  }
}
