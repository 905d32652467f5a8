/** Rows in aligned columns, for a terminal: the first column to the left and the rest to the right. */
export function formatTable(rows: readonly (readonly (string | number)[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const align = (cell: string | number, column: number): string =>
    column ? String(cell).padStart(widths[column]) : String(cell).padEnd(widths[column]);
  return rows.map((row) => row.map(align).join("  ")).join("\n");
}
