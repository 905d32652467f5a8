// What the Galerkin kernels store of one element. The energy form, with κ = 1/ρ and Lobatto quadrature:
//
//   ∫ κ ∇φ·∇(u_t − v) = ∮ κ ∂φ/∂n (v* − v),    ∫ (u_t − v) = 0,    ∫ ψ v_t κ/c² + ∫ κ ∇ψ·∇u = ∮ ψ (κ ∂u/∂n)*
//
// The lift is the solution of the first two for a unit v* − v at each node of the faces.
import { range } from "../../../algebra/arrays.js";
import type { FrontMatrix } from "../../../algebra/direct/front-matrix.js";
import type { LobattoRule } from "../../../algebra/lobatto.js";
import type { Coordinates } from "../../../geometry/formula.js";

/** An element's geometry and medium, at its nodes. */
export interface ElementShape {
  /** [node][rr, rs, ss]: κ J ∇r·∇r and the like, times the weight of the node. */
  readonly metric: Float64Array;
  readonly masses: Float64Array;
  /** [face][node]: 1/(ρc), times the node's share of the face. */
  readonly impedances: Float64Array;
  /** c n at each node of the face where s ends. */
  readonly edgeNormals: number[][];
}

function nodeOnFace(face: number, place: number, width: number): number {
  const across = (face % 2) * (width - 1);
  return face < 2 ? across + width * place : width * across + place;
}

/** The derivatives along r and s of some values at a node. */
export function slopesAt(
  { count, derivative }: LobattoRule,
  values: ArrayLike<number>,
  node: number,
): [number, number] {
  const [i, j] = [node % count, Math.floor(node / count)];
  let [alongR, alongS] = [0, 0];
  for (let k = 0; k < count; k++) {
    alongR += derivative[i][k] * (values[k + count * j] - values[node]);
    alongS += derivative[j][k] * (values[i + count * k] - values[node]);
  }
  return [alongR, alongS];
}

export function shapeOf(
  rule: LobattoRule,
  [x, y]: Coordinates,
  speeds: Float64Array,
  densities: Float64Array,
): ElementShape {
  const { count, weights } = rule;
  const slopes = range(count ** 2).map((node) => [...slopesAt(rule, x, node), ...slopesAt(rule, y, node)]);
  const [metric, masses] = [new Float64Array(3 * count ** 2), new Float64Array(count ** 2)];
  slopes.forEach(([xr, xs, yr, ys], node) => {
    const area = Math.abs(xr * ys - xs * yr);
    const weight = (weights[node % count] * weights[Math.floor(node / count)]) / densities[node];
    metric[3 * node] = (weight * (xs * xs + ys * ys)) / area;
    metric[3 * node + 1] = (-weight * (xr * xs + yr * ys)) / area;
    metric[3 * node + 2] = (weight * (xr * xr + yr * yr)) / area;
    masses[node] = (weight * area) / speeds[node] ** 2;
  });
  const impedances = Float64Array.from(range(4 * count), (at) => {
    const node = nodeOnFace(Math.floor(at / count), at % count, count);
    const [xr, xs, yr, ys] = slopes[node];
    const length = at < 2 * count ? Math.hypot(xs, ys) : Math.hypot(xr, yr);
    return (weights[at % count] * length) / (densities[node] * speeds[node]);
  });
  const edgeNormals = range(count).map((place) => {
    const node = nodeOnFace(3, place, count);
    const [xr, xs, yr, ys] = slopes[node];
    const scale = (speeds[node] * Math.sign(xr * ys - xs * yr)) / Math.hypot(xr, yr);
    return [-scale * yr, scale * xr];
  });
  return { metric, masses, impedances, edgeNormals };
}

/** Whether two elements differ by no more than the round-off in their nodes' positions would explain. */
export function areCongruent(first: ElementShape, second: ElementShape): boolean {
  const isNear = (one: Float64Array, other: Float64Array, scaleOf: (at: number) => number): boolean =>
    one.every((value, at) => Math.abs(value - other[at]) < 1e-11 * one[scaleOf(at)]);
  return (
    isNear(first.metric, second.metric, (at) => (at % 3 === 1 ? at + 1 : at)) &&
    isNear(first.masses, second.masses, (at) => at) &&
    isNear(first.impedances, second.impedances, (at) => at)
  );
}

export function tableLength(width: number): number {
  return 4 * width ** 2 + 8 * width + 4 + 4 * width ** 3;
}

/** One element's part of the tables of `elementInteriors`. `front` has room for the nodes and the faces' nodes. */
export function tablesOf(
  rule: LobattoRule,
  { metric, masses, impedances }: ElementShape,
  wallReflection: number,
  front: FrontMatrix,
): Float64Array {
  const { count, derivative, weights } = rule;
  const [size, faceNodes] = [count ** 2, 4 * count];
  const width = size + faceNodes;
  const entries = front.reset(width);
  /** Adds scale · (the flux along r or s at a node, for each basis function) to a row or a column. */
  const addFlux = (node: number, direction: number, scale: number, start: number, step: number): void => {
    const [i, j] = [node % count, Math.floor(node / count)];
    for (let k = 0; k < count; k++) {
      entries[start + step * (k + count * j)] += scale * metric[3 * node + direction] * derivative[i][k];
      entries[start + step * (i + count * k)] += scale * metric[3 * node + direction + 1] * derivative[j][k];
    }
  };
  const meanScale = (metric[0] + metric[2]) / (weights[0] * masses.reduce((sum, mass) => sum + mass)) ** 2;
  for (let node = 0; node < size; node++) {
    const [i, j] = [node % count, Math.floor(node / count)];
    for (let k = 0; k < count; k++) {
      addFlux(node, 0, derivative[i][k], width * (k + count * j), 1);
      addFlux(node, 1, derivative[j][k], width * (i + count * k), 1);
    }
    for (let other = 0; other < size; other++)
      entries[width * node + other] += meanScale * masses[node] * masses[other];
  }
  const outward = (at: number): number => (Math.floor(at / count) % 2 ? 1 : -1) / weights[0];
  for (let at = 0; at < faceNodes; at++)
    addFlux(
      nodeOnFace(Math.floor(at / count), at % count, count),
      at < 2 * count ? 0 : 1,
      outward(at),
      size + at,
      width,
    );
  if (!front.eliminate(size)) throw new RangeError("An element's stiffness matrix is singular.");

  const tables = new Float64Array(tableLength(count));
  tables.set(metric);
  tables.set(
    masses.map((mass) => 1 / mass),
    3 * size,
  );
  tables.set(
    impedances.map((impedance, at) => outward(at) / impedance),
    4 * size,
  );
  tables.set(impedances, 4 * size + faceNodes);
  tables[4 * size + 2 * faceNodes + 2] = wallReflection;
  for (let node = 0, lift = 4 * size + 2 * faceNodes + 4; node < size; node++) {
    for (let at = 0; at < faceNodes; at++)
      tables[lift + (node - (node % 4)) * faceNodes + 4 * at + (node % 4)] = entries[width * node + size + at];
  }
  return tables;
}
