// Saves the state of a run as bytes, and puts it back into a run of the same case.
import { damagedCheckpoint, decodeCheckpoint, encodeCheckpoint } from "../../formats/checkpoint.js";
import type { NodeBox } from "../../grid/frame.js";
import type { Archive } from "../../runtime/archive.js";
import type { Backend } from "../../runtime/engine.js";
import { InputError, OversetError } from "../../runtime/errors.js";
import { isMapping } from "../schema/values.js";
import { differencesBetween, type Identity } from "./identity.js";

/** A run in time. */
export interface Resumable {
  readonly timeStep: number;
  /** Shows all that the next steps and the result depend on. */
  archive(archive: Archive): void;
}

export interface Header extends Identity {
  readonly step: number;
  readonly timeStep: number;
  /** How many grids were solved on before this one, to keep an accuracy. */
  readonly attempt: number;
  readonly backend: Backend;
  /** If the run had several ranks: their number, the one whose share this is, and its block of each component. */
  readonly ranks?: number;
  readonly rank?: number;
  readonly blocks?: readonly NodeBox[];
  /** Whatever the caller keeps with it. */
  readonly attachment?: unknown;
}

/** Time steps that differ by less than this share differ by the rounding of two runtimes. */
const sameStep = 1e-12;

export function saveRun(run: Resumable, header: Omit<Header, "timeStep">): Uint8Array {
  const arrays = new Map<string, readonly Float64Array[]>();
  run.archive({
    step: header.step,
    values: (name, pieces) => void arrays.set(name, pieces),
    numbers(name, given) {
      arrays.set(name, [Float64Array.from(given)]);
      return [...given];
    },
  });
  return encodeCheckpoint({ ...header, timeStep: run.timeStep }, arrays);
}

export function mismatchedCheckpoint(why: string): OversetError {
  const remedy = "Resume it with the case that saved it, or start the run afresh.";
  return new OversetError("checkpoint-mismatch", `This checkpoint is from another run: ${why}. ${remedy}`);
}

/** A checkpoint that has been read, and found whole. */
export class Checkpoint {
  readonly header: Header;
  private readonly arrays: ReadonlyMap<string, Float64Array>;

  constructor(bytes: Uint8Array | ArrayBuffer) {
    if (!(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer))
      throw new InputError([], "A checkpoint must be a Uint8Array or an ArrayBuffer.");
    const { header, arrays } = decodeCheckpoint(bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes);
    const { step, attempt, timeStep, digests, samples } = header;
    const isWhole =
      [step, attempt].every((count) => Number.isInteger(count) && Number(count) >= 0) &&
      typeof timeStep === "number" &&
      isMapping(digests) &&
      isMapping(samples) &&
      Object.values(samples).every(Array.isArray);
    if (!isWhole) throw damagedCheckpoint("its header is not complete");
    this.header = header as unknown as Header;
    this.arrays = arrays;
  }

  requireCase(identity: Identity): void {
    const keys = differencesBetween(identity, this.header);
    if (keys.length === 0) return;
    const more = keys.length > 5 ? ` and ${keys.length - 5} more` : "";
    throw mismatchedCheckpoint(`the two cases differ in ${keys.slice(0, 5).join(", ")}${more}`);
  }

  /** Overwrites the state of a run, unless something does not fit, in which case the run is left as it was at `ownStep`. */
  restore(run: Resumable, ownStep: number): void {
    const { step, timeStep } = this.header;
    if (!(Math.abs(timeStep - run.timeStep) <= sameStep * run.timeStep))
      throw mismatchedCheckpoint(`its time step is ${timeStep}, and this run's is ${run.timeStep}`);
    const unseen = new Set(this.arrays.keys());
    const requireRoom = (name: string, length: number): void => {
      const stored = this.arrays.get(name)?.length ?? 0;
      if (stored !== length)
        throw mismatchedCheckpoint(`it has ${stored} values of ${name}, and this run has ${length}`);
      unseen.delete(name);
    };
    run.archive({
      step: ownStep,
      values: (name, pieces) =>
        requireRoom(
          name,
          pieces.reduce((sum, { length }) => sum + length, 0),
        ),
      numbers(name, given) {
        requireRoom(name, given.length);
        return [...given];
      },
    });
    for (const name of unseen) requireRoom(name, 0);

    const stored = (name: string): Float64Array => this.arrays.get(name) ?? new Float64Array(0);
    run.archive({
      step,
      values(name, pieces) {
        let end = 0;
        for (const piece of pieces) piece.set(stored(name).subarray(end, (end += piece.length)));
      },
      numbers: (name) => Array.from(stored(name)),
    });
  }
}
