// Which points are stepped implicitly, and what that is likely to cost. Costs are in nanoseconds, roughly as measured with
// the SIMD kernels. They are fixed numbers, so that a case takes the same steps on every machine.
import { product, range } from "../../algebra/arrays.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Discretization, type Part, rateAt } from "../../operators/discretization.js";
import { forEachSample, type Run, runsWhere } from "../../operators/runs.js";

/** `imex` is implicit in the small cells alone. */
export type SteppingMethod = "explicit" | "implicit" | "imex";

/** The points of a grid, in two sets. A part with points in both stands in both, with only those runs. */
export interface Partition {
  readonly explicit: readonly Part[];
  readonly implicit: readonly Part[];
}

/** By order / 2 − 1. Fringe points and the nodes of curved walls count towards the cost of a stencil. */
const planeCosts = {
  constant: [0.8, 1.1, 1.5, 2],
  stored: [2.5, 4, 6, 8],
  fringe: [4, 8, 14, 22],
  wall: [15, 100, 300, 700],
  /** For each unknown of a direct solve. */
  solve: [40, 100, 180, 280],
  factoring: [15e3, 45e3, 90e3, 150e3],
};

/** Stencils have more points in three dimensions, and factors fill in far more. */
const solidCosts: typeof planeCosts = {
  constant: [1.2, 1.8, 2.5],
  stored: [4, 12, 25],
  fringe: [15, 60, 150],
  wall: [30, 300, 1200],
  solve: [400, 1500, 3000],
  factoring: [5e5, 3e6, 8e6],
};

export function costsOn({ dimension }: CompositeGrid): typeof planeCosts {
  return dimension === 2 ? planeCosts : solidCosts;
}

/** A V cycle, and the set-up of multigrid, in stencils. */
const multigridCosts = { cycle: 14, setUp: 1200 };

/** Explicit steps are kept unless others should be this many times as fast. */
export const leastGain = 1.15;

/** Clusters hold at most this many unknowns in all. */
const mostInClusters = 3e5;

/** In three dimensions, factors suit this share of the unknowns that they do in two. */
const solidShare = 0.1;

/** By order / 2 − 1: a whole grid of up to this many unknowns is solved sooner by its factors than by one cycle, or by several. */
const mostSolvedDirectly = { thanByOne: [17_000, 5000, 3000, 2000], thanBySeveral: [30_000, 12_000, 6000, 4000] };

export function isSolvedDirectly({ parts, grid }: Discretization, takesOneCycle: boolean): boolean {
  const most = mostSolvedDirectly[takesOneCycle ? "thanByOne" : "thanBySeveral"][grid.order / 2 - 1];
  return unknownsOf(parts) <= most * solidShare ** (grid.dimension - 2);
}

function countPoints(runs: readonly Run[]): number {
  return runs.reduce((sum, { length }) => sum + length, 0);
}

function unknownsOf(parts: readonly Part[]): number {
  return parts.reduce((sum, { runs }) => sum + countPoints(runs.constant) + countPoints(runs.stored), 0);
}

/** That of the lowest component, whose cells are the largest. */
export function backgroundRate({ parts, grid }: Discretization): number {
  return (parts.find(({ component }) => component === grid.ascending[0]) ?? parts[0]).rate;
}

/** A part with only the points at whose index in a field a test holds. */
export function partWhere(part: Part, holds: (index: number) => boolean): Part {
  const [constant, stored] = [part.runs.constant, part.runs.stored].map((runs) =>
    runsWhere(part.component, runs, holds),
  );
  return { ...part, runs: { constant, stored } };
}

/** The points whose rate is above a limit are implicit. With a limit of 0, all are. */
export function partitionAt({ parts, walls }: Discretization, limit: number): Partition {
  if (limit === 0) return { explicit: [], implicit: parts };
  const [explicit, implicit] = [[] as Part[], [] as Part[]];
  for (const part of parts) {
    if (part.rate <= limit) {
      explicit.push(part);
      continue;
    }
    const { component } = part;
    const isStiff = new Uint8Array(component.length);
    forEachSample(part, 1, (node) => (isStiff[component.index(node)] = rateAt(part, node, walls) > limit ? 1 : 0));
    [explicit, implicit].forEach((set, wanted) => {
      const piece = partWhere(part, (index) => isStiff[index - component.offset] === wanted);
      if (unknownsOf([piece]) > 0) set.push(piece);
    });
  }
  return { explicit, implicit };
}

/** The work of a run, for the cost of which there is a choice of ways. */
export interface Workload {
  /** The time to step through, times the share of the stable step that is not used. */
  readonly duration: number;
  /** In each step: the stencils at each point, and the solves at each implicit one. */
  readonly stencils: number;
  readonly solves: number;
}

function stencilCost({ parts, grid }: Discretization): number {
  const [grade, costs] = [grid.order / 2 - 1, costsOn(grid)];
  const fringe = grid.overlaps.reduce((sum, { targets }) => sum + targets.length, 0);
  return parts.reduce(
    (sum, { runs, component }) =>
      sum +
      costs.constant[grade] * countPoints(runs.constant) +
      costs.stored[grade] * countPoints(runs.stored) +
      (component.mapping.axes ? 0 : (costs.wall[grade] * product(component.cells)) / Math.min(...component.cells)),
    costs.fringe[grade] * fringe,
  );
}

export function explicitCost(discretization: Discretization, rate: number, { duration, stencils }: Workload): number {
  return duration * rate * stencils * stencilCost(discretization);
}

/** The limit on the explicit points' rate with which a partitioned run should be quickest, and its cost. */
export function bestPartition(discretization: Discretization, work: Workload): { limit: number; cost: number } {
  const { parts, walls, rate: fastest, grid } = discretization;
  const [lowest, grade, costs] = [backgroundRate(discretization), grid.order / 2 - 1, costsOn(grid)];
  const rates: number[] = [];
  const step = 2;
  for (const part of parts)
    if (part.rate > lowest) forEachSample(part, step, (node) => rates.push(rateAt(part, node, walls)));
  const stepping = explicitCost(discretization, 1, work);
  const choices = range(24).map((place) => {
    const limit = lowest * (fastest / lowest) ** (place / 24);
    const stiff = step ** grid.dimension * rates.reduce((count, rate) => count + (rate > limit ? 1 : 0), 1);
    const solving = stiff * (costs.factoring[grade] + work.duration * limit * work.solves * costs.solve[grade]);
    return {
      limit,
      cost: stiff > mostInClusters * solidShare ** (grid.dimension - 2) ? Infinity : limit * stepping + solving,
    };
  });
  return choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
}

/** The cost of some fully implicit steps, whose solves each take some cycles. */
export function implicitCost(discretization: Discretization, steps: number, work: Workload, cycles: number): number {
  const { parts, grid } = discretization;
  const costs = costsOn(grid);
  const [unknowns, grade, stencil] = [unknownsOf(parts), grid.order / 2 - 1, stencilCost(discretization)];
  const [setUp, solve] = isSolvedDirectly(discretization, cycles === 1)
    ? [unknowns * costs.factoring[grade], unknowns * costs.solve[grade]]
    : [multigridCosts.setUp * stencil, cycles * multigridCosts.cycle * stencil];
  return setUp + steps * (work.solves * solve + work.stencils * stencil);
}
