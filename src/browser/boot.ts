// The script of every worker in a browser. Its first message makes it a thread of the kernels, or has it load the solver.
import { type Assignment, serveKernels } from "../runtime/threads/board.js";
import { type Needs, type Part, Parts, type Source } from "./parts.js";

export interface Orders {
  /** The chunk whose `start` is to be called. */
  readonly entry: number;
  readonly needs: Needs;
  /** The page answers the number of each part that is sent here with its source, or with none. */
  readonly port: MessagePort;
}

export interface SourceAnswer {
  readonly part: number;
  readonly source?: Source;
}

async function importPart(source: Source | undefined): Promise<Part> {
  if (!source) throw new Error("A part of overset could not be fetched.");
  const address =
    "address" in source
      ? source.address
      : URL.createObjectURL(new Blob([`export default ${source.text}`], { type: "text/javascript" }));
  return (await import(/* @vite-ignore */ /* webpackIgnore: true */ address)).default;
}

async function loadSolver({ entry, needs, port }: Orders): Promise<void> {
  const waiting = new Map<number, (source: Source | undefined) => void>();
  port.onmessage = ({ data }: MessageEvent<SourceAnswer>) => waiting.get(data.part)?.(data.source);
  const parts = new Parts(needs, (part) =>
    new Promise<Source | undefined>((resolve) => {
      waiting.set(part, resolve);
      port.postMessage(part);
    }).then(importPart),
  );
  ((await parts.load(entry)).start as () => void)();
}

self.onmessage = ({ data }: MessageEvent<Orders | Assignment>) => {
  if ("board" in data) serveKernels(data);
  loadSolver(data).then(
    () => self.postMessage("ready"),
    (error) => self.postMessage(String(error)),
  );
};
