import { interpolateValues, SiteFinder, stencilsOf } from "../grid/sampling.js";
import { bytesPerPoint } from "../solvers/poisson/steady-solver.js";
import { adviseOnProbes, clearOf } from "./accuracy/comparison.js";
import type { Field } from "./field.js";
import type { Hierarchy } from "./hierarchy.js";
import { speedRange } from "./media.js";
import { defaultTolerance, toCharges, toSteadyEquation } from "./poisson-equation.js";
import { type PoissonSolution, PoissonSolver } from "./poisson-solver.js";
import type { Attempt, Outcome, Problem } from "./problem.js";
import type { CaseSettings } from "./schema/case.js";
import type { PoissonSettings } from "./schema/poisson.js";

export interface PoissonDetails extends Omit<PoissonSolution, "notes">, Pick<Field, "sample" | "raster"> {
  /** The solution at the case's probes, in order. */
  readonly probes: readonly { readonly at: readonly number[]; readonly u: number }[];
  /** Multigrid's levels. */
  readonly hierarchy: Hierarchy;
  /** Time steps, of which there are none. */
  readonly steps: number;
}

/** Walls' values swell the norm of the right side, so a residual must be far below the error that is allowed. */
const toleranceShare = 1e-3;

/** With `borrow`, the field is handed over uncopied. */
export function poissonProblem(
  { probes = [], dimension }: CaseSettings,
  settings: PoissonSettings,
  borrow: boolean,
): Problem<PoissonDetails> {
  const { medium, screening } = toSteadyEquation(settings);
  const charges = toCharges(settings, ["poisson"]);
  const poles = charges.pointSources.map(({ at }) => at);

  async function run({ engine, pacer, grid, tolerance = 1, comparison }: Attempt): Promise<Outcome<PoissonDetails>> {
    const finder = SiteFinder.of(grid.composite);
    for (const { at, path } of charges.pointSources) finder.require(at, [...path, "at"]);
    await pacer.begin("setup");
    const equation = toSteadyEquation(settings, Math.min(defaultTolerance, toleranceShare * tolerance));
    const solver = new PoissonSolver(engine, grid, equation, charges, false);
    const { notes, ...cycled } = await solver.solveWith(pacer, charges, borrow && !comparison);
    const { field } = cycled;
    const places = comparison?.places.filter(clearOf(poles, comparison.clearance)) ?? [];
    const values = new Float64Array(places.length).fill(NaN);
    interpolateValues(stencilsOf(places.map((place) => finder.find(place))), field.values, values);
    if (comparison) solver.dispose();
    return {
      details: {
        ...cycled,
        hierarchy: solver.hierarchy,
        probes: probes.map((at) => ({ at, u: field.sample(at) })),
        sample: (point) => field.sample(point),
        raster: (size) => field.raster(size),
        steps: 0,
      },
      samples: [{ parts: [values] }],
      notes: [...notes, ...adviseOnProbes(probes, poles, grid.summary)],
      tolerance: equation.tolerance,
      deliver: async () => {},
    };
  }

  return {
    pointSourceCount: poles.length,
    bytesPerPoint: (order) => bytesPerPoint(order, dimension, medium),
    demands: (bounds) => ({
      // Screening makes layers along the walls, which need the cells that a wave of this wavenumber would.
      wavenumber: Math.sqrt(screening) / speedRange(medium, bounds)[0],
      phase: 0,
      fields: [medium.speed, medium.density],
      sources: [charges.source],
      times: [0],
      tolerance: { value: settings.tolerance, path: ["poisson", "tolerance"] },
      isPredictable: false,
    }),
    layers: () => undefined,
    run,
  };
}
