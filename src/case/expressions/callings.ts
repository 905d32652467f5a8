// How a user's function is called, on this thread or on the one that it belongs to.
import type { Coordinates } from "../../geometry/formula.js";

/** A function takes a point and a time, or some parameters one by one, or a time alone. */
export const callings = ["point", "parameters", "time"] as const;
export type Calling = (typeof callings)[number];

export type UsersFunction = (...values: never[]) => unknown;

/** A user's function, with its arguments as a point and a time. */
export interface PointFunction {
  (point: number[], time: number): unknown;
  /** If calls are dear, this makes many at once. It describes the first value that is not a number, if there is one. */
  readonly atPoints?: (coordinates: Coordinates, time: number, out: Float64Array) => string | undefined;
}

/** It stands in a case for a function of another thread. */
export interface StandIn extends UsersFunction {
  calledBy(calling: Calling): PointFunction;
}

export function toPointFunction(compute: UsersFunction | StandIn, calling: Calling): PointFunction {
  if ("calledBy" in compute) return compute.calledBy(calling);
  if (calling === "parameters") return (values) => compute(...(values as never[]));
  return calling === "time" ? (_point, time) => compute(time as never) : (compute as PointFunction);
}
