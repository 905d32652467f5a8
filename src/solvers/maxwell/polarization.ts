// The oscillators and the populations of a grid's dispersive zones, and the part of a step that is theirs.
import { range } from "../../algebra/arrays.js";
import type { Part } from "../../operators/discretization.js";
import { type RunTable, tabulateUnknowns } from "../../operators/runs.js";
import { polynomialOperator, type StencilOperator } from "../../operators/stencil-operator.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { matterScratch, MatterWork } from "../../runtime/matter-kernels.js";
import { type Borders, createExtrapolation, createWallFringe, type Fill } from "./borders.js";
import type { MatterData } from "./junction.js";
import { isDispersive, type Matter, type Pole } from "./matter.js";
import type { Model } from "./model.js";

/** Adds a multiple of a source, or of one of its time derivatives, to the fields of some components. */
export type AddSource = (derivative: number, scale: (zone: number) => number, fields: readonly Vector[]) => void;

/** The share of c²ΔE that goes into E_tt. The rest goes into the currents that follow E_t. */
export function thetaOf({ oscillators }: Matter, timeStep: number): number {
  return 1 / oscillators.reduce((sum, pole) => sum + shareOf(pole, timeStep), 1);
}

function shareOf({ a1, b1 }: Pole, timeStep: number): number {
  return (a1 * timeStep) / (2 + b1 * timeStep);
}

/** The numbers of `Kernels.stepMatter`: for a step or, from values and rates, for the level before the first. */
function matterNumbers(matter: Matter, order: number, timeStep: number, isStart: boolean): number[] {
  const [interval, high] = [isStart ? 0 : timeStep, order === 4 ? 1 : 0];
  const levels = range(matter.relaxation.length);
  const series = [timeStep, timeStep ** 2 / 2, (high * timeStep ** 3) / 6, (high * timeStep ** 4) / 24];
  return [
    ...(isStart ? [0, 1] : [1 / timeStep, -1 / timeStep]),
    interval,
    thetaOf(matter, interval),
    ...series.map((term, place) => term * (isStart ? [-1, 1, -1, 1] : [1, 2, 0, 2])[place]),
    ...series.map((term) => (isStart ? 0 : term)),
    ...matter.oscillators.flatMap(({ a0, a1, b0, b1, coupling, exchange }) => [
      ...[a0, a1, b0, b1, 1 / (1 + (b1 * interval) / 2)],
      ...levels.map((level) => coupling?.[level] ?? 0),
      ...levels.map((level) => exchange?.[level] ?? 0),
    ]),
    ...matter.relaxation.flat(),
  ];
}

interface Zone {
  readonly zone: number;
  readonly runs: RunTable;
  readonly sizes: number;
  /** For a step, and for the start. */
  readonly numbers: readonly number[];
  /** L at the grid's order. At order 4, also L and L² at order 2. */
  readonly operators: readonly StencilOperator[];
  readonly readsRate: boolean;
}

export class Polarization implements MatterData {
  /** The two levels of the oscillators, as [oscillator][component]. */
  now: Vector;
  before: Vector;
  readonly populations: Vector;
  readonly pull: readonly Vector[];
  readonly total: Vector;
  readonly correction: readonly Vector[];
  /** The corrections end to end. The interfaces take them from the step before, which is near enough. */
  readonly lagged: Vector;
  private readonly work: Vector;
  private readonly arrays: Vector[][];
  private readonly zones: Zone[];
  private readonly scratch: number;
  private readonly rate: Vector;
  private readonly extrapolate: Fill;
  private readonly fillWalls: Fill;

  constructor(
    private readonly arena: Arena,
    private readonly model: Model,
    private readonly borders: Borders,
    private readonly timeStep: number,
  ) {
    const { matters, span, axes, grid, discretization } = model;
    const length = axes.length * span;
    const [oscillators, levels] = [
      Math.max(...matters.map((matter) => matter.oscillators.length)),
      Math.max(...matters.map((matter) => matter.relaxation.length)),
    ];
    [this.now, this.before] = range(2).map(() => arena.vector(oscillators * length));
    this.populations = arena.vector(levels * span);
    this.work = arena.vector(7 * length);
    const wholes = range(7).map((array) => this.work.slice(array * length, length));
    this.arrays = wholes.map((whole) => model.split(whole));
    [this.pull, this.correction] = [MatterWork.pull, MatterWork.correction].map((array) => this.arrays[array]);
    this.total = wholes[MatterWork.total];
    this.lagged = wholes[MatterWork.correction];
    this.scratch = arena.vector(matterScratch(axes.length, oscillators, levels)).address;
    this.rate = arena.vector(span);
    this.zones = matters.flatMap((matter, zone): Zone[] => {
      if (!isDispersive(matter)) return [];
      const parts: Part[] = discretization.parts.filter(({ component }) => component.zone === zone);
      const powers =
        grid.order === 2
          ? [[0, 1]]
          : [
              [0, 1, 0],
              [0, 1],
              [0, 0, 1],
            ];
      return [
        {
          zone,
          runs: tabulateUnknowns(arena, parts),
          sizes: arena.integers([axes.length, matter.oscillators.length, matter.relaxation.length, grid.length, span]),
          numbers: [false, true].map((isStart) => arena.doubles(matterNumbers(matter, grid.order, timeStep, isStart))),
          operators: powers.map((weights) => polynomialOperator(arena, { parts }, weights)),
          readsRate: matter.relaxation.length > 0 || matter.oscillators.some(({ a1 }) => a1 !== 0),
        },
      ];
    });
    this.extrapolate = createExtrapolation(arena, model, (component) => model.isDispersive(component), 1, 4);
    this.fillWalls = createWallFringe(arena, model);
  }

