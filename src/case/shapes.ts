// From the shapes of a case to a scene that can be gridded.
import type { Box } from "../geometry/box.js";
import { CurvedWall } from "../geometry/curved-wall.js";
import { type Curve, ellipseCurve, formulaCurve } from "../geometry/curves.js";
import { roundedPolygon } from "../geometry/rounded-polygon.js";
import type { NumberedWall, Scene, SidedBox } from "../grid/automatic/scene.js";
import { formatPath, formatPoint, InputError, type KeyPath } from "../runtime/errors.js";
import type { GivenSide, WallList } from "./boundaries.js";
import { toFormula } from "./expressions/formulas.js";
import { type BodySettings, boxSideNames, type DomainSettings } from "./schema/geometry.js";

/** `notes` collects the choices that were made for the user. */
export function toScene(
  domain: DomainSettings,
  bodies: readonly BodySettings[],
  walls: WallList,
  notes: string[],
): Scene {
  const curved = (settings: BodySettings, region: "inside" | "outside", path: KeyPath): NumberedWall => ({
    shape: new CurvedWall(toCurve(settings, path, notes), region, path),
    wall: walls.add(settings.boundary, [...path, "boundary"]),
    isHardBody: region === "outside" && settings.boundary.type !== "dirichlet",
  });
  return {
    domain: domain.shape === "box" ? toSidedBox(domain, walls) : curved(domain, "inside", ["domain"]),
    bodies: bodies.map((body, index) => curved(body, "outside", ["bodies", index])),
  };
}

export function checkBox({ min, max }: Box, path: KeyPath): Box {
  if (min.every((least, axis) => least < max[axis])) return { min, max };
  throw new InputError(
    [...path, "max"],
    `${formatPoint(max)} must be greater than min, ${formatPoint(min)}, along every axis.`,
  );
}

function toSidedBox(domain: Extract<DomainSettings, { shape: "box" }>, walls: WallList): SidedBox {
  const { boundary } = domain;
  const given = (name: (typeof boxSideNames)[number][number]): GivenSide => {
    if (domain[name]) return [domain[name], ["domain", name]];
    if (boundary && "type" in boundary) return [boundary, ["domain", "boundary"]];
    if (boundary?.[name]) return [boundary[name], ["domain", "boundary", name]];
    const missing = boundary ? `has no entry for ${name}. Each side must be` : "is missing. It must be";
    throw new InputError(
      ["domain", "boundary"],
      `${missing} one of dirichlet, neumann, robin, impedance, absorbing, periodic.`,
    );
  };
  const box = checkBox(domain, ["domain"]);
  return {
    box,
    sides: walls.box(
      box,
      boxSideNames.map((names) => names.map(given)),
    ),
  };
}

function toCurve(settings: BodySettings, path: KeyPath, notes: string[]): Curve {
  if (settings.shape === "circle") return ellipseCurve(settings.center, [settings.radius, settings.radius], 0);
  if (settings.shape === "ellipse")
    return ellipseCurve(settings.center, settings.radii, ((settings.angle ?? 0) * Math.PI) / 180);
  if (settings.shape === "curve")
    return formulaCurve(toFormula(settings.x, [...path, "x"]), toFormula(settings.y, [...path, "y"]), path);
  const points = settings.shape === "polygon" ? settings.points : cornersOf(checkBox(settings, path));
  const { curve, cornerRadius } = roundedPolygon(points, settings.cornerRadius, path);
  if (settings.cornerRadius === undefined)
    notes.push(
      `The corners of ${formatPath(path)} are rounded to a radius of ${cornerRadius}. Set cornerRadius to change that.`,
    );
  return curve;
}

function cornersOf({ min, max }: Box): (readonly number[])[] {
  return [min, [max[0], min[1]], max, [min[0], max[1]]];
}
