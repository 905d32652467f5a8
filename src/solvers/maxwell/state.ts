// An electromagnetic field that has left its engine. Only E is stepped, and H = ∇×A / μ with A = −∫E dt.
import { dot, range } from "../../algebra/arrays.js";
import { invertJacobian } from "../../algebra/jacobians.js";
import { centralDifferences } from "../../algebra/polynomials.js";
import { boxContains, sideLengths } from "../../geometry/box.js";
import { type Component, PointKind } from "../../grid/component.js";
import { type CompositeGrid, inField } from "../../grid/composite-grid.js";
import { nodeGradients } from "../../grid/normals.js";
import { interpolateValues, type Site, stencilsOf } from "../../grid/sampling.js";
import type { Signal } from "../wave/wavelets.js";
import { addRadiated, type Radiator } from "./dipole-field.js";
import type { KnownField, PlaneWaves, Six } from "./incident.js";
import { fillFieldHalos } from "../../grid/ranks/halos.js";
import { interpolateAcross } from "../../grid/ranks/served.js";

export interface State {
  readonly grid: CompositeGrid;
  /** Zone by zone. `epsilon` is the real part. The field of the `radiators` is to be added too. */
  readonly media: readonly {
    readonly epsilon: number;
    readonly mu: number;
    readonly levels: number;
    readonly radiators?: readonly Radiator[];
  }[];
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

/** All that a state's nodal values leave out at a point, part by part, if anything. */
function leftOutAt(state: State, point: ArrayLike<number>, zone: number): readonly Six<number>[] | undefined {
  const known = state.known(point, zone);
  const { radiators } = state.media[zone];
  const radiated = radiators?.length ? addRadiated(undefined, radiators, point) : undefined;
  if (!radiated) return known;
  return range(2).map((part) => radiated.map((value, place) => value[part] + (known?.[part][place] ?? 0)));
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
  const curlsOf = (parts: readonly (readonly Float64Array[])[]): Float64Array[][] => {
    const found = parts.map(() =>
      range(3).map((axis) => initial[axis]?.slice() ?? new Float64Array(magneticAxes.includes(axis) ? grid.length : 0)),
    );
    const terms = found.flatMap((targets, part) =>
      magneticAxes.flatMap((axis) =>
        [1, 2].flatMap((turn) => {
          const [along, place] = [(axis + turn) % 3, axes.indexOf((axis + 3 - turn) % 3)];
          const entry = (part * axes.length + place) * grid.dimension + along;
          return along < grid.dimension && place >= 0 ? { target: targets[axis], entry, sign: 3 - 2 * turn } : [];
        }),
      ),
    );
    forEachGradient(grid, parts.flat(), ({ zone }, index, _point, gradients) => {
      for (const { target, entry, sign } of terms) target[index] += (sign * gradients[entry]) / media[zone].mu;
    });
    for (const targets of found) for (const axis of magneticAxes) fillOverlaps(grid, targets[axis]);
    return found;
  };
  return (place) =>
    place < 3
      ? electric.map((fields) => fields[axes.indexOf(place)])
      : (magnetic ??= curlsOf(potential())).map((fields) => fields[place - 3]);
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
    const known = site && withKnown ? leftOutAt(state, points[point], site.component.zone) : undefined;
    known?.forEach((six, part) => places.forEach((place, which) => (found[which][part][point] += six[place])));
  });
  return found;
}

