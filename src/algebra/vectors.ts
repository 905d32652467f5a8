// Arithmetic on vectors in an engine's memory. A complex vector is its real parts, followed by its imaginary parts.
import type { Arena, Vector } from "../runtime/arena.js";
import type { Complex } from "./complex.js";

/** Writes its result to `target`, which is not `source`. */
export type Operator = (source: Vector, target: Vector) => void | Promise<void>;

/** The real and the imaginary parts of a complex vector. */
export function halves(vector: Vector): [Vector, Vector] {
  const length = vector.length / 2;
  return [vector.slice(0, length), vector.slice(length, length)];
}

export class VectorAlgebra {
  private readonly address: Vector;
  private readonly result: Vector;

  constructor(private readonly arena: Arena) {
    this.address = arena.vector(1);
    this.result = arena.vector(1);
  }

  /** target = firstScale · first + secondScale · second. `target` may be either. */
  combine(firstScale: number, first: Vector, secondScale: number, second: Vector, target: Vector): void {
    this.arena.kernels.combine(target.length, firstScale, first.address, secondScale, second.address, target.address);
  }

  /** target = scale · source */
  set(scale: number, source: Vector, target: Vector): void {
    this.combine(scale, source, 0, source, target);
  }

  /** target += scale · source */
  add(scale: number, source: Vector, target: Vector): void {
    if (scale !== 0) this.combine(scale, source, 1, target, target);
  }

  /** The same for complex vectors, which may not be one and the same. */
  addComplex([re, im]: Complex, source: Vector, target: Vector): void {
    const [from, to] = [halves(source), halves(target)];
    this.add(re, source, target);
    this.add(-im, from[1], to[0]);
    this.add(im, from[0], to[1]);
  }

  dot(first: Vector, second: Vector): number {
    this.address.integers[0] = first.address;
    this.arena.kernels.innerProducts(first.length, this.address.address, 1, second.address, this.result.address);
    return this.arena.communicator.sum(this.result.values[0]);
  }

  norm(vector: Vector): number {
    return Math.sqrt(this.dot(vector, vector));
  }
}
