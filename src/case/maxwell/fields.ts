import type { Complex } from "../../algebra/complex.js";
import { interpolateValues, type Site, SiteFinder, stencilsOf } from "../../grid/sampling.js";
import { InputError } from "../../runtime/errors.js";
import { type State, valuesOf, wholeNodal } from "../../solvers/maxwell/state.js";
import { ComplexField } from "../complex-field.js";
import { Field } from "../field.js";
import { mustBe } from "../suggest.js";
import type { Units } from "./units.js";

export const componentNames = ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"] as const;
export type ComponentName = (typeof componentNames)[number];

/** The components that a polarization has. In a medium with atoms there are their populations too. */
export type Components<Value> = Partial<Record<ComponentName, Value>> & { populations?: number[] };

export type OnFields = (fields: ElectromagneticField<number> | ElectromagneticField<Complex>) => void | Promise<void>;

/** What the solver's value of one of the six is multiplied by. */
export function scaleOf(place: number, { magnetic }: Units): number {
  return place < 3 ? 1 : magnetic;
}

/** E and H at one time, or at one frequency, with any incident wave in them. It needs no engine and no disposal. */
export class ElectromagneticField<Value extends number | Complex> {
  /** Those that the polarization has. */
  readonly names: readonly ComponentName[];
  readonly #state: State;
  readonly #units: Units;

  /** @internal */
  constructor(
    state: State,
    units: Units,
    /** Infinite at one frequency. */
    readonly time: number,
    /** At one frequency: that frequency, which is angular. */
    readonly omega?: number,
  ) {
    this.#state = state;
    this.#units = units;
    this.names = state.places.map((place) => componentNames[place]);
  }

  /** All components at a point. On an interface they are those of the inner side. A point outside the region is an `InputError`. */
  sample(point: readonly number[]): Components<Value> {
    return this.valuesAt([point], [SiteFinder.of(this.#state.grid).require(point, ["point"])])[0];
  }

  /** One component, for its raster, its blocks or its picture. */
  component(name: ComponentName): Value extends number ? Field : ComplexField {
    if (!this.names.includes(name)) throw new InputError(["name"], mustBe(`one of ${this.names.join(", ")}`, name));
    const [{ grid }, { omega }, place] = [this.#state, this, componentNames.indexOf(name)];
    const parts = wholeNodal(this.#state, [place])[0].map((values) =>
      values.map((value) => scaleOf(place, this.#units) * value),
    );
    const harmonic = { grid, parts, medium: undefined, waves: undefined, surroundings: undefined, pointSources: [] };
    return (
      omega === undefined
        ? new Field(grid, parts[0], this.time, undefined, name)
        : new ComplexField({ ...harmonic, omega }, name)
    ) as never;
  }

  /**
   * The density of energy times the speed of light in the medium, which for a plane wave is the power that it carries. At one
   * frequency it is the mean over a period. It takes ε as its real part or, where that is negative, as its size.
   */
  intensity(): Field {
    const { grid, media, places } = this.#state;
    const sum = new Float64Array(grid.length);
    wholeNodal(this.#state, places).forEach((parts, which) => {
      for (const { zone, offset, length } of grid.components) {
        const impedance = Math.sqrt(media[zone].mu / Math.abs(media[zone].epsilon));
        const weight = (this.#units.magnetic * (places[which] < 3 ? 1 / impedance : impedance)) / (2 * parts.length);
        for (const values of parts)
          for (let index = offset; index < offset + length; index++) sum[index] += weight * values[index] ** 2;
      }
    });
    return new Field(grid, sum, this.time, this.omega, "I");
  }

  /** The population of one level of the atoms. It is 0 where there are none. */
  population(level: number): Field {
    const { grid, populations } = this.#state;
    if (!populations[level])
      throw new InputError(
        ["level"],
        populations.length > 0
          ? mustBe(`a whole number under ${populations.length}`, level)
          : "no material here has atoms.",
      );
    return new Field(grid, populations[level], this.time);
  }

  /** @internal */
  get state(): State {
    return this.#state;
  }

  /** @internal */
  get units(): Units {
    return this.#units;
  }

  /** @internal */
  get levels(): number {
    return this.#state.populations.length;
  }

  /**
   * The component along z in the plane, and otherwise the strongest of E.
   * @internal
   */
  get chiefName(): ComponentName {
    const { places, nodal, grid, known } = this.#state;
    if (places.length < 6) return places.includes(2) ? "Ez" : "Hz";
    const incident = known(grid.bounds.min, 0);
    const sizes = [0, 1, 2].map((axis) =>
      Math.max(
        ...nodal(axis).map(
          (values, part) =>
            grid.communicator.max(values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)) +
            Math.abs(incident?.[part][axis] ?? 0),
        ),
      ),
    );
    return componentNames[sizes.indexOf(Math.max(...sizes))];
  }

  /** @internal */
  valuesAt(points: readonly (readonly number[])[], sites: readonly Site[]): Components<Value>[] {
    const { places, populations, media } = this.#state;
    const values = valuesOf(this.#state, points, sites);
    const held = populations.map((field) => {
      const found = new Float64Array(points.length);
      interpolateValues(stencilsOf(sites), field, found);
      return found;
    });
    return sites.map(({ component: { zone } }, point) => {
      const entries = places.map((place, which) => {
        const parts = values[which].map((part) => scaleOf(place, this.#units) * part[point]);
        return [componentNames[place], parts.length === 1 ? parts[0] : parts];
      });
      const { levels } = media[zone];
      return {
        ...Object.fromEntries(entries),
        ...(levels > 0 && { populations: held.slice(0, levels).map((level) => level[point]) }),
      };
    });
  }
}

/** The components that are there, by name. */
export function entriesOf<Value>(components: Components<Value>): [string, Value][] {
  return componentNames.flatMap((name): [string, Value][] =>
    components[name] === undefined ? [] : [[name, components[name]]],
  );
}
