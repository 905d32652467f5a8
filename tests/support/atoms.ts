// Active media, after Xia and others, "High-order accurate schemes for Maxwell's equations with nonlinear active media and
// material interfaces". They have no exact solutions, so each grid is compared with the next.
import { range } from "../../src/algebra/arrays.js";
import { solve } from "../../src/index.js";
import { plainMatter } from "../../src/solvers/maxwell/matter.js";
import { pointFormula, rod, runOut, slab, square, strip, withTransient } from "./maxwell.js";

const samplesOf = (count, place) => range(count).map((index) => place((index + 0.5) / count));

/** E at t = 100 at each whole x from −200, from a soliton of the envelope in two-level atoms. */
export function soliton(spacing, order) {
  const sech = (z) => 1 / Math.cosh(z);
  const [E, P] = [
    (x, t) => 2 * sech(0.1 * (x - t / 2)) * Math.sin(x - t),
    (x, t) => 0.2 * Math.tanh(0.1 * (x - t / 2)) * sech(0.1 * (x - t / 2)) * Math.cos(x - t),
  ];
  const motion = (f) => ({
    values: [pointFormula(([x]) => f(x, 0))],
    rates: [pointFormula(([x]) => (8 * (f(x, 1e-3) - f(x, -1e-3)) - f(x, 2e-3) + f(x, -2e-3)) / 12e-3)],
  });
  const setting = {
    geometry: { domain: strip(-200, 600, spacing, "periodic"), grid: { spacing, order } },
    ...{ polarization: "Ez", endTime: 100 },
    matterOf: () => ({
      ...plainMatter(1, 1, [{ a0: 0, a1: 0, b0: 1, b1: 0, coupling: [0.01], exchange: [-1] }]),
      relaxation: [[0]],
      populations: [1],
    }),
    initialOf: () => ({
      field: motion(E),
      oscillators: [motion(P)],
      populations: [pointFormula(([x]) => 1 - 2 * sech(0.1 * x) ** 2)],
      magnetic: [],
    }),
  };
  return withTransient(setting, (transient, { components: [component] }) => {
    const [values] = runOut(transient).nodal(2);
    return range(800).map((x) => values[component.index([Math.round(x / spacing), 0])]);
  });
}

/** Four levels, pumped on one transition and lasing on another. A field of size 1 moves a good part of the atoms. */
export const fourLevels = {
  populations: [0.7, 0.05, 0.2, 0.05],
  transitions: [
    { lower: 0, upper: 3, omega: 12, damping: 1, coupling: 40 },
    { lower: 1, upper: 2, omega: 8, damping: 0.5, coupling: 30 },
  ],
  decays: [
    { from: 3, to: 2, rate: 2 },
    { from: 3, to: 0, rate: 0.3 },
    { from: 2, to: 1, rate: 0.2 },
    { from: 1, to: 0, rate: 2 },
  ],
};

/** The changes in E and in the populations at some probes from each grid to the next, and how far ΣN strays from 1. */
async function selfConvergence(caseAt, spacings, probes) {
  const runs = [];
  for (const spacing of spacings) runs.push((await solve({ ...caseAt(spacing), probes })).probes);
  const changeIn = (pick) =>
    runs
      .slice(1)
      .map((run, level) =>
        Math.max(
          ...run.flatMap((probe, at) =>
            pick(probe).map((value, which) => Math.abs(value - pick(runs[level][at])[which])),
          ),
        ),
      );
  const populations = runs.at(-1).flatMap((probe) => (probe.populations ? [probe.populations] : []));
  return {
    field: changeIn(({ Ex = 0, Ey = 0, Ez = 0 }) => [Ex, Ey, Ez]),
    populations: changeIn((probe) => probe.populations ?? []),
    stray: Math.max(...populations.map((held) => Math.abs(held.reduce((sum, share) => sum + share) - 1))),
    moved: Math.max(...populations.map(([ground]) => Math.abs(ground - populations[0][0]))),
  };
}

/** A pulse that varies along the plane x = 0 enters atoms there. */
export function activePlane(spacings, order, polarization) {
  const [dimension, width] = polarization === "all" ? [3, 1 / 3] : [2, 1];
  const across = `0.5*sin(2*pi*y/${width})${dimension === 3 ? ` + 0.5*cos(2*pi*z/${width})` : ""}`;
  const pulse = `exp(-40*(x + 0.75)^2) * (1 + ${across})`;
  const initial = { Ez: { Ez: `2*${pulse}` }, Hz: { Hz: `2*${pulse}` }, all: { Hz: `2*${pulse}`, Hy: pulse } }[
    polarization
  ];
  const caseAt = (spacing) => ({
    domain: strip(-1.5, 0.5, width, "pec", dimension),
    bodies: [slab(0, 1, { epsilon: 2, atoms: fourLevels }, dimension)],
    grid: { spacing, order },
    maxwell: { polarization: dimension === 2 ? polarization : undefined, endTime: 1, initial },
  });
  return selfConvergence(
    caseAt,
    spacings,
    samplesOf(400, (share) => [share - 0.601, (37.3 * share) % width, (23.7 * share) % width].slice(0, dimension)),
  );
}

const spiral = (radius) =>
  samplesOf(600, (share) => [Math.cos, Math.sin].map((wave) => radius * Math.sqrt(share) * wave(1440 * share)));

export function activeRod(spacings, order, polarization) {
  const caseAt = (spacing) => ({
    domain: square(1, "engquist-majda"),
    bodies: [rod(0.5, { epsilon: 2, atoms: fourLevels })],
    grid: { spacing, order },
    maxwell: {
      polarization,
      endTime: 1,
      incident: {
        direction: [1, 0],
        amplitude: 2,
        origin: [-0.5, 0],
        wavelet: { type: "gaussian", width: 0.14, delay: 0.6 },
      },
    },
  });
  return selfConvergence(caseAt, spacings, spiral(0.9));
}

/** An active core in a dispersive shell and a glass one, in a periodic strip with exact ends. */
export function layeredDisk(spacings, order) {
  const caseAt = (spacing) => ({
    domain: {
      shape: "box",
      min: [-1.75, -1.5],
      max: [1.75, 1.5],
      boundary: "periodic",
      xmin: "nonlocal",
      xmax: "nonlocal",
    },
    bodies: [
      rod(0.6, { epsilon: 3 }),
      rod(0.5, { epsilon: 4, poles: { a0: 9, a1: 0.7, b0: 16, b1: 1 } }),
      rod(0.4, { epsilon: 2, atoms: fourLevels }),
    ],
    grid: { spacing, order, wallResolution: spacings[0] / spacing },
    maxwell: {
      polarization: "Hz",
      endTime: 3.8,
      incident: { direction: [1, 0], origin: [-3, 0], wavelet: "exp(-50*t^2) * cos(4*pi*t)" },
    },
  });
  return selfConvergence(caseAt, spacings, [
    ...spiral(0.7),
    ...samplesOf(200, (share) => [-1.75 + 3.5 * share, 2.9 * ((17.3 * share) % 1) - 1.45]),
  ]);
}
