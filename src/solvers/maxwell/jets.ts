// The derivatives of a field at the nodes of one side of a wall, as sparse rows that all of its components share.
import { dot, range } from "../../algebra/arrays.js";
import type { Component } from "../../grid/component.js";
import { nodeGradients } from "../../grid/normals.js";
import { outwardStep, type WallSide } from "../../grid/zones/interfaces.js";
import { fetchFor } from "../../operators/halo.js";
import type { Gather } from "../../operators/interpolation.js";
import { PowerStencils } from "../../operators/powers.js";
import { typicalNode } from "../../operators/runs.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import { Face, type Term } from "../../operators/walls/face.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import type { Mirror, Model } from "./model.js";

/** Reads one component's field, and writes into a vector. */
export type ComponentGather = (place: number, source: Vector, target: Vector) => void;

/** How the derivative across the wall and L respond when the first ghost line is raised by 1, and the second with it. */
export interface Response {
  readonly slope: number;
  readonly wave: number;
}

/** An offset from a wall node, and its weight. */
type Entry = readonly [offset: readonly number[], weight: number];

/** Rows that all components share, but for what they read in a mirror, whose sign is each one's own. */
class SharedRows {
  private readonly plain = new SparseRows("set");
  private readonly mirrored: SparseRows[];

  constructor(components: number) {
    this.mirrored = range(components).map(() => new SparseRows("add"));
  }

  addRow(
    target: number,
    plain: ReadonlyMap<number, number>,
    mirrored: readonly [number, number, readonly number[]][],
  ): void {
    this.plain.startRow(target);
    plain.forEach((weight, index) => this.plain.addEntry(index, weight));
    if (mirrored.length === 0) return;
    this.mirrored.forEach((rows, place) => {
      rows.startRow(target);
      for (const [index, weight, signs] of mirrored) rows.addEntry(index, signs[place] * weight);
    });
  }

  compile(arena: Arena, component: Component): ComponentGather {
    const [plain, mirrored] = [this.plain.compile(arena), this.mirrored.map((rows) => rows.compile(arena))];
    return bindShared([...fetchFor(arena, [component], [...plain, ...mirrored.flat()]), ...plain], mirrored);
  }
}

function bindShared(plain: readonly Gather[], mirrored: readonly Gather[][]): ComponentGather {
  return (place, source, target) => {
    for (const pass of plain) pass(source, target);
    for (const pass of mirrored[place]) pass(source, target);
  };
}

/** The faces of some sides that meet, with only the nodes that have values under them on all. */
export function facesOf(model: Model, sides: readonly WallSide[]): Face[] {
  const faceOf = ({ component, axis, end, wall }: WallSide, defined: Uint8Array): Face =>
    new Face(model.partOf(component), axis, end, model.walls[wall], defined);
  const alone = sides.map((side) => faceOf(side, side.component.mask));
  if (sides.length === 1) return alone;
  const keyOf = (node: readonly number[]): string => node.with(sides[0].axis, 0).join();
  const nodes = alone.map(({ component, members }) => members.map((index) => component.node(index)));
  const held = nodes.map((own) => new Set(own.map(keyOf)));
  return sides.map((side, which) => {
    const defined = side.component.mask.slice();
    for (const node of nodes[which]) if (!held[1 - which].has(keyOf(node))) defined[side.component.index(node)] = 0;
    return faceOf(side, defined);
  });
}

/** Jets are laid out as [derivative along each grid axis, then L][node], where L is c²Δ. */
export class Jets {
  readonly gather: ComponentGather;
  /** For each node, until they are no longer needed: ∂r_l/∂x_k, and its response. */
  readonly metrics: Float64Array[] = [];
  readonly responses: Response[] = [];
  /** The index in a field of each node. */
  readonly indices: number[];
  readonly outward: number;

