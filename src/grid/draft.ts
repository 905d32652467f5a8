import { forEachNode } from "../algebra/arrays.js";
import type { Region } from "../geometry/region.js";
import { type Component, PointKind } from "./component.js";
import { pointsInRegion } from "./hole-cutting.js";
import { footprint, interpolationOffsets, leadingEdge } from "./stencils.js";

/** What is known of a point while a grid is being connected. */
export const Flag = {
  inRegion: 1,
  /** Its whole footprint is in the region, so the equation could be applied there. */
  eligible: 2,
  active: 4,
  /** An active point reads it, and it has been given a donor or found to have none. */
  read: 8,
  /** A component of higher priority is active there. */
  covered: 16,
  image: 32,
  ghost: 64,
} as const;

/** A component whose points are being sorted into active, fringe and unused. */
export class Draft {
  readonly flags: Uint8Array;
  readonly footprint: readonly number[];
  /** Active points whose footprints have yet to be given values. */
  readonly pending: number[] = [];
  private readonly stencil: readonly number[];
  private readonly wanted: Uint8Array | undefined;
  private readonly images: Map<number, number>;

  constructor(
    readonly component: Component,
    region: Region,
  ) {
    this.footprint = footprint(component);
    this.stencil = interpolationOffsets(component);
    this.images = component.periodicImages();
    this.flags = pointsInRegion(component, region);
    this.wanted = this.wantedPoints();
    this.markEligible();
    component.forEachGhostOrImage(
      (_node, index) => (this.flags[index] |= this.images.has(index) ? Flag.image : Flag.ghost),
    );
  }

  /** The index itself, or its original if it is a periodic image. */
  original(index: number): number {
    return this.flags[index] & Flag.image ? (this.images.get(index) ?? index) : index;
  }

  /** Whether every point of the interpolation stencil at a corner has a flag. */
  stencilHas(corner: number, flag: number): boolean {
    for (const offset of this.stencil) if (!(this.flags[this.original(corner + offset)] & flag)) return false;
    return true;
  }

  isWanted(index: number): boolean {
    return !this.wanted || this.wanted[index] === 1;
  }

  activate(index: number): void {
    if (this.flags[index] & Flag.active) return;
    this.flags[index] |= Flag.active;
    this.pending.push(index);
  }

  activateStencil(corner: number): void {
    for (const offset of this.stencil) this.activate(this.original(corner + offset));
  }

  /** Activates the eligible points that are wanted and not covered. Only those at the edge of that set are pending. */
  activateUncovered(): void {
    const { component, flags } = this;
    for (let index = 0; index < flags.length; index++) {
      if ((flags[index] & (Flag.eligible | Flag.covered)) === Flag.eligible && this.isWanted(index)) {
        flags[index] |= Flag.active;
      }
    }
    this.pending.length = 0;
    for (let index = 0; index < flags.length; index++) {
      if (!(flags[index] & Flag.active)) continue;
      let shared: number = Flag.active;
      for (const stride of component.strides) shared &= flags[index - stride] & flags[index + stride];
      if (!shared) this.pending.push(index);
    }
  }

  /** The real points from which a ghost point is computed: those under it, down to the depth of the ghost layers. */
  pointsUnderGhost(index: number): number[] {
    const { component } = this;
    const node = component.node(index);
    const foot = component.clampToWalls(node);
    const points: number[] = [];
    forEachNode(
      foot.map((value, axis) => value - (node[axis] > value ? component.ghost : 0)),
      foot.map((value, axis) => value + (node[axis] < value ? component.ghost : 0)),
      (under) => points.push(component.index(under)),
    );
    return points;
  }

  writeMask(): void {
    const { flags, component } = this;
    for (let index = 0; index < flags.length; index++) {
      const found = flags[this.original(index)];
      if (found & Flag.active) component.mask[index] = PointKind.active;
      else if ((found & (Flag.read | Flag.ghost)) === Flag.read) component.mask[index] = PointKind.fringe;
    }
  }

  private markEligible(): void {
    const { component, flags } = this;
    const [whole, edge] = [this.footprint, leadingEdge(this.footprint)].map((offsets) => Int32Array.from(offsets));
    component.forEachRow(component.firstNode, component.lastNode, (_node, start, length) => {
      let previous = 0;
      for (let index = start; index < start + length; index++) {
        const offsets = previous ? edge : whole;
        previous = flags[index] & Flag.inRegion;
        for (let k = 0; previous && k < offsets.length; k++) previous &= flags[index + offsets[k]];
        if (previous) flags[index] |= Flag.eligible;
      }
    });
  }

  private wantedPoints(): Uint8Array | undefined {
    const { component } = this;
    const { axes } = component.mapping;
    if (!component.plan.wantedNear || !axes) return undefined;
    const wanted = new Uint8Array(component.length);
    for (const { center, radius } of component.plan.wantedNear) {
      const first = axes.map((axis, index) => Math.max(0, Math.ceil(axis.coordinate(center[index] - radius))));
      const last = axes.map((axis, index) =>
        Math.min(component.lastNode[index], Math.floor(axis.coordinate(center[index] + radius))),
      );
      component.forEachRow(first, last, (node, index) => {
        const room = node.reduce(
          (left, value, axis) => left - (axis && (axes[axis].position(value) - center[axis]) ** 2),
          radius ** 2,
        );
        const halfChord = Math.sqrt(Math.max(0, room));
        const from = Math.max(first[0], Math.ceil(axes[0].coordinate(center[0] - halfChord)));
        const to = Math.min(last[0], Math.floor(axes[0].coordinate(center[0] + halfChord)));
        if (to >= from) wanted.fill(1, index + from - first[0], index + to - first[0] + 1);
      });
    }
    return wanted;
  }
}
