// Cases that between them use all that can be divided among ranks. Their bodies lie in the middle, where the blocks meet.
const square = (boundary, more = {}) => ({ shape: "box", min: [-1, -1], max: [1, 1], boundary, ...more });
const cube = (boundary, half = 1) => ({ shape: "box", min: [-half, -half, -half], max: [half, half, half], boundary });
const circle = (more, center = [0.1, 0.03], radius = 0.35) => ({ shape: "circle", center, radius, ...more });
const ellipse = (more) => ({ shape: "ellipse", center: [0.1, 0], radii: [0.3, 0.5], angle: 20, ...more });
const sphere = (more, radius = 0.5) => ({ shape: "sphere", center: [0.05, 0.02, -0.03], radius, ...more });
const thin = { type: "absorbing", cells: 16 };
const pulse = { u: "exp(-40*((x + 0.6)^2 + (y - 0.1)^2))" };
const ricker = { type: "ricker", frequency: 2 };
const grid = { spacing: 0.025 };
const probes = [
  [-0.5, 0.5],
  [0.7, -0.1],
  [0.1, 0.62],
  [0, -0.7],
];
const solidProbes = [
  [-0.7, 0.3, 0.1],
  [0.1, 0.1, 0.65],
  [0.6, -0.4, -0.3],
];
const ends = { xmin: "periodic", xmax: "periodic" };

