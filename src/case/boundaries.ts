import type { Side } from "../grid/component.js";
import type { WallCondition } from "../operators/wall-condition.js";
import { InputError, type KeyPath } from "../runtime/errors.js";
import { toFormula } from "./expressions/formulas.js";
import type { BoundarySettings } from "./schema/geometry.js";

/** A side's settings, and where they were given. */
export type GivenSide = readonly [BoundarySettings | undefined, KeyPath];

/** Numbers the walls of a case, and keeps their conditions. */
export class WallList {
  readonly conditions: WallCondition[] = [];

  /** The number of a new wall. */
  add(settings: Extract<BoundarySettings, { type: "dirichlet" | "neumann" | "robin" }>, path: KeyPath): number {
    const data = toFormula(settings.value, [...path, "value"]);
    if (settings.type !== "robin") {
      const derivative = settings.type === "neumann" ? 1 : 0;
      return this.conditions.push({ value: 1 - derivative, derivative, data }) - 1;
    }
    const { alpha, beta = 1 } = settings;
    if (beta === 0)
      throw new InputError([...path, "beta"], "must not be 0. For a wall with no derivative, use the type dirichlet.");
    return this.conditions.push({ value: alpha, derivative: beta, data }) - 1;
  }

  /** The two sides of an axis. A side that is not given overlaps. */
  axis(ends: readonly GivenSide[]): Side[] {
    const periodic = ends.filter(([settings]) => settings?.type === "periodic");
    if (periodic.length === 1)
      throw new InputError(periodic[0][1], "is periodic, so the opposite side must be periodic too.");
    return ends.map(([settings, path]): Side => {
      if (!settings) return { kind: "overlap" };
      if (settings.type === "absorbing") return { kind: "absorbing", cells: settings.cells };
      if (settings.type === "periodic" || settings.type === "overlap") return { kind: settings.type };
      return { kind: "wall", wall: this.add(settings, path) };
    });
  }
}
