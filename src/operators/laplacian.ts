import type { Arena, Vector } from "../runtime/arena.js";
import { constantStencil } from "../runtime/kernels.js";
import type { Coefficients } from "./coefficients.js";
import type { Discretization, Part } from "./discretization.js";
import { PowerStencils } from "./powers.js";
import { offsetsFromCentre, type PartStencil, StencilTables, type StepAddresses } from "./stencil-tables.js";
import { interiorFirst } from "./interior-first.js";

/** L itself at the grid's order, at the points where the equation is applied: alone, or within a leapfrog step. */
export class Laplacian {
  private readonly withHalo: ReturnType<typeof interiorFirst<StencilTables[]>>;

  constructor(
    private readonly arena: Arena,
    { parts }: Pick<Discretization, "parts">,
  ) {
    this.withHalo = interiorFirst(arena, parts, parts[0].component.order / 2, (chosen) =>
      chosen.map((part) => StencilTables.of(arena, laplacianStencil(part, 0))),
    );
  }

  /** target = keep · target + L source */
  apply(source: Vector, keep: number, target: Vector): void {
    this.forEachPart(source, (tables) => tables.apply(source, target, keep, target));
  }

  step(addresses: StepAddresses): void {
    this.forEachPart(this.arena.view(addresses[1], 0), (tables) => tables.step(addresses));
  }

  private forEachPart(source: Vector, visit: (tables: StencilTables) => void): void {
    this.withHalo(source, (all) => this.arena.kernels.together(() => void all.forEach(visit)));
  }
}

/** The offsets at which L has weights: along the axes, and for its cross terms a little off them. */
export function laplacianOffsets(order: number, dimension: number, isOrthogonal: boolean): number[][] {
  return offsetsFromCentre(order / 2, dimension, (offset) => {
    const steps = offset.map(Math.abs).filter((count) => count > 0);
    return steps.length === 1 || (!isOrthogonal && steps.length === 2 && steps[0] + steps[1] <= order / 2 + 1);
  });
}

/** L − shift */
export function laplacianStencil({ component, coefficients, runs, isOrthogonal }: Part, shift: number): PartStencil {
  const { order, dimension } = component;
  const reach = order / 2;
  const powers = new PowerStencils(coefficients, reach, 1);
  const stencil = new Float64Array(powers.offsets.length);
  const offsets = laplacianOffsets(order, dimension, isOrthogonal);
  const entries = offsets.map((offset) => powers.offsets.findIndex((other) => other.join() === offset.join()));
  const fillInWindow: PartStencil["fill"] = (node, weights) => {
    powers.visit(node);
    powers.addPower(1, reach, 1, stencil.fill(0));
    for (let k = 0; k < entries.length; k++) weights[k] = stencil[entries[k]];
  };
  const fill = coefficients.areConstant ? fillByAxes(coefficients, offsets) : fillInWindow;
  return {
    component,
    runs,
    shape: constantStencil("cross", dimension, reach),
    offsets,
    fill(node, weights) {
      fill(node, weights);
      weights[0] -= shift;
    },
  };
}

/** With constant coefficients, L is a sum over the axes of stencils that each depend on one coordinate. */
function fillByAxes(coefficients: Coefficients, offsets: PartStencil["offsets"]): PartStencil["fill"] {
  const { dimension, order, firstNode } = coefficients.component;
  const { second: scales } = coefficients.tileAt(firstNode);
  const known = new Map<number, Float64Array>();
  const workOut = (axis: number, coordinate: number): Float64Array => {
    const terms = coefficients.differences[axis](coordinate).second.slice(0, order / 2);
    const weightAt = (offset: readonly number[]): number =>
      offset.some((steps, other) => steps !== 0 && other !== axis)
        ? 0
        : terms.reduce((sum, term, grade) => sum + (term[grade + 1 + offset[axis]] ?? 0), 0);
    const stencil = Float64Array.from(offsets, (offset) => scales[axis * (dimension + 1)][0] * weightAt(offset));
    known.set(dimension * coordinate + axis, stencil);
    return stencil;
  };
  return (node, weights) => {
    weights.fill(0);
    for (let axis = 0; axis < dimension; axis++) {
      const stencil = known.get(dimension * node[axis] + axis) ?? workOut(axis, node[axis]);
      for (let k = 0; k < stencil.length; k++) weights[k] += stencil[k];
    }
  };
}
