import { forEachNode, modulo, range } from "../../algebra/arrays.js";
import { type Box, boxContains, enclose } from "../../geometry/box.js";
import { invertMapping, type MappingInverse } from "../../geometry/mapping-inverse.js";
import { acrossPeriods, type Period, periodicShifts } from "../../geometry/periods.js";
import type { Communicator } from "../../runtime/communicator.js";
import type { ComponentPlan } from "../component.js";
import { commonNodes, Frame, type NodeBox, noNodes } from "../frame.js";

/** The inverse of a block finds only the places that the block owns. Its bounds are the whole component's. */
export interface BlockInverse extends MappingInverse {
  /** Adds each rank whose block may own a place to a set. */
  addRanksAt?(point: ArrayLike<number>, ranks: Set<number>): void;
}

/** An inverse that searches needs so many lines of nodes beyond those of its block. */
const searchMargin = 3;

/** How one component is cut into blocks. A rank has one block of it, or none. */
export class Division {
  /** By rank, of those that have a block. */
  readonly frames = new Map<number, Frame>();
  /** This rank's block, which may be empty. */
  readonly own: NodeBox;
  /** A box in space around each rank's block. */
  private readonly bounds: readonly (Box | undefined)[];
  private cachedNeighbours: number[] | undefined;
  private cachedNear: number[] | undefined;

  constructor(
    readonly communicator: Communicator,
    private readonly plan: ComponentPlan,
    order: number,
    blocks: ReadonlyMap<number, NodeBox>,
  ) {
    for (const [rank, block] of blocks) this.frames.set(rank, new Frame(plan, order, block));
    this.own = blocks.get(communicator.rank) ?? noNodes(plan.cells.length);
    const [first, last] = this.own.map((corner, end) => corner.map((value) => value + 2 * end - 1));
    this.bounds = communicator.gather(this.frames.get(communicator.rank)?.boundsOf(first, last));
  }

  /** The other ranks whose blocks reach this one's halo. This one reaches theirs. */
  get neighbours(): readonly number[] {
    const own = this.frames.get(this.communicator.rank);
    return (this.cachedNeighbours ??= [...this.frames].flatMap(([rank, other]) =>
      own && other !== own && sharedSpans(own, other).every((spans) => spans.length > 0) ? [rank] : [],
    ));
  }

  /** The other ranks that may store some of the same nodes as this one. */
  get near(): readonly number[] {
    const own = this.frames.get(this.communicator.rank);
    const meets = ({ storedNodes }: Frame): boolean => {
      if (!own) return false;
      const [first, last] = commonNodes(own.storedNodes, storedNodes);
      return first.every((value, axis) => own.isPeriodic(axis) || value <= last[axis]);
    };
    return (this.cachedNear ??= [...this.frames].flatMap(([rank, other]) =>
      other !== own && meets(other) ? [rank] : [],
    ));
  }

  /** The rank that owns the node nearest some coordinates. */
  ownerOf(coordinates: ArrayLike<number>): number {
    for (const [rank, frame] of this.frames) if (frame.owns(coordinates)) return rank;
    throw new Error("A component's blocks leave out a node.");
  }

  /** Visits each row of nodes that this rank stores and another owns, with its index on both. */
  forEachRowFrom(rank: number, visit: RowVisitor): void {
    forEachSharedRow(this.frames.get(this.communicator.rank), this.frames.get(rank), visit);
  }

  /** Visits each row of nodes that another rank stores and this one owns in a division, by default this. */
  forEachRowFor(rank: number, visit: RowVisitor, { frames }: Division = this): void {
    forEachSharedRow(this.frames.get(rank), frames.get(this.communicator.rank), visit);
  }

