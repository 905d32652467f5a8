import type { Formula } from "../../geometry/formula.js";
import { Constraints } from "../../operators/constraints.js";
import { createDamping, type Dissipation, type StepDamping } from "../../operators/damping.js";
import type { Discretization } from "../../operators/discretization.js";
import { evaluateOnGrid } from "../../operators/field-points.js";
import { FieldStore, type Precision } from "../../operators/field-store.js";
import { fadeIfUnresolved } from "../../operators/layer-data.js";
import { polynomialOperator, type StencilOperator } from "../../operators/stencil-operator.js";
import { WallData } from "../../operators/walls/wall-data.js";
import type { Archive } from "../../runtime/archive.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { NotFiniteError } from "../../runtime/errors.js";
import type { Partition } from "../implicit/partition.js";
import { adviseOnLag, adviseOnRoughness } from "./advice.js";
import { type Forcing, type Stepping, type Use, volumeForcings } from "./forcing.js";
import { type Driver, ImplicitScheme } from "./implicit-scheme.js";
import { type PointSource, pointForcings } from "./point-sources.js";
import { stepWeights, velocityWeights } from "./scheme.js";

/** What drives a wave. */
export interface WaveData {
  readonly initialValue: Formula;
  readonly initialVelocity: Formula;
  readonly source: Formula;
  readonly pointSources: readonly PointSource[];
}

/** Upwinding that is confined is applied everywhere else once in so many steps, or noise would linger there. */
export const stepsPerClearing = 32;

/** Modified-equation stepping of u_tt = L u + f, with a damping corrector. A partition says which points are implicit. */
export class WaveStepper implements Stepping, Driver {
  steps = 0;
  /** What is amiss with the initial data. */
  readonly notes: string[] = [];
  readonly constraints: Constraints;
  /** U(n+1) + U(n−1) from U(n) at the explicit points, with no source. */
  readonly stepOperator: StencilOperator;
  current: Vector;
  previous: Vector;
  readonly store: FieldStore;
  /** Implicit points need U(n−1) beside U(n+1). Without them, the one overwrites the other. */
  private spare: Vector | undefined;
  /** With U(n+1) − U(n−1), at the points that it reads. */
  private readonly damping: (StepDamping & { change: Vector }) | undefined;
  private readonly wallData: WallData[];
  private readonly forcings: Forcing[];
  private readonly implicit: ImplicitScheme | undefined;

  /** Singles are for explicit steps alone. */
  constructor(
    readonly arena: Arena,
    readonly discretization: Discretization,
    data: WaveData,
    readonly timeStep: number,
    dissipation: Dissipation,
    readonly partition: Partition = { explicit: discretization.parts, implicit: [] },
    precision?: Precision,
  ) {
    const store = (this.store = new FieldStore(arena, precision));
    const hasSource = data.source.constant !== 0;
    this.constraints = new Constraints(store.arena, discretization, hasSource);
    this.wallData = this.constraints.slots.map((slots) => new WallData(arena, slots, timeStep));
    this.stepOperator = polynomialOperator(
      store.arena,
      { parts: partition.explicit },
      stepWeights(discretization.grid.order, timeStep),
    );
    const damping = createDamping(store.arena, discretization, timeStep, dissipation);
    this.forcings = [
      ...(hasSource ? volumeForcings(this, data.source) : []),
      ...pointForcings(this, data.pointSources, dissipation),
    ];
    this.implicit = partition.implicit.length > 0 ? new ImplicitScheme(this, this) : undefined;
    const { fieldLength } = this.constraints;
    this.current = store.create(fieldLength);
    this.previous = store.create(fieldLength);
    this.start(data);
    store.trim();
    this.spare = this.implicit && store.create(fieldLength);
    this.damping = damping && { ...damping, change: store.create(fieldLength) };
  }

  get time(): number {
    return this.steps * this.timeStep;
  }

  /** Of multigrid, within implicit steps. */
  get cycles(): number {
    return this.implicit?.solver.cycles ?? 0;
  }

  /** What the steps so far show to be amiss. */
  get lateNotes(): string[] {
    return this.implicit ? adviseOnLag(this.implicit.lagAfter(this.steps)) : [];
  }

  step(): void {
    const { previous, current, damping } = this;
    const next = this.spare ?? previous;
    // Where the field can drift, u = a + bt is a solution. The momentum that damping Q(U(n+1) − U(n−1)) gives to it telescopes
    // if Q is the same at every step, leaving only a term in the initial data. Damping Q(U(1) + U(0)) at first cancels that.
    if (this.steps === 0 && this.discretization.canDrift) this.addToChange(1, current, 0);
    else this.addToChange(-1, previous, 0);
    this.predict(next);
    if (damping) {
      this.addToChange(1, next, 1);
      const total = damping.apply(damping.change, next);
      if (!Number.isFinite(total)) this.watch(next, this.steps + 1);
      this.force("damping", this.steps, next);
      this.clearing?.(damping.change, next);
      this.constraints.apply(next);
    }
    if (this.spare) this.spare = previous;
    this.previous = current;
    this.current = next;
    this.steps++;
  }