/** Visits the points of one kind, or of any, that lie in the box or within a few cells of it, and within some layers of this rank's. */
export function forEachPoint(
  grid: CompositeGrid,
  isChosen: (kind: number) => boolean,
  visit: (component: Component, index: number, node: number[], point: Float64Array) => void,
  layers = Infinity,
): void {
  const point = new Float64Array(grid.dimension);
  for (const component of grid.components) {
    const [first, last] = component.owned(component.realNodes, layers);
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

/** Visits each of this rank's active points, with the gradients of some fields there as [field][axis], in an array that is reused. */
function forEachGradient(
  grid: CompositeGrid,
  fields: readonly Float64Array[],
  visit: (component: Component, index: number, point: Float64Array, gradients: Float64Array) => void,
): void {
  const { order, dimension } = grid;
  const [reach, gradients] = [order / 2, new Float64Array(fields.length * dimension)];
  const taps = centralDifferences(reach)[1];
  let owner: Component | undefined;
  let metricAt: (index: number) => Float64Array;
  forEachPoint(
    grid,
    (kind) => kind === PointKind.active,
    (component, index, _node, point) => {
      if (component !== owner) metricAt = metricsOf((owner = component));
      const metric = metricAt(index - component.offset);
      gradients.fill(0);
      for (let which = 0; which < fields.length; which++) {
        const field = fields[which];
        for (let l = 0; l < dimension; l++) {
          const stride = component.strides[l];
          let slope = 0;
          for (let tap = 1; tap <= reach; tap++)
            slope += taps[reach + tap] * (field[index + tap * stride] - field[index - tap * stride]);
          for (let k = 0; k < dimension; k++) gradients[which * dimension + k] += slope * metric[l * dimension + k];
        }
      }
      visit(component, index, point, gradients);
    },
    0,
  );
}

/** `nodeGradients` at any index of a component, from one table of its nodes' places. The array is reused. */
function metricsOf(component: Component): (index: number) => Float64Array {
  const { dimension, mapping, strides } = component;
  const metric = nodeGradients(component, component.firstNode);
  if (mapping.axes) return () => metric;
  const [places, point] = [new Float64Array(dimension * component.length), new Float64Array(dimension)];
  const [walk, jacobian] = [component.rowWalker(point), new Float64Array(dimension ** 2)];
  component.forEachRow(...component.storedNodes, (node, start, length) => {
    const moveTo = walk(node);
    for (let along = 0; along < length; along++) {
      moveTo(node[0] + along);
      for (let row = 0; row < dimension; row++) places[(start + along) * dimension + row] = point[row];
    }
  });
  return (index) => {
    for (let axis = 0; axis < dimension; axis++) {
      const step = strides[axis] * dimension;
      const spacing = mapping.straight?.[axis]?.spacing;
      for (let row = 0, at = index * dimension; row < dimension; row++, at++)
        jacobian[row * dimension + axis] = spacing
          ? Number(row === axis) * spacing
          : (8 * (places[at + step] - places[at - step]) - places[at + 2 * step] + places[at - 2 * step]) / 12;
    }
    invertJacobian(jacobian, dimension, metric);
    return metric;
  };
}

export function copyImages({ components }: CompositeGrid, values: Float64Array): void {
  for (const { offset, border } of components)
    for (const [image, original] of border.images) values[offset + image] = values[offset + original];
}

/** Fills in the fringe, the halos and the periodic images of a field. */
export function fillOverlaps(grid: CompositeGrid, values: Float64Array): Float64Array {
  copyImages(grid, fillFieldHalos(grid, values));
  interpolateAcross(grid.components, grid.overlaps.map(inField), values, values);
  copyImages(grid, fillFieldHalos(grid, values));
  return values;
}

/** Some of the six at the nodes, with what is known, as [place][part]. */
export function wholeNodal(state: State, places: readonly number[]): Float64Array[][] {
  const all = places.map((place) => state.nodal(place).map((field) => field.slice()));
  forEachPoint(
    state.grid,
    (kind) => kind !== PointKind.unused,
    ({ zone }, index, _node, point) =>
      leftOutAt(state, point, zone)?.forEach((six, part) =>
        places.forEach((place, which) => (all[which][part][index] += six[place])),
      ),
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
    let own = 0;
    for (let start = 0; start < gradients.length; start += axes.length ** 2) {
      let sum = 0;
      for (let axis = 0; axis < axes.length; axis++) sum += gradients[start + axis * (axes.length + 1)];
      own += sum * sum;
    }
    divergence = Math.max(divergence, own);
    slope = Math.max(slope, dot(gradients, gradients));
  });
  [divergence, slope] = grid.communicator.reduce(Float64Array.of(divergence, slope), "max");
  return slope > 0 ? Math.sqrt(divergence / slope) : 0;
}
