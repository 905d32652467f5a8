import { range } from "../src/algebra/arrays.js";
import { fromHex } from "../src/formats/pictures/canvas.js";

/** From ice through the dark of the stage to fire, so that a quiet field is quiet on the screen too. */
export const stops = [
  "#d9f6ff",
  "#5cc0ff",
  "#2470d6",
  "#173568",
  "#10141d",
  "#5c2226",
  "#cf4a26",
  "#ffa53d",
  "#fff3c9",
];

export const colors = range(255).map((place) => {
  const position = (place / 254) * (stops.length - 1);
  const before = Math.min(Math.floor(position), stops.length - 2);
  const [from, to] = [stops[before], stops[before + 1]].map(fromHex);
  return from.map((part, channel) => Math.round(part + (position - before) * (to[channel] - part)));
});

/** Of probes, and of components. */
export const accents = ["#5eead4", "#f0abfc", "#bef264", "#fde047", "#a5b4fc", "#fda4af"];
