// From a material of a case to what the solver takes, at one frequency or in time.
import { largest, range } from "../../algebra/arrays.js";
import { type Complex, magnitude, plus, scaled, times } from "../../algebra/complex.js";
import type { Box } from "../../geometry/box.js";
import { type Formula, valuesAt } from "../../geometry/formula.js";
import { formatNumber, formatPath, InputError, type KeyPath } from "../../runtime/errors.js";
import { fitPoles } from "../../solvers/maxwell/fit.js";
import {
  findGrowth,
  type Matter,
  matterAt,
  type Oscillator,
  type Pole,
  susceptibility,
} from "../../solvers/maxwell/matter.js";
import { toFormula } from "../expressions/formulas.js";
import { opticalConstantsOf } from "../files/load.js";
import { lattice } from "../media.js";
import type { MaterialSettings } from "../schema/material.js";
import { converted, type Units } from "./units.js";

/** The poles that stand for a material's file in time. They can be given back as a material. */
export interface MaterialFit {
  /** The body that has it, or null for `maxwell.material`. */
  readonly body: number | null;
  /** The constant part of the relative permittivity. */
  readonly epsilon: number;
  /** The rest of it. With `epsilon`, they can be given back as a material. */
  readonly poles: readonly Pole[];
  /** The largest error in ε, as a share of |ε|, between two wavelengths. */
  readonly error: number;
  /** The two ends of the band that was fitted. */
  readonly wavelengths: readonly number[];
}

type Atoms = NonNullable<MaterialSettings["atoms"]>;
export type PolarizationSettings = Atoms["transitions"][number]["initial"];

const fitSamples = 64;

/** Published poles often amplify a little outside their band. They are refused if that comes to e to this power over a run. */
const largestGrowth = 0.1;

export class Material {
  readonly notes: string[] = [];
  /** Those that the case gives, as they add to the relative ε. */
  private readonly poles: (Pole & { initial?: PolarizationSettings; path?: KeyPath })[];
  private fitted: Omit<MaterialFit, "body"> | undefined;

  constructor(
    readonly settings: MaterialSettings,
    readonly path: KeyPath,
    private readonly units: Units,
  ) {
    const { conductivity, drude = [], lorentz = [], poles = [], file } = settings;
    this.refuse(
      ["speed", "density", "damping"],
      "is for sound. For maxwell, give epsilon or index, mu and conductivity.",
    );
    const [first, second] = (["epsilon", "index", "file"] as const).filter((key) => settings[key] !== undefined);
    if (second) this.refuse([second], `cannot stand beside ${first}. Remove one or the other.`);
    if (file && !units.isPhysical)
      this.refuse(
        ["file"],
        "needs real wavelengths. Give maxwell.units: the unit of the case's lengths, such as nm, um or m.",
      );
    const none = { a0: 0, a1: 0, b0: 0, b1: 0 };
    this.poles = [
      ...(conductivity ? [{ ...none, a1: conductivity / units.permittivity }] : []),
      ...drude.map(({ plasmaOmega, damping = 0 }) => ({ ...none, a0: plasmaOmega ** 2, b1: damping })),
      ...lorentz.map(({ strength, omega, damping = 0 }) => ({
        ...none,
        a0: strength * omega ** 2,
        b0: omega ** 2,
        b1: damping,
      })),
      ...poles.map(({ a0 = 0, a1 = 0, b0 = 0, b1 = 0, initial }, index) => ({
        a0,
        a1,
        b0,
        b1,
        initial,
        path: [...path, "poles", index],
      })),
    ];
    if (this.poles.some((pole) => ![pole.a0, pole.a1, pole.b0].every((value) => Math.abs(value) < 1e150)))
      throw new InputError(path, "has a rate too large to work with. Check its units.");
  }

  get fit(): Omit<MaterialFit, "body"> | undefined {
    return this.fitted;
  }

  /** Relative. A file's value is used as it stands. */
  permittivityAt(omega: number): Complex {
    return plus(this.settings.file ? this.tabulated(omega) : this.constant, susceptibility(this.poles, omega));
  }

  /** The size of its refractive index. Resonances that nothing damps count for no more than some. */
  indexAt(omega: number): number {
    const size = magnitude(
      this.fitted
        ? plus([this.fitted.epsilon, 0], susceptibility([...this.poles, ...this.fitted.poles], omega))
        : this.permittivityAt(omega),
    );
    return Math.sqrt((this.settings.mu ?? 1) * (size < Infinity ? size : 1e4));
  }

