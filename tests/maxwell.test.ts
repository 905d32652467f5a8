import { describe, expect, it } from "vitest";
import { divided, exponential, magnitude, minus, plus, scaled, times } from "../src/algebra/complex.js";
import { hankel } from "../src/algebra/hankel.js";
import { createGrid, solve } from "../src/index.js";
import { findResonances } from "../src/solvers/maxwell/resonances.js";
import { orderOf, probeError, rod, slab, square, strip } from "./support/maxwell.js";
import { bessel, cylinderSeries } from "./support/mie.js";
import { slow, slowIt } from "./support/tiers.js";

const probes = [
  [0.7, 0],
  [0, 0.6],
  [-0.6, 0.3],
  [0.2, 0.1],
];
const open = square(0.75, { type: "absorbing", cells: 24 });
const incident = { direction: [1, 0] };
const distance = (first, second) => magnitude(minus(first, second));

function expectScattering(response, series, tolerance) {
  expect(probeError(response.probes, series.at)).toBeLessThan(tolerance);
  expect(probeError(response.probes, series.at, 3)).toBeLessThan(tolerance);
  for (const name of ["scattering", "extinction"])
    expect(Math.abs(response.crossSections[name] / series[name] - 1)).toBeLessThan(tolerance);
}

describe("at one frequency", () => {
  slowIt("keeps an accuracy round a glass rod, and gives its far field", async () => {
    const series = cylinderSeries("Ez", 4, [[0.5, 2.25]]);
    const result = await solve({
      domain: square(0.75, "absorbing"),
      bodies: [rod(0.5, { index: 1.5 })],
      grid: { accuracy: 3e-3 },
      maxwell: { polarization: "Ez", omega: 4, incident },
      probes,
      output: { farField: 4 },
    });
    expect(result.accuracy.basis).toBe("second grid");
    expectScattering(result, series, 3e-3);
    result.farField.Ez.forEach((value, index) =>
      expect(distance(value, series.farField((index * Math.PI) / 2))).toBeLessThan(3e-3),
    );
    expect(distance(result.field.sample(probes[0]), result.probes[0].Ez)).toBeLessThan(1e-4);
    const { Ez, Hx, Hy } = result.sample(probes[1]);
    expect(result.fields.intensity().sample(probes[1])).toBeCloseTo(Math.hypot(...Ez, ...Hx, ...Hy) ** 2 / 4, 3);
  });

  it("solves a metal rod, whose permittivity is negative", async () => {
    const maxwell = { polarization: "Hz", omega: 4, incident, tolerance: 1e-4 };
    const result = await solve({
      domain: open,
      bodies: [rod(0.5, { epsilon: [-4, 1] })],
      grid: { spacing: 0.05 },
      maxwell,
      probes,
    });
    expectScattering(result, cylinderSeries("Hz", 4, [[0.5, [-4, 1]]]), 2e-3);
    expect(result.divergence).toBeLessThan(2e-3);
  });

  it.each([
    ["Ez", "electric", [0, 0, 1], ([H]) => times([0, 4], H)],
    ["Hz", "electric", [0, 1], ([, H]) => scaled(-6, H)],
    ["Hz", "magnetic", [0, 0, 1], ([H]) => times([0, 9], H)],
  ])("a dipole in %s, %s, gives Hankel's function", async (polarization, type, moment, exact) => {
    const maxwell = {
      polarization,
      omega: 4,
      tolerance: 1e-5,
      material: { epsilon: 2.25 },
      dipoles: [{ at: [0.013, 0.02], type, moment }],
    };
    const { probes: found } = await solve({
      domain: square(0.75, "absorbing"),
      grid: { spacing: 0.05 },
      maxwell,
      probes: [[0.713, 0.02]],
    });
    expect(distance(found[0][polarization], exact(bessel([6 * 0.7, 0], 2)[1]))).toBeLessThan(2e-3);
  });

  it.each(["Ez", "Hz"])("a substrate alone reflects a slanted wave in %s as Fresnel says", async (polarization) => {
    const { sample } = await solve({
      domain: open,
      bodies: [slab(0, 9, { index: 1.5 })],
      grid: { spacing: 0.1 },
      maxwell: { polarization, omega: 4, incident: { direction: [3, 4] } },
    });
    const passed = Math.sqrt(2.25 - 0.64) / (polarization === "Hz" ? 2.25 : 1);
    const echo = (0.6 - passed) / (0.6 + passed);
    const exact = times(
      exponential([0, 3.2 * 0.2]),
      plus(exponential([0, -2.4 * 0.3]), scaled(echo, exponential([0, 2.4 * 0.3]))),
    );
    expect(distance(sample([-0.3, 0.2])[polarization], exact)).toBeLessThan(1e-12);
  });
});

