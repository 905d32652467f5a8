// The part that a worker loads first.
import { serve } from "../workers/serve.js";
import { offerThreads } from "./threads.js";

export function start(): void {
  offerThreads(() => new Worker(self.location.href, { type: "module", name: self.name }));
  serve({
    send: (message, transfer) => self.postMessage(message, { transfer }),
    listen: (onMessage) => void (self.onmessage = ({ data }) => onMessage(data)),
  });
}