  at(omega: number, keepsLoss = true): Matter {
    this.refuse(["atoms"], "are not linear, so they need a run in time. Give endTime in place of omega.");
    this.refuse(["initial"], "is for a run in time. Remove it, or give endTime in place of omega.");
    const started = this.poles.find(({ initial }) => initial);
    if (started) throw new InputError([...(started.path ?? []), "initial"], "is for a run in time. Remove it.");
    const permittivity = this.permittivityAt(omega);
    const where = `at omega = ${formatNumber(omega)}`;
    if (!(magnitude(permittivity) < 1e12 && magnitude(permittivity) > 1e-12))
      throw new InputError(
        this.path,
        `has a permittivity that is ${magnitude(permittivity) < 1 ? "0" : "infinite"} ${where}, or all but that. Give it some damping, or move the frequency.${this.units.isPhysical ? "" : " If its rates are in SI, give maxwell.units."}`,
      );
    if (permittivity[1] < 0)
      throw new InputError(
        this.path,
        `amplifies ${where}: its permittivity has a negative imaginary part, and with the time factor e^(−iωt) loss is positive. Change that sign; for gain, use atoms in time.`,
      );
    const vacuum = this.units.speed ** -2;
    return matterAt(
      scaled(vacuum, keepsLoss ? permittivity : [permittivity[0], 0]),
      this.settings.mu ?? 1,
      omega,
      vacuum,
    );
  }

  /** `band` gives the angular frequencies over which a file is fitted. */
  inTime(band: (path: KeyPath) => readonly number[], bounds: Box, endTime: number): Matter {
    const { file, mu = 1, atoms } = this.settings;
    const [re, im] = this.constant;
    if (im !== 0 || re <= 0)
      this.refuse(
        ["epsilon", "index"],
        "must be real and above 0 in time, since no medium is otherwise at every frequency. Give conductivity, drude, lorentz or poles, or use omega.",
      );
    if (file) this.fitted ??= this.fitFile(band([...this.path, "file"]));
    const epsilon = this.fitted?.epsilon ?? re;
    const linear = [...this.poles, ...(this.fitted?.poles ?? [])].map(({ a0, a1, b0, b1 }) => ({
      a0: a0 / epsilon,
      a1: a1 / epsilon,
      b0,
      b1,
    }));
    const growth = findGrowth(linear.slice(0, this.poles.length));
    const doubt =
      growth &&
      `a wave of angular frequency ${formatNumber(growth.frequency)} grows in it as exp(${formatNumber(growth.rate)} t)`;
    if (growth && growth.rate * endTime > largestGrowth)
      throw new InputError(
        this.path,
        `is unstable: ${doubt}. Its poles must absorb at every frequency. For gain, use atoms.`,
      );
    if (doubt)
      this.notes.push(
        `${formatPath(this.path)}: is not passive: ${doubt}. That is little over this run, but a much longer one would be refused.`,
      );
    const points = atoms ? lattice(bounds, 0, 41).flat() : [];
    return {
      epsilon: epsilon / this.units.speed ** 2,
      mu,
      oscillators: [...linear, ...(atoms ? this.transitionsOf(atoms, epsilon) : [])],
      relaxation: atoms ? this.relaxationOf(atoms) : [],
      populations: this.populations.map((formula) => largest(valuesAt(formula, points, 0))),
    };
  }

  get populations(): Formula[] {
    return (this.settings.atoms?.populations ?? []).map((given, level) =>
      toFormula(given, [...this.path, "atoms", "populations", level]),
    );
  }

  /** What is given of each oscillator at time 0, in the order of `inTime`. */
  get starts(): { initial?: PolarizationSettings; path?: KeyPath }[] {
    const transitions = (this.settings.atoms?.transitions ?? []).map(({ initial }, index) => ({
      initial,
      path: [...this.path, "atoms", "transitions", index],
    }));
    return [...this.poles, ...(this.fitted?.poles ?? []).map(() => ({})), ...transitions];
  }

  /** Refuses the first of some keys that is given. */
  refuse(keys: readonly (keyof MaterialSettings)[], detail: string): void {
    const key = keys.find((one) => this.settings[one] !== undefined);
    if (key) throw new InputError([...this.path, key], detail);
  }

  private get constant(): Complex {
    const { epsilon = [1, 0], index } = this.settings;
    if (index && index[0] < 0) this.refuse(["index"], "must not have a negative real part.");
    return index ? times(index, index) : epsilon;
  }

