// Small helpers for arrays and for boxes of integer indices.

/** 0, 1, … count − 1. */
export function range(count: number): number[] {
  const indices = [];
  for (let index = 0; index < count; index++) indices.push(index);
  return indices;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** The remainder that is never negative. */
export function modulo(value: number, period: number): number {
  return value - period * Math.floor(value / period);
}

export function dot(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < first.length; index++) sum += first[index] * second[index];
  return sum;
}

export function product(values: readonly number[]): number {
  return values.reduce((result, value) => result * value, 1);
}

/** The least and the greatest of any number of values. */
export function extent(values: Iterable<number>): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** The largest finite magnitude. */
export function largest(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) if (Number.isFinite(value)) most = Math.max(most, Math.abs(value));
  return most;
}

/** The last position in an ascending array whose value is at most `value`, or −1. */
export function lastAtMost(ascending: ArrayLike<number>, value: number): number {
  let low = -1;
  let high = ascending.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** How far apart neighbours lie along each axis of an array whose first axis varies fastest. */
export function stridesOf(sizes: readonly number[]): number[] {
  return sizes.map((_, axis) => product(sizes.slice(0, axis)));
}

/** Visits each node from `first` to `last` inclusive, first axis fastest. The array that it passes is reused. */
export function forEachNode(first: readonly number[], last: readonly number[], visit: (node: number[]) => void): void {
  if (first.some((start, axis) => start > last[axis])) return;
  const node = [...first];
  for (;;) {
    visit(node);
    let axis = 0;
    for (; axis < node.length && node[axis] === last[axis]; axis++) node[axis] = first[axis];
    if (axis === node.length) return;
    node[axis]++;
  }
}

/** Every offset within `reach` along each axis. */
export function offsetsWithin(reach: number, dimension: number): number[][] {
  const offsets: number[][] = [];
  const limits = range(dimension).map(() => reach);
  forEachNode(
    limits.map((limit) => 0 - limit),
    limits,
    (offset) => offsets.push([...offset]),
  );
  return offsets;
}
