// A point source f = w(t) δ(x − x₀). Near a wall or an overlap δ cannot be spread, and singular-source.ts takes over.
import { SiteFinder } from "../../grid/sampling.js";
import { isInTheOpen, spreadDelta } from "../../operators/point-spread.js";
import type { KeyPath } from "../../runtime/errors.js";
import { type Forcing, profileForcing, profilesOf, type SourceTerm, sourceTerms, type Stepping } from "./forcing.js";
import { singularProfiles } from "./singular-source.js";

export interface PointSource {
  readonly at: readonly number[];
  readonly signal: (time: number) => number;
  readonly path: KeyPath;
}

export function pointForcings(stepping: Stepping, sources: readonly PointSource[], dissipation: number): Forcing[] {
  const { arena, discretization, constraints, timeStep } = stepping;
  const finder = SiteFinder.of(discretization.grid);
  return arena.temporary((scratch) => {
    let terms: SourceTerm[] | undefined;
    return sources.map(({ at, signal, path }) => {
      const site = finder.require(at, [...path, "at"]);
      if (!isInTheOpen(site))
        return profileForcing(singularProfiles(stepping, at, site, dissipation, path), signal, timeStep, path);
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
