// Refuses what Hermite's method cannot do, chooses its time step, and starts a run.
import { range } from "../../../algebra/arrays.js";
import type { Formula } from "../../../geometry/formula.js";
import type { CompositeGrid } from "../../../grid/composite-grid.js";
import { isUniform, type Medium } from "../../../operators/medium.js";
import { SparseRows } from "../../../operators/sparse-rows.js";
import { heldOutsideRun } from "../../../operators/time-samples.js";
import type { WallCondition } from "../../../operators/wall-condition.js";
import type { Arena } from "../../../runtime/arena.js";
import { InputError } from "../../../runtime/errors.js";
import { adviseOnData } from "../../wave/advice.js";
import { noSingles, stepsLookedOver, type WaveEquation, type WaveRun } from "../../wave/set-up.js";
import { chooseTimeStep } from "../time-step.js";
import { dataDegree, dataPowers } from "./cell-equation.js";
import { HermiteEnergyMeter } from "./energy.js";
import { spreadSource } from "./point-sources.js";
import { checkMedium } from "./rough-media.js";
import { HermiteStepper } from "./stepper.js";

/** The longest step, in crossings of a cell, by order: with collars, and in a varying medium. Otherwise it is 1. */
const limits: Record<number, { hybrid: number; varying: number }> = {
  3: { hybrid: 0.83, varying: 0.78 },
  5: { hybrid: 0.83, varying: 0.67 },
  7: { hybrid: 0.67, varying: 0.56 },
  9: { hybrid: 0.56, varying: 0.56 },
};

/** At 1, the far end of a layer is unstable at order 5. */
const limitWithLayers = 0.92;

/** The engine memory that a node needs, layers and collars aside. */
export function bytesPerNode(order: number, dimension: number, medium: Medium, source: Formula): number {
  const degree = (order - 1) / 2;
  const data = dataPowers({ degree, spacings: range(dimension) }).length;
  const properties = [medium.speed, medium.density].filter(({ constant }) => constant === undefined).length;
  const forSource = source.constant === 0 ? 0 : dataDegree(degree) + 1 + (source.separate()?.length ?? order + 6);
  return 16 * ((degree + 2) ** dimension + (degree + 1) ** dimension + data * (properties + forSource) + 6);
}

export function setUpHermiteWave(
  arena: Arena,
  grid: CompositeGrid,
  givenWalls: readonly WallCondition[],
  equation: WaveEquation,
): WaveRun {
  const { medium, data, endTime } = equation;
  if (equation.dissipation !== undefined)
    throw new InputError(["wave", "dissipation"], "is for finite differences. Hermite's method needs none: remove it.");
  if (equation.precision === "f32") throw noSingles("Hermite's method");
  const walls = givenWalls.map((wall) => plainWall(wall, endTime));
  const points = data.pointSources.map((source) => spreadSource(grid, walls, source));
  const hasVolumeSource = data.source.constant !== 0;
  const { hybrid, varying } = limits[grid.order];
  const limit = Math.min(
    grid.components.length > 1 ? hybrid : 1,
    isUniform(medium) ? 1 : varying,
    grid.hasLayers ? limitWithLayers : 1,
  );
  const durationFor = (timeStep: number): number => endTime ?? stepsLookedOver * timeStep;
  const stepper = new HermiteStepper(arena, {
    grid,
    medium,
    walls,
    sources: [...(hasVolumeSource ? [data.source] : []), ...points.map(({ formula }) => formula)],
    smoothSources: points.map(({ formula }) => formula),
    durationFor,
    isNearSource: (node) => hasVolumeSource || points.some(({ isNear }) => isNear(node)),
    chooseTimeStep: (crossing) => chooseTimeStep(limit * crossing, equation, "wave"),
  });
  const notes = [
    ...checkMedium(stepper),
    ...stepper.start([data.initialValue, data.initialVelocity]),
    ...adviseOnData({ grid, medium, walls }, data, durationFor(stepper.timeStep), stepper.roughData),
  ];
  let meter: HermiteEnergyMeter | undefined;
  return {
    method: "hermite",
    stepper,
    stepsToEnd: endTime && Math.round(endTime / stepper.timeStep),
    cycles: () => 0,
    notes: () => notes,
    values: () => stepper.field(),
    energy: () => (meter ??= new HermiteEnergyMeter(stepper)).measure(),
    probes(sites) {
      const rows = new SparseRows("set");
      sites.forEach(({ component, coordinates }, probe) => {
        const { indices = [], weights = [] } = component.plan.basis?.weigh(coordinates) ?? {};
        rows.startRow(probe);
        indices.forEach((index: number, term: number) =>
          rows.addEntry(stepper.placeOf(component, index), weights[term]),
        );
      });
      const gathers = rows.compile(arena);
      return (target) => gathers.forEach((gather) => gather(stepper.state, target));
    },
  };
}

/** A Dirichlet or a Neumann wall, with data that can be read just before and after the run. */
function plainWall(wall: WallCondition, endTime: number | undefined): WallCondition {
  if (wall.kind)
    throw new InputError(
      wall.data.path.slice(0, -1),
      `${wall.kind} is a boundary for maxwell. Use dirichlet, neumann or absorbing here.`,
    );
  if (wall.derivative === 0 || (wall.value === 0 && wall.derivative === 1))
    return { ...wall, data: heldOutsideRun(wall.data, endTime) };
  throw new InputError(
    wall.data.path.slice(0, -1),
    "is a Robin wall, and Hermite's method takes only Dirichlet and Neumann walls. Use finite differences, of an even grid.order.",
  );
}