/** Runs in time, which must agree to round-off. */
export const inTime = {
  soundRoundEllipse: {
    domain: square(thin, { ymin: "neumann" }),
    bodies: [ellipse({ boundary: "dirichlet" })],
    grid,
    wave: { initial: pulse, endTime: 1.5 },
    probes,
    output: { energy: true, snapshots: 2 },
  },
  soundRoundSphere: {
    domain: cube("dirichlet", 1.2),
    bodies: [sphere({ boundary: "neumann" })],
    grid: { spacing: 0.06 },
    wave: { initial: { u: "exp(-12*((x + 0.8)^2 + y^2 + z^2))" }, endTime: 0.6 },
    probes: solidProbes,
  },
  lightInMetal: {
    domain: square(thin),
    bodies: [ellipse({ material: { drude: { plasmaOmega: 6, damping: 1 } } })],
    grid,
    maxwell: {
      polarization: "Hz",
      incident: { direction: [1, 0.3], wavelet: ricker },
      spectrum: { omega: [8, 10] },
      endTime: 2.2,
    },
    probes,
  },
  sourcesAndWallData: {
    domain: {
      shape: "circle",
      center: [0, 0],
      radius: 1,
      boundary: { type: "robin", alpha: 2, value: "sin(5*t)^6*x" },
    },
    bodies: [circle({ boundary: { type: "dirichlet", value: "sin(4*t)^6" } }, [0.1, 0.03], 0.25)],
    grid,
    wave: {
      speed: "1 + 0.2*x*y",
      initial: { ut: pulse.u },
      source: "exp(-9*(x^2 + (y - t)^2))*sin(3*t)^4 ",
      pointSources: [{ at: [-0.18, 0.01], wavelet: ricker }],
      endTime: 1,
    },
    probes,
  },
  periodicInSingles: {
    domain: square("periodic"),
    bodies: [circle({ boundary: "dirichlet" }, [0.9, 0.03])],
    grid: { spacing: 0.02 },
    wave: { initial: pulse, pointSources: [{ at: [0, 0], wavelet: ricker }], endTime: 1.2, precision: "f32" },
    probes: probes.with(1, [0.4, 0.97]),
  },
  periodic: {
    domain: square("periodic"),
    bodies: [circle({ boundary: "dirichlet" }, [0.9, 0.93]), ellipse({ boundary: "neumann" })],
    grid: { spacing: 0.02 },
    wave: { initial: pulse, source: "exp(-30*(x^2 + (y + 0.7)^2))*sin(6*t)^4", endTime: 1.2 },
    probes,
    output: { energy: true, snapshots: 1 },
  },
  cornersAtOrder8: {
    domain: square("neumann"),
    bodies: [
      { shape: "box", min: [-0.2, -0.3], max: [0.4, 0.3], boundary: "neumann" },
      circle({ boundary: "neumann" }, [-0.5, -1], 0.3),
    ],
    grid: { spacing: 0.02, order: 8 },
    wave: { initial: pulse, endTime: 0.25 },
    probes,
  },
  narrowGapAtOrder2: {
    domain: square(thin),
    bodies: [circle({ boundary: "neumann" }, [-0.1, 0], 0.2), circle({ boundary: "dirichlet" }, [0.33, 0], 0.2)],
    grid: { spacing: 0.025, order: 2 },
    wave: { initial: pulse, method: "explicit", endTime: 0.8 },
    probes,
  },
  hillside: {
    domain: square(thin, { ymax: "dirichlet", topography: { ymax: "0.75 + 0.1*tanh(3*x)" } }),
    grid: { spacing: 0.02, order: 6 },
    wave: { pointSources: [{ at: [0, 0.7], wavelet: ricker }], endTime: 1.4 },
    probes,
  },
  handBuilt: {
    components: [
      { shape: "box", min: [-1, -1], max: [1, 1], cells: [90, 90], ...ends, ymin: "neumann", ymax: "dirichlet" },
      { shape: "annulus", center: [0.1, 0], radii: [0.3, 0.5], cells: [120, 12], inner: "dirichlet" },
    ],
    wave: { initial: pulse, endTime: 1 },
    probes,
  },
  toAnAccuracy: {
    domain: square("dirichlet"),
    bodies: [circle({ boundary: "neumann" })],
    grid: { accuracy: 1e-2 },
    wave: { initial: { u: "exp(-90*((x + 0.62)^2 + y^2))" }, highestFrequency: 3, method: "explicit", endTime: 0.6 },
    probes,
  },
  soundInBody: {
    domain: square("neumann"),
    bodies: [circle({ material: { speed: 0.7, density: 2 } })],
    grid,
    wave: { initial: pulse, source: "exp(-60*(x^2 + (y + 0.7)^2))*sin(6*t)^4", endTime: 1 },
    probes,
  },
  lightInLayers: {
    domain: square("nonlocal", { ymin: "periodic", ymax: "periodic" }),
    bodies: [
      { shape: "box", min: [0.2, -1], max: [0.55, 1], material: { index: 1.5 } },
      circle({ boundary: "pec" }, [-0.35, 0], 0.2),
    ],
    grid,
    maxwell: { polarization: "Hz", incident: { direction: [1, 0], wavelet: ricker }, endTime: 2.5 },
    probes,
  },
  atomsAndDipoles: {
    domain: square("engquist-majda", { ymin: "pec" }),
    bodies: [
      circle({
        material: {
          epsilon: 2,
          atoms: {
            populations: [0.6, 0.4],
            transitions: { lower: 0, upper: 1, omega: 8, damping: 0.4, coupling: 3 },
          },
        },
      }),
    ],
    grid,
    maxwell: {
      polarization: "Ez",
      initial: { Hy: "0.1*exp(-40*(x^2 + (y + 0.6)^2))" },
      dipoles: [{ at: [0.1, 0], amplitude: 0.01, wavelet: ricker }],
      endTime: 1.8,
    },
    probes: [...probes, [0.3, 0.1]],
  },
  tooSmallToCut: {
    domain: square("pec", { xmax: "engquist-majda" }),
    grid: { spacing: 0.125 },
    maxwell: { polarization: "Hz", initial: { Hz: "exp(-4*(x^2 + y^2))" }, endTime: 2 },
    probes,
  },
  lightRoundSphere: {
    domain: cube("pmc", 1.2),
    bodies: [sphere({ boundary: "pec" })],
    grid: { spacing: 0.065 },
    maxwell: { initial: { Hz: "exp(-12*((x + 0.8)^2 + y^2 + z^2))" }, endTime: 0.4 },
    probes: solidProbes,
  },
  longDuct: {
    domain: { shape: "box", min: [-4, -0.7], max: [4, 0.7], boundary: "neumann", xmax: thin },
    bodies: [circle({ boundary: "dirichlet" })],
    grid,
    wave: { initial: pulse, pointSources: [{ at: [1.5, 0], wavelet: ricker }], endTime: 2 },
    probes,
  },
  lightInSphere: {
    domain: cube("pec", 1.3),
    bodies: [sphere({ material: { index: 1.3 } }, 0.62)],
    grid: { spacing: 0.075 },
    maxwell: { initial: { Hz: "exp(-12*((x + 0.8)^2 + y^2 + z^2))" }, endTime: 0.25 },
    probes: solidProbes,
  },
  soundRoundTube: {
    domain: { ...cube("dirichlet"), xmin: thin, xmax: thin },
    bodies: [{ shape: "cylinder", axis: "x", center: [0, 0.05, 0], radius: 0.35, boundary: "neumann" }],
    grid: { spacing: 0.05 },
    wave: {
      pointSources: [{ at: [0, 0.05, 0.45], wavelet: { type: "ricker", frequency: 1.5, delay: 0.5 } }],
      endTime: 0.7,
    },
    probes: solidProbes.with(0, [-0.7, 0.5, 0.1]),
  },
  insideEllipsoid: {
    domain: {
      shape: "ellipsoid",
      center: [0, 0, 0],
      radii: [1, 0.9, 0.8],
      boundary: { type: "dirichlet", value: "sin(3*(x - t))" },
    },
    grid: { spacing: 0.06 },
    wave: { initial: { u: "sin(3*x)", ut: "-3*cos(3*x)" }, endTime: 0.3 },
    probes: solidProbes,
    output: { energy: true, snapshots: 1 },
  },
};

