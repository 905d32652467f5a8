// What is put on a grid, and how it is lit.
import { range } from "../../algebra/arrays.js";
import type { Complex } from "../../algebra/complex.js";
import type { Formula } from "../../geometry/formula.js";
import type { Side } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import type { WallCondition } from "../../operators/wall-condition.js";
import { InputError, type KeyPath } from "../../runtime/errors.js";
import { crossesOpenSide } from "../helmholtz/exits.js";
import type { Signal } from "../wave/wavelets.js";
import type { Dipole } from "./dipoles.js";
import { type Enclosure, type KnownField, type PlaneWave, PlaneWaves, roleOf } from "./incident.js";
import type { InitialState } from "./initial.js";
import { layeredField } from "./layered.js";
import { isDispersive, type Matter, permittivityOf } from "./matter.js";
import { Model } from "./model.js";
import type { StepWishes } from "./stepper.js";
import type { VolumeSource } from "./volume-source.js";

export interface Incident extends PlaneWave {
  /** In time. */
  readonly signal?: Signal;
  readonly path: KeyPath;
}

export interface Experiment extends StepWishes {
  /** The equation's block. */
  readonly path: KeyPath;
  readonly axes: readonly number[];
  /** Each takes the number of a body, or undefined for what lies round the bodies. */
  matterOf(body: number | undefined): Matter;
  initialOf?(body: number | undefined, cellSize: number): InitialState & { readonly magnetic: readonly Formula[] };
  readonly incident?: Incident;
  /** At one frequency, an amplitude stands in for the signal. */
  readonly dipoles: readonly (Omit<Dipole, "signal"> & { readonly signal?: Signal; readonly amplitude: Complex })[];
  readonly sources?: readonly VolumeSource[];
}

/** The zones that reach the sides of the box, in their order along the axis across which any plane interfaces lie. */
export interface Stack {
  readonly axis: number;
  readonly slabs: readonly (Enclosure & { readonly zone: number })[];
  /** The sides of the whole box. */
  readonly whole: Enclosure;
}

export function stackOf(grid: CompositeGrid, walls: readonly WallCondition[]): Stack {
  const backgrounds = grid.backgrounds;
  const isInterface = (side: Side): boolean => side.kind === "wall" && walls[side.wall].kind === "interface";
  const axis = Math.max(
    0,
    backgrounds[0].sides.findIndex((ends) => ends.some(isInterface)),
  );
  const count = 1 + backgrounds.findIndex(({ sides }) => !isInterface(sides[axis][1]));
  const slabs = backgrounds.slice(0, count).map(({ sides, mapping, cells }, zone) => {
    const [min, max] = [grid.bounds.min, grid.bounds.max].map((corner, end) =>
      isInterface(sides[axis][end])
        ? corner.with(axis, mapping.axes?.[axis].position(end * cells[axis]) ?? NaN)
        : corner,
    );
    return { zone, sides, walls, box: { min, max } };
  });
  const sides = slabs[0].sides.with(axis, [slabs[0].sides[axis][0], slabs[count - 1].sides[axis][1]]);
  return { axis, slabs, whole: { box: grid.bounds, sides, walls } };
}

/** The model of an experiment, unless its sides cannot be served. */
export function modelOf(grid: CompositeGrid, walls: readonly WallCondition[], { axes, matterOf }: Experiment): Model {
  const model = new Model(grid, walls, grid.zones.map(matterOf), axes);
  for (const side of model.openSides) {
    const { component, axis, wall } = side;
    const [kind, path] = [model.kindOf(side), walls[wall].data.path.slice(0, -1)];
    if (!component.mapping.axes || (kind === "nonlocal" && component.plan.priority > 0))
      throw new InputError(
        path,
        `a side that is ${kind} needs some cells of empty space before it, and "${component.name}" reaches it. Enlarge the box, or use absorbing.`,
      );
    if (model.isDispersive(component))
      throw new InputError(
        path,
        `a side that is ${kind} needs a medium with no loss or dispersion before it. Use absorbing.`,
      );
    if (kind !== "nonlocal") continue;
    if (range(grid.dimension).some((other) => other !== axis && !component.isPeriodic(other)))
      throw new InputError(
        path,
        "nonlocal is for the ends of a periodic strip, and the other sides are not periodic. Make them so, or use absorbing.",
      );
  }
  for (const { component, axis, end, wall } of model.junctions.flat()) {
    const meets = component.sides
      .flatMap((ends, other) => (other === axis ? [] : ends))
      .find((side) => side.kind === "wall" && walls[side.wall].kind === "engquist-majda");
    if (meets && (component.mapping.axes || end === 0))
      throw new InputError(
        walls[wall].data.path.slice(0, -2),
        "meets a side that is engquist-majda, which takes only one medium. Use absorbing there.",
      );
  }
  return model;
}

