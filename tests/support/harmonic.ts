// Helmholtz problems with known solutions, and the published ones of the WaveHoltz and MatExPre papers.
import * as cephes from "cephes";
import { readExpression, toFormula } from "../../src/case/expressions/formulas.js";
import { solve } from "../../src/index.js";
import { hankels } from "./fundamental.js";

/** The largest error at any point where the equation is solved. `exact` is a pair of expressions. */
export async function largestComplexError(field, exact) {
  let largest = 0;
  for (const [index, part] of ["real", "imaginary"].entries()) {
    const formula = toFormula(await readExpression(exact[index], { coordinates: ["x", "y"], time: false }), []);
    for (const { coordinates, kinds, values } of field.blocks({ part })) {
      const expected = new Float64Array(values.length);
      formula.evaluate(coordinates, 0, expected);
      values.forEach((value, at) => kinds[at] === 1 && (largest = Math.max(largest, Math.abs(value - expected[at]))));
    }
  }
  return largest;
}

/** The errors of a problem on two grids, and the order that they show. */
export async function observedOrder(problemAt, resolutions) {
  const errors = [];
  for (const cells of resolutions) {
    const { exact, ...problem } = problemAt(cells);
    errors.push(await largestComplexError((await solve(problem)).field, exact));
  }
  return { errors, order: Math.log(errors[0] / errors.at(-1)) / Math.log(resolutions.at(-1) / resolutions[0]) };
}

/** exp(i (3x + 2y)), forced at ω = 4.3 in a medium that may vary and damp. */
export function forcedWave({ isVarying = false, isDamped = false } = {}) {
  const omega = 4.3;
  const [speed, density] = isVarying ? ["(1 + 0.2*sin(2*x + y))", "exp(0.5*x - 0.3*y^2)"] : [1, 1];
  const damping = isDamped ? (isVarying ? "(2 + sin(3*x - y))" : 1.5) : 0;
  const exact = ["cos(3*x + 2*y)", "sin(3*x + 2*y)"];
  const timesWave = (re, im) => [
    `(${re})*${exact[0]} - (${im})*${exact[1]}`,
    `(${re})*${exact[1]} + (${im})*${exact[0]}`,
  ];
  const drift = isVarying ? "(1.5 - 1.2*y)" : 0;
  const source = timesWave(`13*${speed}^2 - ${omega ** 2}`, `${speed}^2*${drift} - ${omega}*${damping}`);
  /** The boundary that it satisfies on a wall whose outward normal is (nx, ny). */
  const wall = (type, nx, ny) => {
    const slope = `(3*(${nx}) + 2*(${ny}))`;
    const walls = {
      dirichlet: { type, value: exact },
      neumann: { type, value: timesWave(0, slope) },
      robin: { type, alpha: 2, beta: 0.5, value: timesWave(2, `0.5*${slope}`) },
      amplifying: { type: "robin", alpha: -2, beta: 0.5, value: timesWave(-2, `0.5*${slope}`) },
      // 1/Z is 0.5 ∓ 0.5i.
      massive: {
        type: "impedance",
        impedance: [1, -1],
        value: timesWave(`${omega / 2}/${speed}`, `${slope} - ${omega / 2}/${speed}`),
      },
      springy: {
        type: "impedance",
        impedance: [1, 1],
        value: timesWave(`${-omega / 2}/${speed}`, `${slope} - ${omega / 2}/${speed}`),
      },
    };
    return walls[type];
  };
  const helmholtz = { omega, speed, density, damping, source, tolerance: 1e-12 };
  const circle = (type, center, radius, side) => ({
    shape: "circle",
    center,
    radius,
    boundary: wall(type, ...["x", "y"].map((name, axis) => `${side}*(${name} - ${center[axis]})/${radius}`)),
  });
  return {
    /** A round room with an off-centre cylinder. */
    curved: (order, outer, inner) => (cells) => ({
      domain: circle(outer, [0, 0], 1.3, 1),
      bodies: [circle(inner, [0.05, -0.03], 0.45, -1)],
      grid: { spacing: 1 / cells, order },
      helmholtz,
      exact,
    }),
    box:
      (order, [xmin, xmax, ymin, ymax]) =>
      (cells) => ({
        domain: {
          shape: "box",
          min: [0, 0],
          max: [1, 0.8],
          boundary: {
            xmin: wall(xmin, -1, 0),
            xmax: wall(xmax, 1, 0),
            ymin: wall(ymin, 0, -1),
            ymax: wall(ymax, 0, 1),
          },
        },
        grid: { spacing: 1 / cells, order },
        helmholtz,
        exact,
      }),
  };
}

