// A manufactured solution for four-level atoms in a body of ε = 2. With θ = ωt + φ, everywhere
//
//   E = e(x) cos θ, a mode of the empty conducting box        and in the body        N = n + m g(x) cos 2θ
//
// Each transition's p is its exact response to those, at ω and 3ω. What is left over in the equations of E and N is the
// forcing, a sum of harmonics of ω. The solver carries that itself, in further oscillators and levels that run freely.
import { dot, range } from "../../src/algebra/arrays.js";
import { divided, exponential, plus, scaled, times } from "../../src/algebra/complex.js";
import { pointAt } from "../../src/geometry/formula.js";
import { activePoints, forEachBatch } from "../../src/operators/field-points.js";
import { fillOverlaps } from "../../src/solvers/maxwell/state.js";
import { axesOf, pointFormula, rod, runOut, slab, vacuum, withTransient } from "./maxwell.js";

const [epsilon, phase, endTime] = [2, 0.4, 1];
const [means, swings] = [
  [0.6, 0.1, 0.2, 0.1],
  [0.2, -0.05, 0.1, -0.08],
];
const transitions = [
  { b0: 81, b1: 1, coupling: [30, 0, 0, -30], exchange: [-0.2, 0, 0, 0.2] },
  { b0: 16, b1: 0.5, coupling: [0, 20, -20, 0], exchange: [0, -0.3, 0.3, 0] },
];
const rates = [
  [0, 2, 0, 0.3],
  [0, -2, 0.2, 0],
  [0, 0, -0.2, 2],
  [0, 0, 0, -2.3],
];

/** Each level's forcing takes five more: its mean, and both parts of its harmonics at 2ω and 4ω. */
const carriers = 5;
const levels = means.length * (1 + carriers);

function matterOf(omega) {
  const relaxation = range(levels).map((row) => range(levels).map((column) => rates[row]?.[column] ?? 0));
  means.forEach((_, level) => {
    const first = means.length + carriers * level;
    for (const carrier of [0, 1, 3]) relaxation[level][first + carrier] = 1;
    for (const harmonic of [2, 4]) {
      relaxation[first + harmonic - 1][first + harmonic] = harmonic * omega;
      relaxation[first + harmonic][first + harmonic - 1] = -harmonic * omega;
    }
  });
  const padded = (given = []) => range(levels).map((level) => given[level] ?? 0);
  const oscillators = [...transitions, ...[1, 3].map((harmonic) => ({ b0: (harmonic * omega) ** 2, b1: 0 }))];
  return {
    ...{ epsilon, mu: 1, relaxation, populations: padded(means) },
    oscillators: oscillators.map((one) => ({
      ...{ a0: 0, a1: 0, ...one },
      coupling: padded(one.coupling),
      exchange: padded(one.exchange),
    })),
  };
}

/** The solution at a point and a time: e(x), and what multiplies it in E and in each p, with their rates; and N. */
function solutionOf(domain, polarization) {
  const waves = domain.min.map((least, axis) => ((axis ? 1 : 3) * Math.PI) / (axis ? 1 : domain.max[0] - least));
  const omega = Math.hypot(...waves);
  const sizes = { Ez: [0, 0, 1], Hz: [waves[1], -waves[0], 0], all: [2 * waves[1], -waves[0], -waves[0]] }[
    polarization
  ];
  const at = (point, time) => {
    const angles = waves.map((wave, axis) => wave * (point[axis] - domain.min[axis]));
    const shape = sizes.map((size, own) =>
      angles.reduce(
        (value, angle, axis) => value * (axis === own ? Math.cos : Math.sin)(angle),
        (2 * size) / Math.hypot(...sizes),
      ),
    );
    const swing = angles.reduce((value, angle) => value * Math.cos(angle), 1);
    const turned = (value, harmonic) => times(value, exponential([0, -harmonic * (omega * time + phase)]));
    const rateOf = (value, harmonic) => times([0, -harmonic * omega], value);
    const responses = transitions.map(({ b0, b1, coupling }) => {
      const third = (swing * dot(coupling, swings)) / 2;
      return [dot(coupling, means) + third, third].map((drive, which) => {
        const rate = (2 * which + 1) * omega;
        return divided([drive, 0], [b0 - rate ** 2, -rate * b1]);
      });
    });
    const [first, third] = [0, 1].map((which) => scaled(-1, responses.map((both) => both[which]).reduce(plus)));
    const motionOf = (harmonics) =>
      [(value) => value, rateOf].map((change) =>
        harmonics.reduce((sum, value, which) => sum + turned(change(value, 2 * which + 1), 2 * which + 1)[0], 0),
      );
    const forcings = means.flatMap((_, level) => {
      const [once, thrice] = [1, 3].map((harmonic, which) =>
        transitions
          .map(({ exchange }, one) =>
            scaled((-exchange[level] * dot(shape, shape)) / 2, rateOf(responses[one][which], harmonic)),
          )
          .reduce(plus),
      );
      const own = scaled(swing, [-dot(rates[level], swings), -2 * omega * swings[level]]);
      return [once[0] - dot(rates[level], means), ...turned([own, once, thrice].reduce(plus), 2), ...turned(thrice, 4)];
    });
    return {
      shape,
      field: motionOf([[1, 0]]),
      oscillators: [...responses, [plus(first, [1 / epsilon - 1, 0])], [[0, 0], third]].map(motionOf),
      populations: [...means.map((mean, level) => mean + turned([swing * swings[level], 0], 2)[0]), ...forcings],
    };
  };
  return { omega, at };
}

