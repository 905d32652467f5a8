import { range } from "../../algebra/arrays.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { refuseOversized } from "../../grid/size-limit.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Arena } from "../../runtime/arena.js";
import { InputError } from "../../runtime/errors.js";
import { requireRoomForModes } from "../modes/eigenwave.js";
import { adviseOnDrive, adviseOnOperator, adviseOnResolution, adviseOnResonance } from "./advice.js";
import { explainFailure } from "./failure.js";
import { Guesses } from "./guesses.js";
import type { Pause } from "./leapfrog.js";
import { buildLoad, type Drive, type Incidence } from "./loads.js";
import type { Method, MethodName } from "./method.js";
import { checkMethod, createMethod, type MethodSettings, type MethodSite } from "./methods.js";
import { HelmholtzOperator, type LossyMedium } from "./operator.js";
import { bytesPerPoint, type Extent, measureExtent, roomFor } from "./planning.js";
import { type Outcome, refine, type Unknown } from "./refinement.js";
import { modesToDeflate } from "./resonances.js";
import { SteppingPlanner } from "./stepping.js";
import { Surroundings } from "./surroundings.js";
import { settle } from "./settling.js";
import { fillFieldHalos } from "../../grid/ranks/halos.js";

/** A Helmholtz problem, less its grid, its walls, its frequencies and what drives it. */
export interface HelmholtzEquation extends MethodSettings {
  readonly medium: LossyMedium;
  readonly dissipation?: number;
  /** The number of modes to deflate. */
  readonly deflate: number;
  readonly mostIterations: number;
  /** Whether all jobs share each wave solve. */
  readonly together: boolean;
}

export interface Job {
  readonly omega: number;
  readonly drive: Drive;
}

export interface Solved {
  /** The real and imaginary parts, less any plane waves. */
  readonly parts: readonly Float64Array[];
  readonly residuals: readonly number[];
  readonly trueResidual: number;
  readonly method: MethodName;
}

export interface Watcher {
  readonly pause: Pause;
  readonly onIteration: (residual: number) => void;
}

const mostGuesses = 40;

/** One set-up, for any number of frequencies and drives. */
export class FrequencySolver {
  readonly operator: HelmholtzOperator;
  readonly notes = new Set<string>();
  /** Of the method, in all. Frequencies that share one count it once. */
  iterations = 0;
  private readonly extent: Extent;
  private readonly planner: SteppingPlanner;
  private watcher: Watcher | undefined;
  private modes: MethodSite["modes"];
  private last: { key: string; arena: Arena; method: Method } | undefined;

  /** `planned` are the frequencies of the jobs that are known to be coming. */
  constructor(
    readonly arena: Arena,
    grid: CompositeGrid,
    walls: readonly WallCondition[],
    private readonly equation: HelmholtzEquation,
    private readonly planned: readonly number[],
  ) {
    const { medium, dissipation, method, deflate, together } = equation;
    refuseOversized(grid.length, grid.dimension, bytesPerPoint(grid.order, grid.dimension, medium));
    if (deflate > 0 && grid.hasLayers)
      throw new InputError(
        ["helmholtz", "deflate"],
        "needs a closed domain: one with absorbing sides has no modes to find. Remove it.",
      );
    const avoidsInertia = (method !== undefined && method !== "explicit") || together;
    this.operator = new HelmholtzOperator(arena, grid, medium, walls, { dissipation, avoidsInertia });
    checkMethod(this.operator, equation);
    if (deflate > 0) {
      const runs = this.operator.discretization.parts.flatMap((part) => [...part.runs.constant, ...part.runs.stored]);
      requireRoomForModes(
        runs.reduce((sum, run) => sum + run.length, 0),
        deflate,
        ["helmholtz", "deflate"],
      );
    }
    if (together && !this.operator.suitsManyFrequencies) {
      const detail =
        "cannot be used with a complex impedance, or a Robin wall whose alpha and beta have opposite signs. Remove it.";
      throw new InputError(["helmholtz", "together"], detail);
    }
    this.planner = new SteppingPlanner(this.operator);
    this.extent = measureExtent(this.operator.discretization);
    this.note(adviseOnOperator(this.operator));
  }

