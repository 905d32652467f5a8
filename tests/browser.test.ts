// The packed package in Chromium, through each bundler.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { solve } from "../build/dist/index.js";
import { isBrowserMissing, isolation, launchBrowser, openPage, serveFolder, strictPolicy } from "./support/browser.js";
import { blocksOf, pages } from "./support/manual.js";
import { slow, slowIt } from "./support/tiers.js";

const scene = {
  domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "absorbing" },
  bodies: [{ shape: "circle", center: [0.3, 0], radius: 0.4, boundary: "neumann" }],
  grid: { spacing: 0.04 },
  wave: { initial: { u: "exp(-30*((x + 0.5)^2 + y^2))" }, endTime: 0.6 },
  probes: [[0, 0.5]],
};
const plain = { ...scene, domain: { ...scene.domain, boundary: "dirichlet" }, bodies: [] };

const app = (from) => `import * as overset from "${from}";\ndocument.title = "ready";\nglobalThis.overset = overset;\n`;
const pageWith = (script, type = "module") =>
  `<!doctype html><canvas></canvas><script type="${type}" src="${script}"></script>`;

/** Each builds a site in a folder, from the project in `root`, with no setting that concerns the package. */
const builders = {
  async bare(root, site) {
    cpSync(join(root, "node_modules/overset/build/browser"), join(site, "overset"), { recursive: true });
    writeFileSync(join(site, "app.js"), app("./overset/overset.js"));
  },
  async vite(root, outDir) {
    await (await import("vite")).build({ root, configFile: false, logLevel: "error", build: { outDir } });
  },
  async esbuild(root, outdir, more = { splitting: true, format: "esm" }) {
    await (
      await import("esbuild")
    ).build({ entryPoints: [join(root, "app.js")], bundle: true, minify: true, outdir, ...more });
  },
  "esbuild, as one script": (root, outdir) => builders.esbuild(root, outdir, {}),
  async webpack(context, path) {
    const { default: webpack } = await import("webpack");
    const settings = { context, mode: "production", entry: "./app.js", output: { path, filename: "app.js" } };
    const { compilation } = await promisify(webpack)({ ...settings, optimization: { minimize: false } });
    expect(compilation.errors).toEqual([]);
  },
};

