// The playground, as `overset playground` serves it and as static files.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { deflateSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { solve } from "../build/dist/index.js";
import { Edit } from "../playground/page/edits.js";
import { programOf } from "../playground/page/program.js";
import { isBrowserMissing, launchBrowser, openPage, serveFolder } from "./support/browser.js";
import { commandPath, scratchFolder } from "./support/command.js";
import { slowIt } from "./support/tiers.js";

const small = `# A small scene
domain: {shape: box, min: [-1, -1], max: [1, 1], boundary: neumann}
bodies:
  - {shape: circle, center: [0.4, 0], radius: 0.25, boundary: dirichlet} # soft
grid: {spacing: 0.025}
wave:
  initial: {u: exp(-30*((x + 0.5)^2 + y^2))}
  endTime: 0.6
`;

const hashOf = (text, files = {}) => `#case=${deflateSync(JSON.stringify({ text, files })).toString("base64url")}`;
const patiently = (read) => expect.poll(read, { timeout: 40_000 });

let server, address;
beforeAll(async () => {
  server = spawn(process.execPath, [commandPath, "playground", "--port", "0"]);
  [address] = /http:\S+/.exec(String(await once(server.stdout, "data")));
});
afterAll(() => server.kill());

it("the command serves its own files to this machine, and nothing else", async () => {
  const statusOf = async (options) => (await once(get(address, options), "response"))[0].resume().statusCode;
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const asked = [{}, { path: "/../dist/index.js" }, { headers: { host: "other.test" } }, { method: "POST" }];
  expect(await Promise.all(asked.map(statusOf))).toEqual([200, 404, 403, 405]);
  const second = spawnSync(process.execPath, [commandPath, "playground", "--port", new URL(address).port]);
  expect([second.status, String(second.stderr)]).toEqual([2, expect.stringMatching(/Choose another with --port/)]);
});

it("each kind of body is moved and resized in its own keys", () => {
  const bodies = [
    { shape: "ellipse", center: ["1/2", 0], radii: [0.2, 0.1] },
    {
      shape: "polygon",
      points: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
    },
    { shape: "curve", x: "1 + 2*(s) + (s)", y: "sin(s)" },
    { shape: "outline", file: "a.svg" },
  ];
  const once = (text) =>
    String(
      bodies.reduce(
        (edit, _, body) => edit.moveBody(body, { factor: 2, shift: [0.5, 0] }),
        new Edit(text, { min: [0, 0], max: [4, 4] }),
      ),
    );
  expect(parse(once(once(JSON.stringify({ bodies })))).bodies).toEqual([
    { shape: "ellipse", center: [3.5, 0], radii: [0.8, 0.4] },
    {
      shape: "polygon",
      points: [
        [1.5, 0],
        [5.5, 0],
        [1.5, 4],
      ],
    },
    { shape: "curve", x: "1.5 + 4*(1 + 2*(s) + (s))", y: "0 + 4*(sin(s))" },
    { shape: "outline", file: "a.svg", offset: [1.5, 0], scale: 4 },
  ]);
});

slowIt("the program that is shown for a case runs", async () => {
  const { folder, path } = scratchFolder();
  const input = { ...parse(small), bodies: [], probes: [[0, 0]] };
  mkdirSync(path("node_modules"));
  symlinkSync(process.cwd(), path("node_modules/overset"), "junction");
  writeFileSync(path("program.mjs"), programOf(input, false));
  const { stdout } = spawnSync(process.execPath, ["program.mjs"], { cwd: folder, encoding: "utf8" });
  expect(stdout).toContain(String((await solve(input)).probes[0].u));
});

