// From what drives a problem to a load. With a plane wave, the unknown is what is left of the field without that wave
// and its reflections: it is driven wherever the wave fails to satisfy the walls' conditions or the equation.
import { range } from "../../algebra/arrays.js";
import { type Complex, minus, plus, scaled, times } from "../../algebra/complex.js";
import { centralDifferences } from "../../algebra/polynomials.js";
import { halves } from "../../algebra/vectors.js";
import { boxContains, sideLengths, widen } from "../../geometry/box.js";
import { type Coordinates, type Formula, pointAt } from "../../geometry/formula.js";
import { evaluateOnGrid } from "../../operators/field-points.js";
import { mediumPositions } from "../../operators/medium.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import type { HelmholtzOperator, Load } from "./operator.js";
import { addPointSource, type PointSource } from "./point-sources.js";
import type { PlaneWaves, Surroundings } from "./surroundings.js";
import { addWallData, conditionOf, givenWallData } from "./wall-loads.js";
import { wallOf } from "./wall-gains.js";

/** What drives a field, apart from wall data. */
export interface Drive {
  /** The real and the imaginary part of f. */
  readonly source: readonly Formula[];
  readonly pointSources: readonly PointSource[];
  /** A unit vector. */
  readonly direction?: readonly number[];
  readonly path: KeyPath;
}

/** A plane wave and its reflections, with where they come from. */
export interface Incidence {
  readonly waves: PlaneWaves;
  readonly surroundings: Surroundings;
}

/** The medium has levelled off within this share of the box's longest side, beyond which it drives nothing. */
const contrastReach = 0.2;

const largestExponent = 120;

/** The load of a drive and of the walls' data. It is put together in a complex vector, which is left 0. */
export function buildLoad(
  arena: Arena,
  operator: HelmholtzOperator,
  omega: number,
  { source, pointSources, path }: Drive,
  incidence: Incidence | undefined,
  load: Vector,
): Load {
  const { leapfrog, medium } = operator;
  const { grid } = operator.discretization;
  load.values.fill(0);
  const varies = [medium.speed, medium.density, medium.damping].some(({ constant }) => constant === undefined);
  for (const parts of [source, ...(incidence && varies ? [contrast(operator, omega, incidence)] : [])]) {
    parts.forEach((formula, part) => {
      if (formula.constant === 0) return;
      const [shape, target] = [leapfrog.spare, halves(load)[part]];
      shape.values.fill(0);
      evaluateOnGrid(grid, formula, shape, leapfrog.constraints.definedPoints);
      leapfrog.addAtUnknowns(1, shape, target);
      operator.addSourceToSlots(omega, 1, shape, target);
    });
  }
  for (const slots of leapfrog.constraints.slots) {
    const { face } = slots;
    addWallData(load, slots, omega, givenWallData(face));
    if (!incidence) continue;
    // The reflections meet the conditions on the sides of the box, unless the speed differs there.
    const limits = incidence.surroundings.hasWall(wallOf(face).given) ? reachOf(operator) : undefined;
    if (limits && !varies) continue;
    const waveAt = (point: Float64Array): ReturnType<PlaneWaves["at"]> | undefined =>
      !limits || boxContains(limits, point) ? incidence.waves.at(point) : undefined;
    addWallData(
      load,
      slots,
      omega,
      conditionOf(face, omega, waveAt).map((value) => scaled(-1, value)),
    );
  }
  for (const pointSource of pointSources) addPointSource(operator, omega, pointSource, load);
  const peak = grid.communicator.max(load.values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0));
  if (peak !== 0 && !(Math.abs(Math.log10(peak)) < largestExponent))
    throw new InputError(
      path,
      `its sources and wall values come to about ${peak.toPrecision(1)} on the grid, whose square cannot be held. Choose units that bring them nearer 1.`,
    );
  const result = operator.toLoad(arena, load);
  load.values.fill(0);
  return result;
}

function reachOf({ discretization: { grid } }: HelmholtzOperator): ReturnType<typeof widen> {
  return widen(grid.bounds, contrastReach * Math.max(...sideLengths(grid.bounds)));
}

/** (L + ω² + iωη) w = (ω² + iωη − c²k²) w − c² ∇ln ρ · ∇w, for plane waves w. */
function contrast(operator: HelmholtzOperator, omega: number, { waves }: Incidence): Formula[] {
  const { medium, discretization } = operator;
  const { grid } = discretization;
  const [outermost] = grid.ascending;
  const step = (outermost.mapping.axes?.[0].spacing ?? 0) / 4;
  const limits = reachOf(operator);
  const [, slopeWeights] = centralDifferences(4);
  const sample = (formula: Formula, coordinates: Coordinates): Float64Array => {
    const values = new Float64Array(coordinates[0].length);
    formula.evaluate(mediumPositions(outermost, grid.bounds, coordinates), 0, values);
    return values;
  };
  const logDensitySlopes = (coordinates: Coordinates): Float64Array[] =>
    coordinates.map((along, axis) => {
      const slopes = new Float64Array(along.length);
      slopeWeights.forEach((weight, tap) => {
        const moved = coordinates.with(
          axis,
          along.map((position) => position + (tap - 4) * step),
        );
        sample(medium.density, moved).forEach((value, place) => (slopes[place] += (weight * Math.log(value)) / step));
      });
      return slopes;
    });
  const square = times(waves.wavenumber, waves.wavenumber);
  return range(2).map((part) => ({
    path: medium.density.constant === undefined ? medium.density.path : medium.speed.path,
    constant: undefined,
    separate: () => undefined,
    evaluate(coordinates, _time, out) {
      const [speeds, dampings] = [medium.speed, medium.damping].map((formula) => sample(formula, coordinates));
      const slopes = medium.density.constant === undefined ? logDensitySlopes(coordinates) : [];
      out.forEach((_, place) => {
        const point = pointAt(coordinates, place);
        if (!boxContains(limits, point)) return void (out[place] = 0);
        const { value, gradient } = waves.at(point);
        const squaredSpeed = speeds[place] ** 2;
        const direct = times(minus([omega ** 2, omega * dampings[place]], scaled(squaredSpeed, square)), value);
        out[place] = slopes.reduce<Complex>(
          (sum, along, axis) => plus(sum, scaled(-squaredSpeed * along[place], gradient[axis])),
          direct,
        )[part];
      });
    },
  }));
}
