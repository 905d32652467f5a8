// Builds the method that a problem asks for, or that suits it.
import { deflated } from "../../algebra/krylov/deflation.js";
import { gmres } from "../../algebra/krylov/gmres.js";
import type { LinearSolver } from "../../algebra/krylov/linear-system.js";
import { biconjugateGradientsStabilized, conjugateGradients } from "../../algebra/krylov/short-recurrences.js";
import type { Basis } from "../../algebra/krylov/basis.js";
import { clamp } from "../../algebra/arrays.js";
import type { Operator } from "../../algebra/vectors.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { Arena } from "../../runtime/arena.js";
import { InputError } from "../../runtime/errors.js";
import type { Pause } from "./leapfrog.js";
import { matExPre } from "./matexpre.js";
import type { Method, MethodName } from "./method.js";
import type { HelmholtzOperator } from "./operator.js";
import { choosePeriods, type Extent, roomFor, shortestCycle, totalPeriods } from "./planning.js";
import type { SteppingPlanner } from "./stepping.js";
import { WaveHoltz } from "./waveholtz.js";

export interface MethodSettings {
  readonly tolerance: number;
  /** By default it is WaveHoltz, with whichever steps should be quickest. */
  readonly method?: MethodName;
  readonly stepsPerPeriod?: number;
  readonly krylov?: "gmres" | "cg" | "bicgstab";
  readonly periods?: number;
}

/** A short recurrence is planned for, and judged over, as many iterations as a cycle this long. */
const nominalCycle = 60;

/** MatExPre's exponential is as short as the smallest cell allows, and its work grows steeply as that shrinks. */
const largestRefinement = 2;

export interface MethodSite {
  readonly operator: HelmholtzOperator;
  readonly extent: Extent;
  readonly pause: Pause;
  readonly planner: SteppingPlanner;
  /** The frequencies of the jobs that are known to be coming. */
  readonly planned: readonly number[];
  /** Modes to deflate, each a real field. */
  readonly modes?: { readonly shapes: Basis; readonly count: number };
}

/** Refuses a method or a Krylov solver that cannot work on a problem. */
export function checkMethod({ discretization, isLossy }: HelmholtzOperator, { method, krylov }: MethodSettings): void {
  const { parts, walls, rate } = discretization;
  const isCartesian = parts.length === 1 && parts[0].component.mapping.axes !== undefined;
  const refinement = rate / parts[parts.length - 1].rate;
  if (method === "matexpre" && refinement > largestRefinement) {
    throw new InputError(
      ["helmholtz", "method"],
      `matexpre needs cells of about one size, and bends or gaps make some ${refinement.toPrecision(2)} times smaller than the spacing. Remove the method, or use a smaller spacing.`,
    );
  }
  if (method === "matexpre" && discretization.grid.layout?.exits?.length)
    throw new InputError(
      ["helmholtz", "method"],
      "matexpre cannot take a wall that leaves through an absorbing side. Remove the method.",
    );
  const isSymmetric =
    isCartesian &&
    !isLossy &&
    parts[0].coefficients.areConstant &&
    walls.every(({ value, derivative }) => value * derivative === 0);
  if (krylov === "cg" && (!isSymmetric || walls.some((wall) => "gain" in wall))) {
    throw new InputError(
      ["helmholtz", "krylov"],
      "cg needs a symmetric problem: a box with no bodies, dirichlet, neumann or periodic sides, and a uniform medium with no damping. Use gmres or bicgstab.",
    );
  }
}

