// Sides of a box that let waves out with no layer.
import { range } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import { sideLengths } from "../../geometry/box.js";
import { outwardStep, type WallSide } from "../../grid/zones/interfaces.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { forEachStoredNode } from "./borders.js";
import { speedOf } from "./matter.js";
import type { Model } from "./model.js";
import { createNonlocalSide } from "./nonlocal.js";

/** Sets the ghost values of one side. Each method takes the fields of a level's components. */
export interface OpenSide {
  /** What it remembers from one step to the next. */
  readonly state: readonly Vector[];
  start(current: readonly Vector[], previous: readonly Vector[]): void;
  /** Before a step overwrites the older level. */
  prepare(current: readonly Vector[], previous: readonly Vector[]): void;
  close(next: readonly Vector[]): void;
}

/** Each factor of the condition damps at this many times c over the size of the box, or a steady field could drift. */
const leak = 0.1;

export function createOpenSides(arena: Arena, model: Model, timeStep: number): OpenSide[] {
  return model.openSides.map((side) =>
    (model.kindOf(side) === "nonlocal" ? createNonlocalSide : createEngquistMajdaSide)(arena, model, side, timeStep),
  );
}

/**
 * Engquist and Majda's second condition is (∂_t + c ∂_n)² u = 0, as Higdon showed. That has no derivative along the side,
 * so corners need nothing more. With T the shift by one step along the outgoing ray, each ghost value solves (1 − T)² u = 0.
 */
function createEngquistMajdaSide(arena: Arena, model: Model, side: WallSide, timeStep: number): OpenSide {
  const { component, axis } = side;
  const speed = speedOf(model.matters[component.zone]);
  const courant = (speed * timeStep) / (component.mapping.axes?.[axis].spacing ?? 1);
  const decay = 1 - (leak * speed * timeStep) / Math.max(...sideLengths(model.grid.bounds));
  const once = [...lagrangeWeights(courant, 3, new Float64Array(3))].map((weight) => decay * weight);
  const outward = outwardStep(side);
  const [ofCurrent, ofPrevious, copies] = (["set", "add", "set"] as const).map((mode) => new SparseRows(mode));
  let count = 0;
  forEachStoredNode(side, (index) => {
    for (const ghost of range(component.ghost).map((line) => index + (line + 1) * outward)) {
      for (const rows of [ofCurrent, ofPrevious]) rows.startRow(count);
      once.forEach((weight, back) => ofCurrent.addEntry(ghost - back * outward, 2 * weight));
      for (let back = 0; back < 5; back++)
        ofPrevious.addEntry(
          ghost - back * outward,
          -once.reduce((sum, weight, first) => sum + weight * (once[back - first] ?? 0), 0),
        );
      copies.startRow(ghost).addEntry(count++, 1);
    }
  });
  const [[first], [second], [copy]] = [ofCurrent, ofPrevious, copies].map((rows) => rows.compileAbreast(arena));
  const ghosts = model.axes.map(() => arena.vector(count));
  return {
    state: [],
    start() {},
    prepare: (current, previous) =>
      ghosts.forEach((values, place) => {
        first(current[place], values);
        second(previous[place], values);
      }),
    close: (next) => ghosts.forEach((values, place) => copy(values, next[place])),
  };
}
