// Rows of numbers in text, as people and spreadsheets save them. Titles and a header may come before them, prose after them,
// and columns of text beside them.
import { withPlainSigns } from "../text.js";
import { extent, range } from "../../algebra/arrays.js";
import { cellsOf, type Numeral, numeralOf, type Separator, separators } from "./cells.js";
import { excerpt, FormatError } from "./format-error.js";

export interface NumberRow {
  readonly line: number;
  readonly values: readonly number[];
}

export interface NumberRows {
  readonly rows: readonly NumberRow[];
  /** The name of each column of numbers, in lower case, if a line before the rows has as many cells as they do. */
  readonly header: readonly string[] | undefined;
  /** The first line of any text that follows the rows. */
  readonly trailingLine: number | undefined;
  /** The unit in the last digit to which a row's numbers are typically given, at their finest. */
  readonly finestDigit: number;
  /** The same for some columns, with their trailing zeros or without. */
  digitOf(columns: readonly number[], kind: "digit" | "usedDigit"): number;
}

/** A line that is not blank. A comment's `text` is empty, and it may still be the header. */
interface Line {
  readonly number: number;
  readonly text: string;
  readonly comment: string;
}

/** How the rows are laid out: the places among their cells of those that hold numbers. */
interface Layout {
  readonly separator: Separator;
  readonly places: readonly number[];
  readonly votes: number;
}

