import { extent } from "../../algebra/arrays.js";
import { type Box, sideLengths } from "../../geometry/box.js";
import { formatPath } from "../../runtime/errors.js";
import type { Experiment } from "../../solvers/maxwell/experiment.js";
import { stackOf } from "../../solvers/maxwell/experiment.js";
import type { Matter } from "../../solvers/maxwell/matter.js";
import type { Grid } from "../grid.js";
import type { CaseSettings } from "../schema/case.js";
import type { MaxwellSettings } from "../schema/maxwell.js";
import { slabsOf } from "./common.js";
import type { Material } from "./material.js";
import { toDipoles, toIncident, type Wavelet } from "./sources.js";
import type { Units } from "./units.js";

/** Loss is a trace if it weakens a wave by less than this, both across the box and in a radian. */
const faintestLoss = 1e-5;

/** The body whose material a plane wave comes in through, if any. */
function entryOf({ composite, walls }: Grid, direction: readonly number[]): number | undefined {
  const { axis, slabs } = stackOf(composite, walls);
  return composite.zones[direction[axis] < 0 ? slabs.length - 1 : 0];
}

/** A case of light, with its materials by the number of their body. */
export class Scene {
  constructor(
    readonly settings: CaseSettings,
    readonly block: MaxwellSettings,
    readonly units: Units,
    readonly materials: ReadonlyMap<number | undefined, Material>,
    readonly axes: readonly number[],
  ) {}

  materialOf(body: number | undefined): Material {
    return this.materials.get(body) ?? [...this.materials.values()][0];
  }

  /** The least and the greatest wavenumber at some frequencies, in some bodies' materials or in all. */
  wavenumbersAt(
    omegas: readonly number[],
    bodies: readonly (number | undefined)[] = [...this.materials.keys()],
  ): [number, number] {
    return extent(
      bodies.flatMap((body) =>
        omegas.map((omega) => (omega * this.materialOf(body).indexAt(omega)) / this.units.speed),
      ),
    );
  }

  /** The same in the materials that reach the sides of a box. */
  outerWavenumbersAt(omegas: readonly number[], bounds: Box): [number, number] {
    return this.wavenumbersAt(omegas, [undefined, ...slabsOf(this.settings, bounds)]);
  }

  /** At one frequency. A plane wave needs a medium with no loss to come in through, so a trace of it there is left out. */
  experimentAt(grid: Grid, omega: number): { omega: number; experiment: Experiment; notes: string[] } {
    const { incident } = this.block;
    const entry = incident && this.materialOf(entryOf(grid, incident.direction));
    const [re, im] = entry?.permittivityAt(omega) ?? [1, 0];
    const distance = Math.hypot(...sideLengths(grid.composite.bounds));
    const fading = ((omega * (entry?.indexAt(omega) ?? 0)) / this.units.speed) * (im / (2 * re)) * distance;
    const cleared = fading > 0 && Math.max(fading, im / re) < faintestLoss ? entry : undefined;
    const experiment = this.experimentOn(grid, (body) => {
      const material = this.materialOf(body);
      return material.at(omega, material !== cleared);
    });
    const note =
      cleared &&
      `${formatPath(cleared.path)}: its loss is left out, since the plane wave comes in through it. That loss would weaken a wave by ${fading.toExponential(0)} across the box.`;
    return { omega, experiment, notes: note ? [note] : [] };
  }

  /** The incident wave's wavelet comes before the dipoles'. At one frequency there are none. */
  experimentOn(
    grid: Grid,
    matterOf: (body: number | undefined) => Matter,
    wavelets: readonly Wavelet[] = [],
  ): Experiment {
    const { block, axes, units } = this;
    const { incident, cfl, dissipation } = block;
    const impedanceOf = (direction: readonly number[]): number => {
      const { epsilon, mu } = matterOf(entryOf(grid, direction));
      return Math.sqrt(mu / epsilon) / units.magnetic;
    };
    return {
      path: ["maxwell"],
      axes,
      matterOf,
      cfl,
      dissipation,
      incident: incident && toIncident(incident, axes, grid.composite.bounds, impedanceOf, wavelets[0]?.signal),
      dipoles: toDipoles(block, axes, units, wavelets.slice(incident ? 1 : 0)),
    };
  }
}
