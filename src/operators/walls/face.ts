import { dot, forEachNode, modulo, offsetsWithin } from "../../algebra/arrays.js";
import { fittedWeights } from "../../algebra/extrapolation.js";
import type { Component } from "../../grid/component.js";
import type { Part } from "../discretization.js";
import { feelsLayer } from "../runs.js";
import type { SparseRows } from "../sparse-rows.js";
import type { SamplePoints } from "../time-samples.js";
import type { WallCondition } from "../wall-condition.js";

/** An index on a face, and its weight in a sum. */
export type Term = readonly [index: number, weight: number];

/** The entries of a stencil that are not 0. */
export interface SparseStencil {
  readonly entries: readonly number[];
  readonly weights: readonly number[];
}

export type StencilAdder = (rows: SparseRows, stencil: SparseStencil) => void;

export function sparseOf(stencil: Float64Array): SparseStencil {
  const entries: number[] = [];
  for (let entry = 0; entry < stencil.length; entry++) if (stencil[entry] !== 0) entries.push(entry);
  return { entries, weights: entries.map((entry) => stencil[entry]) };
}

/**
 * The nodes of one wall of one component that have values under them, and so get ghost values over them.
 *
 * Faces are closed axis by axis. A face reads nothing beyond its own ends, so that at a corner it does not depend on
 * the face that it meets; and a face of a later axis runs on over the earlier one's ghost points, which fills the
 * corner at full order. On a divided grid, `nodes` are this rank's own, and its stencils also read members in the halo.
 */
export class Face {
  readonly component: Component;
  readonly nodes: number[][] = [];
  /** The step in index from a wall node to its first ghost. */
  readonly outward: number;
  /** Of each entry of a stencil: its offset and its step in index; and the steps that stay on the face. */
  readonly offsets: readonly (readonly number[])[];
  /** How far out of the region each entry lies. */
  readonly lines: Int32Array;
  private readonly steps: readonly number[];
  private readonly alongFace: readonly number[];
  private readonly fits = new Map<string, readonly number[]>();
  /** The index of each node. */
  readonly indices: number[] = [];
  /** The same with those in the halo, and a 1 at each of these. */
  readonly members: number[] = [];
  readonly isMember: Uint8Array;
  private readonly stencilSteps = new WeakMap<SparseStencil, readonly number[]>();

  /** `defined` is 1 at each index that has a value by now. */
  constructor(
    readonly part: Part,
    readonly axis: number,
    readonly end: number,
    readonly condition: WallCondition,
    defined: Uint8Array,
  ) {
    const component = (this.component = part.component);
    this.outward = (end ? 1 : -1) * component.strides[axis];
    this.offsets = offsetsWithin(component.order / 2, component.dimension);
    this.steps = this.offsets.map((offset) => dot(offset, component.strides));
    this.lines = Int32Array.from(this.offsets, (offset) => (end ? 1 : -1) * offset[axis]);
    this.alongFace = this.steps.filter((_, entry) => this.offsets[entry][axis] === 0);
    const [first, last] = component.realNodes.map((limit, side) =>
      limit.map((value, other) => {
        const runsOn = other < axis && component.hasGhosts(other, side) && !component.isCut(other, side);
        return runsOn && !component.isEmpty ? value + (side - 0.5) * component.order : value;
      }),
    );
    this.isMember = new Uint8Array(component.length);
    forEachNode(...component.nodesOn(axis, end, [first, last]), (node) => {
      const index = component.index(node);
      for (let depth = 0; depth <= component.ghost; depth++) if (!defined[index - depth * this.outward]) return;
      this.members.push(index);
      this.isMember[index] = 1;
      if (!component.owns(node)) return;
      this.nodes.push(node.slice());
      this.indices.push(index);
    });
  }

  /** Where the wall's data are read. Nodes over another face's ghost points lie beyond the wall's ends. */
  get samplePoints(): SamplePoints {
    const { component, nodes } = this;
    const positions = nodes.map((node) => component.position(node));
    return {
      coordinates: component.cells.map((_, along) => Float64Array.from(positions, (position) => position[along])),
      isRequired: (place) => nodes[place].every((value, along) => value >= 0 && value <= component.cells[along]),
    };
  }

