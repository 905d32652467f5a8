/** A number, or an expression with no variable, such as `"pi/4"`. */
export type Constant = number | string;

/** Coordinates, x first. */
export type Point = readonly Constant[];

/** A number, an expression in `x`, `y` and (where time makes sense) `t`, or a function. The point's array is reused. */
export type Quantity = number | string | ((point: readonly number[], time: number) => number);

/** At one frequency, a value may be complex: `[re, im]`. */
export type RealOrComplex<Value> = Value | readonly Value[];

/** One value, or a list of them. */
export type OneOrMore<Value> = Value | readonly Value[];

/** Values in equal steps. */
export interface EvenlySpaced<Value> {
  /** The first. */
  from: Value;
  /** The last. */
  to: Value;
  /** How many there are, the first and the last among them. */
  count: Constant;
}

/** One number, a list of them, or some in equal steps. */
export type Sweep = OneOrMore<Constant> | EvenlySpaced<Constant>;
