// The problems of Henshaw, "Solving Maxwell's equations", and others with exact solutions. Most take a spacing and an order.
import { forEachNode, range } from "../../src/algebra/arrays.js";
import { divided, exponential, plus, scaled, times } from "../../src/algebra/complex.js";
import { createGrid } from "../../src/case/grid.js";
import { createEngine, solve } from "../../src/index.js";
import { permittivityOf, plainMatter } from "../../src/solvers/maxwell/matter.js";
import { Yee } from "../../src/solvers/maxwell/yee/yee.js";
import {
  ball,
  harmonicError,
  pointFormula,
  rod,
  runOut,
  slab,
  square,
  strip,
  vacuum,
  withTransient,
} from "./maxwell.js";
import { bessel, cylinderSeries, sphereSeries } from "./mie.js";

const zero = [0, 0];

/** J of some order, and its derivative. */
function besselOf(order) {
  const known = new Map();
  return (x) => {
    const key = x.toPrecision(13);
    if (!known.has(key)) {
      const [J] = bessel([x, 0], order + 1);
      known.set(key, [J[order][0], (order / x) * J[order][0] - J[order + 1][0]]);
    }
    return known.get(key);
  };
}

export function diskMode(spacing, order = 4) {
  const [omega, J] = [3.8317059702075125, besselOf(0)];
  const exact = ([x, y]) => {
    const r = Math.max(1e-9, Math.hypot(x, y));
    const [value, slope] = J(omega * r);
    return [[0, (slope * y) / r], [0, (-slope * x) / r], zero, zero, zero, [value, 0]];
  };
  return harmonicError({
    geometry: { domain: rod(1, "pec"), grid: { spacing, order } },
    polarization: "Hz",
    omega,
    endTime: 1,
    exact,
    holdsSides: false,
  });
}

/** The mode (2, 3, 3) of a can of radius 1 and length 1. */
export function canMode(spacing, order = 4) {
  const [root, along, J] = [11.61984117214906, 3 * Math.PI, besselOf(2)];
  const exact = ([x, y, z]) => {
    const [r, angle] = [Math.max(1e-9, Math.hypot(x, y)), Math.atan2(y, x)];
    const [[value, slope], scale] = [J(root * r), (-along / root ** 2) * Math.sin(along * z)];
    const [outward, around] = [
      scale * root * slope * Math.cos(2 * angle),
      (-2 * scale * value * Math.sin(2 * angle)) / r,
    ];
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    return [
      outward * cosine - around * sine,
      outward * sine + around * cosine,
      value * Math.cos(2 * angle) * Math.cos(along * z),
    ].map((part) => [part, 0]);
  };
  const domain = { shape: "cylinder", center: [0, 0, 0.5], radius: 1, length: 1, boundary: "pec" };
  return harmonicError({
    geometry: { domain, grid: { spacing, order } },
    polarization: "all",
    omega: Math.hypot(root, along),
    endTime: 1,
    exact,
    holdsSides: false,
  });
}

/** `shells` are [radius, a matter or a conductor], from the inside out. In three dimensions the polarization is "all". */
export function scattering({
  shells,
  polarization,
  omega,
  half,
  endTime,
  spacing,
  order = 4,
  wallResolution,
  backend,
}) {
  const [isSolid, isWall] = [polarization === "all", (fill) => typeof fill === "string"];
  const layers = shells.map(([radius, fill]) => [radius, isWall(fill) ? fill : permittivityOf(fill, omega)]);
  const series = isSolid ? sphereSeries(omega, layers) : cylinderSeries(polarization, omega, layers);
  const bodies = shells.map(([radius, fill]) => (isSolid ? ball : rod)(radius, isWall(fill) ? fill : {}));
  return harmonicError({
    ...{ polarization, omega, endTime, backend },
    geometry: { domain: square(half, "pec", isSolid ? 3 : 2), bodies, grid: { spacing, order, wallResolution } },
    matterOf: (body) => (body === undefined ? vacuum : shells[body][1]),
    exact: (point, body = shells.length) => series.at(point, body),
  });
}

