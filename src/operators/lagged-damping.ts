// The damping of dissipation.ts and overlap-damping.ts, as a term −B u_t with a backward difference for u_t. It reads
// only levels that are complete, so a step applies the constraints once, and it may overwrite its older level.
import { range } from "../algebra/arrays.js";
import { type Component, hasLayer } from "../grid/component.js";
import type { WallSide } from "../grid/zones/interfaces.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Discretization, Part } from "./discretization.js";
import { type Damping, layerDamping, type Overstep, overstepOf, upwinding } from "./dissipation.js";
import type { Inertia } from "./inertia.js";
import { overlapPenalty } from "./overlap-damping.js";
import { type RunTable, runsWhere, tabulateMarks } from "./runs.js";
import { markDampingReads, whereModesGrow } from "./damped-points.js";
import { fetchMarked } from "./halo.js";
import type { Gather, Reader } from "./interpolation.js";

/** At full strength, upwinding and overlap damping are these shares of the wave solver's. Lagging costs time step.
 * At order 8, noise grows with no overlap damping, and also with much more of it than upwinding. */
const upwindShare = 0.35;
const overlapShare = 0.2;

/** The largest symbol of −∂², over that of order 2, by order / 2 − 1. */
const stiffnesses = [1, 4 / 3, 68 / 45, 512 / 315];

/** A step is stable while Δt² λ² + 2 Δt B stays under 4. This leaves room for the filter, and for what the bound omits. */
const stabilityLimit = 3.75;

/** A bound on the eigenvalues of −L. */
export function largestEigenvalue({ grid, rate }: Discretization): number {
  return 4 * stiffnesses[grid.order / 2 - 1] * rate ** 2;
}

export interface DampingNeeds {
  /** The strength of what only keeps a run stable, from 0 to 1. */
  readonly dissipation: number;
  /** Whether the equation has losses. Overlap damping is then one of them, whatever the dissipation. */
  readonly isLossy: boolean;
  /** Whether the medium damps everywhere. */
  readonly isDamped?: boolean;
  readonly inertia?: Inertia;
  /** Sides of Cartesian components beside which modes can grow. */
  readonly roughWalls?: readonly WallSide[];
}

/** Each of its terms subtracts ½ B · source from a target. */
export class LaggedDamping {
  /** The points at which a step needs u_t: those that `all` reads, and those with walls, damping or inertia. */
  readonly reads: RunTable;
  /** The largest time step at which leapfrog is stable with all of it. */
  readonly largestTimeStep: number;
  /** The same when the equation's terms take u_t from three levels, which doubles them for the shortest waves. */
  readonly largestTunedTimeStep: number;
  readonly isEmpty: boolean;
  readonly hasEquationTerms: boolean;
  private readonly physical: Damping[];
  private readonly artificial: Damping[];

  constructor(
    arena: Arena,
    private readonly discretization: Discretization,
    private readonly needs: DampingNeeds,
  ) {
    const { grid, parts } = discretization;
    const { isDamped, inertia } = needs;
    const marks = new Uint8Array(grid.length).fill(isDamped ? 1 : 0);
    inertia?.extra.forEach((extra, index) => extra > 0 && (marks[index] = 1));
    const terms = termsOf(arena, discretization, needs);
    ({ physical: this.physical, artificial: this.artificial } = terms);
    for (const reader of terms.readers) reader.markReads(marks);
    [this.hasEquationTerms, this.isEmpty] = [
      grid.communicator.some(this.physical.length > 0),
      grid.communicator.every(this.physical.length + this.artificial.length === 0),
    ];
    markDampingReads(marks, parts, terms.upwinded);
    for (const { component } of terms.upwinded)
      for (const source of component.border.sources) marks[component.offset + source] = 1;
    this.reads = tabulateMarks(arena, marks);
    this.largestTimeStep = this.timeStepAt(inertia?.rate ?? Infinity, true);
    this.largestTunedTimeStep = this.timeStepAt(inertia?.rate ?? Infinity, true, 2);
  }

  /** The same, were each point's rate at a limit, or with `atMost` no higher than it is. */
  timeStepAt(limit: number, atMost = false, layerGain = 1): number {
    const upwind = upwindShare * this.needs.dissipation;
    return this.discretization.parts.reduce(
      (least, { component, rate }) =>
        Math.min(least, stableShare(component, upwind, layerGain) / (atMost ? Math.min(rate, limit) : limit)),
      Infinity,
    );
  }

