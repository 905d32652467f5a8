// A first-order linear system in a box, by Hermite's method.
import { dot, largest, range } from "../algebra/arrays.js";
import type { Rows } from "../algebra/monomials.js";
import { seededNoise } from "../algebra/noise.js";
import { valuesAt } from "../geometry/formula.js";
import { interpolateValues, SiteFinder, stencilsOf } from "../grid/sampling.js";
import { withDisposal } from "../runtime/disposal.js";
import { InputError } from "../runtime/errors.js";
import { chooseTimeStep } from "../solvers/hermite/time-step.js";
import { leadingFields, mirrorSigns, speedsOf } from "../solvers/hermite/systems/linear-system.js";
import { type SystemPlan, SystemStepper } from "../solvers/hermite/systems/stepper.js";
import { toFormula } from "./expressions/formulas.js";
import { Field } from "./field.js";
import type { Grid } from "./grid.js";
import type { Attempt, Outcome, Problem } from "./problem.js";
import type { CaseSettings } from "./schema/case.js";
import type { SystemSettings } from "./schema/system.js";

export interface SystemDetails<Name extends string = string> {
  /** Each field at the end time, by its name. */
  readonly fields: Readonly<Record<Name, Field>>;
  /** Their values at the case's probes, in order. */
  readonly probes: readonly ({ readonly at: readonly number[] } & Readonly<Record<Name, number>>)[];
  /** For each axis, the mean over the nodes of the degree m at the end time. */
  readonly degrees: readonly number[];
  /** The number of time steps. */
  readonly steps: number;
  /** Their length. */
  readonly timeStep: number;
  /** 0, since nothing is iterated. */
  readonly iterations: number;
}

const path = ["system", "equations"];

export function systemProblem(
  { probes = [], dimension, bodies = [], domain }: CaseSettings,
  system: SystemSettings,
): Problem<SystemDetails> {
  if (bodies.length > 0 || (domain && domain.shape !== "box"))
    throw new InputError(
      [bodies.length > 0 ? "bodies" : "domain"],
      "cannot be used with system, which is solved in an empty box. For curved walls, use wave or maxwell.",
    );
  const names = Object.keys(system.equations);
  const matrices = matricesOf(system, dimension);
  const speeds = speedsOf(matrices, path);
  const leaders = leadingFields(matrices).map((field) => names[field]);
  const initial = names.map((name) => toFormula(system.initial?.[name], ["system", "initial", name]));

  function timeStepOn({ composite }: Grid): number {
    const crossings = (composite.ascending[0].mapping.axes ?? []).map(({ spacing }, axis) => spacing / speeds[axis]);
    return chooseTimeStep(Math.min(...crossings), system, "system");
  }

  async function run({ engine, pacer, grid, comparison }: Attempt): Promise<Outcome<SystemDetails>> {
    const { composite } = grid;
    const [lattice] = composite.ascending;
    const mirrors = mirrorsOf(grid, matrices);
    const timeStep = timeStepOn(grid);
    const steps = Math.round(system.endTime / timeStep);
    await pacer.begin("setup");
    return withDisposal(engine.createArena(), async (arena) => {
      const degree = (composite.order - 1) / 2;
      const stepper = new SystemStepper(arena, {
        lattice,
        degree,
        matrices,
        mirrors,
        initial,
        timeStep,
        tolerance: system.adaptive,
      });
      await pacer.beginSteps(steps, { timeStep, archive: (archive) => stepper.archive(archive) });
      while (stepper.steps < steps) {
        stepper.step();
        if (pacer.isDue || stepper.steps === steps) await pacer.pauseAfter(stepper.steps);
      }
      const fields = names.map(
        (name, field) => new Field(composite, stepper.field(field), stepper.time, undefined, name),
      );
      const named = <Value>(values: readonly Value[]): Record<string, Value> =>
        Object.fromEntries(names.map((name, field) => [name, values[field]]));
      const places = comparison?.places ?? [];
      const stencils = stencilsOf(places.map((place) => SiteFinder.of(composite).find(place)));
      return {
        details: {
          fields: named(fields),
          probes: probes.map((at) => Object.assign({ at }, named(fields.map((field) => field.sample(at))))),
          degrees: stepper.meanDegrees(),
          steps,
          timeStep,
          iterations: 0,
        },
        samples: fields.map(({ values }) => {
          const sampled = new Float64Array(places.length).fill(NaN);
          interpolateValues(stencils, values, sampled);
          return { parts: [sampled] };
        }),
        notes: [
          ...stepper.notes,
          ...(leaders.length > 1 && grid.walls.length > 0
            ? [
                `The equations fall into separate sets, so each wall's condition holds for each of ${leaders.join(", ")}. To change which field of a set it holds for, list that one first.`,
              ]
            : []),
          ...(initial.every(({ constant }) => constant === 0) ? ["The solution is 0: there are no initial data."] : []),
        ],
      };
    });
  }

  return {
    pointSourceCount: 0,
    bytesPerPoint: (order) => 16 * (names.length * ((order + (system.adaptive ? 3 : 1)) / 2) ** dimension + 4),
    stepsOn: (grid) => Math.round(system.endTime / timeStepOn(grid)),
    demands() {
      throw new InputError(["grid", "accuracy"], "is not promised for system. Give a spacing.");
    },
    layers: () => undefined,
    run,
  };
}

