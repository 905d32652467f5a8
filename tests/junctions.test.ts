import { describe, expect, it } from "vitest";
import { WallList } from "../src/case/boundaries.js";
import { checkCase } from "../src/case/schema/case.js";
import { toScene } from "../src/case/shapes.js";
import { polylineOf } from "../src/geometry/curved-wall.js";
import { signedArea } from "../src/geometry/polyline.js";
import { checkScene } from "../src/grid/automatic/scene.js";
import { createGrid, InputError, solve } from "../src/index.js";
import { errorOf, largestError, planeWave, refinementStudy, startFrom } from "./support/exact.js";
import { halfBuried, hillside, joinedScene, junctionKinds, levelGroundError, mismatchOf } from "./support/junctions.js";
import { expectDecay, roughRun } from "./support/rough.js";
import { sceneTolerance } from "./support/scenes.js";
import { slow, slowIt } from "./support/tiers.js";

const boundary = "neumann";
const room = { shape: "box", min: [-1, 0], max: [1, 1.2], boundary };
const open = { ...room, boundary: "absorbing", ymin: boundary };
const circle = (center, radius, rest = {}) => ({ shape: "circle", center, radius, boundary, ...rest });
const block = (min, max, rest = {}) => ({ shape: "box", min, max, boundary, ...rest });
const profile = (text, rest = {}) => ({ ymin: { file: new TextEncoder().encode(text), ...rest } });

async function wallsOf(domain, bodies = []) {
  const settings = await checkCase({ domain, bodies });
  const notes = [];
  const scene = toScene(settings.domain, settings.bodies, new WallList(), notes);
  checkScene(scene);
  return { walls: scene.bodies.map(({ shape }) => shape), notes: notes.join(" ") };
}

const areaOf = (wall) => Math.abs(signedArea(polylineOf(wall)));

describe("walls that meet", () => {
  it("two circles become one smooth wall, which leaves them only near the two crossings", async () => {
    const bodies = [-0.2, 0.2].map((x) => circle([x, 0.6], 0.3, { cornerRadius: 0.02 }));
    const { walls, notes } = await wallsOf(room, bodies);
    expect([walls.length, notes]).toEqual([1, ""]);
    for (const { distance, x, y, normalX, normalY, curvature } of walls[0].samples) {
      if (Math.abs(x) > 0.08) expect(Math.hypot(Math.abs(x) - 0.2, y - 0.6)).toBeCloseTo(0.3, 12);
      expect(curvature).toBeGreaterThan(-1.15 / 0.02);
      const [before, after] = [-1e-6, 1e-6].map((step) => walls[0].at(distance + step));
      const length = Math.hypot(after.x - before.x, after.y - before.y);
      expect(((after.x - before.x) * normalX + (after.y - before.y) * normalY) / length).toBeCloseTo(0, 6);
      expect((before.normalY * after.normalX - before.normalX * after.normalY) / length).toBeCloseTo(curvature, 3);
    }
  });

  const sharp = { cornerRadius: 0.002 };
  it.each([
    ["a circle and its copy", [circle([0, 0.6], 0.3), circle([0, 0.6], 0.3)], 0.09 * Math.PI],
    ["a circle that touches another from within", [circle([0, 0.6], 0.3), circle([0.1, 0.6], 0.2)], 0.09 * Math.PI],
    ["circles that all but touch", [circle([-0.3, 0.6], 0.3, sharp), circle([0.30001, 0.6], 0.3)], 0.18 * Math.PI],
    ["blocks that share two edges", [block([0, 0.2], [0.8, 0.4], sharp), block([0, 0.2], [0.2, 1], sharp)], 0.28],
    ["blocks face to face", [block([0, 0.2], [0.4, 0.6], sharp), block([0.4, 0.2], [0.8, 0.6], sharp)], 0.32],
    ["blocks corner to corner", [block([0, 0.2], [0.4, 0.6], sharp), block([0.4, 0.6], [0.8, 1], sharp)], 0.32],
  ])("%s are one body", async (_name, bodies, area) => {
    const { walls } = await wallsOf(room, bodies);
    expect(walls).toHaveLength(1);
    expect(areaOf(walls[0]) / area).toBeCloseTo(1, 2);
  });

  it("a block on the floor has square feet, whatever its condition", async () => {
    const { walls } = await wallsOf(room, [
      block([-0.1, 0], [0.1, 0.5], { boundary: "dirichlet", cornerRadius: 0.05 }),
    ]);
    const [{ samples }] = walls;
    for (const [{ x, y, normalY }, foot] of [
      [samples[0], -0.1],
      [samples.at(-1), 0.1],
    ])
      expect(Math.hypot(x - foot, y, normalY)).toBeLessThan(1e-12);
  });

  it.each([
    [room, [circle([0, 0.3], 0.3)], /corners are rounded to a radius of 0.032/],
    [room, [-0.2, 0, 0.2].map((x) => circle([x, x ? 0.45 : 0.8], 0.21)), /a small pocket, which is filled in/],
    [room, [block([0, -1], [0.2, 2])], /into 2 parts/],
    [room, [circle([0, 0.6], 0.1), circle([0, 0.6], 0.3)], /hide all of bodies\[0\]/],
    [open, [block([0, 0.5], [0.2, 2])], /bodies\[0\] go on for ever/],
    [{ ...open, topography: { ymin: "0.4*x" } }, [], /ymin still slopes at an absorbing side/],
    [open, [circle([0.9, 0.6], 0.3)], /is kept whole/],
    [{ ...open, topography: { ymin: "0.3*abs(x)" } }, [], /not smooth; its corners are rounded to a radius of 0.04/],
  ])("choice %# is reported", async (domain, bodies, note) => {
    expect((await wallsOf(domain, bodies)).notes).toMatch(note);
  });

  it("20 random scenes are joined", async () => {
    for (let seed = 0; seed < 20; seed++) {
      const { domain, bodies } = joinedScene(seed, { isOpen: seed % 2 === 1 });
      await wallsOf(domain, bodies);
    }
  });

  it("a profile follows its points, in either order", async () => {
    const height = (x) => 0.2 + 0.1 * Math.sin(4 * x);
    const rows = Array.from(
      { length: 81 },
      (_, row) => `${1000 - 25 * row};${(1000 * height(1 - row / 40)).toFixed(2)}`,
    );
    const text = ["distance;height", ...rows].join("\r\n").replaceAll(".", ",");
    const { walls } = await wallsOf({ ...open, topography: profile(text, { scale: 0.001 }) });
    for (const { x, y } of walls[0].samples) if (Math.abs(x) <= 1) expect(Math.abs(y - height(x))).toBeLessThan(3e-4);
  });
});

