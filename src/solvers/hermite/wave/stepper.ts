// Steps the wave equation by Hermite's method on the lattice, and by Galerkin's in the collars, after Beznosov and Appelö,
// "Hermite - discontinuous Galerkin overset grid methods for the scalar wave equation".
import { largest, range } from "../../../algebra/arrays.js";
import { seededNoise } from "../../../algebra/noise.js";
import { VectorAlgebra } from "../../../algebra/vectors.js";
import { sideLengths } from "../../../geometry/box.js";
import type { Formula } from "../../../geometry/formula.js";
import type { Component } from "../../../grid/component.js";
import type { CompositeGrid } from "../../../grid/composite-grid.js";
import type { ElementMapping } from "../../../grid/hybrid/element-mapping.js";
import type { Medium } from "../../../operators/medium.js";
import { conditionOn, type WallCondition } from "../../../operators/wall-condition.js";
import type { Archive } from "../../../runtime/archive.js";
import type { Arena, Vector } from "../../../runtime/arena.js";
import { formatPath } from "../../../runtime/errors.js";
import { samplerOf } from "../cells/fitting.js";
import { setInitialField } from "../cells/initial-data.js";
import { halves, nodeLengthOf, NodeStates } from "../cells/node-states.js";
import { type CollarPlan, CollarStepper } from "../elements/collar-stepper.js";
import { planFringe, planInflow } from "../elements/coupling.js";
import { ElementOperator } from "../elements/element-operator.js";
import { fitMedium, propertySampler, type Roughness } from "./cell-medium.js";
import { stageCount } from "./cell-programs.js";
import { type LatticePlan, LatticeStepper, waveFields } from "./lattice-stepper.js";

export interface HermiteWave {
  readonly grid: CompositeGrid;
  readonly medium: Medium;
  /** Each is Dirichlet or Neumann. */
  readonly walls: readonly WallCondition[];
  readonly sources: readonly Formula[];
  readonly smoothSources: readonly Formula[];
  /** How much of a run with some time step its data are looked over for. */
  readonly durationFor: (timeStep: number) => number;
  readonly isNearSource: LatticePlan["isNearSource"];
  /** From the time in which the fastest wave on the lattice crosses a cell. */
  readonly chooseTimeStep: (crossing: number) => number;
}

/** The rate at which jumps in u between elements fade, in crossings of a cell, and that at which layers forget, in crossings of the box. */
const rates = { relaxation: 0.5, layerShift: 0.03 };

/** Initial data get a note if they miss a curved Dirichlet wall's values by this share of their peak. */
const largestWallMisfit = 0.01;

export class HermiteStepper {
  steps = 0;
  readonly timeStep: number;
  /** Each collar's values in turn, and then the lattice's. */
  readonly state: Vector;
  readonly states: NodeStates;
  readonly collars: readonly CollarStepper[];
  readonly roughness: readonly Roughness[];
  private readonly lattice: LatticeStepper;
  private readonly inflow: (() => void)[][];
  private readonly fringe: (() => void)[];
  private readonly algebra: VectorAlgebra;

  constructor(
    readonly arena: Arena,
    readonly wave: HermiteWave,
  ) {
    const { grid, medium, walls, sources, smoothSources, isNearSource } = wave;
    const [lattice, ...collars] = grid.ascending;
    const degree = (grid.order - 1) / 2;
    const fields = waveFields(lattice, walls, degree);
    const latticeLength = lattice.length * nodeLengthOf(grid.dimension, fields);
    this.state = arena.vector(2 * lattice.offset + latticeLength);
    const states = (this.states = new NodeStates(
      arena,
      lattice,
      fields,
      this.state.slice(2 * lattice.offset, latticeLength),
    ));
    const cells = halves.map((half) => states.cellsOf(half));
    const media = halves.map((half) => fitMedium(arena, grid, medium, states, half, cells[half]));
    // A jump on a line of the lattice shows only in the cells of one half step.
    this.roughness = media[0].roughness.map((first, which) => {
      const second = media[1].roughness[which];
      return { ...(first.share > second.share ? first : second), change: Math.max(first.change, second.change) };
    });
    const crossing = Math.min(...states.spacings) / Math.max(...media.map(({ greatestSpeed }) => greatestSpeed));
    this.timeStep = wave.chooseTimeStep(crossing);
    const halfStep = this.timeStep / 2;
    const scheme = {
      degree,
      spacings: states.spacings,
      halfStep,
      speed: medium.speed.constant,
      hasDensity: medium.density.constant === undefined,
      layerShift: (rates.layerShift * Math.min(...states.spacings)) / crossing / Math.max(...sideLengths(grid.bounds)),
    };
    const latticePlan = {
      scheme,
      states,
      walls,
      cells,
      media,
      sources,
      smoothSources,
      isNearSource,
      duration: wave.durationFor(this.timeStep),
    };
    this.lattice = new LatticeStepper(arena, latticePlan);

    const edgeLengths = collars.map(({ cells }) => cells[0] * (grid.order + 1));
    const [stages, stageLength] = [stageCount(scheme), edgeLengths.reduce((sum, length) => sum + length, 0)];
    let edgeEnd = arena.vector(stages * stageLength).address;
    const plans = collars.map((collar, index): CollarPlan => {
      const wall = conditionOn(collar.sides[1][0], walls) as WallCondition;
      const operator = new ElementOperator(arena, {
        mapping: collar.mapping as ElementMapping,
        speed: propertySampler(grid, medium.speed),
        density: propertySampler(grid, medium.density),
        reflection: wall.derivative ? 1 : -1,
        relaxation: rates.relaxation / crossing,
      });
      const edge = { address: (edgeEnd += 8 * edgeLengths[index]) - 8 * edgeLengths[index], stages, stageLength };
      const state = this.state.slice(2 * collar.offset, operator.stateLength);
      return { collar, operator, state, wall, sources, halfStep, crossing, edge };
    });
    this.collars = plans.map((plan) => new CollarStepper(arena, plan));
    this.inflow = planInflow(arena, this.lattice, latticePlan, plans);
    this.fringe = planFringe(arena, states, plans);
    this.algebra = new VectorAlgebra(arena);
  }

