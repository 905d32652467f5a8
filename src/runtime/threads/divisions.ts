// How a call of each kernel is cut into calls that threads can share. A kernel works through a list of items, such as runs
// or cells, and a piece of it is the same call with a shorter count and some addresses moved on.
import type { Heap } from "../heap.js";

/** Arguments are known by their places. */
export interface Division {
  readonly count: number;
  /** The addresses that move with the items, and by how many bytes for each. One that is 0 stands for none, and stays. */
  readonly moves: readonly (readonly [address: number, bytes: number])[];
  /** An argument that counts the items before the piece. */
  readonly start?: number;
  /** Each thread needs its own. */
  readonly scratch?: number;
  /** Of one item, in nanoseconds, roughly. Threads take pieces as they come free, so it need not be exact. */
  readonly cost: number;
  /** Pieces hold a multiple of this many items. */
  readonly grain?: number;
}

export type Divide = (given: readonly number[], integers: Int32Array, heap: Pick<Heap, "sizeOf">) => Division;

const sampledRuns = 8;

/** A table of runs is the first argument, and their count the second. */
function overRuns(runBytes: number, pointCost: (given: readonly number[]) => number, scratch?: number): Divide {
  const moves = [[0, runBytes]] as const;
  return (given, integers) => {
    let points = 0;
    for (let sample = 0.5; sample < sampledRuns; sample++)
      points += integers[(given[0] + runBytes * Math.floor((sample * given[1]) / sampledRuns)) / 4 + 1];
    return { count: 1, moves, scratch, cost: (4 + points / sampledRuns) * pointCost(given) };
  };
}

/** The pairs of elements are the first argument. `halves` and `states` are arrays of one field and of two. */
function overElements(scratch: number, outgoing: number, halves: number[], states: number[], share: number): Divide {
  return ([, , width]) => ({
    count: 1,
    moves: [
      [0, 36],
      [outgoing, 64 * width],
      ...halves.map((place) => [place, 16 * width ** 2] as const),
      ...states.map((place) => [place, 32 * width ** 2] as const),
    ],
    scratch,
    cost: share * width ** 3,
  });
}

/** For a kernel with a constant stencil, which is known by its shape. */
export function constantDivision(weights: number): Divide {
  return overRuns(8, () => 0.5 + 0.15 * weights);
}

export const divisions: Record<string, Divide> = {
  storedStencil: overRuns(16, (given) => 0.3 * given[3]),
  storedStep: overRuns(16, (given) => 1 + 0.3 * given[3]),
  scaledDifferences: overRuns(16, (given) => 0.4 * given[3] * given[5]),
  blend: overRuns(16, () => 1),
  combineRuns: overRuns(8, () => 0.5),
  stepMatter: overRuns(8, () => 20, 4),
  interpolate: ([, , , width, dimension]) => ({
    count: 1,
    moves: [
      [0, 8],
      [2, 8 * width * dimension],
    ],
    cost: 0.4 * width ** dimension,
  }),
  reflect: ([, , layers]) => ({ count: 1, moves: [[0, 12]], cost: 2 * layers }),
  transformLines: ([, , , period]) => ({
    count: 1,
    moves: [
      [0, 16],
      [2, 32],
    ],
    scratch: 11,
    cost: 15 * period,
  }),
  combine: () => ({ count: 0, moves: [2, 4, 5].map((place) => [place, 8]), cost: 0.4, grain: 8 }),
  combineSingle: () => ({ count: 0, moves: [2, 4, 5].map((place) => [place, 4]), cost: 0.2, grain: 16 }),
  addCombination: (given) => ({ count: 0, moves: [], start: 5, cost: 0.3 * given[2], grain: 8 }),
  hermiteHalfStep: ([layout], integers) => ({
    count: 3,
    moves: [[2, 64]],
    scratch: 4,
    cost: 2 * integers[layout / 4 + 2] * integers[layout / 4 + 3],
  }),
  runCellProgram: ([code], integers, heap) => ({
    count: 3,
    moves: [[2, 32 * integers[code / 4]]],
    scratch: 4,
    cost: 0.3 * heap.sizeOf(code),
  }),
  elementInteriors: overElements(5, 8, [7], [6], 1),
  elementFaces: overElements(4, 7, [6, 8], [5, 10, 11], 1.5),
};
