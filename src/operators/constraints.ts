import { range } from "../algebra/arrays.js";
import { type Component, PointKind } from "../grid/component.js";
import type { CompositeGrid } from "../grid/composite-grid.js";
import type { Arena, Vector } from "../runtime/arena.js";
import type { Discretization, Part } from "./discretization.js";
import type { Selection } from "./field-points.js";
import { createInterpolation, type Gather, type Pass } from "./interpolation.js";
import { SparseRows } from "./sparse-rows.js";
import { conditionOn, type WallCondition } from "./wall-condition.js";
import { addWallValues, dataPowers, type DataSlots, GhostRows } from "./walls/closure.js";
import { Face } from "./walls/face.js";
import { reflections } from "./walls/reflection.js";
import { forEachStretch } from "../algebra/stretches.js";
import { fetchFor } from "./halo.js";
import { fringeInterpolations } from "./served-interpolation.js";

/** The passes that set one component's values. */
export interface PartConstraints {
  readonly values: readonly Pass[];
  readonly images: readonly Pass[];
  readonly fringe: readonly Pass[];
  /** They also put back the Dirichlet values that the fringe covers. */
  readonly ghosts: readonly Pass[];
}

/** Those of the walls across one axis. */
interface WallRows {
  readonly values: SparseRows;
  readonly ghosts: GhostRows;
  /** The faces whose ghost values are reflections. */
  readonly mirrors: readonly Face[];
  /** Whether the fringe covers any of their nodes. */
  readonly meetsFringe: boolean;
}

/** Periodic images and fringe points alone. */
export function overlapConstraints(
  arena: Arena,
  grid: Pick<CompositeGrid, "overlaps">,
  component: Component,
): PartConstraints {
  const images = new SparseRows("set");
  for (const [image, original] of component.border.images)
    images.startRow(component.offset + image).addEntry(component.offset + original, 1);
  const fringe = grid.overlaps
    .filter(({ receiver }) => receiver === component)
    .map((overlap) => createInterpolation(arena, overlap, component.offset));
  return { values: [], images: images.compile(arena), fringe, ghosts: [] };
}

/**
 * The passes of some components, in rounds. Each finds what it reads, and those of a round do not depend on one another. A
 * divided grid gives its own passes for the fringe, and those that must come before a round of ghosts.
 */
export function inRounds<Other = never>(
  parts: readonly PartConstraints[],
  fringe: (Pass | Other)[] = parts.flatMap((part) => part.fringe),
  before: (ghosts: readonly Pass[]) => Other[] = () => [],
): (Pass | Other)[][] {
  const abreast = (kind: keyof PartConstraints): Pass[][] =>
    range(Math.max(0, ...parts.map((part) => part[kind].length))).map((turn) =>
      parts.flatMap((part) => part[kind].slice(turn, turn + 1)),
    );
  const overlaps = fringe.length > 0 ? [...abreast("images"), fringe] : [];
  const ghosts = abreast("ghosts").flatMap((round) => [...before(round).map((pass) => [pass]), round]);
  return [...abreast("values"), ...overlaps, ...ghosts, ...abreast("images")];
}

export function applyRounds({ kernels }: Arena, rounds: readonly (readonly Gather[])[], field: Vector): void {
  for (const passes of rounds) {
    if (passes.length === 1) passes[0](field, field);
    else kernels.together(() => void passes.forEach((pass) => pass(field, field)));
  }
}

/**
 * Fills in every value of a field that the equation does not give: Dirichlet values, fringe points, ghost points and
 * periodic images. The walls' data ride in slots at the end of the field, so this is a linear map of the field alone.
 */
export class Constraints {
  /** The length of a field with its slots. */
  fieldLength: number;
  readonly slots: DataSlots[] = [];
  /** In the order of the discretization's parts. */
  readonly parts: readonly PartConstraints[];
  private readonly faces: Face[] = [];
  private readonly rounds: Gather[][];

  /** With `needsAllSlots`, walls with no data get slots too, as a source or a caller's own data need. */
  constructor(
    private readonly arena: Arena,
    { grid, parts, walls }: Discretization,
    private readonly needsAllSlots: boolean,
  ) {
    this.fieldLength = grid.length;
    const { communicator, components, overlaps } = grid;
    const isDivided = communicator.size > 1;
    this.parts = parts.map((part) => {
      const overlap = overlapConstraints(arena, isDivided ? { overlaps: [] } : grid, part.component);
      const axes = this.closeWalls(part, walls);
      const values = axes.map((axis) => axis.values.compileAbreast(arena));
      const ghosts = axes.flatMap((rows, axis) => [
        ...(axis > 0 || rows.meetsFringe ? values[axis] : []),
        ...rows.ghosts.compile(arena),
        ...reflections(arena, rows.mirrors),
      ]);
      return { ...overlap, values: values.flat(), ghosts };
    });
    this.rounds = isDivided
      ? inRounds(this.parts, fringeInterpolations(arena, components, overlaps), (round) =>
          fetchFor(arena, components, round),
        )
      : inRounds(this.parts);
  }

  apply(field: Vector): void {
    applyRounds(this.arena, this.rounds, field);
  }

  /** Selects each index of a component that has a value, ghost points included. It needs `needsAllSlots`. */
  readonly definedPoints: Selection = (component) => {
    const defined = component.mask.slice();
    for (const face of this.faces) if (face.component === component) face.markGhosts(defined);
    for (const [image, original] of component.border.images) defined[image] = defined[original];
    forEachStretch(defined, 0, defined.length, (kind, from, to) => kind > 1 && defined.fill(1, from, to));
    return defined;
  };

  /** The rows of a component's walls, axis by axis. */
  private closeWalls(part: Part, walls: readonly WallCondition[]): WallRows[] {
    const { component } = part;
    const defined = component.mask.slice();
    return component.sides.map((ends, axis) => {
      const rows = {
        values: new SparseRows("set"),
        ghosts: new GhostRows(component.order / 2),
        mirrors: [] as Face[],
        meetsFringe: false,
      };
      for (const end of range(2)) {
        const [side, condition] = [ends[end], conditionOn(ends[end], walls)];
        const face = condition && new Face(part, axis, end, condition, defined);
        if (!face || component.communicator.every(face.nodes.length === 0)) continue;
        const { value, derivative, data } = face.condition;
        const hasData = side.kind === "wall" && (this.needsAllSlots || data.constant !== 0);
        const slots = hasData ? { face, start: this.fieldLength, powers: dataPowers(face) } : undefined;
        if (slots) this.slots.push(slots);
        this.fieldLength += (slots?.powers ?? 0) * face.nodes.length;
        addWallValues(rows.values, face, slots);
        if (component.communicator.some(face.indices.some((index) => component.mask[index] === PointKind.fringe)))
          rows.meetsFringe = true;
        const reflects =
          side.kind === "absorbing" || (!hasData && part.coefficients.areConstant && value * derivative === 0);
        if (reflects) rows.mirrors.push(face);
        else rows.ghosts.addCompatibility(face, slots);
        face.markGhosts(defined);
        if (this.needsAllSlots) this.faces.push(face);
      }
      return rows;
    });
  }
}