  /** Works out `pull` from two levels or, at the start, from a level and its rate. */
  predict(current: Vector, previous: Vector, addSource: AddSource | undefined, isStart = false): void {
    const { model, pull, borders } = this;
    for (const zone of this.zones) this.callKernel(zone, 0, current, previous, isStart);
    if (model.grid.order === 2) return this.fillWalls(pull);
    addSource?.(0, (zone) => thetaOf(model.matters[zone], this.timeStep), pull);
    borders.interpolate(pull);
    this.extrapolate(pull);
    borders.reflect(pull);
    this.fillWalls(this.correction);
  }

  /** Overwrites the older levels with the next ones or, at the start, the rates with the levels before the first. */
  advance(current: Vector, previous: Vector, addSource: AddSource | undefined, isStart = false): number {
    const { model, arrays, rate, timeStep, arena } = this;
    const [fields, older] = [model.split(current), model.split(previous)];
    const [waves, rough, twice, ofRate] = [MatterWork.wave, MatterWork.rough, MatterWork.twice, MatterWork.ofRate].map(
      (array) => arrays[array],
    );
    const isHigh = model.grid.order === 4;
    const readsRate = ({ readsRate }: Zone): boolean => isHigh && (readsRate || isStart);
    const [u, v] = isStart ? [0, 1] : [1 / timeStep, -1 / timeStep];
    fields.forEach((field, place) => {
      if (this.zones.some(readsRate))
        arena.kernels.combine(rate.length, u, field.address, v, older[place].address, rate.address);
      for (const zone of this.zones) {
        const [wave, low, square] = zone.operators;
        wave(field, field, 0, waves[place]);
        if (!isHigh) continue;
        low(field, field, 0, rough[place]);
        square(field, field, 0, twice[place]);
        low(this.pull[place], twice[place], isStart ? 1 : thetaOf(model.matters[zone.zone], timeStep), twice[place]);
        if (readsRate(zone)) low(rate, rate, 0, ofRate[place]);
      }
    });
    addSource?.(0, () => 1, waves);
    if (isHigh) addSource?.(0, () => 1, rough);
    if (isHigh) addSource?.(2, () => 1, twice);
    if (isHigh)
      addSource?.(1, (number) => (this.zones.some((zone) => zone.zone === number && readsRate(zone)) ? 1 : 0), ofRate);
    const total = this.zones.reduce(
      (sum, zone) => sum + this.callKernel(zone, model.grid.order, current, previous, isStart),
      0,
    );
    if (isStart) this.holdFrom([fields, older]);
    else [this.now, this.before] = [this.before, this.now];
    return total;
  }

  /** Turns the two levels of each p into what the kernel holds, given those of the field, and sets `total`. */
  private holdFrom(levels: readonly (readonly Vector[])[]): void {
    const { total, now, before, arena, model, timeStep } = this;
    for (const { zone, runs } of this.zones) {
      model.matters[zone].oscillators.forEach((pole, which) =>
        [now, before].forEach((level, age) =>
          model
            .split(level.slice(which * total.length, total.length))
            .forEach(({ address }, place) =>
              arena.kernels.combineRuns(
                runs.address,
                runs.count,
                1,
                address,
                -shareOf(pole, timeStep),
                levels[age][place].address,
                address,
              ),
            ),
        ),
      );
    }
    total.values.fill(0);
    for (let start = 0; start < now.length; start += total.length)
      arena.kernels.combine(total.length, 1, now.address + 8 * start, 1, total.address, total.address);
  }

  private callKernel(
    { runs, sizes, numbers }: Zone,
    order: number,
    current: Vector,
    previous: Vector,
    isStart: boolean,
  ): number {
    return this.arena.kernels.stepMatter(
      runs.address,
      runs.count,
      sizes,
      numbers[isStart ? 1 : 0],
      this.scratch,
      order,
      current.address,
      previous.address,
      this.now.address,
      this.before.address,
      this.populations.address,
      this.work.address,
    );
  }
}
