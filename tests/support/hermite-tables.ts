// The problems of the Hermite papers.
import { EigenvalueDecomposition } from "ml-matrix";
import { solve } from "../../src/index.js";
import { HermiteStepper } from "../../src/solvers/hermite/wave/stepper.js";
import { largestError } from "./exact.js";
import { withRun } from "./hermite.js";

/** [0, 1] as a strip one cell high, with a collar on its soft left wall. `shift` moves the lattice against that wall, in cells. */
export function strip(cells, order, shift = 0) {
  const spacing = 1 / (cells - shift);
  return {
    domain: {
      shape: "box",
      min: [-shift * spacing, 0],
      max: [1, spacing],
      boundary: { xmin: "dirichlet", xmax: "neumann", ymin: "periodic", ymax: "periodic" },
      topography: { xmin: "0*y" },
    },
    grid: { spacing: spacing * (1 + 1e-9), order },
  };
}

/** That of a step on the strip, for fields that do not change across it. `courant` is c Δt / h. */
export function spectralRadius(geometry, courant) {
  return withRun(geometry, {}, ({ stepper: { arena, wave } }) => {
    const stepper = new HermiteStepper(arena, { ...wave, chooseTimeStep: (crossing) => courant * crossing });
    const { states, state, collars } = stepper;
    const { operator } = collars[0].plan;
    const { columns, rings } = operator.plan.mapping;
    const range = (count) => Array.from({ length: count }, (_, index) => index);
    const { width } = operator;
    // Each unknown is a list of the places that hold it.
    const unknowns = [
      ...range(2 * rings * width).map((at) => {
        const [field, ring, line] = [at % 2, Math.floor(at / (2 * width)), (at >> 1) % width];
        return range(columns * width).map(
          (place) =>
            operator.startOf(ring * columns + Math.floor(place / width)) +
            2 * ((field * width + line) * width + (place % width)),
        );
      }),
      ...[...states.usedNodes()].flatMap((node) =>
        states.fields.flatMap(({ start, width: count }) =>
          range(count).map((power) => [(states.result(1, node) - state.address) / 8 + start + power]),
        ),
      ),
    ];
    const matrix = unknowns.map((places) => {
      state.values.fill(0);
      for (const place of places) state.values[place] = 1;
      states.fillBorder(1);
      stepper.step();
      const { values } = state;
      return unknowns.map(([place]) => values[place]);
    });
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
    return Math.max(...realEigenvalues.map((real, index) => Math.hypot(real, imaginaryEigenvalues[index])));
  });
}

export function standingWave(cells, order, endTime = 2) {
  const exact = "sin(7.5*pi*x)*cos(7.5*pi*t)";
  return { ...strip(cells, order), wave: { initial: { u: exact }, endTime }, exact };
}

const root = 31.4227941922;

export function diskMode(cells, order, periods = 1) {
  const exact = `besselj(7, ${root}*hypot(x, y))*cos(7*atan2(y, x))*cos(${root}*t)`;
  return {
    domain: { shape: "circle", center: [0, 0], radius: 1, boundary: "dirichlet" },
    grid: { spacing: 1 / cells, order },
    wave: { initial: { u: exact }, endTime: (periods * 2 * Math.PI) / root },
    exact,
  };
}

/** The largest error at the nodes, as the papers measure it. */
async function nodalError(field, exact, { min, max }, spacing) {
  const [across, up] = min.map((least, axis) => Math.round((max[axis] - least) / spacing));
  let largest = 0;
  for (let node = 0; node < (across + 1) * (up + 1); node++) {
    const point = [min[0] + (node % (across + 1)) * spacing, min[1] + Math.floor(node / (across + 1)) * spacing];
    largest = Math.max(largest, Math.abs(field.sample(point) - exact(point)));
  }
  return largest;
}

export async function planeTransport(degree, adaptive, options = {}) {
  const domain = { shape: "box", min: [-25, -25], max: [25, 25], boundary: "periodic" };
  const { fields, seconds } = await solve(
    {
      domain,
      grid: { spacing: 5 / 8, order: 2 * degree + 1 },
      system: {
        equations: { u: "-u_x/2 - sqrt(3)/2*u_y" },
        initial: { u: "exp(-x^2 - y^2)" },
        endTime: 20,
        timeStep: 0.5,
        adaptive,
      },
    },
    options,
  );
  const exact = ([x, y]) => Math.exp(-((x - 10) ** 2) - (y - 10 * Math.sqrt(3)) ** 2);
  return { error: await nodalError(fields.u, exact, domain, 5 / 8), seconds: seconds.solve };
}

export async function lineTransport(adaptive) {
  const domain = { shape: "box", min: [-10, 0], max: [10, 0.25], boundary: "periodic" };
  const { fields, degrees } = await solve({
    domain,
    grid: { spacing: 0.25, order: 17 },
    system: { equations: { u: "u_x" }, initial: { u: "exp(-x^2)" }, endTime: 40, adaptive },
  });
  return { error: await nodalError(fields.u, ([x]) => Math.exp(-(x ** 2)), domain, 0.25), meanDegree: degrees[0] };
}

export const transverseMagnetic = { Ez: "Hy_x - Hx_y", Hx: "-Ez_y", Hy: "Ez_x" };

export async function maxwellSquare(degree, spacing) {
  const exact = "sin(2*pi*x)*sin(2*pi*y)*cos(sqrt(8)*pi*t)";
  const { fields } = await solve({
    domain: { shape: "box", min: [-1, -1], max: [1, 1], boundary: "dirichlet" },
    grid: { spacing, order: 2 * degree + 1 },
    system: { equations: transverseMagnetic, initial: { Ez: exact }, endTime: 5, cfl: 0.8 },
  });
  return largestError(fields.Ez, exact);
}