/** Under a column of labels, a spreadsheet's summary would pass for a point. */
const summary = /^[\s"]*(grand total|totals?|sum|summe|mean|average)\b/i;

const limits = { lines: 200_000, lineLength: 2000, numbers: 500_000, surveyed: 300 };

/** Each row has from 2 to `mostColumns` numbers, and all have as many. */
export function readNumberRows(text: string, mostColumns: number): NumberRows {
  const lines = linesOf(text);
  if (isNumberedHeader(lines[0], lines[1]) && lines[0].text !== lines[lines.length - 1].text) {
    if (!/^\d/.test(lines[0].text)) lines.shift();
    else
      throw new FormatError(
        `${excerpt(lines[0].text)} may be a point, or may number the columns. Write the point with decimals, or name the columns x and y.`,
        lines[0].number,
      );
  }
  const layout = findLayout(lines);
  if (lines.length * layout.places.length > limits.numbers)
    throw new FormatError(`has over ${limits.numbers} numbers. Keep fewer of its rows or columns.`);
  const read = lines.map(({ text }) => (summary.test(text) ? undefined : numeralsOf(text, layout)));
  const isRow = read.map((row) => row?.isPlain === true);
  const [plainFirst, plainLast] = [isRow.indexOf(true), isRow.lastIndexOf(true)];
  // A row with a remark after it looks like prose that starts with numbers, unless it lies among the other points.
  const bounds = layout.places.map((_, column) =>
    extent(read.flatMap((row) => (row?.isPlain ? row.numerals[column].value : []))),
  );
  const liesAmong = ({ value }: Numeral, column: number): boolean =>
    Math.abs(value - (bounds[column][0] + bounds[column][1]) / 2) <= 0.7 * (bounds[column][1] - bounds[column][0]);
  read.forEach((row, index) => {
    if (row && !row.isPlain) isRow[index] = (index > plainFirst && index < plainLast) || row.numerals.every(liesAmong);
  });
  const [first, last] = [isRow.indexOf(true), isRow.lastIndexOf(true)];
  const header = findHeader(lines.slice(0, first), lines[first], layout);
  lines.forEach((line, index) => {
    if (
      isRow[index] ||
      !line.text ||
      (index > last && summary.test(line.text)) ||
      (index > first && line.text === header?.line.text)
    )
      return;
    if ((index > first && index < last) || looksLikeRow(line, layout, index < first)) throw damaged(line, layout);
  });
  if (layout.places.length > mostColumns)
    throw new FormatError(
      `${excerpt(lines[first].text)} has ${layout.places.length} numbers, but a row may have ${mostColumns}. If commas are decimal points, separate the numbers with semicolons.`,
      lines[first].number,
    );
  const rows = read.flatMap((row, index) => (row && isRow[index] ? [{ ...row, line: lines[index] }] : []));
  requireOneMark(rows);
  const digitOf: NumberRows["digitOf"] = (columns, kind) => {
    const finest = Float64Array.from(rows, ({ numerals }) =>
      Math.min(...columns.map((column) => numerals[column][kind])),
    );
    return finest.sort()[finest.length >> 1];
  };
  return {
    rows: rows.map(({ line, numerals }) => ({ line: line.number, values: numerals.map(({ value }) => value) })),
    header: header?.names,
    trailingLine: lines.slice(last + 1).find((line) => line.text)?.number,
    finestDigit: digitOf(range(layout.places.length), "digit"),
    digitOf,
  };
}

/** pandas heads columns that have no names with their numbers. Before rows with fractions, that is unlikely to be a point. */
function isNumberedHeader(line: Line | undefined, next: Line | undefined): boolean {
  return /^[,;\t]?0[,;\t]1([,;\t]2)?\s*$/.test(line?.text ?? "") && /\d\.\d/.test(next?.text ?? "");
}

function linesOf(text: string): Line[] {
  if (text.includes("\0")) {
    const remedy = text.startsWith("PK")
      ? "If it is a workbook, save its sheet as CSV."
      : "It may be cut short, or of another format.";
    throw new FormatError(`is not a text file. ${remedy}`);
  }
  const all = withPlainSigns(text)
    .replace(/[\uFF01-\uFF5E]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[“”]/g, '"')
    .replace(/[\u200B\uFEFF]/g, "")
    .replaceAll("\x1A", "")
    .split("\n", limits.lines + 1);
  if (all.length > limits.lines) throw new FormatError(`has over ${limits.lines} lines. Keep fewer of its points.`);
  return all.flatMap((whole, index) => {
    const line = whole.slice(0, limits.lineLength);
    const mark = /(?<![^\s])(?:#(?![A-Z/0]{3,6}[!?]|N\/A)|\/\/|%|!)/.exec(line);
    const [own, comment] = mark ? [line.slice(0, mark.index), line.slice(mark.index + mark[0].length)] : [line, ""];
    const isBlank = /^[\s,;|"[\]{}()]*$/.test(own);
    return isBlank && !comment.trim() ? [] : [{ number: index + 1, text: isBlank ? "" : own, comment }];
  });
}

/** The layout that most lines have. Of two that tie, the one with more numbers; of those, the earlier separator. */
function findLayout(lines: readonly Line[]): Layout {
  const surveyed = lines.filter((_, index) => index % Math.ceil(lines.length / limits.surveyed) === 0);
  const layouts = separators.flatMap((separator) => {
    const found = new Map<string, Layout>();
    for (const { text } of surveyed) {
      const places = cellsOf(text, separator).flatMap((cell, place) => (numeralOf(cell) ? [place] : []));
      const votes = 1 + (found.get(String(places))?.votes ?? 0);
      if (places.length >= 2) found.set(String(places), { separator, places, votes });
    }
    return [...found.values()];
  });
  // Commas within numbers also split a line, but leave the true separator in a cell.
  const isSplit = ({ separator }: Layout): number =>
    Number(
      separator === "," &&
        surveyed.filter(({ text }) => /\d"?\s*[;|\t ]\s*"?[-+\d]/.test(text)).length > surveyed.length / 2,
    );
  const [best] = layouts.sort(
    (first, second) =>
      second.votes - first.votes || isSplit(first) - isSplit(second) || second.places.length - first.places.length,
  );
  if (best) return best;
  throw new FormatError("has no rows of numbers. Give one point on each line, as x and y.");
}

/** Undefined if the line is no row. One that is not plain has several words after its numbers. */
function numeralsOf(
  text: string,
  { separator, places }: Omit<Layout, "votes">,
): { numerals: Numeral[]; isPlain: boolean } | undefined {
  const cells = cellsOf(text, separator);
  const all = cells.map(numeralOf);
  const numerals = places.flatMap((place) => all[place] ?? []);
  const after = places[places.length - 1] + 1;
  if (numerals.length < places.length || all[after] || numerals.some(({ value }) => !Number.isFinite(value))) {
    // Tabs and spaces are often mixed.
    return separator === "\t" ? numeralsOf(text, { separator: " ", places: range(places.length) }) : undefined;
  }
  return { numerals, isPlain: separator !== " " || cells.length <= after + 1 };
}

/** Whether a line before or after the rows is a damaged one, and not a title or prose. */
function looksLikeRow({ text }: Line, { separator, places }: Layout, isBefore: boolean): boolean {
  const cells = cellsOf(text, separator);
  // A count of the points, or a name such as 2412, may stand alone above them. MSES puts its domain's four sides there.
  if (isBefore && /^[\s"]*\d+[\s",;|]*$/.test(text)) return false;
  if (isBefore && separator === " " && places.length === 2 && cells.length >= 4 && cells.every(numeralOf)) return false;
  const wanted = places.map((place) => cells[place] ?? "");
  const isWord = (cell: string): boolean =>
    /^\P{N}*\p{L}/u.test(cell) && !/^[+-]?(#.*|n\/?a|nan|inf(inity)?|null|none)$/i.test(cell);
  const hasNumber = wanted.some((cell) => /^[(+-]{0,2}\d*[.,]?\d+[\s)]*$/.test(cell) || numeralOf(cell));
  const isDirty =
    cells.length === places[places.length - 1] + 1 &&
    wanted.every((cell) => (separator === " " ? /\d[.,]\d/ : /(?<!\p{L})\d/u).test(cell));
  if (hasNumber && isDirty) return true;
  const isProse = separator === " " ? cells.some(isWord) : wanted.some(isWord);
  return !isProse && (hasNumber || (!/\p{L}/u.test(text) && /\d[.,]\d+[\s,;|]+[+-]?[.\d]/.test(text)));
}

function damaged({ text, number }: Line, { separator, places }: Layout): FormatError {
  const cells = cellsOf(text, separator);
  const bad = places.map((place) => cells[place] ?? "").find((cell) => !Number.isFinite(numeralOf(cell)?.value));
  const fault =
    bad === undefined
      ? `has more than the ${places.length} numbers of the other rows`
      : bad === ""
        ? "lacks a number that the other rows have"
        : `has ${excerpt(bad)} where the other rows have a number`;
  return new FormatError(`${excerpt(text)} ${fault}. Mend it or remove it.`, number);
}

/** The nearest line above the rows that names x and y, or else the nearest that names each column. */
function findHeader(
  above: readonly Line[],
  row: Line,
  { separator, places }: Layout,
): { line: Line; names: string[] } | undefined {
  const candidates = above
    .slice(-4)
    .reverse()
    .map((line) => {
      // Spaces may stand between a name and its unit.
      const cells = cellsOf((line.text || line.comment).replace(/(?<=\w) *(\([^()]*\)|\[[^[\]]*\])/g, ""), separator);
      const fits = separator !== " " || cells.length === cellsOf(row.text, separator).length;
      return { line, names: places.map((place) => (fits ? cells[place]?.toLowerCase() : undefined)) };
    })
    .filter((candidate): candidate is { line: Line; names: string[] } => !candidate.names.includes(undefined));
  return candidates.find(({ names }) => names.some((name) => /^x(?![a-z])/.test(name))) ?? candidates[0];
}

/** Where a mark could be either a decimal point or a separator of thousands, the other numbers must settle it. */
function requireOneMark(rows: readonly { line: Line; numerals: readonly Numeral[] }[]): void {
  const all = rows.flatMap(({ numerals }) => numerals);
  const sure = new Set(all.filter(({ isDoubtful }) => !isDoubtful).map(({ decimalMark }) => decimalMark));
  const hasHundreds = all.some(({ decimalMark, value }) => !decimalMark && Math.abs(value) >= 100);
  const isUnclear = ({ isDoubtful, decimalMark }: Numeral): boolean =>
    isDoubtful && !sure.has(decimalMark) && (hasHundreds || sure.has(decimalMark === "." ? "," : "."));
  const row = rows.find(({ numerals }) => numerals.some(isUnclear));
  if (!row) return;
  throw new FormatError(
    `in ${excerpt(row.line.text)}, "${row.numerals.find(isUnclear)?.decimalMark}" may be a decimal point or may separate thousands. Save the numbers with no separator of thousands.`,
    row.line.number,
  );
}
