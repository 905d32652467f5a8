// Initial data hold beyond absorbing sides too, so a plane pulse that runs along one stays plane. But the layers'
// cells grow a thousandfold, and what varies out there would alias into long waves that never leave.
import { forEachNode } from "../algebra/arrays.js";
import { fourthDifference } from "../algebra/polynomials.js";
import { hasLayer } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import type { Vector } from "../runtime/arena.js";

/** Data are judged where cells have grown this much, by fourth differences as a share of the largest value in the box. */
const judgedGrowth = 8;
const roughShare = 0.05;

/** Rough data fade out as exp(−(depth/this)⁴), with the depth in cells. */
const fadeDepth = 10;

/** Fades a field out in the layers if they do not resolve it. */
export function fadeIfUnresolved(grid: CompositeGrid, field: Vector): void {
  for (const component of grid.components) {
    const { straight: axes } = component.mapping;
    if (!axes || !hasLayer(component.plan)) continue;
    const values = field.values.subarray(component.offset);
    const depths = axes.map((axis, index) =>
      Float64Array.from({ length: component.cells[index] + 1 }, (_, node) => axis?.layerAt(node)?.depth ?? 0),
    );
    const isJudged = axes.map((axis) =>
      Array.from(
        { length: (axis?.cells ?? 0) + 1 },
        (_, node) => axis && node >= 2 && node <= axis.cells - 2 && axis.growth(node) >= judgedGrowth,
      ),
    );
    let [peak, roughness] = [0, 0];
    forEachNode(component.firstNode, component.lastNode, (node) => {
      const at = component.index(node);
      let depth = 0;
      for (let axis = 0; axis < node.length; axis++) {
        depth += depths[axis][node[axis]];
        if (!isJudged[axis][node[axis]]) continue;
        roughness = Math.max(roughness, Math.abs(fourthDifference(values, at, component.strides[axis])));
      }
      if (depth === 0) peak = Math.max(peak, Math.abs(values[at]));
    });
    if (grid.communicator.max(roughness) <= roughShare * grid.communicator.max(peak)) continue;
    forEachNode(component.firstNode, component.lastNode, (node) => {
      values[component.index(node)] *= Math.exp(
        -node.reduce((sum, value, axis) => sum + (depths[axis][value] / fadeDepth) ** 4, 0),
      );
    });
  }
}