describe("grids on walls that meet", () => {
  it.each([...slow(13), 58])("random scene %i has the region of its shapes, and carries a plane wave", async (seed) => {
    const { contains, ...scene } = joinedScene(seed);
    const { added, lost } = mismatchOf(
      await createGrid({ domain: scene.domain, bodies: scene.bodies, grid: scene.grid }),
      contains,
    );
    expect(added + lost).toBeLessThan(0.005);
    expect(await errorOf({ ...scene, wave: { ...scene.wave, endTime: 0.3 } })).toBeLessThan(sceneTolerance);
  });

  it.each([
    ["a soft body on a hard floor", halfBuried(4, "neumann")],
    ["a hard hillside", hillside(4, "neumann")],
  ])("%s keeps order 4", async (_name, problem) => {
    expect((await refinementStudy(problem, [1, 1.6])).order).toBeGreaterThan(3.5);
  });

  it("a marched bend carries a plane wave", async () => {
    const wave = planeWave(4, 3);
    const wall = { type: "dirichlet", value: wave.u };
    const scene = { ...junctionKinds["a marched bend"](wall, wall), grid: { spacing: 0.04 } };
    expect(await errorOf({ ...scene, ...startFrom(wave, 0.4) })).toBeLessThan(0.4 * sceneTolerance);
  });

  it.each(["a corner", "a blend into the floor", "a narrow duct"])("rough data decay beside %s", async (name) => {
    const scene = { ...junctionKinds[name]("neumann", "dirichlet"), grid: { spacing: 0.05 } };
    expectDecay(await roughRun(scene, 1500, 3, { method: "explicit" }));
  });

  it("multigrid has levels on a hillside that meets walls", async () => {
    const u = "sin(3*x + 1)*cos(3*y)";
    const { field, iterations, hierarchy } = await solve({
      domain: { ...room, boundary: { type: "dirichlet", value: u }, cornerRadius: 0.1, topography: { ymin: "0.1*x" } },
      grid: { spacing: 0.01 },
      poisson: { source: `18*${u}` },
    });
    expect([hierarchy.levels.length > 2, iterations < 8]).toEqual([true, true]);
    expect(await largestError(field, u)).toBeLessThan(1e-6);
  });

  it("a ground that leaves through the layers reflects as an endless one does", async () => {
    // At 20 points per wavelength, order 4 errs by about 2e-4 on the way to the furthest probe.
    expect(await levelGroundError("neumann", { spacing: 0.04 })).toBeLessThan(1e-3);
  });

  slowIt("a plane wave on a bump in a level ground is that on the bump and its image", async () => {
    const common = { grid: { spacing: 0.05 }, probes: [[0.3, 0.6]] };
    const helmholtz = { omega: 6, incident: { direction: [0.6, -0.8] } };
    const bodies = [circle([0, 0.2], 0.3, { cornerRadius: 0.2 })];
    const onFloor = await solve({ ...common, domain: { ...open, min: [-1, 0.2] }, bodies, helmholtz });
    const flat = await solve({ ...common, domain: { ...open, topography: { ymin: 0.2 } }, helmholtz });
    const alone = await solve({
      domain: { ...open, min: [-1, -0.8], ymin: "absorbing" },
      bodies,
      grid: common.grid,
      helmholtz,
      probes: [
        [0.3, 0.6],
        [0.3, -0.2],
      ],
    });
    const phases = [0.6, -0.2].map((y) => 6 * (0.6 * 0.3 - 0.8 * y));
    [Math.cos, Math.sin].forEach((wave, part) => {
      expect(onFloor.probes[0].u[part]).toBeCloseTo(alone.probes[0].u[part] + alone.probes[1].u[part], 3);
      expect(flat.probes[0].u[part]).toBeCloseTo(wave(phases[0]) + wave(phases[1]), 6);
    });
  });

  it("a point on either face of a screen thinner than a cell has its own side's value", async () => {
    const { sample } = await solve({
      domain: { ...room, xmin: { type: "dirichlet", value: 1 }, xmax: { type: "dirichlet", value: 2 } },
      bodies: [block([0, -1], [0.004, 2])],
      grid: { spacing: 0.05 },
      poisson: {},
    });
    expect(sample([0, 0.37])).toBeCloseTo(1, 8);
    expect(sample([0.004, 0.37])).toBeCloseTo(2, 8);
  });
});

