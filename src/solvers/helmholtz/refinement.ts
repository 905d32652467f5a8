// A method's own residual can hide an error: WaveHoltz's all but ignores a mode whose frequency is very near ω. So the
// true residual A u + f decides, and the method is called again on it until that is small too.
import type { Arena, Vector } from "../../runtime/arena.js";
import type { Method } from "./method.js";
import type { HelmholtzOperator, Load } from "./operator.js";

/** The true residual may be this many times the tolerance. */
const slack = 10;

/** Over this many of a method's cycles, its residual must fall below this share. */
const patience = { cycles: 3, share: 0.9 };

const mostSmoothings = 4;

/** A true residual above this is never put down to round-off. */
const largestRoundOff = 1e-5;

/** A real or a complex problem at one frequency. */
export interface Unknown {
  readonly omega: number;
  readonly load: Load;
  /** It holds 0 or, if it is solved alone, a first guess. */
  readonly solution: Vector;
}

export interface Stopping {
  readonly tolerance: number;
  readonly mostIterations: number;
  readonly onIteration: (residual: number) => void;
}

export interface Outcome {
  readonly failure?: "ran out of iterations" | "stalled" | "stopped being finite";
  /** The method's own relative residual after each iteration. */
  readonly residuals: number[];
  /** ‖A u + f‖ / ‖f‖ for each unknown, where f includes what wall data give. */
  readonly trueResiduals: number[];
}

/** How a first guess was come by. */
export interface Approach {
  readonly residuals: readonly number[];
  /** The norm against which the method measures its residuals, if that of its right side is less. */
  readonly scale: number;
}

export function refine(
  arena: Arena,
  operator: HelmholtzOperator,
  method: Method,
  unknowns: readonly Unknown[],
  { tolerance, mostIterations, onIteration }: Stopping,
  approach?: Approach,
): Promise<Outcome> {
  const { algebra } = operator.leapfrog;
  const { length } = unknowns[0].solution;
  const earlier = approach?.residuals ?? [];
  return arena.during(async (scratch) => {
    const residual = scratch.vector(length * unknowns.length);
    const partOf = (whole: Vector, index: number): Vector => whole.slice(index * length, length);
    const measure = (index: number, solution: Vector): number => {
      operator.apply(unknowns[index].omega, solution, partOf(residual, index), unknowns[index].load);
      return algebra.norm(partOf(residual, index));
    };
    const scales = scratch.temporary((inner) => {
      const zero = inner.vector(length);
      return unknowns.map((_, index) => measure(index, zero) || 1);
    });
    const residuals = [...earlier];
    let failure: Outcome["failure"];
    for (let before = Infinity; ;) {
      const trueResiduals = unknowns.map(({ solution }, index) => measure(index, solution) / scales[index]);
      const worst = Math.max(...trueResiduals);
      const floors = unknowns.map(({ solution }, index) => roundOff(operator, solution) / scales[index]);
      const isFirst = before === Infinity;
      // A first guess may have a small residual and a larger error, so the method must see it.
      const isDone = trueResiduals.every(
        (value, index) => value <= Math.max(isFirst ? 0 : slack * tolerance, Math.min(floors[index], largestRoundOff)),
      );
      if (isDone) return { residuals, trueResiduals };
      if (!Number.isFinite(worst)) failure = "stopped being finite";
      else if (worst > before / 2) failure ??= "stalled";
      if (failure) return { failure, residuals, trueResiduals };

      const start = isFirst ? 1 : (residuals.at(-1) ?? tolerance);
      const goesOn = (reached: number): boolean => {
        const count = residuals.push(start * reached);
        onIteration(start * reached);
        const own = residuals.slice(earlier.length);
        const past = own.slice(0, Math.max(0, own.length - patience.cycles * method.cycle));
        if (count >= mostIterations) failure = "ran out of iterations";
        else if (past.length > 0 && Math.min(...own) > patience.share * Math.min(...past)) failure = "stalled";
        return !failure;
      };
      // Each unknown is scaled so that it counts alike in the method's residual.
      unknowns.forEach((_, index) => algebra.set(1 / scales[index], partOf(residual, index), partOf(residual, index)));
      const reduction = isFirst ? tolerance : Math.min(0.1, (0.3 * slack * tolerance) / worst);
      const guessNorm = isFirst ? (approach?.scale ?? algebra.norm(unknowns[0].solution)) / scales[0] : 0;
      await scratch.during(async (inner) => {
        // A solution that is still 0 can take the correction itself, which saves a vector.
        const isInPlace = isFirst && guessNorm === 0 && unknowns.length === 1;
        const correction = isInPlace ? unknowns[0].solution : inner.vector(residual.length);
        await method.solve(residual, correction, { reduction: Math.max(reduction, 1e-14), guessNorm, goesOn });
        unknowns.forEach(({ solution }, index) =>
          algebra.combine(-scales[index], partOf(correction, index), isInPlace ? 0 : 1, solution, solution),
        );
      });
      unknowns.forEach(({ solution }, index) => {
        for (
          let left = method.smooth ? mostSmoothings : 0;
          left > 0 && measure(index, solution) > tolerance * scales[index];
          left--
        )
          method.smooth?.(partOf(residual, index), solution);
      });
      before = isFirst ? Number.MAX_VALUE : worst;
    }
  });
}

/** The residual that rounding a solution to double precision may leave. */
function roundOff({ leapfrog, discretization }: HelmholtzOperator, solution: Vector): number {
  return 2 * discretization.grid.order * Number.EPSILON * discretization.rate ** 2 * leapfrog.algebra.norm(solution);
}
