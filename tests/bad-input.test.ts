import { expect, it } from "vitest";
import { InputError, solve } from "../src/index.js";

const box = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "dirichlet" };
const good = { domain: box, grid: { spacing: 0.05 }, wave: { endTime: 0.2 } };
const circle = (center, radius) => ({ shape: "circle", center, radius, boundary: "neumann" });
const body = (shape) => ({ bodies: [{ boundary: "dirichlet", ...shape }] });
const wave = (keys) => ({ wave: { endTime: 0.2, ...keys } });
const mapping = (keys) => ({
  domain: undefined,
  grid: {},
  components: [{ shape: "mapping", cells: [20, 20], boundary: "dirichlet", ...keys }],
});

it.each([
  [{ gird: {} }, /^gird: is not a known key. Did you mean "grid"/],
  [{ wave: { end_time: 1 } }, /^wave.end_time: .*Did you mean "endTime"/],
  [{ wave: {} }, /^wave.endTime: is missing/],
  [{ wave: undefined }, /^wave: is missing/],
  [{ helmholtz: {} }, /^helmholtz: this version solves only the wave equation/],
  [wave({ method: "implicit" }), /^wave.method: must be explicit/],
  [{ grid: { spacing: 0.05, order: 3 } }, /^grid.order: must be 2, 4, 6 or 8, not 3/],
  [{ grid: { spacing: -1 } }, /^grid.spacing: must be a number above 0/],
  [{ grid: { spacing: "0,05" } }, /^grid.spacing: must be a number above 0, not "0,05"/],
  [{ grid: { spacing: 1e-6 } }, /^grid.spacing: .*at most 4 GiB. Use a spacing of/],
  [{ grid: { spacing: 2.5e-4 }, ...wave({ speed: "2 + x" }) }, /^grid.spacing: .*at most 4 GiB/],
  [wave({ endTime: 1e12 }), /^wave.endTime: would take/],
  [{ ...wave({ endTime: 1e7 }), probes: [[0, 0]] }, /^output.probeEvery: .*Set it to/],
  [{ domain: { ...box, boundary: "dirichlett" } }, /^domain.boundary: must be one of .*Did you mean "dirichlet"/],
  [{ domain: { ...box, boundary: { xmin: "neumann" } } }, /^domain.boundary: has no entry for xmax/],
  [{ domain: { ...box, xmin: "periodic" } }, /^domain.xmin: is periodic, so the opposite side/],
  [{ domain: { ...box, max: [1, -1] } }, /^domain.max: .*must be greater than min/],
  [{ domain: { ...box, max: [1, 1, 1] } }, /^domain.max: must be two coordinates/],
  [{ domain: { ...circle([0, 0], 1), boundary: "absorbing" } }, /^domain.boundary: .*Only the sides of a box/],
  [body({ shape: "circel" }), /^bodies\[0\].shape: .*Did you mean "circle"/],
  [body({ shape: "circle", center: [0, 0], radius: 0 }), /^bodies\[0\].radius: must be a number above 0/],
  [body({ shape: "circle", center: [0, NaN], radius: 0.2 }), /^bodies\[0\].center\[1\]: must be a number/],
  [body({ shape: "circle", center: [0, 0], radius: 0.2, material: {} }), /^bodies\[0\].material: /],
  [{ bodies: [circle([0.9, 0], 0.3)] }, /^bodies\[0\]: the body is not inside the domain/],
  [{ domain: circle([0, 0], 1), bodies: [circle([3, 0], 0.3)] }, /^bodies\[0\]: the body is not inside the domain/],
  [{ bodies: [circle([0, 0], 0.3), circle([0.4, 0], 0.3)] }, /^bodies\[1\]: the shape meets bodies\[0\] at \(0.2/],
  [{ bodies: [circle([0, 0], 0.1), circle([0, 0], 0.5)] }, /^bodies\[0\]: the body lies inside bodies\[1\]/],
  [body({ shape: "curve", x: "0.5*sin(2*s)", y: "0.5*sin(s)" }), /^bodies\[0\]: the shape crosses itself/],
  [body({ shape: "curve", x: "0.5*cos(2*s)", y: "0.5*sin(2*s)" }), /^bodies\[0\]: the shape crosses itself/],
  [body({ shape: "curve", x: "0.1*s", y: "0.5*sin(s)" }), /^bodies\[0\]: the curve is not closed/],
  [body({ shape: "curve", x: "0.5*cos(s)^3", y: "0.5*sin(s)^3" }), /^bodies\[0\]: the shape is not smooth/],
  [body({ shape: "curve", x: "0", y: "0" }), /^bodies\[0\]: the shape is not smooth/],
  [body({ shape: "curve", x: "sqrt(cos(s))", y: "sin(s)" }), /^bodies\[0\].x: is NaN at s = /],
  [
    body({
      shape: "polygon",
      points: [
        [0, 0],
        [0.5, 0.5],
        [0.5, 0],
        [0, 0.5],
      ],
    }),
    /^bodies\[0\].points: the polygon crosses itself at \(0.25, 0.25\)/,
  ],
  [
    body({
      shape: "polygon",
      points: [
        [0, 0],
        [0.2, 0],
        [0.5, 0],
      ],
    }),
    /^bodies\[0\].points: the polygon doubles back/,
  ],
  [body({ shape: "box", min: [0, 0], max: [0.4, 0.4], cornerRadius: 0.3 }), /^bodies\[0\].cornerRadius: .*at most 0.2/],
  [
    {
      probes: [
        [0, 0],
        [1.01, 0],
      ],
    },
    /^probes\[1\]: \(1.01, 0\) is outside the region/,
  ],
  [{ domain: { ...box, boundary: "absorbing" }, probes: [[1.05, 0]] }, /^probes\[0\]: .*outside the region/],
  [{ bodies: [circle([0, 0], 0.3)], probes: [[0.29, 0]] }, /^probes\[0\]: .*lies in a body/],
  [wave({ pointSources: [{ at: [2, 0], wavelet: 1 }] }), /^wave.pointSources\[0\].at: .*outside the region/],
  [
    wave({ pointSources: [{ at: [0, 0], wavelet: "ricker" }] }),
    /^wave.pointSources\[0\].wavelet.frequency: is missing/,
  ],
  [wave({ initial: { u: "log(x)" } }), /^wave.initial.u: is NaN at \(/],
  [wave({ initial: { u: () => "one" } }), /^wave.initial.u: the function returned "one"/],
  [wave({ source: "1/x" }), /^wave.source: is Infinity at \(0, /],
  [wave({ source: "x*sqrt(0.05 - t)" }), /^wave.source: is NaN at t = /],
  [{ domain: { ...box, boundary: { type: "neumann", value: "1/y" } } }, /^domain.boundary.value: is Infinity/],
  [wave({ speed: "x" }), /^wave.speed: is -.*must be positive/],
  [wave({ initial: { u: null } }), /^wave.initial.u: must be a finite number, or an expression.*not nothing/],
  [{ domain: { ...box, max: [-0.5, 99] }, output: { width: 800 } }, /^output.width: gives 800 × 160000 pixels/],
  [wave({ speed: 0 }), /^wave.speed: must be above 0/],
  [wave({ density: "1 + t" }), /^wave.density: "t" is not known here/],
  [mapping({ x: "(r - 0.5)^2", y: "s" }), /^components\[0\]: the mapping folds/],
  [
    mapping({ x: "r^2 + r", y: "s", rmin: "periodic", rmax: "periodic" }),
    /^components\[0\]: the mapping does not repeat/,
  ],
  [mapping({ x: "r", y: "s", cells: [3, 20] }), /^components\[0\].cells: order 4 needs at least 5/],
  [{ ...mapping({ x: "r", y: "s" }), domain: box }, /^domain: cannot be used with hand-built components/],
])("case %# is refused with %s", async (change, message) => {
  const error = await solve({ ...good, ...change }).catch((reason) => reason);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

it.each([null, 3, [], "text"])("%j is not a case", async (input) => {
  await expect(solve(input)).rejects.toThrow(/^A case must be a mapping/);
});

it("a formula need only be finite in the region, and during the run", async () => {
  const around = { bodies: [circle([0, 0], 0.4)], probes: [[0.6, 0]] };
  const keys = {
    speed: "1 + 0.1*sqrt(x^2 + y^2 - 0.12)",
    initial: { u: "log(x^2 + y^2)" },
    source: "t^2.5*sqrt(0.05 - t)/hypot(x, y)",
  };
  const { probes } = await solve({ ...good, ...around, ...wave({ ...keys, endTime: 0.05 }) });
  expect(probes[0].u).toBeCloseTo(Math.log(0.36), 3);
});