  /** Marks this face's ghost points as having values. */
  markGhosts(defined: Uint8Array): void {
    const { members, outward } = this;
    for (let layer = 1; layer <= this.component.ghost; layer++)
      for (let place = 0; place < members.length; place++) defined[members[place] + layer * outward] = 1;
  }

  /**
   * The wall node some way along the face from another: itself if it is on the face, and otherwise a polynomial
   * fitted to the nearest that are. A fit amplifies rough data far less than exact extrapolation would.
   * The offset along the normal is ignored.
   */
  along(node: readonly number[], offset: readonly number[], firstAxis = 0): Term[] {
    const { component } = this;
    const axis = offset.findIndex((steps, other) => other >= firstAxis && other !== this.axis && steps !== 0);
    if (axis < 0) return [[component.index(component.wrap(node)), 1]];
    const direction = Math.sign(offset[axis]);
    const moved = (steps: number): number[] => node.with(axis, node[axis] + direction * steps);
    const [cells, there] = [component.cells[axis], component.wrap(node)];
    const isOnFace = (steps: number): boolean => {
      const coordinate = node[axis] + direction * steps;
      there[axis] = component.isPeriodic(axis) ? modulo(coordinate, cells) : coordinate;
      return component.stores(there) && this.isMember[component.index(there)] === 1;
    };
    const wanted = Math.abs(offset[axis]);
    let reached = 0;
    while (reached < wanted && isOnFace(reached + 1)) reached++;
    if (reached === wanted) return this.along(moved(wanted), offset, axis + 1);
    let width = 1;
    while (width < component.order * 2 && isOnFace(reached - width)) width++;
    const key = `${reached - wanted} ${width}`;
    const weights = this.fits.get(key) ?? fittedWeights(reached - wanted, width, component.order);
    this.fits.set(key, weights);
    return weights.flatMap((weight, back) =>
      this.along(moved(reached - back), offset, axis + 1).map(([index, inner]): Term => [index, weight * inner]),
    );
  }

  /** A key that nodes with the same stencils share, unless this one's are its own. */
  likenessOf(node: readonly number[]): number | undefined {
    const { areConstant, areAlikeAlongRows } = this.part.coefficients;
    if (!areConstant && !areAlikeAlongRows) return undefined;
    const { component } = this;
    let key = 0;
    for (let axis = 0; axis < node.length; axis++) {
      const isEven = (areConstant || axis === 0) && !feelsLayer(component, axis, node[axis]);
      key = key * (component.cells[axis] + 2 * component.ghost + 2) + (isEven ? 0 : node[axis] + component.ghost + 1);
    }
    return key;
  }

  /** A function that adds a stencil, centred on one of the nodes, to the last of some rows. */
  adderAt(place: number): StencilAdder {
    const { alongFace, isMember } = this;
    const index = this.indices[place];
    for (let entry = 0; entry < alongFace.length; entry++)
      if (!isMember[index + alongFace[entry]]) return this.adderNearEnd(this.nodes[place]);
    return (rows, stencil) => rows.addEntries(this.component.offset + index, this.stepsOf(stencil), stencil.weights);
  }

  private stepsOf(stencil: SparseStencil): readonly number[] {
    let steps = this.stencilSteps.get(stencil);
    if (!steps) this.stencilSteps.set(stencil, (steps = stencil.entries.map((entry) => this.steps[entry])));
    return steps;
  }

  private adderNearEnd(node: readonly number[]): StencilAdder {
    const { component, axis, offsets, steps } = this;
    const normalStride = component.strides[axis];
    const resolved = new Map<number, Term[]>();
    // Fits along the face read the same points many times over, so their weights are summed first.
    return (rows, { entries, weights }) => {
      const sums = new Map<number, number>();
      entries.forEach((entry, place) => {
        const normalStep = offsets[entry][axis] * normalStride;
        const terms = resolved.get(steps[entry] - normalStep) ?? this.along(node, offsets[entry]);
        resolved.set(steps[entry] - normalStep, terms);
        for (const [other, share] of terms)
          sums.set(other + normalStep, (sums.get(other + normalStep) ?? 0) + share * weights[place]);
      });
      sums.forEach((weight, other) => rows.addEntry(component.offset + other, weight));
    };
  }
}