/** A wave at a slant on the plane x = 0, by Fresnel's formulas. It repeats along y, and μ may jump too. */
export function planeInterface({ matter, polarization, spacing, order = 4 }) {
  const [omega, lateral] = [9, 2 * Math.PI];
  const epsilons = [[1, 0], permittivityOf(matter, omega)];
  const weights =
    polarization === "Hz"
      ? epsilons
      : [
          [1, 0],
          [matter.mu, 0],
        ];
  const rates = epsilons.map(([re, im], side) => {
    const [a, b] = [omega ** 2 * (side ? matter.mu : 1) * re - lateral ** 2, omega ** 2 * (side ? matter.mu : 1) * im];
    return scaled(Math.hypot(a, b) ** 0.5, exponential([0, Math.atan2(b, a) / 2]));
  });
  const [first, second] = rates.map((rate, side) => divided(rate, weights[side]));
  const passed = divided(scaled(2, first), plus(first, second));
  const waves = [
    [
      [[1, 0], rates[0]],
      [plus(passed, [-1, 0]), scaled(-1, rates[0])],
    ],
    [[passed, rates[1]]],
  ];
  const exact = ([x, y], body) => {
    const side = body === undefined ? 0 : 1;
    const terms = waves[side].map(([size, rate]) => [
      times(size, exponential(plus(times([0, x], rate), [0, lateral * y]))),
      rate,
    ]);
    const [u, slope] = [terms.map(([value]) => value), terms.map(([value, rate]) => times(value, rate))].map((all) =>
      all.reduce(plus),
    );
    const inPlane = [scaled(lateral, u), scaled(-1, slope)].map((part) =>
      divided(part, scaled(polarization === "Hz" ? -omega : omega, weights[side])),
    );
    return polarization === "Hz" ? [...inPlane, zero, zero, zero, u] : [zero, zero, u, ...inPlane, zero];
  };
  const geometry = { domain: strip(-0.5, 1, 1, "pec"), bodies: [slab(0, 1)], grid: { spacing, order } };
  // The oscillators on the far side know nothing of the values that it is given.
  return harmonicError({
    geometry,
    polarization,
    omega,
    endTime: 0.7,
    exact,
    isMeasured: (x) => x < 0.4,
    matterOf: (body) => (body === undefined ? vacuum : matter),
  });
}

/** The largest and the mean error of each component of E round a sphere of ε = 1/4, in a box whose sides take exact values. */
export async function yeeSphere(spacing) {
  const [omega, endTime, series] = [2 * Math.PI, 0.5, sphereSeries(2 * Math.PI, [[1, 0.25]])];
  const { composite, walls } = await createGrid({ domain: square(2, "pec", 3), grid: { spacing, order: 2 } });
  const dual = sphereSeries(omega, [[1, 0.25]], true);
  const magnetic =
    (axis) =>
    ([x, y, z]) =>
      [-1, 1, 1][axis] * dual.at([y, -x, z], Number(Math.hypot(x, y, z) >= 1))[[1, 0, 2][axis]][0];
  const fieldAt = (point) => series.at(point, Number(Math.hypot(...point) >= 1));
  const realAt = (value, time) => times(value, exponential([0, -omega * time]))[0];
  const state = {
    field: { values: range(3).map((axis) => pointFormula((point) => fieldAt(point)[axis][0])) },
    magnetic: range(3).map((axis) => pointFormula(magnetic(axis))),
  };
  const experiment = {
    ...{ path: [], axes: [0, 1, 2], dipoles: [], cfl: 0.95 },
    matterOf: (body) => plainMatter(body === 0 ? 0.25 : 1, 1),
    initialOf: () => state,
  };
  const engine = await createEngine();
  const fillingAt = (point) => (Math.hypot(...point) < 1 ? 0 : undefined);
  const yee = new Yee(engine.createArena(), composite, walls, experiment, endTime, fillingAt);
  const { lattice, fields, timeStep, stepsToEnd } = yee;
  const { component } = lattice;
  const exactAt = (axis, node) => [
    lattice.startOf(axis) + component.index(node),
    fieldAt(lattice.positionOf(axis, node))[axis],
  ];
  const held = [];
  for (const axis of range(3)) {
    const last = component.cells.with(axis, component.cells[axis] - 1);
    for (const across of range(3).filter((other) => other !== axis))
      for (const level of [0, last[across]])
        forEachNode([0, 0, 0].with(across, level), last.with(across, level), (node) => held.push(exactAt(axis, node)));
  }
  // The start took half a step of H with E at 0 on the sides, so that is made good too.
  const hold = (time, { values }) => held.forEach(([index, value]) => (values[index] = realAt(value, time)));
  const sides = { values: new Float64Array(fields.length) };
  hold(0, sides);
  for (const place of [3, 4, 5]) {
    const [{ values }, curl] = [fields, lattice.curlAt(place, [1, 1, 1])];
    forEachNode(...lattice.nodesOf(place), (node) => {
      const index = lattice.startOf(place) + component.index(node);
      for (const [step, weight] of curl) values[index] -= (timeStep / 2) * weight * sides.values[index + step];
    });
  }
  for (let step = 1; step <= stepsToEnd; step++) {
    hold(step * timeStep, fields);
    yee.step();
  }
  const errors = range(3).map((axis) => {
    const { values } = fields;
    let [largest, sum, count] = [0, 0, 0];
    forEachNode(...lattice.nodesOf(axis), (node) => {
      const [index, exact] = exactAt(axis, node);
      const error = Math.abs(values[index] - realAt(exact, endTime));
      [largest, sum, count] = [Math.max(largest, error), sum + error, count + 1];
    });
    return { largest, mean: sum / count };
  });
  engine.dispose();
  return errors;
}

