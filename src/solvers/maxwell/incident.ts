// An incident wave is known exactly, so the zone that it comes in through holds only what is scattered. For as long as the
// walls are being closed, the wave is added to the lines that they read. Other zones hold the whole field.
import { dot, extent, range } from "../../algebra/arrays.js";
import type { Complex } from "../../algebra/complex.js";
import type { Box } from "../../geometry/box.js";
import { cross } from "../../geometry/solids/solid.js";
import type { Side } from "../../grid/component.js";
import { createProfile } from "../../operators/profile.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import { formatNumber, InputError, type KeyPath } from "../../runtime/errors.js";
import type { Signal } from "../wave/wavelets.js";
import type { layeredField } from "./layered.js";
import { type Matter, speedOf } from "./matter.js";
import { SignalTable } from "./signal-table.js";
import type { Drive, MaxwellStepper } from "./stepper.js";

/** Ex, Ey, Ez, Hx, Hy and Hz. */
export type Six<Value> = readonly Value[];

/** The part of a field at one frequency that is known beforehand. */
export interface KnownField {
  /** The zones that hold the rest. */
  readonly zones: readonly number[];
  /** Whether it meets the conditions of plane interfaces by itself. */
  readonly crossesPlanes: boolean;
  at(point: ArrayLike<number>, zone: number): Six<Complex>;
  /** The arguments that made it. */
  readonly recipe:
    | { readonly waves: PlaneWaves; readonly omega: number; readonly chosen: PlaneWave[] }
    | { readonly layered: Parameters<typeof layeredField> };
}

/** E = amplitude · signal(t − (direction · x + shift) / c). Vectors have three entries. */
export interface PlaneWave {
  readonly direction: readonly number[];
  readonly amplitude: readonly number[];
  readonly shift: number;
  /** Whether it is a wave of sound, held as Ez. */
  readonly isScalar?: boolean;
}

/** A box and its sides, as [axis][end]. */
export interface Enclosure {
  readonly box: Box;
  readonly sides: readonly (readonly Side[])[];
  readonly walls: readonly WallCondition[];
}

/** What a side does to waves. */
export function roleOf({ walls }: Enclosure, side: Side): "open" | "periodic" | "pec" | "pmc" | "interface" | "curved" {
  if (side.kind === "periodic") return side.kind;
  if (side.kind !== "wall") return side.kind === "absorbing" ? "open" : "curved";
  const { kind = "pmc" } = walls[side.wall];
  return kind === "engquist-majda" || kind === "nonlocal" ? "open" : kind;
}

const sideName = (axis: number, end: number): string => `${"xyz"[axis]}${end ? "max" : "min"}`;

/** A plane wave and its images in the flat conductors of one zone. The first is the wave itself. */
export class PlaneWaves {
  readonly waves: PlaneWave[];
  readonly speed: number;
  readonly impedance: number;
  private shares: number[][] | undefined;

  /** `omega` is given if there is only that one. */
  constructor(
    wave: PlaneWave,
    readonly zone: number,
    matter: Matter,
    enclosure: Enclosure,
    path: KeyPath,
    omega?: number,
  ) {
    this.speed = speedOf(matter);
    this.impedance = Math.sqrt(matter.mu / matter.epsilon);
    this.waves = [wave];
    const { box, sides } = enclosure;
    sides.forEach((ends, axis) => {
      const [along, roles] = [wave.direction[axis], ends.map((side) => roleOf(enclosure, side))];
      if (roles[0] === "periodic")
        return requireRepeat(along * (box.max[axis] - box.min[axis]), omega && omega / this.speed, axis, path);
      roles.forEach((role, end) => {
        if (role === "open" || role === "interface") return;
        const where = sideName(axis, end);
        if (role === "curved")
          throw new InputError(
            path,
            `a plane wave needs open or flat sides, and ${where} is neither. Use dipoles instead.`,
          );
        const mirrored = ({ direction, amplitude, shift }: PlaneWave): PlaneWave => ({
          direction: direction.with(axis, -direction[axis]),
          amplitude: amplitude.map((value, other) =>
            (other === axis && !wave.isScalar) === (role === "pec") ? value : -value,
          ),
          shift: shift + 2 * direction[axis] * (end ? box.max : box.min)[axis],
        });
        if (along !== 0 && along > 0 !== (end === 1))
          throw new InputError(
            [...path, "direction"],
            `the wave would come in through ${where}, which is a wall. Make that side open, or turn the wave round.`,
          );
        if (along !== 0) this.waves.push(...this.waves.map(mirrored));
        else if (
          mirrored(wave).amplitude.some(
            (value, other) => Math.abs(value - wave.amplitude[other]) > 1e-9 * Math.hypot(...wave.amplitude),
          )
        )
          throw new InputError(
            [...path, "direction"],
            wave.isScalar
              ? `the wave runs along ${where}, which must then be neumann, periodic or absorbing.`
              : `the wave runs along ${where}, where its electric field must be ${role === "pec" ? "at right angles" : "parallel"} to the wall. Change the polarization, or make that side ${role === "pec" ? "pmc" : "pec"}, periodic or open.`,
          );
      });
    });
  }

  delayOf({ direction, shift }: PlaneWave, point: ArrayLike<number>): number {
    return (dot(point, direction) + shift) / this.speed;
  }

  private sixOf({ direction, amplitude }: PlaneWave): number[] {
    return [...amplitude, ...cross(direction, amplitude).map((value) => value / this.impedance)];
  }

