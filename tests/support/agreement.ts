// Whether ranks give what one process gives.
import { expect } from "vitest";
import { largest } from "../../src/algebra/arrays.js";
import { solve } from "../../src/index.js";
import { readingsOf } from "./cluster-cases.mjs";

/** What a case gives without MPI, with the steps that MPI takes. */
export async function readingsAlone(input) {
  const own = input.wave ? { ...input, wave: { ...input.wave, method: "explicit" } } : input;
  return JSON.parse(JSON.stringify(readingsOf(await solve(own))));
}

/** The largest difference of any group of numbers, as a share of its largest. */
export function differenceBetween(found, expected) {
  const shares = Object.entries(expected.numbers).map(([group, values]) => {
    expect(found.numbers[group], group).toHaveLength(values.length);
    expect(found.numbers[group].every(Number.isFinite), group).toBe(true);
    return largest(values.map((value, place) => value - found.numbers[group][place])) / (largest(values) || 1);
  });
  return Math.max(...shares);
}

/** Runs in time agree to round-off, and iterations to some multiple of their tolerance. */
export function allowedDifference({ helmholtz, maxwell }) {
  const tolerance = (helmholtz ?? maxwell)?.tolerance;
  return tolerance ? 20 * tolerance : 1e-12;
}

export function expectAgreement(input, byRank, alone, label) {
  for (const found of byRank) {
    expect(found.ranks, label).toBe(byRank.length);
    expect(found.grid, label).toEqual(alone.grid);
    const notes = found.notes.filter((note) => !note.startsWith("Only "));
    expect(notes, label).toHaveLength(alone.notes.length);
    expect(differenceBetween(found, alone), label).toBeLessThanOrEqual(allowedDifference(input));
  }
}
