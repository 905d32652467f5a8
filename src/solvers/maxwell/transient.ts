// A run in time. Beside E it keeps ∫E dt, by the trapezoidal rule with its end corrections, which gives H at order 4.
import { range } from "../../algebra/arrays.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { coordinateGradients } from "../../grid/normals.js";
import { type Site, stencilsOf } from "../../grid/sampling.js";
import { activePoints, evaluateOnGrid } from "../../operators/field-points.js";
import { siteInterpolations } from "../../operators/served-interpolation.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Archive } from "../../runtime/archive.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { InputError } from "../../runtime/errors.js";
import { divideTime } from "../wave/planning.js";
import { dipoleForces } from "./dipoles.js";
import { type Experiment, modelOf, needsLayers, planeWavesOf } from "./experiment.js";
import { forcedDrive } from "./forcing.js";
import { type PlaneWaves, pulsedIncident } from "./incident.js";
import { startFrom } from "./initial.js";
import type { Model } from "./model.js";
import { curlOf, fillOverlaps, nodalOf, placesOf, type State } from "./state.js";
import { MaxwellStepper, planDamping } from "./stepper.js";
import { volumeForces } from "./volume-source.js";

/** Writes E and then ∂H/∂t at some sites, less any incident wave, as [place among the six][site]. It leaves 0 at other ranks' sites. */
export interface Observer {
  readonly values: Vector;
  /** With `isOlder`, of the level before the present one. */
  read(isOlder?: boolean): void;
}

/** What a case needs of a method in time. */
export interface Evolution {
  readonly timeStep: number;
  readonly stepsToEnd: number;
  readonly waves: PlaneWaves | undefined;
  readonly notes: readonly string[];
  /** The state after a step can be had only if that is said beforehand. */
  step(isWanted: boolean): void;
  state(): State;
  observe(sites: readonly Site[]): Observer;
  archive(archive: Archive): void;
}

export function mediaOf({ matters }: Pick<Model, "matters">): State["media"] {
  return matters.map(({ epsilon, mu, relaxation }) => ({ epsilon, mu, levels: relaxation.length }));
}

export class Transient implements Evolution {
  readonly timeStep: number;
  readonly stepsToEnd: number;
  readonly waves: PlaneWaves | undefined;
  readonly notes: string[] = [];
  readonly stepper: MaxwellStepper;
  private readonly integral: Vector | undefined;
  private readonly oldest: Vector | undefined;
  private readonly initialMagnetic: (Float64Array | undefined)[];

  constructor(
    private readonly arena: Arena,
    grid: CompositeGrid,
    walls: readonly WallCondition[],
    private readonly experiment: Experiment,
    endTime: number,
    needsMagnetic = true,
  ) {
    const { incident, dipoles, sources = [], path } = experiment;
    const model = modelOf(grid, walls, experiment);
    if (incident && needsLayers(model, incident).isSlanted)
      throw new InputError(
        [...incident.path, "direction"],
        "in time, the wave must meet plane interfaces at right angles. For a slant, use omega.",
      );
    this.waves = incident && planeWavesOf(model, incident);
    const { damping, largest } = planDamping(arena, model, experiment);
    ({ steps: this.stepsToEnd = 0, timeStep: this.timeStep } = divideTime(largest, endTime, String(path[0])));
    const stepper = (this.stepper = new MaxwellStepper(arena, model, damping, this.timeStep));
    stepper.drive = {
      ...forcedDrive(stepper, [
        ...dipoles.flatMap((dipole) => dipoleForces(model, { signal: () => 0, ...dipole })),
        ...volumeForces(model, sources, (note) => this.notes.push(note)),
      ]),
      addIncident:
        this.waves &&
        incident?.signal &&
        pulsedIncident(stepper, this.waves, incident.signal, [...incident.path, "wavelet"]),
    };
    const cellSize = grid.backgrounds[0].mapping.axes?.[0].spacing ?? 1;
    const states = grid.zones.flatMap((body) => experiment.initialOf?.(body, cellSize) ?? []);
    this.notes.push(...startFrom(stepper, states));
    this.initialMagnetic = range(3).map((axis) =>
      states.every(({ magnetic }) => (magnetic[axis]?.constant ?? (magnetic[axis] ? 1 : 0)) === 0)
        ? undefined
        : arena.temporary((scratch) => {
            const field = scratch.vector(grid.length);
            states.forEach(({ magnetic }, zone) =>
              evaluateOnGrid(grid, magnetic[axis], field, (component) =>
                component.zone === zone ? activePoints(component) : undefined,
              ),
            );
            return field.values.slice();
          }),
    );
    model.discretization.forgetTables();
    if (!needsMagnetic) return;
    [this.integral, this.oldest] = range(2).map(() => arena.vector(model.length));
    stepper.algebra.combine(1 / 2, stepper.current, -1 / 24, stepper.previous, this.integral);
  }

