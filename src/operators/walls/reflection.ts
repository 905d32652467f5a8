// On a flat wall with no data, in a uniform medium, the compatibility conditions come to odd or even reflection.
import type { Arena } from "../../runtime/arena.js";
import type { Gather, Pass, Row } from "../interpolation.js";
import type { Face } from "./face.js";

/**
 * Sets the ghost values of one or both faces across an axis, in a list that is empty if there are none. Their nodes go in
 * the order of storage, in which the end of a row lies beside the start of the next.
 */
export function reflections(arena: Arena, faces: readonly Face[]): Pass[] {
  if (faces.length === 0) return [];
  const [{ component }] = faces;
  const [before, after = []] = faces.map(({ indices }) => indices);
  const count = before.length + after.length;
  const table = arena.vector(Math.ceil(1.5 * count));
  const { integers } = table;
  for (let at = 0, first = 0, second = 0; at < 3 * count; at += 3) {
    const isFirst = second === after.length || (first < before.length && before[first] < after[second]);
    const face = faces[isFirst ? 0 : 1];
    integers[at] = component.offset + (isFirst ? before[first++] : after[second++]);
    integers[at + 1] = face.outward;
    integers[at + 2] = face.condition.derivative === 0 ? -1 : 1;
  }
  return [bindReflection(arena, table.address, count, component.ghost)];
}

/** Apart from the rest, so that the closure keeps no face alive. It works in place, on its target. */
function bindReflection(arena: Arena, walls: number, count: number, layers: number): Pass {
  const gather: Gather = (_source, field) => arena.kernels.reflect(walls, count, layers, field.address);
  const forEachGhost = (visit: (ghost: number, image: number, sign: number) => void): void => {
    const { integers } = arena.view(walls, Math.ceil(1.5 * count));
    for (let at = 0; at < 3 * count; at += 3) {
      for (let layer = 1; layer <= layers; layer++)
        visit(integers[at] + layer * integers[at + 1], integers[at] - layer * integers[at + 1], integers[at + 2]);
    }
  };
  return Object.assign(gather, {
    rows(): Row[] {
      const rows: Row[] = [];
      forEachGhost((target, image, sign) => rows.push({ target, columns: [image], weights: [sign] }));
      return rows;
    },
    markReads: (marks: Uint8Array) => forEachGhost((_ghost, image) => (marks[image] = 1)),
  });
}
