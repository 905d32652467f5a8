// What the problems of light and of sound in materials ask of a case.
import type { Box } from "../../geometry/box.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import type { ErrorFloor } from "../layers.js";
import type { CaseSettings } from "../schema/case.js";

export const highestOrder = 4;

/** Round bodies far smaller than a wavelength, the field changes over lengths like the box's. */
export const errorFloor: ErrorFloor = { leastEcho: 1e-7, leastPhase: 2 * Math.PI };

export function requireOrderAndShapes({ grid, components }: CaseSettings, what: string): void {
  if ((grid?.order ?? highestOrder) > highestOrder)
    throw new InputError(["grid", "order"], `must be 2 or 4 for ${what}.`);
  if (components) throw new InputError(["components"], `cannot be used for ${what}. Give a domain, and any bodies.`);
}

/** The bodies that are slabs, and so reach the sides of a box. */
export function slabsOf({ bodies, solids }: CaseSettings, { min, max }: Box): number[] {
  return (solids?.bodies ?? bodies ?? []).flatMap((body, index) =>
    body.shape === "box" &&
    body.material &&
    min.filter((least, axis) => body.min[axis] > least || body.max[axis] < max[axis]).length <= 1
      ? [index]
      : [],
  );
}

/** Refuses the first of some keys that a block has. */
export function refuseKeys(block: object | undefined, path: KeyPath, keys: readonly string[], detail: string): void {
  const key = keys.find((one) => block && Reflect.get(block, one) !== undefined);
  if (key) throw new InputError([...path, key], detail);
}
