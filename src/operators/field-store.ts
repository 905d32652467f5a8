import type { Arena, Vector } from "../runtime/arena.js";

export type Precision = "f64" | "f32";

/** Holds a stepper's fields, in doubles or in singles. Whatever works on them as doubles goes through here. */
export class FieldStore {
  /** Operators on the fields are built on this. */
  readonly arena: Arena;
  private scratch: { arena: Arena; vector: Vector; run: Vector } | undefined;

  constructor(
    private readonly owner: Arena,
    precision: Precision = "f64",
  ) {
    this.arena = precision === "f32" ? owner.childOfSingles() : owner;
  }

  /** A field of zeros. With singles, only its address means anything to the caller. */
  create(length: number, arena = this.arena): Vector {
    return arena.vector(this.arena.isSingle ? Math.ceil(length / 2) : length);
  }

  /** A field's first values: in place, or a copy if they are singles. */
  read(field: Vector, length: number): Float64Array {
    return this.arena.isSingle ? new Float64Array(field.singles.subarray(0, length)) : field.values.subarray(0, length);
  }

  /** Has `write` set a stretch of a field. Any value that it leaves out must be 0 already. */
  set(field: Vector, start: number, length: number, write: (doubles: Vector) => void): void {
    if (!this.arena.isSingle) return write(field.slice(start, length));
    const { vector } = this.zeros(length);
    write(vector);
    field.singles.set(vector.values, start);
  }

  /** Has `write` add to a whole field. */
  add(field: Vector, length: number, write: (doubles: Vector) => void): void {
    if (!this.arena.isSingle) return write(field);
    const { vector, run } = this.zeros(length);
    write(vector);
    run.integers[1] = length;
    this.arena.kernels.addRuns(run.address, 1, vector.address, 1, field.address);
  }

  /** Frees the room that `set` and `add` have needed so far. */
  trim(): void {
    this.scratch?.arena.dispose();
    this.scratch = undefined;
  }

  private zeros(length: number): { vector: Vector; run: Vector } {
    if (!this.scratch || this.scratch.vector.length < length) {
      this.trim();
      const arena = this.owner.child();
      this.scratch = { arena, vector: arena.vector(length), run: arena.vector(1) };
    }
    const vector = this.scratch.vector.slice(0, length);
    vector.values.fill(0);
    return { vector, run: this.scratch.run };
  }
}