describe.skipIf(isBrowserMissing())("the playground", () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  /** It opens paused, which leaves the processor to the tests. */
  async function visit(link, viewport = { width: 1200, height: 1000 }) {
    const { page, errors } = await openPage(browser, link, { viewport, reducedMotion: "reduce" });
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    const textOf = (id) => page.locator(`#${id}`).textContent();
    const text = async () => (await page.locator("#yaml .cm-line").allTextContents()).join("\n");
    const settle = async () => {
      await page.waitForFunction(
        () =>
          !document.getElementById("busy").textContent &&
          document.getElementById("field").width > 0 &&
          document.getElementById("size").textContent,
      );
      expect(await textOf("fault-text")).toBe("");
    };
    const pixelOf = async (x, y) => {
      const box = await page.locator("#picture").boundingBox();
      return [box.x + ((x + 1) * box.width) / 2, box.y + ((1 - y) * box.height) / 2];
    };
    const drag = async (from, to) => {
      await page.mouse.move(...(await pixelOf(...from)));
      await page.mouse.down();
      await page.mouse.move(...(await pixelOf(...to)), { steps: 4 });
      await page.mouse.up();
      await settle();
    };
    /** Nothing is painted within a body. */
    const isSolidAt = (x, y) =>
      page
        .locator("#field")
        .evaluate(
          (canvas, [across, down]) =>
            canvas.getContext("2d").getImageData(across * canvas.width, down * canvas.height, 1, 1).data[3] === 0,
          [(x + 1) / 2, (1 - y) / 2],
        );
    return { page, textOf, text, input: async () => parse(await text()), settle, pixelOf, drag, isSolidAt };
  }

  slowIt("rebuilds the grid as a body is dragged, resized, added and removed", async () => {
    const { page, text, input, settle, drag, pixelOf, isSolidAt } = await visit(address + hashOf(small));
    await settle();
    expect([await isSolidAt(0.4, 0), await isSolidAt(0.3, 0.4)]).toEqual([true, false]);
    await drag([0.4, 0], [0.3, 0.4]);
    (await input()).bodies[0].center.forEach((value, axis) => expect(value).toBeCloseTo([0.3, 0.4][axis], 1.5));
    expect([await isSolidAt(0.4, 0), await isSolidAt(0.3, 0.4)]).toEqual([false, true]);
    expect(await text()).toMatch(/^# A small scene[^]*# soft/);

    await drag([0.3 + 0.177, 0.4 - 0.177], [0.3 + 0.24, 0.4 - 0.24]);
    expect((await input()).bodies[0].radius).toBeCloseTo(0.34, 1);
    await page.keyboard.press("ArrowDown");
    await settle();
    expect((await input()).bodies[0].center[1]).toBeCloseTo(0.38, 1.7);
    await page.keyboard.press("Delete");
    await settle();
    expect([(await input()).bodies, await isSolidAt(0.3, 0.4)]).toEqual([undefined, false]);

    for (const [tool, at] of [
      ["Ellipse", [0.3, -0.4]],
      ["Source", [0.3, 0.5]],
    ]) {
      await page.getByRole("button", { name: tool, exact: true }).click();
      await page.mouse.click(...(await pixelOf(...at)));
      await settle();
    }
    await drag([0.3, 0.5], [-0.2, 0.5]);
    expect((await input()).wave.pointSources[0].at[0]).toBeCloseTo(-0.2, 1.5);
    expect(await isSolidAt(0.3, -0.4)).toBe(true);

    const inked = () =>
      page
        .locator("#lines")
        .evaluate(
          (canvas) =>
            canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.filter(Boolean).length,
        );
    const walls = await inked();
    await page.keyboard.press("g");
    await patiently(inked).toBeGreaterThan(5 * walls);
  });

  it("shows a faulty case's error at its line, and recovers", async () => {
    const { page, textOf, settle } = await visit(address + hashOf(small));
    await settle();
    await page.locator("#yaml .cm-line").nth(4).click();
    await page.keyboard.press("End");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.type(", ordre: 2");
    await patiently(() => textOf("fault-text")).toMatch(/^grid.ordre: is not a known key. Did you mean "order"/);
    expect(await textOf("fault-line")).toBe("Line 5");
    expect((await page.locator("#yaml .cm-lintRange-error").allTextContents()).join("")).toContain("ordre");
    await page.keyboard.type("[");
    await patiently(() => textOf("fault-text")).toMatch(/not valid YAML/);
    for (let count = 0; count < 6; count++) await page.keyboard.press("Backspace");
    await page.keyboard.type("er: 2");
    await patiently(() => textOf("size")).toMatch(/order 2/);
    await settle();
    await page.getByRole("button", { name: "TypeScript" }).click();
    await patiently(() => page.locator("#program .cm-content").textContent()).toContain("order: 2");
  });

  slowIt("traces a probe with the solver's values, rates each backend, and downloads", async () => {
    const { page, textOf, input, settle, pixelOf } = await visit(address + hashOf(small.replace("0.6", "30")));
    await settle();
    await page.mouse.click(...(await pixelOf(-0.3, 0.2)));
    // A probe reads from when it was added, so the run is started again.
    await page.keyboard.press("r");
    await settle();
    await page.keyboard.press("Space");
    await patiently(() => textOf("rate-simd")).toMatch(/\d M\/s/);
    await page.keyboard.press("Space");
    const download = async (name) => {
      await page.getByRole("button", { name: "Download" }).click();
      const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
      return readFileSync(await file.path());
    };
    const rows = String(await download("probes.csv"))
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",").map(Number));
    const { series } = await solve(await input());
    expect(rows.length).toBeGreaterThan(5);
    for (const [time, value] of rows) expect(value).toBeCloseTo(series.values[0][series.times.indexOf(time)], 10);
    expect(String((await download("field.png")).subarray(1, 4))).toBe("PNG");
    expect(String((await download("field.npy")).subarray(1, 6))).toBe("NUMPY");
    await page.getByRole("button", { name: "Pure JS" }).click();
    await page.getByRole("button", { name: "Pause" }).click();
    await patiently(() => textOf("rate-js")).toMatch(/\d M\/s/);
  });

  slowIt("takes dropped files, and shares them in a link that opens from static files on a phone", async () => {
    const first = await visit(address + hashOf(small.replace(/bodies:\n.*\n/, "")));
    await first.settle();
    const drop = async (name, text, at) => {
      const dataTransfer = await first.page.evaluateHandle(
        ([name, text]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], name));
          return transfer;
        },
        [name, text],
      );
      const [clientX, clientY] = await first.pixelOf(...at);
      await first.page.dispatchEvent("#handles", "drop", { dataTransfer, clientX, clientY });
    };
    await drop("notes.txt", "nothing to draw", [0, 0]);
    await patiently(() => first.textOf("toast")).toMatch(/^notes.txt/);
    await drop(
      "egg.svg",
      '<svg xmlns="http://www.w3.org/2000/svg"><ellipse cx="90" cy="70" rx="40" ry="30"/></svg>',
      [0.4, 0.5],
    );
    await patiently(() => first.isSolidAt(0.4, 0.5)).toBe(true);
    await drop("wing.dat", readFileSync("examples/wing.dat", "utf8"), [0.3, -0.5]);
    await patiently(() => first.isSolidAt(0.2, -0.5)).toBe(true);
    await first.page.getByRole("button", { name: "Copy a link" }).click();
    await patiently(() => first.textOf("toast")).toMatch(/holds the whole case/);

    const site = await serveFolder("build");
    onTestFinished(site.close);
    const second = await visit(`${site.address}/playground/${new URL(first.page.url()).hash}`, {
      width: 375,
      height: 1600,
    });
    await second.settle();
    expect(await second.text()).toBe(await first.text());
    expect(await second.textOf("size")).toBe(await first.textOf("size"));
    expect(await second.page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  });

  slowIt("keeps a link's text as text, and refuses one that is damaged or too large", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const { page, textOf } = await visit(address + hashOf(`${small}"${markup}": 1\n`));
    await patiently(() => textOf("fault-text")).toContain(markup);
    expect(await page.locator("img").count()).toBe(1);
    await page.goto(address + hashOf(small.replace("0.025", "0.0001")));
    await patiently(() => textOf("fault-text")).toMatch(/^grid.spacing: this grid has about/);
    for (const hash of [hashOf(small).slice(0, 60), hashOf(" ".repeat(2 ** 23))]) {
      await page.locator("#toast").evaluate((toast) => (toast.textContent = ""));
      await page.goto(address + hash);
      await patiently(() => textOf("toast")).toMatch(/link is damaged/);
    }
  });

  slowIt("runs each scene of the gallery", async () => {
    const { page, textOf, settle } = await visit(address);
    const scenes = await page.locator("#gallery button").all();
    const sizes = [];
    for (const scene of scenes) {
      if (sizes.length > 0) await scene.click();
      await settle();
      sizes.push(await textOf("size"));
      expect(await scene.getAttribute("aria-pressed")).toBe("true");
    }
    expect(new Set(sizes).size).toBe(6);
    expect(Number(sizes[0].split(" ")[0].replace(",", ""))).toBeGreaterThan(250_000);
  });
});