  private tabulated(omega: number): Complex {
    const { units, settings, path } = this;
    if (!settings.file) return [1, 0];
    const constants = opticalConstantsOf(settings.file);
    const micrometres = converted(omega, units) * units.length * 1e6;
    const [least, most] = constants.range;
    if (!(micrometres >= least * (1 - 1e-9) && micrometres <= most * (1 + 1e-9)))
      throw new InputError(
        [...path, "file"],
        `${settings.file.name} covers wavelengths from ${formatNumber(least)} to ${formatNumber(most)} µm, and ${formatNumber(micrometres)} µm is outside that. Change the wavelength or maxwell.units, or use another file.`,
      );
    const index = constants.indexAt(Math.min(most, Math.max(least, micrometres)));
    if (index[0] >= 0 && index[1] >= 0 && magnitude(index) < 1e6) return times(index, index);
    throw new InputError(
      [...path, "file"],
      `${settings.file.name} gives n = ${formatNumber(index[0])} and k = ${formatNumber(index[1])} at ${formatNumber(micrometres)} µm. Both must be finite, and 0 or more.`,
    );
  }

  private fitFile([lowest, highest]: readonly number[]): Omit<MaterialFit, "body"> {
    const omegas = range(fitSamples).map((sample) => lowest + ((highest - lowest) * sample) / (fitSamples - 1));
    const fit = fitPoles(
      omegas,
      omegas.map((omega) => this.tabulated(omega)),
    );
    return { ...fit, wavelengths: [highest, lowest].map((omega) => converted(omega, this.units)) };
  }

  private requireLevel(level: number, path: KeyPath): number {
    const count = this.populations.length;
    if (level < count) return level;
    throw new InputError(path, `must be under ${count}, the number of populations. Levels count from 0.`);
  }

  private perLevel(given: readonly number[], path: KeyPath): readonly number[] {
    if (given.length === this.populations.length) return given;
    throw new InputError(path, `must have ${this.populations.length} entries, one for each of the populations.`);
  }

  private transitionsOf({ transitions }: Atoms, epsilon: number): Oscillator[] {
    const scale = epsilon * this.units.permittivity;
    if (transitions.length === 0)
      throw new InputError([...this.path, "atoms", "transitions"], "must have at least one entry.");
    return transitions.map(({ omega, damping = 0, lower, upper, coupling, exchange }, index) => {
      const at = (key: string): KeyPath => [...this.path, "atoms", "transitions", index, key];
      const listOf = (given: number | number[] | undefined, key: string, sign: number): readonly number[] => {
        if (Array.isArray(given)) return this.perLevel(given, at(key));
        if (lower === undefined || upper === undefined)
          throw new InputError(
            at(lower === undefined ? "lower" : "upper"),
            `is missing. Give the two levels, or give ${key} as a list with a number for each level.`,
          );
        if (lower === upper) throw new InputError(at("upper"), "must differ from lower.");
        const size = sign * (given ?? 1 / (this.units.action * omega));
        if (!Number.isFinite(size))
          throw new InputError(at("exchange"), "is missing, and at an omega of 0 it has no default.");
        return this.populations
          .map(() => 0)
          .with(this.requireLevel(lower, at("lower")), size)
          .with(this.requireLevel(upper, at("upper")), -size);
      };
      if (Array.isArray(coupling) && Array.isArray(exchange) && (lower ?? upper) !== undefined)
        throw new InputError(
          at(lower === undefined ? "upper" : "lower"),
          "has no use where coupling and exchange are both lists. Remove it.",
        );
      return {
        ...{ a0: 0, a1: 0, b0: omega ** 2, b1: damping },
        coupling: listOf(coupling, "coupling", 1).map((value) => value / scale),
        exchange: listOf(exchange, "exchange", -1).map((value) => value * scale),
      };
    });
  }

  private relaxationOf({ relaxation, decays = [] }: Atoms): number[][] {
    const path = [...this.path, "atoms"];
    const zeros = this.populations.map(() => 0);
    if (relaxation)
      this.perLevel(
        relaxation.map(() => 0),
        [...path, "relaxation"],
      );
    const rows = zeros.map((_, row) => [...this.perLevel(relaxation?.[row] ?? zeros, [...path, "relaxation", row])]);
    decays.forEach(({ rate, ...levels }, index) => {
      const [from, to] = (["from", "to"] as const).map((key) =>
        this.requireLevel(levels[key], [...path, "decays", index, key]),
      );
      rows[from][from] -= rate;
      rows[to][from] += rate;
    });
    return rows;
  }
}
