// A small case for each solver, and a change to it for each feature. Both are known by their names in docs/features.md.
import { InputError, solve } from "../../src/index.js";

const pulse = "exp(-10*(x^2 + y^2))";
const inTime = (method) => ({ wave: { method, initial: { u: pulse }, endTime: 0.2, highestFrequency: 1 } });
const atFrequency = (method) => ({ helmholtz: { method, omega: 3, source: pulse } });
const light = (keys) => ({ maxwell: { polarization: "Ez", ...keys } });
const flash = { initial: { Ez: pulse }, endTime: 0.2, highestFrequency: 1 };

export const solvers = {
  Explicit: inTime("explicit"),
  Implicit: inTime("implicit"),
  Hermite: inTime("hermite"),
  WaveHoltz: atFrequency(undefined),
  MatExPre: atFrequency("matexpre"),
  Modes: { modes: { count: 1 } },
  Poisson: { poisson: { source: 1 } },
  "Light in time": light(flash),
  "Light at ω": light({ omega: 3, dipoles: [{ at: [-0.5, 0.1] }] }),
  Yee: light({ ...flash, method: "yee" }),
  System: { system: { equations: { p: "u_x + v_y", u: "p_x", v: "p_y" }, initial: { p: pulse }, endTime: 0.2 } },
};

export function caseOf(solver) {
  const problem = structuredClone(solvers[solver]);
  const boundary = problem.maxwell ? "pec" : "dirichlet";
  return {
    domain: { shape: "box", min: [-1.2, -1.2], max: [1.2, 1.2], boundary },
    grid: { spacing: 0.08 },
    ...problem,
  };
}

const blockOf = (input) => Object.values(input).at(2);
const wallOf = ({ domain }) => domain.boundary;
const circle = (center, keys) => ({ shape: "circle", center, radius: 0.4, ...keys });
const side = (xmax) => (input) => Object.assign(input.domain, { xmax });

function withCircleAt(center) {
  return (input) => {
    input.bodies = [circle(center, { boundary: wallOf(input) })];
    // MatExPre takes only cells of about one size.
    if (input.helmholtz?.method) input.grid.spacing = 0.04;
  };
}

function inSpace(input) {
  // A dipole needs room.
  const half = input.maxwell?.dipoles ? 1.2 : 0.4;
  Object.assign(input.domain, { min: [-1.2, -1.2, -half], max: [1.2, 1.2, half] });
  input.grid.order = input.system || input.wave?.method === "hermite" ? 3 : 2;
  input.grid.spacing = 0.1;
  if (!input.maxwell) return;
  delete input.maxwell.polarization;
  if (input.maxwell.dipoles)
    input.maxwell.dipoles = [{ at: [-0.55, -0.55, -0.55], moment: [0, 0, 1], type: "magnetic" }];
}

/** Each changes a case in place, and may return options for `solve`. */
export const features = {
  "Curved walls": withCircleAt([0.3, 0]),
  "Walls that meet the box": withCircleAt([0.4, -1.2]),
  Topography: (input) => void (input.domain.topography = { ymin: "-1 + 0.05*cos(pi*x/1.2)" }),
  "Hand-built components": (input) => {
    input.components = [{ ...input.domain, cells: [30, 30] }];
    Object.assign(input, { domain: undefined, grid: {} });
  },
  "A box in three dimensions": inSpace,
  "Curved walls in three dimensions": (input) => {
    inSpace(input);
    input.bodies = [{ shape: "cylinder", center: [0.3, 0.3, 0], radius: 0.35, boundary: wallOf(input) }];
  },
  "Absorbing sides": (input) => void side("absorbing")(input),
  "Periodic sides": (input) => void Object.assign(input.domain, { ymin: "periodic", ymax: "periodic" }),
  "Values on walls": (input) => void side({ type: "dirichlet", value: "y^2 - 1.44" })(input),
  "Robin walls": (input) => void side({ type: "robin", alpha: 1 })(input),
  "Impedance walls": (input) => void side("impedance")(input),
  "A medium that varies": (input) => {
    if (input.maxwell) input.maxwell.material = { epsilon: "1 + 0.1*x" };
    else if (input.system) input.system.equations.u = "(1 + 0.1*x)*p_x";
    else blockOf(input)[input.poisson ? "coefficient" : "speed"] = "1 + 0.1*x";
  },
  "Bodies with materials": (input) => {
    input.bodies = [circle([0.45, 0], { material: input.maxwell ? { epsilon: 2 } : { speed: 0.8 } })];
    if (input.helmholtz) input.helmholtz.source = "exp(-40*((x + 0.5)^2 + y^2))";
  },
  "Point sources": (input) => {
    const wavelet = blockOf(input).endTime && { wavelet: { type: "ricker", frequency: 0.5 } };
    blockOf(input)[input.maxwell ? "dipoles" : "pointSources"] = [{ at: [-0.5, 0.1], ...wavelet }];
  },
  "An incident plane wave": (input) => {
    const wavelet = blockOf(input).endTime && { wavelet: { type: "ricker", frequency: 0.5 } };
    input.domain.boundary = input.modes || input.poisson || input.system ? "dirichlet" : "absorbing";
    blockOf(input).incident = { direction: [1, 0], ...wavelet };
  },
  "`grid.accuracy`": (input) => void (input.grid = { accuracy: 1e-2 }),
  "Single precision": (input) => void (blockOf(input).precision = "f32"),
  Checkpoints: () => ({ onCheckpoint() {} }),
};

/** Whether the product sets a case up and starts on it. If not, it must say that the input is at fault. */
export async function refusalOf(input, options) {
  const controller = new AbortController();
  const onProgress = ({ phase, fraction }) => phase === "solve" && fraction > 0 && controller.abort();
  try {
    await solve(input, { ...options, signal: controller.signal, onProgress });
  } catch (error) {
    if (error instanceof InputError) return error.message;
    if (error.code !== "aborted") throw error;
  }
  return undefined;
}
