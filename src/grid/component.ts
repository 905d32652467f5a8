import { forEachNode, product, range } from "../algebra/arrays.js";
import { forEachStretch } from "../algebra/stretches.js";
import type { Box } from "../geometry/box.js";
import type { Layer, Mapping } from "../geometry/mapping.js";
import { invertMapping } from "../geometry/mapping-inverse.js";
import { acrossPeriods, type Period } from "../geometry/periods.js";
import { alone, type Communicator } from "../runtime/communicator.js";
import { Frame } from "./frame.js";
import type { PolynomialBasis } from "./polynomial-basis.js";
import type { BlockInverse, Division } from "./ranks/division.js";

/** Makes a layer for a box whose longest side is `boxCells` even spacings long. `cells` is the user's wish, if any. */
export type LayerDesign = (site: { spacing: number; boxCells: number; order: number; cells?: number }) => Layer;

/**
 * What lies beyond one side of a component: a wall (numbered, so that a solver can look up its condition), the far
 * end of an absorbing layer, other components, or the opposite side.
 */
export type Side =
  | { readonly kind: "wall"; readonly wall: number }
  | { readonly kind: "absorbing"; readonly cells?: number; readonly design?: LayerDesign }
  | { readonly kind: "overlap" | "periodic" };

/** What a point of a component is for. Ghost points count as unused; periodic images copy their originals. */
export const PointKind = { unused: 0, active: 1, fringe: 2 } as const;

/** A component before its holes are cut. */
export interface ComponentPlan {
  readonly name: string;
  readonly mapping: Mapping;
  readonly cells: readonly number[];
  /** [axis][0 at the start, 1 at the end] */
  readonly sides: readonly (readonly Side[])[];
  /** Where components overlap, the higher priority solves the equation. */
  readonly priority: number;
  /** The physical part of a component that has absorbing layers. */
  readonly bounds?: Box;
  /** [axis][end]: whether that side of the domain absorbs, for a component that may reach beyond it with no layer. */
  readonly openSides?: readonly (readonly boolean[])[];
  /** Indices at which the equation is to be applied if it can be, even under a higher component. */
  readonly keptActive?: readonly number[];
  /** Present if it holds polynomials. */
  readonly basis?: PolynomialBasis;
  /** If present, the component is only wanted within these balls, and elsewhere only as a donor. */
  readonly wantedNear?: readonly { readonly center: readonly number[]; readonly radius: number }[];
}

/** The axes along which Cartesian components make space repeat. */
export function periodsOf(plans: readonly ComponentPlan[]): Period[] {
  const periods = new Map<number, Period>();
  for (const { mapping, sides } of plans) {
    mapping.axes?.forEach(({ start, spacing, cells }, axis) => {
      if (sides[axis][0].kind === "periodic") periods.set(axis, { axis, start, length: spacing * cells });
    });
  }
  return [...periods.values()];
}

export function hasLayer({ sides }: ComponentPlan): boolean {
  return sides.some((ends) => ends.some(({ kind }) => kind === "absorbing"));
}

/** The stored points that are ghosts or periodic images. */
export interface Border {
  readonly indices: Int32Array;
  /** The real point that each stands for: its original, or the wall point under it. */
  readonly sources: Int32Array;
  /** The index of each periodic image's original, which may be a ghost. */
  readonly images: ReadonlyMap<number, number>;
}

/** One structured grid with its holes, or one rank's block of it. */
export class Component extends Frame {
  /** The `PointKind` of each index. */
  readonly mask: Uint8Array;
  /** Where this component's storage starts in a field. */
  offset = 0;
  /** The number of the zone, of one material, that it belongs to. */
  zone = 0;
  private cachedBorder: Border | undefined;
  private cachedInverse: BlockInverse | undefined;

  constructor(
    plan: ComponentPlan,
    order: number,
    public periods: readonly Period[] = [],
    /** If it is divided among ranks. */
    readonly division?: Division,
  ) {
    super(plan, order, division?.own);
    this.mask = new Uint8Array(this.length);
  }

  get communicator(): Communicator {
    return this.division?.communicator ?? alone;
  }

  get inverse(): BlockInverse {
    const { division, mapping, cells, periods } = this;
    return (this.cachedInverse ??=
      division?.inverse(periods) ?? acrossPeriods(invertMapping(mapping, cells), mapping, periods));
  }

  /** Frees the inverse's tables until they are next needed. */
  forgetInverse(): void {
    this.cachedInverse = undefined;
  }

