import { expect, it } from "vitest";
import { InputError, solve } from "../src/index.js";

const box = { shape: "box", min: [-1, -1], max: [1, 1], boundary: "dirichlet" };
const good = { domain: box, grid: { spacing: 0.05 }, wave: { endTime: 0.2 } };
const circle = (center, radius) => ({ shape: "circle", center, radius, boundary: "neumann" });
const body = (shape) => ({ bodies: [{ boundary: "dirichlet", ...shape }] });
const wave = (keys) => ({ wave: { endTime: 0.2, ...keys } });
const open = { ...box, boundary: "absorbing" };
const steady = (poisson, domain = box) => ({ wave: undefined, domain, poisson });
const harmonic = (keys, domain = box) => ({ domain, wave: undefined, helmholtz: { omega: 4, source: 1, ...keys } });
const planeWave = (direction) => ({ incident: { direction } });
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
  [{ maxwell: {} }, /^maxwell: cannot stand beside wave/],
  [{ helmholtz: { omega: 1 } }, /^helmholtz: cannot stand beside wave/],
  [harmonic({ omega: undefined }), /^helmholtz.omega: is missing/],
  [harmonic({ frequency: 3 }), /^helmholtz.frequency: .*Give omega, the angular frequency/],
  [harmonic({ omega: [1, -2] }), /^helmholtz.omega\[1\]: must be a number above 0/],
  [harmonic({ omega: 50 }), /^helmholtz.omega: 50 leaves 2.5 points per wavelength/],
  [harmonic({ omega: 1e-7, method: "explicit" }), /^helmholtz.omega: is so low for this grid/],
  [harmonic({ source: "t" }), /^helmholtz.source: /],
  [harmonic({ source: [1, 2, 3] }), /^helmholtz.source: must be one value, or a real and an imaginary part/],
  [harmonic({ damping: "x" }), /^helmholtz.damping: is -1 at/],
  [harmonic({ pointSources: [{ at: [2, 0] }] }), /^helmholtz.pointSources\[0\].at: .*outside the region/],
  [harmonic({ excitations: [{}] }), /^helmholtz.source: cannot stand beside excitations/],
  [harmonic({ omega: { from: 1, to: 2, count: 30 } }), /^probes: are missing, so 30 solves/],
  [harmonic({ omega: [2, 2], together: true }), /^helmholtz.together: needs frequencies that differ/],
  [harmonic({ krylov: "cg", damping: 1 }), /^helmholtz.krylov: cg needs a symmetric problem/],
  [harmonic({ method: "matexpre", periods: 2 }), /^helmholtz.periods: belongs to WaveHoltz/],
  [
    { ...harmonic({ method: "matexpre" }), bodies: [circle([0, 0], 0.05)] },
    /^helmholtz.method: matexpre needs cells of about one size/,
  ],
  [harmonic(planeWave([1, 0])), /^helmholtz.incident: a plane wave comes in through absorbing sides/],
  [harmonic(planeWave([0, 0]), open), /^helmholtz.incident.direction: must not be zero/],
  [harmonic(planeWave([1, 1]), { ...open, ymin: "neumann" }), /direction: .*would come out of the wall at ymin/],
  [harmonic(planeWave([1, 0]), { ...open, ymin: "dirichlet" }), /direction: .*only if that is neumann/],
  [
    harmonic(planeWave([2, 1]), { ...open, ymin: "periodic", ymax: "periodic" }),
    /direction: .*y part is 0.0+ or 0.785/,
  ],
  [
    harmonic({ ...planeWave([1, 0]), speed: "2 + y" }, open),
    /direction: a plane wave needs one medium .*helmholtz.speed/,
  ],
  [harmonic({ deflate: 200 }), /^helmholtz.deflate: needs a grid of/],
  [harmonic({ source: 1e-200 }), /^helmholtz: .*Choose units/],
  [{ ...harmonic({ tolerance: 0.1 }), grid: { accuracy: 1e-3 } }, /^helmholtz.tolerance: is larger than grid.accuracy/],
  [harmonic({ deflate: 2 }, open), /^helmholtz.deflate: needs a closed domain/],
  [harmonic({}, { ...box, xmin: { type: "dirichlet", value: "sin(t)" } }), /^domain.xmin.value: cannot use t/],
  [harmonic({}, { ...box, xmin: { type: "impedance", impedance: -1 } }), /^domain.xmin.impedance: .*give out energy/],
  [{ ...harmonic({}), output: { farField: true } }, /^output.farField: a far field needs open space/],
  [{ ...harmonic({}), output: { snapshots: 3 } }, /^output.snapshots: is for wave/],
  [
    { ...harmonic({}), bodies: [circle([0, 0], 0.3)], fluxes: [{ from: [-1, 0], to: [1, 0] }] },
    /^fluxes\[0\]: the line leaves/,
  ],
  [{ ...harmonic({}), grid: { accuracy: 1e-3, spacing: 0.1 } }, /^grid.accuracy: chooses the grid/],
  [{ ...harmonic({}), grid: { accuracy: 0.5 } }, /^grid.accuracy: must be a number from 1e-8 to 0.01/],
  [{ ...harmonic({ omega: 1e5 }), grid: { accuracy: 1e-6 } }, /^grid.accuracy: needs a spacing of .*4 GiB/],
  [{ grid: { accuracy: 1e-3 } }, /^wave.highestFrequency: is missing/],
  [{ domain: { ...box, xmin: "impedance" } }, /^domain.xmin: an impedance wall has a meaning only at one frequency/],
  [{ domain: { ...box, xmin: { type: "neumann", value: [0, 1] } } }, /^domain.xmin: a complex value/],
  [{ wave: undefined, domain: open, modes: { count: 1 } }, /^modes: need a closed domain/],
  [{ wave: undefined, modes: { count: 1, near: 100 } }, /^modes.near: .*points per wavelength/],
  [wave({ method: "spectral" }), /^wave.method: must be one of explicit, implicit, imex, hermite/],
  [{ ...wave({ method: "imex" }), grid: { spacing: 0.05, order: 6 } }, /^wave.method: imex steps are of order 2 or 4/],
  [wave({ cfl: 2 }), /^wave.cfl: must be at most 1.*the method implicit/],
  [wave({ method: "explicit", timeStep: 0.5 }), /^wave.timeStep: must be under 0.03/],
  [wave({ cfl: 0.5, timeStep: 0.01 }), /^wave.timeStep: cannot stand beside cfl/],
  [
    { ...wave({ timeStep: 0.01, highestFrequency: 1 }), grid: { accuracy: 1e-3 } },
    /^wave.timeStep: cannot stand beside grid.accuracy/,
  ],
  [harmonic({ stepsPerPeriod: 20 }), /^helmholtz.stepsPerPeriod: is for the method implicit/],
  [harmonic({ omega: [3, 5], together: true, method: "imex" }), /^helmholtz.together: cannot be used with imex/],
  [{ wave: undefined, modes: { count: 1, method: "imex" } }, /^modes.method: .*would change the modes/],
  [steady({}, open), /^poisson: needs a closed domain/],
  [
    steady({}, { ...box, xmin: { type: "dirichlet", value: "t" } }),
    /^domain.xmin.value: cannot use t in a steady problem/,
  ],
  [steady({}, { ...box, xmin: "impedance" }), /^domain.xmin: an impedance wall has a meaning only at one frequency/],
  [steady({ coefficient: "x" }), /^poisson.coefficient: is -1 at .*must be positive/],
  [steady({ coefficient: 0 }), /^poisson.coefficient: must be above 0/],
  [steady({ screening: -4 }), /^poisson.screening: .*use helmholtz/],
  [{ ...steady({}), poisson: null }, /^poisson: must be a mapping .* An empty one is written \{\}/],
  [{ ...steady({}), fluxes: [{ from: [0, 0], to: [0, 0.1] }] }, /^fluxes: are for helmholtz and maxwell/],
  [{ ...steady({}), output: { farField: true } }, /^output.farField: is for helmholtz and maxwell/],
  [steady({ speed: 2 }), /^poisson.speed: is for waves/],
  [steady({ source: "1/x" }), /^poisson.source: is Infinity at/],
  [steady({ source: 1e200 }), /^poisson: its sources and wall values are too large or too small/],
  [steady({ source: 1e-200 }), /^poisson: its sources and wall values are too large or too small/],
  [steady({ pointSources: [{ at: [3, 0] }] }), /^poisson.pointSources\[0\].at: .*outside the region/],
  [steady({ multigrid: { sweeps: [0, 0] } }), /^poisson.multigrid.sweeps: must not both be 0/],
  [
    steady({ coefficient: "2 + x", multigrid: { coarsening: "red-black" } }),
    /^poisson.multigrid.coarsening: red-black needs/,
  ],
  [{ grid: { spacing: 0.05, order: 10 } }, /^grid.order: must be 2, 4, 6 or 8, or else 3, 5, 7 or 9 .*not 10/],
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
  [{ domain: { ...box, max: [1, 1, 1] } }, /^domain.max: must have two coordinates/],
  [{ domain: { ...circle([0, 0], 1), boundary: "absorbing" } }, /^domain.boundary: .*Only the sides of a box/],
  [body({ shape: "circel" }), /^bodies\[0\].shape: .*Did you mean "circle"/],
  [body({ shape: "circle", center: [0, 0], radius: 0 }), /^bodies\[0\].radius: must be a number above 0/],
  [body({ shape: "circle", center: [0, NaN], radius: 0.2 }), /^bodies\[0\].center\[1\]: must be a number/],
  [
    body({ shape: "circle", center: [0, 0], radius: 0.2, material: {} }),
    /^bodies\[0\].boundary: cannot stand beside material/,
  ],
  [{ bodies: [circle([1.4, 0], 0.3)] }, /^bodies\[0\]: the body is not inside the domain/],
  [{ domain: circle([0, 0], 1), bodies: [circle([3, 0], 0.3)] }, /^bodies\[0\]: the body is not inside the domain/],
  [
    { bodies: [circle([0, 0], 0.3), { ...circle([0.4, 0], 0.3), boundary: "dirichlet" }] },
    /^bodies\[1\].boundary: differs from that of bodies\[0\], which it meets at \(0.2/,
  ],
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