describe("a dipole among curved walls", () => {
  // By reciprocity, the far field towards −x is a multiple of what a plane wave along x makes at the dipole.
  it.each([
    ...slow(["Hz", "electric", [0.6, 0.1], [0.6, 0.8, 0], [-4, 1]]),
    ["Hz", "electric", [0.1, 0.15], [1, 0, 0], 2.25],
    ["Ez", "magnetic", [0.1, 0.58], [0, 1, 0], 2.25],
  ])("in %s, %s, at %j, radiates as the series says", async (polarization, type, at, moment, epsilon) => {
    const { farField } = await solve({
      domain: square(1, { type: "absorbing", cells: 24 }),
      bodies: [rod(0.4, { epsilon })],
      grid: { spacing: 0.05 },
      maxwell: { polarization, omega: 4, tolerance: 1e-4, dipoles: [{ at, type, moment }] },
      output: { farField: 2 },
    });
    const six = cylinderSeries(polarization, 4, [[0.4, epsilon]]).at(at);
    const received = moment.map((share, axis) =>
      scaled(type === "magnetic" ? -share : share, six[axis + (type === "magnetic" ? 3 : 0)]),
    );
    const exact = times(scaled(16 / Math.sqrt(32 * Math.PI), exponential([0, Math.PI / 4])), received.reduce(plus));
    expect(distance(farField[polarization === "Ez" ? "Ez" : "Ey"][1], exact) / magnitude(exact)).toBeLessThan(3e-3);
  });

  slowIt("gets a grid that is fine enough for it under grid.accuracy", async () => {
    const { probes: found, iterations } = await solve({
      domain: rod(0.5, "pec"),
      grid: { accuracy: 1e-2 },
      maxwell: { polarization: "Ez", omega: 2, dipoles: [{ at: [0.3, 0] }] },
      probes: [[0, 0]],
    });
    const [[J, H], [edgeJ, edgeH]] = [0.6, 1].map((x) => bessel([x, 0], 2).map(([value]) => value));
    const exact = times([0, 1], minus(H, divided(times(J, edgeH), edgeJ)));
    expect(distance(found[0].Ez, exact) / magnitude(exact)).toBeLessThan(1e-2);
    // No mode lies near ω, so there are few unless the filter lets others through.
    expect(iterations).toBeLessThan(6);
  });

  it.each([1e-3, 0.7, 5, 11.9, 12.1, 60])("has Hankel's functions at %f", (x) =>
    hankel(x).forEach((value, order) =>
      expect(distance(value, bessel([x, 0], 2)[1][order]) / magnitude(value)).toBeLessThan(1e-9),
    ),
  );
});

