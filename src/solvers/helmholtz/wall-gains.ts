// A wall that absorbs, or that is soft in a way that would make a wave in time grow, is a Neumann wall whose data
// depend on the field: ∂u/∂n = γ u + data, with the gain γ = fixed + i (ω/c) · admittance.
import { dot } from "../../algebra/arrays.js";
import { type Complex, plus, scaled, times } from "../../algebra/complex.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import type { Face } from "../../operators/walls/face.js";

export interface GainWall extends WallCondition {
  /** The condition as the user gave it, with its data, which must be multiplied by `dataScale`. */
  readonly given: WallCondition;
  readonly dataScale: number;
  readonly gain?: { readonly fixed: number; readonly admittance: Complex };
}

export function withGain(given: WallCondition): GainWall {
  const { value, derivative, data, admittance } = given;
  if (!admittance && value * derivative >= 0) return { ...given, given, dataScale: 1 };
  const gain = { fixed: -value / derivative, admittance: admittance ?? ([0, 0] as const) };
  return { value: 0, derivative: 1, data, given, dataScale: 1 / derivative, gain };
}

/** The wall of a face, in a discretization whose walls all come from `withGain`. */
export function wallOf(face: Face): GainWall {
  return face.condition as GainWall;
}

/** γ, or 0 for a wall that has none. */
export function gainOf({ gain }: GainWall, omega: number, speed: number): Complex {
  return gain ? plus([gain.fixed, 0], scaled(omega / speed, times([0, 1], gain.admittance))) : [0, 0];
}

/** The speed at a node of a face, and the height of the cell there. */
export function measureWall({ part, axis }: Face, node: readonly number[]): { speed: number; height: number } {
  const tile = part.coefficients.tileAt(node);
  const at = tile.origin + dot(node, tile.strides);
  return { speed: tile.speed[at], height: tile.speed[at] / Math.sqrt(tile.second[axis * node.length + axis][at]) };
}