  archive(archive: Archive): void {
    this.steps = archive.step;
    archive.values("current", [this.current.values]);
    archive.values("previous", [this.previous.values]);
    this.implicit?.archive(archive);
  }

  /** Writes the next level, before damping, to a field. */
  predict(next: Vector): void {
    let total = this.stepOperator(this.current, this.previous, -1, next);
    this.force("step", this.steps, next);
    total += this.implicit?.advance(this.steps, this.current, this.previous, next) ?? 0;
    if (!Number.isFinite(total)) this.watch(next, this.steps + 1);
    this.constrain(next, this.steps + 1);
  }

  private get clearing(): StepDamping["elsewhere"] {
    return this.steps % stepsPerClearing === 0 ? this.damping?.elsewhere : undefined;
  }

  private addToChange(scale: number, { address }: Vector, keep: number): void {
    if (!this.damping) return;
    const { reads, change } = this.damping;
    const kept = keep ? change.address : address;
    const { kernels } = this.store.arena;
    if (this.clearing) kernels.combine(this.discretization.grid.length, scale, address, keep, kept, change.address);
    else kernels.combineRuns(reads.address, reads.count, scale, address, keep, kept, change.address);
  }

  /** Sets U(0), and U(−1) from Taylor's series, so that the first step is like any other. */
  private start({ initialValue, initialVelocity }: WaveData): void {
    const { store, discretization, current, previous, partition, implicit } = this;
    const [{ arena }, { fieldLength }] = [store, this.constraints];
    this.load(initialValue, current, 0);
    this.stepOperator(current, previous, 0, previous);
    arena.kernels.combine(fieldLength, 0.5, previous.address, 0, previous.address, previous.address);
    this.force("start", 0, previous);
    if (initialVelocity.constant !== 0 || implicit) {
      arena.temporary((scratch) => {
        const velocity = store.create(fieldLength, scratch);
        this.load(initialVelocity, velocity, 1);
        const weights = velocityWeights(discretization.grid.order, this.timeStep);
        polynomialOperator(scratch, { parts: partition.explicit }, weights)(velocity, previous, 1, previous);
        if (!implicit) return;
        const next = scratch.vector(previous.length);
        this.stepOperator(current, previous, -1, next);
        this.force("step", 0, next);
        implicit.start(current, velocity, previous, next);
      });
    }
    this.constrain(previous, -1);
  }

  private load(formula: Formula, field: Vector, derivative: number): void {
    const { grid } = this.discretization;
    if (formula.constant === 0) return this.constrain(field, 0, derivative);
    this.store.set(field, 0, grid.length, (doubles) => {
      evaluateOnGrid(grid, formula, doubles);
      fadeIfUnresolved(grid, doubles);
    });
    this.constrain(field, 0, derivative);
    this.notes.push(...adviseOnRoughness(grid, formula, { values: this.store.read(field, grid.length) }));
  }

  /** Applies the constraints to the field at a step, or to its first time derivative. */
  private constrain(field: Vector, step: number, derivative = 0): void {
    this.writeSlots(field, step, derivative);
    this.constraints.apply(field);
  }

  writeSlots(field: Vector, step: number, derivative = 0): void {
    for (const data of this.wallData)
      this.store.set(field, data.start, data.length, (slots) => data.writeSlots(slots, step, derivative));
    this.force(derivative ? "wallRates" : "walls", step, field);
  }

  force(use: Use, step: number, field: Vector): void {
    for (const forcing of this.forcings) forcing(use, step, field);
  }

  /** A kernel's sum was not finite. If that is because a value is not, says where. */
  private watch(field: Vector, step: number): void {
    const { grid, walls } = this.discretization;
    const index = this.store
      .read(field, grid.length)
      .findIndex((value, at) => !Number.isFinite(value) && grid.isActive(at));
    if (index < 0) return;
    const { component, node } = grid.locateIndex(index);
    const amplifies = walls.some(({ value, derivative }) => value * derivative < 0);
    const remedy = amplifies
      ? "A Robin wall whose alpha and beta have opposite signs makes the true solution grow."
      : this.store.arena.isSingle
        ? "Singles end at 3e38: choose units that bring the data nearer 1, or remove wave.precision."
        : "If the data are not meant to grow this large, use a smaller wave.cfl, leave wave.dissipation unset, or refine the grid there.";
    throw new NotFiniteError(step * this.timeStep, step, [...component.position(node)], component.name, remedy);
  }
}
