import { range } from "../algebra/arrays.js";
import type { Component } from "./component.js";
import type { Overlap } from "./composite-grid.js";
import type { Donor } from "./donor-search.js";
import type { Frame } from "./frame.js";

/** For each point: the receiver's index, the donor's corner, the size ratio and the position. */
interface Group extends Pick<Overlap, "receiver" | "donor" | "rank"> {
  readonly records: number[];
}

/** Fringe points and their donors, in any order, to be sorted into overlaps. */
export class OverlapRecords {
  /** By receiver, and by the donor's block. */
  private readonly groups = new Map<Component, Map<Frame, Group>>();

  add(
    receiver: Component,
    index: number,
    donor: Component,
    rank: number,
    { corner, position, sizeRatio }: Pick<Donor, "corner" | "position" | "sizeRatio">,
  ): void {
    let byBlock = this.groups.get(receiver);
    if (!byBlock) this.groups.set(receiver, (byBlock = new Map()));
    const block = donor.division?.frames.get(rank) ?? donor;
    let group = byBlock.get(block);
    if (!group) byBlock.set(block, (group = { receiver, donor, rank, records: [] }));
    group.records.push(index, corner, sizeRatio);
    for (const along of position) group.records.push(along);
  }

  /** `keptOf` gives a test of which of a receiver's indices to keep. */
  overlaps(keptOf: (receiver: Component) => (index: number) => boolean = () => () => true): Overlap[] {
    const groups = [...this.groups.values()].flatMap((byBlock) => [...byBlock.values()]);
    return groups.flatMap(({ receiver, donor, rank, records }): Overlap[] => {
      const [{ dimension }, isKept] = [donor, keptOf(receiver)];
      const starts = range(records.length / (3 + dimension))
        .map((entry) => entry * (3 + dimension))
        .filter((start) => isKept(records[start]))
        .sort((first, second) => records[first] - records[second]);
      const [targets, corners] = [new Int32Array(starts.length), new Int32Array(starts.length)];
      const positions = new Float64Array(starts.length * dimension);
      let sizeRatio = 1;
      starts.forEach((start, entry) => {
        targets[entry] = records[start];
        corners[entry] = records[start + 1];
        sizeRatio = Math.max(sizeRatio, records[start + 2]);
        for (let axis = 0; axis < dimension; axis++) positions[entry * dimension + axis] = records[start + 3 + axis];
      });
      return starts.length > 0 ? [{ receiver, donor, rank, targets, corners, positions, sizeRatio }] : [];
    });
  }
}
