import type { Arena, Vector } from "../../runtime/arena.js";
import { range } from "../arrays.js";
import { type Complex, plus, scaled } from "../complex.js";
import { halves, VectorAlgebra } from "../vectors.js";

/** Gram–Schmidt is repeated if it leaves less than this share of a vector, after Daniel, Gragg, Kaufman and Stewart. */
const repeatBelow = 0.5;

/** A change of basis takes this many entries of each vector at a time. */
const sliceLength = 4096;

/** Up to `capacity` vectors of one length, real or complex. Each is allocated when it is first asked for. */
export class Basis {
  readonly algebra: VectorAlgebra;
  private readonly vectors: Vector[] = [];
  private readonly addresses: Vector;
  private readonly numbers: Vector;

  constructor(
    private readonly arena: Arena,
    readonly length: number,
    capacity: number,
    private readonly isComplex = false,
  ) {
    this.algebra = new VectorAlgebra(arena);
    this.addresses = arena.vector(capacity);
    this.numbers = arena.vector(capacity);
  }

  at(index: number): Vector {
    while (this.vectors.length <= index) this.vectors.push(this.arena.vector(this.length));
    return this.vectors[index];
  }

  /** The inner product of each of the first `count` vectors, conjugated, with another. */
  project(count: number, other: Vector): Complex[] {
    const real = this.products(count, 0, other);
    if (!this.isComplex) return real.map((value) => [value, 0]);
    const [re, im] = halves(other);
    const [plusPart, minusPart] = [this.products(count, 0, im), this.products(count, re.length, re)];
    return real.map((value, index) => [value, plusPart[index] - minusPart[index]]);
  }

  /** target += Σ_j coefficients[j] · vector j */
  addTo(target: Vector, coefficients: readonly Complex[]): void {
    const part = (index: number, sign: number): number[] => coefficients.map((value) => sign * value[index]);
    this.accumulate(part(0, 1), 0, target);
    if (!this.isComplex) return;
    const [re, im] = halves(target);
    this.accumulate(part(1, -1), re.length, re);
    this.accumulate(part(1, 1), 0, im);
  }

  /**
   * Makes a vector orthonormal to those before it, which are orthonormal. Returns its coefficients along them, and
   * last the norm of what was left.
   */
  orthonormalize(index: number): Complex[] {
    const vector = this.at(index);
    let coefficients = range(index).map((): Complex => [0, 0]);
    let norm = this.algebra.norm(vector);
    for (let pass = 0, before = Infinity; index > 0 && pass < 3 && norm < repeatBelow * before; pass++) {
      const along = this.project(index, vector);
      this.addTo(
        vector,
        along.map((value) => scaled(-1, value)),
      );
      coefficients = coefficients.map((value, other) => plus(value, along[other]));
      [before, norm] = [norm, this.algebra.norm(vector)];
    }
    if (norm > 0) this.algebra.set(1 / norm, vector, vector);
    return [...coefficients, [norm, 0]];
  }

  /** Replaces vector `first + j` by Σ_i columns[j][i] · vector `first + i`, in place. */
  transform(first: number, columns: readonly (readonly number[])[]): void {
    this.arena.temporary((scratch) => {
      const results = columns.map(() => scratch.vector(sliceLength));
      for (let start = 0; start < this.length; start += sliceLength) {
        const length = Math.min(sliceLength, this.length - start);
        columns.forEach((column, j) => {
          results[j].values.fill(0);
          this.accumulate(column, start, results[j].slice(0, length), first);
        });
        results.forEach((result, j) => this.algebra.set(1, result, this.at(first + j).slice(start, length)));
      }
    });
  }

  /** Lists where some vectors' entries from `start` on are, for a kernel. */
  private list(first: number, count: number, start: number): number {
    const { integers } = this.addresses;
    for (let index = 0; index < count; index++) integers[index] = this.vectors[first + index].address + 8 * start;
    return this.addresses.address;
  }

  private products(count: number, start: number, other: Vector): number[] {
    const { numbers } = this;
    this.arena.kernels.innerProducts(other.length, this.list(0, count, start), count, other.address, numbers.address);
    return [...this.arena.communicator.reduce(numbers.values.subarray(0, count), "sum")];
  }

  private accumulate(scales: readonly number[], start: number, target: Vector, first = 0): void {
    const { numbers } = this;
    numbers.values.set(scales);
    const list = this.list(first, scales.length, start);
    this.arena.kernels.addCombination(target.length, list, scales.length, numbers.address, target.address);
  }
}