  /** 1 at each index that is within some steps, along every axis, of a point of one kind. */
  within(distance: number, kind: number): Uint8Array {
    const [[first, last], [least, most]] = [this.realNodes, this.storedNodes];
    return this.strides.reduce((narrow, stride, axis) => {
      const wide = new Uint8Array(narrow.length);
      const period = this.isPeriodic(axis) && !this.isCut(axis, 0) ? this.cells[axis] : 0;
      const laps = period ? [-period, 0, period] : [0];
      let [along, start] = [0, 0];
      const spread = (mark: number, from: number, to: number): void => {
        if (mark !== (axis === 0 ? kind : 1)) return;
        const [head, tail] = axis === 0 ? [along + from - start, along + to - 1 - start] : [along, along];
        for (const lap of laps) {
          const low = Math.max(least[axis], head + lap - distance) - along;
          const high = Math.min(most[axis], tail + lap + distance) - along;
          if (axis === 0 && low <= high) wide.fill(1, start + low, start + high + 1);
          for (let steps = low; axis > 0 && steps <= high; steps++)
            wide.fill(1, from + steps * stride, to + steps * stride);
        }
      };
      this.forEachRow(first, last, (node, index, length) => {
        [along, start] = [node[axis], index];
        forEachStretch(narrow, index, index + length, spread);
      });
      return wide;
    }, this.mask);
  }

  /** Gives each ghost point and periodic image the value of the real point that it stands for. */
  extendToBorder(values: Uint8Array): void {
    const { indices, sources } = this.border;
    for (let entry = 0; entry < indices.length; entry++) values[indices[entry]] = values[sources[entry]];
  }

  get border(): Border {
    if (this.cachedBorder) return this.cachedBorder;
    const [[first, last], [origin, end]] = [this.realNodes, this.storedNodes];
    // Along each axis, how far in index each stored coordinate is from its original, and from its real point.
    const [toOriginal, toReal] = [
      (node: number[]) => this.wrap(node),
      (node: number[]) => this.clampToWalls(this.wrap(node)),
    ].map((move) =>
      origin.map((start, axis) =>
        range(end[axis] - start + 1).map((step) => {
          const coordinate = start + step;
          const isReal = coordinate >= first[axis] && coordinate <= last[axis];
          return isReal ? 0 : (move(first.with(axis, coordinate))[axis] - coordinate) * this.strides[axis];
        }),
      ),
    );
    const [indices, sources, images] = [[] as number[], [] as number[], new Map<number, number>()];
    this.forEachRow(origin, end, (node, start, length) => {
      let rowToOriginal = 0;
      let rowToReal = 0;
      for (let axis = 1; axis < node.length; axis++) {
        rowToOriginal += toOriginal[axis][node[axis] - origin[axis]];
        rowToReal += toReal[axis][node[axis] - origin[axis]];
      }
      for (let step = 0; step < length; step++) {
        if (rowToReal === 0 && toReal[0][step] === 0) {
          step += last[0] - first[0];
          continue;
        }
        indices.push(start + step);
        sources.push(start + step + rowToReal + toReal[0][step]);
        if (rowToOriginal + toOriginal[0][step] !== 0)
          images.set(start + step, start + step + rowToOriginal + toOriginal[0][step]);
      }
    });
    return (this.cachedBorder = { indices: new Int32Array(indices), sources: new Int32Array(sources), images });
  }
}

/** The positions of a box of nodes, first axis fastest. */
export function nodePositions(component: Frame, first: readonly number[], last: readonly number[]): Float64Array[] {
  const count = product(last.map((value, axis) => value - first[axis] + 1));
  const positions = first.map(() => new Float64Array(count));
  const point = new Float64Array(component.dimension);
  let index = 0;
  forEachNode(first, last, (node) => {
    component.mapping.position(node, point);
    for (let axis = 0; axis < point.length; axis++) positions[axis][index] = point[axis];
    index++;
  });
  return positions;
}

/** Visits each stretch of active points along the first axis, within a box of nodes. */
export function forEachActiveRun(
  component: Component,
  [first, last]: readonly (readonly number[])[],
  visit: (index: number, length: number) => void,
): void {
  const visitIfActive = (kind: number, from: number, to: number): unknown =>
    kind === PointKind.active && visit(from, to - from);
  component.forEachRow(first, last, (_node, start, length) =>
    forEachStretch(component.mask, start, start + length, visitIfActive),
  );
}
