// What a field carries across lines or rectangles, and to infinity.
//
//   flux         ∫ Im(ū ∂u/∂n) / (2ωρ) ds, the mean power if u is a pressure
//   far field    u − incident → F(φ) e^(ikr) / √r, with F = e^(iπ/4) / √(8πk) · ∮ (u ∂W/∂n − W ∂u/∂n) ds
//   in space     u − incident → F e^(ikr) / r, with 1 / 4π before the integral
//
// The closed integrals run along the absorbing sides. W is the plane wave that arrives from the direction φ, with its
// reflections in any walls of the box, so those walls add nothing.
import { dot } from "../../algebra/arrays.js";
import { type Complex, conjugate, exponential, plus, scaled, times } from "../../algebra/complex.js";
import { valuesAt } from "../../geometry/formula.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { faceRule, type LinePoint, valuesAndGradients } from "../../grid/gradients.js";
import { formatPath, InputError, type KeyPath } from "../../runtime/errors.js";
import { crossesOpenSide } from "./exits.js";
import type { LossyMedium } from "./operator.js";
import type { PointSource } from "./point-sources.js";
import type { PlaneWaves, Surroundings } from "./surroundings.js";

/** A solution, as plane waves and the rest. */
export interface Harmonic {
  readonly grid: CompositeGrid;
  readonly omega: number;
  /** One component of an electromagnetic field has none. */
  readonly medium: Pick<LossyMedium, "density"> | undefined;
  /** The real and imaginary parts of the rest. */
  readonly parts: readonly Float64Array[];
  readonly waves: PlaneWaves | undefined;
  readonly surroundings: Surroundings | undefined;
  readonly pointSources: readonly PointSource[];
}

/** Widths or areas of the incident wave's front that carry as much power. */
export interface CrossSections {
  /** For the power that leaves in the scattered wave. */
  readonly scattering: number;
  /** For the power that the bodies take in. */
  readonly absorption: number;
  /** Their sum. */
  readonly extinction: number;
}

/** A field's value and its derivative along a normal. */
type Trace = readonly [value: Complex, slope: Complex];

interface TracePoint extends LinePoint {
  readonly normal: readonly number[];
  readonly rest: Trace;
}

function traceAlong(
  { grid, parts }: Harmonic,
  from: readonly number[],
  to: readonly number[],
  normal: readonly number[],
  path: KeyPath,
): TracePoint[] {
  const points = faceRule(grid, from, to, path);
  const traces = valuesAndGradients(
    grid,
    points.map(({ site }) => site),
    parts,
  );
  return points.map((point, place) => {
    const [[re, ...reGradient], [im, ...imGradient]] = traces[place];
    return {
      ...point,
      normal,
      rest: [
        [re, im],
        [dot(normal, reGradient), dot(normal, imGradient)],
      ],
    };
  });
}

function traceOf(waves: PlaneWaves | undefined, { at, normal }: TracePoint): Trace {
  if (!waves)
    return [
      [0, 0],
      [0, 0],
    ];
  const { value, gradient } = waves.at(at);
  return [value, gradient.reduce<Complex>((sum, slope, axis) => plus(sum, scaled(normal[axis], slope)), [0, 0])];
}

/** Im(ā ∂b/∂n) */
function crossing([value]: Trace, [, slope]: Trace): number {
  return times(conjugate(value), slope)[1];
}

/** Towards the right of one who walks a line, or along the axis that a rectangle lies across. */
export function normalOfFace(dimension: number, from: readonly number[], to: readonly number[]): number[] {
  const length = Math.hypot(to?.[0] - from?.[0], to?.[1] - from?.[1]);
  return dimension === 2
    ? [(to?.[1] - from?.[1]) / length, (from?.[0] - to?.[0]) / length]
    : [0, 1, 2].map((axis) => (from?.[axis] === to?.[axis] ? 1 : 0));
}