  /** Solves each job, and hands it over with its place in the list. */
  async solve(
    jobs: readonly Job[],
    watcher: Watcher,
    onSolved: (index: number, solved: Solved) => void | Promise<void>,
  ): Promise<void> {
    const { operator, equation } = this;
    const { grid } = operator.discretization;
    const omegas = jobs.map(({ omega }) => omega);
    if (jobs.length === 0) return;
    this.watcher = watcher;
    this.note(adviseOnResolution(grid.order, this.extent, Math.max(...omegas)));
    const settings = jobs.map((job) => this.settingOf(job));
    const isComplex = operator.isLossy || equation.method === "matexpre";
    const length = isComplex ? operator.length : operator.length / 2;
    await this.arena.during(async (outer) => {
      const batches = equation.together ? [range(jobs.length)] : jobs.map((_, index) => [index]);
      const capacity = Math.min(mostGuesses, roomFor(outer, 2 * length));
      const guesses =
        !equation.together && jobs.length > 2 && capacity > 2
          ? new Guesses(outer, operator, length, capacity)
          : undefined;
      for (const batch of batches) {
        await outer.during(async (scratch) => {
          const members = batch.map((index) => {
            const solution = scratch.vector(operator.length);
            const load = buildLoad(
              scratch,
              operator,
              omegas[index],
              jobs[index].drive,
              settings[index].incidence,
              solution,
            );
            return { omega: omegas[index], load, solution };
          });
          // A real operator takes the real and the imaginary part of a load in turn.
          const outcomes: Outcome[] = [];
          for (let start = 0; start < operator.length; start += length) {
            const unknowns = members.map(({ omega, load, solution }) => ({
              omega,
              load: isComplex ? load : [load[start / length]],
              solution: solution.slice(start, length),
            }));
            outcomes.push(await this.solveTogether(unknowns, guesses));
          }
          for (const [place, member] of members.entries()) {
            const closed = operator.close(member.omega, member.solution, member.load);
            await onSolved(batch[place], {
              parts: operator.partsOf(closed).map(({ values }) => fillFieldHalos(grid, values.slice(0, grid.length))),
              method: this.last?.method.name ?? equation.method ?? "explicit",
              residuals: outcomes.flatMap(({ residuals }) => residuals),
              trueResidual: Math.max(...outcomes.map(({ trueResiduals }) => trueResiduals[place])),
            });
          }
        });
      }
    });
  }

  /** What lies beyond the absorbing sides, and what comes from there. */
  settingOf({ omega, drive }: Job): { surroundings: Surroundings | undefined; incidence: Incidence | undefined } {
    const { discretization, walls, medium } = this.operator;
    const surroundings = Surroundings.of(discretization.grid, walls, medium, omega);
    this.note(adviseOnDrive(this.operator, drive, surroundings));
    if (!drive.direction) return { surroundings, incidence: undefined };
    const path = [...drive.path, "incident"];
    if (!surroundings)
      throw new InputError(
        path,
        "a plane wave comes in through absorbing sides, and this domain has none. Make some absorbing, or give a wall a value.",
      );
    return {
      surroundings,
      incidence: { surroundings, waves: surroundings.incident(drive.direction, omega, [...path, "direction"]) },
    };
  }

  private async solveTogether(unknowns: readonly Unknown[], guesses: Guesses | undefined): Promise<Outcome> {
    const { operator, equation } = this;
    if (unknowns.every(({ load }) => load.every(({ isZero }) => isZero)))
      return { residuals: [], trueResiduals: unknowns.map(() => 0) };
    const isGuessed = guesses?.guess(unknowns[0]);
    const method = await this.methodFor(unknowns.map(({ omega }) => omega));
    const stopping = { ...equation, onIteration: (residual: number) => this.watcher?.onIteration(residual) };
    const settles =
      operator.discretization.grid.hasLayers &&
      method.name === "explicit" &&
      unknowns.length === 1 &&
      !isGuessed &&
      !equation.periods &&
      !equation.krylov;
    const approach = settles
      ? await settle(this.arena, operator, this.extent, unknowns[0], stopping, this.pause)
      : undefined;
    const outcome = await refine(this.arena, operator, method, unknowns, stopping, approach);
    this.iterations += outcome.residuals.length;
    if (outcome.failure) throw await explainFailure(operator, outcome, unknowns, equation.tolerance, this.pause);
    const { order, hasLayers } = operator.discretization.grid;
    if (!hasLayers) this.note(adviseOnResonance(order, this.extent, unknowns[0].omega, method.detuning));
    if (outcome.residuals.length > 0) guesses?.remember(unknowns[0].solution);
    return outcome;
  }

  private readonly pause: Pause = () => this.watcher?.pause();

  private async methodFor(omegas: readonly number[]): Promise<Method> {
    const { operator, extent, equation, pause, planned, planner } = this;
    const key = omegas.join();
    if (this.last?.key === key) return this.last.method;
    this.last?.arena.dispose();
    this.last = undefined;
    if (equation.deflate > 0 && !this.modes) {
      const near = planned.length > 0 ? (Math.min(...planned) + Math.max(...planned)) / 2 : omegas[0];
      this.modes = {
        count: equation.deflate,
        shapes: await modesToDeflate(this.arena, operator, near, equation.deflate, pause),
      };
    }
    const arena = this.arena.child();
    const method = await createMethod(
      arena,
      { operator, extent, pause, planner, planned, modes: this.modes },
      equation,
      omegas,
    );
    this.last = { key, arena, method };
    return method;
  }

  private note(notes: readonly string[]): void {
    for (const note of notes) this.notes.add(note);
  }
}