  constructor(
    arena: Arena,
    model: Model,
    readonly side: WallSide,
    readonly face: Face,
  ) {
    const { component, axis, end } = side;
    const { dimension, order } = component;
    const { coefficients } = face.part;
    const [count, reach] = [face.nodes.length, order / 2];
    const [rows, powers] = [new SharedRows(model.axes.length), new PowerStencils(coefficients, reach, 1)];
    const mirrors = model.mirrors.filter((mirror) => mirror.component === component);
    const along = range(dimension).map((l) =>
      range(order + 1).map((tap) => range(dimension).map((m) => (m === l ? tap - reach : 0))),
    );
    const weights = new Float64Array(powers.offsets.length);
    this.outward = outwardStep(side);
    this.indices = face.nodes.map((node) => component.offset + component.index(node));
    const waveAt = (node: readonly number[]): Entry[] => {
      const entries: Entry[] = [];
      powers.visit(node);
      powers.addPower(1, reach, 1, weights.fill(0));
      powers.offsets.forEach((offset, entry) => weights[entry] !== 0 && entries.push([offset, weights[entry]]));
      return entries;
    };
    const slopeAt = (node: readonly number[], l: number): Entry[] => {
      const { first } = coefficients.differences[l](node[l]);
      return along[l].flatMap((offset): Entry[] => {
        const weight = range(reach).reduce((sum, grade) => sum + (first[grade][offset[l] + grade + 1] ?? 0), 0);
        return weight === 0 ? [] : [[offset, weight]];
      });
    };
    // Extrapolation raises the second line order + 1 times as much as the first.
    const responseOf = (entries: readonly Entry[]): number =>
      entries.reduce(
        (sum, [offset, weight]) => sum + weight * ([0, 1, order + 1][end ? offset[axis] : -offset[axis]] ?? 0),
        0,
      );
    const known = new Map<number | undefined, Entry[][]>();
    const stencilsAt = (node: readonly number[]): Entry[][] => [
      ...range(dimension).map((l) => slopeAt(node, l)),
      waveAt(node),
    ];
    face.nodes.forEach((node, place) => {
      const addRow = rowAdder(face, node, mirrors);
      const key = face.likenessOf(node);
      const stencils = known.get(key) ?? stencilsAt(axis > 0 ? typicalNode(coefficients, node) : node);
      if (key !== undefined) known.set(key, stencils);
      stencils.forEach((entries, jet) => addRow(rows, jet * count + place, entries));
      this.responses.push({ slope: responseOf(stencils[axis]), wave: responseOf(stencils[dimension]) });
      this.metrics.push(nodeGradients(component, node));
    });
    this.gather = rows.compile(arena, component);
  }
}

/** A function that adds the row of a stencil about a wall node. It reads only the face's own columns. */
function rowAdder(
  face: Face,
  node: readonly number[],
  mirrors: readonly Mirror[],
): (rows: SharedRows, target: number, entries: readonly Entry[]) => void {
  const { component, axis } = face;
  const { strides, cells, sides } = component;
  const centre = component.index(node);
  const known = new Map<number, { terms: Term[]; signs?: readonly number[] }>();
  const resolve = (given: readonly number[], step: number): { terms: Term[]; signs?: readonly number[] } => {
    if (face.isMember[centre + step]) return { terms: [[centre + step, 1]] };
    let [offset, signs] = [given, undefined as readonly number[] | undefined];
    for (const other of range(cells.length)) {
      const there = node[other] + offset[other];
      if (other === axis || (there >= 0 && there <= cells[other])) continue;
      const end = there < 0 ? 0 : 1;
      if (sides[other][end].kind === "absorbing") return { terms: [] };
      const mirror = mirrors.find((one) => one.axis === other && one.end === end);
      if (!mirror) continue;
      offset = offset.with(other, 2 * end * cells[other] - there - node[other]);
      signs = mirror.signs.map((sign, place) => sign * (signs?.[place] ?? 1));
    }
    return { terms: face.along(node, offset), signs };
  };
  return (rows, target, entries) => {
    const [plain, mirrored] = [new Map<number, number>(), [] as [number, number, readonly number[]][]];
    for (const [offset, weight] of entries) {
      const across = offset[axis] * strides[axis];
      const step = dot(offset, strides) - across;
      const found = known.get(step) ?? resolve(offset, step);
      known.set(step, found);
      for (const [column, share] of found.terms) {
        const index = component.offset + column + across;
        if (found.signs) mirrored.push([index, share * weight, found.signs]);
        else plain.set(index, (plain.get(index) ?? 0) + share * weight);
      }
    }
    rows.addRow(target, plain, mirrored);
  };
}
