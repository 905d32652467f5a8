// What the caller's thread and a worker say to each other. A worker has one task at a time, and at most one question open.
import type { Progress } from "../case/pacer.js";
import type { PackedError } from "./handover/errors.js";
import type { Entry, Slot } from "./handover/pack.js";

export type Task = "solve" | "converge" | "estimate";

/** The callbacks that are given a field. */
export const fieldCallbacks = ["onSnapshot", "onSolution", "onFields"] as const;

export interface Start {
  readonly kind: "start";
  readonly task: Task;
  /** The case, with a boxed number in place of each function. */
  readonly input: unknown;
  /** The options that are plain data. */
  readonly options: object;
  /** The names of those that are functions. */
  readonly callbacks: readonly string[];
  /** Where the case's functions are asked for their values, if it has any. */
  readonly desk?: SharedArrayBuffer;
}

export type ToWorker =
  Start | { readonly kind: "answer"; readonly bytes?: unknown; readonly refusal?: string } | { readonly kind: "stop" };

/** The worker waits for the answer to each of these. */
export type Question =
  | { readonly kind: "entries"; readonly entries: Entry[] }
  | { readonly kind: (typeof fieldCallbacks)[number]; readonly entries: Entry[]; readonly value: Slot }
  | { readonly kind: "readFile"; readonly name: string; readonly maxBytes: number }
  | { readonly kind: "onCheckpoint"; readonly bytes: Uint8Array; readonly reached: { step: number; time: number } };

/** `isSpent` says that the worker has used so much memory that it is better ended than kept. */
export type Ending =
  | { readonly kind: "done"; readonly entries: Entry[]; readonly value: Slot; readonly isSpent: boolean }
  | { readonly kind: "failed"; readonly error: PackedError; readonly isSpent: boolean };

export type FromWorker =
  Question | Ending | { readonly kind: "progress"; readonly progress: Progress } | { readonly kind: "desk" };
