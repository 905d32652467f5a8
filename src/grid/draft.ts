import { forEachNode, range } from "../algebra/arrays.js";
import { periodicShifts } from "../geometry/periods.js";
import { type Component, PointKind } from "./component.js";
import { footprintRows, interpolationOffsets } from "./stencils.js";
import { forEachStretch, dilate } from "../algebra/stretches.js";
import type { NodeBox } from "./frame.js";
import { fillHalos } from "./ranks/halos.js";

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
  /** Another rank owns it. */
  halo: 128,
} as const;

/** A component whose points are being sorted into active, fringe and unused. */
export class Draft {
  readonly flags: Uint8Array;
  readonly footprint: readonly number[];
  /** Active points whose footprints have yet to be given values. */
  readonly pending: number[] = [];
  private readonly stencil: Int32Array;
  /** 1 at each first corner of an interpolation stencil that is not all eligible. */
  private spoilt: Uint8Array | undefined;
  private readonly wanted: Uint8Array | undefined;
  private readonly images: ReadonlyMap<number, number>;
  private readonly nearNodes: NodeBox;

  /** It takes over `inRegion`, which is 1 at each index in the region, for its flags. */
  constructor(
    readonly component: Component,
    inRegion: Uint8Array,
  ) {
    this.footprint = footprintRows(component).flatMap(({ offset, reach }) =>
      range(2 * reach + 1).map((step) => offset + step - reach),
    );
    this.stencil = Int32Array.from(interpolationOffsets(component));
    this.images = component.border.images;
    this.nearNodes = component.owned(component.storedNodes, component.ghost);
    this.flags = inRegion;
    this.wanted = this.wantedPoints();
    this.markEligible();
    this.share();
  }

  /** The index itself, or its original if it is a periodic image. */
  original(index: number): number {
    return this.flags[index] & Flag.image ? (this.images.get(index) ?? index) : index;
  }

  /** Whether every point of the interpolation stencil at a corner has a flag. */
  stencilHas(corner: number, flag: number): boolean {
    const { flags, stencil } = this;
    for (let entry = 0; entry < stencil.length; entry++) {
      const own = flags[corner + stencil[entry]];
      if (!(own & flag) && !(own & Flag.image && flags[this.original(corner + stencil[entry])] & flag)) return false;
    }
    return true;
  }

  /** Whether the whole interpolation stencil at a corner is eligible. */
  canDonate(corner: number): boolean {
    return (this.spoilt ??= this.spoiltCorners())[corner] === 0;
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
    const { flags, stencil } = this;
    for (let entry = 0; entry < stencil.length; entry++)
      if (!(flags[corner + stencil[entry]] & Flag.active)) this.activate(this.original(corner + stencil[entry]));
  }

  /** Activates the eligible points that are kept, or wanted and not covered. Only those at the edge of that set are pending. */
  activateUncovered(): void {
    const { component, flags, wanted, pending } = this;
    const { eligible, covered, active, ghost } = Flag;
    const { strides, firstNode, lastNode } = component;
    const activateIfOpen = (own: number, from: number, to: number): void => {
      if ((own & (eligible | covered)) === eligible) flags.fill(own | active, from, to);
    };
    component.forEachRow(firstNode, lastNode, (_node, start, length) =>
      wanted
        ? forEachStretch(
            wanted,
            start,
            start + length,
            (isWanted, from, to) => isWanted && forEachStretch(flags, from, to, activateIfOpen),
          )
        : forEachStretch(flags, start, start + length, activateIfOpen),
    );
    for (const index of component.plan.keptActive ?? []) if (flags[index] & eligible) flags[index] |= active;
    if (component.division) this.share();
    const edge: number[] = [];
    const addBeside = (step: number, from: number, to: number): void =>
      forEachStretch(flags, from + step, to + step, (beside, first, last) => {
        if (!(beside & (active | ghost))) for (let index = first; index < last; index++) edge.push(index - step);
      });
    const addEdge = (own: number, from: number, to: number): void => {
      if (!(own & active)) return;
      addBeside(-1, from, from + 1);
      addBeside(1, to - 1, to);
      for (let axis = 1; axis < strides.length; axis++) {
        addBeside(-strides[axis], from, to);
        addBeside(strides[axis], from, to);
      }
    };
    component.forEachRow(...component.owned(component.realNodes, component.ghost), (_node, start, length) =>
      forEachStretch(flags, start, start + length, addEdge),
    );
    pending.length = 0;
    for (const index of Int32Array.from(edge).sort()) if (index !== pending[pending.length - 1]) pending.push(index);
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
    const { mask } = component;
    const write = (own: number, from: number, to: number): unknown =>
      own & (Flag.active | Flag.read) && mask.fill(own & Flag.active ? PointKind.active : PointKind.fringe, from, to);
    component.forEachRow(...component.owned(component.realNodes), (_node, start, length) =>
      forEachStretch(flags, start, start + length, write),
    );
    fillHalos([component], () => mask);
    for (const [image, original] of this.images) mask[image] = mask[original];
  }

