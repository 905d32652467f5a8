// The scheme of Yee, "Numerical solution of initial boundary value problems involving Maxwell's equations in isotropic
// media", as a baseline. Each point takes the material that it lies in, so curved walls are staircases.
//
//   ε (E⁺ − E)/Δt + σ (E⁺ + E)/2 = ∇×H        μ (H⁺ − H)/Δt = −∇×E⁺        with H half a step ahead
//
// Absorbing layers are the wave solver's. An incident wave is known exactly, and drives what is scattered from within the bodies.
import { extent, product, range } from "../../../algebra/arrays.js";
import { VectorAlgebra } from "../../../algebra/vectors.js";
import { boxContains, widen } from "../../../geometry/box.js";
import { type Formula, notFinite, valuesAt } from "../../../geometry/formula.js";
import { cross } from "../../../geometry/solids/solid.js";
import type { CompositeGrid } from "../../../grid/composite-grid.js";
import { type Site, SiteFinder } from "../../../grid/sampling.js";
import { overlapConstraints } from "../../../operators/constraints.js";
import type { Pass } from "../../../operators/interpolation.js";
import { LaggedDamping } from "../../../operators/lagged-damping.js";
import type { Run } from "../../../operators/runs.js";
import { SparseRows } from "../../../operators/sparse-rows.js";
import { storedOperator } from "../../../operators/stencil-operator.js";
import type { WallCondition } from "../../../operators/wall-condition.js";
import type { Archive } from "../../../runtime/archive.js";
import type { Arena, Vector } from "../../../runtime/arena.js";
import { InputError, NotFiniteError } from "../../../runtime/errors.js";
import { type Experiment, planeWavesOf } from "../experiment.js";
import type { PlaneWaves } from "../incident.js";
import { type Matter, speedOf } from "../matter.js";
import { Model } from "../model.js";
import { SignalTable } from "../signal-table.js";
import type { State } from "../state.js";
import { divideTime } from "../../wave/planning.js";
import { type Evolution, mediaOf, type Observer } from "../transient.js";
import { Lattice } from "./lattice.js";

/** What lies at a point: a body with a material, a perfect conductor, or neither. */
export type Filling = number | "pec" | undefined;

const defaultCfl = 0.9;

export class Yee implements Evolution {
  readonly timeStep: number;
  readonly stepsToEnd: number;
  readonly waves: PlaneWaves | undefined;
  readonly notes: string[] = [];
  readonly lattice: Lattice;
  /** The fields of all components, in the lattice's order. */
  readonly fields: Vector;
  private steps = 0;
  private readonly model: Model;
  private readonly algebra: VectorAlgebra;
  private readonly damping: LaggedDamping;
  private readonly spare: Vector;
  private readonly images: readonly Pass[];
  /** For E and for H: what steps each of their components, into a vector like `fields`, and what drives them. */
  private readonly updates: ((target: Vector, keep?: number) => number)[][] = [[], []];
  private readonly drives: ((step: number) => void)[][] = [[], []];

  constructor(
    private readonly arena: Arena,
    grid: CompositeGrid,
    walls: readonly WallCondition[],
    private readonly experiment: Experiment,
    endTime: number,
    private readonly fillingAt: (point: readonly number[]) => Filling,
  ) {
    const { axes, matterOf, incident, path, cfl = defaultCfl } = experiment;
    const [component] = grid.components;
    const model = (this.model = new Model(grid, walls, [matterOf(undefined)], axes));
    const lattice = (this.lattice = new Lattice(component, axes));
    const groups = lattice.places.map((place) => lattice.runsOf(place, fillingAt));
    const fastest = Math.max(
      ...groups.flatMap((group) => [...group.keys()].map((filling) => speedOf(this.matterOf(filling)))),
    );
    this.damping = new LaggedDamping(arena, model.discretization, { dissipation: 0, isLossy: false });
    const limit = this.damping.isEmpty
      ? cfl / model.discretization.rate
      : (cfl / defaultCfl) * this.damping.largestTimeStep;
    const largest = limit * Math.min(1, speedOf(model.matters[0]) / fastest);
    ({ steps: this.stepsToEnd = 0, timeStep: this.timeStep } = divideTime(largest, endTime, String(path[0])));
    this.waves = incident && planeWavesOf(model, incident);
    this.algebra = new VectorAlgebra(arena);
    this.fields = arena.vector(lattice.places.length * component.length);
    this.spare = arena.vector(this.damping.isEmpty ? 0 : this.fields.length);
    this.images = overlapConstraints(arena, grid, component).images;
    lattice.places.forEach((place, which) =>
      groups[which].forEach((runs, filling) => this.addPoints(place, filling, runs)),
    );
    this.addDipoles();
    this.copyImages(0, this.fields);
    this.shiftMagnetic(0.5, this.fields);
  }

