// What `solve` needs of each equation, so that gridding, `grid.accuracy` and `converge` are written once.
import type { Box } from "../geometry/box.js";
import type { Formula } from "../geometry/formula.js";
import type { LayerDesign } from "../grid/component.js";
import type { Engine } from "../runtime/engine.js";
import type { KeyPath } from "../runtime/errors.js";
import type { Grid } from "./grid.js";
import type { Pacer } from "./pacer.js";
import type { GeometrySettings } from "./schema/geometry.js";
import type { Teams } from "./teams.js";

/** What sets the grid that a problem needs. */
export interface Demands {
  /** The greatest wavenumber of its waves, and the phase through which they turn as they travel, in radians. */
  readonly wavenumber: number;
  readonly phase: number;
  /** The formulas of its medium and initial state, and of its volume sources. */
  readonly fields: readonly Formula[];
  readonly sources: readonly Formula[];
  /** The times at which sources and wall data matter. */
  readonly times: readonly number[];
  /** If its solver does not have every order. */
  readonly highestOrder?: number;
  /** If the lower orders do not pay with its solver. */
  readonly lowestOrder?: number;
  /** The fewest points that its solver can work with. */
  readonly leastPoints?: number;
  /** The tolerance that the case itself sets, and where. */
  readonly tolerance?: { readonly value: number | undefined; readonly path: KeyPath };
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

/** Where solutions are compared: at those of some places that are further than `clearance` from their own point sources. */
export interface Comparison {
  readonly places: readonly (readonly number[])[];
  readonly clearance: number;
}

/** One solve, on one grid. */
export interface Attempt {
  readonly engine: Engine;
  readonly pacer: Pacer;
  readonly grid: Grid;
  /** Those among which a sweep's solves are dealt out. */
  readonly teams: Teams;
  /** For an iteration, unless the case sets its own. */
  readonly tolerance?: number;
  /** If there is one, the solution is sampled for it, and is not yet handed to the caller's callbacks. */
  readonly comparison?: Comparison;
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
  /** The most point sources that any one solution has. */
  readonly pointSourceCount: number;
  /** The number of solves that can be dealt out, if there are several. */
  readonly sweepLength?: number;
  /** The shapes and the grid to build, if not the case's own. */
  geometryOf?(settings: GeometrySettings): GeometrySettings;
  bytesPerPoint(order: number): number;
  /** The number of steps that a run in time will take, if that is known without setting it up. */
  stepsOn?(grid: Grid): number | undefined;
  demands(bounds: Box): Demands;
  /** The layers for a box. `echo` is given if an accuracy was asked for. */
  layers(bounds: Box, echo: number | undefined): LayerDesign | undefined;
  run(attempt: Attempt): Promise<Outcome<Details>>;
}

/** Builds a grid, and solves a problem on it. */
export type Runner<Details> = (
  build: () => Grid,
  more: { readonly tolerance?: number; readonly comparison?: (grid: Grid) => Comparison },
) => Promise<Outcome<Details> & { readonly grid: Grid }>;