  get time(): number {
    return this.steps * this.timeStep;
  }

  /** Sources and wall data that are followed only to the first degree. */
  get roughData(): ReadonlySet<Formula> {
    return this.lattice.rough;
  }

  /** Sets u and u_t at time 0, and returns any notes on them and on the other data. */
  start(initial: readonly Formula[]): string[] {
    const { states, arena } = this;
    const notes = initial.flatMap((formula, field) => {
      for (const { operator, state } of this.collars.map(({ plan }) => plan)) {
        const [size, values] = [2 * operator.width ** 2, new Float64Array(state.length / 2)];
        samplerOf(states.lattice, formula, 0)(operator.positions(2 * operator.pairCount, operator.width ** 2), values);
        for (const pair of range(operator.pairCount))
          state.values.set(values.subarray(pair * size, (pair + 1) * size), (2 * pair + field) * size);
      }
      return setInitialField(arena, states, states.fields[field], formula);
    });
    const rough = [...this.roughData].map(
      ({ path }) =>
        `${formatPath(path)}: jumps, kinks or changes too fast for Hermite's cells, in space or in time, so it is followed only to the first degree. For the full order, smooth it or use a smaller spacing.`,
    );
    const misfits = this.collars.map((collar) => collar.holdWall());
    const peak = largest(misfits) > 0 ? largest(this.field()) : 0;
    const unfit = this.collars
      .filter((_, index) => misfits[index] > largestWallMisfit * peak)
      .map(
        ({ plan }) =>
          `${formatPath(initial[0].path)}: does not fit ${formatPath(plan.wall.data.path.slice(0, -1))}, so a jump leaves that wall, and no grid resolves it. Make the two agree at time 0.`,
      );
    return [...notes, ...rough, ...unfit];
  }

  /** Starts with every unknown at random, so that every mode is there. */
  startFromNoise(): void {
    const [{ values }, noise] = [this.state, seededNoise()];
    for (let at = 0; at < values.length; at++) values[at] = noise();
    this.states.fillBorder(1);
  }

  step(): void {
    for (const half of halves) {
      const halfSteps = 2 * this.steps + half;
      this.lattice.prepare(halfSteps);
      this.lattice.advance(half);
      for (const call of this.inflow[half]) call();
      for (const collar of this.collars) collar.advance(halfSteps);
      if (half) for (const call of this.fringe) call();
      this.states.fillBorder(half);
    }
    this.steps++;
    if (!Number.isFinite(this.algebra.norm(this.state)))
      throw this.states.overflow(
        this.time,
        this.steps,
        "If the data are not meant to grow this large, use a smaller wave.cfl, or refine the grid there.",
      );
  }

  archive(archive: Archive): void {
    this.steps = archive.step;
    archive.values("hermite", [this.state.values]);
  }

  /** Where the state has one of the values of a field on a component. */
  placeOf(component: Component, index: number): number {
    const { states } = this;
    const size = component === states.lattice ? states.fields[1].start : (this.wave.grid.order + 1) ** 2;
    const [owner, within] = [Math.floor(index / size), index % size];
    if (component === states.lattice) return 2 * component.offset + owner * states.nodeLength + within;
    return 2 * component.offset + this.collars[0].plan.operator.startOf(owner) + 2 * within;
  }

  /** A copy of u, as a field of the grid. */
  field(): Float64Array {
    const [{ grid }, state] = [this.wave, this.state.values];
    const field = new Float64Array(grid.length);
    for (const component of grid.components) {
      const { offset, plan } = component;
      for (let index = 0; index < (plan.basis?.length ?? 0); index++)
        field[offset + index] = state[this.placeOf(component, index)];
    }
    return field;
  }
}
