// An HTTP service that solves strangers' cases.
//
//   POST /solve      a case as JSON → lines of JSON: { progress } as it goes, and then { result } or { error }
//   POST /estimate   a case as JSON → what it would cost
import { createServer } from "node:http";
import { estimate, InputError, OversetError, solve } from "overset";

const mostBodyBytes = 2 ** 20;
const progressMilliseconds = 200;
const statuses = { "too-large": 413, "timed-out": 422, "not-finite": 422, "not-converged": 422 };

class Refusal extends Error {
  constructor(status, code, message) {
    super(message);
    Object.assign(this, { status, code });
  }
}

async function readCase(request) {
  const pieces = [];
  let length = 0;
  for await (const piece of request.iterator({ destroyOnReturn: false })) {
    if ((length += piece.length) > mostBodyBytes)
      throw new Refusal(413, "too-large", "A case may be at most 1 MiB long.");
    pieces.push(piece);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(pieces)));
  } catch (error) {
    throw new Refusal(400, "invalid-input", `The body must be a case in JSON: ${error.message}`);
  }
}

/** Only errors that were thrown on purpose are shown to the client. */
function describe(error) {
  const { code, message, path } = error;
  if (error instanceof Refusal) return [error.status, { code, message }];
  if (error instanceof OversetError)
    return [statuses[code] ?? (error instanceof InputError ? 400 : 500), { code, message, path }];
  console.error(error);
  return [500, { code: "internal", message: "The service failed." }];
}

/** At most `slots` cases are worked on at once, each within the `limits`. */
export function createService({ slots = 2, limits = { bytes: 2 ** 28, points: 2e6, seconds: 60 } } = {}) {
  let busy = 0;

  async function answer(request, response, send) {
    if (!["/solve", "/estimate"].includes(request.url)) throw new Refusal(404, "not-found", "Use /solve or /estimate.");
    if (request.method !== "POST") throw new Refusal(405, "not-allowed", "POST a case as JSON.");
    const departure = new AbortController();
    response.on("close", () => departure.abort());
    const input = await readCase(request);
    if (busy >= slots) {
      response.setHeader("retry-after", "1");
      throw new Refusal(503, "busy", "The service is working on all the cases that it can. Try again soon.");
    }

    // With no `readFile` among these, a case can read no file.
    const options = { limits, signal: departure.signal, worker: true };
    busy++;
    try {
      if (request.url === "/estimate") return send(await estimate(input, options));
      let lastSent = -Infinity;
      const onProgress = (progress) => {
        // Nothing is sent until the grid is built, so that most faults still get a status. A slow client misses some lines.
        if (progress.phase === "grid" || response.writableNeedDrain) return;
        if (performance.now() - lastSent < progressMilliseconds) return;
        lastSent = performance.now();
        send({ progress });
      };
      const { probes, frequencies, grid, steps, iterations, seconds, notes } = await solve(input, {
        ...options,
        onProgress,
      });
      send({ result: { probes, frequencies, grid, steps, iterations, seconds, notes } });
    } finally {
      busy--;
    }
  }

  return createServer({ requestTimeout: 10_000, headersTimeout: 10_000 }, async (request, response) => {
    const send = (value) => void response.write(`${JSON.stringify(value)}\n`);
    response.setHeader("content-type", "application/x-ndjson");
    try {
      await answer(request, response, send);
    } catch (error) {
      if (response.destroyed || request.socket.destroyed) return;
      const [status, description] = describe(error);
      if (!response.headersSent) response.statusCode = status;
      send({ error: description });
    }
    request.resume();
    response.end();
  });
}
