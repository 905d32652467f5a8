import { dot, forEachNode, range } from "../../algebra/arrays.js";
import { fittedWeights } from "../../algebra/extrapolation.js";
import type { Component } from "../../grid/component.js";
import type { Part } from "../discretization.js";
import type { SamplePoints } from "../time-samples.js";
import type { WallCondition } from "../wall-condition.js";

/** An index on a face, and its weight in a sum. */
export type Term = readonly [index: number, weight: number];

/**
 * The nodes of one wall of one component that have values under them, and so get ghost values over them.
 *
 * Faces are closed axis by axis. A face reads nothing beyond its own ends, so that at a corner it does not depend on
 * the face that it meets; and a face of a later axis runs on over the earlier one's ghost points, which fills the
 * corner at full order.
 */
export class Face {
  readonly component: Component;
  readonly nodes: number[][] = [];
  /** The step in index from a wall node to its first ghost. */
  readonly outward: number;
  private readonly members = new Set<number>();

  /** `defined` is 1 at each index that has a value by now. */
  constructor(
    readonly part: Part,
    readonly axis: number,
    readonly end: number,
    readonly condition: WallCondition,
    defined: Uint8Array,
  ) {
    const component = (this.component = part.component);
    this.outward = (end ? 1 : -1) * component.strides[axis];
    const [first, last] = component.realNodes.map((limit, side) =>
      limit.map((value, other) => {
        if (other === axis) return end * component.cells[axis];
        return other < axis && component.hasGhosts(other, side) ? value + (side - 0.5) * component.order : value;
      }),
    );
    const depths = range(component.ghost + 1);
    forEachNode(first, last, (node) => {
      const index = component.index(node);
      if (!depths.every((depth) => defined[index - depth * this.outward])) return;
      this.nodes.push([...node]);
      this.members.add(index);
    });
  }

  /** Where the wall's data are read. Nodes over another face's ghost points lie beyond the wall's ends. */
  get samplePoints(): SamplePoints {
    const { component, nodes } = this;
    const positions = nodes.map((node) => component.position(node));
    return {
      coordinates: component.cells.map((_, along) => Float64Array.from(positions, (position) => position[along])),
      isRequired: (place) => nodes[place].every((value, along) => value >= 0 && value <= component.cells[along]),
    };
  }

  /** Marks this face's ghost points as having values. */
  markGhosts(defined: Uint8Array): void {
    for (const index of this.members) {
      for (let layer = 1; layer <= this.component.ghost; layer++) defined[index + layer * this.outward] = 1;
    }
  }

  /**
   * The wall node some way along the face from another: itself if it is on the face, and otherwise a polynomial
   * fitted to the nearest that are. A fit amplifies rough data far less than exact extrapolation would.
   * The offset along the normal is ignored.
   */
  along(node: readonly number[], offset: readonly number[], firstAxis = 0): Term[] {
    const { component } = this;
    const axis = offset.findIndex((steps, other) => other >= firstAxis && other !== this.axis && steps !== 0);
    if (axis < 0) return [[component.index(component.wrap(node)), 1]];
    const direction = Math.sign(offset[axis]);
    const moved = (steps: number): number[] => node.with(axis, node[axis] + direction * steps);
    const isOnFace = (steps: number): boolean => {
      const there = component.wrap(moved(steps));
      return (
        Math.abs(2 * there[axis] - component.cells[axis]) <= component.cells[axis] + 2 * component.ghost &&
        this.members.has(component.index(there))
      );
    };
    const wanted = Math.abs(offset[axis]);
    let reached = 0;
    while (reached < wanted && isOnFace(reached + 1)) reached++;
    if (reached === wanted) return this.along(moved(wanted), offset, axis + 1);
    let width = 1;
    while (width < component.order * 2 && isOnFace(reached - width)) width++;
    const weights = fittedWeights(reached - wanted, width, component.order);
    return weights.flatMap((weight, back) =>
      this.along(moved(reached - back), offset, axis + 1).map(([index, inner]): Term => [index, weight * inner]),
    );
  }

  /** For each offset of a stencil at a wall node, the field indices and weights that stand for it. */
  resolve(node: readonly number[], offsets: readonly (readonly number[])[]): Term[][] {
    const { offset: fieldOffset, strides } = this.component;
    const known = new Map<number, Term[]>();
    return offsets.map((offset) => {
      const normalStep = offset[this.axis] * strides[this.axis];
      const key = dot(offset, strides) - normalStep;
      const terms = known.get(key) ?? this.along(node, offset);
      known.set(key, terms);
      return terms.map(([index, weight]): Term => [fieldOffset + index + normalStep, weight]);
    });
  }
}