/** The error of Ex in a wave along the diagonal of a periodic square, at its nodes. */
export async function diagonalWave(cells, method) {
  const wave = "sin(2*pi*(x + y))";
  const { sample } = await solve({
    domain: { shape: "box", min: [0, 0], max: [1, 1], boundary: "periodic" },
    grid: { spacing: 1 / cells, order: 2 },
    maxwell: {
      polarization: "Hz",
      method,
      endTime: 1,
      initial: { Ex: `-${wave}/sqrt(2)`, Ey: `${wave}/sqrt(2)`, Hz: wave },
    },
  });
  // Yee's Ex lies half way between nodes along x, and is averaged to them.
  const gain = method === "yee" ? Math.cos(Math.PI / cells) : 1;
  return Math.max(
    ...range(cells).map((node) =>
      Math.abs(sample([node / cells, 0]).Ex / gain + Math.sin(2 * Math.PI * (node / cells - Math.SQRT2)) / Math.SQRT2),
    ),
  );
}

const pole = { a0: 9, a1: 0.7, b0: 16, b1: 1 };

/** A wave e^(st + ikx) that decays in that pole: s, χ(s), and the real part of a multiple of it at a time. */
function decayingWave() {
  const s = refinedRoot();
  const chi = divided(plus([9, 0], scaled(0.7, s)), plus(plus([16, 0], s), times(s, s)));
  return {
    s,
    chi,
    real:
      (factor, time = 0) =>
      ([x]) =>
        times(factor, exponential(plus(scaled(time, s), [0, 2 * Math.PI * x])))[0],
  };
}

export async function poleWave(cells) {
  const { s, chi, real } = decayingWave();
  const { sample } = await solve({
    domain: strip(0, 1, 1 / cells, "periodic"),
    grid: { spacing: 1 / cells },
    maxwell: {
      ...{ polarization: "Ez", endTime: 1, initial: { Ez: real([1, 0]), Hy: real(divided([0, 2 * Math.PI], s)) } },
      material: { poles: { ...pole, initial: { Pz: real(chi), Jz: real(times(s, chi)) } } },
    },
  });
  return Math.max(
    ...range(cells).map((node) => Math.abs(sample([node / cells, 0]).Ez - real([1, 0], 1)([node / cells]))),
  );
}

/** The same with exact values at both of the first levels, in place of Taylor's series. */
export function poleWaveFromTwoLevels(cells) {
  const { chi, real } = decayingWave();
  const geometry = { domain: strip(0, 1, 1 / cells, "periodic"), grid: { spacing: 1 / cells } };
  return withTransient(
    { geometry, polarization: "Ez", endTime: 1, cfl: 0.9, matterOf: () => plainMatter(1, 1, [pole]) },
    (transient, { components: [component] }) => {
      const { stepper, timeStep } = transient;
      const held = plus(chi, [(-pole.a1 * timeStep) / (2 + pole.b1 * timeStep), 0]);
      const levels = [
        [stepper.current, [1, 0], 0],
        [stepper.previous, [1, 0], -1],
        [stepper.polarization.now, held, 0],
        [stepper.polarization.before, held, -1],
      ];
      for (const [{ values }, factor, step] of levels)
        forEachNode(
          ...component.storedNodes,
          (node) => (values[component.index(node)] = real(factor, step * timeStep)([node[0] / cells])),
        );
      stepper.refresh();
      const [values] = runOut(transient).nodal(2);
      return Math.max(
        ...range(cells).map((node) => Math.abs(values[component.index([node, 0])] - real([1, 0], 1)([node / cells]))),
      );
    },
  );
}

/** The root of s² (1 + χ) + k² = 0 near −0.613 + 7.162i, by Newton's method on the quartic. */
function refinedRoot() {
  const square = 4 * Math.PI ** 2;
  const powers = [1, 1.7, 25 + square, square, 16 * square];
  const at = (all, s) => all.reduce((sum, power) => plus(times(sum, s), [power, 0]), zero);
  let s = [-0.613, 7.162];
  for (let round = 0; round < 6; round++)
    s = plus(
      s,
      scaled(
        -1,
        divided(
          at(powers, s),
          at(
            powers.slice(0, 4).map((power, place) => (4 - place) * power),
            s,
          ),
        ),
      ),
    );
  return s;
}

/** The lowest resonances of a hollow conducting ball. H alone starts the field, so E has no divergence. */
export function ballResonances(spacing, endTime) {
  const pulse = "exp(-6*((x - 0.2)^2 + (y - 0.1)^2 + (z - 0.3)^2)) * (1 - x^2 - y^2 - z^2)^4";
  return solve({
    domain: ball(1, "pec"),
    grid: { spacing },
    maxwell: { endTime, initial: { Hx: pulse, Hz: `${pulse} * (1 + 2*y)` }, resonances: { omega: [2, 6.3] } },
    probes: [
      [0.5, 0.3, -0.2],
      [-0.3, 0.6, 0.4],
      [0.1, -0.4, 0.7],
    ],
  });
}
