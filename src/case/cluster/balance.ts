import { forEachNode } from "../../algebra/arrays.js";
import { PointKind } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Frame, haloLayers, type NodeBox } from "../../grid/frame.js";
import type { CostMap } from "../../grid/ranks/cost-map.js";
import type { Dealer } from "../../grid/ranks/dealer.js";
import { wallSidesOf } from "../../grid/zones/interfaces.js";
import { findRuns } from "../../operators/runs.js";
import { costsOn } from "../../solvers/implicit/partition.js";
import { mismatchedCheckpoint } from "../checkpoints/checkpoint.js";
import { Grid } from "../grid.js";

/** With its damping, a point that has a stored stencil costs this many of those. Constraints are applied twice a step. */
const repeats = { stored: 2, constraints: 2 };

/** A grid on blocks whose steps should take equally long or, for a run that is resumed, on those of its checkpoint. */
export function balanced(dealer: Dealer, { composite, walls, notes }: Grid, saved?: readonly NodeBox[]): Grid {
  const moved = saved
    ? dealer.restore(composite, saved)
    : dealer.balance(composite, (maps) => addCosts(composite, maps));
  if (!moved) throw mismatchedCheckpoint("its blocks are not those of this grid");
  return new Grid(moved, walls, [...notes, ...adviseOnShares(moved)]);
}

/** On ranks that are left idle. */
function adviseOnShares({ communicator, components }: CompositeGrid): string[] {
  const holders = new Set(components.flatMap(({ division }) => [...(division?.frames.keys() ?? [])]));
  if (holders.size === communicator.size) return [];
  const layers = 2 * haloLayers(components[0].order);
  return [
    `Only ${holders.size} of the ${communicator.size} ranks could be given a part of the grid. A block is at least about ${layers} cells across, and no cut runs along an interface. Use fewer ranks.`,
  ];
}

function addCosts(grid: CompositeGrid, maps: readonly CostMap[]): void {
  const { components, overlaps, order } = grid;
  const costOf = (kind: "constant" | "stored" | "fringe" | "wall"): number => costsOn(grid)[kind][order / 2 - 1];
  components.forEach((component, place) => {
    const [map, areConstant] = [maps[place], component.mapping.axes !== undefined];
    const runs = findRuns({ component, areConstant, areAlikeAlongRows: false }, []);
    for (const { node, length } of runs.constant) map.add(node, length, costOf("constant"));
    for (const { node, length } of runs.stored) map.add(node, length, repeats.stored * costOf("stored"));
    for (const { axis, end } of areConstant ? [] : wallSidesOf([component])) {
      forEachNode(...component.nodesOn(axis, end), (node) => {
        if (component.mask[component.index(node)] !== PointKind.unused)
          map.add(node, 1, repeats.constraints * costOf("wall"));
      });
    }
  });
  // A value is interpolated by the rank that has its donor.
  for (const { donor, rank, corners } of overlaps) {
    const [map, block] = [maps[components.indexOf(donor)], donor.division?.frames.get(rank) as Frame];
    for (const corner of corners) {
      const middle = donor.wrap(block.node(corner).map((value) => value + order / 2));
      map.add(middle, 1, repeats.constraints * costOf("fringe"));
    }
  }
}
