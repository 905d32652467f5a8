// The material files of the refractiveindex.info database. Their wavelengths are in micrometres.
import { parseDocument } from "yaml";
import { withPlainSigns } from "../text.js";
import { lastAtMost, range } from "../../algebra/arrays.js";
import type { Complex } from "../../algebra/complex.js";
import { FormatError } from "./format-error.js";

export interface OpticalConstants {
  /** The least and the greatest wavelength. */
  readonly range: readonly [number, number];
  /** n + ik. Between the rows of a table, each is a straight line. */
  indexAt(wavelength: number): Complex;
}

/** n or k, over some wavelengths. */
interface Curve {
  readonly range: readonly [number, number];
  at(wavelength: number): number;
}

/** The sum of a term over the pairs of coefficients from some place on. */
function overPairs(all: readonly number[], from: number, term: (first: number, second: number) => number): number {
  return all.reduce(
    (sum, first, place) =>
      sum + (place >= from && (place - from) % 2 === 0 && first !== 0 ? term(first, all[place + 1] ?? 0) : 0),
    0,
  );
}

/** The database's formulas for n, by their number less 1. `c` has at least 17 entries, and `x` is the wavelength. */
const formulas: readonly ((c: readonly number[], x: number) => number)[] = [
  (c, x) => Math.sqrt(1 + c[0] + overPairs(c, 1, (size, pole) => (size * x * x) / (x * x - pole * pole))),
  (c, x) => Math.sqrt(1 + c[0] + overPairs(c, 1, (size, pole) => (size * x * x) / (x * x - pole))),
  (c, x) => Math.sqrt(c[0] + overPairs(c, 1, (size, power) => size * x ** power)),
  (c, x) =>
    Math.sqrt(
      [1, 5].reduce((sum, at) => sum + (c[at] && (c[at] * x ** c[at + 1]) / (x * x - c[at + 2] ** c[at + 3])), c[0]) +
        overPairs(c, 9, (size, power) => size * x ** power),
    ),
  (c, x) => c[0] + overPairs(c, 1, (size, power) => size * x ** power),
  (c, x) => 1 + c[0] + overPairs(c, 1, (size, pole) => size / (pole - x ** -2)),
  (c, x) => c[0] + c[1] / (x * x - 0.028) + c[2] / (x * x - 0.028) ** 2 + c[3] * x ** 2 + c[4] * x ** 4 + c[5] * x ** 6,
  (c, x) => {
    const ratio = c[0] + (c[1] * x * x) / (x * x - c[2]) + c[3] * x * x;
    return Math.sqrt((1 + 2 * ratio) / (1 - ratio));
  },
  (c, x) => Math.sqrt(c[0] + c[1] / (x * x - c[2]) + (c[3] && (c[3] * (x - c[4])) / ((x - c[4]) ** 2 + c[5]))),
];

function numbersOf(given: unknown, what: string): number[] {
  const words = (Array.isArray(given) ? given.join(" ") : String(given ?? "")).split(/[\s,]+/).filter(Boolean);
  const bad = words.find(
    (word) => !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word) || !Number.isFinite(Number(word)),
  );
  if (bad !== undefined)
    throw new FormatError(`${what} has ${JSON.stringify(bad.slice(0, 30))} where a number should be.`);
  return words.map(Number);
}

