// Plane waves among walls that leave through absorbing sides. Such a wall is lit for ever, and what it reflects from
// beyond the box would never come in through a layer. So the plane waves must already hold that reflection, or meet the
// wall head on, or not feel it.
import { extent } from "../../algebra/arrays.js";
import type { Box } from "../../geometry/box.js";
import { hasLayer, type Side } from "../../grid/component.js";
import type { CompositeGrid, Exit } from "../../grid/composite-grid.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import { formatNumber, formatPath, InputError, type KeyPath } from "../../runtime/errors.js";
import { Frame } from "../../grid/frame.js";

/** Two levels are one if they differ by no more than this many radians of the wave. */
const samePhase = 1e-6;

/** A cosine this small is that of a right angle. */
const grazing = 1e-9;

export interface Reflectors {
  readonly sides: readonly (readonly Side[])[];
  readonly bounds: Box;
  /** The exits that the sides do not stand for. */
  readonly exits: readonly Exit[];
}

/** A box's sides. If the only walls that leave are the two ends of a level ground, that takes the place of one. */
export function reflectorsOf(grid: CompositeGrid, sides: Reflectors["sides"], wavenumber: number): Reflectors {
  const { bounds, layout: { exits = [] } = {} } = grid;
  if (exits.length === 0) return { sides, bounds, exits };
  const [{ axis, facing, wall }] = exits;
  const [low, high] = extent(exits.map(({ level }) => level));
  const isGround =
    (high - low) * wavenumber <= samePhase &&
    exits.every((exit) => exit.axis === axis && exit.facing === facing && exit.wall === wall) &&
    exits.length === sides[axis].filter(({ kind }) => kind === "absorbing").length;
  if (!isGround) return { sides, bounds, exits };
  const [across, behind] = [1 - axis, facing > 0 ? "min" : "max"] as const;
  return {
    sides: sides.with(across, sides[across].with(facing > 0 ? 0 : 1, { kind: "wall", wall })),
    bounds: { ...bounds, [behind]: bounds[behind].with(across, (low + high) / 2) },
    exits: [],
  };
}

/** Refuses a plane wave that a wall would reflect into the box from beyond it. */
export function requireClearExits(
  exits: readonly Exit[],
  walls: readonly WallCondition[],
  direction: readonly number[],
  path: KeyPath,
): void {
  const lit = exits.find(({ axis, wall }) => {
    const isHard = walls[wall].value === 0 && !walls[wall].admittance;
    return Math.abs(direction[axis]) > grazing && !(isHard && Math.abs(direction[1 - axis]) <= grazing);
  });
  if (!lit) return;
  const [along, across] = lit.axis ? ["y", "x"] : ["x", "y"];
  const owner = formatPath(walls[lit.wall].data.path.slice(0, 2));
  throw new InputError(
    path,
    `the wall of ${owner} goes on for ever beyond ${along}${lit.end ? "max" : "min"}, at ${across} = ${formatNumber(lit.level)}, and a plane wave from this direction would be reflected into the box from out there. ` +
      `Send the wave along ${across}, use a source, or end the wall within the box. A ground may also leave at one level on both sides.`,
  );
}

/** Whether any wall crosses an absorbing side, so that what leaves cannot be read along those. */
export function crossesOpenSide({ components, bounds }: CompositeGrid): boolean {
  return components.some((component) => {
    const { mapping, plan, order } = component;
    if (!mapping.axes && hasLayer(plan)) return true;
    if (mapping.axes || !plan.openSides || component.dimension !== 2) return false;
    const { firstNode, lastNode } = new Frame(plan, order);
    const { min, max } = component.boundsOf(firstNode, lastNode.with(1, 0));
    return plan.openSides.some(
      ([before, after], axis) => (before && min[axis] < bounds.min[axis]) || (after && max[axis] > bounds.max[axis]),
    );
  });
}
