// Shapes in, a composite grid out: a Cartesian background, a collar on each curved wall, and patches between.
import { extent } from "../../algebra/arrays.js";
import { type Box, enclose, widen } from "../../geometry/box.js";
import { boundsOfPoints } from "../../geometry/curved-wall.js";
import { formatPath, InputError } from "../../runtime/errors.js";
import { coarseOrder } from "../coarsening.js";
import type { ComponentPlan } from "../component.js";
import type { CompositeGrid, Layout, WallPlans } from "../composite-grid.js";
import { connect } from "../connectivity.js";
import { largestSizeRatio } from "../donor-search.js";
import { findFault, GridError, roundSpacingDown, uncuredFault } from "../grid-error.js";
import { refuseOversizedBox, refuseOversizedPlans, storedPoints } from "../size-limit.js";
import { backgroundOfBox, backgroundWithin } from "./background.js";
import { exitsOf } from "./channels.js";
import { type Collar, layCollar } from "./collar.js";
import { CollarMapping } from "./collar-mapping.js";
import type { Resolution } from "./collar-profile.js";
import { sizeCollars } from "./collar-sizing.js";
import { regionWithin } from "./cut-box.js";
import { endTails, type Strip } from "./exits.js";
import { planPatches } from "./patches.js";
import { checkScene, curvedWalls, type Scene } from "./scene.js";
import { planStrip } from "./strips.js";

/** Collars outrank patches of every level, and are equals among themselves. */
const collarPriority = 100;

/** A grid with a fault, or with unlike cells across an overlap, is built again with each of these changes in turn. */
export const retreats: readonly Partial<Resolution>[] = [{ isStraight: true }, { caution: 1 }, { caution: 2 }];

/** How far sizes count on marching, at first and after each setback. After these, lines are straight. */
const reliancesOnMarching = [1, 0.4];

/** The cells that follow bends grow with the spacing of multigrid's levels, until the wall resolution is this. */
const leastWallResolution = 0.35;

/** Finer spacings are tried, to find one to suggest, only up to this many points. */
const trialPointLimit = 500_000;

export function boundsOf(scene: Scene): Box {
  if ("box" in scene.domain) return scene.domain.box;
  return boundsOfPoints(curvedWalls(scene).flatMap(({ shape, isRoom }) => (isRoom ? shape.samples : [])));
}

/** About this share of a patch's box is active. */
const activeShareOfPatch = 0.3;

/** What the walls of a checked scene would add to its background, at a fraction of the cost of building the grid. */
export function surveyAutomaticGrid(
  scene: Scene,
  settings: Omit<Resolution, "caution">,
): { curvedPoints: number; patchPoints: number; smallestCell: number } {
  const [box, resolution] = ["box" in scene.domain ? scene.domain : undefined, { ...settings, caution: 0 }];
  const { collars } = layCollars(scene, resolution);
  return {
    curvedPoints: collars.reduce((sum, { columns, profile }) => sum + columns.length * profile.outerLine, 0),
    patchPoints: activeShareOfPatch * storedPoints(planPatches(collars, box, resolution), settings.order),
    smallestCell: extent(collars.flatMap(({ columns }) => columns.map(({ size }) => size)))[0],
  };
}

export function buildAutomaticGrid(
  scene: Scene,
  settings: Omit<Resolution, "caution">,
  bytesPerPoint?: number,
): CompositeGrid {
  const { spacing, order } = settings;
  const bounds = boundsOf(scene);
  refuseOversizedBox(bounds, settings, bytesPerPoint);
  checkScene(scene);

  const plan = (change: Partial<Resolution>): Planned =>
    planComponents(scene, bounds, { ...settings, caution: 0, ...change });
  const build = (planned: Planned): CompositeGrid => {
    refuseOversizedPlans(planned.plans, order, bytesPerPoint, spacing);
    return connectPlanned(scene, settings, planned);
  };
  const first = build(plan({}));
  const fault = findFault(first);
  let best = fault ? undefined : first;
  const isMarched = first.components.some(({ mapping }) => mapping instanceof CollarMapping && mapping.isMarched);
  for (const change of retreats.filter(({ isStraight }) => isMarched || !isStraight)) {
    if (best && best.sizeRatio <= largestSizeRatio) break;
    const grid = unlessRefused(() => build(plan(change)));
    if (grid && !findFault(grid) && grid.sizeRatio < (best?.sizeRatio ?? Infinity)) best = grid;
  }
  if (best || !fault) return best ?? first;

  for (const fraction of [0.7, 0.5, 0.35, 0.25]) {
    const finer = roundSpacingDown(fraction * spacing);
    const planned = plan({ spacing: finer });
    if (storedPoints(planned.plans, order) > trialPointLimit) break;
    if (!findFault(build(planned)))
      throw new GridError(["grid", "spacing"], fault, `A spacing of ${finer} works.`, finer);
  }
  throw uncuredFault(fault, spacing / 2);
}

