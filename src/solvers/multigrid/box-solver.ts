// A lone box in a uniform medium needs no levels. Reflected oddly in its Dirichlet sides and evenly in its Neumann ones, a
// field is periodic, and A is then diagonal in Hartley's basis (cos + sin)(2π k m / period). So a transform along each axis,
// a division and the same transforms again solve A u = f. Above order 2 the walls' closures are not quite reflections, so
// rough data may need another pass.
import { forEachNode, product, range } from "../../algebra/arrays.js";
import { secondDifferenceSeries } from "../../operators/axis-differences.js";
import type { Discretization } from "../../operators/discretization.js";
import type { GridSystem } from "../../operators/grid-system.js";
import { equationNodes } from "../../operators/runs.js";
import { conditionOn } from "../../operators/wall-condition.js";
import type { Arena, Vector } from "../../runtime/arena.js";

/** A transform costs the sum of its radices for each point. Beyond this, multigrid is quicker. */
const largestRadixSum = 80;

/** A runtime changes to a kernel's optimised code only between calls. */
const bundlesInACall = 16;

/** The eigenvalue that a constant is given along the first axis, over the largest: too small to change any other. */
const nullShare = 2 ** -200;

/** Some of the integers modulo a period, each of which stands for others: `forEachImage` visits those, with their signs. */
interface Folding {
  readonly members: readonly number[];
  forEachImage(member: number, visit: (image: number, sign: number) => void): void;
}

/** The unknowns along an axis and its modes, which are as many and are stored in their places. */
interface AxisBasis {
  readonly period: number;
  readonly nodes: Folding;
  readonly modes: Folding;
}

export class BoxSolver {
  readonly description = "transforms";
  private readonly forward: ((field: Vector) => void)[] = [];
  private readonly backward: ((field: Vector) => void)[] = [];
  /** Where the constant mode is stored and what it is divided by, if it is a null vector. */
  private readonly nullMode: { index: number; divisor: number } | undefined;

  /** Undefined if the system is not that of such a box, or if its numbers of cells have large prime factors. */
  static of(system: GridSystem, discretization: Discretization, screening: number): BoxSolver | undefined {
    const { grid, parts, walls } = discretization;
    const [{ component, coefficients }] = parts;
    if (parts.length > 1 || !coefficients.areConstant || grid.hasLayers) return undefined;
    const bases: AxisBasis[] = [];
    for (const [axis, cells] of component.cells.entries()) {
      const signs = component.sides[axis].map((side) => {
        const wall = conditionOn(side, walls);
        return wall?.derivative === 0 ? -1 : wall?.value === 0 ? 1 : 0;
      });
      if (component.isPeriodic(axis)) bases.push(periodicBasis(cells));
      else if (signs.includes(0)) return undefined;
      else bases.push(reflectedBasis(cells, signs));
    }
    const isQuick = bases.every(
      ({ period }) => radicesOf(period).reduce((sum, one) => sum + one, 0) <= largestRadixSum,
    );
    const isWhole = product(bases.map(({ nodes }) => nodes.members.length)) === system.unknowns;
    return isQuick && isWhole ? new BoxSolver(system, discretization, bases, screening) : undefined;
  }

  private constructor(
    private readonly system: GridSystem,
    { parts, walls }: Discretization,
    bases: readonly AxisBasis[],
    screening: number,
  ) {
    const { arena } = system;
    const [{ component, coefficients }] = parts;
    const [first, last] = equationNodes(component, walls);
    const { second } = coefficients.tileAt(first);
    const series = secondDifferenceSeries.slice(0, component.order / 2);
    const eigenvalues = bases.map(({ period, modes }, axis) =>
      modes.members.map((mode) => {
        const symbol = 4 * Math.sin((Math.PI * mode) / period) ** 2;
        return second[axis * (bases.length + 1)][0] * series.reduceRight((sum, term) => symbol * (term + sum), 0);
      }),
    );
    if (screening === 0 && eigenvalues.every(([least]) => least === 0)) {
      eigenvalues[0][0] = nullShare * second[0][0];
      this.nullMode = { index: component.offset + component.index(first), divisor: eigenvalues[0][0] };
    }
    bases.forEach(({ period, nodes, modes }, axis) => {
      const [starts, shifts] = [[] as number[], [] as number[]];
      forEachNode(first, last.with(axis, first[axis]), (node) => {
        starts.push(component.offset + component.index(node));
        if (axis === 0)
          shifts.push(
            node.reduce((sum, at, other) => sum + (other && eigenvalues[other][at - first[other]]), screening),
          );
      });
      const transform = planTransforms(arena, starts, component.strides[axis], period);
      const divisors = axis === 0 ? { shifts, eigenvalues: eigenvalues[0] } : undefined;
      this.forward.unshift(transform(nodes, 1 / period, modes, divisors));
      this.backward.push(transform(modes, 1, nodes));
    });
  }

