// What `solve` needs of each equation, so that gridding, `grid.accuracy` and `converge` are written once.
import type { Box } from "../geometry/box.js";
import type { LayerDesign } from "../grid/component.js";
import type { Engine } from "../runtime/engine.js";
import type { Grid } from "./grid.js";
import type { Pacer } from "./pacer.js";

/** What sets the grid that a problem needs. */
export interface Demands {
  /** The greatest wavenumber of its waves, and the phase through which they turn as they travel, in radians. */
  readonly wavenumber: number;
  readonly phase: number;
  /** That of a wave as rough as its sources, data or medium. */
  readonly roughness: number;
  /** Whether dispersion is known to bound its error, given bodies that trap no waves. */
  readonly isPredictable: boolean;
}

/** Values by which one grid's solution is compared with another's. NaN stands for a place that a grid does not hold. */
export interface Samples {
  /** One array for real values, or two for complex ones. */
  readonly parts: readonly Float64Array[];
  /** Differences are judged against the largest value, or against this if it is more. */
  readonly leastAmplitude?: number;
}

/** One solve, on one grid. */
export interface Attempt {
  readonly engine: Engine;
  readonly pacer: Pacer;
  readonly grid: Grid;
  /** For an iteration, unless the case sets its own. */
  readonly tolerance?: number;
  /** If there are places, the solution is sampled there, and is not yet handed to the caller's callbacks. */
  readonly places?: readonly (readonly number[])[];
}

export interface Outcome<Details> {
  readonly details: Details;
  readonly samples: readonly Samples[];
  readonly notes: readonly string[];
  /** The tolerance that an iteration had. */
  readonly tolerance?: number;
  /** Calls the callbacks that were held back. If it is missing though some were, the solve must be repeated. */
  readonly deliver?: () => Promise<void>;
}

export interface Problem<Details> {
  /** Where the solution is infinite. */
  readonly singularities: readonly (readonly number[])[];
  bytesPerPoint(order: number): number;
  demands(bounds: Box): Demands;
  /** The layers for a box. `echo` is given if an accuracy was asked for. */
  layers(bounds: Box, echo: number | undefined): LayerDesign | undefined;
  run(attempt: Attempt): Promise<Outcome<Details>>;
}

/** Builds a grid, and solves a problem on it. */
export type Runner<Details> = (
  build: () => Grid,
  more: { readonly tolerance?: number; readonly places?: (grid: Grid) => Attempt["places"] },
) => Promise<Outcome<Details> & { readonly grid: Grid }>;
