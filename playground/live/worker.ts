// The playground's worker. It plays one case at a time, and gives way to the next.
import { offerThreads } from "../../src/browser/threads.js";
import { InputError } from "../../src/runtime/errors.js";
import type { FromLive, ToLive } from "../messages.js";
import { measureOutline } from "./geometry.js";
import { play } from "./play.js";
import { Screen } from "./screen.js";

const send = (message: FromLive, transfer: ArrayBuffer[] = []): void => self.postMessage(message, { transfer });
const screen = new Screen(send);
let controller = new AbortController();
let playing = Promise.resolve();

offerThreads(() => new Worker(new URL("./kernels.js", self.location.href), { type: "module" }));

self.onmessage = async ({ data }: MessageEvent<ToLive>) => {
  if (data.kind === "next") return screen.allowFrame();
  if (data.kind === "view") return screen.setView(data.view);
  if (data.kind === "download") return screen.download(data.format);
  if (data.kind === "measure") {
    const found = await measureOutline(data.name, data.text).catch((error: Error) => error.message);
    return send({ ...data, id: 0, kind: "measured", found });
  }
  controller.abort();
  const [{ signal }, { id, run }] = [(controller = new AbortController()), data];
  playing = playing.then(async () => {
    try {
      if (!signal.aborted) await play(run, screen.begin(id, signal), signal);
    } catch (error) {
      const path = error instanceof InputError ? error.path : [];
      if (!signal.aborted) send({ id, kind: "failed", message: (error as Error).message, path });
    }
  });
};