const slope = { ...open, topography: { ymin: "0.1*x" } };
it.each([
  [
    { domain: slope, bodies: [circle([0, 0], 0.3, { boundary: "dirichlet" })] },
    /^bodies\[0\].boundary: differs from that of domain.topography.ymin/,
  ],
  [{ bodies: [circle([0, 0], 3)] }, /not inside the domain/],
  [{ bodies: [block([-2, -1], [0.1, 2]), block([0, -1], [2, 2])] }, /^bodies: they fill the whole domain/],
  [{ domain: { ...room, boundary: "periodic" }, bodies: [block([-1.1, -0.1], [1.1, 1.3])] }, /fill the whole domain/],
  [{ domain: { ...room, boundary: "periodic" }, bodies: [block([-5, 0.2], [5, 0.4])] }, /half a period/],
  [{ domain: { ...slope, ymin: "absorbing" } }, /^domain.topography.ymin: needs a wall/],
  [{ domain: { ...slope, xmin: "periodic", xmax: "periodic" } }, /must repeat across the periodic sides/],
  [{ domain: { ...room, topography: { ymin: "sqrt(x)" } } }, /is NaN at x = /],
  [{ domain: { ...room, topography: { ymin: "y" } } }, /^domain.topography.ymin: /],
  [
    { domain: { ...room, topography: profile("0 0\n0.5 0.1\n") } },
    /runs from x = 0 to 0.5, and the box from x = -1 to 1/,
  ],
  [
    { domain: { ...room, topography: profile("-1 0\n0.5 0.2\n0 0.4\n0 -0.1\n1 0\n") } },
    /line \d: the profile crosses itself/,
  ],
  [{ domain: slope, wave: undefined, helmholtz: { omega: 5, incident: { direction: [1, -1] } } }, /goes on for ever/],
  [
    {
      domain: slope,
      wave: undefined,
      helmholtz: { omega: 5, source: "exp(-50*(x^2 + (y - 0.6)^2))" },
      output: { farField: true },
    },
    /a far field needs open space/,
  ],
])("junction %# is refused", async (change, message) => {
  const error = await solve({ domain: room, grid: { spacing: 0.1 }, wave: { endTime: 0.1 }, ...change }).catch(
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