  step(): void {
    const { fields, damping, spare, lattice, arena } = this;
    const electric = lattice.places.filter((place) => place < 3 && !damping.isEmpty);
    for (const place of electric) {
      const [{ address, count }, from] = [damping.reads, this.fieldOf(place).address];
      arena.kernels.combineRuns(address, count, 2 * this.timeStep, from, 0, from, this.fieldOf(place, spare).address);
    }
    for (const kind of range(2)) {
      const total = this.updates[kind].reduce((sum, update) => sum + update(fields), 0);
      if (!Number.isFinite(total))
        throw new NotFiniteError(
          this.steps * this.timeStep,
          this.steps,
          this.model.grid.bounds.min,
          "background",
          "Use a smaller cfl.",
        );
      for (const place of kind === 0 ? electric : []) damping.all(this.fieldOf(place, spare), this.fieldOf(place));
      for (const drive of this.drives[kind]) drive(this.steps);
      this.copyImages(kind, fields);
    }
    this.steps++;
  }

  archive(archive: Archive): void {
    this.steps = archive.step;
    archive.values("yee", [this.fields.values]);
  }

  state(): State {
    const { lattice, model, waves, arena } = this;
    const [time, signal] = [this.steps * this.timeStep, this.experiment.incident?.signal];
    const nodal = arena.temporary((scratch) => {
      const copy = scratch.vector(this.fields.length);
      this.algebra.set(1, this.fields, copy);
      this.shiftMagnetic(-0.5, copy);
      return lattice.places.map((place) => [lattice.toNodes(place, this.fieldOf(place, copy).values)]);
    });
    return {
      grid: model.grid,
      media: mediaOf(model),
      places: lattice.places,
      nodal: (place) => nodal[lattice.places.indexOf(place)],
      populations: [],
      origin: signal && waves && { waves, signal, time },
      known: (point) => signal && waves && [waves.at(point, time, signal)],
    };
  }

  observe(sites: readonly Site[]): Observer {
    const { lattice, arena } = this;
    const rows = new SparseRows("set");
    for (const place of lattice.places) {
      sites.forEach(({ coordinates }, site) => {
        rows.startRow(place * sites.length + site);
        for (const [node, weight] of lattice.weightsAt(place, coordinates)) {
          const index = lattice.startOf(place) + lattice.component.index(node);
          if (place < 3) rows.addEntry(index, weight);
          else
            for (const [step, share] of lattice.curlAt(place, node))
              rows.addEntry(
                index + step,
                (-weight * share) / this.matterOf(this.fillingAt(lattice.positionOf(place, node))).mu,
              );
        }
      });
    }
    const [passes, values] = [rows.compile(arena), arena.vector(6 * sites.length)];
    return { values, read: () => passes.forEach((pass) => pass(this.fields, values)) };
  }

  private matterOf(filling: Filling): Matter {
    return this.experiment.matterOf(filling === "pec" ? undefined : filling);
  }

  private fieldOf(place: number, all = this.fields): Vector {
    return all.slice(this.lattice.startOf(place), this.lattice.component.length);
  }

  private copyImages(kind: number, all: Vector): void {
    for (const place of this.lattice.places.filter((own) => own >= 3 === (kind === 1)))
      for (const pass of this.images) pass(this.fieldOf(place, all), this.fieldOf(place, all));
  }

  /** Moves H on by a share of a step, in a vector like `fields`. */
  private shiftMagnetic(share: number, all: Vector): void {
    const magnetic = all.slice(
      this.experiment.axes.length * this.lattice.component.length,
      all.length - this.experiment.axes.length * this.lattice.component.length,
    );
    for (const update of this.updates[1]) update(all, 1 / share);
    this.algebra.set(share, magnetic, magnetic);
    this.copyImages(1, all);
  }

  /** The weights of the old value and of the curl in a component's new value. */
  private weightsOf(place: number, { epsilon, mu, oscillators }: Matter): [keep: number, gain: number] {
    const loss = oscillators.reduce((sum, { a1 }) => sum + (a1 * this.timeStep) / 2, 0);
    return place < 3 ? [(1 - loss) / (1 + loss), this.timeStep / (epsilon * (1 + loss))] : [1, -this.timeStep / mu];
  }

