// The package's entry in Node.
import { setThreadHost } from "../runtime/threads/host.js";
import { setWorkerHost } from "../workers/host.js";
import { nodeThreads } from "./threads.js";
import { nodeWorkers } from "./workers.js";

setThreadHost(nodeThreads);
setWorkerHost(nodeWorkers(() => new URL("./worker.js", import.meta.url)));

export * from "../index.js";