  /** Corrects the unknowns of a solution whose other values are filled in. It returns α, as a `DirectSolver` does. */
  solve(solution: Vector, rightSide: Vector, scratch: Vector): number {
    const { system, nullMode } = this;
    system.residual(solution, rightSide, scratch);
    for (const transform of this.forward) transform(scratch);
    const excess = nullMode ? scratch.values[nullMode.index] * nullMode.divisor : 0;
    if (nullMode) scratch.values[nullMode.index] = 0;
    for (const transform of this.backward) transform(scratch);
    system.combine(1, scratch, 1, solution, solution);
    return excess;
  }
}

function periodicBasis(period: number): AxisBasis {
  const all: Folding = { members: range(period), forEachImage: (member, visit) => visit(member, 1) };
  return { period, nodes: all, modes: all };
}

/** The signs are those of the reflections in the two ends. If they differ, the period is four lengths, with odd modes alone. */
function reflectedBasis(cells: number, [start, end]: readonly number[]): AxisBasis {
  const period = (start === end ? 2 : 4) * cells;
  const members = range(cells + 1).slice(start < 0 ? 1 : 0, end < 0 ? cells : cells + 1);
  const mirrored = (member: number, sign: number, visit: (image: number, sign: number) => void): void => {
    visit(member, sign);
    visit((period - member) % period, start * sign);
  };
  return {
    period,
    nodes: {
      members,
      forEachImage(member, visit) {
        mirrored(member, 1, visit);
        if (start !== end) mirrored(2 * cells - member, end, visit);
      },
    },
    modes: {
      members: start === end ? members : range(cells).map((mode) => 2 * mode + 1),
      forEachImage: (member, visit) => mirrored(member, 1, visit),
    },
  };
}

function radicesOf(period: number): number[] {
  const radices: number[] = [];
  for (; period % 4 === 0; period /= 4) radices.push(4);
  for (let factor = 2; period > 1; factor++) for (; period % factor === 0; period /= factor) radices.push(factor);
  return radices;
}

/** Makes transforms along the lines that have some starts. A last bundle is filled by repeating the last line. */
function planTransforms(arena: Arena, starts: readonly number[], stride: number, period: number) {
  const bundles = Math.ceil(starts.length / 4);
  const inBundles = (values: readonly number[]): number[] =>
    values.concat(Array<number>(4 * bundles - values.length).fill(values[values.length - 1]));
  const turns = new Float64Array(2 * period);
  for (let entry = 0; entry < period; entry++) {
    turns[2 * entry] = Math.cos((2 * Math.PI * entry) / period);
    turns[2 * entry + 1] = Math.sin((2 * Math.PI * entry) / period);
  }
  const [lines, scratch] = [arena.integers(inBundles(starts)), arena.vector(8 * period).address];
  const fourier = [period, arena.integers(radicesOf(period)), arena.doubles(turns)] as const;
  return (from: Folding, scale: number, to: Folding, divisors?: { shifts: number[]; eigenvalues: number[] }) => {
    const [inputs, weights] = [new Int32Array(period), new Float64Array(period)];
    const outputs = new Int32Array(2 * to.members.length);
    to.members.forEach((member, place) => {
      outputs[2 * place] = member;
      outputs[2 * place + 1] = place * stride;
      from.forEachImage(from.members[place], (image, sign) => {
        inputs[image] = place * stride;
        weights[image] = sign * scale;
      });
    });
    const shifts = divisors ? arena.doubles(inBundles(divisors.shifts)) : 0;
    const layout = [
      ...fourier,
      arena.integers(inputs),
      arena.doubles(weights),
      arena.integers(outputs),
      divisors ? arena.doubles(divisors.eigenvalues) : 0,
      to.members.length,
    ] as const;
    const { kernels } = arena;
    return ({ address }: Vector): void =>
      void kernels.together(() => {
        for (let done = 0; done < bundles; done += bundlesInACall) {
          const count = Math.min(bundlesInACall, bundles - done);
          kernels.transformLines(lines + 16 * done, count, shifts && shifts + 32 * done, ...layout, scratch, address);
        }
        return 0;
      });
  };
}
