// A wave along a grid line is too slow by the share b (kh)^p / 2, where b is the first term that ∂² leaves out.

const firstOmitted = [1 / 12, 1 / 90, 1 / 560, 1 / 3150];

/** For a wave that turns by `cellPhase` radians in a cell. */
export function speedError(order: number, cellPhase: number): number {
  return (firstOmitted[order / 2 - 1] * cellPhase ** order) / 2;
}

/** Its inverse. */
export function cellPhaseFor(order: number, error: number): number {
  return (error / speedError(order, 1)) ** (1 / order);
}
