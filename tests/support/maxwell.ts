// Steps a field from data that a case cannot give: exact ones zone by zone, with exact values on the sides of a box, or noise.
import { forEachNode } from "../../src/algebra/arrays.js";
import { times } from "../../src/algebra/complex.js";
import { seededNoise } from "../../src/algebra/noise.js";
import { createGrid } from "../../src/case/grid.js";
import { pointAt } from "../../src/geometry/formula.js";
import { activePoints, forEachBatch } from "../../src/operators/field-points.js";
import { createEngine } from "../../src/runtime/engine.js";
import { plainMatter, susceptibility } from "../../src/solvers/maxwell/matter.js";
import { divergenceOf } from "../../src/solvers/maxwell/state.js";
import { Transient } from "../../src/solvers/maxwell/transient.js";

export const names = ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"];
export const axesOf = { Ez: [2], Hz: [0, 1], all: [0, 1, 2] };
export const vacuum = plainMatter(1, 1);

/** `fill` is a material, or the name of a boundary. */
const bodyOf = (shape, radius, fill, center) => ({
  shape,
  center,
  radius,
  [typeof fill === "string" ? "boundary" : "material"]: fill,
});
export const rod = (radius, fill = {}, center = [0, 0]) => bodyOf("circle", radius, fill, center);
export const ball = (radius, fill = {}, center = [0, 0, 0]) => bodyOf("sphere", radius, fill, center);
export const square = (half, boundary = "pec", dimension = 2) => ({
  shape: "box",
  min: new Array(dimension).fill(-half),
  max: new Array(dimension).fill(half),
  boundary,
});

/** A box that is periodic but for its two ends along x. */
export const strip = (from, to, width, ends, dimension = 2) => ({
  shape: "box",
  min: [from, 0, 0].slice(0, dimension),
  max: [to, width, width].slice(0, dimension),
  boundary: "periodic",
  xmin: ends,
  xmax: ends,
});
export const slab = (from, to, material = {}, dimension = 2) => ({
  shape: "box",
  min: [from, -1e3, -1e3].slice(0, dimension),
  max: [to, 1e3, 1e3].slice(0, dimension),
  material,
});

/** The slope of the line that best fits the logarithms of some errors. */
export function orderOf(errors, spacings) {
  const [x, y] = [spacings, errors].map((values) => values.map(Math.log));
  const mean = x.reduce((sum, value) => sum + value) / x.length;
  return (
    x.reduce((sum, value, at) => sum + (value - mean) * y[at], 0) /
    x.reduce((sum, value) => sum + (value - mean) ** 2, 0)
  );
}

/** The largest error in E, or with `first` 3 in H, at some probes of a solution at one frequency. */
export function probeError(probes, exact, first = 0) {
  const errors = probes.flatMap((probe) =>
    exact(probe.at).flatMap(([re, im], place) => {
      const value = place >= first && place < first + 3 && probe[names[place]];
      return value ? [Math.hypot(value[0] - re, value[1] - im)] : [];
    }),
  );
  return Math.max(...errors);
}

export const formulaOf = (evaluate) => ({ path: [], constant: undefined, separate: () => undefined, evaluate });
export const pointFormula = (compute) =>
  formulaOf((coordinates, _time, out) =>
    out.forEach((_, place) => (out[place] = compute(pointAt(coordinates, place)))),
  );

/** `matterOf` and `initialOf` take the number of a body, or undefined. */
export async function withTransient(
  { geometry, polarization, matterOf = () => vacuum, endTime = 0, backend, ...rest },
  work,
) {
  const { composite, walls } = await createGrid(geometry);
  const engine = await createEngine({ backend });
  try {
    const experiment = { path: [], axes: axesOf[polarization], matterOf, dipoles: [], ...rest };
    return work(new Transient(engine.createArena(), composite, walls, experiment, endTime), composite);
  } finally {
    engine.dispose();
  }
}

export function runOut(transient) {
  for (let step = 1; step <= transient.stepsToEnd; step++) transient.step(step === transient.stepsToEnd);
  return transient.state();
}

/**
 * The largest error at the nodes, in each component. `exact(point, body)` gives the complex E, and perhaps H, of a solution
 * with the time factor e^(−iωt). With `holdsSides`, the box's sides take its values. `isMeasured` takes a point's x.
 */
