// A field at one frequency: the state of the stepper that repeats, in materials that have the right permittivity there.
import { range } from "../../algebra/arrays.js";
import { type Complex, divided, scaled, times } from "../../algebra/complex.js";
import { sideLengths } from "../../geometry/box.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Arena } from "../../runtime/arena.js";
import type { Watcher } from "../helmholtz/frequency-solver.js";
import type { Signal } from "../wave/wavelets.js";
import { addRadiated, type Radiator } from "./dipole-field.js";
import { dipoleForces } from "./dipoles.js";
import { type Experiment, knownFieldOf, modelOf, planeWavesOf } from "./experiment.js";
import { forcedDrive } from "./forcing.js";
import { harmonicIncident, type KnownField, type PlaneWaves, type Six } from "./incident.js";
import { permittivityOf, speedOf } from "./matter.js";
import type { Model } from "./model.js";
import { dividePeriod, findPeriodicState, type PeriodicSettings } from "./periodic-state.js";
import { radiatorOf } from "./radiators.js";
import { nodalOf, placesOf, type State } from "./state.js";
import { MaxwellStepper, planDamping } from "./stepper.js";
import { volumeForces } from "./volume-source.js";

export interface HarmonicSolution {
  readonly state: State;
  /** The real and the imaginary parts of E, from which `restoreHarmonic` makes the state again. */
  readonly electric: readonly (readonly Float64Array[])[];
  readonly waves: PlaneWaves | undefined;
  readonly known: KnownField | undefined;
  /** The dipoles that are spread over some cells. The state has the others in its media. */
  readonly blurred: Experiment["dipoles"];
  readonly notes: readonly string[];
  readonly residuals: readonly number[];
  readonly steps: number;
}

/** `onReady` is awaited between the set-up and the iteration. */
export function solveHarmonic(
  arena: Arena,
  grid: CompositeGrid,
  walls: readonly WallCondition[],
  experiment: Experiment,
  omega: number,
  settings: Omit<PeriodicSettings, "path">,
  watcher: Watcher & { onReady(): Promise<void> },
): Promise<HarmonicSolution> {
  const { sources = [], path } = experiment;
  return arena.during(async (scratch) => {
    const model = modelOf(grid, walls, experiment);
    const lighting = lightingOf(model, experiment, omega);
    const { waves, known, radiators, blurred, incidentAt } = lighting;
    const whole = {
      zones: range(radiators.length).filter((zone) => radiators[zone].length > 0 || known?.zones.includes(zone)),
      crossesPlanes: known?.crossesPlanes ?? false,
      at: (point: ArrayLike<number>, zone: number) =>
        addRadiated(incidentAt(point, zone), radiators[zone], point) ?? [],
    };
    const { damping, largest } = planDamping(scratch, model, experiment);
    const period = dividePeriod(omega, largest, path);
    const turn = (2 * Math.PI) / period.steps;
    const stepper = new MaxwellStepper(scratch, model, damping, turn / omega);
    const permittivities = model.matters.map((matter) => permittivityOf(matter, omega));
    const signalOf =
      ([re, im]: Complex): Signal =>
      (time) =>
        re * Math.cos(omega * time) + im * Math.sin(omega * time);
    const blobs = blurred.map((dipole) => ({
      ...dipole,
      signal: signalOf(dipole.amplitude),
      screened: (zone: number) =>
        signalOf(
          times(dipole.amplitude, divided([1, 0], scaled(1 / model.matters[zone].epsilon, permittivities[zone]))),
        ),
    }));
    const notes: string[] = [];
    const forces = [
      ...blobs.flatMap((dipole) => dipoleForces(model, dipole)),
      ...volumeForces(model, sources, (note) => notes.push(note)),
    ];
    const drive = {
      ...forcedDrive(stepper, forces),
      addIncident: whole.zones.length > 0 ? harmonicIncident(stepper, whole, omega) : undefined,
    };
    model.discretization.forgetTables();
    await watcher.onReady();

    const crossingTime = Math.hypot(...sideLengths(grid.bounds)) / speedOf(model.matters[0]);
    const { residuals, steps } = await findPeriodicState(
      stepper,
      drive,
      { omega, ...period, crossingTime },
      { ...settings, path },
      watcher,
    );
    // The level before is Re(E e^(iωΔt)), and A = E / iω.
    const { current, previous, algebra } = stepper;
    algebra.combine(1 / Math.tan(turn), current, -1 / Math.sin(turn), previous, previous);
    const electric = [current, previous].map((level) => model.copyOut(level));
    const state = stateOf(model, lighting, omega, electric);
    return { state, electric, waves, known, blurred, notes, residuals, steps };
  });
}

/** The state of a solution that other ranks found, on the same grid. */
export function restoreHarmonic(
  grid: CompositeGrid,
  walls: readonly WallCondition[],
  experiment: Experiment,
  omega: number,
  electric: HarmonicSolution["electric"],
): State {
  const model = modelOf(grid, walls, experiment);
  return stateOf(model, lightingOf(model, experiment, omega), omega, electric);
}

/** What is known of a field before it is solved for. */
interface Lighting extends Pick<HarmonicSolution, "waves" | "known" | "blurred"> {
  /** Zone by zone. */
  readonly radiators: readonly (readonly Radiator[])[];
  readonly incidentAt: (point: ArrayLike<number>, zone: number) => Six<Complex> | undefined;
}

function lightingOf(model: Model, { incident, dipoles }: Experiment, omega: number): Lighting {
  const waves = incident && planeWavesOf(model, incident, omega);
  const known = incident && waves && knownFieldOf(model, incident, waves, omega);
  const exact = dipoles.map((dipole) => radiatorOf(model, dipole, omega));
  return {
    waves,
    known,
    radiators: model.grid.zones.map((_, zone) => exact.flatMap((one) => (one?.zone === zone ? one : []))),
    blurred: dipoles.filter((_, which) => !exact[which]),
    incidentAt: (point, zone) => (known?.zones.includes(zone) ? known.at(point, zone) : undefined),
  };
}

function stateOf(
  { grid, axes, matters }: Model,
  { known, radiators, incidentAt }: Lighting,
  omega: number,
  [re, im]: HarmonicSolution["electric"],
): State {
  const potential = (): Float64Array[][] =>
    [im, re].map((fields, part) => fields.map((field) => field.map((value) => (part ? -value : value) / omega)));
  const media = matters.map((matter, zone) => ({
    epsilon: permittivityOf(matter, omega)[0],
    mu: matter.mu,
    levels: 0,
    radiators: radiators[zone],
  }));
  return {
    grid,
    media,
    places: placesOf(axes),
    nodal: nodalOf({ grid, media }, axes, [re, im], potential),
    populations: [],
    origin: known?.recipe,
    known(point, zone) {
      const six = incidentAt(point, zone);
      return six && [0, 1].map((part) => six.map((value) => value[part]));
    },
  };
}
