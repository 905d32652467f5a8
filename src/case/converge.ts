// Richardson's method: solve on finer and finer grids, and read the order and the error from how the solution changes.
import { range } from "../algebra/arrays.js";
import { InputError } from "../runtime/errors.js";
import type { Case } from "./case.js";
import { type CaseSettings, checkCase } from "./schema/case.js";
import { type Result, solveChecked, type SolveOptions } from "./solve.js";
import { checkOptions } from "./suggest.js";

export interface ConvergeOptions extends Omit<SolveOptions, "onSnapshot"> {
  /** The number of grids, from 3 (the default) to 8. The first is the case's own. */
  levels?: number;
  /** How much finer each is than the last, from 1.2 to 4. The default is 1.5. */
  ratio?: number;
}

export interface ConvergenceLevel {
  readonly spacing: number;
  readonly points: number;
  /** The largest change from the level before, over the region and the probes at the end time. */
  readonly change: number | null;
  /** The order that this change and the one before it show. */
  readonly order: number | null;
  /** An estimate of the largest error, or null if the solutions do not converge. */
  readonly errorEstimate: number | null;
}

export interface Convergence {
  readonly levels: readonly ConvergenceLevel[];
  /** The order that the three finest grids show, or null if they differ only by round-off. */
  readonly observedOrder: number | null;
  /** The largest magnitude of the finest solution, against which to judge the errors. */
  readonly amplitude: number;
  /** The probes on the finest grid. */
  readonly probes: Result["probes"];
  readonly notes: readonly string[];
}

/** Solutions are compared on a lattice of about this many points. */
const latticePoints = 40_000;

/** The solution is infinite at a point source, so this many of the coarsest cells around one are left out. */
const sourceClearance = 12;

/** Changes below this share of the amplitude may be round-off. */
const roundOff = 1e-12;

/** Refines a case, and reports the observed order and an error estimate. It needs no exact solution. */
export async function converge(
  input: Case,
  { levels = 3, ratio = 1.5, ...options }: ConvergeOptions = {},
): Promise<Convergence> {
  checkOptions(options, ["levels", "ratio", "backend", "threads", "signal", "onProgress"]);
  if (!Number.isInteger(levels) || levels < 3 || levels > 8)
    throw new InputError([], "levels must be a whole number from 3 to 8.");
  if (!(ratio >= 1.2 && ratio <= 4)) throw new InputError([], "ratio must be a number from 1.2 to 4.");
  const settings = await checkCase(input);
  // The finest goes first, so that one too large is refused at once.
  const runs: (Pick<Result, "grid" | "probes" | "notes"> & Samples)[] = [];
  for (const level of range(levels).reverse()) {
    const result = await solveChecked(refine(settings, ratio ** level), options);
    runs.unshift({ grid: result.grid, probes: result.probes, notes: result.notes, ...sample(result) });
  }

  const [coarsest, finest] = [runs[0], runs[levels - 1]];
  const sources = settings.wave?.pointSources ?? [];
  const compared = range(finest.places.length).filter((index) => {
    const [x, y] = finest.places[index];
    const isClear = sources.every(
      ({ at }) => Math.hypot(x - at[0], y - at[1]) > sourceClearance * coarsest.grid.spacing,
    );
    return isClear && runs.every(({ values }) => !Number.isNaN(values[index]));
  });
  const largest = (value: (index: number) => number): number =>
    compared.reduce((most, index) => Math.max(most, Math.abs(value(index))), 0);
  const difference = (first: number, second: number): number =>
    largest((index) => runs[first].values[index] - runs[second].values[index]);
  const amplitude = largest((index) => finest.values[index]);
  const spacings = runs.map(({ grid }) => grid.spacing);
  const changes = runs.map((_, level) => (level > 0 ? difference(level, level - 1) : null));
  const orders = changes.map((change, level) => {
    const before = changes[level - 1];
    return before && change && change > roundOff * amplitude
      ? orderOf(spacings.slice(level - 2, level + 1), before / change)
      : null;
  });

  const observedOrder = orders[levels - 1];
  const trustedOrder = Math.min(observedOrder ?? Infinity, finest.grid.order);
  const finestError =
    trustedOrder > 0.5
      ? (changes[levels - 1] ?? 0) / ((spacings[levels - 2] / spacings[levels - 1]) ** trustedOrder - 1)
      : null;
  const notes = [...new Set(runs.flatMap((run) => run.notes))];
  if (observedOrder === null) notes.push("The finest solutions differ only by round-off, so they show no order.");
  else if (trustedOrder < finest.grid.order - 1) {
    notes.push(
      `The observed order is well below the scheme's ${finest.grid.order}. The grids may be too coarse, or the data not smooth or at odds with the walls; or the changes may be down to the echo of absorbing sides.`,
    );
  }
  return {
    levels: runs.map(({ grid: { spacing, points } }, level) => ({
      spacing,
      points,
      change: changes[level],
      order: orders[level],
      errorEstimate: finestError === null ? null : finestError + difference(level, levels - 1),
    })),
    observedOrder,
    amplitude,
    probes: finest.probes,
    notes,
  };
}

/** The same case with every cell some factor smaller, those that resolve bends and gaps too. */
function refine(settings: CaseSettings, factor: number): CaseSettings {
  const { grid = {}, components } = settings;
  if (!components) {
    return {
      ...settings,
      output: undefined,
      grid: {
        ...grid,
        spacing: grid.spacing && grid.spacing / factor,
        wallResolution: (grid.wallResolution ?? 1) * factor,
      },
    };
  }
  const finer = components.map((component) => ({
    ...component,
    cells: component.cells.map((count) => Math.round(count * factor)),
  }));
  return { ...settings, output: undefined, components: finer };
}

interface Samples {
  readonly places: readonly (readonly number[])[];
  readonly values: readonly number[];
}

function sample({ field, probes }: Result): Samples {
  const { min, max } = field.composite.bounds;
  const width = Math.round(Math.sqrt((latticePoints * (max[0] - min[0])) / (max[1] - min[1])));
  const { x, y, values } = field.raster({ width: Math.max(1, Math.min(width, 4096)) });
  return {
    places: [
      ...Array.from(values, (_, index) => [x[index % x.length], y[Math.floor(index / x.length)]]),
      ...probes.map(({ at }) => at),
    ],
    values: [...values, ...probes.map(({ u }) => u)],
  };
}

/** The p for which errors C·hᵖ on three grids change in a given proportion, by bisection. */
function orderOf([coarse, middle, fine]: readonly number[], proportion: number): number {
  let [low, high] = [-20.1, 30];
  while (high - low > 1e-6) {
    const order = (low + high) / 2;
    if (((coarse / middle) ** order - 1) / (1 - (fine / middle) ** order) < proportion) low = order;
    else high = order;
  }
  return low;
}
