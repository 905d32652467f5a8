// The shapes of a case in which some bodies have materials.
import { planeZoning } from "../grid/zones/plane-zones.js";
import { solidZoning } from "../grid/zones/solid-zones.js";
import { buildZonedGrid, type Partition, type Zoning } from "../grid/zones/zoned-grid.js";
import { InputError } from "../runtime/errors.js";
import { planeScenery, type Scenery } from "./scenery.js";
import { solidScenery } from "./solid-scenery.js";
import { toPlaneZones, toSolidZones } from "./zones.js";

export function planeZones(...given: Parameters<typeof toPlaneZones>): Scenery {
  return zonedScenery(toPlaneZones(...given), planeScenery, planeZoning);
}

export function solidZones(...given: Parameters<typeof toSolidZones>): Scenery {
  return zonedScenery(toSolidZones(...given), solidScenery, solidZoning);
}

function zonedScenery<Shapes>(
  partition: Partition<Shapes>,
  sceneryOfZone: (scene: Shapes) => Scenery,
  zoning: Zoning<Shapes>,
): Scenery {
  const all = partition.zones.map(({ scene }) => sceneryOfZone(scene));
  const bounds = partition.box?.box ?? all[0].bounds;
  return {
    bounds,
    box: partition.box,
    curvedWalls: all.flatMap((one) => one.curvedWalls),
    junctions: all.flatMap((one) => one.junctions ?? []),
    check: () => all.forEach((one) => one.check()),
    survey: (settings) =>
      zoning
        .match(partition, { ...settings, caution: 0 })
        .map(({ scene, resolution }) => sceneryOfZone(scene).survey(resolution))
        .reduce((first, second) => ({
          curvedPoints: first.curvedPoints + second.curvedPoints,
          patchPoints: first.patchPoints + second.patchPoints,
          smallestCell: Math.min(first.smallestCell, second.smallestCell),
        })),
    build(settings, bytesPerPoint) {
      for (const one of all) one.check();
      return buildZonedGrid(partition, zoning, bounds, settings, bytesPerPoint);
    },
    forHermite() {
      const detail =
        "have materials, which Hermite's method does not take. Use finite differences, of an even grid.order.";
      throw new InputError(["bodies"], detail);
    },
  };
}
