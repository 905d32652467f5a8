// The WaveHoltz filter with no time error. Leapfrog carries a frequency ω with the phase θ a step, where
// 2 sin(θ/2) = ωΔt, so forcing and filtering with that phase solves the Helmholtz equation itself, at any Δt.
//
// In the real form the filter is cos nθ − α over whole periods, with α = tan(θ/2) / (2 tan θ), which makes I − S
// positive. The complex form has no need of α, and converges faster without: its filters are cos nθ and sin nθ. They
// are then combined so that each returns 1 for its own signal and 0 for every other, which separates frequencies.
import { Matrix, solve } from "ml-matrix";
import { dot, range } from "../../algebra/arrays.js";

/** A period has at least this many steps. */
const fewestSteps = 10;

export interface Filters {
  readonly timeStep: number;
  readonly steps: number;
  /** θ, for each frequency. */
  readonly phases: readonly number[];
  /** For each part of each frequency's solution in turn, a number for each time level. */
  readonly forces: readonly Float64Array[];
  readonly weights: readonly Float64Array[];
}

/** The run lasts some `periods` of the lowest frequency. `isComplex` gives each frequency two parts. */
export function designFilters(
  omegas: readonly number[],
  periods: number,
  largestTimeStep: number,
  isComplex: boolean,
): Filters {
  const [lowest, highest] = [Math.min(...omegas), Math.max(...omegas)];
  const phaseOf = (omega: number, timeStep: number): number => 2 * Math.asin((omega * timeStep) / 2);
  const allowed = Math.min(largestTimeStep, (2 * Math.sin(Math.PI / fewestSteps)) / highest);
  const stepsPerPeriod = Math.ceil((2 * Math.PI) / phaseOf(lowest, allowed) - 1e-9);
  const timeStep = (2 * Math.sin(Math.PI / stepsPerPeriod)) / lowest;
  const steps = periods * stepsPerPeriod;
  const phases = omegas.map((omega) => phaseOf(omega, timeStep));

  const levels = range(steps + 1);
  const parts = phases.flatMap((phase) => {
    const period = (2 * Math.PI) / phase;
    const last = Math.round(Math.floor(steps / period + 1e-9) * period);
    const window = (level: number): number => (level > last ? 0 : level === 0 || level === last ? 0.5 : 1);
    const offset = isComplex ? 0 : Math.tan(phase / 2) / (2 * Math.tan(phase));
    return (isComplex ? [Math.cos, Math.sin] : [Math.cos]).map((wave) => {
      const signal = Float64Array.from(levels, (level) => wave(level * phase));
      return { signal, filter: signal.map((value, level) => (window(level) * (value - offset)) / last) };
    });
  });
  const responses = new Matrix(parts.map(({ filter }) => parts.map(({ signal }) => dot(filter, signal))));
  const weights = solve(responses, new Matrix(parts.map(({ filter }) => Array.from(filter))));
  return {
    timeStep,
    steps,
    phases,
    // The wave starts at rest, so the first step has half of its force.
    forces: parts.map(({ signal }) => signal.with(0, signal[0] / 2)),
    weights: parts.map((_, row) => Float64Array.from(weights.getRow(row))),
  };
}