  /** `all` with no inertia, held to what is stable at an implicit time step. */
  heldTo(arena: Arena, timeStep: number): Damping {
    const { physical, artificial } = termsOf(
      arena,
      this.discretization,
      { ...this.needs, inertia: undefined },
      overstepOf(timeStep),
    );
    const terms = [...physical, ...artificial];
    return (source, target) => terms.reduce((total, term) => total + term(source, target), 0);
  }

  /** The terms that belong to the discrete equation. */
  ofEquation(source: Vector, target: Vector): void {
    for (const term of this.physical) term(source, target);
  }

  /** The terms that only keep a run stable. */
  ofStability(source: Vector, target: Vector): void {
    for (const term of this.artificial) term(source, target);
  }

  all(source: Vector, target: Vector): void {
    this.ofEquation(source, target);
    this.ofStability(source, target);
  }
}

function termsOf(
  arena: Arena,
  discretization: Discretization,
  { dissipation, isLossy, inertia, roughWalls = [] }: DampingNeeds,
  overstep?: Overstep,
): { physical: Damping[]; artificial: Damping[]; readers: Pick<Reader, "markReads">[]; upwinded: Part[] } {
  const { grid, parts } = discretization;
  const overlapStrength = overlapShare * (isLossy ? 1 : dissipation);
  const penalty = overlapStrength > 0 ? overlapPenalty(arena, discretization, 1, overlapStrength, overstep) : undefined;
  const overlap = penalty ? [asDamping(penalty.apply)] : [];
  const upwinded = whereModesGrow(discretization, roughWalls).map((part) => splitByInertia(part, inertia));
  // Inertia divides the whole step by m, and the rate by only √m.
  const strengthOn =
    ({ component }: Part) =>
    (node: readonly number[]) =>
      upwindShare * dissipation * Math.sqrt(1 + (inertia?.extra[component.offset + component.index(node)] ?? 0));
  const upwind = (part: Part): Damping[] => upwinding(arena, part, 1, strengthOn(part), overstep);
  const fetchesOf = (inLayers: readonly Part[], upwinding: readonly Part[]): Reader[] => {
    if (grid.communicator.size === 1) return [];
    const marks = new Uint8Array(grid.length);
    markDampingReads(marks, inLayers, upwinding);
    return fetchMarked(arena, grid.components, marks);
  };
  const layered = parts.filter(({ component }) => hasLayer(component.plan));
  const [forLayers, forUpwinding] = [fetchesOf(layered, []), fetchesOf([], dissipation > 0 ? upwinded : [])];
  return {
    physical: [
      ...forLayers.map(asDamping),
      ...parts.flatMap((part) => layerDamping(arena, part, 1, overstep)),
      ...(isLossy ? overlap : []),
    ],
    artificial: [
      ...(isLossy ? [] : overlap),
      ...forUpwinding.map(asDamping),
      ...(dissipation > 0 ? upwinded.flatMap(upwind) : []),
    ],
    readers: [...(penalty ? [penalty] : []), ...forLayers, ...forUpwinding],
    upwinded,
  };
}

function asDamping(apply: Gather): Damping {
  return (source, target) => {
    apply(source, target);
    return 0;
  };
}

/** The largest stable time step times the rate: the least root, over depths, of 4 · square · x² + 4 · linear · x = limit. */
function stableShare({ mapping, order }: Component, upwind: number, layerGain: number): number {
  const layers = (mapping.straight ?? []).flatMap((axis) => axis?.layers.flatMap((layer) => layer ?? []) ?? []);
  const places = layers.flatMap((layer) =>
    range(layer.cells).map((depth) => [layer.growth(depth), layer.damping(depth)]),
  );
  return [[1, 0], ...places].reduce((least, [growth, damping]) => {
    const square = stiffnesses[order / 2 - 1] / growth ** 2;
    const linear = layerGain * damping + upwind * Math.max(0, 1 / growth - damping);
    return Math.min(least, stabilityLimit / (2 * (linear + Math.sqrt(linear ** 2 + square * stabilityLimit))));
  }, Infinity);
}

/** Upwinding follows the inertia, so where there is any its weights are stored. */
function splitByInertia(part: Part, inertia: Inertia | undefined): Part {
  if (!inertia) return part;
  const { component, runs } = part;
  const [light, heavy] = [false, true].map((isHeavy) =>
    runsWhere(component, runs.constant, (index) => inertia.extra[index] > 0 === isHeavy),
  );
  const stored = component.mapping.isAlikeAlongRows ? runsWhere(component, runs.stored, () => true) : runs.stored;
  return { ...part, runs: { constant: light, stored: [...stored, ...heavy] } };
}
