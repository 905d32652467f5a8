import { Component } from "../component.js";
import { CompositeGrid, type Overlap } from "../composite-grid.js";
import type { Frame } from "../frame.js";
import { OverlapRecords } from "../overlap-records.js";
import type { Division } from "./division.js";
import { copyBlocks } from "./halos.js";

/** A divided grid on other blocks, which are given component by component. */
export function moveGrid(grid: CompositeGrid, divisions: readonly Division[]): CompositeGrid {
  const components = grid.components.map(({ plan, order, periods, zone, mask, division }, place) => {
    const moved = Object.assign(new Component(plan, order, periods, divisions[place]), { zone });
    copyBlocks(division as Division, mask, divisions[place], moved.mask, divisions[place].frames.keys());
    return moved;
  });
  const { region, bounds, layout, zones, backgrounds } = grid;
  const overlaps = moveOverlaps(grid, components, divisions);
  return new CompositeGrid(components, overlaps, [], region, bounds, layout, zones, backgrounds);
}

/** A fringe point goes to the rank that owns it, and its stencil to the one that owns the middle of that. */
function moveOverlaps(
  { components: old, overlaps, communicator, dimension, order }: CompositeGrid,
  components: readonly Component[],
  divisions: readonly Division[],
): Overlap[] {
  const parcels: number[][] = [];
  for (const { receiver, donor, rank, targets, corners, positions, sizeRatio } of overlaps) {
    const [to, from] = [old.indexOf(receiver), old.indexOf(donor)];
    const block = donor.division?.frames.get(rank) as Frame;
    targets.forEach((target, entry) => {
      const node = receiver.node(target);
      const middle = donor.wrap(block.node(corners[entry]).map((value) => value + order / 2));
      const [owner, holder] = [divisions[to].ownerOf(node), divisions[from].ownerOf(middle)];
      (parcels[owner] ??= []).push(
        ...[to, (divisions[to].frames.get(owner) as Frame).index(node), from, holder],
        ...[(divisions[from].frames.get(holder) as Frame).index(middle.map((value) => value - order / 2)), sizeRatio],
        ...positions.subarray(entry * dimension, (entry + 1) * dimension),
      );
    });
  }
  const records = new OverlapRecords();
  for (const parcel of communicator.trade(parcels.map((numbers) => Float64Array.from(numbers)))) {
    for (let at = 0; parcel && at < parcel.length; at += 6 + dimension) {
      const [to, index, from, holder, corner, sizeRatio, ...position] = parcel.subarray(at, at + 6 + dimension);
      records.add(components[to], index, components[from], holder, { corner, position, sizeRatio });
    }
  }
  return records.overlaps();
}