  step(isWanted: boolean): void {
    const { stepper, integral, oldest } = this;
    if (isWanted && oldest) stepper.algebra.set(1, stepper.previous, oldest);
    stepper.step();
    if (integral) stepper.algebra.add(stepper.steps === 1 ? 25 / 24 : 1, stepper.current, integral);
  }

  archive(archive: Archive): void {
    this.stepper.archive(archive);
    if (this.integral) archive.values("integral", [this.integral.values]);
  }

  state(): State {
    const { stepper, timeStep, waves, integral, oldest } = this;
    const { model, current, previous, polarization, time, algebra } = stepper;
    const { grid, axes, span } = model;
    if (integral && oldest) {
      const scale = stepper.steps > 0 ? -timeStep : 0;
      algebra.combine(scale, integral, -scale / 24, oldest, oldest);
      algebra.add((-15 / 24) * scale, current, oldest);
      algebra.add(scale / 6, previous, oldest);
    }
    const [media, signal, potential] = [
      mediaOf(model),
      this.experiment.incident?.signal,
      oldest ? [model.copyOut(oldest)] : [],
    ];
    return {
      grid,
      media,
      places: integral ? placesOf(axes) : axes,
      nodal: nodalOf({ grid, media }, axes, [model.copyOut(current)], () => potential, this.initialMagnetic),
      populations: range(polarization ? polarization.populations.length / span : 0).map((level) => {
        const values = new Float64Array(grid.length);
        values.set(polarization?.populations.slice(level * span, span).values ?? []);
        return fillOverlaps(grid, values);
      }),
      origin: signal && waves && { waves, signal, time },
      known: (point, zone) => (signal && zone === waves?.zone ? [waves.at(point, time, signal)] : undefined),
    };
  }

  observe(sites: readonly Site[]): Observer {
    const { arena, stepper } = this;
    const { grid, axes, matters } = stepper.model;
    const [count, { dimension }, stencils] = [sites.length, grid, stencilsOf(sites)];
    const values = arena.vector(6 * count);
    const slopes = arena.vector(axes.length * dimension * count);
    const ofValue = siteInterpolations(arena, grid.components, stencils);
    const ofSlopes = range(this.integral ? dimension : 0).flatMap((l) =>
      siteInterpolations(arena, grid.components, stencils, l * count, l),
    );
    const rows = new SparseRows("set");
    sites.forEach(({ component, coordinates }, site) => {
      const metric = coordinateGradients(component, coordinates);
      const curls = axes.flatMap((_, place) =>
        range(dimension).map((l) =>
          curlOf(
            axes,
            axes.map((_axis, other) => (other === place ? metric.subarray(l * dimension, (l + 1) * dimension) : [])),
          ),
        ),
      );
      for (const axis of range(3)) {
        rows.startRow((3 + axis) * count + site);
        curls.forEach((curl, slope) => rows.addEntry(slope * count + site, -curl[axis] / matters[component.zone].mu));
      }
    });
    const curl = rows.compile(arena);
    const targets = axes.map((axis, place) => [
      values.slice(axis * count, count),
      slopes.slice(place * dimension * count, 0),
    ]);
    return {
      values,
      read(isOlder) {
        stepper.model.split(isOlder ? stepper.previous : stepper.current).forEach((field, place) => {
          for (const pass of ofValue) pass(field, targets[place][0]);
          for (const pass of ofSlopes) pass(field, targets[place][1]);
        });
        for (const pass of curl) pass(slopes, values);
      },
    };
  }
}
