// A small run in time for each kind of stepper.
export const openBox = { shape: "box", min: [-1, -0.8], max: [1, 0.8], boundary: { type: "absorbing", cells: 16 } };
export const disk = (more) => ({ shape: "circle", center: [0.2, 0], radius: 0.4, ...more });
export const pulse = "exp(-30*((x + 0.5)^2 + y^2))";
export const probes = [
  [-0.3, 0.4],
  [0.7, 0.2],
];

const drum = { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" };
const ricker = { type: "ricker", frequency: 2 };
const flash = { type: "gaussian", omega: 6, width: 0.15 };

const wave = (more, rest = {}) => ({
  domain: openBox,
  bodies: [disk({ boundary: { type: "dirichlet", value: "0.1*sin(5*t + x)*t^2" } })],
  grid: { spacing: 0.05 },
  wave: { initial: { u: pulse }, pointSources: [{ at: [-0.5, 0.4], wavelet: ricker }], endTime: 0.6, ...more },
  probes,
  ...rest,
});

const light = (material, more, rest = {}) => ({
  domain: openBox,
  bodies: [disk({ material })],
  grid: { spacing: 0.05 },
  maxwell: { polarization: "Hz", incident: { direction: [1, 0], wavelet: flash }, endTime: 2, ...more },
  probes,
  ...rest,
});

const atoms = {
  populations: [0.6, 0.4],
  transitions: { lower: 0, upper: 1, omega: 5, damping: 0.4, coupling: 3 },
  decays: [{ from: 1, to: 0, rate: 0.3 }],
};

export const runs = {
  explicit: wave({ source: "sin(3*t*x)*exp(-20*(x^2 + y^2))" }, { output: { energy: true, probeEvery: 3 } }),
  "an empty box": wave({}, { domain: { ...openBox, boundary: "neumann" }, bodies: [] }),
  "single precision": wave({ precision: "f32" }, { bodies: [] }),
  imex: wave({ method: "imex" }, { bodies: [disk({ radius: 0.08, boundary: "neumann" })] }),
  implicit: wave({ method: "implicit", timeStep: 0.06 }),
  "implicit, with multigrid": wave(
    { method: "implicit", timeStep: 0.1, pointSources: [] },
    { domain: { ...openBox, boundary: "dirichlet" }, bodies: [], grid: { spacing: 0.007 } },
  ),
  hermite: wave(
    { method: "hermite", pointSources: [], source: "sin(3*t*x)" },
    { domain: drum, bodies: [], grid: { spacing: 0.1, order: 3 } },
  ),
  "three dimensions": {
    domain: { shape: "sphere", center: [0, 0, 0], radius: 1, boundary: "neumann" },
    grid: { spacing: 0.14, order: 2 },
    wave: { initial: { u: "exp(-8*(x^2 + y^2 + z^2))" }, endTime: 0.5 },
    probes: [[0.1, 0.2, 0.9]],
  },
  "an accuracy": wave(
    { pointSources: [], highestFrequency: 2, endTime: 0.3 },
    { domain: drum, bodies: [], grid: { accuracy: 1e-2 } },
  ),
  "sound in a body": wave({}, { bodies: [disk({ material: { speed: 0.7 } })] }),
  system: {
    domain: { ...openBox, boundary: "dirichlet" },
    grid: { spacing: 0.1, order: 5 },
    system: { equations: { E: "V_x - U_y", U: "-E_y", V: "E_x" }, initial: { E: pulse }, endTime: 1, adaptive: 1e-6 },
    probes,
  },
  "light in a metal": light({ epsilon: 2, drude: { plasmaOmega: 3, damping: 0.5 } }, { spectrum: { omega: [5, 6] } }),
  "light in atoms": light({ epsilon: 2, atoms }, { polarization: "Ez" }),
  "light with nonlocal sides": light(
    { epsilon: 2 },
    { incident: undefined, dipoles: [{ at: [-1.2, 0], moment: [0, 1], wavelet: flash }] },
    {
      domain: {
        ...openBox,
        min: [-1.9, -0.8],
        boundary: { xmin: "nonlocal", xmax: "engquist-majda", ymin: "periodic", ymax: "periodic" },
      },
    },
  ),
  yee: light({ epsilon: 2 }, { method: "yee", spectrum: { omega: [5, 6] } }),
};

/** All that a result holds, its fields' values among it, less its timings. */
export function contentsOf(value) {
  if (typeof value === "function") return "function";
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(contentsOf);
  if (value.names) return value.names.map((name) => contentsOf(value.component(name)));
  if (value.blocks) return value.blocks().map(({ values }) => values);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, own]) => (key === "seconds" ? [] : [[key, contentsOf(own)]])),
  );
}

/** The same as bytes, which are quick to compare. */
export function bitsOf(value) {
  const bytes = (own) => Buffer.from(own.buffer, own.byteOffset, own.byteLength).toString("base64");
  return JSON.stringify(contentsOf(value), (_, own) => (ArrayBuffer.isView(own) ? bytes(own) : own));
}