const tolerance = 1e-9;

/** They take minutes. */
export const costly = ["lightInSphere", "scatteringInSpace"];

/** Iterations, which must agree to about their tolerance. */
export const atOneFrequency = {
  scattering: {
    domain: square(thin),
    bodies: [ellipse({ boundary: "dirichlet" })],
    grid: { spacing: 0.04 },
    helmholtz: { omega: 9, incident: { direction: [1, 0.2] }, tolerance },
    probes,
    fluxes: [{ from: [0.7, -0.8], to: [0.7, 0.8] }],
    output: { farField: 4 },
  },
  sweep: {
    domain: square("dirichlet"),
    bodies: [circle({ boundary: "neumann" })],
    grid: { spacing: 0.06 },
    helmholtz: {
      omega: [4, 5, 6, 7],
      damping: 2,
      source: "exp(-20*((x + 0.6)^2 + y^2))",
      method: "implicit",
      tolerance,
    },
    probes,
  },
  lossyRoom: {
    domain: square({ type: "impedance", impedance: [2, 1] }),
    bodies: [circle({ boundary: { type: "robin", alpha: 1, value: "x" } }, [0.1, 0], 0.12)],
    grid: { spacing: 0.04 },
    helmholtz: { omega: 7, damping: "1 + x^2", speed: "1 + 0.1*y", pointSources: [{ at: [-0.06, 0] }], tolerance },
    probes,
  },
  twoInTurn: {
    domain: square("neumann"),
    bodies: [circle({ boundary: "dirichlet" })],
    grid: { spacing: 0.05 },
    helmholtz: { omega: [2.5, 3.1], pointSources: [{ at: [-0.7, 0.6] }], tolerance },
    probes,
  },
  together: {
    domain: square("dirichlet"),
    grid: { spacing: 0.04 },
    helmholtz: { omega: [3, 5.5], together: true, krylov: "cg", source: "x + y^2", tolerance },
    probes,
  },
  lightOnRod: {
    domain: square(thin),
    bodies: [circle({ material: { index: [1.5, 0.1] } })],
    grid: { spacing: 0.04 },
    maxwell: { polarization: "Hz", omega: 7, incident: { direction: [1, 0] }, tolerance },
    probes,
    output: { farField: 4 },
  },
  lightSweep: {
    domain: square(thin),
    bodies: [circle({ boundary: "pec" })],
    grid: { spacing: 0.05 },
    maxwell: { polarization: "Ez", omega: [5, 6, 7], dipoles: [{ at: [-0.65, 0] }], tolerance },
    probes,
  },
  soundSweepInBody: {
    domain: square(thin),
    bodies: [circle({ material: { speed: 0.8, density: 2 } })],
    grid: { spacing: 0.05 },
    helmholtz: { omega: [5, 6], incident: { direction: [1, 0] }, tolerance },
    probes,
    fluxes: [{ from: [0.1, -0.8], to: [0.1, 0.8] }],
  },
  scatteringInSpace: {
    domain: cube(thin, 0.9),
    bodies: [sphere({ boundary: "dirichlet" }, 0.45)],
    grid: { spacing: 0.09 },
    helmholtz: { omega: 6, incident: { direction: [1, 0, 0] }, tolerance: 1e-7 },
    probes: solidProbes,
    output: { farField: 4 },
  },
};

