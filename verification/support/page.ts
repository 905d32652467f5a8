// The tables of a Markdown page. Each follows a line `<!-- table: NAME -->`, and its rows are known by their first cells.

export interface MeasuredRow {
  readonly table: string;
  readonly row: string;
  readonly cells: Record<string, string | number>;
}

const cellsOf = (line: string): string[] =>
  line
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim());

/** The page with some cells set. A row that it lacks is added; a table or a column that it lacks is an error. */
export function withRow(page: string, { table, row, cells }: MeasuredRow): string {
  const found = new RegExp(`(?<=<!-- table: ${table} -->\\n\\n)(\\|.*\\n)+`).exec(page);
  if (!found) throw new Error(`The page has no table ${table}.`);
  const rows = found[0].trimEnd().split("\n").map(cellsOf);
  const [headings] = rows;
  const own = rows.find(([label]) => label === row) ?? headings.map((_, column) => (column ? "" : row));
  if (!rows.includes(own)) rows.push(own);
  for (const [heading, value] of Object.entries(cells)) {
    if (!headings.includes(heading)) throw new Error(`The table ${table} has no column "${heading}".`);
    own[headings.indexOf(heading)] = String(value);
  }
  const lines = rows.map((line) => `| ${line.join(" | ")} |\n`).join("");
  return page.slice(0, found.index) + lines + page.slice(found.index + found[0].length);
}
