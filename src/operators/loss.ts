import { range } from "../algebra/arrays.js";
import type { Formula } from "../geometry/formula.js";
import { type Component, nodePositions, PointKind } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import type { Arena, Vector } from "../runtime/arena.js";
import { formatNumber, formatPoint, InputError } from "../runtime/errors.js";
import { boxContains } from "../geometry/box.js";
import { mediumPositions } from "./medium.js";
import type { Run } from "./runs.js";
import { storedOperator } from "./stencil-operator.js";

/** The damping rate η of a medium, at every stored point of a grid. */
export interface Loss {
  /** target = η · source */
  multiply(source: Vector, target: Vector): void;
  at(component: Component, node: readonly number[]): number;
  readonly isUniform: boolean;
  /** Over the points where the equation is applied. */
  readonly least: number;
  readonly most: number;
}

export function sampleLoss(arena: Arena, grid: CompositeGrid, formula: Formula): Loss {
  const { constant } = formula;
  const values = new Float64Array(constant === undefined ? grid.length : 0);
  const at: Loss["at"] = (component, node) => constant ?? values[component.offset + component.index(node)];
  let [least, most] = [constant ?? Infinity, constant ?? 0];
  const operators = grid.components.map((component) => {
    const rows: Run[] = [];
    component.forEachRow(...component.storedNodes, (node, index, length) => {
      rows.push({ node, length, ...(constant !== undefined && { key: "uniform", isUniform: true }) });
      if (constant !== undefined) return;
      const positions = nodePositions(component, node, node.with(0, node[0] + length - 1));
      const row = values.subarray(component.offset + index).subarray(0, length);
      formula.evaluate(mediumPositions(component, grid.bounds, positions), 0, row);
      row.forEach((value, along) => {
        const place = (): number[] => positions.map((axis) => axis[along]);
        const isActive = component.mask[index + along] === PointKind.active;
        if (isActive && !(value >= 0 && value < Infinity) && boxContains(grid.bounds, place())) {
          const detail = `is ${formatNumber(value)} at ${formatPoint(place())}, but must be finite, and 0 or more, throughout the region.`;
          throw new InputError(formula.path, detail);
        }
        if (!Number.isFinite(value) || (isActive && value < 0)) row[along] = 0;
        if (isActive) [least, most] = [Math.min(least, row[along]), Math.max(most, row[along])];
      });
    });
    return storedOperator(arena, component, rows, [range(grid.dimension).fill(0)], (node, out) => {
      out[0] = at(component, node);
    });
  });
  return {
    multiply: (source, target) => operators.forEach((operator) => operator(source, source, 0, target)),
    at,
    isUniform: constant !== undefined,
    least: grid.communicator.min(least),
    most: grid.communicator.max(most),
  };
}