export function connectPlanned(
  scene: Scene,
  settings: Omit<Resolution, "caution">,
  { plans, region }: Planned,
): CompositeGrid {
  const layout = { background: plans[0], refit: refitOf(scene, settings), exits: exitsOf(scene.bodies) };
  return connect(plans, settings.order, boundsOf(scene), layout, region);
}

/** A more cautious grid has smaller cells and more of them, which may take it past a limit. */
export function unlessRefused(build: () => CompositeGrid): CompositeGrid | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function refitOf(scene: Scene, finest: Omit<Resolution, "caution">): Layout["refit"] {
  return (spacing, caution) => {
    const wallResolution = Math.max(leastWallResolution, (finest.wallResolution * finest.spacing) / spacing);
    return planAlongWalls(scene, { spacing, order: coarseOrder, wallResolution, caution, isCoarseLevel: true });
  };
}

type Planned = ReturnType<NonNullable<WallPlans["finish"]>>;

export function planComponents(scene: Scene, bounds: Box, resolution: Resolution): Planned {
  const { domain } = scene;
  const { plans, covered, finish } = planAlongWalls(scene, resolution);
  const background =
    "box" in domain ? backgroundOfBox(domain, covered, resolution) : backgroundWithin(bounds, resolution.spacing);
  const rest = finish?.(background);
  return { plans: [background, ...plans, ...(rest?.plans ?? [])], region: rest?.region };
}

/** A wall on which marching gives poor cells is sized again, to count on it less. */
export function layCollars(scene: Scene, resolution: Resolution): { collars: Collar[]; strips: Strip[] } {
  const walls = curvedWalls(scene);
  const box = "box" in scene.domain ? scene.domain : undefined;
  const setbacks = new Map(
    walls.map(({ shape }) => [shape, resolution.isStraight || resolution.caution > 0 ? Infinity : 0]),
  );
  for (;;) {
    const all = sizeCollars(walls, box, resolution, (wall) => reliancesOnMarching[setbacks.get(wall) ?? 0] ?? 0);
    const { sized, strips } = endTails(all, walls, box, resolution);
    const collars = sized.map((one, index) =>
      layCollar(one, walls[index].shared?.isAgreed ? walls[index].shared.marks : undefined),
    );
    if (collars.every(({ isSound }) => isSound)) return { collars, strips };
    for (const { wall, isSound } of collars) if (!isSound) setbacks.set(wall, (setbacks.get(wall) ?? 0) + 1);
  }
}

/** The patches, the collars and the strips. */
export function planAlongWalls(scene: Scene, resolution: Resolution): WallPlans {
  const walls = curvedWalls(scene);
  const box = "box" in scene.domain ? scene.domain : undefined;
  const { collars, strips } = layCollars(scene, resolution);
  const openSides = box?.sides.map((ends) => ends.map(({ kind }) => kind === "absorbing"));
  const names = distinctNames(walls.map(({ shape }) => `${formatPath(shape.path)} collar`));
  const collarPlans = collars.map(({ mapping, cells, profile, wall: { ends } }, index): ComponentPlan => ({
    name: names[index],
    priority: collarPriority,
    mapping,
    openSides,
    cells: [cells, profile.lines],
    sides: [
      ends?.map(({ kind, axis, end }) => (kind === "corner" && box ? box.sides[axis][end] : { kind: "overlap" })) ?? [
        { kind: "periodic" },
        { kind: "periodic" },
      ],
      [{ kind: "wall", wall: walls[index].wall }, { kind: "overlap" }],
    ],
  }));
  const patches = planPatches(collars, box, resolution).map((patch) => ({ ...patch, openSides }));
  const covered = [
    ...collars.map(({ columns, profile }) => {
      const widest = columns.reduce((size, column) => Math.max(size, column.size), 0);
      return widen(boundsOfPoints(columns), widest * profile.depth(profile.outerLine));
    }),
    ...patches.map(({ mapping, cells }) => {
      const corner = (node: readonly number[]): number[] =>
        node.map((value, axis) => mapping.axes?.[axis].position(value) ?? 0);
      return { min: corner(cells.map(() => 0)), max: corner(cells) };
    }),
    ...strips.map((strip) => strip.covered),
  ];
  const plans = [...patches, ...collarPlans];
  if (covered.length === 0) return { plans, covered: undefined };
  const { flats } = scene;
  const all = enclose(covered);
  if (!box || !flats) return { plans, covered: all };
  const finish = (background: ComponentPlan): Planned => ({
    plans: strips.map((strip) => ({
      ...planStrip(strip, box, background, resolution),
      priority: collarPriority - 1,
      openSides,
    })),
    region: regionWithin(box, flats, collars, all, background),
  });
  return { plans, covered: all, finish };
}

/** Names that repeat are numbered. */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} ${counts.get(name)}`;
  });
}
