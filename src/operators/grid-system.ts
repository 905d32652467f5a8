import { dot } from "../algebra/arrays.js";
import type { SparseMatrix } from "../algebra/direct/sparse-matrix.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import type { Arena, Vector } from "../runtime/arena.js";
import { applyRounds, type Constraints, inRounds, type PartConstraints } from "./constraints.js";
import type { Discretization, Part } from "./discretization.js";
import type { Pass } from "./interpolation.js";
import { laplacianStencil } from "./laplacian.js";
import { StencilTables } from "./stencil-tables.js";

export interface SystemPart {
  /** Of −A. */
  readonly tables: StencilTables;
  readonly constraints: PartConstraints;
}

/** A matrix, and the index in a field of each of its unknowns. */
export interface Assembled {
  readonly matrix: SparseMatrix;
  readonly indices: Int32Array;
  /** 1 at each other index on whose value the system depends. */
  readonly reads: Uint8Array;
}

/**
 * A linear system A u = f on some or all of a grid's components. Its unknowns are the values where the equation is
 * applied. A field's other values follow from those, from its slots, and from the components that are left out.
 */
export class GridSystem {
  readonly unknowns: number;
  private readonly rounds: readonly Pass[][];

  constructor(
    readonly arena: Arena,
    readonly grid: CompositeGrid,
    readonly parts: readonly SystemPart[],
  ) {
    this.rounds = inRounds(parts.map(({ constraints }) => constraints));
    this.unknowns = parts.reduce((sum, part) => sum + countUnknowns(part), 0);
  }

  /** A = screening − L, on the chosen parts of a discretization. */
  static screened(
    arena: Arena,
    { grid, parts }: Discretization,
    constraints: Constraints,
    screening: number,
    chosen: readonly Part[] = parts,
  ): GridSystem {
    const toPart = (part: Part): SystemPart => ({
      tables: StencilTables.of(arena, laplacianStencil(part, screening)),
      constraints: constraints.parts[grid.components.indexOf(part.component)],
    });
    return new GridSystem(arena, grid, chosen.map(toPart));
  }

  constrain(field: Vector): void {
    applyRounds(this.arena, this.rounds, field);
  }

  /** target = keep · rightSide − A solution, at the unknowns. The solution's other values must be filled in. */
  residual(solution: Vector, rightSide: Vector, target: Vector, keep = 1): void {
    this.arena.kernels.together(
      () => void this.parts.forEach(({ tables }) => tables.apply(solution, rightSide, keep, target)),
    );
  }

  /** target = firstScale · first + secondScale · second, at the unknowns. */
  combine(firstScale: number, first: Vector, secondScale: number, second: Vector, target: Vector): void {
    for (const { tables } of this.parts) tables.combine(firstScale, first, secondScale, second, target);
  }

  /** 1 at each index of a field that is an unknown. */
  get marks(): Uint8Array {
    const marks = new Uint8Array(this.grid.length);
    for (const { tables } of this.parts) tables.forEachRun((first, length) => marks.fill(1, first, first + length));
    return marks;
  }

  /** The same in a new vector. */
  ones(): Vector {
    const vector = this.arena.vector(this.grid.length);
    vector.values.set(this.marks);
    return vector;
  }

  /** The index in a field of each unknown. */
  get indices(): Int32Array {
    const indices = new Int32Array(this.unknowns);
    let count = 0;
    for (const { first, length } of this.parts.flatMap(({ tables }) => tables.runs))
      for (let along = 0; along < length; along++) indices[count++] = first + along;
    return indices;
  }

  /** A itself, with the constraints put in. */
  assemble(): Assembled {
    const { indices } = this;
    const expansions = expand(this.rounds.flat());
    const numbers = new Int32Array(this.grid.length).fill(-1);
    indices.forEach((index, unknown) => (numbers[index] = unknown));
    const starts = new Int32Array(indices.length + 1);
    const [columns, values] = [[] as number[], [] as number[]];
    const places = new Int32Array(indices.length).fill(-1);
    const reads = new Uint8Array(numbers.length);
    let row = 0;
    const add = (weight: number, index: number): void => {
      const column = numbers[index];
      if (column < 0 && weight !== 0) reads[index] = 1;
      if (!(column >= 0) || weight === 0) return;
      if (places[column] >= starts[row]) values[places[column]] -= weight;
      else places[column] = values.push(-weight) - 1;
      columns[places[column]] = column;
    };
    for (const { tables } of this.parts) {
      const steps = tables.offsets.map((offset) => dot(offset, tables.component.strides));
      for (const run of tables.runs) {
        for (let along = 0; along < run.length; along++, starts[++row] = values.length) {
          steps.forEach((step, entry) => {
            const [index, weight] = [run.first + along + step, run.weight(along, entry)];
            const expansion = expansions.get(index);
            if (expansion) expansion.forEach((share, other) => add(weight * share, other));
            else add(weight, index);
          });
        }
      }
    }
    return { indices, reads, matrix: { starts, columns: Int32Array.from(columns), values: Float64Array.from(values) } };
  }
}

export function countUnknowns({ tables }: SystemPart): number {
  let count = 0;
  tables.forEachRun((_first, length) => (count += length));
  return count;
}

/** Each value that some passes set, in terms of those that they do not. */
function expand(passes: readonly Pass[]): Map<number, Map<number, number>> {
  const expansions = new Map<number, Map<number, number>>();
  for (const pass of passes) {
    const results = pass.rows().map(({ target, columns, weights }) => {
      const sum = new Map<number, number>();
      const add = (share: number, index: number): void => void sum.set(index, (sum.get(index) ?? 0) + share);
      columns.forEach((column, entry) => {
        const known = expansions.get(column);
        if (known) known.forEach((share, index) => add(share * weights[entry], index));
        else add(weights[entry], column);
      });
      return [target, sum] as const;
    });
    for (const [target, sum] of results) expansions.set(target, sum);
  }
  return expansions;
}
