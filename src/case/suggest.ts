// Wording for messages about a value that is not one of those allowed.
import { InputError } from "../runtime/errors.js";

/** The number of insertions, deletions and replacements that turn one word into another. */
function editDistance(first: string, second: string): number {
  let previous = Array.from({ length: second.length + 1 }, (_, length) => length);
  for (let row = 0; row < first.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < second.length; column++) {
      const replacement = previous[column] + (first[row] === second[column] ? 0 : 1);
      current.push(Math.min(replacement, previous[column + 1] + 1, current[column] + 1));
    }
    previous = current;
  }
  return previous[second.length];
}

/** `Did you mean "…"? `, if one of the words is near enough, or nothing. */
export function didYouMean(word: string, words: readonly string[]): string {
  const plain = (text: string): string => text.slice(0, 40).toLowerCase().replace(/[-_ ]/g, "");
  const distances = words.map((other) => editDistance(plain(word), plain(other)));
  const least = Math.min(...distances);
  return least <= Math.max(1, word.length / 2) && least < word.length
    ? `Did you mean "${words[distances.indexOf(least)]}"? `
    : "";
}

/** A user's value, short enough for a message and free of control characters. */
export function quote(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value === null) return "nothing";
  return typeof value === "object" ? "a mapping" : typeof value === "function" ? "a function" : String(value);
}

export function mustBe(wanted: string, value: unknown): string {
  return value === undefined ? `is missing. It must be ${wanted}.` : `must be ${wanted}, not ${quote(value)}.`;
}

/** Refuses an option that a function does not have, which would otherwise be ignored. */
export function checkOptions(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null)
    throw new InputError([], `The options must be an object, not ${quote(options)}. Leave them out for the defaults.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown)
    throw new InputError(
      [],
      `${quote(unknown)} is not an option. ${didYouMean(unknown, known)}The options are ${known.join(", ")}.`,
    );
}