describe("a film in a strip", () => {
  const passed = 1 / (1 + (0.75 * Math.sin(4)) ** 2);
  it.each([
    ["absorbing", { omega: 4 }, 2],
    ["nonlocal", { omega: 4 }, 3],
    ["engquist-majda", { endTime: 30, spectrum: { omega: [4, 5] } }, 2],
    [
      "nonlocal",
      {
        endTime: 30,
        spectrum: { omega: 4 },
        incident: { ...incident, wavelet: { type: "chirp", omega: [3, 5], duration: 4 } },
      },
      2,
    ],
  ])("reflects and passes as Airy says, with ends that are %s, for %j", async (ends, rest, dimension) => {
    const side = (x) => ({ from: [x, 0, 0].slice(0, dimension), to: [x, 0.05, 0.05].slice(0, dimension) });
    const {
      spectrum: [{ reflection, transmission, fluxes }],
      notes,
    } = await solve({
      domain: strip(-1, 1, 0.05, ends, dimension),
      bodies: [slab(-0.2, 0.3, { index: 2 }, dimension)],
      grid: { spacing: 0.025 },
      maxwell: {
        ...(dimension === 2
          ? { polarization: "Hz", incident }
          : { incident: { direction: [1, 0, 0], polarization: [0, 1, 1] } }),
        ...rest,
      },
      fluxes: [side(0.1), side(0.7)],
    });
    expect(notes).toEqual([]);
    expect(Math.abs(transmission - passed) + Math.abs(reflection + passed - 1)).toBeLessThan(5e-4);
    for (const flux of fluxes) expect(flux / 0.05 ** (dimension - 1)).toBeCloseTo(passed / 2, 3);
  });

  it("gives SI units: a conductor on a mirror, in amperes and watts", async () => {
    const [omega, impedance] = [(2 * Math.PI * 299792458) / 0.03, 376.730313];
    const {
      spectrum: [
        {
          reflection,
          fluxes,
          probes: [{ Ez, Hy }],
        },
      ],
    } = await solve({
      domain: { ...strip(-20, 5, 0.25, "absorbing"), xmax: "pec" },
      bodies: [slab(0, 5, { epsilon: 3, conductivity: 0.8 })],
      grid: { spacing: 0.25 },
      maxwell: { units: "mm", polarization: "Ez", endTime: 2e-9, spectrum: { wavelength: 30 }, incident },
      fluxes: [{ from: [-10, 0], to: [-10, 0.25] }],
      probes: [[-7.5, 0]],
    });
    const [re, im] = [3, 0.8 / (8.8541878e-12 * omega)];
    const index = scaled(Math.hypot(re, im) ** 0.5, exponential([0, Math.atan2(im, re) / 2]));
    const trip = exponential(times([0, (4 * Math.PI * 5) / 30], index));
    const surface = divided(divided(minus([1, 0], trip), plus([1, 0], trip)), index);
    const echo = divided(minus(surface, [1, 0]), plus(surface, [1, 0]));
    expect(reflection).toBeCloseTo(magnitude(echo) ** 2, 3);
    expect(fluxes[0] / (0.25e-3 / (2 * impedance))).toBeCloseTo(1 - reflection, 3);
    expect(distance(Ez, times([0, 1], minus(echo, [1, 0])))).toBeLessThan(1e-3);
    expect(distance(scaled(impedance, Hy), times([0, 1], plus(echo, [1, 0])))).toBeLessThan(1e-3);
  });
});