/** The incident wave and its images, in the zone that it comes in through. */
export function planeWavesOf(model: Model, incident: Incident, omega?: number): PlaneWaves {
  const { grid, walls, matters } = model;
  const { direction, path } = incident;
  const { axis, slabs, whole } = stackOf(grid, walls);
  if (
    !whole.sides.some(
      (ends, along) => direction[along] !== 0 && roleOf(whole, ends[direction[along] > 0 ? 0 : 1]) === "open",
    )
  )
    throw new InputError(
      path,
      "a plane wave comes in through open sides, and this one has none to come through. Make some absorbing, or use dipoles.",
    );
  if (slabs.length > 1 && direction[axis] === 0)
    throw new InputError(
      [...path, "direction"],
      "the wave would run along a plane interface. Send it across, or use a dipole to launch a guided wave.",
    );
  if (grid.layout?.exits?.length)
    throw new InputError(
      path,
      "a plane wave cannot be used with a wall that leaves through an absorbing side. Make that side of the box the wall, or enlarge the box.",
    );
  const tube = grid.components.find(
    ({ mapping }) =>
      !mapping.axes && mapping.straight?.some((along, other) => along?.layers.some(Boolean) && direction[other] !== 0),
  );
  if (tube)
    throw new InputError(
      [...path, "direction"],
      "the wave must meet a cylinder that runs into absorbing sides at right angles.",
    );
  const slab = slabs[direction[axis] < 0 ? slabs.length - 1 : 0];
  if (isDispersive(matters[slab.zone]))
    throw new InputError(
      path,
      "a plane wave must come in through a medium with no loss, dispersion or atoms. Give that medium a real index and the rest to bodies, or use dipoles.",
    );
  return new PlaneWaves(incident, slab.zone, matters[slab.zone], slab, path, omega);
}

/** Whether a wave crosses, at a slant, plane interfaces that run into open sides. */
export function needsLayers({ grid, walls }: Model, { direction }: Incident): { isOpen: boolean; isSlanted: boolean } {
  const { axis, slabs, whole } = stackOf(grid, walls);
  const open = range(grid.dimension).filter(
    (other) => slabs.length > 1 && other !== axis && whole.sides[other].some((side) => roleOf(whole, side) === "open"),
  );
  return { isOpen: open.length > 0, isSlanted: open.some((other) => direction[other] !== 0) };
}

/** What is known of the field at one frequency. Where plane interfaces run into open sides, that is their whole response. */
export function knownFieldOf(model: Model, incident: Incident, waves: PlaneWaves, omega: number): KnownField {
  const { grid, walls, matters, junctions } = model;
  const { isOpen, isSlanted } = needsLayers(model, incident);
  if (!isOpen) return waves.harmonic(omega);
  const { axis, slabs, whole } = stackOf(grid, walls);
  const hasWalls = whole.sides.some(
    (ends, other) => other !== axis && ends.some((side) => !["open", "periodic"].includes(roleOf(whole, side))),
  );
  const isBuried = junctions
    .flat()
    .some(({ component }) => component.zone < slabs.length && !component.mapping.axes && model.isDispersive(component));
  if (isSlanted && (hasWalls || isBuried))
    throw new InputError(
      [...incident.path, "direction"],
      `the wave must meet the plane interfaces at right angles, since ${hasWalls ? "walls run across them" : "a body lies in a lossy layer"}.`,
    );
  if (hasWalls || isBuried) return waves.harmonic(omega);
  const end = incident.direction[axis] > 0 ? 1 : 0;
  const layers = (end ? slabs : slabs.toReversed()).map(({ zone, box }) => ({
    zone,
    start: (end ? box.min : box.max)[axis],
    end: (end ? box.max : box.min)[axis],
    epsilon: permittivityOf(matters[zone], omega),
    mu: matters[zone].mu,
  }));
  const backing = roleOf(whole, whole.sides[axis][end]);
  return layeredField(layers, axis, backing === "pec" || backing === "pmc" ? backing : "open", incident, omega);
}

/** Whether the box lies in one empty medium, with nothing reaching out of it along the axes that are open. */
export function isInOpenSpace(grid: CompositeGrid, { slabs, whole }: Stack): boolean {
  return (
    slabs.length === 1 &&
    whole.sides.flat().every((side) => ["open", "periodic"].includes(roleOf(whole, side))) &&
    !crossesOpenSide(grid)
  );
}
