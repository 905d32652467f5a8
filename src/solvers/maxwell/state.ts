// An electromagnetic field that has left its engine. Only E is stepped, and H = ∇×A / μ with A = −∫E dt.
import { dot, range } from "../../algebra/arrays.js";
import { centralDifferences } from "../../algebra/polynomials.js";
import { boxContains, sideLengths } from "../../geometry/box.js";
import { type Component, PointKind } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { nodeGradients } from "../../grid/normals.js";
import { interpolateValues, type Site, stencilsOf } from "../../grid/sampling.js";
import type { Signal } from "../wave/wavelets.js";
import type { KnownField, PlaneWaves, Six } from "./incident.js";

export interface State {
  readonly grid: CompositeGrid;
  /** Zone by zone. `epsilon` is the real part. */
  readonly media: readonly { readonly epsilon: number; readonly mu: number; readonly levels: number }[];
  /** The places among the six that the field has. */
  readonly places: readonly number[];
  /** One of those at the nodes, less what is known: a real field, or the two parts of a complex one. */
  nodal(place: number): readonly Float64Array[];
  /** They cover only the zones that have atoms. */
  readonly populations: readonly Float64Array[];
  /** What is to be added at a point, part by part, if anything. */
  known(point: ArrayLike<number>, zone: number): readonly Six<number>[] | undefined;
  /** What `known` is made from, so that another thread can make it again. */
  readonly origin?:
    KnownField["recipe"] | { readonly waves: PlaneWaves; readonly signal: Signal; readonly time: number };
}

/** The places among the six of a field whose E lies along some axes. */
export function placesOf(axes: readonly number[]): number[] {
  return [...axes, ...range(3).flatMap((axis) => (axes.length === 3 || !axes.includes(axis) ? [3 + axis] : []))];
}

/** `State.nodal`, from each part's fields of E and of A with their ghost values. H is worked out when it is first wanted. */
export function nodalOf(
  { grid, media }: Pick<State, "grid" | "media">,
  axes: readonly number[],
  electric: readonly (readonly Float64Array[])[],
  potential: () => readonly (readonly Float64Array[])[],
  initial: readonly (Float64Array | undefined)[] = [],
): State["nodal"] {
  const magneticAxes = placesOf(axes).flatMap((place) => (place >= 3 ? [place - 3] : []));
  let magnetic: Float64Array[][] | undefined;
  const curlOfPart = (fields: readonly Float64Array[]): Float64Array[] => {
    const found = range(3).map(
      (axis) => initial[axis]?.slice() ?? new Float64Array(magneticAxes.includes(axis) ? grid.length : 0),
    );
    forEachGradient(grid, fields, ({ zone }, index, _point, gradients) => {
      const curl = curlOf(axes, gradients);
      for (const axis of magneticAxes) found[axis][index] += curl[axis] / media[zone].mu;
    });
    for (const axis of magneticAxes) fillOverlaps(grid, found[axis]);
    return found;
  };
  return (place) =>
    place < 3
      ? electric.map((fields) => fields[axes.indexOf(place)])
      : (magnetic ??= potential().map(curlOfPart)).map((fields) => fields[place - 3]);
}

/** The curl, from the gradient of each component. */
export function curlOf(axes: readonly number[], gradients: readonly ArrayLike<number>[]): number[] {
  const slope = (axis: number, along: number): number => gradients[axes.indexOf(axis)]?.[along] ?? 0;
  return range(3).map((axis) => slope((axis + 2) % 3, (axis + 1) % 3) - slope((axis + 1) % 3, (axis + 2) % 3));
}

/** Some of the six at some points, as [place][part][point]. They are NaN where there is no site. */
export function valuesOf(
  state: State,
  points: readonly (readonly number[])[],
  sites: readonly (Site | undefined)[],
  places = state.places,
  withKnown = true,
): Float64Array[][] {
  const stencils = stencilsOf(sites);
  const found = places.map((place) =>
    state.nodal(place).map((field) => {
      const values = new Float64Array(points.length).fill(NaN);
      interpolateValues(stencils, field, values);
      return values;
    }),
  );
  sites.forEach((site, point) => {
    const known = site && withKnown ? state.known(points[point], site.component.zone) : undefined;
    known?.forEach((six, part) => places.forEach((place, which) => (found[which][part][point] += six[place])));
  });
  return found;
}