describe("in time", () => {
  it.each([
    ["overset", 0.05, 2e-3],
    ["yee", 0.03, 5e-2],
  ])("one pulse gives a conducting rod's spectrum by %s", async (method, spacing, tolerance) => {
    const {
      spectrum,
      series,
      probes: last,
    } = await solve({
      domain: open,
      bodies: [rod(0.5, { epsilon: 2, conductivity: 1 })],
      grid: { spacing },
      maxwell: { polarization: "Hz", method, endTime: 18, spectrum: { omega: [3, 5] }, incident },
      probes,
    });
    for (const response of spectrum)
      expectScattering(response, cylinderSeries("Hz", response.omega, [[0.5, [2, 1 / response.omega]]]), tolerance);
    for (const name of ["Ey", "Hz"]) expect(series.values[0][name].at(-1)).toBeCloseTo(last[0][name], 4);
  });

  it("a pulse that meets a flat conductor comes back upside down, in E and not in H", async () => {
    const wavelet = (time) => Math.exp(-(((time - 1) / 0.2) ** 2));
    const { series } = await solve({
      domain: { ...strip(-1, 0.5, 0.02, "nonlocal"), xmax: "pec" },
      bodies: [slab(0, 1, { epsilon: 1 })],
      grid: { spacing: 0.02 },
      maxwell: { polarization: "Hz", endTime: 5, incident: { ...incident, wavelet } },
      probes: [
        [-0.5, 0],
        [0.25, 0],
      ],
    });
    [0.5, 1.25].forEach((delay, probe) =>
      series.times.forEach((time, sample) => {
        const [forth, back] = [wavelet(time - delay), wavelet(time - 3 + delay)];
        expect(
          Math.abs(series.values[probe].Ey[sample] - forth + back) +
            Math.abs(series.values[probe].Hz[sample] - forth - back),
        ).toBeLessThan(1e-3);
      }),
    );
  });

  it("finds the resonances of a drum", async () => {
    const { resonances } = await solve({
      domain: rod(1, "pec"),
      grid: { spacing: 0.06 },
      maxwell: {
        polarization: "Hz",
        endTime: 40,
        initial: { Hz: "exp(-20*((x - 0.3)^2 + (y - 0.1)^2))" },
        resonances: { omega: [1, 5] },
      },
      probes: [
        [0.5, 0.3],
        [-0.2, 0.6],
      ],
    });
    expect(resonances).toHaveLength(4);
    [1.8411838, 3.0542369, 3.831706, 4.2011889].forEach((omega, mode) =>
      expect(resonances[mode].omega).toBeCloseTo(omega, 3),
    );
  });

  it("finds the Q of decaying waves that a spectrum could not tell apart", () => {
    const waves = [
      [5, 0.01, 1],
      [5.03, 0.05, 0.2],
      [6.5, 0.002, 0.01],
      [14, 0, 30],
    ];
    const series = Float64Array.from({ length: 5000 }, (_, sample) =>
      waves.reduce(
        (sum, [omega, decay, size]) =>
          sum + size * Math.exp(-0.02 * sample * decay) * Math.cos(0.02 * sample * omega + size),
        0,
      ),
    );
    const found = findResonances([series], 0.02, [4, 8]);
    expect(found).toHaveLength(3);
    found.forEach(({ omega, q, amplitude }, mode) => {
      expect(omega).toBeCloseTo(waves[mode][0], 5);
      expect((2 * q * waves[mode][1]) / waves[mode][0]).toBeCloseTo(1, 2);
      expect(amplitude / waves[mode][2]).toBeCloseTo(1, 1);
    });
  });
});

