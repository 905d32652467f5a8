// Transfers between a component and its coarser copy, as products of one map along each axis. With fine node j at the
// coarse coordinate k + t, prolongation is (1 − t) u_k + t u_(k+1). Restriction is its transpose, weighted by the fine
// cells' sizes and scaled so that it keeps a constant. For a ratio of 2 that is [1 2 1]/4.
import { modulo, range } from "../../algebra/arrays.js";
import { lagrangeWeights } from "../../algebra/polynomials.js";
import type { Component } from "../../grid/component.js";
import type { Gather } from "../../operators/interpolation.js";
import { feelsLayer } from "../../operators/runs.js";
import type { Arena } from "../../runtime/arena.js";
import { forEachStretch } from "../../algebra/stretches.js";

/** For each node of the target along one axis, the source's nodes and their weights. It is empty if it has too few. */
export type AxisMap = readonly (readonly (readonly [node: number, weight: number])[])[];

/** A weight below this is round-off in a coordinate. */
const negligible = 1e-9;

const endLength = 10;

/**
 * Where the two grids' nodes are out of step, linear transfers blur more than the coarse operator allows for. So a fine
 * node a quarter of a cell from a coarse one takes this share of the cubic interpolant's correction.
 */
const sharpening = 0.75;

export function prolongationAlong(
  coarse: Component,
  axis: number,
  coordinates: Float64Array,
  cubicShare = sharpening,
): AxisMap {
  const [cells, isPeriodic] = [coarse.cells[axis], coarse.isPeriodic(axis)];
  const cubic = new Float64Array(4);
  return Array.from(coordinates, (coordinate) => {
    const first = Math.floor(coordinate) - 1;
    const halves = Math.round(2 * coordinate);
    if (!isPeriodic && Math.abs(2 * coordinate - halves) < negligible)
      return halves % 2
        ? [[halves >> 1, 0.5] as const, [(halves >> 1) + 1, 0.5] as const]
        : [[halves >> 1, 1] as const];
    const fits = isPeriodic || (first >= 0 && first + 3 <= cells && !feelsLayer(coarse, axis, coordinate));
    const share = fits ? cubicShare * Math.sin(2 * Math.PI * coordinate) ** 2 : 0;
    return Array.from(lagrangeWeights(coordinate - first, 4, cubic), (weight, step) => {
      const linear = Math.max(0, 1 - Math.abs(coordinate - first - step));
      return [isPeriodic ? modulo(first + step, cells) : first + step, linear + share * (weight - linear)] as const;
    }).filter(([, weight]) => Math.abs(weight) > negligible);
  });
}

export function restrictionAlong(fine: Component, coarse: Component, axis: number, coordinates: Float64Array): AxisMap {
  const [cells, along] = [fine.cells[axis], fine.mapping.axes?.[axis]];
  const terms = range(coarse.cells[axis] + 1).map((): [number, number][] => []);
  const halfSize = (middle: number, end: number): number =>
    !fine.hasGhosts(axis, end) || (middle > 0 && middle < cells) ? (along?.growth(middle) ?? 1) : 0;
  prolongationAlong(coarse, axis, coordinates, 0).forEach((shares, node) => {
    if (node > fine.lastNode[axis]) return;
    const size = halfSize(node - 0.5, 0) + halfSize(node + 0.5, 1);
    shares.forEach((share) => terms[share[0]].push([node, share[1] * size]));
  });
  const isCut = (node: number, end: number): boolean =>
    fine.sides[axis][end].kind === "overlap" && (2 * end - 1) * (node - coordinates[end * cells]) > -0.75;
  return terms.map((row, node) => {
    const total = row.reduce((sum, term) => sum + term[1], 0);
    return isCut(node, 0) || isCut(node, 1) ? [] : row.map((term) => [term[0], term[1] / total] as const);
  });
}

/**
 * target = keep · target + (the maps' product) source, at those of the target's points that have a 1 in `wanted` and that
 * read only points with a 1 in `readable`. It sets them to 0 in `wanted`. Both arrays are over whole fields.
 */
