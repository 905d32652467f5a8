import type { Color } from "./canvas.js";

const lowestColor: Color = [66, 120, 180];
const otherColors: readonly Color[] = [
  [40, 140, 70],
  [225, 140, 20],
  [135, 85, 175],
  [0, 150, 160],
  [140, 95, 70],
  [205, 100, 170],
];

export const orphanColor: Color = [225, 0, 0];

/** The lowest component is blue, and the rest take turns. None is red, which is for orphans. */
export function componentColor(rank: number): Color {
  return rank === 0 ? lowestColor : otherColors[(rank - 1) % otherColors.length];
}
