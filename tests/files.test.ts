// The files that the command writes, read back by other people's readers.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { GifReader } from "omggif";
import { expect, it } from "vitest";
import { renderPng, solve } from "../src/index.js";
import { scratchFolder } from "./support/command.js";

const python = ["/usr/bin/python3", "python3"].find(
  (name) => spawnSync(name, ["-c", "import numpy, vtkmodules.vtkIOXML"]).status === 0,
);
if (!python)
  console.warn("Python with VTK and NumPy is not installed, so the test that reads files with them is skipped.");

const wall = { type: "dirichlet", value: "sin(4*x + 3*y - 5*t)" };
const awkwardName = `ring <"&'> é`;
const planeWave = {
  components: [
    { shape: "box", name: "box", min: [-1.2, -1], max: [1.2, 1], cells: [60, 50], boundary: wall },
    { shape: "annulus", name: awkwardName, center: [0, 0], radii: [0.4, 0.7], cells: [90, 10], inner: wall },
  ],
  wave: { initial: { u: "sin(4*x + 3*y)", ut: "-5*cos(4*x + 3*y)" }, endTime: 0.5 },
  probes: [[0.7, 0.2]],
  output: { files: ["vtk", "npy", "csv", "gif"], snapshots: 3, width: 120 },
};

function runPlaneWave() {
  const { overset, path } = scratchFolder(JSON.stringify(planeWave));
  expect(overset("run", "case.yaml").status).toBe(0);
  return path("out/case");
}

it.skipIf(!python && !process.env.CI)("VTK and NumPy read the right values, with holes blanked", () => {
  const { stdout, stderr } = spawnSync(python, ["tests/support/read_back.py", runPlaneWave()], { encoding: "utf8" });
  expect(stderr).toBe("");
  const { blocks, snapshots, rasterErrors, holesMatch, seriesError } = JSON.parse(stdout);
  expect(blocks.map(({ name, time }) => [name, time])).toEqual([
    ["box", 0.5],
    [awkwardName, 0.5],
  ]);
  expect(blocks[0].hiddenPoints).toBeGreaterThan(300);
  expect(blocks[0].hiddenCells).toBeGreaterThan(blocks[0].hiddenPoints);
  expect(blocks[0].leastRadius).toBeGreaterThan(0.4);
  expect(snapshots.map((snapshot) => snapshot.length)).toEqual([2, 2, 2, 2]);
  expect(holesMatch).toBe(true);
  for (const error of [...[blocks, ...snapshots].flat().map((block) => block.error), ...rasterErrors, seriesError])
    expect(error).toBeLessThan(1e-4);
});

it("the animation has a frame for each snapshot, and they differ", () => {
  const gif = new GifReader(readFileSync(`${runPlaneWave()}/field.gif`));
  const frames = Array.from({ length: gif.numFrames() }, (_, frame) => {
    const pixels = Buffer.alloc(4 * gif.width * gif.height);
    gif.decodeAndBlitFrameRGBA(frame, pixels);
    return pixels.toString("base64");
  });
  expect(new Set(frames).size).toBe(4);
});

it("a picture is red where the field is high, blue where it is low, and grey in a body, with y upwards", async () => {
  const { field } = await solve({
    domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "neumann" },
    bodies: [{ shape: "circle", center: [-0.4, 0], radius: 0.3, boundary: "neumann" }],
    grid: { spacing: 0.025 },
    wave: { initial: { u: "y" }, endTime: 0 },
  });
  const { width, data } = decode(renderPng(field, { width: 200 }));
  const pixel = (column, row) => [...data.subarray(3 * (row * width + column), 3 * (row * width + column) + 3)];
  const redness = ([red, , blue]) => red - blue;
  const [plotLeft, plotTop, barMiddle] = [84, 36, 84 + 200 + 28];
  for (const column of [plotLeft + 100, barMiddle]) {
    expect(redness(pixel(column, plotTop + 30))).toBeGreaterThan(80);
    expect(redness(pixel(column, plotTop + 170))).toBeLessThan(-80);
  }
  expect(pixel(plotLeft + 60, plotTop + 100)).toEqual([200, 200, 200]);
  expect(Math.max(...pixel(plotLeft + 30, plotTop + 100))).toBeLessThan(170);
});
