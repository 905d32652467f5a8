import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, it } from "vitest";
import { solve } from "../build/dist/index.js";
import { createService } from "../examples/service/service.mjs";

const small = {
  domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "dirichlet" },
  grid: { spacing: 0.1 },
  wave: { initial: { u: "exp(-10*(x^2 + y^2))" }, endTime: 0.5 },
  probes: [[0.2, 0.1]],
};
const endless = { ...small, wave: { ...small.wave, endTime: 1e7 }, probes: [] };

const server = createService({ slots: 1, limits: { points: 1e5, seconds: Infinity } });
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => server.close().closeAllConnections());

const post = (body, path = "/solve", signal = undefined) =>
  fetch(`http://127.0.0.1:${server.address().port}${path}`, {
    method: "POST",
    body: typeof body === "string" ? body : JSON.stringify(body),
    signal,
  });
const linesOf = async (response) =>
  (await response.text())
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

it("streams progress and then the result", async () => {
  const lines = await linesOf(await post(small));
  expect(lines[0].progress.phase).toBe("setup");
  const { probes, steps } = await solve(small);
  expect(lines.at(-1).result.probes).toEqual(probes);
  expect(await (await post(small, "/estimate")).json()).toMatchObject({ steps });
});

it("refuses overload, and cancels when the client leaves", async () => {
  const client = new AbortController();
  const reader = (await post(endless, "/solve", client.signal)).body.getReader();
  for (let text = ""; !text.includes('"step"');) text = new TextDecoder().decode((await reader.read()).value);
  const refused = await post(small);
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([503, "1"]);
  client.abort();
  let status = 503;
  for (let tries = 0; status === 503 && tries < 100; tries++) {
    const response = await setTimeout(20).then(() => post(small));
    await response.text();
    ({ status } = response);
  }
  expect(status).toBe(200);
});

it.each([
  ["text that is not JSON", "{", 400, "invalid-input"],
  ["a body that is too long", " ".repeat(2 ** 20 + 1), 413, "too-large"],
  ["a faulty case", { ...small, grid: { spacing: -1 } }, 400, "invalid-input"],
  ["a case that is too large", { ...small, grid: { spacing: 0.001 } }, 413, "too-large"],
  [
    "a case that names a file",
    { ...small, bodies: [{ shape: "outline", file: "examples/wing.dat", boundary: "neumann" }] },
    400,
    "invalid-input",
  ],
])("refuses %s", async (_, body, status, code) => {
  const response = await post(body);
  expect([response.status, (await response.json()).error.code]).toEqual([status, code]);
});
