/** Inverts a row-major 2 × 2 or 3 × 3 matrix by cofactors, allocating nothing. Returns its determinant. */
export function invertJacobian(matrix: Float64Array, dimension: number, inverse: Float64Array): number {
  if (dimension === 2) {
    const determinant = matrix[0] * matrix[3] - matrix[1] * matrix[2];
    inverse[0] = matrix[3] / determinant;
    inverse[1] = -matrix[1] / determinant;
    inverse[2] = -matrix[2] / determinant;
    inverse[3] = matrix[0] / determinant;
    return determinant;
  }
  for (let row = 0; row < 3; row++) {
    const below = 3 * ((row + 1) % 3);
    const above = 3 * ((row + 2) % 3);
    for (let column = 0; column < 3; column++) {
      const right = (column + 1) % 3;
      const left = (column + 2) % 3;
      inverse[3 * column + row] =
        matrix[below + right] * matrix[above + left] - matrix[below + left] * matrix[above + right];
    }
  }
  const determinant = matrix[0] * inverse[0] + matrix[1] * inverse[3] + matrix[2] * inverse[6];
  for (let entry = 0; entry < 9; entry++) inverse[entry] /= determinant;
  return determinant;
}
