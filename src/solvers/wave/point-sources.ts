// A point source f = w(t) δ(x − x₀). Near a wall or an overlap δ cannot be spread, and singular-part.ts takes over.
import { convolve } from "../../algebra/polynomials.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import { createDamping, type Dissipation } from "../../operators/damping.js";
import { isInTheOpen, spreadDelta } from "../../operators/point-spread.js";
import { createProfile } from "../../operators/profile.js";
import { SingularPart } from "../../operators/singular-part.js";
import { timeDifferences } from "../../operators/time-samples.js";
import type { Vector } from "../../runtime/arena.js";
import type { KeyPath } from "../../runtime/errors.js";
import {
  type Forcing,
  profileForcing,
  profilesOf,
  type SourceTerm,
  sourceTerms,
  type Stepping,
  type TimedProfile,
  type TimeWeights,
} from "./forcing.js";
import { implicitSourceWeights, stepWeights } from "./scheme.js";

export interface PointSource {
  readonly at: readonly number[];
  readonly signal: (time: number) => number;
  readonly path: KeyPath;
}

export function pointForcings(
  stepping: Stepping,
  sources: readonly PointSource[],
  dissipation: Dissipation,
): Forcing[] {
  const { arena, discretization, constraints, timeStep } = stepping;
  const finder = SiteFinder.of(discretization.grid);
  return arena.temporary((scratch) => {
    let terms: SourceTerm[] | undefined;
    return sources.map(({ at, signal, path }) => {
      const site = finder.require(at, [...path, "at"]);
      if (!isInTheOpen(site))
        return profileForcing(singularProfiles(stepping, { at, path }, site, dissipation), signal, timeStep, path);
      terms ??= sourceTerms(scratch, stepping, discretization.grid.order / 2, false);
      const used = terms;
      return scratch.temporary((inner) => {
        const shape = inner.vector(constraints.fieldLength);
        spreadDelta(site, shape);
        return profileForcing(profilesOf(stepping, used, shape), signal, timeStep, path);
      });
    });
  });
}

function singularProfiles(
  { arena, store, discretization, timeStep, partition }: Stepping,
  source: Omit<PointSource, "signal">,
  site: Site,
  dissipation: Dissipation,
): TimedProfile[] {
  const { order } = discretization.grid;
  const differences = timeDifferences(order / 2, timeStep);
  const profiles: TimedProfile[] = [];
  const keep = (weightsOf: (samples: number[]) => TimeWeights) => (shape: Vector, j: number) =>
    profiles.push({ profile: createProfile(store.arena, shape), weights: weightsOf(differences[2 * j]) });
  arena.temporary((scratch) => {
    const singular = new SingularPart(scratch, discretization, source, site);
    if (partition.implicit.length > 0)
      singular.forEachSourceTerm((shape, j) =>
        keep(() => implicitSourceWeights(order, timeStep, differences.slice(2 * j)))(shape, j),
      );
    if (partition.explicit.length > 0)
      singular.forEachShortfall(
        stepWeights(order, timeStep),
        keep((samples) => ({ step: samples, start: convolve(samples, [1 / 12, 1 / 2, -1 / 12]) })),
      );
    const damping = createDamping(scratch, singular.frozen, timeStep, dissipation);
    if (damping)
      singular.forEachLeftOver(
        damping.apply,
        keep((samples) => ({ damping: convolve(samples, [-1, 0, 1]) })),
      );
  });
  return profiles;
}