  /** Whether the footprint at an index may hold points that this rank owns. */
  bearsOnBlock(index: number): boolean {
    if (!(this.flags[index] & Flag.halo)) return true;
    const [first, last] = this.nearNodes;
    return this.component.node(index).every((value, axis) => value >= first[axis] && value <= last[axis]);
  }

  /** Gives the halo the flags that its owners have, and sets those that say what each index is. */
  private share(): void {
    const { component, flags, images } = this;
    const { division } = component;
    fillHalos([component], () => flags);
    for (const index of component.border.indices)
      flags[index] = (flags[index] & Flag.inRegion) | (images.has(index) ? Flag.image : Flag.ghost);
    for (const rank of division?.neighbours ?? []) {
      division?.forEachRowFrom(rank, (start, _owned, length) => {
        for (let index = start; index < start + length; index++) flags[index] |= Flag.halo;
      });
    }
  }

  /** Each stretch of points outside the region rules out those whose footprints reach it. */
  private markEligible(): void {
    const { component, flags } = this;
    const isBlocked = new Uint8Array(flags.length);
    const rows = footprintRows(component);
    forEachStretch(flags, 0, flags.length, (isInRegion, start, end) => {
      for (const { offset, reach } of isInRegion ? [] : rows)
        isBlocked.fill(1, Math.max(0, start + offset - reach), Math.max(0, end + offset + reach));
    });
    const mark = (blocked: number, from: number, to: number): unknown =>
      blocked || flags.fill(Flag.inRegion | Flag.eligible, from, to);
    component.forEachRow(component.firstNode, component.lastNode, (_node, start, length) =>
      forEachStretch(isBlocked, start, start + length, mark),
    );
  }

  private spoiltCorners(): Uint8Array {
    const flags = this.images.size > 0 ? this.flags.slice() : this.flags;
    for (const [image, original] of this.images) flags[image] = flags[original];
    const { strides, order } = this.component;
    const spoilt = dilate(flags, (own) => !(own & Flag.eligible), strides, -order, 0);
    return spoilt.fill(1, flags.length - this.stencil[this.stencil.length - 1]);
  }

  private wantedPoints(): Uint8Array | undefined {
    const { component } = this;
    const { axes } = component.mapping;
    if (!component.plan.wantedNear || !axes) return undefined;
    const wanted = new Uint8Array(component.length);
    const shifts = periodicShifts(component.periods, component.dimension);
    const balls = component.plan.wantedNear.flatMap(({ center, radius }) =>
      shifts.map((shift) => ({ center: center.map((value, axis) => value + shift[axis]), radius })),
    );
    for (const { center, radius } of balls) {
      const first = axes.map((axis, index) =>
        Math.max(component.firstNode[index], Math.ceil(axis.coordinate(center[index] - radius))),
      );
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
