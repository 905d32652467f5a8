// Maxwell's equations in second-order form. Each Cartesian component of E takes the wave solver's modified-equation step,
// with the lagged damping of WaveHoltz, so that walls and interfaces are closed once a step.
import { range } from "../../algebra/arrays.js";
import { VectorAlgebra } from "../../algebra/vectors.js";
import { LaggedDamping } from "../../operators/lagged-damping.js";
import { polynomialOperator, type StencilOperator } from "../../operators/stencil-operator.js";
import type { Archive } from "../../runtime/archive.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { NotFiniteError } from "../../runtime/errors.js";
import { stepWeights, velocityWeights } from "../wave/scheme.js";
import { type Borders, createBorders, createExtrapolation } from "./borders.js";
import { Junction } from "./junction.js";
import { fastestRate } from "./matter.js";
import type { Model } from "./model.js";
import { createOpenSides, type OpenSide } from "./open-sides.js";
import { type AddSource, Polarization, thetaOf } from "./polarization.js";

/** What drives a field. Steps count from 0. */
export interface Drive {
  /** Adds a multiple of the incident field to a level, wherever walls and interfaces read it. */
  addIncident?(step: number, scale: number, level: Vector): void;
  /** Adds the sources' share of a step to the next level, in the zones that are not dispersive. */
  addToStep?(step: number, fields: readonly Vector[]): void;
  /** The same for the level before the first. */
  addToStart?(fields: readonly Vector[]): void;
  /** The sources in the other zones. */
  sourceAt?(step: number): AddSource;
  /** Has the last word on a level. */
  finish?(step: number, level: Vector): void;
}

export interface StepWishes {
  readonly cfl?: number;
  readonly dissipation?: number;
}

const defaultCfl = 0.9;

/** A material's fastest rate times the time step is at most this, even where cells are large. */
const largestTurn = 0.7;

/** Beyond this, round-off in the stencil across a thin strip would show. */
const largestRelief = 10;

/** The damping of a model, and the largest time step with which it is stable. */
export function planDamping(
  arena: Arena,
  model: Model,
  wishes: StepWishes,
): { damping: LaggedDamping; largest: number } {
  const { discretization, grid, junctions, openSides, matters } = model;
  const isPlain = grid.components.length === 1 && junctions.length + openSides.length === 0;
  const { cfl = defaultCfl, dissipation = isPlain ? 0 : 1 } = wishes;
  const roughWalls = [...junctions.flat(), ...openSides];
  const damping = new LaggedDamping(arena, discretization, { dissipation, isLossy: false, roughWalls });
  const relief = stripRelief(model);
  const steps = matters.map((matter, zone) => {
    const rate = Math.max(...discretization.parts.map((part) => (part.component.zone === zone ? part.rate : 0)));
    const waves = damping.isEmpty ? cfl / rate : Math.min(cfl / rate, (cfl / defaultCfl) * damping.largestTimeStep);
    return 1 / Math.hypot(1 / (relief * waves), fastestRate(matter) / (largestTurn * (cfl / defaultCfl)));
  });
  return { damping, largest: Math.min(...steps) };
}

/** Nothing varies across a periodic strip that is one cell wide, so steps may be this many times as long. */
function stripRelief({ grid: { components } }: Model): number {
  const reliefs = components.map((component) => {
    const squares = component.mapping.axes?.map(({ spacing }) => spacing ** -2) ?? [1];
    const varying = squares.filter((_, axis) => component.cells[axis] > 1 || !component.isPeriodic(axis));
    return Math.sqrt(squares.reduce((sum, square) => sum + square) / varying.reduce((sum, square) => sum + square, 0));
  });
  return Math.min(largestRelief, ...reliefs);
}

export class MaxwellStepper {
  steps = 0;
  drive: Drive = {};
  current: Vector;
  previous: Vector;
  readonly polarization: Polarization | undefined;
  readonly junctions: readonly Junction[];
  readonly openSides: readonly OpenSide[];
  readonly algebra: VectorAlgebra;
  private readonly borders: Borders;
  private readonly stepOperator: StencilOperator;
  /** 2 Δt times the last step, where damping reads it. */
  private readonly change: readonly Vector[];

  constructor(
    readonly arena: Arena,
    readonly model: Model,
    private readonly damping: LaggedDamping,
    readonly timeStep: number,
  ) {
    const { all, dispersive } = createBorders(arena, model);
    const thetas = model.matters.map((matter) => thetaOf(matter, timeStep));
    this.borders = all;
    this.algebra = new VectorAlgebra(arena);
    this.stepOperator = this.plainOperator(arena, stepWeights(model.grid.order, timeStep));
    this.polarization = model.span > 0 ? new Polarization(arena, model, dispersive, timeStep) : undefined;
    this.junctions = model.junctions.map((sides) => new Junction(arena, model, sides, thetas));
    this.openSides = createOpenSides(arena, model, timeStep);
    [this.current, this.previous] = range(2).map(() => arena.vector(model.length));
    this.change = model.split(arena.vector(model.length));
  }

