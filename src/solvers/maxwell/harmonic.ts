// A field at one frequency: the state of the stepper that repeats, in materials that have the right permittivity there.
import { type Complex, divided, scaled, times } from "../../algebra/complex.js";
import { sideLengths } from "../../geometry/box.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Arena } from "../../runtime/arena.js";
import type { Watcher } from "../helmholtz/frequency-solver.js";
import type { Signal } from "../wave/wavelets.js";
import { dipoleDrive } from "./dipoles.js";
import { type Experiment, knownFieldOf, modelOf, planeWavesOf } from "./experiment.js";
import { harmonicIncident, type KnownField, type PlaneWaves } from "./incident.js";
import { permittivityOf, speedOf } from "./matter.js";
import { dividePeriod, findPeriodicState, type PeriodicSettings } from "./periodic-state.js";
import { nodalOf, placesOf, type State } from "./state.js";
import { MaxwellStepper, planDamping } from "./stepper.js";

export interface HarmonicSolution {
  readonly state: State;
  readonly waves: PlaneWaves | undefined;
  readonly known: KnownField | undefined;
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
  const { incident, dipoles, path, axes } = experiment;
  return arena.during(async (scratch) => {
    const model = modelOf(grid, walls, experiment);
    const waves = incident && planeWavesOf(model, incident, omega);
    const known = incident && waves && knownFieldOf(model, incident, waves, omega);
    const { damping, largest } = planDamping(scratch, model, experiment);
    const period = dividePeriod(omega, largest, path);
    const turn = (2 * Math.PI) / period.steps;
    const stepper = new MaxwellStepper(scratch, model, damping, turn / omega);
    const permittivities = model.matters.map((matter) => permittivityOf(matter, omega));
    const signalOf =
      ([re, im]: Complex): Signal =>
      (time) =>
        re * Math.cos(omega * time) + im * Math.sin(omega * time);
    const sources = dipoles.map((dipole) => ({
      ...dipole,
      signal: signalOf(dipole.amplitude),
      screened: (zone: number) =>
        signalOf(
          times(dipole.amplitude, divided([1, 0], scaled(1 / model.matters[zone].epsilon, permittivities[zone]))),
        ),
    }));
    const drive = { ...dipoleDrive(stepper, sources), addIncident: known && harmonicIncident(stepper, known, omega) };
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
    const [re, im] = [current, previous].map((level) => model.split(level).map(({ values }) => values.slice()));
    const potential = (): Float64Array[][] =>
      [im, re].map((fields, part) => fields.map((field) => field.map((value) => (part ? -value : value) / omega)));
    const media = model.matters.map(({ mu }, zone) => ({ epsilon: permittivities[zone][0], mu, levels: 0 }));
    const state: State = {
      grid,
      media,
      places: placesOf(axes),
      nodal: nodalOf({ grid, media }, axes, [re, im], potential),
      populations: [],
      origin: known?.recipe,
      known(point, zone) {
        const six = known?.zones.includes(zone) ? known.at(point, zone) : undefined;
        return six && [0, 1].map((part) => six.map((value) => value[part]));
      },
    };
    return { state, waves, known, residuals, steps };
  });
}
