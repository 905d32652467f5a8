// What a solve will cost, from its grid alone.
import { forEachNode } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import { sideLengths } from "../geometry/box.js";
import { estimateJacobian } from "../geometry/mapping.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { withinLimits } from "../grid/size-limit.js";
import { settleLimits } from "../runtime/limits.js";
import { materialsOf } from "./files/load.js";
import type { GridSummary } from "./grid.js";
import { unitsOf } from "./maxwell/units.js";
import { speedRange, toMedium } from "./media.js";
import { requireProblem } from "./problems.js";
import { type CaseSettings, checkCase } from "./schema/case.js";
import { gridFor, type SolveOptions } from "./solve.js";
import type { Case } from "./types/case.js";

/** Those of `solve` that bear on building a grid. */
export type EstimateOptions = Pick<SolveOptions, "readFile" | "limits" | "signal" | "worker">;

/** What `estimate` gives. */
export interface Estimate {
  /** The grid itself or, for `grid.accuracy`, the first that may keep it. */
  readonly grid: GridSummary;
  /** About the most memory that the engine will need. */
  readonly bytes: number;
  /** About the number of steps of a run in time. */
  readonly steps?: number;
  /** The wall time on one core with SIMD, as an order of magnitude. */
  readonly seconds: number;
}

/** Measured on the examples. A curved point costs as much as several Cartesian ones. */
const nanoseconds = { start: 1e8, setUp: 2000, curvedSetUp: 25_000, step: 6, curvedStep: 50, poisson: 8000 };

/** An iteration takes about as long as a wave does to cross the domain so many times, for each frequency or mode. */
const crossings = { helmholtz: 6, maxwell: 6, modes: 5 };

/** A medium that varies stores a stencil at each point. */
const varyingCost = 3;

/** The nodes along each axis at which the cells of a component are measured. */
const measuredNodes = 24;

/** Checks a case and builds its grid, but sets up no solver. */
export async function estimate(input: Case, options: EstimateOptions = {}): Promise<Estimate> {
  const settings = await checkCase(input, options.readFile);
  const problem = requireProblem(settings);
  const { built: grid, bytes } = withinLimits(settleLimits(options.limits), () => gridFor(settings, problem));
  const { composite, summary } = grid;
  const { dimension, order } = composite;
  const distance = distanceOf(settings, composite);
  const steps = problem.stepsOn?.(grid) ?? (distance && Math.ceil((distance * finestRate(composite)) / 0.9));
  const work = steps ?? crossingsOf(settings) * Math.hypot(...sideLengths(composite.bounds)) * finestRate(composite);

  const curved = composite.ascending.reduce(
    (sum, { mapping }, place) => sum + (mapping.axes ? 0 : summary.details[place].points),
    0,
  );
  const plain = summary.points - curved;
  const width = ((order + 1) / 5) ** (dimension - 1) * (dimension === 3 ? 3 : 1);
  const fields = settings.maxwell ? (dimension === 3 ? 6 : 3) : 1;
  // A Hermite node holds many values, and a Galerkin point takes many stages in a step.
  const [nodeCost, curvedCost] = composite.isHybrid ? [(order + 1) ** dimension, 10] : [1, 1];
  const step = width * fields * (plain * nodeCost * nanoseconds.step + curved * curvedCost * nanoseconds.curvedStep);
  const setUp =
    plain * (nanoseconds.setUp + (settings.poisson ? nanoseconds.poisson : 0)) +
    curved * width * nanoseconds.curvedSetUp;
  const grids = settings.grid?.accuracy ? 1.5 : 1;
  return {
    grid: summary,
    bytes: Math.ceil(bytes),
    steps,
    seconds: Number(
      (
        1e-9 *
        grids *
        (nanoseconds.start + (isVarying(settings) ? varyingCost : 1) * (setUp + work * step))
      ).toPrecision(2),
    ),
  };
}

function isVarying({ wave, helmholtz, modes }: CaseSettings): boolean {
  const block = wave ?? helmholtz ?? modes;
  return block !== undefined && Object.values(toMedium(block, "")).some(({ constant }) => constant === undefined);
}

/** How far the fastest wave goes in a run in time. */
function distanceOf(settings: CaseSettings, { bounds }: CompositeGrid): number | undefined {
  const { wave, maxwell } = settings;
  if (maxwell?.endTime !== undefined) return maxwell.endTime * unitsOf(maxwell.units).speed;
  if (!wave) return undefined;
  const speeds = materialsOf(settings).map(([{ speed = 0 }]) => speed);
  return (wave.endTime ?? 0) * Math.max(speedRange(toMedium(wave, "wave"), bounds)[1], ...speeds);
}

function crossingsOf({ helmholtz, maxwell, modes }: CaseSettings): number {
  if (modes) return crossings.modes * Math.sqrt(modes.count);
  if (maxwell) return crossings.maxwell * [maxwell.omega ?? maxwell.wavelength].flat().length;
  return helmholtz ? crossings.helmholtz * [helmholtz.omega].flat().length * (helmholtz.excitations?.length ?? 1) : 0;
}

/** The most of √(Σ 1/h²) over the cells, which is about the number of steps in which a wave goes a unit of length. */
function finestRate({ components, dimension }: CompositeGrid): number {
  const [jacobian, inverse] = [new Float64Array(dimension ** 2), new Float64Array(dimension ** 2)];
  let most = 0;
  for (const { mapping, cells } of components) {
    const last = cells.map((count) => Math.min(count, measuredNodes));
    forEachNode(
      last.map(() => 0),
      last,
      (node) => {
        const coordinates = node.map((place, axis) => Math.round((place * cells[axis]) / last[axis]));
        estimateJacobian(mapping, coordinates, jacobian);
        invertJacobian(jacobian, dimension, inverse);
        most = Math.max(most, Math.hypot(...inverse) || 0);
      },
    );
  }
  return most;
}
