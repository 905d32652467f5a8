// The shapes of a case, in two dimensions or three, as gridding and the planning of an accuracy see them.
import { range } from "../algebra/arrays.js";
import type { Box } from "../geometry/box.js";
import { boundsOf, buildAutomaticGrid, surveyAutomaticGrid } from "../grid/automatic/automatic-grid.js";
import type { Resolution } from "../grid/automatic/collar-profile.js";
import { checkScene, cornersOf, curvedWalls, type Scene, type SidedBox } from "../grid/automatic/scene.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import { InputError } from "../runtime/errors.js";
import type { WallList } from "./boundaries.js";
import { families } from "./on-demand.js";
import type { GeometrySettings } from "./schema/geometry.js";
import { toScene } from "./shapes.js";

type Settings = Omit<Resolution, "caution">;

/** Points along a line, about `step` apart. */
export interface Trace {
  readonly points: readonly (readonly number[])[];
  readonly step: number;
}

export interface Scenery {
  readonly bounds: Box;
  /** If the domain has flat sides. */
  readonly box: SidedBox | undefined;
  /** The number of each curved wall, and lines of some points along it. */
  readonly curvedWalls: readonly { readonly wall: number; traces(count: number): Trace[] }[];
  /** Where a curved wall meets a flat one. It is undefined if each curved wall stands clear of the box. */
  readonly junctions?: readonly (readonly number[])[];
  /** Refuses shapes that cannot be gridded at any spacing. */
  check(): void;
  /** What the walls would add to the background. */
  survey(settings: Settings): ReturnType<typeof surveyAutomaticGrid>;
  build(settings: Settings, bytesPerPoint?: number): CompositeGrid;
  /** The same shapes, unless Hermite's method has no grid for them. */
  forHermite(): Scene;
}

/** `notes` collects the choices that were made for the user. */
export function sceneryOf(
  { domain, bodies = [], solids }: GeometrySettings,
  walls: WallList,
  notes: string[],
): Scenery {
  if (solids?.bodies.some(({ material }) => material)) return families.zones.module.solidZones(solids, walls, notes);
  if (domain && bodies.some(({ material }) => material))
    return families.zones.module.planeZones(domain, bodies, walls, notes);
  if (solids) {
    const { solidScenery, toSolidScene } = families.solids.module;
    return solidScenery(toSolidScene(solids, walls, notes));
  }
  if (domain) return planeScenery(toScene(domain, bodies, walls, notes));
  throw new InputError(
    ["domain"],
    "is missing. Give a shape, as in { shape: box, min: [0, 0], max: [1, 1], boundary: dirichlet }.",
  );
}

export function planeScenery(scene: Scene): Scenery {
  return {
    bounds: boundsOf(scene),
    box: "box" in scene.domain ? scene.domain : undefined,
    curvedWalls: curvedWalls(scene).map(({ shape, wall }) => ({
      wall,
      traces(count) {
        const step = shape.perimeter / (count - 1);
        return [
          {
            step,
            points: range(count)
              .map((index) => shape.at(index * step))
              .map(({ x, y }) => [x, y]),
          },
        ];
      },
    })),
    junctions: scene.flats && cornersOf(scene),
    check: () => checkScene(scene),
    survey: (settings) => surveyAutomaticGrid(scene, settings),
    build: (settings, bytesPerPoint) => buildAutomaticGrid(scene, settings, bytesPerPoint),
    forHermite: () => scene,
  };
}
