import { type Box, boxContains } from "../../geometry/box.js";
import type { CurvedWall } from "../../geometry/curved-wall.js";
import { periodicShifts } from "../../geometry/periods.js";
import { encircles, findCrossing } from "../../geometry/polyline.js";
import { formatPath, formatPoint, InputError } from "../../runtime/errors.js";
import type { Side } from "../component.js";

/** A box and what lies beyond each of its sides, as [axis][end]. */
export interface SidedBox {
  readonly box: Box;
  readonly sides: readonly (readonly Side[])[];
}

/** The shifts under which a domain repeats, the first of which is none. */
export function shiftsOf(domain: SidedBox | undefined): number[][] {
  const periods = domain?.box.min.flatMap((start, axis) =>
    domain.sides[axis][0].kind === "periodic" ? [{ axis, start, length: domain.box.max[axis] - start }] : [],
  );
  return periodicShifts(periods ?? [], 2);
}

/** A curved wall, and the number under which its condition is kept. */
export interface NumberedWall {
  readonly shape: CurvedWall;
  readonly wall: number;
  /** Whether it is a body with a Neumann or Robin condition. */
  readonly isHardBody: boolean;
}

/** The shapes to be gridded: a domain, and bodies inside it. */
export interface Scene {
  readonly domain: SidedBox | NumberedWall;
  readonly bodies: readonly NumberedWall[];
}

/** The scene's curved walls, the domain's first. */
export function curvedWalls({ domain, bodies }: Scene): readonly NumberedWall[] {
  return "shape" in domain ? [domain, ...bodies] : bodies;
}

/** Refuses walls that cross or touch, and bodies that are not in the open part of the domain. */
export function checkScene(scene: Scene): void {
  const shapes = curvedWalls(scene).map(({ shape }) => shape);
  const polylines = shapes.map((shape) => shape.polyline);
  const crossing = findCrossing(polylines);
  if (crossing) {
    const [first, second] = crossing.between.map((index) => shapes[index]);
    const place = formatPoint(crossing.at);
    throw new InputError(
      second.path,
      first === second
        ? `the shape crosses itself at ${place}. Give a curve that goes round once without meeting itself.`
        : `the shape meets ${formatPath(first.path)} at ${place}. Walls may not cross or touch: leave a gap between them.`,
    );
  }
  const { domain } = scene;
  const firstBody = shapes.length - scene.bodies.length;
  const bounds = shapes.map((shape) => shape.bounds);
  for (const { shape } of scene.bodies) {
    const { x, y } = shape.samples[0];
    const isOutside = (point: number[]): boolean =>
      "box" in domain && point.some((value, axis) => value <= domain.box.min[axis] || value >= domain.box.max[axis]);
    const outside =
      "box" in domain
        ? shape.samples.find((point) => isOutside([point.x, point.y]))
        : !encircles(polylines[0], x, y) && { x, y };
    if (outside) {
      const place = formatPoint([outside.x, outside.y]);
      throw new InputError(
        shape.path,
        `the body is not inside the domain at ${place}. Move it in, or enlarge the domain.`,
      );
    }
    const around = shapes.find(
      (other, index) =>
        index >= firstBody &&
        other !== shape &&
        boxContains(bounds[index], [x, y]) &&
        encircles(polylines[index], x, y),
    );
    if (around)
      throw new InputError(
        shape.path,
        `the body lies inside ${formatPath(around.path)}, where no wave reaches. Remove or move it.`,
      );
  }
}