const [kx, ky, kz] = [10, 14, 18].map((count) => count * Math.PI);
const standing = `sin(${kx}*x)*sin(${ky}*y)*sin(${kz}*z)*cos(${Math.hypot(kx, ky, kz)}*t)`;

/** A standing wave in a soft cube of 580³ cells, which a sphere's wall is made to follow for two and a half periods. */
export const beyondOneEngine = {
  input: {
    domain: cube("dirichlet"),
    bodies: [sphere({ boundary: { type: "dirichlet", value: standing } }, 0.2)],
    grid: { spacing: 1 / 290 },
    wave: { initial: { u: standing }, endTime: 0.2 },
  },
  exact: ([x, y, z], time) =>
    Math.sin(kx * x) * Math.sin(ky * y) * Math.sin(kz * z) * Math.cos(Math.hypot(kx, ky, kz) * time),
  /** Its phase error is ωt (kh)⁴/180 = 4.6e-4 at most, were it all along one axis. */
  allowedError: 5e-4,
};

function numbersIn(value) {
  if (typeof value === "number") return [value];
  return value && typeof value === "object" ? Object.values(value).flatMap(numbersIn) : [];
}

/** What is compared of a result: its grid, and groups of numbers that are each judged against their largest. */
export function readingsOf(result) {
  const responses = result.solutions ?? result.spectrum ?? [];
  const withoutPlaces = (probes) => probes.map((probe) => ({ ...probe, at: undefined }));
  const groups = {
    probes: withoutPlaces(result.probes),
    series: result.series?.values,
    energy: result.energy?.values,
    raster: result.raster({ width: 48 }).values.map((value) => value || 0),
    lastField: responses.at(-1)?.field?.sample(result.probes[0].at),
    responses: responses.map(({ probes }) => withoutPlaces(probes)),
    powers: responses.map(({ fluxes, crossSections }) => [fluxes, crossSections]),
    farFields: responses.map(({ farField }) => ({ ...farField, angles: undefined })),
  };
  return {
    grid: {
      ...result.grid,
      spacing: result.grid.spacing.toPrecision(9),
      sizeRatio: result.grid.sizeRatio.toPrecision(9),
    },
    ranks: result.ranks,
    blocks: result.field.blocks().map(({ name }) => name),
    notes: result.notes,
    numbers: Object.fromEntries(Object.entries(groups).map(([name, values]) => [name, numbersIn(values)])),
  };
}
