// A term G u of the Helmholtz operator that acts point by point: iωη in a lossy medium, and 2c²γ/h at a wall with a gain.
// In time it is taken in whichever form is stable at any size, and has the right response at the phase θ:
//
//   Im G        damping   −D (w⁺ − w⁻)           D = Im G · Δt² / (2 sin θ)
//   Re G > 0    mass      −m (w⁺ − 2w + w⁻)      m = Re G / ω²
//   Re G < 0    spring    −k (w⁺ + w⁻)           k = −Re G · Δt² / (2 cos θ)
//
// The inertia 1 + e of inertia.ts is of the same kind. So a plain step w* becomes
//
//   w⁺ = (w* + (2m + 2e cos θ) w + (D − m − k − e) w⁻) / (1 + D + m + k + e)
import { type Complex, plus, scaled } from "../../algebra/complex.js";
import { type Component, PointKind } from "../../grid/component.js";
import { type Run, type RunTable, runsWhere, tabulateStoredRuns } from "../../operators/runs.js";
import type { Arena } from "../../runtime/arena.js";
import type { Corrector } from "./leapfrog.js";
import type { HelmholtzOperator } from "./operator.js";
import { gainOf, measureWall, wallOf } from "./wall-gains.js";

export function createCorrector(
  arena: Arena,
  operator: HelmholtzOperator,
  omega: number,
  timeStep: number,
): Corrector | undefined {
  const { loss, inertia, discretization } = operator;
  const phase = 2 * Math.asin((omega * timeStep) / 2);
  const dampingOf = (imaginary: number): number => (imaginary * timeStep ** 2) / (2 * Math.sin(phase));
  /** What the medium adds to the divisor, to the weight of w and to that of w⁻. */
  const ofMedium = (component: Component, node: readonly number[]): number[] => {
    const damping = dampingOf(omega * (loss?.at(component, node) ?? 0));
    const extra = inertia?.extra[component.offset + component.index(node)] ?? 0;
    return [damping + extra, 2 * extra * Math.cos(phase), damping - extra];
  };
  const ofWall = ([real, imaginary]: Complex): number[] => {
    const [mass, spring] = [
      Math.max(0, real) / omega ** 2,
      (Math.max(0, -real) * timeStep ** 2) / (2 * Math.cos(phase)),
    ];
    return [dampingOf(imaginary) + mass + spring, 2 * mass, dampingOf(imaginary) - mass - spring];
  };
  // An earlier pass may have divided by `divisor` already. The older level is w − change / (2 Δt).
  const write = (out: Float64Array, divisor: number, [added, now, older]: readonly number[]): void =>
    out.set([divisor, now + older, -older / (2 * timeStep)].map((weight) => weight / (divisor + added)));

  const tables: RunTable[] = [];
  for (const { component, runs } of loss || inertia ? discretization.parts : []) {
    const among = (holds: (index: number) => boolean): Run[] =>
      runsWhere(component, [...runs.constant, ...runs.stored], holds);
    const isHeavy = (index: number): boolean => inertia !== undefined && inertia.extra[index] > 0;
    const shared = loss?.isUniform && { key: "uniform", isUniform: true };
    const light = loss ? among((index) => !isHeavy(index)).map((run) => ({ ...run, ...shared })) : [];
    tables.push(
      tabulateStoredRuns(arena, component, [...light, ...among(isHeavy)], 3, (node, out) =>
        write(out, 1, ofMedium(component, node)),
      ),
    );
  }
  for (const [component, terms] of wallTerms(operator, omega)) {
    const runs = [...terms.keys()].map((index) => ({ node: component.node(index), length: 1 }));
    tables.push(
      tabulateStoredRuns(arena, component, runs, 3, (node, out) =>
        write(out, 1 + ofMedium(component, node)[0], ofWall(terms.get(component.index(node)) ?? [0, 0])),
      ),
    );
  }
  if (tables.length === 0) return undefined;
  return (current, change, next) => {
    for (const { address, count } of tables)
      arena.kernels.blend(address, count, current.address, change.address, next.address);
  };
}

/** G at each wall point that has one, by component and index. A corner has that of both its walls. */
function wallTerms({ leapfrog }: HelmholtzOperator, omega: number): Map<Component, Map<number, Complex>> {
  const all = new Map<Component, Map<number, Complex>>();
  for (const { face } of leapfrog.constraints.slots) {
    const [{ component }, wall] = [face, wallOf(face)];
    if (!wall.gain) continue;
    const terms = all.get(component) ?? new Map<number, Complex>();
    all.set(component, terms);
    for (const node of face.nodes) {
      const index = component.index(node);
      if (component.mask[index] !== PointKind.active) continue;
      const { speed, height } = measureWall(face, node);
      terms.set(index, plus(terms.get(index) ?? [0, 0], scaled((2 * speed ** 2) / height, gainOf(wall, omega, speed))));
    }
  }
  return all;
}