/** In the direction of `normalOfFace`. */
export function fluxThrough(field: Harmonic, from: readonly number[], to: readonly number[]): number {
  if (!field.medium)
    throw new InputError([], "One component carries no power by itself. Give the case fluxes instead.");
  const points = traceAlong(field, from, to, normalOfFace(field.grid.dimension, from, to), []);
  const densities = valuesAt(
    field.medium.density,
    points.map(({ at }) => at),
    0,
  );
  return points.reduce((sum, point, index) => {
    const waves = traceOf(field.waves, point);
    const total: Trace = [plus(waves[0], point.rest[0]), plus(waves[1], point.rest[1])];
    return sum + (point.weight * crossing(total, total)) / (2 * field.omega * densities[index]);
  }, 0);
}

/** Refuses a problem whose field does not leave as a wave that can be read at the absorbing sides. */
export function requireFarField(
  { grid, surroundings, pointSources }: Pick<Harmonic, "grid" | "surroundings" | "pointSources">,
  path: KeyPath,
): Surroundings {
  if (!surroundings?.sides.every((ends) => ends.some(({ kind }) => kind === "absorbing")))
    throw new InputError(
      path,
      "a far field needs open space: an absorbing side along each axis of the box. Use probes or fluxes instead.",
    );
  if (crossesOpenSide(grid))
    throw new InputError(
      path,
      "a far field needs open space, but a wall crosses an absorbing side. Enlarge the box until it holds the wall, or use probes or fluxes instead.",
    );
  surroundings.requireUniform(path, "a far field");
  if (surroundings.damping > 0)
    throw new InputError(
      path,
      "a far field needs a medium with no damping at the absorbing sides. Remove the damping, or confine it.",
    );
  const clearance = grid.order * (grid.ascending[0].mapping.axes?.[0].spacing ?? 0);
  const close = pointSources.find(({ at }) =>
    surroundings.openSides.some(({ from, normal }) => dot(normal, from) - dot(normal, at) < clearance),
  );
  if (close)
    throw new InputError(
      path,
      `a far field is read along the absorbing sides, and ${formatPath(close.path)} is within ${grid.order} cells of one. Enlarge the box.`,
    );
  return surroundings;
}

/** The trace of a field along its absorbing sides. */
export class Outflow {
  private readonly points: TracePoint[];

  constructor(
    private readonly field: Harmonic,
    private readonly surroundings: Surroundings,
  ) {
    this.points = surroundings.openSides.flatMap(({ from, to, normal }) => traceAlong(field, from, to, normal, []));
  }

  /** F, along a unit vector. It is 0 behind a wall. */
  farField(towards: readonly number[]): Complex {
    const {
      wavenumber: [k],
      terms,
    } = this.surroundings.reflected(
      towards.map((share) => -share),
      this.field.omega,
      true,
    );
    let integral: Complex = [0, 0];
    for (const { amplitude, direction } of terms) {
      let [re, im] = [0, 0];
      for (const {
        at,
        normal,
        weight,
        rest: [value, slope],
      } of this.points) {
        const [phase, rate] = [k * dot(direction, at), k * dot(direction, normal)];
        const [cosine, sine, first, second] = [
          Math.cos(phase),
          Math.sin(phase),
          -rate * value[1] - slope[0],
          rate * value[0] - slope[1],
        ];
        re += weight * (first * cosine - second * sine);
        im += weight * (first * sine + second * cosine);
      }
      integral = plus(integral, times(amplitude, [re, im]));
    }
    if (towards.length === 3) return scaled(1 / (4 * Math.PI), integral);
    return times(integral, scaled(1 / Math.sqrt(8 * Math.PI * k), exponential([0, Math.PI / 4])));
  }

  /** From the power that leaves in the scattered wave, and the power that it takes from the plane waves. */
  crossSections(waves: PlaneWaves): CrossSections {
    let [scattering, extinction] = [0, 0];
    for (const point of this.points) {
      const [share, incident] = [point.weight / waves.wavenumber[0], traceOf(waves, point)];
      scattering += share * crossing(point.rest, point.rest);
      extinction -= share * (crossing(incident, point.rest) + crossing(point.rest, incident));
    }
    return { scattering, absorption: extinction - scattering, extinction };
  }
}
