// Headless Chromium, and pages served to it on loopback.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { browserPath } from "./chromium.mjs";

/** Under CI a missing browser is a failure. */
export function isBrowserMissing() {
  if (browserPath || process.env.CI) return false;
  console.warn("Skipped: these tests need Chromium. Put it on PATH, or name it in CHROMIUM.");
  return true;
}

export function launchBrowser() {
  if (!browserPath) throw new Error("Chromium is not on PATH.");
  return chromium.launch({ executablePath: browserPath, args: ["--disable-gpu", "--disable-quic"] });
}

export const strictPolicy = { "content-security-policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };
export const isolation = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** Serves a folder with some headers, and remembers what was asked for. */
export async function serveFolder(folder, headers = {}) {
  const [served, missed] = [new Set(), []];
  const server = createServer((request, response) => {
    const path = join(
      folder,
      normalize(new URL(request.url, "http://127.0.0.1").pathname).replace(/\/$/, "/index.html"),
    );
    if (!existsSync(path)) {
      if (!path.endsWith("favicon.ico")) missed.push(request.url);
      return response.writeHead(path.endsWith("favicon.ico") ? 204 : 404).end();
    }
    served.add(path);
    response
      .writeHead(200, { "content-type": types[extname(path)] ?? "text/plain", ...headers })
      .end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    address: `http://127.0.0.1:${server.address().port}`,
    missed,
    gzippedBytes: () => [...served].reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0),
    close: () => server.close().closeAllConnections(),
  };
}

/** A new page, and the errors that it reports. Breaches of a content security policy are among those. */
export async function openPage(browser, address, options = {}) {
  const page = await browser.newPage(options);
  const errors = [];
  page.setDefaultTimeout(40_000);
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(address);
  return { page, errors };
}
