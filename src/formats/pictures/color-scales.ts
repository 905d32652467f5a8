// A browser's build holds only the values of these, which are far smaller than the library that makes them.
import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { range } from "../../algebra/arrays.js";
import { type Color, fromHex } from "./canvas.js";

/** From blue through white to red. With some greys, they fill the 256 colours of an animation. */
export const fieldColors: readonly Color[] = range(221).map((index) =>
  (interpolateRdBu(1 - index / 220).match(/\d+/g) ?? []).map(Number),
);

/** From dark blue through green to yellow, for values that have no sign. */
export const sequentialColors: readonly Color[] = range(256).map((index) => fromHex(interpolateViridis(index / 255)));