/** Visits the points of one kind, or of any, that lie in the box or within a few cells of it. */
export function forEachPoint(
  grid: CompositeGrid,
  isChosen: (kind: number) => boolean,
  visit: (component: Component, index: number, node: number[], point: Float64Array) => void,
): void {
  const point = new Float64Array(grid.dimension);
  for (const component of grid.components) {
    const [first, last] = component.realNodes;
    component.mapping.straight?.forEach((along, axis) => {
      if (along)
        [first[axis], last[axis]] = [Math.max(first[axis], along.firstEven), Math.min(last[axis], along.lastEven)];
    });
    const walk = component.rowWalker(point);
    component.forEachRow(first, last, (node, start, length) => {
      const moveTo = walk(node);
      for (let index = start; index < start + length; index++, node[0]++) {
        if (!isChosen(component.mask[index])) continue;
        moveTo(node[0]);
        visit(component, component.offset + index, node, point);
      }
    });
  }
}

/** Visits each active point, with the gradients of some fields there, in arrays that are reused. */
function forEachGradient(
  grid: CompositeGrid,
  fields: readonly Float64Array[],
  visit: (component: Component, index: number, point: Float64Array, gradients: readonly Float64Array[]) => void,
): void {
  const { order, dimension } = grid;
  const [reach, gradients] = [order / 2, fields.map(() => new Float64Array(dimension))];
  const taps = centralDifferences(reach)[1];
  const even = new Map(grid.components.map((one) => [one, one.mapping.axes && nodeGradients(one, one.firstNode)]));
  forEachPoint(
    grid,
    (kind) => kind === PointKind.active,
    (component, index, node, point) => {
      const metric = even.get(component) ?? nodeGradients(component, node);
      for (let which = 0; which < fields.length; which++) {
        const [field, gradient] = [fields[which], gradients[which].fill(0)];
        for (let l = 0; l < dimension; l++) {
          let slope = 0;
          for (let tap = 1; tap <= reach; tap++)
            slope +=
              taps[reach + tap] *
              (field[index + tap * component.strides[l]] - field[index - tap * component.strides[l]]);
          for (let k = 0; k < dimension; k++) gradient[k] += slope * metric[l * dimension + k];
        }
      }
      visit(component, index, point, gradients);
    },
  );
}

export function copyImages({ components }: CompositeGrid, values: Float64Array): void {
  for (const { offset, border } of components)
    for (const [image, original] of border.images) values[offset + image] = values[offset + original];
}

/** Fills in the fringe and the periodic images of a field. */
export function fillOverlaps(grid: CompositeGrid, values: Float64Array): Float64Array {
  copyImages(grid, values);
  for (const overlap of grid.overlaps) interpolateValues([overlap], values, values.subarray(overlap.receiver.offset));
  copyImages(grid, values);
  return values;
}

/** Some of the six at the nodes, with what is known, as [place][part]. */
export function wholeNodal(state: State, places: readonly number[]): Float64Array[][] {
  const all = places.map((place) => state.nodal(place).map((field) => field.slice()));
  forEachPoint(
    state.grid,
    (kind) => kind !== PointKind.unused,
    ({ zone }, index, _node, point) =>
      state
        .known(point, zone)
        ?.forEach((six, part) => places.forEach((place, which) => (all[which][part][index] += six[place]))),
  );
  for (const values of all.flat()) copyImages(state.grid, values);
  return all;
}

/** The largest |∇·E| in the box over the largest |∇E|, or over `floor` if that is more. Places near some sources are left out. */
export function divergenceOf(
  { grid, places, nodal }: Pick<State, "grid" | "places" | "nodal">,
  sources: readonly (readonly number[])[],
  clearance: number,
  floor: number,
): number {
  const axes = places.filter((place) => place < 3);
  if (axes.length === 1) return 0;
  const fields = nodal(0).flatMap((_, part) => axes.map((axis) => nodal(axis)[part]));
  let [divergence, slope] = [0, floor ** 2];
  const tolerance = 1e-9 * Math.max(...sideLengths(grid.bounds));
  forEachGradient(grid, fields, (_component, _index, point, gradients) => {
    if (
      !boxContains(grid.bounds, point, tolerance) ||
      sources.some((at) => Math.hypot(...at.map((value, axis) => value - point[axis])) < clearance)
    )
      return;
    let [own, size] = [0, 0];
    for (let start = 0; start < gradients.length; start += axes.length) {
      let sum = 0;
      for (let axis = 0; axis < axes.length; axis++) {
        sum += gradients[start + axis][axis];
        size += dot(gradients[start + axis], gradients[start + axis]);
      }
      own += sum * sum;
    }
    [divergence, slope] = [Math.max(divergence, own), Math.max(slope, size)];
  });
  return slope > 0 ? Math.sqrt(divergence / slope) : 0;
}
