const rowsPerPiece = 1000;

/** Columns of numbers under a header, a piece at a time. Each number has the digits that read back exactly. */
export function* encodeCsv(names: readonly string[], columns: readonly ArrayLike<number>[]): Generator<string> {
  yield `${names.join(",")}\n`;
  for (let start = 0; start < columns[0].length; start += rowsPerPiece) {
    const count = Math.min(rowsPerPiece, columns[0].length - start);
    yield Array.from({ length: count }, (_, row) => `${columns.map((column) => column[start + row]).join(",")}\n`).join(
      "",
    );
  }
}