describe.skipIf(isBrowserMissing())("in a browser", () => {
  let root, browser, inNode;
  const built = new Map();

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), "overset-"));
    // `npm pack` would run `prepare` in the checkout, under the other tests, so it packs a copy that has no scripts.
    const { scripts, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
    expect(scripts.prepare).toMatch(/build:browser/);
    for (const name of manifest.files.filter(existsSync)) cpSync(name, join(root, "source", name), { recursive: true });
    writeFileSync(join(root, "source/package.json"), JSON.stringify(manifest));
    const packed = execFileSync("npm", ["pack", "--silent", "./source"], { cwd: root, encoding: "utf8" }).trim();
    mkdirSync(join(root, "node_modules/overset"), { recursive: true });
    execFileSync("tar", ["-xzf", packed, "-C", "node_modules/overset", "--strip-components=1"], { cwd: root });
    writeFileSync(join(root, "app.js"), app("overset"));
    writeFileSync(join(root, "index.html"), pageWith("/app.js"));
    [browser, inNode] = await Promise.all([launchBrowser(), solve(scene)]);
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(root, { recursive: true });
  });

  async function visit(builder, headers) {
    const site = built.get(builder) ?? join(root, `site-${built.size}`);
    if (!built.has(builder)) {
      mkdirSync(site);
      writeFileSync(join(site, "index.html"), pageWith("app.js", builder.includes("one script") ? "" : "module"));
      await builders[builder](root, site);
      built.set(builder, site);
    }
    const server = await serveFolder(site, headers);
    const { page, errors } = await openPage(browser, server.address);
    onTestFinished(() => page.close().then(server.close));
    return { page, errors, server };
  }

  const solveIn = (page, input, options = {}) =>
    page.evaluate(
      async ([input, options]) => {
        const { probes, backend, threads, notes, sample } = await overset.solve(input, options);
        return { values: [probes[0].u, sample([-0.11, 0.1])], backend, threads, notes };
      },
      [input, options],
    );

  function expectValuesOf({ probes, sample }, { values }) {
    [probes[0].u, sample([-0.11, 0.1])].forEach((value, place) => expect(values[place]).toBeCloseTo(value, 12));
  }

  it.each([
    ["bare", strictPolicy],
    ...slow(
      ["vite", strictPolicy],
      ["esbuild", strictPolicy],
      ["webpack", strictPolicy],
      ["esbuild, as one script", {}],
    ),
  ])("%s: a worker gives Node's values", async (builder, headers) => {
    const { page, errors, server } = await visit(builder, headers);
    const result = await solveIn(page, scene, { worker: true });
    expectValuesOf(inNode, result);
    expect(result).toMatchObject({ backend: "simd", threads: 1, notes: inNode.notes });
    expect([errors, server.missed]).toEqual([[], []]);
    // This is all that the page and its worker fetch for the solve. One script holds the rare parts too.
    if (builder !== "esbuild, as one script") expect(server.gzippedBytes()).toBeLessThan(300_000);
  });

  slowIt("an isolated page uses threads, to the same values, and calls its functions from the worker", async () => {
    const { page, errors } = await visit("vite", { ...strictPolicy, ...isolation });
    const large = { ...plain, grid: { spacing: 0.004 } };
    const workers = [];
    page.on("worker", (worker) => workers.push(worker));
    const [result, wanted] = [await solveIn(page, large, { threads: 2 }), await solve(large)];
    expectValuesOf(wanted, result);
    expect([result.threads, workers.length]).toEqual([2, 2]);
    expectValuesOf(inNode, await solveIn(page, scene));
    const value = await page.evaluate(async (input) => {
      input.wave.initial.u = ([x, y]) => Math.exp(-30 * ((x + 0.5) ** 2 + y ** 2));
      return (await overset.solve(input, { worker: true })).probes[0].u;
    }, scene);
    expect(value).toBeCloseTo(inNode.probes[0].u, 12);
    expect(errors).toEqual([]);
  });

  slowIt("says so when it must do without SIMD, or without a worker", async () => {
    const wanted = await solve(plain);
    const noWasm = await visit("bare", { "content-security-policy": "default-src 'self'" });
    const slow = await solveIn(noWasm.page, plain);
    expectValuesOf(wanted, slow);
    expect(slow).toMatchObject({ backend: "js", notes: [expect.stringMatching(/no WebAssembly SIMD/)] });
    const notes = await noWasm.page.evaluate(
      async (input) => (await overset.solve({ ...input, wave: { source: () => 1, endTime: 0.1 } })).notes,
      plain,
    );
    expect(notes.at(-1)).toMatch(/caller's thread.*cross-origin isolated/);
    const held = await solveIn((await visit("esbuild, as one script", strictPolicy)).page, plain);
    expectValuesOf(wanted, held);
    expect(held.notes.at(-1)).toMatch(/caller's thread.*no worker could be started/);
  });

  slowIt("loads each rare part on demand, under the policy, with nothing of Node's", async () => {
    const { page, errors } = await visit("bare", strictPolicy);
    const drawing = '<svg xmlns="http://www.w3.org/2000/svg"><circle r="0.4"/></svg>';
    const inputs = [
      {
        ...plain,
        wave: { initial: { u: "besselj(0, 5*hypot(x, y))" }, endTime: 0.1, method: "hermite" },
        grid: { spacing: 0.2 },
      },
      {
        ...plain,
        wave: undefined,
        poisson: { source: 1 },
        bodies: [{ shape: "outline", file: "a.svg", boundary: "neumann" }],
      },
      { ...plain, wave: undefined, helmholtz: { omega: 1, source: 1 }, grid: { spacing: 0.2 } },
      {
        ...plain,
        wave: undefined,
        domain: { ...plain.domain, boundary: "pec" },
        maxwell: { polarization: "Ez", initial: { Ez: "x" }, endTime: 0.1 },
      },
    ];
    for (const input of inputs) {
      const found = await page.evaluate(
        async ([input, text]) =>
          (await overset.solve(input, { readFile: () => new TextEncoder().encode(text), worker: true })).sample([
            0.1, 0.6,
          ]),
        [input, drawing],
      );
      const wanted = (await solve(input, { readFile: () => Buffer.from(drawing) })).sample([0.1, 0.6]);
      const numbersOf = (value) => (typeof value === "number" ? [value] : Object.values(value));
      numbersOf(wanted).forEach((value, place) => expect(numbersOf(found)[place]).toBeCloseTo(value, 9));
    }
    expect(errors).toEqual([]);
    for (const name of readdirSync("build/browser", { recursive: true }).filter((own) => own.endsWith(".js")))
      expect(readFileSync(join("build/browser", name), "utf8")).not.toMatch(/["']node:|\brequire\(["']/);
  });

  const programs = pages.flatMap(blocksOf).flatMap(({ language, code }) => (language === "ts" ? [code] : []));
  slowIt.each(programs)("the manual's program %# draws on its canvas", async (contents) => {
    const site = mkdtempSync(join(root, "manual-"));
    const stdin = { contents: `${contents}\ndocument.title = "done";`, loader: "ts", resolveDir: root };
    await (await import("esbuild")).build({ stdin, bundle: true, format: "esm", outfile: join(site, "app.js") });
    writeFileSync(join(site, "index.html"), pageWith("app.js"));
    const server = await serveFolder(site);
    const { page, errors } = await openPage(browser, server.address);
    onTestFinished(() => page.close().then(server.close));
    await page.waitForFunction(() => document.title === "done", undefined, { timeout: 600_000 });
    expect(await page.locator("canvas").evaluate(({ width }) => width)).toBeGreaterThan(300);
    expect(errors).toEqual([]);
  });

  slowIt("aborts, keeps the classes of errors, steps by hand, and draws on a canvas", async () => {
    const { page, errors } = await visit("bare", strictPolicy);
    const seen = await page.evaluate(async (input) => {
      const { solve, createEngine, createGrid, createWaveSolver, createViewer, InputError } = overset;
      const controller = new AbortController();
      const options = { signal: controller.signal, onProgress: ({ step }) => step && controller.abort() };
      const aborted = await solve({ ...input, wave: { ...input.wave, endTime: 1e4 } }, options).catch(
        ({ code }) => code,
      );
      const failures = [solve({}), createGrid({})].map((call) => call.catch((error) => error instanceof InputError));
      const solver = await createWaveSolver(await createEngine(), await createGrid(input), input.wave);
      solver.step(solver.stepsToEnd);

      const canvas = document.querySelector("canvas");
      const viewer = createViewer(canvas, { width: 200, colorLimit: 0.1 });
      const { field } = await solve(input);
      viewer.show(field);
      const { left, top } = canvas.getBoundingClientRect();
      const drawn = canvas.getContext("2d").getImageData(0, 0, 200, 200).data;
      const { values } = field.raster({ width: 200 });
      const warmths = Array.from(values, (_, pixel) => {
        const at = 4 * (200 * (199 - Math.floor(pixel / 200)) + (pixel % 200));
        return drawn[at] - drawn[at + 2];
      });
      const strong = [...values.keys()].filter(
        (pixel) => Math.abs(values[pixel]) > 0.02 && Math.abs(values[pixel]) < 0.1,
      );
      return {
        aborted,
        areInputErrors: await Promise.all(failures),
        byHand: solver.field().sample(input.probes[0]),
        point: viewer.pointAt({ clientX: left + 150, clientY: top + 50 }),
        beside: viewer.pointAt({ clientX: left + 230, clientY: top + 50 }),
        strong: strong.length,
        miscoloured: strong.filter((pixel) => warmths[pixel] * values[pixel] < 0).length,
      };
    }, scene);
    expect(seen).toMatchObject({
      aborted: "aborted",
      areInputErrors: [true, true],
      point: [0.5, 0.5],
      beside: undefined,
      miscoloured: 0,
    });
    expect(seen.strong).toBeGreaterThan(2000);
    expect(seen.byHand).toBeCloseTo(inNode.probes[0].u, 12);
    expect(errors).toEqual([]);
  });
});
