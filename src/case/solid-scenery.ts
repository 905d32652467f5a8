import { buildSolidGrid } from "../grid/solid/build.js";
import { surveySolidGrid } from "../grid/solid/solid-grid.js";
import { checkSolids, type SolidScene } from "../grid/solid/solid-scene.js";
import { InputError } from "../runtime/errors.js";
import type { Scenery } from "./scenery.js";

export { toSolidScene } from "./solids.js";

export function solidScenery(scene: SolidScene): Scenery {
  return {
    bounds: scene.enclosure.box,
    box: scene.enclosure,
    curvedWalls: scene.walls.map((solid) => ({ wall: solid.wall, traces: (count) => solid.traces(count) })),
    check: () => checkSolids(scene),
    survey: (settings) => surveySolidGrid(scene, { ...settings, caution: 0 }),
    build: (settings, bytesPerPoint) => buildSolidGrid(scene, settings, bytesPerPoint),
    forHermite() {
      if (scene.enclosure.sides.flat().some(({ kind }) => kind === "absorbing"))
        throw new InputError(
          ["domain"],
          "has absorbing sides in three dimensions, and Hermite's method takes absorbing sides only in a plane. Use finite differences, of an even grid.order.",
        );
      if (scene.walls.length === 0) return { domain: scene.enclosure, bodies: [] };
      throw new InputError(
        scene.walls[0].path,
        "is a curved wall in three dimensions, where Hermite's method takes only an empty box. Use finite differences, of an even grid.order.",
      );
    },
  };
}
