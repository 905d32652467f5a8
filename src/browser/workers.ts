// Starts workers from a page, whatever a bundler has done with the package's files.
import type { SolveWorker, WorkerHost } from "../workers/host.js";
import type { Orders, SourceAnswer } from "./boot.js";
import type { Needs, Source } from "./parts.js";

/** A file of the package, as the page has imported it. It has the entry's address, or none, if it was inlined there. */
interface Imported {
  readonly default: unknown;
  readonly address?: string;
}

/** What the build writes into the entry, where bundlers can see it. */
export interface Links {
  readonly address: string | undefined;
  readonly needs: Needs;
  readonly workerEntry: number;
  importPart(part: number): Promise<Imported>;
  importBoot(): Promise<Imported>;
  /** It has the form that Vite and webpack rewrite. Others leave in it the name `worker.js`, where there may then be nothing. */
  startRewritten(): Worker;
}

/** Beyond about this many, threads wait on the memory. No engine uses more than there are cores. */
const mostThreads = 8;

const workerOptions = { type: "module", name: "overset" } as const;

export function browserWorkers(links: Links): WorkerHost {
  const ownAddress = ({ address }: Imported): string | undefined =>
    address !== links.address && !address?.startsWith("file:") ? address : undefined;

  async function fromFile(): Promise<Worker> {
    if (!/["'`]\.\/worker\.js/.test(String(links.startRewritten))) return links.startRewritten();
    const address = ownAddress(await links.importBoot());
    if (!address) throw new Error("The worker's script has no file of its own.");
    return new Worker(address, workerOptions);
  }

  let blobAddress: string | undefined;
  async function fromText(): Promise<Worker> {
    const boot = await links.importBoot();
    blobAddress ??= URL.createObjectURL(new Blob([`(${String(boot.default)})()`], { type: "text/javascript" }));
    return new Worker(blobAddress, workerOptions);
  }

  async function sourceOf(number: number): Promise<Source> {
    const part = await links.importPart(number);
    const address = ownAddress(part);
    return address ? { address } : { text: String(part.default) };
  }

  async function connect(worker: Worker): Promise<SolveWorker> {
    const { port1: port, port2 } = new MessageChannel();
    const end = (): void => {
      worker.terminate();
      port.close();
    };
    port.onmessage = async ({ data: part }) =>
      port.postMessage({ part, source: await sourceOf(part).catch(() => undefined) } satisfies SourceAnswer);
    let onDeath: (cause: unknown) => void = () => {};
    worker.onerror = worker.onmessageerror = (event: Event) => {
      event.preventDefault();
      onDeath(event);
    };
    const word = await new Promise((resolve) => {
      [onDeath, worker.onmessage] = [resolve, ({ data }) => resolve(data)];
      worker.postMessage({ entry: links.workerEntry, needs: links.needs, port: port2 } satisfies Orders, [port2]);
    });
    if (word !== "ready") {
      end();
      throw new Error("The worker did not start.", { cause: word });
    }
    return {
      send: (message, transfer) => worker.postMessage(message, { transfer }),
      listen: (onMessage) => void (worker.onmessage = ({ data }) => onMessage(data)),
      watch: (listener) => void (onDeath = listener),
      hold() {},
      end,
    };
  }

  return {
    cores: navigator.hardwareConcurrency || 1,
    threads: self.crossOriginIsolated ? mostThreads : undefined,
    remedy:
      "Serve the package's files from the page's own origin and let the bundler split code, or allow blob: in script-src.",
    start: () =>
      fromFile()
        .then(connect)
        .catch(() => fromText().then(connect)),
  };
}