export function tensorTransfer(
  arena: Arena,
  [source, target]: readonly Component[],
  maps: readonly AxisMap[],
  readable: Uint8Array,
  wanted: Uint8Array,
  keep: number,
): Gather {
  const [along] = maps;
  const width = along.reduce((most, terms) => Math.max(most, terms.length), 1);
  const places = along.length + 1;
  const [columns, weights] = [new Int32Array(width * places), new Float64Array(width * places)];
  along.forEach((terms, place) => {
    for (let k = 0; k < width && terms.length > 0; k++) {
      columns[k * places + place] = terms[k < terms.length ? k : 0][0];
      weights[k * places + place] = k < terms.length ? terms[k][1] : 0;
    }
  });
  const isMapped = Uint8Array.from(along, ({ length }) => (length > 0 ? 1 : 0));
  const isAllMapped = !isMapped.includes(0);

  const [runs, rowStarts, rowWeights] = [[] as number[], [] as number[], [] as number[]];
  const isWhole = new Uint8Array(source.cells[0] + 1).fill(1);
  const isRegular = new Uint8Array(along.length + 1);
  const origin = source.offset + source.index(source.firstNode);
  const [planeStride, onePlane] = [source.strides[2] ?? 0, [[0, 1] as const]];
  // Those of the row in hand.
  const [starts, shares] = [[] as number[], [] as number[]];
  let [first, hasGaps] = [0, false];

  const noteGap = (start: number) => (isReadable: number, from: number, to: number) => {
    if (isReadable) return;
    isWhole.fill(0, from - start, to - start);
    hasGaps = true;
  };
  // The nodes that a run reads ascend, but for a few at the ends of a period. So its own ends show their extent.
  const addRun = (mark: number, from: number, to: number): void => {
    if (!mark) return;
    wanted.fill(0, first + from, first + to);
    let least = Infinity;
    let most = 0;
    for (
      let place = from;
      place < to;
      place = place === from + endLength ? Math.max(place + 1, to - endLength) : place + 1
    ) {
      for (let entry = place; entry < columns.length; entry += places) {
        least = Math.min(least, columns[entry]);
        most = Math.max(most, columns[entry]);
      }
    }
    runs.push(first + from, to - from, from, least, most - least + 1, starts.length);
    for (let row = 0; row < starts.length; row++) {
      rowStarts.push(starts[row]);
      rowWeights.push(shares[row]);
    }
  };
  target.forEachRow(target.firstNode, target.lastNode, (node, index, length) => {
    const [rows, planes] = [maps[1][node[1]], maps[2]?.[node[2]] ?? onePlane];
    first = target.offset + index;
    starts.length = shares.length = 0;
    if (hasGaps) isWhole.fill(1);
    hasGaps = false;
    for (let row = 0; row < rows.length; row++) {
      for (let plane = 0; plane < planes.length; plane++) {
        const start = origin + rows[row][0] * source.strides[1] + planes[plane][0] * planeStride;
        starts.push(start);
        shares.push(rows[row][1] * planes[plane][1]);
        forEachStretch(readable, start, start + isWhole.length, noteGap(start));
      }
    }
    if (starts.length === 0) return;
    isRegular.set(wanted.subarray(first, first + length));
    for (let place = 0; (hasGaps || !isAllMapped) && place < length; place++) {
      isRegular[place] &= isMapped[place];
      for (let entry = place; entry < columns.length; entry += places) isRegular[place] &= isWhole[columns[entry]];
    }
    forEachStretch(isRegular, 0, length, addRun);
  });
  return bindTransfer(arena, keep, [
    arena.integers(runs),
    runs.length / 6,
    arena.integers(rowStarts),
    arena.doubles(rowWeights),
    arena.integers(columns),
    arena.doubles(weights),
    width,
    places,
    arena.vector(isWhole.length + 1).address,
  ]);
}

/** Apart from the rest, so that the closure keeps none of the set-up's arrays alive. */
function bindTransfer(
  { kernels }: Arena,
  keep: number,
  layout: readonly [number, number, number, number, number, number, number, number, number],
): Gather {
  return (source, target) => kernels.transfer(...layout, source.address, keep, target.address);
}
