import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { converge, solve } from "../src/index.js";
import { scratchFolder } from "./support/command.js";
import { largestError } from "./support/exact.js";
import { lineTransport, maxwellSquare, planeTransport, transverseMagnetic } from "./support/hermite-tables.js";
import { slowIt } from "./support/tiers.js";

const square = (boundary) => ({ shape: "box", min: [0, 0], max: [1, 1], boundary });

it("transport and Maxwell's equations have the published errors", async () => {
  expect((await planeTransport(3)).error / 2.58e-4).toBeCloseTo(1, 0.5);
  expect(await maxwellSquare(3, 0.125)).toBeLessThan(1.45e-6);
});

it("degrees adapt as published", async () => {
  const { error, meanDegree } = await lineTransport(1e-5);
  expect(error).toBeLessThan(2 * 4.8e-6);
  expect(meanDegree).toBeCloseTo(2.333, 1);
});

it("sound in a cube with hard and soft sides has its order, on both backends and with degrees that adapt", async () => {
  const exact = "cos(pi*x)*sin(2*pi*y)*cos(2*pi*z)*cos(3*pi*t)";
  const errorAt = async (cells, backend, adaptive) => {
    const { fields } = await solve(
      {
        domain: {
          shape: "box",
          min: [0, 0, 0],
          max: [1, 1, 1],
          boundary: "neumann",
          ymin: "dirichlet",
          ymax: "dirichlet",
        },
        grid: { spacing: 1 / cells },
        system: {
          equations: { p: "-(u_x + v_y + w_z)", u: "-p_x", v: "-p_y", w: "-p_z" },
          initial: { p: exact },
          endTime: 0.6,
          adaptive,
        },
      },
      { backend },
    );
    return largestError(fields.p, exact);
  };
  const [coarse, fine] = [await errorAt(6, "simd"), await errorAt(12, "simd")];
  expect(Math.log2(coarse / fine)).toBeGreaterThan(4.65);
  const adaptive = await errorAt(6, "simd", 1e-12);
  expect(adaptive / coarse).toBeCloseTo(1, 2);
  expect(await errorAt(6, "js", 1e-12)).toBeCloseTo(adaptive, 12);
});

it("converges at its order", async () => {
  const system = {
    equations: transverseMagnetic,
    initial: { Ez: "exp(-100*((x - 0.5)^2 + (y - 0.5)^2))" },
    endTime: 0.96,
    timeStep: 0.04,
  };
  const { observedOrder } = await converge(
    { domain: square("neumann"), grid: { spacing: 0.05, order: 7 }, system },
    { ratio: 1.5 },
  );
  expect(observedOrder).toBeGreaterThan(6.5);
});

it.each([
  [{ equations: { u: "u*u_x" } }, {}, /system.equations.u: "u" is not known/],
  [{ equations: { u: "u_x*u_y" } }, {}, /must be a sum of constants times first derivatives/],
  [{ equations: { u: "abs(u_x)" } }, {}, /must be a sum/],
  [{ equations: { u: "u_x + 1" } }, {}, /must be a sum/],
  [{ equations: { u: "u_z" } }, {}, /derivative along z/],
  [{ equations: { u: 0 } }, {}, /every speed is 0/],
  [{ equations: { u: "v_x", v: "-u_x" } }, {}, /not hyperbolic/],
  [{ equations: { at: "at_x" } }, {}, /cannot have a field named "at"/],
  [{ equations: {} }, {}, /system.equations: must be a mapping/],
  [{ initial: { v: 1 } }, {}, /system.initial.v: is not a known key/],
  [{ timeStep: 0.2 }, {}, /system.timeStep: is too long/],
  [{}, { domain: square("dirichlet") }, /look different in a mirror/],
  [{}, { domain: square("absorbing") }, /must be flat, and periodic, dirichlet or neumann/],
  [{ equations: transverseMagnetic }, { domain: square({ type: "dirichlet", value: 1 }) }, /with no value/],
  [
    {},
    { bodies: [{ shape: "circle", center: [0.5, 0.5], radius: 0.1, boundary: "neumann" }] },
    /solved in an empty box/,
  ],
  [{}, { grid: { spacing: 0.1, order: 4 } }, /must be odd/],
])("refuses %j with %j", async (change, rest, message) => {
  const system = { equations: { u: "u_x" }, endTime: 1, ...change };
  await expect(solve({ domain: square("periodic"), grid: { spacing: 0.1 }, system, ...rest })).rejects.toThrow(message);
});

slowIt("the command runs the example, and writes each field", () => {
  const { json, path } = scratchFolder(readFileSync("examples/cavity.yaml", "utf8"));
  const { probes, degrees, notes, files } = json("run", "case.yaml", "--out", "out", "--set", "output.width=80");
  expect(notes).toEqual([]);
  expect(Math.abs(probes[0].Ez)).toBeGreaterThan(1e-3);
  expect(Math.max(...degrees)).toBeLessThan(5);
  expect(files).toEqual(expect.arrayContaining(["field-Ez.png", "field-Hx.png", "field-Hy.png"]));
  expect(readFileSync(path("out/probes.csv"), "utf8")).toMatch(/^x,y,Ez,Hx,Hy\r?\n/);
});
