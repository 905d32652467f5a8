// Wall data at one frequency. Slot m of a face holds (−ω²)^m times its data.
import { type Complex, minus, plus, scaled, times } from "../../algebra/complex.js";
import { halves } from "../../algebra/vectors.js";
import { constantFormula } from "../../geometry/formula.js";
import { outwardNormal } from "../../grid/normals.js";
import { sampleFormula } from "../../operators/time-samples.js";
import { hasData } from "../../operators/wall-condition.js";
import type { DataSlots } from "../../operators/walls/closure.js";
import type { Face } from "../../operators/walls/face.js";
import type { Vector } from "../../runtime/arena.js";
import type { ValueAndGradient } from "./surroundings.js";
import { gainOf, measureWall, wallOf } from "./wall-gains.js";

/** Adds one value for each node of a face, or none, to a load. */
export function addWallData(load: Vector, { start, powers }: DataSlots, omega: number, data: readonly Complex[]): void {
  halves(load).forEach(({ values }, part) => {
    for (let power = 0; power < powers; power++) {
      const scale = (-(omega ** 2)) ** power;
      data.forEach((value, place) => (values[start + power * data.length + place] += scale * value[part]));
    }
  });
}

/** The data that the user gave a face. It is empty if they are 0. */
export function givenWallData(face: Face): Complex[] {
  const { given, dataScale } = wallOf(face);
  if (!hasData(given)) return [];
  const [re, im] = [given.data, given.imaginaryData ?? constantFormula(0)].map((formula) => {
    const values = new Float64Array(face.nodes.length);
    sampleFormula(formula, face.samplePoints, 0, values);
    return values;
  });
  return face.nodes.map((_, place) => [dataScale * re[place], dataScale * im[place]]);
}

/** The left side of a face's condition, at each node, for a known field. Where that is undefined, it counts as 0. */
export function conditionOf(
  face: Face,
  omega: number,
  fieldAt: (point: Float64Array) => ValueAndGradient | undefined,
): Complex[] {
  const { component, axis, end } = face;
  const wall = wallOf(face);
  return face.nodes.map((node) => {
    const field = fieldAt(component.position(node));
    if (!field) return [0, 0];
    const gain = wall.gain ? gainOf(wall, omega, measureWall(face, node).speed) : ([0, 0] as const);
    const normal = wall.derivative === 0 ? [] : outwardNormal(component, node, axis, end);
    return normal.reduce<Complex>(
      (sum, share, along) => plus(sum, scaled(wall.derivative * share, field.gradient[along])),
      times(minus([wall.value, 0], gain), field.value),
    );
  });
}
