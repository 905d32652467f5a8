// What a worker runs in Node. Its first message says that it is ready.
import { parentPort } from "node:worker_threads";
import { setThreadHost } from "../runtime/threads/host.js";
import { serve } from "../workers/serve.js";
import { nodeThreads } from "./threads.js";

setThreadHost(nodeThreads);
serve({
  send: (message, transferred) => parentPort?.postMessage(message, transferred),
  listen: (onMessage) => void parentPort?.on("message", onMessage),
});
parentPort?.postMessage("ready");