function tableOf(given: unknown, columns: number, what: string): Curve[] {
  const lines = (Array.isArray(given) ? given : String(given ?? "").split(/\r\n?|\n/)).map((line, row) =>
    numbersOf(line, `row ${row + 1} of ${what}`),
  );
  const wrong = lines.findIndex((row) => row.length > 0 && (row.length !== columns + 1 || !(row[0] > 0)));
  if (wrong >= 0)
    throw new FormatError(
      `row ${wrong + 1} of ${what} must be a wavelength above 0 and ${columns === 1 ? "one number" : "two numbers"}.`,
    );
  const rows = lines
    .filter((row) => row.length > 0)
    .sort((first, second) => first[0] - second[0])
    .filter((row, place, all) => place === 0 || row[0] > all[place - 1][0]);
  if (rows.length === 0) throw new FormatError(`${what} has no rows.`);
  const wavelengths = rows.map(([wavelength]) => wavelength);
  return range(columns).map((column) => ({
    range: [wavelengths[0], wavelengths[rows.length - 1]],
    at(wavelength) {
      const row = Math.max(0, lastAtMost(wavelengths, wavelength));
      const [before, after = before] = [rows[row], rows[row + 1]];
      return (
        before[column + 1] +
        ((after[column + 1] - before[column + 1]) * (wavelength - before[0])) / (after[0] - before[0] || 1)
      );
    },
  }));
}

function curvesOf(entry: Record<string, unknown>, what: string): { n?: Curve; k?: Curve } {
  const type = String(entry.type).trim().toLowerCase().replace(/\s+/g, " ");
  if (type === "tabulated n") return { n: tableOf(entry.data, 1, what)[0] };
  if (type === "tabulated k") return { k: tableOf(entry.data, 1, what)[0] };
  if (type === "tabulated nk") {
    const [n, k] = tableOf(entry.data, 2, what);
    return { n, k };
  }
  const formula = formulas[Number(/^formula (\d)$/.exec(type)?.[1]) - 1];
  if (!formula)
    throw new FormatError(
      `${what} has the type ${JSON.stringify(type.slice(0, 40))}. It must be tabulated nk, n or k, or formula 1 to 9.`,
    );
  const [coefficients, ends] = [
    numbersOf(entry.coefficients, `coefficients of ${what}`),
    numbersOf(entry.wavelength_range ?? entry.range, `wavelength_range of ${what}`),
  ];
  if (coefficients.length === 0) throw new FormatError(`${what} has no coefficients.`);
  if (ends.length !== 2 || !(ends[0] > 0 && ends[1] >= ends[0]))
    throw new FormatError(`wavelength_range of ${what} must be two wavelengths above 0, the shorter first.`);
  const padded = [...coefficients, ...range(17).fill(0)];
  return { n: { range: [ends[0], ends[1]], at: (wavelength) => formula(padded, wavelength) } };
}

export function readOpticalConstants(text: string): OpticalConstants {
  const document = parseDocument(withPlainSigns(text), { schema: "failsafe", logLevel: "silent" });
  const [fault] = document.errors;
  if (fault)
    throw new FormatError(
      `is not YAML: ${fault.message
        .split("\n")[0]
        .replace(/ at line.*/, "")
        .slice(0, 120)}.`,
      fault.linePos?.[0].line,
    );
  let entries: unknown;
  try {
    entries = document.toJS()?.DATA;
  } catch {
    throw new FormatError("has aliases that cannot be resolved.");
  }
  if (!Array.isArray(entries) || entries.some((entry) => typeof entry !== "object" || entry === null))
    throw new FormatError(
      "has no list under DATA, as a file from refractiveindex.info does. Download the full database record, which is YAML.",
    );
  const found = entries.map((entry, place) => curvesOf(entry, `DATA[${place}]`));
  const [[n, ...moreOfN], [k, ...moreOfK]] = (["n", "k"] as const).map((key) =>
    found.flatMap((curves) => curves[key] ?? []),
  );
  if (!n) throw new FormatError("gives no refractive index n.");
  if (moreOfN.length + moreOfK.length > 0)
    throw new FormatError(`gives ${moreOfN.length > 0 ? "n" : "k"} more than once. Keep one entry for it.`);
  const [least, most] = [Math.max(n.range[0], k?.range[0] ?? 0), Math.min(n.range[1], k?.range[1] ?? Infinity)];
  if (least > most) throw new FormatError("gives n and k at no common wavelength.");
  return { range: [least, most], indexAt: (wavelength) => [n.at(wavelength), k?.at(wavelength) ?? 0] };
}