describe("sound in bodies", () => {
  it("scatters from a slow, dense rod as the series says", async () => {
    const series = cylinderSeries("Hz", 3, [[0.5, 4]]);
    const result = await solve({
      domain: open,
      bodies: [rod(0.5, { speed: 0.5, density: 4 })],
      grid: { spacing: 0.05 },
      helmholtz: { omega: 3, incident, tolerance: 1e-4 },
      probes,
    });
    expect(
      probeError(
        result.probes.map(({ at, u }) => ({ at, Hz: u })),
        series.at,
        3,
      ),
    ).toBeLessThan(2e-3);
    expect(result.crossSections.scattering / series.scattering).toBeCloseTo(1, 2);
    expect(distance(result.field.farField(90), series.farField(Math.PI / 2))).toBeLessThan(2e-3);
  });

  // The field is cos(πx/2)⁶ cos(3t + 1), which has no slope at the interface. The source is strongest there.
  it("takes a volume source across an interface, at order 4", async () => {
    const shape = "cos(pi*x/2)^6";
    const bend = "(pi/2)^2 * (30*cos(pi*x/2)^4 - 36*cos(pi*x/2)^6)";
    const errorAt = async (spacing) => {
      const { probes: found, notes } = await solve({
        domain: strip(-1, 1, spacing, "dirichlet"),
        bodies: [slab(0, 1, { density: 3 })],
        grid: { spacing },
        wave: {
          initial: { u: `${shape} * cos(1)`, ut: `-3 * ${shape} * sin(1)` },
          source: `(-9*${shape} - ${bend}) * cos(3*t + 1)`,
          endTime: 1,
        },
        probes: [-0.3, 0.2].map((x) => [x, 0]),
      });
      expect(notes).toEqual([]);
      return Math.max(...found.map(({ at: [x], u }) => Math.abs(u - Math.cos((Math.PI * x) / 2) ** 6 * Math.cos(4))));
    };
    expect(orderOf([await errorAt(1 / 20), await errorAt(1 / 40)], [2, 1])).toBeGreaterThan(3.7);
  });

  it("takes a volume source and damping at one frequency, and says if the source meets a wall", async () => {
    const run = (source) =>
      solve({
        domain: strip(-1, 1, 0.02, "dirichlet"),
        bodies: [slab(0, 1, { speed: 0.5, damping: 2 })],
        grid: { spacing: 0.02 },
        helmholtz: { omega: 3, damping: 1, source },
        probes: [-0.5, 0.5].map((x) => [x, 0]),
      });
    // The field is sin(πx)⁶, which is flat enough at the interface and the walls to meet all of their conditions.
    const [shape, bend] = ["sin(pi*x)^6", "pi^2 * (30*sin(pi*x)^4 - 36*sin(pi*x)^6)"];
    const { probes: found, notes } = await run([
      `-9*${shape} - (1 - 0.75*(x > 0)) * ${bend}`,
      `-3*(1 + (x > 0)) * ${shape}`,
    ]);
    expect(notes).toEqual([]);
    for (const { u } of found) expect(distance(u, [1, 0])).toBeLessThan(1e-3);
    expect((await run("x")).notes).toEqual([expect.stringMatching(/^helmholtz.source.*has not died away at the wall/)]);
  });

  it.each([2, 3])("splits at a plane by the impedances, in %i dimensions", async (dimension) => {
    const {
      probes: [reflected, passed],
    } = await solve({
      domain: strip(-2, 2, 0.02, "dirichlet", dimension),
      bodies: [slab(0, 2, { speed: 0.5, density: 6 }, dimension)],
      grid: { spacing: 0.02 },
      wave: { initial: { u: "2*exp(-20*(x + 1)^2)" }, endTime: 1.8 },
      probes: [-0.8, 0.4].map((x) => [x, 0, 0].slice(0, dimension)),
    });
    expect(reflected.u).toBeCloseTo(0.5 - Math.exp(-20 * 0.4 ** 2), 3);
    expect(passed.u).toBeCloseTo(1.5, 3);
  });
});

describe("grids of several materials", () => {
  it.each([
    ["a coated rod round a wire", [rod(0.2, "pec", [0.05, 0]), rod(0.7), rod(0.45)], [undefined, 1, 2]],
    ["a rod near a film", [slab(-0.6, -0.4), rod(0.25)], [undefined, 0, undefined, 1]],
  ])("%s has a zone for each stretch of one material", async (_name, bodies, zones) => {
    const { composite } = await createGrid({ domain: square(1), bodies, grid: { spacing: 0.06 } });
    expect(composite.zones).toEqual(zones);
    expect(composite.overlaps.filter(({ donor, receiver }) => donor.zone !== receiver.zone)).toEqual([]);
  });

  it("the region holds every material, and no conductor", async () => {
    const bodies = [rod(0.6), { shape: "circle", center: [0, 0], radius: 0.25, boundary: "pec" }];
    const { region } = (await createGrid({ domain: square(1), bodies, grid: { spacing: 0.04 } })).composite;
    const places = [-1.1, -0.9, -0.4, -0.1, 0.1, 0.4, 0.9, 1.1];
    expect(places.filter((x) => region.contains(x, 0.05))).toEqual([-0.9, -0.4, 0.4, 0.9]);
  });

  it("a body that waves pass through unchanged is not seen, even across a periodic side", async () => {
    const { sample } = await solve({
      domain: square(0.75, "periodic"),
      bodies: [{ shape: "ellipse", center: [0.1, 0.6], radii: [0.4, 0.32], angle: 30, material: {} }],
      grid: { spacing: 0.05 },
      maxwell: { polarization: "Hz", endTime: 0.3, initial: { Ex: "-sin(4*pi*y/3)", Hz: "sin(4*pi*y/3)" } },
    });
    for (const y of [-0.7, -0.3, 0.3, 0.6])
      expect(sample([0.1, y]).Ex).toBeCloseTo(-Math.sin((4 * Math.PI * (y - 0.3)) / 3), 3);
  });
});