  inverse(periods: readonly Period[]): BlockInverse {
    const { mapping, cells } = this.plan;
    const own = this.frames.get(this.communicator.rank);
    const isKnown = mapping.axes !== undefined || mapping.inverse !== undefined;
    const inverse = acrossPeriods(isKnown ? invertMapping(mapping, cells) : this.search(own), mapping, periods);
    const [found, copy] = range(2).map(() => new Float64Array(cells.length));
    const shifts = periodicShifts(periods, cells.length);
    return {
      bounds: inverse.bounds,
      estimate(point, coordinates) {
        const size = own ? inverse.estimate(point, coordinates) : 0;
        return size && own?.owns(coordinates) ? size : 0;
      },
      refine: (point, coordinates) => inverse.refine(point, coordinates),
      addRanksAt: (point, ranks) => {
        if (isKnown) return void (inverse.estimate(point, found) && ranks.add(this.ownerOf(found)));
        if (!boxContains(inverse.bounds, point)) return;
        for (const shift of shifts) {
          for (let axis = 0; axis < copy.length; axis++) copy[axis] = point[axis] + shift[axis];
          for (const rank of this.frames.keys()) if (boxContains(this.bounds[rank] as Box, copy)) ranks.add(rank);
        }
      },
    };
  }

  /** An inverse that searches one block. It has the nodes under the coordinates that the whole has, so it finds the same bits. */
  private search(own: Frame | undefined): MappingInverse {
    const { mapping, cells } = this.plan;
    const bounds = enclose(this.bounds.flatMap((box) => box ?? []));
    if (!own) return { bounds, estimate: () => 0, refine: () => false };
    const lines = cells.map((count, axis) => {
      const [first, last] = [own.firstNode[axis] - searchMargin, own.lastNode[axis] + searchMargin];
      return range(count + 1).filter((line) =>
        own.isPeriodic(axis) ? modulo(line - first, count) <= last - first : line >= first && line <= last,
      );
    });
    const inverse = invertMapping(mapping, cells, lines);
    return { bounds, estimate: inverse.estimate.bind(inverse), refine: inverse.refine.bind(inverse) };
  }
}

/** Takes a row's first index where it is stored, the same where it is owned, and its length. */
export type RowVisitor = (stored: number, owned: number, length: number) => void;

/** Coordinates from `first` to `last`, which are `shift` more than those of the nodes that they stand for. */
interface Span {
  readonly first: number;
  readonly last: number;
  readonly shift: number;
}

/** Axis by axis, where one block stores nodes that another owns, or their periodic images. */
function sharedSpans(storer: Frame, owner: Frame): Span[][] {
  const [[least, most], [first, last]] = [storer.storedNodes, owner.owned(owner.storedNodes)];
  return storer.cells.map((period, axis) => {
    const isPeriodic = storer.isPeriodic(axis);
    const [from, to] = isPeriodic ? [owner.firstNode[axis], owner.lastNode[axis]] : [first[axis], last[axis]];
    const [firstLap, lastLap] = [least, most].map((corner) => (isPeriodic ? Math.floor(corner[axis] / period) : 0));
    return range(lastLap - firstLap + 1)
      .map((lap) => (firstLap + lap) * period)
      .map((shift) => ({ first: Math.max(least[axis], from + shift), last: Math.min(most[axis], to + shift), shift }))
      .filter((span) => span.first <= span.last);
  });
}

function forEachSharedRow(storer: Frame | undefined, owner: Frame | undefined, visit: RowVisitor): void {
  if (!storer || !owner) return;
  const spans = sharedSpans(storer, owner);
  forEachNode(
    spans.map(() => 0),
    spans.map(({ length }) => length - 1),
    (choice) => {
      const chosen = choice.map((place, axis) => spans[axis][place]);
      storer.forEachRow(
        chosen.map(({ first }) => first),
        chosen.map(({ last }) => last),
        (node, index, length) => {
          for (let axis = 0; axis < node.length; axis++) node[axis] -= chosen[axis].shift;
          visit(index, owner.index(node), length);
        },
      );
    },
  );
}
