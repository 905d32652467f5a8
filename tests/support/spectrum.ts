// The eigenvalues of one whole step on two overlapping grids along a line, as in Carson, Banks, Henshaw and Schwendeman,
// "High-order accurate implicit-explicit time-stepping schemes for wave equations on overset grids".
import { EigenvalueDecomposition } from "ml-matrix";
import { toEquation } from "../../src/case/wave-equation.js";
import { createEngine, createGrid } from "../../src/index.js";
import { Discretization } from "../../src/operators/discretization.js";
import { stepsPerClearing, WaveStepper } from "../../src/solvers/wave/stepper.js";

/** [0.5, 1] has 10 cells, and the grid from −1 has cells `ratio` times as large. The strip is one tall periodic cell. */
export function twoGridLine(order, ratio) {
  const strip = { shape: "box", ymin: "periodic", ymax: "periodic" };
  const cells = Math.floor(2 / (0.05 * ratio) - 0.5);
  return {
    grid: { order },
    components: [
      { ...strip, min: [-1, 0], max: [-1 + cells * 0.05 * ratio, 1e3], cells: [cells, 1], xmin: "dirichlet" },
      { ...strip, min: [0.5, 0], max: [1, 1e3], cells: [10, 1], xmax: "dirichlet" },
    ],
  };
}

/** As in the paper, the partitioned scheme takes the whole short grid implicitly, at the long one's step. */
export const schemes = {
  explicit: ({ rate }) => ({ timeStep: 0.9 / rate }),
  imex: ({ parts: [short, long] }) => ({
    timeStep: 0.9 / long.rate,
    partition: { explicit: [long], implicit: [short] },
  }),
  implicit: ({ parts, rate, grid }) => ({
    timeStep: (grid.order === 2 ? 4 : 5) / rate,
    partition: { explicit: [], implicit: parts },
  }),
};

/** The largest modulus among the eigenvalues of the map from (U(n), U(n−1)) to (U(n+1), U(n)), as a mean over a cycle of steps. */
export async function spectralRadius(geometry, dissipation, stepsFor = schemes.explicit) {
  const { composite, walls } = await createGrid(geometry);
  const engine = await createEngine();
  const { medium, data } = toEquation({});
  const discretization = new Discretization(composite, medium, walls);
  const { timeStep, partition } = stepsFor(discretization);
  const stepper = new WaveStepper(
    engine.createArena(),
    discretization,
    data,
    timeStep,
    { strength: dissipation, isConfined: !partition },
    partition,
  );
  const unknowns = discretization.parts.flatMap(({ component, runs }) =>
    [...runs.constant, ...runs.stored].flatMap(({ node, length }) =>
      Array.from({ length }, (_, step) => component.offset + component.index(node) + step),
    ),
  );
  const cycle = partition || !dissipation ? 1 : stepsPerClearing;
  const columns = ["current", "previous"].flatMap((level) =>
    unknowns.map((index) => {
      for (const field of [stepper.current, stepper.previous]) field.values.fill(0);
      stepper[level].values[index] = 1;
      stepper.constraints.apply(stepper[level]);
      for (let step = 0; step < cycle; step++) stepper.step();
      return [stepper.current.values, stepper.previous.values].flatMap((values) =>
        unknowns.map((other) => values[other]),
      );
    }),
  );
  engine.dispose();
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(columns);
  return (
    Math.max(...realEigenvalues.map((real, index) => Math.hypot(real, imaginaryEigenvalues[index]))) ** (1 / cycle)
  );
}

/** How many of `count` spacing ratios from 0.25 to 2 give an unstable step. */
export async function countUnstable(order, dissipation, count, stepsFor = schemes.explicit) {
  let unstable = 0;
  for (let index = 0; index < count; index++) {
    if (
      (await spectralRadius(twoGridLine(order, 0.25 + (1.75 * index) / (count - 1)), dissipation, stepsFor)) >
      1 + 1e-8
    )
      unstable++;
  }
  return unstable;
}
