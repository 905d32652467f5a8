// Values on a line or a rectangle, first axis fastest, are taken to an orthonormal basis along each axis, or back.
// With B the bases as [mode][node], that is U ← B₁ U B₀ᵀ, and each row of a product is a sum of rows.
import { range } from "../../algebra/arrays.js";
import type { Arena, Vector } from "../../runtime/arena.js";

export type Transform = (values: Vector) => void;

export function createTransform(
  arena: Arena,
  bases: readonly (readonly (readonly number[])[])[],
  isInverse: boolean,
): Transform {
  const [along, across = [[1]]] = bases;
  const [width, height] = [along.length, across.length];
  const [first, second] = [along, across].map((basis, axis) =>
    arena.doubles(
      isInverse === (axis === 0) ? basis.flat() : basis.flatMap((_, node) => basis.map((mode) => mode[node])),
    ),
  );
  const halfway = arena.vector(width * height);
  const [rowsOfFirst, rowsOfHalfway] = [
    [first, width],
    [halfway.address, height],
  ].map(([start, count]) => arena.integers(range(count).map((row) => start + 8 * row * width)));
  return (values) => {
    const { kernels } = arena;
    halfway.values.fill(0);
    for (let at = 0; at < 8 * halfway.length; at += 8 * width)
      kernels.addCombination(width, rowsOfFirst, width, values.address + at, halfway.address + at);
    values.values.fill(0);
    for (let row = 0; row < height; row++)
      kernels.addCombination(width, rowsOfHalfway, height, second + 8 * row * height, values.address + 8 * row * width);
  };
}
