// Where a collar is much finer than the background, nested Cartesian patches step between the two.
import { clamp } from "../../algebra/arrays.js";
import { type Box, boxesMeet, enclose, move, widen } from "../../geometry/box.js";
import { CartesianAxis, cartesianMapping } from "../../geometry/mapping.js";
import type { ComponentPlan, Side } from "../component.js";
import { ghostLayers } from "../frame.js";
import type { Collar } from "./collar.js";
import { cartesianClearance, levelRatio, type Resolution } from "./collar-profile.js";
import { shiftsOf, type SidedBox } from "./scene.js";

interface Ball {
  readonly center: readonly number[];
  readonly radius: number;
}

/** The patches of every level, coarsest first. A patch's priority is its level. */
export function planPatches(
  collars: readonly Collar[],
  walls: SidedBox | undefined,
  resolution: Resolution,
): ComponentPlan[] {
  const { order } = resolution;
  const clearance = cartesianClearance(order);
  const columns = collars
    .filter((collar) => collar.needsPatches)
    .flatMap(({ columns, profile }) =>
      columns.map((column) => ({ column, level: profile.levelFor(column.size, column.curvature) })),
    );
  const plans: ComponentPlan[] = [];
  for (let level = 1; ; level++) {
    const coarser = resolution.spacing / levelRatio ** (level - 1);
    const spacing = coarser / levelRatio;
    // The coarser level needs its clearance from the wall. Where the collar is too fine to donate to it at all, it
    // needs the clearance of every finer level on top of that.
    const balls = columns
      .filter((entry) => entry.level >= level)
      .map(({ column: { x, y, size } }): Ball => {
        const fineness = clamp((0.82 - size / coarser) / 0.5, 0, 1);
        return { center: [x, y], radius: clearance * coarser * (1 + fineness / (levelRatio - 1)) };
      });
    if (balls.length === 0) return plans;
    const margin = (2 * clearance + ghostLayers(order)) * spacing;
    plans.push(...patchesOfLevel(level, balls, margin, walls, resolution));
  }
}

/** The patches of one level that are wanted within some balls, and reach a margin beyond them. */
export function patchesOfLevel(
  level: number,
  balls: readonly Ball[],
  margin: number,
  walls: SidedBox | undefined,
  { spacing, order }: Pick<Resolution, "spacing" | "order">,
): ComponentPlan[] {
  return cluster(balls, margin, shiftsOf(walls)).map(({ box, members }, index) => ({
    name: `patch ${level}.${index + 1}`,
    priority: level,
    wantedNear: members,
    ...fitToWalls(box, spacing / levelRatio ** level, order, walls),
  }));
}

/** Groups balls into boxes that do not meet, even when moved by one of the periodic `shifts`. */
function cluster(
  balls: readonly Ball[],
  margin: number,
  shifts: readonly (readonly number[])[],
): { box: Box; members: Ball[] }[] {
  const clusters: { box: Box; members: Ball[] }[] = [];
  for (const ball of balls) {
    let growing = { box: widen({ min: ball.center, max: ball.center }, ball.radius + margin), members: [ball] };
    for (let position = clusters.length - 1; position >= 0; position--) {
      const { box, members } = clusters[position];
      const copy = shifts.map((shift) => move(growing.box, shift)).find((moved) => boxesMeet(box, moved));
      if (!copy) continue;
      for (const member of growing.members) members.push(member);
      growing = { box: enclose([box, copy]), members };
      clusters.splice(position, 1);
      position = clusters.length;
    }
    clusters.push(growing);
  }
  return clusters;
}

/** A patch over a box. It shares any wall of the domain that it reaches, and a periodic axis that it would fill. */
function fitToWalls(
  box: Box,
  spacing: number,
  order: number,
  domain: SidedBox | undefined,
): Pick<ComponentPlan, "mapping" | "cells" | "sides"> {
  const fringe = (ghostLayers(order) + 1) * spacing;
  const overlap: Side = { kind: "overlap" };
  const fitted = box.min.map((least, axis) => {
    let [ends, sides]: [number[], readonly Side[]] = [
      [least, box.max[axis]],
      [overlap, overlap],
    ];
    if (domain) {
      const limits = [domain.box.min[axis], domain.box.max[axis]];
      const fillsPeriod = ends[1] - ends[0] + 2 * fringe > limits[1] - limits[0];
      const reaches = [ends[0] - fringe < limits[0], ends[1] + fringe > limits[1]];
      sides = domain.sides[axis].map((side, end) =>
        (side.kind === "wall" && reaches[end]) || (side.kind === "periodic" && fillsPeriod) ? side : overlap,
      );
      ends = ends.map((position, end) => (sides[end] === overlap ? position : limits[end]));
    }
    const cells = Math.ceil((ends[1] - ends[0]) / spacing);
    return { axis: new CartesianAxis(ends[0], (ends[1] - ends[0]) / cells, cells), sides };
  });
  return {
    mapping: cartesianMapping(fitted.map(({ axis }) => axis)),
    cells: fitted.map(({ axis }) => axis.cells),
    sides: fitted.map(({ sides }) => sides),
  };
}