/** [axis][field][the field whose derivative it is], from what each equation gives for a unit derivative. */
function matricesOf({ equations }: SystemSettings, dimension: number): Rows[] {
  const count = Object.keys(equations).length;
  const noise = seededNoise();
  const units = range(3 * count).map((one) => range(3 * count).map((other) => Number(one === other)));
  const trials = [0, 1, -1, 1e3].map((scale) => units.map(() => scale * noise()));
  const rows = Object.entries(equations).map(([name, definition]) => {
    const formula = toFormula(definition, [...path, name]);
    const row = Array.from(valuesAt(formula, units, 0));
    const isLinear = valuesAt(formula, trials, 0).every(
      (value, trial) => Math.abs(value - dot(row, trials[trial])) <= 1e-12 * largest(row) * largest(trials[trial]),
    );
    if (!isLinear)
      throw new InputError(
        formula.path,
        `must be a sum of constants times first derivatives, as in -2*${name}_x + ${name}_y.`,
      );
    if (row.slice(dimension * count).some((entry) => entry !== 0))
      throw new InputError(
        formula.path,
        "has a derivative along z, but this problem is plane. Remove it, or give the domain three coordinates.",
      );
    return row;
  });
  return range(dimension).map((axis) => rows.map((row) => row.slice(axis * count, (axis + 1) * count)));
}

/** A Dirichlet side makes the first field odd about it, and a Neumann side makes it even. */
function mirrorsOf({ composite, walls }: Grid, matrices: readonly Rows[]): SystemPlan["mirrors"] {
  const signs = composite.ascending[0].sides.map((ends, axis) =>
    ends.map((side) => {
      if (side.kind === "periodic") return [];
      const wall = side.kind === "wall" ? walls[side.wall] : undefined;
      const where = wall?.data.path.slice(0, -1) ?? ["domain"];
      if (
        !wall ||
        wall.kind ||
        wall.admittance ||
        wall.value * wall.derivative !== 0 ||
        wall.data.constant !== 0 ||
        wall.imaginaryData
      )
        throw new InputError(
          where,
          "for system, each side of the box must be flat, and periodic, dirichlet or neumann, with no value.",
        );
      const own = mirrorSigns(matrices, axis);
      if (own) return own.map((sign) => (wall.derivative ? sign : -sign));
      throw new InputError(
        where,
        "cannot reflect these equations, which look different in a mirror there, as transport does. Make the side periodic.",
      );
    }),
  );
  return matrices[0].map((_, field) => (axis, end) => signs[axis][end][field]);
}