export function harmonicError({
  exact,
  omega,
  holdsSides = true,
  isMeasured = () => true,
  matterOf = () => vacuum,
  ...setting
}) {
  const known = new Map();
  const exactOn = (coordinates, body) => {
    const key = `${body} ${coordinates.map((axis) => [axis[0], axis.at(-1), axis.length])}`;
    if (!known.has(key)) {
      const all = new Float64Array(12 * coordinates[0].length);
      coordinates[0].forEach((_, at) => packInto(all, at, exact(pointAt(coordinates, at), body)));
      known.set(key, all);
    }
    return known.get(key);
  };
  let placeCount = 0;
  const packInto = (all, at, six) => {
    placeCount = six.length;
    for (let place = 0; place < placeCount; place++) {
      all[12 * at + 2 * place] = six[place][0];
      all[12 * at + 2 * place + 1] = six[place][1];
    }
    return all;
  };
  const partOf = (all, at, place, factor) =>
    factor[0] * all[12 * at + 2 * place] - factor[1] * all[12 * at + 2 * place + 1];
  const phaseAt = (time) => [Math.cos(omega * time), -Math.sin(omega * time)];
  const axes = axesOf[setting.polarization];
  const initialOf = (body) => {
    const formula = (place, factor) =>
      formulaOf((coordinates, _time, out) => {
        const all = exactOn(coordinates, body);
        for (let at = 0; at < out.length; at++) out[at] = partOf(all, at, place, factor);
      });
    const motion = (factor) => ({
      values: axes.map((axis) => formula(axis, factor)),
      rates: axes.map((axis) => formula(axis, times(factor, [0, -omega]))),
    });
    const { oscillators, populations } = matterOf(body);
    const linear = oscillators.map((pole) => ({
      ...pole,
      a0: populations.reduce((sum, held, level) => sum + held * pole.coupling[level], pole.a0),
    }));
    return {
      field: motion([1, 0]),
      oscillators: linear.map((pole) => motion(susceptibility([pole], omega))),
      populations: populations.map((held) => pointFormula(() => held)),
      magnetic: [3, 4, 5].map((place) => formula(place, [1, 0])),
    };
  };
  return withTransient({ ...setting, matterOf, initialOf }, (transient, grid) => {
    const { stepper, timeStep } = transient;
    // The start reads two lines beyond the sides, so the level before it is made good for two lines inside.
    const held = (holdsSides ? stepper.model.mirrors : []).flatMap(({ component, axis, end }) => {
      const [[first, last], found] = [component.storedNodes, []];
      forEachNode(
        ...(end ? [first.with(axis, component.cells[axis] - 2), last] : [first, last.with(axis, 2)]),
        (node) => {
          const six = packInto(
            new Float64Array(12),
            0,
            exact([...component.position(node)], grid.zones[component.zone]),
          );
          found.push({
            index: component.offset + component.index(node),
            six,
            isInside: node[axis] > 0 && node[axis] < component.cells[axis],
          });
        },
      );
      return found;
    });
    const hold = (step, { values }) => {
      const phase = phaseAt(step * timeStep);
      for (const { index, six, isInside } of held)
        for (let place = 0; place < axes.length && (step < 0 || !isInside); place++)
          values[place * grid.length + index] = partOf(six, 0, axes[place], phase);
    };
    hold(-1, stepper.previous);
    hold(0, stepper.current);
    stepper.drive.finish = hold;
    const state = runOut(transient);
    const [errors, phase] = [{}, phaseAt(setting.endTime)];
    const margin = holdsSides ? 5 * setting.geometry.grid.spacing : -Infinity;
    grid.zones.forEach((body, zone) =>
      forEachBatch(
        grid,
        (component) => (component.zone === zone ? activePoints(component) : undefined),
        ({ coordinates, layout: { indices } }) => {
          const all = exactOn(coordinates, body);
          const isInside = (at) =>
            coordinates.every(
              (axis, along) => axis[at] > grid.bounds.min[along] + margin && axis[at] < grid.bounds.max[along] - margin,
            );
          for (const place of state.places.filter((own) => own < placeCount)) {
            const [values] = state.nodal(place);
            let most = errors[names[place]] ?? 0;
            for (let at = 0; at < indices.length; at++)
              if ((place < 3 || isInside(at)) && isMeasured(coordinates[0][at]))
                most = Math.max(most, Math.abs(values[indices[at]] - partOf(all, at, place, phase)));
            errors[names[place]] = most;
          }
        },
      ),
    );
    return {
      ...errors,
      E: Math.max(...axes.map((axis) => errors[names[axis]])),
      divergence: divergenceOf(state, [], 0, 0),
    };
  });
}

/** The root mean square of E at equal intervals of a run from noise. */
export function roughHistory({ steps, looks = 10, matterOf = () => vacuum, ...setting }) {
  const next = seededNoise();
  const field = { values: axesOf[setting.polarization].map(() => pointFormula(() => next())), rates: [] };
  const initialOf = (body) => ({
    field,
    oscillators: [],
    magnetic: [],
    populations: matterOf(body).populations.map((held) => pointFormula(() => held)),
  });
  return withTransient({ ...setting, matterOf, initialOf }, ({ stepper }, grid) => {
    const active = grid.components.flatMap(({ mask, offset }) =>
      [...mask.keys()].filter((index) => mask[index] === 1).map((index) => offset + index),
    );
    const look = () => {
      const squares = stepper.model
        .split(stepper.current)
        .map(({ values }) => active.reduce((sum, index) => sum + values[index] ** 2, 0));
      return Math.sqrt(squares.reduce((sum, square) => sum + square) / active.length);
    };
    const history = [look()];
    for (let interval = 1; interval <= looks; interval++) {
      while (stepper.steps < (interval * steps) / looks) stepper.step();
      history.push(look());
    }
    return history;
  });
}
