// A worker's side: it does one task after another, and asks the caller's thread for whatever lives there.
import type { SolveOptions } from "../case/solve.js";
import { FunctionFailure, standInAt } from "./desk.js";
import { packError } from "./handover/errors.js";
import { type Batch, Packer, type Slot } from "./handover/pack.js";
import { kindsFor, withoutShorthands } from "./handover/results.js";
import type { Line } from "./host.js";
import { fieldCallbacks, type FromWorker, type Question, type Start, type ToWorker } from "./messages.js";
import { withFunctions } from "./sendable.js";
import { perform } from "./tasks.js";

type Answer = Extract<ToWorker, { kind: "answer" }>;

/** An idle worker collects no garbage, so after a task this large it is ended, which gives its memory back at once. */
const spending = { points: 5e5, milliseconds: 3000 };

export function serve(line: Line<FromWorker, ToWorker>): void {
  let controller = new AbortController();
  let onAnswer: (answer: Answer) => void = () => {};
  const ask = (question: Question, transferred?: ArrayBuffer[]): Promise<Answer> =>
    new Promise((resolve) => {
      onAnswer = resolve;
      line.send(question, transferred);
    });
  line.listen((message) => {
    if (message.kind === "start") void doTask(message, line, ask, (controller = new AbortController()).signal);
    else if (message.kind === "answer") onAnswer(message);
    else controller.abort();
  });
}

async function doTask(
  { task, input, options, callbacks, desk }: Start,
  line: Line<FromWorker, ToWorker>,
  ask: (question: Question, transferred?: ArrayBuffer[]) => Promise<Answer>,
  signal: AbortSignal,
): Promise<void> {
  const started = performance.now();
  const isSpent = (points = 0): boolean =>
    points > spending.points || performance.now() - started > spending.milliseconds;
  try {
    const packer = new Packer(await kindsFor(input));
    /** Sends all batches of a value but the last. */
    const handOver = async (given: unknown): Promise<Batch & { value: Slot }> => {
      const { batches, value } = packer.pack(given);
      for (const { entries, transferred } of batches.slice(0, -1)) await ask({ kind: "entries", entries }, transferred);
      return { ...batches[batches.length - 1], value };
    };
    const relays: SolveOptions = {
      async readFile(name, { maxBytes }) {
        const { bytes, refusal } = await ask({ kind: "readFile", name, maxBytes });
        if (refusal !== undefined) throw new Error(refusal);
        return bytes as Uint8Array;
      },
      async onCheckpoint(bytes, reached) {
        await ask({ kind: "onCheckpoint", bytes, reached }, [bytes.buffer as ArrayBuffer]);
      },
    };
    for (const kind of fieldCallbacks) {
      relays[kind] = async (given: unknown) => {
        const { entries, value, transferred } = await handOver(given);
        await ask({ kind, entries, value }, transferred);
      };
    }
    const ring = (): void => line.send({ kind: "desk" });
    const result = await perform(task, desk ? withFunctions(input, (index) => standInAt(desk, ring, index)) : input, {
      ...options,
      ...Object.fromEntries(Object.entries(relays).filter(([name]) => callbacks.includes(name))),
      signal,
      onProgress: (progress) => line.send({ kind: "progress", progress }),
    } satisfies SolveOptions);
    const { entries, value, transferred } = await handOver(withoutShorthands(result));
    const points = (result as { grid?: { points: number } }).grid?.points;
    line.send({ kind: "done", entries, value, isSpent: isSpent(points) }, transferred);
  } catch (error) {
    const packed = error instanceof FunctionFailure ? { kind: "callers" as const } : packError(error);
    line.send({ kind: "failed", error: packed, isSpent: isSpent() });
  }
}
