// In grid coordinates r, which count cells, the operator is
//
//   L u = Σ_lm a_lm ∂_l ∂_m u + Σ_l b_l ∂_l u        a_lm = c² ∇r_l · ∇r_m        b_l = c² Δr_l − Σ_m a_lm ∂_m ln ρ
//
// The metrics are the scheme's own differences of the node positions, so that L x = 0 holds exactly on any grid.
import { dot, forEachNode, product, range, stridesOf } from "../algebra/arrays.js";
import { invertJacobian } from "../algebra/jacobians.js";
import type { Box } from "../geometry/box.js";
import { type Component, nodePositions } from "../grid/component.js";
import { type Differences, differencesAlong, differentiate, evenDifferences } from "./axis-differences.js";
import { isUniform, type Medium, mediumPositions, sampleProperty } from "./medium.js";

/** Coefficients are worked out for this many nodes along each axis at a time, and not kept for long. */
const tileSizes: Record<number, number> = { 2: 48, 3: 28 };

/** Grid lines closer than this to a right angle, in radians, are taken to be orthogonal. */
const rightAngleTolerance = 1e-10;

/** The coefficients on a box of nodes. */
export interface Tile {
  /** A node's place in the arrays is `origin` plus its coordinates times `strides`. */
  readonly origin: number;
  readonly strides: readonly number[];
  /** a_lm is `second[l · dimension + m]`. */
  readonly second: readonly Float64Array[];
  readonly first: readonly Float64Array[];
  readonly speed: Float64Array;
  readonly density: Float64Array;
}

/** The coefficients of L on one component, worked out as they are asked for. Ask row by row. */
export class Coefficients {
  /** The differences along each axis, at each coordinate. */
  readonly differences: readonly ((coordinate: number) => Differences)[];
  /** Whether they are the same all along each row of a curved component. */
  readonly areAlikeAlongRows: boolean;
  /** Whether a tile holds only the first node of each row, which stands for all. */
  private readonly hasOneColumn: boolean;
  private readonly tiles = new Map<number, Tile>();
  private readonly tileStrides: number[];
  /** Enough for a sweep through the nodes that it stores. */
  private readonly mostTiles: number;
  private readonly uniformTile: Tile | undefined;

  constructor(
    readonly component: Component,
    private readonly medium: Medium,
    private readonly bounds: Box,
  ) {
    const { axes } = component.mapping;
    const tileSize = tileSizes[component.dimension];
    this.areAlikeAlongRows = !!component.mapping.isAlikeAlongRows && isUniform(medium);
    this.hasOneColumn = this.areAlikeAlongRows && !component.mapping.straight?.[0];
    this.differences = component.cells.map((_, axis) => differencesAlong(component.mapping.straight?.[axis]));
    this.tileStrides = stridesOf(
      component.cells.map((cells) => Math.ceil((cells + 2 * component.ghost + 1) / tileSize)),
    );
    const [first, last] = component.storedNodes.map((node) =>
      node.map((value) => Math.floor((value + component.ghost) / tileSize)),
    );
    const across = last.slice(0, -1).map((value, axis) => value - first[axis] + 1);
    this.mostTiles = (component.dimension === 2 ? 2 : 1) * product(across);
    if (axes && isUniform(medium)) {
      const speed = medium.speed.constant ?? 1;
      this.uniformTile = {
        origin: 0,
        strides: axes.map(() => 0),
        second: axes.flatMap((row) =>
          axes.map((column) => Float64Array.of(row === column ? (speed / row.spacing) ** 2 : 0)),
        ),
        first: axes.map(() => Float64Array.of(0)),
        speed: Float64Array.of(speed),
        density: Float64Array.of(medium.density.constant ?? 1),
      };
    }
  }

  /** Whether the coefficients are the same at every node. Layers may still stretch the differences. */
  get areConstant(): boolean {
    return this.uniformTile !== undefined;
  }

  /** A tile that holds a node, and every node on which a stencil centred there depends. */
  tileAt(node: readonly number[]): Tile {
    if (this.uniformTile) return this.uniformTile;
    const { ghost, cells } = this.component;
    const tileSize = tileSizes[node.length];
    let key = 0;
    for (let axis = this.hasOneColumn ? 1 : 0; axis < node.length; axis++)
      key += Math.floor((node[axis] + ghost) / tileSize) * this.tileStrides[axis];
    let tile = this.tiles.get(key);
    if (!tile) {
      if (this.tiles.size > this.mostTiles) this.tiles.delete(this.tiles.keys().next().value ?? 0);
      const first = node.map((value) => Math.floor((value + ghost) / tileSize) * tileSize - ghost);
      const last = first.map((value, axis) => Math.min(value + tileSize - 1, cells[axis] + ghost));
      if (this.hasOneColumn) first[0] = last[0] = 0;
      tile = this.compute(first, last);
      if (this.hasOneColumn) tile = { ...tile, strides: tile.strides.with(0, 0) };
      this.tiles.set(key, tile);
    }
    return tile;
  }

