// The package's entry in a browser. The build calls `connect`, and exports the rest.
import { setWorkerHost } from "../workers/host.js";
import { browserWorkers, type Links } from "./workers.js";

/** Where a page is rendered on a server, there are no workers. */
export function connect(links: Links): void {
  if (typeof Worker === "function" && typeof navigator === "object") setWorkerHost(browserWorkers(links));
}

export * from "../index.js";
