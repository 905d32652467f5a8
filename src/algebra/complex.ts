/** A real and an imaginary part. */
export type Complex = readonly [re: number, im: number];

export function plus([a, b]: Complex, [c, d]: Complex): Complex {
  return [a + c, b + d];
}

export function minus([a, b]: Complex, [c, d]: Complex): Complex {
  return [a - c, b - d];
}

export function times([a, b]: Complex, [c, d]: Complex): Complex {
  return [a * c - b * d, a * d + b * c];
}

export function scaled(factor: number, [a, b]: Complex): Complex {
  return [factor * a, factor * b];
}

export function conjugate([a, b]: Complex): Complex {
  return [a, -b];
}

export function magnitude([a, b]: Complex): number {
  return Math.hypot(a, b);
}

export function divided(numerator: Complex, denominator: Complex): Complex {
  const size = magnitude(denominator);
  return scaled(1 / size, times(numerator, scaled(1 / size, conjugate(denominator))));
}

export function exponential([a, b]: Complex): Complex {
  const size = Math.exp(a);
  return [size * Math.cos(b), size * Math.sin(b)];
}

/** The root with no negative real part. */
export function squareRoot(value: Complex): Complex {
  const half = Math.atan2(value[1], value[0]) / 2;
  return scaled(Math.sqrt(magnitude(value)), [Math.cos(half), Math.sin(half)]);
}

/** Solves R x = b, where R is upper triangular and given by its columns. Entries beyond its size are ignored. */
export function backSubstitute(columns: readonly (readonly Complex[])[], rightSide: readonly Complex[]): Complex[] {
  const solution = rightSide.slice(0, columns.length);
  for (let row = columns.length - 1; row >= 0; row--) {
    const column = columns[row];
    solution[row] = divided(solution[row], column[row]);
    for (let above = 0; above < row; above++)
      solution[above] = minus(solution[above], times(column[above], solution[row]));
  }
  return solution;
}