  /** Lets go of the tiles. */
  forget(): void {
    this.tiles.clear();
  }

  private compute(firstNode: readonly number[], lastNode: readonly number[]): Tile {
    const { component, medium, bounds } = this;
    const { dimension } = component;
    const reach = component.order / 2;
    const padded = (layers: number): [number[], number[]] => [
      firstNode.map((value) => value - layers),
      lastNode.map((value) => value + layers),
    ];
    const box = padded(2 * reach - 1);
    const strides = stridesOf(box[1].map((value, axis) => value - box[0][axis] + 1));
    const origin = -dot(box[0], strides);
    const positions = nodePositions(component, ...box);
    const places = mediumPositions(component, bounds, positions);
    const speed = sampleProperty(medium.speed, component, bounds, box, places);
    const density = sampleProperty(medium.density, component, bounds, box, places);
    const logDensity = medium.density.constant === undefined && density.map(Math.log);
    const tile: Tile = {
      origin,
      strides,
      speed,
      density,
      second: range(dimension ** 2).map(() => new Float64Array(speed.length)),
      first: range(dimension).map(() => new Float64Array(speed.length)),
    };

    const { axes } = component.mapping;
    const addMetrics = axes
      ? undefined
      : curvilinearMetrics(tile, unstretched(component, positions, box), reach, !!component.mapping.isOrthogonal);
    forEachNode(...padded(reach - 1), (node) => {
      const at = origin + dot(node, strides);
      if (addMetrics) addMetrics(at);
      for (let m = 0; m < dimension; m++) {
        if (axes) tile.second[m * dimension + m][at] = (speed[at] / axes[m].spacing) ** 2;
        if (!logDensity) continue;
        const slope = differentiate(this.differences[m](node[m]).first, reach, logDensity, at, strides[m]);
        for (let l = 0; l < dimension; l++) tile.first[l][at] -= tile.second[l * dimension + m][at] * slope;
      }
    });
    return tile;
  }
}

/** The positions that a box of nodes would have with no layers, whose stretching is in the differences. */
function unstretched(
  component: Component,
  positions: readonly Float64Array[],
  [first, last]: readonly number[][],
): Float64Array[] {
  const sizes = last.map((value, axis) => value - first[axis] + 1);
  return positions.map((values, axis) => {
    const [along, stride] = [component.mapping.straight?.[axis], stridesOf(sizes)[axis]];
    return along ? values.map((_, at) => along.spacing * (Math.floor(at / stride) % sizes[axis])) : values;
  });
}

/** A function that sets a_lm, and the geometric part of b_l, at one place of a tile. */
function curvilinearMetrics(
  tile: Tile,
  positions: readonly Float64Array[],
  reach: number,
  isOrthogonal: boolean,
): (at: number) => void {
  const { strides, second, first, speed } = tile;
  const dimension = strides.length;
  const [jacobian, inverse] = range(2).map(() => new Float64Array(dimension ** 2));
  // tangents[k · dimension + l] is ∂x_k/∂r_l, wherever its stencil is in the tile.
  const tangents = positions.flatMap((position) =>
    strides.map((stride) => {
      const tangent = new Float64Array(position.length);
      for (let at = reach * stride; at < position.length - reach * stride; at++) {
        tangent[at] = differentiate(evenDifferences.first, reach, position, at, stride);
      }
      return tangent;
    }),
  );
  return (at) => {
    for (let entry = 0; entry < jacobian.length; entry++) jacobian[entry] = tangents[entry][at];
    invertJacobian(jacobian, dimension, inverse);
    for (let l = 0; l < dimension; l++) {
      for (let m = 0; m <= l; m++) {
        let sum = 0;
        let size = 0;
        for (let k = 0; k < dimension; k++) {
          sum += inverse[l * dimension + k] * inverse[m * dimension + k];
          size += inverse[l * dimension + k] ** 2 + inverse[m * dimension + k] ** 2;
        }
        const value =
          (isOrthogonal || Math.abs(sum) < rightAngleTolerance * size) && l !== m ? 0 : speed[at] ** 2 * sum;
        second[l * dimension + m][at] = second[m * dimension + l][at] = value;
      }
    }
    for (let k = 0; k < dimension; k++) {
      let bend = 0;
      for (let l = 0; l < dimension; l++) {
        bend +=
          second[l * dimension + l][at] * differentiate(evenDifferences.second, reach, positions[k], at, strides[l]);
        for (let m = 0; m < l; m++) {
          bend +=
            2 *
            second[l * dimension + m][at] *
            differentiate(evenDifferences.first, reach, tangents[k * dimension + l], at, strides[m]);
        }
      }
      for (let l = 0; l < dimension; l++) first[l][at] -= inverse[l * dimension + k] * bend;
    }
  };
}