/** (i/4) H0(k |point − source|) */
export function green(k, source, point) {
  const [j0, y0] = hankels(k * Math.hypot(point[0] - source[0], point[1] - source[1]));
  return [-y0 / 4, j0 / 4];
}

/** F(φ) of a soft or hard cylinder at the origin under a wave along x, from the series. */
export function cylinderFarField(k, radius, boundary, degrees) {
  const x = k * radius;
  const value = (bessel, n) => (boundary === "dirichlet" ? bessel(n, x) : (n / x) * bessel(n, x) - bessel(n + 1, x));
  let [re, im] = [0, 0];
  for (let n = 0; n < x + 25; n++) {
    const [j, y] = [value(cephes.jv, n), value(cephes.yv, n)];
    const weight = (-(n ? 2 : 1) * Math.cos((n * degrees * Math.PI) / 180) * j) / (j * j + y * y);
    [re, im] = [re + weight * j, im - weight * y];
  }
  return [re + im, im - re].map((part) => part / Math.sqrt(Math.PI * k));
}

const bump = (rate, x, y) => `exp(-${rate}*((x - ${x})^2 + (y - ${y})^2))`;

export const unitSquare = (cells, boundary = "dirichlet") => ({
  domain: { shape: "box", min: [0, 0], max: [1, 1], boundary },
  grid: { spacing: 1 / cells, order: 2 },
});

export const published = {
  w1: { ...unitSquare(64), helmholtz: { omega: 20, source: bump(400, 0.5, 0.5), periods: 2, tolerance: 1e-12 } },
  w2: (cells) => ({
    ...unitSquare(cells),
    helmholtz: { omega: 11, source: bump(100, 0.4, 0.45), periods: 1, tolerance: 1e-12 },
  }),
  w3: {
    ...unitSquare(64),
    helmholtz: {
      excitations: [
        { omega: 5.1, source: `25*${bump(225, 0.5, 0.5)}` },
        { omega: 12, source: `144*${bump(225, 0.55, 0.45)}` },
        { omega: 15.5, source: `255*${bump(225, 0.45, 0.55)}` },
      ],
      together: true,
      periods: 4,
      tolerance: 1e-12,
    },
  },
  w4: { ...unitSquare(64), modes: { count: 12, near: 10 } },
  w5: {
    components: [
      { shape: "box", min: [-0.8, -0.8], max: [0.8, 0.8], cells: [32, 32] },
      { shape: "annulus", center: [0, 0], radii: [0.55, 1], cells: [100, 9], outer: "dirichlet" },
    ],
    grid: { order: 2 },
    helmholtz: { omega: 8.1, source: bump(100, 0.25, 0.25), periods: 2, tolerance: 1e-12 },
  },
  w6: (omega, boundary) => ({
    domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary },
    grid: { spacing: 2 / (8 * Math.ceil(omega)), order: 2 },
    helmholtz: {
      omega,
      source: `${omega ** 2}*${bump(Math.max(36, omega ** 2), 0.01, 0.015)}`,
      periods: 10,
      tolerance: 1e-7,
    },
  }),
  w8: (omega, boundary) => ({
    domain: { shape: "box", min: [-6, 0], max: [6, 0.6 / omega], boundary, ymin: "periodic", ymax: "periodic" },
    grid: { spacing: 0.3 / omega, order: 2 },
    helmholtz: {
      omega,
      source: `${omega ** 2}*exp(-${omega ** 2}*x^2)`,
      damping: omega / 2,
      periods: 1,
      tolerance: 1e-10,
    },
  }),
  m1(frequency) {
    const h = 0.1 / frequency;
    const source = [1, -1].map((side) => bump(1 / (2 * (3 * h) ** 2), 0.5 + side * 6 * h, 0.5)).join(" - ");
    return {
      ...unitSquare(10 * frequency, "absorbing"),
      helmholtz: { omega: 2 * Math.PI * frequency, source, method: "matexpre", tolerance: 1e-5 },
    };
  },
};

/** The frequencies of the five-point Laplacian on the unit square with soft walls, ascending. */
export function squareFrequencies(cells) {
  const alongAxis = Array.from(
    { length: 20 },
    (_, index) => 2 * cells * Math.sin(((index + 1) * Math.PI) / (2 * cells)),
  );
  return alongAxis.flatMap((x) => alongAxis.map((y) => Math.hypot(x, y))).sort((first, second) => first - second);
}