  get time(): number {
    return this.steps * this.timeStep;
  }

  /** A polynomial in L, in the zones that are not dispersive. */
  plainOperator(arena: Arena, weights: readonly number[]): StencilOperator {
    const parts = this.model.discretization.parts.filter(({ component }) => !this.model.isDispersive(component));
    return polynomialOperator(arena, { parts }, weights);
  }

  /** Starts from values in `current` and rates in `previous`, at the points where the equation is applied, and likewise of any oscillators. */
  start(): void {
    const { arena, model, current, previous, polarization, borders } = this;
    const { order } = model.grid;
    const [fields, older] = [model.split(current), model.split(previous)];
    arena.temporary((scratch) => {
      const extrapolate = createExtrapolation(scratch, model, () => true, order / 2 + 1, order + 1);
      const fill = (chosen: readonly Vector[]): void =>
        [borders.interpolate, extrapolate, borders.reflect].forEach((one) => one(chosen));
      [fields, older].forEach(fill);
      polarization?.predict(current, previous, undefined, true);
      const ofRate = this.plainOperator(scratch, velocityWeights(order, this.timeStep));
      const [keep, sum] = [this.plainOperator(scratch, [1, 0]), scratch.vector(model.grid.length)];
      polarization?.advance(current, previous, undefined, true);
      fields.forEach((field, place) => {
        this.stepOperator(field, field, 0, sum);
        ofRate(older[place], sum, 0.5, sum);
        keep(sum, sum, 0, older[place]);
      });
      this.drive.addToStart?.(older);
      fill(older);
    });
    for (const side of this.openSides) side.start(fields, older);
    this.drive.finish?.(-1, previous);
    this.close(true);
  }

  step(): void {
    const { arena, model, current, previous, damping, change, drive, steps } = this;
    const [fields, next] = [model.split(current), model.split(previous)];
    const [{ address, count }, scale] = [damping.reads, 2 * this.timeStep];
    for (const side of this.openSides) side.prepare(fields, next);
    fields.forEach((field, place) => {
      if (!damping.isEmpty)
        arena.kernels.combineRuns(
          address,
          count,
          scale,
          field.address,
          -scale,
          next[place].address,
          change[place].address,
        );
    });
    let total = this.polarization?.advance(current, previous, drive.sourceAt?.(steps)) ?? 0;
    fields.forEach((field, place) => {
      total += this.stepOperator(field, next[place], -1, next[place]);
      damping.all(change[place], next[place]);
    });
    drive.addToStep?.(steps, next);
    [this.current, this.previous] = [previous, current];
    this.steps++;
    if (!Number.isFinite(total)) this.watch();
    this.close(false);
  }

  archive(archive: Archive): void {
    const { current, previous, polarization, openSides } = this;
    const keep = (name: string, vectors: readonly Vector[]): void =>
      archive.values(
        name,
        vectors.map(({ values }) => values),
      );
    this.steps = archive.step;
    keep("electric", [current, previous]);
    keep(
      "openSides",
      openSides.flatMap(({ state }) => state),
    );
    if (!polarization) return;
    keep("oscillators", [polarization.now, polarization.before]);
    keep("populations", [polarization.populations]);
    keep("matter", [...polarization.pull, polarization.total, polarization.lagged]);
  }

  /** Works out again what follows from the state, once that has been written from outside. */
  refresh(): void {
    this.polarization?.predict(this.current, this.previous, this.drive.sourceAt?.(this.steps));
  }

  /** Fills in every value of the present level that the equation does not give. */
  private close(isStart: boolean): void {
    const { model, current, junctions, polarization, drive, steps, borders } = this;
    const fields = model.split(current);
    borders.interpolate(fields);
    drive.addIncident?.(steps, 1, current);
    for (const junction of junctions) junction.project(current, polarization);
    this.refresh();
    for (const junction of junctions) junction.close(current, fields, polarization);
    drive.addIncident?.(steps, -1, current);
    if (!isStart) for (const side of this.openSides) side.close(fields);
    borders.reflect(fields);
    drive.finish?.(steps, current);
  }

  private watch(): void {
    const { grid, matters } = this.model;
    const index = this.current.values.findIndex(
      (value, at) => !Number.isFinite(value) && grid.isActive(at % grid.length),
    );
    if (index < 0) return;
    const { component, node } = grid.locateIndex(index % grid.length);
    const remedy = matters.some(({ relaxation }) => relaxation.length > 0)
      ? "A strong field makes atoms change faster than the time step allows for: use a smaller cfl."
      : "Use a smaller cfl, leave the dissipation unset, or refine the grid there.";
    throw new NotFiniteError(this.time, this.steps, [...component.position(node)], component.name, remedy);
  }
}
