/** An axis-aligned box. */
export interface Box {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

export function boxContains(box: Box, point: ArrayLike<number>, tolerance = 0): boolean {
  for (let axis = 0; axis < box.min.length; axis++) {
    if (!(point[axis] >= box.min[axis] - tolerance && point[axis] <= box.max[axis] + tolerance)) return false;
  }
  return true;
}

export function boxesMeet(first: Box, second: Box): boolean {
  return first.min.every((least, axis) => least <= second.max[axis] && second.min[axis] <= first.max[axis]);
}

/** The smallest box around some boxes. */
export function enclose(boxes: readonly Box[]): Box {
  return boxes.reduce((first, second) => ({
    min: first.min.map((value, axis) => Math.min(value, second.min[axis])),
    max: first.max.map((value, axis) => Math.max(value, second.max[axis])),
  }));
}

export function widen(box: Box, margin: number): Box {
  return { min: box.min.map((value) => value - margin), max: box.max.map((value) => value + margin) };
}

export function sideLengths(box: Box): number[] {
  return box.max.map((value, axis) => value - box.min[axis]);
}

export function move(box: Box, shift: readonly number[]): Box {
  return {
    min: box.min.map((value, axis) => value + shift[axis]),
    max: box.max.map((value, axis) => value + shift[axis]),
  };
}
