import { dot, offsetsWithin, range } from "../algebra/arrays.js";
import type { Component } from "../grid/component.js";
import type { Arena, Vector } from "../runtime/arena.js";
import { blockLength, type ConstantStencil, withWeights } from "../runtime/kernels.js";
import { type Runs, type RunTable, tabulateRuns, tabulateStoredRuns } from "./runs.js";
import { slabsOf, type Sweep, sweep } from "./slabs.js";

/** A stencil on the runs of one component. */
export interface PartStencil {
  readonly component: Component;
  readonly runs: Runs;
  /** The kernel of the constant runs. */
  readonly shape: ConstantStencil;
  /** They hold the shape's, and the first is 0. */
  readonly offsets: readonly (readonly number[])[];
  fill(node: readonly number[], weights: Float64Array): void;
}

/** The addresses that `Kernels.constantStep` takes after its stencil. */
export type StepAddresses = readonly [
  numbers: number,
  current: number,
  previous: number,
  first: number,
  second: number,
  sum: number,
];

/** Some neighbouring points of a field, and their weights in the order of the stencil's offsets. */
export interface WeightedRun {
  readonly first: number;
  readonly length: number;
  readonly isUniform: boolean;
  weight(along: number, entry: number): number;
}

/** What the tables of a stencil share with those of any part of it. */
interface Layout extends Omit<PartStencil, "runs" | "fill"> {
  readonly constantWeights: Float64Array;
  readonly weightAddress: number;
  readonly offsetAddress: number;
}

/** A stencil in the layout of the kernels. */
export class StencilTables {
  readonly component: Component;
  readonly offsets: PartStencil["offsets"];
  private readonly strides: readonly [row: number, plane: number];
  private readonly constantKernels;
  /** Tables that are made when first needed. */
  private sweeps: readonly Sweep[] | undefined;
  private points: number | undefined;

  static of(arena: Arena, { component, runs, shape, offsets, fill }: PartStencil): StencilTables {
    const constantWeights = new Float64Array(offsets.length);
    if (runs.constant.length > 0) fill(runs.constant[0].node, constantWeights);
    const weightAt = (offset: readonly number[]): number =>
      constantWeights[offsets.findIndex((other) => other.every((steps, axis) => steps === offset[axis]))];
    const weights = runs.constant.length > 0 ? shape.offsets.map(weightAt) : [];
    const weightAddress = arena.doubles(weights);
    const offsetAddress = arena.integers(offsets.map((offset) => dot(offset, component.strides)));
    return new StencilTables(
      arena,
      { component, shape: withWeights(shape, weights), offsets, constantWeights, weightAddress, offsetAddress },
      tabulateRuns(arena, component, runs.constant),
      tabulateStoredRuns(arena, component, runs.stored, offsets.length, fill),
    );
  }

  private constructor(
    private readonly arena: Arena,
    private readonly layout: Layout,
    private readonly constant: RunTable,
    private readonly stored: RunTable,
  ) {
    ({ component: this.component, offsets: this.offsets } = layout);
    this.strides = [this.component.strides[1], this.component.strides[2] ?? 0];
    const { kernels } = arena;
    this.constantKernels = constant.count > 0 && {
      apply: kernels.constantStencil(layout.shape),
      step: kernels.constantStep(layout.shape),
      relax: kernels.constantRelax(layout.shape),
    };
  }

  /** target = keep · other + stencil · source. It returns the sum of the values written. */
  apply(source: Vector, other: Vector, keep: number, target: Vector): number {
    const { constant, stored, constantKernels, layout, arena } = this;
    const [from, kept, to] = [source.address, other.address, target.address];
    const [, rowStride, planeStride = 0] = this.component.strides;
    let total = 0;
    if (constantKernels)
      total += constantKernels.apply(
        constant.address,
        constant.count,
        layout.weightAddress,
        rowStride,
        planeStride,
        from,
        kept,
        keep,
        to,
      );
    if (stored.count > 0)
      total += arena.kernels.storedStencil(
        stored.address,
        stored.count,
        layout.offsetAddress,
        this.offsets.length,
        0,
        from,
        kept,
        keep,
        to,
      );
    return total;
  }

  /** See `Kernels.constantStep`. */
  step(addresses: StepAddresses): void {
    const { constant, stored, constantKernels, layout, strides } = this;
    if (constantKernels)
      constantKernels.step(constant.address, constant.count, layout.weightAddress, ...strides, ...addresses);
    if (stored.count > 0) this.arena.kernels.storedStep(...this.storedArguments, ...addresses);
  }