  at(point: ArrayLike<number>, time: number, signal: Signal): Six<number> {
    const sum = [0, 0, 0, 0, 0, 0];
    this.shares ??= this.waves.map((wave) => this.sixOf(wave));
    for (let wave = 0; wave < this.waves.length; wave++) {
      const value = signal(time - this.delayOf(this.waves[wave], point));
      for (let place = 0; place < 6; place++) sum[place] += this.shares[wave][place] * value;
    }
    return sum;
  }

  /** Those of the wave whose phase at the origin is −ωt. */
  harmonic(omega: number, waves = this.waves): KnownField {
    const shares = waves.map((wave) => this.sixOf(wave));
    return {
      zones: [this.zone],
      crossesPlanes: false,
      recipe: { waves: this, omega, chosen: waves },
      at: (point) => {
        const sum = shares[0].map((): [number, number] => [0, 0]);
        for (let wave = 0; wave < waves.length; wave++) {
          const phase = omega * (this.delayOf(waves[wave], point) - this.waves[0].shift / this.speed);
          const cosine = Math.cos(phase);
          const sine = Math.sin(phase);
          for (let place = 0; place < 6; place++) {
            sum[place][0] += shares[wave][place] * cosine;
            sum[place][1] += shares[wave][place] * sine;
          }
        }
        return sum;
      },
    };
  }
}

/** `advance` is how far the wave's front moves from one period to the next. */
function requireRepeat(advance: number, wavenumber: number | undefined, axis: number, path: KeyPath): void {
  const turns = wavenumber ? (advance * wavenumber) / (2 * Math.PI) : advance && NaN;
  if (Math.abs(turns - Math.round(turns)) < 1e-6) return;
  const why = wavenumber
    ? `it turns ${formatNumber(Math.abs(turns))} times in a period, and must turn a whole number of times`
    : "a pulse must travel at right angles to that axis";
  throw new InputError(
    [...path, "direction"],
    `the wave does not repeat along the periodic axis ${"xyz"[axis]}: ${why}.`,
  );
}

/** The indices in a field, and the places, at which some zones' walls read the field or set it. */
function linesAtWalls(
  { junctions }: MaxwellStepper,
  { zones, crossesPlanes }: Pick<KnownField, "zones" | "crossesPlanes">,
): { index: number; point: Float64Array; zone: number }[] {
  const found = new Map<number, { index: number; point: Float64Array; zone: number }>();
  for (const { side, face } of junctions.flatMap(({ jets }) => jets)) {
    const { component, axis } = side;
    if (!zones.includes(component.zone) || (crossesPlanes && component.mapping.axes)) continue;
    for (const node of face.nodes) {
      for (let line = -component.ghost; line <= component.ghost; line++) {
        const moved = node.with(axis, node[axis] + line);
        const index = component.offset + component.index(moved);
        found.set(index, { index, point: component.position(moved), zone: component.zone });
      }
    }
  }
  return [...found.values()];
}

export function harmonicIncident(
  stepper: MaxwellStepper,
  known: Omit<KnownField, "recipe">,
  omega: number,
): Drive["addIncident"] {
  const { arena, model, timeStep } = stepper;
  const lines = linesAtWalls(stepper, known).map(({ index, point, zone }) => ({ index, six: known.at(point, zone) }));
  const [re, im] = range(2).map((part) =>
    arena.temporary((scratch) => {
      const level = scratch.vector(model.length);
      const { values } = level;
      for (const { index, six } of lines)
        model.axes.forEach((axis, place) => (values[place * model.grid.length + index] = six[axis][part]));
      return createProfile(arena, level);
    }),
  );
  return (step, scale, level) => {
    re(scale * Math.cos(omega * step * timeStep), level);
    im(scale * Math.sin(omega * step * timeStep), level);
  };
}

export function pulsedIncident(
  stepper: MaxwellStepper,
  waves: PlaneWaves,
  signal: Signal,
  path: KeyPath,
): Drive["addIncident"] {
  const { arena, model, timeStep } = stepper;
  const lines = linesAtWalls(stepper, { zones: [waves.zone], crossesPlanes: false });
  const delays = waves.waves.flatMap((wave) => lines.map(({ point }) => waves.delayOf(wave, point)));
  const limits = extent(arena.communicator.gather(lines.length > 0 ? extent(delays) : []).flat());
  if (lines.length === 0) return undefined;
  const table = new SignalTable(arena, signal, timeStep, limits, path);
  const [reads, adds] = [new SparseRows("set"), new SparseRows("add")];
  delays.forEach((delay, place) => table.addReading(reads.startRow(place), delay, 1));
  lines.forEach(({ index }, place) =>
    model.axes.forEach((axis, own) => {
      if (waves.waves[0].amplitude[axis] === 0) return;
      adds.startRow(own * model.grid.length + index);
      waves.waves.forEach(({ amplitude }, wave) => adds.addEntry(wave * lines.length + place, amplitude[axis]));
    }),
  );
  const [[read], [add]] = [reads, adds].map((rows) => rows.compile(arena));
  const [values, scaledValues] = range(2).map(() => arena.vector(delays.length));
  let readAt = NaN;
  return (step, scale, level) => {
    if (readAt !== step) read(table.at((readAt = step)), values);
    stepper.algebra.set(scale, values, scaledValues);
    add(scaledValues, level);
  };
}
