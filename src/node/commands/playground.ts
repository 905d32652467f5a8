// Serves the playground's static files to this machine alone.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "../../runtime/errors.js";

const defaultPort = 4173;

const types: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** The last two isolate the page, which gives it threads. */
const headers = {
  "content-security-policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-cache",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

export async function playgroundCommand({ port }: { readonly port?: number }): Promise<void> {
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port < 2 ** 16))
    throw new InputError([], "--port must be a whole number from 0 to 65535. With 0, any free port is used.");
  const folder = new URL("../playground/", import.meta.url);
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(new URL(name, folder))]));
  const server = createServer((request, response) => {
    const path = (request.url ?? "").replace(/\?.*/, "").replace(/^\/$/, "/index.html");
    const file = files.get(path);
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? "")) response.writeHead(403).end();
    else if (request.method !== "GET" && request.method !== "HEAD")
      response.writeHead(405, { allow: "GET, HEAD" }).end();
    else if (!file) response.writeHead(404).end();
    else response.writeHead(200, { ...headers, "content-type": types[extname(path)] ?? "text/plain" }).end(file);
  });
  const listen = (own: number): Promise<unknown> => once(server.listen(own, "127.0.0.1"), "listening");
  await listen(port ?? defaultPort).catch(({ code }: NodeJS.ErrnoException) => {
    if (port === undefined) return listen(0);
    throw new InputError([], `Cannot listen on port ${port} (${code}). Choose another with --port.`);
  });
  console.log(
    `The playground is at http://127.0.0.1:${(server.address() as AddressInfo).port}/ until you press Ctrl-C.`,
  );
}