  /** See `Kernels.constantRelax`. */
  relax(colour: number, omega: number, source: Vector, rightSide: Vector, target: Vector): void {
    const { constant, stored, constantKernels, layout, strides } = this;
    const { kernels } = this.arena;
    const [ofConstant, ofStored] = (this.sweeps ??= this.planSweeps());
    const [from, load, to] = [source.address, rightSide.address, target.address];
    const { weightAddress, offsetAddress, offsets } = layout;
    if (constantKernels) {
      const [{ relax }, [row, plane]] = [constantKernels, strides];
      sweep(kernels, ofConstant, (first, count, colours) =>
        relax(constant.address + 8 * first, count, weightAddress, row, plane, colours, colour, omega, from, load, to),
      );
    }
    if (stored.count > 0)
      sweep(kernels, ofStored, (first, count, colours) =>
        kernels.storedRelax(
          stored.address + 16 * first,
          count,
          offsetAddress,
          offsets.length,
          colours,
          colour,
          omega,
          from,
          load,
          to,
        ),
      );
  }

  /** target = firstScale · first + secondScale · second, at the stencil's points. */
  combine(firstScale: number, first: Vector, secondScale: number, second: Vector, target: Vector): void {
    const { arena, constant, stored } = this;
    this.points ??= arena.integers(this.spans);
    const terms = [firstScale, first.address, secondScale, second.address] as const;
    arena.kernels.combineRuns(this.points, constant.count + stored.count, ...terms, target.address);
  }

  /** Visits the first index and the length of each run. */
  forEachRun(visit: (first: number, length: number) => void): void {
    for (const runs of this.entries) for (const run of runs) visit(run[0], run[1]);
  }

  get runs(): WeightedRun[] {
    const { arena, layout } = this;
    const [constant, stored] = this.entries;
    return [
      ...constant.map((run) => ({
        first: run[0],
        length: run[1],
        isUniform: true,
        weight: (_along: number, entry: number) => layout.constantWeights[entry],
      })),
      ...stored.map(([first, length, place, advance]) => {
        const size = blockLength * layout.offsets.length + (Math.ceil(length / blockLength) - 1) * advance;
        const weights = arena.view(8 * place, size);
        let values: Float64Array | undefined;
        return {
          first,
          length,
          isUniform: advance === 0,
          weight(along: number, entry: number) {
            if (!values?.length) values = weights.values;
            return values[Math.floor(along / blockLength) * advance + entry * blockLength + (along % blockLength)];
          },
        };
      }),
    ];
  }

  /** The same stencil at the points that have a 1 in `marks`, and at the rest of their blocks. It shares the weights. */
  within(marks: Uint8Array): StencilTables {
    const [constant, stored] = this.entries.map((runs, kind): RunTable => {
      const grain = kind === 0 ? 1 : blockLength;
      const pieces = runs.flatMap(([first, length, place, advance]) => {
        const row = marks.subarray(first, first + length);
        const found: number[][] = [];
        for (let start = row.indexOf(1), end; start >= 0; start = row.indexOf(1, end)) {
          end = start -= start % grain;
          while (row.subarray(end, end + grain).includes(1)) end += grain;
          const piece = [first + start, Math.min(end, length) - start];
          found.push(kind === 0 ? piece : [...piece, place + (start / grain) * advance, advance]);
        }
        return found;
      });
      return { address: this.arena.integers(pieces.flat()), count: pieces.length };
    });
    return new StencilTables(this.arena, this.layout, constant, stored);
  }

  private get storedArguments(): readonly [runs: number, count: number, offsets: number, offsetCount: number] {
    return [this.stored.address, this.stored.count, this.layout.offsetAddress, this.offsets.length];
  }

  private get spans(): number[] {
    const spans: number[] = [];
    this.forEachRun((first, length) => spans.push(first, length));
    return spans;
  }

  /** The integers of each constant run, and of each stored one. */
  private get entries(): number[][][] {
    return [this.constant, this.stored].map(({ address, count }, kind) => {
      const width = kind === 0 ? 2 : 4;
      const { integers } = this.arena.view(address, (count * width) / 2);
      return range(count).map((run) => {
        const at = run * width;
        return kind === 0
          ? [integers[at], integers[at + 1]]
          : [integers[at], integers[at + 1], integers[at + 2], integers[at + 3]];
      });
    });
  }

  private planSweeps(): Sweep[] {
    const { arena, component, offsets } = this;
    const halo = Math.max(...offsets.map((offset) => dot(offset, component.strides)));
    return this.entries.map((runs) => ({
      colours: arena.integers(
        runs.map((run) => component.node(run[0] - component.offset).reduce((sum, at) => sum + at) & 1),
      ),
      starts: slabsOf(runs, halo),
    }));
  }
}

/** The offsets within some reach that pass a test, with 0 first. */
export function offsetsFromCentre(
  reach: number,
  dimension: number,
  holds: (offset: readonly number[]) => boolean = () => true,
): number[][] {
  const all = offsetsWithin(reach, dimension);
  const [centre] = all.splice(all.length >> 1, 1);
  return [centre, ...all.filter(holds)];
}