export async function createMethod(
  arena: Arena,
  { operator, extent, pause, planner, planned, modes }: MethodSite,
  settings: MethodSettings,
  omegas: readonly number[],
): Promise<Method> {
  if (settings.method === "matexpre") {
    const restart = clamp(Math.floor(roomFor(arena, operator.length) / 2), 10, 30);
    return matExPre(
      arena,
      operator,
      omegas[0],
      { shift: (2 * Math.PI) / (omegas[0] * extent.crossingTime), restart },
      pause,
    );
  }
  const fields = omegas.length * (operator.isLossy ? 2 : 1);
  const room = roomFor(arena, fields * operator.leapfrog.length);
  const krylov = settings.krylov ?? (room < shortestCycle ? "bicgstab" : "gmres");
  const cycle = krylov === "gmres" ? Math.max(shortestCycle, room) : nominalCycle;
  const total = (omega: number): number => totalPeriods(operator, extent, omega, settings.tolerance);
  const alone = (omega: number): number => choosePeriods(total(omega), krylov === "bicgstab" ? 20 : cycle);
  const periods =
    omegas.length > 1 ? periodsToShare(omegas, alone, settings.periods) : (settings.periods ?? alone(omegas[0]));
  const lowest = Math.min(...omegas);
  const alike = planned.filter((omega) => Math.abs(Math.log(omega / lowest)) < 0.1).length;
  const stepping = planner.steppingFor(omegas, {
    method: settings.method,
    stepsPerPeriod: settings.stepsPerPeriod,
    duration: (Math.sqrt(Math.max(1, alike)) * Math.max(total(lowest), 8 * periods) * 2 * Math.PI) / lowest,
    isSweep: omegas.length === 1 && planned.some((omega) => omega !== lowest),
  });
  const waveHoltz = new WaveHoltz(arena, operator, omegas, periods, pause, stepping);
  const solvers: Record<typeof krylov, () => LinearSolver> = {
    gmres: () => gmres({ restart: cycle }),
    cg: () => conjugateGradients(trapezoidalWeights(arena, operator)),
    bicgstab: () => biconjugateGradientsStabilized,
  };
  const solver = solvers[krylov]();
  if (!modes) return waveHoltz.with(solver, cycle);

  const { length } = operator.discretization.grid;
  const fill = (index: number, vector: Parameters<Operator>[0]): void =>
    operator.leapfrog.algebra.set(
      1,
      modes.shapes.at(Math.floor(index / fields)),
      operator.partsOf(vector)[index % fields].slice(0, length),
    );
  const space = { length: waveHoltz.length, count: modes.count * fields, fill };
  return waveHoltz.with(await deflated(arena, solver, waveHoltz.apply, space), cycle);
}

/** Of the lowest frequency. The nearest two must drift apart by a turn to be told apart, and do better with two. */
function periodsToShare(
  omegas: readonly number[],
  alone: (omega: number) => number,
  given: number | undefined,
): number {
  const sorted = omegas.toSorted((first, second) => first - second);
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  const fewest = Math.ceil(lowest / Math.min(...sorted.slice(1).map((omega, index) => omega - sorted[index])));
  if (fewest > (given ?? 500)) {
    const needed = fewest < Infinity ? `${fewest} periods to tell them apart` : "frequencies that differ";
    throw new InputError(["helmholtz", "together"], `needs ${needed}. Remove it, and they are solved in turn.`);
  }
  return given ?? Math.max(2 * fewest, alone(lowest), Math.round((alone(highest) * lowest) / highest));
}

/** The weights in which L is symmetric on a box: a half on each Neumann side. They apply to each field of a vector. */
function trapezoidalWeights(arena: Arena, { leapfrog }: HelmholtzOperator): Operator {
  const halvings = leapfrog.constraints.slots.flatMap(({ face: { component, nodes } }) => {
    const rows = new SparseRows("set");
    for (const index of nodes.map((node) => component.offset + component.index(node)))
      rows.startRow(index).addEntry(index, 0.5);
    return rows.compile(arena);
  });
  return (source, target) => {
    leapfrog.algebra.set(1, source, target);
    for (let start = 0; start < target.length; start += leapfrog.length) {
      const field = target.slice(start, leapfrog.length);
      for (const halve of halvings) halve(field, field);
    }
  };
}