/** The largest errors in E, in the transitions' p and in N at t = 1. `body` is "plane" or "rod". */
export async function manufacturedAtoms(body, polarization, order, spacing) {
  const [axes, dimension] = [axesOf[polarization], polarization === "all" ? 3 : 2];
  const domain = {
    shape: "box",
    min: dimension === 3 ? [-1, 0, 0] : [-1, -1],
    max: [1, 1, 1].slice(-dimension),
    boundary: "pec",
  };
  const { omega, at } = solutionOf(domain, polarization);
  const starts = new Map();
  const startAt = (point) => starts.get(point.join()) ?? starts.set(point.join(), at(point, 0)).get(point.join());
  const motion = (pick) => {
    const [values, ofRates] = [0, 1].map((which) =>
      axes.map((axis) => pointFormula((point) => startAt(point).shape[axis] * pick(startAt(point))[which])),
    );
    return { values, rates: ofRates };
  };
  const setting = {
    geometry: { domain, bodies: [body === "rod" ? rod(0.5) : slab(0, 2, {}, dimension)], grid: { spacing, order } },
    ...{ polarization, endTime },
    matterOf: (own) => (own === undefined ? vacuum : matterOf(omega)),
    initialOf: (own) => ({
      field: motion(({ field }) => field),
      oscillators: range(own === undefined ? 0 : 4).map((which) => motion(({ oscillators }) => oscillators[which])),
      populations: range(own === undefined ? 0 : levels).map((level) =>
        pointFormula((point) => startAt(point).populations[level]),
      ),
      magnetic: [],
    }),
  };
  // On the coarse grids of three dimensions the carriers would set the step, which then would not shrink with the spacing.
  const stepOf = () => withTransient({ ...setting, endTime: 0, initialOf: undefined }, ({ timeStep }) => timeStep);
  const cfl = dimension === 3 ? (0.9 * spacing) / (3 * (await stepOf())) : undefined;
  return withTransient({ ...setting, cfl }, (transient, grid) => {
    const [state, { model, polarization: matter }] = [runOut(transient), transient.stepper];
    const held = transitions.map((_, which) =>
      axes.map((_axis, own) => {
        const values = new Float64Array(grid.length);
        values.set(matter.now.slice((which * axes.length + own) * model.span, model.span).values);
        return fillOverlaps(grid, values);
      }),
    );
    const errors = { E: 0, P: 0, N: 0 };
    const compare = (name, value, exact) => (errors[name] = Math.max(errors[name], Math.abs(value - exact)));
    forEachBatch(grid, activePoints, ({ coordinates, layout: { indices } }) =>
      indices.forEach((index, place) => {
        const { shape, field, oscillators, populations } = at(pointAt(coordinates, place), endTime);
        for (const axis of axes) compare("E", state.nodal(axis)[0][index], shape[axis] * field[0]);
        if (grid.locateIndex(index).component.zone === 0) return;
        means.forEach((_, level) => compare("N", state.populations[level][index], populations[level]));
        held.forEach((fields, which) =>
          axes.forEach((axis, own) => compare("P", fields[own][index], shape[axis] * oscillators[which][0])),
        );
      }),
    );
    return errors;
  });
}
