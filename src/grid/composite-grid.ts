import type { Box } from "../geometry/box.js";
import type { Region } from "../geometry/region.js";
import type { Space } from "../geometry/solids/space.js";
import { type Component, type ComponentPlan, hasLayer, PointKind } from "./component.js";
import { forEachStretch } from "../algebra/stretches.js";
import type { Communicator } from "../runtime/communicator.js";
import { product } from "../algebra/arrays.js";
import { storageSizes } from "./frame.js";

/** Places at which one donor component is interpolated. */
export interface Stencils {
  readonly donor: Component;
  /** The rank whose block of it has these stencils. */
  readonly rank: number;
  /** Where each result goes. */
  readonly targets: Int32Array;
  /** The index, in that block, of each stencil's first corner. */
  readonly corners: Int32Array;
  /** [place][axis]: the coordinates of the place, counted from that corner. */
  readonly positions: Float64Array;
}

/** The fringe points of one component that take their values from one other. `targets` are the receiver's indices. */
export interface Overlap extends Stencils {
  readonly receiver: Component;
  /** The largest ratio of the two components' cell sizes at these points. */
  readonly sizeRatio: number;
}

/** An overlap's stencils, with the indices in a field as their targets. */
export function inField(overlap: Overlap): Stencils {
  return { ...overlap, targets: overlap.targets.map((target) => overlap.receiver.offset + target) };
}

/** Why no component could give a fringe point its value. */
export type OrphanReason = "outside-every-component" | "donor-touches-hole" | "donor-touches-fringe";

/** A fringe point with no donor. */
export interface Orphan {
  /** The name of the grid that it lies on. */
  readonly component: string;
  /** Its integer coordinates there. */
  readonly node: readonly number[];
  /** Its place in space. */
  readonly at: readonly number[];
  /** Why no donor would do. */
  readonly reason: OrphanReason;
}

/** How an automatic grid was laid out. */
export interface Layout {
  /** It is kept here even if the other components leave it no point. */
  readonly background: ComponentPlan;
  /** Lays out the collars and patches afresh, at order 2, for a larger spacing. */
  readonly refit: (spacing: number, caution: number) => WallPlans;
  readonly exits?: readonly Exit[];
  /** In three dimensions, the region as its shapes give it. */
  readonly space?: Space;
}

export interface WallPlans {
  readonly plans: ComponentPlan[];
  /** A box around them, if there are any. */
  readonly covered: Box | undefined;
  /** Where walls meet a box: the components that follow them into a background's layers, and the region that they bound. */
  readonly finish?: (background: ComponentPlan) => { plans: ComponentPlan[]; region?: Region };
}

/** A wall that leaves a plane box through an absorbing side, and goes on for ever at right angles to it. */
export interface Exit {
  /** The side. */
  readonly axis: number;
  readonly end: number;
  /** The wall's coordinate along the other axis. The region lies towards greater ones if it faces 1, and lesser if −1. */
  readonly level: number;
  readonly facing: number;
  readonly wall: number;
}

/**
 * Components with their holes cut and their donors found. A field on it is one array that holds each component's
 * storage in turn. Nothing changes it once it is built, so solvers may share it. If it is divided, each rank has a block of
 * every component, which may be empty, and the overlaps and orphans of the points that it owns.
 */
export class CompositeGrid {
  /** Zone by zone from the last, and by descending priority in each. */
  readonly components: readonly Component[];
  readonly dimension: number;
  readonly order: number;
  readonly hasLayers: boolean;
  /** The number of values in a field. */
  readonly length: number = 0;

  constructor(
    components: readonly Component[],
    readonly overlaps: readonly Overlap[],
    readonly orphans: readonly Orphan[],
    readonly region: Region,
    /** A box around the physical region. Absorbing layers lie outside it. */
    readonly bounds: Box,
    readonly layout?: Layout,
    /** For each zone, the body whose material fills it, if any does. */
    readonly zones: readonly (number | undefined)[] = [undefined],
    /** Each zone's background, on an automatic grid. */
    readonly backgrounds: readonly ComponentPlan[] = layout ? [layout.background] : [],
  ) {
    this.components = components.toSorted((first, second) => byRank(second, first));
    const [{ dimension, order, plan }] = components;
    this.dimension = dimension;
    this.order = plan.basis?.order ?? order;
    this.hasLayers = components.some(({ plan }) => hasLayer(plan));
    for (const component of this.components) {
      component.offset = this.length;
      this.length += component.plan.basis?.length ?? component.length;
    }
  }

  /** The largest ratio of cell sizes across an overlap. */
  get sizeRatio(): number {
    return this.communicator.max(this.overlaps.reduce((largest, { sizeRatio }) => Math.max(largest, sizeRatio), 1));
  }

  /** What `length` would be on one rank. */
  get wholeLength(): number {
    return this.communicator.size === 1
      ? this.length
      : this.components.reduce((sum, { cells, order }) => sum + product(storageSizes(cells, order)), 0);
  }

  get communicator(): Communicator {
    return this.components[0].communicator;
  }

  /** Whether it is a grid of Hermite's method, whose components hold polynomials. */
  get isHybrid(): boolean {
    return this.components[0].plan.basis !== undefined;
  }

  /** The components by ascending priority, and otherwise in the order given. */
  get ascending(): Component[] {
    return this.components.toSorted(byRank);
  }

  isActive(fieldIndex: number): boolean {
    const { component } = this.locateIndex(fieldIndex);
    return component.mask[fieldIndex - component.offset] === PointKind.active;
  }

  /** The component that stores a field's value, and the value's node in it. */
  locateIndex(fieldIndex: number): { component: Component; node: number[] } {
    const component = this.components.findLast(({ offset }) => offset <= fieldIndex) ?? this.components[0];
    return { component, node: component.node(fieldIndex - component.offset) };
  }
}

function byRank(first: Component, second: Component): number {
  return first.zone - second.zone || first.plan.priority - second.plan.priority;
}

/** The number of a component's points of one kind, in a box of nodes. */
export function countPoints(
  component: Component,
  kind: keyof typeof PointKind,
  [first, last]: readonly (readonly number[])[],
): number {
  const wanted = PointKind[kind];
  let count = 0;
  const add = (own: number, from: number, to: number): number => (count += own === wanted ? to - from : 0);
  component.forEachRow(first, last, (_node, index, length) =>
    forEachStretch(component.mask, index, index + length, add),
  );
  return count;
}
