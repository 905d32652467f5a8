import { product } from "../algebra/arrays.js";
import { sideLengths } from "../geometry/box.js";
import { refuseOversized } from "../grid/size-limit.js";
import { Discretization } from "../operators/discretization.js";
import { speedError } from "../operators/dispersion.js";
import { describeDoubt, findDoubts } from "../operators/doubts.js";
import { hasData } from "../operators/wall-condition.js";
import { withDisposal } from "../runtime/disposal.js";
import { InputError } from "../runtime/errors.js";
import { adviseOnResolution } from "../solvers/helmholtz/advice.js";
import { Leapfrog } from "../solvers/helmholtz/leapfrog.js";
import { measureExtent, modesBelow } from "../solvers/helmholtz/planning.js";
import {
  findModes,
  nearest,
  pointsForModes,
  requireRoomForModes,
  vectorsForModes,
} from "../solvers/modes/eigenwave.js";
import { orthogonalizeShapes } from "../solvers/modes/shapes.js";
import { defaultDissipation } from "../solvers/wave/planning.js";
import { Field } from "./field.js";
import type { Grid } from "./grid.js";
import { speedRange, toMedium } from "./media.js";
import type { Attempt, Outcome, Problem } from "./problem.js";
import type { CaseSettings } from "./schema/case.js";
import type { ModesSettings } from "./schema/helmholtz.js";

/** One free vibration. */
export interface Mode {
  /** Its angular frequency. */
  readonly omega: number;
  /** The number of modes whose frequencies the grid cannot tell from this one's, itself included. */
  readonly multiplicity: number;
  /** Its shape, scaled so that its largest value is 1. */
  readonly field: Field;
  /** Its shape at the case's probes, in order. */
  readonly probes: readonly { readonly at: readonly number[]; readonly u: number }[];
}

export interface ModesDetails {
  /** Angular, ascending, and repeated by multiplicity. */
  readonly frequencies: readonly number[];
  /** In the order of `frequencies`. */
  readonly modes: readonly Mode[];
  /** Those of the first mode. */
  readonly probes: Mode["probes"];
  /** The kind of steps, as given or as chosen. */
  readonly method: "explicit" | "implicit";
  /** Time steps, in all. */
  readonly steps: number;
  /** Wave solves. */
  readonly iterations: number;
}

const defaultTolerance = 1e-9;

/** Frequencies are told apart if they differ by more than this many times the scheme's error, and than this share. */
const distinct = { errors: 2, share: 1e-7 };

export function modesProblem({ probes = [], dimension }: CaseSettings, settings: ModesSettings): Problem<ModesDetails> {
  const { count, near = 0, tolerance = defaultTolerance } = settings;
  const medium = toMedium(settings, "modes");
  const bytesPerPoint = (order: number): number =>
    8 * (vectorsForModes(count) + 4 + (medium.speed.constant && medium.density.constant ? 0 : dimension * order + 3));

  async function run({ engine, pacer, grid }: Attempt): Promise<Outcome<ModesDetails>> {
    const { composite, walls } = grid;
    const { order, length } = composite;
    requireClosed(grid);
    refuseOversized(length, dimension, bytesPerPoint(order));
    await pacer.begin("setup");
    const discretization = new Discretization(composite, medium, walls);
    const extent = measureExtent(discretization);
    const highest = ((count + 1) / modesBelow(1, extent, dimension) + near ** dimension) ** (1 / dimension);
    adviseOnResolution(order, extent, highest, ["modes", near > 0 ? "near" : "count"]);
    requireRoomForModes(grid.summary.points, count, ["modes", "count"]);

    return withDisposal(engine.createArena(), async (arena) => {
      const leapfrog = new Leapfrog(arena, discretization, {
        dissipation: defaultDissipation(discretization),
        isLossy: false,
        hasSlots: false,
      });
      await pacer.begin("solve");
      let fraction = 0;
      const { frequencies, shapes, waveSolves, method } = await findModes(arena, leapfrog, {
        method: settings.method,
        count,
        near,
        tolerance,
        pause: () => (pacer.isDue ? pacer.pause(fraction, 0) : undefined),
        onProgress: (solves) => (fraction = solves / (solves + 2 * count + 20)),
      });
      await pacer.pause(1, 0);
      const errorAt = (frequency: number): number => speedError(order, frequency * extent.cellTime);
      const areAlike = (first: number, second: number): boolean =>
        Math.abs(first - second) <= first * Math.max(distinct.share, distinct.errors * errorAt(first));
      orthogonalizeShapes(
        leapfrog,
        shapes,
        (first, second) => areAlike(frequencies[first], frequencies[second]),
        frequencies.length,
      );
      const modes = nearest(frequencies, near, count).map((index): Mode => {
        const [frequency, shape] = [frequencies[index], shapes.at(index)];
        const peak = shape.values.reduce((largest, value) => (Math.abs(value) > Math.abs(largest) ? value : largest));
        leapfrog.algebra.set(1 / peak, shape, shape);
        leapfrog.constraints.apply(shape);
        const field = new Field(composite, shape.values.slice(0, length), 0, frequency);
        const multiplicity = frequencies.filter((other) => areAlike(frequency, other)).length;
        return { omega: frequency, multiplicity, field, probes: probes.map((at) => ({ at, u: field.sample(at) })) };
      });
      const chosen = modes.map(({ omega }) => omega);
      const error = errorAt(chosen[count - 1]);
      return {
        details: {
          frequencies: chosen,
          modes,
          probes: modes[0].probes,
          method,
          steps: leapfrog.steps,
          iterations: waveSolves,
        },
        samples: chosen.map((frequency) => ({ parts: [Float64Array.of(frequency)], leastAmplitude: Number.MIN_VALUE })),
        notes: [
          ...findDoubts(discretization).map(describeDoubt),
          ...(error > 0.01
            ? [
                `The highest frequency may be ${(100 * error).toPrecision(2)}% too low. Use a smaller spacing or a higher order.`,
              ]
            : []),
          ...(walls.some(hasData) ? ["Modes are unforced, so the walls' values are taken as 0."] : []),
        ],
        tolerance,
        deliver: async () => {},
      };
    });
  }

  return {
    pointSourceCount: 0,
    bytesPerPoint,
    demands(bounds) {
      const lengths = sideLengths(bounds);
      const [slowest] = speedRange(medium, bounds);
      const wavenumber =
        ((near / slowest) ** dimension + (1.5 * count + 2) / modesBelow(1, { volume: product(lengths) }, dimension)) **
        (1 / dimension);
      return {
        wavenumber,
        phase: 0,
        fields: [medium.speed, medium.density],
        sources: [],
        times: [],
        leastPoints: pointsForModes(count),
        tolerance: { value: settings.tolerance, path: ["modes", "tolerance"] },
        isPredictable: false,
      };
    },
    layers: () => undefined,
    run,
  };
}

function requireClosed({ composite, walls }: Grid): void {
  const remedy = "To find the resonances of such a problem, sweep helmholtz.omega.";
  if (composite.hasLayers)
    throw new InputError(["modes"], `need a closed domain, and this one has absorbing sides. ${remedy}`);
  const lossy = walls.find(({ admittance }) => admittance);
  if (lossy)
    throw new InputError(
      lossy.data.path.slice(0, -1),
      `modes need walls that are the same at every frequency, and lose nothing. ${remedy}`,
    );
  const amplifying = walls.find(({ value, derivative }) => value * derivative < 0);
  if (amplifying)
    throw new InputError(
      amplifying.data.path.slice(0, -1),
      "with alpha and beta of opposite signs, a mode may grow and have no frequency. Give them one sign.",
    );
}
