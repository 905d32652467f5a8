// Sound among bodies that it enters. Its pressure is the Ez of a medium with μ = ρ and ε = 1/(ρc²), in the plane or in space.
import { hasData, type WallCondition } from "../../../operators/wall-condition.js";
import { InputError } from "../../../runtime/errors.js";
import { type Matter, plainMatter } from "../../../solvers/maxwell/matter.js";

export const cannot = "cannot be used beside a body with a material";
export const axes = [2];
export const alongZ = [0, 0, 1];

export type MatterOf = (body: number | undefined) => Matter;

/** Damping is to sound what conductivity is to light. */
export function soundMatter({ speed, density, damping }: Record<"speed" | "density" | "damping", number>): Matter {
  return plainMatter(1 / (density * speed ** 2), density, damping ? [{ a0: 0, a1: damping, b0: 0, b1: 0 }] : []);
}

/** A Dirichlet wall is to Ez a perfect electric conductor, and a Neumann wall a magnetic one. */
export function asConductors(walls: readonly WallCondition[]): WallCondition[] {
  return walls.map((wall) => {
    const { value, derivative, kind, admittance, data } = wall;
    const path = data.path.slice(0, data.path.indexOf("value"));
    if (kind === "interface") return wall;
    if (kind)
      throw new InputError(path, `${kind} is a boundary for maxwell. Use dirichlet, neumann or absorbing here.`);
    if (value * derivative !== 0 || admittance)
      throw new InputError(path, `${admittance ? "impedance" : "robin"} ${cannot}. Use dirichlet or neumann.`);
    if (hasData(wall)) throw new InputError(data.path, `${cannot}. Drive the field with a source or an incident wave.`);
    return { value: 0, derivative: 1, data, kind: derivative === 0 ? "pec" : "pmc" };
  });
}