  /** Sets up the points of one component that have one filling. */
  private addPoints(place: number, filling: Filling, runs: readonly Run[]): void {
    const { lattice, arena, experiment } = this;
    const { component } = lattice;
    const [keep, gain] = this.weightsOf(place, this.matterOf(filling));
    const isHeld = filling === "pec" && place < 3;
    const offsets = lattice
      .curlAt(place, runs[0].node)
      .map(([step]) => component.cells.map((_, axis) => (axis ? 0 : step)));
    if (!isHeld) {
      const operator = storedOperator(arena, component, runs, offsets, (node, out) =>
        out.set(lattice.curlAt(place, node).map(([, weight]) => gain * weight)),
      );
      this.updates[place < 3 ? 0 : 1].push((all, other = keep) =>
        operator(this.fieldOf(place, all), this.fieldOf(place, all), other, this.fieldOf(place, all)),
      );
    }
    const state = isHeld
      ? undefined
      : experiment.initialOf?.(filling === "pec" ? undefined : filling, lattice.axes[0].spacing);
    const formula: Formula | undefined =
      place < 3 ? state?.field.values[experiment.axes.indexOf(place)] : state?.magnetic[place - 3];
    const nodesOf = ({ node, length }: Run): number[][] => range(length).map((step) => node.with(0, node[0] + step));
    for (const run of formula && formula.constant !== 0 ? runs : []) {
      const points = nodesOf(run).map((node) => lattice.positionOf(place, node));
      const values = valuesAt(formula as Formula, points, 0);
      const bad = values.findIndex(
        (value, at) => !Number.isFinite(value) && boxContains(this.model.grid.bounds, points[at]),
      );
      if (bad >= 0) throw notFinite(formula?.path ?? [], values[bad], points[bad]);
      this.fieldOf(place).values.set(
        values.map((value) => (Number.isFinite(value) ? value : 0)),
        component.index(run.node),
      );
    }
    if (filling !== undefined) this.addScattering(place, isHeld ? [1, 0] : [keep, gain], runs.flatMap(nodesOf));
  }

  /** The whole field takes a body's step, and the incident one that of the space round it. Their difference drives the rest. */
  private addScattering(place: number, [keep, gain]: readonly number[], nodes: readonly number[][]): void {
    const { lattice, waves, arena, timeStep, experiment, model } = this;
    const { incident } = experiment;
    const share = gain / this.weightsOf(place, model.matters[0])[1];
    if (!waves || !incident?.signal || (share === 1 && keep === 1)) return;
    const points = nodes.map((node) => lattice.positionOf(place, node));
    if (points.some((point) => !boxContains(widen(model.grid.bounds, lattice.axes[0].spacing), point)))
      throw new InputError(
        incident.path,
        "with the method yee, a plane wave needs every body to lie within the box. Remove the method, or use dipoles.",
      );
    const lead = place < 3 ? 0 : timeStep / 2;
    const delays = waves.waves.map((wave) => points.map((point) => waves.delayOf(wave, point) - lead));
    const [least, most] = extent(delays.flat());
    const [table, rows] = [
      new SignalTable(arena, incident.signal, timeStep, [least - timeStep, most], [...incident.path, "wavelet"]),
      new SparseRows("add"),
    ];
    nodes.forEach((node, point) => {
      rows.startRow(lattice.startOf(place) + lattice.component.index(node));
      waves.waves.forEach(({ direction, amplitude }, wave) => {
        const size = place < 3 ? amplitude[place] : cross(direction, amplitude)[place - 3] / waves.impedance;
        table.addReading(rows, delays[wave][point] - timeStep, (share - 1) * size);
        table.addReading(rows, delays[wave][point], (keep - share) * size);
      });
    });
    const [add] = rows.compile(arena);
    this.drives[place < 3 ? 0 : 1].push((step) => add(table.at(step), this.fields));
  }

  /** A change of a dipole's moment is taken from the D or the B of the points round it. */
  private addDipoles(): void {
    const { lattice, timeStep, model } = this;
    const volume = product(lattice.axes.map(({ spacing }) => spacing));
    for (const { at, type, moment, signal = () => 0, path } of this.experiment.dipoles) {
      const { coordinates } = SiteFinder.of(model.grid).require(at, [...path, "at"]);
      const kind = type === "magnetic" ? 1 : 0;
      const terms = lattice.places
        .filter((place) => place >= 3 === (kind === 1))
        .flatMap((place) =>
          lattice.weightsAt(place, coordinates).map(([node, weight]) => {
            const [filling, [first, last]] = [this.fillingAt(lattice.positionOf(place, node)), lattice.nodesOf(place)];
            if (filling === "pec" || node.some((value, axis) => value < first[axis] || value > last[axis]))
              throw new InputError(
                [...path, "at"],
                "is within a cell of a conductor. Move it, or use a smaller spacing.",
              );
            const scale = kind ? -1 : -this.weightsOf(place, this.matterOf(filling))[1] / timeStep;
            return [
              lattice.startOf(place) + lattice.component.index(node),
              (scale * weight * moment[place % 3]) / volume,
            ];
          }),
        );
      this.drives[kind].push((step) => {
        const [{ values }, time] = [this.fields, (step + kind / 2) * timeStep];
        const change = signal(time + timeStep) - signal(time);
        for (const [index, weight] of terms) values[index] += weight * change;
      });
    }
  }
}
