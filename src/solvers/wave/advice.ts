// Notes on data that the grid cannot carry faithfully. Each is judged from samples, so none is a proof of the opposite.
import { forEachNode, largest, range } from "../../algebra/arrays.js";
import { fourthDifference } from "../../algebra/polynomials.js";
import { sideLengths } from "../../geometry/box.js";
import { type Formula, valuesAt } from "../../geometry/formula.js";
import { forEachActiveRun, hasLayer } from "../../grid/component.js";
import type { CompositeGrid } from "../../grid/composite-grid.js";
import { type Site, SiteFinder } from "../../grid/sampling.js";
import type { Discretization } from "../../operators/discretization.js";
import { dataOf, type WallCondition } from "../../operators/wall-condition.js";
import type { Vector } from "../../runtime/arena.js";
import { formatPath, formatPoint } from "../../runtime/errors.js";
import type { PointSource } from "./point-sources.js";
import type { WaveData } from "./stepper.js";
import { fillFieldHalos } from "../../grid/ranks/halos.js";

type Surroundings = Pick<Discretization, "grid" | "medium" | "walls">;

/** The fourth difference, as a share of its peak, of a wave with too few points per wavelength for an order. */
function tooRough(order: number): number {
  const pointsPerWavelength = { 2: 10, 3: 10, 4: 6.5, 7: 4, 9: 4 }[order] ?? 5;
  return (2 * Math.sin(Math.PI / pointsPerWavelength)) ** 4;
}

/** On initial data, once they are in a field with their constraints applied. */
export function adviseOnRoughness(grid: CompositeGrid, { path }: Formula, field: Pick<Vector, "values">): string[] {
  const { values } = field;
  const found = { peak: 0, roughest: 0, where: 0 };
  fillFieldHalos(grid, values);
  for (const component of grid.components) {
    const { straight: axes } = component.mapping;
    const first = component.firstNode.map((value, axis) => Math.max(value, axes?.[axis]?.firstEven ?? value));
    const last = component.lastNode.map((value, axis) => Math.min(value, axes?.[axis]?.lastEven ?? value));
    forEachActiveRun(component, [first, last], (start, length) => {
      const from = component.offset + start;
      for (const stride of component.strides) lookAlong(values, from + (start % 2), from + length, stride, found);
    });
  }
  const { communicator } = grid;
  const roughest = communicator.max(found.roughest);
  if (roughest <= tooRough(grid.order) * communicator.max(found.peak)) return [];
  const { component, node } = grid.locateIndex(found.where);
  const place = communicator.first(found.roughest < roughest ? undefined : formatPoint(component.position(node)));
  return [
    `${formatPath(path)}: changes too fast near ${place} for the grid to resolve it, or ` +
      "does not fit the boundary there. Use a smaller spacing, or smoother data.",
  ];
}

/** At every second index, keeps the greatest value, and the greatest fourth difference at a stride with its place. */
function lookAlong(
  values: Float64Array,
  from: number,
  to: number,
  stride: number,
  found: { peak: number; roughest: number; where: number },
): void {
  for (let at = from; at < to; at += 2) {
    const difference = Math.abs(fourthDifference(values, at, stride));
    if (Math.abs(values[at]) > found.peak) found.peak = Math.abs(values[at]);
    if (difference > found.roughest) Object.assign(found, { roughest: difference, where: at });
  }
}

type Place = Pick<Site, "component" | "coordinates">;

const samplesPerCrossing = 8;

/** The times at which a signal is looked at, from some place, over the first `duration` of the run. */
function timesToLook(
  { grid, medium }: Surroundings,
  { component, coordinates }: Place,
  duration: number,
  most: number,
): number[] {
  const [speed] = valuesAt(medium.speed, [[...component.position(coordinates)]], 0);
  const crossing =
    Math.max(component.cellSize(coordinates), ...(grid.ascending[0].mapping.axes ?? []).map(({ spacing }) => spacing)) /
    speed;
  const count = Math.min(most, Math.ceil((samplesPerCrossing * duration) / crossing));
  return range(count).map((sample) => ((sample + Math.SQRT1_2) * crossing) / samplesPerCrossing);
}

/** The greatest fourth difference over a crossing. Shorter ones are taken too, or a period of one crossing would pass. */
function roughnessOf(samples: readonly number[]): number {
  let roughest = 0;
  for (const step of [samplesPerCrossing, 3, 1])
    for (let at = 2 * step; at < samples.length - 2 * step; at++)
      roughest = Math.max(roughest, Math.abs(fourthDifference(samples, at, step)) || 0);
  return roughest;
}

const tooFast = "changes too fast for the grid to resolve its waves. Use a smaller spacing, or a lower frequency.";

function adviseOnSignal(surroundings: Surroundings, { at, signal, path }: PointSource, duration: number): string[] {
  const { grid } = surroundings;
  const samples = timesToLook(surroundings, SiteFinder.of(grid).require(at, path), duration, 20_000).map(signal);
  const name = formatPath([...path, "wavelet"]);
  if (samples.length > 0 && largest(samples) === 0)
    return [`${name}: is 0 wherever the run's start was sampled. Check its units against those of the speed.`];
  return roughnessOf(samples) > tooRough(grid.order) * largest(samples) ? [`${name}: ${tooFast}`] : [];
}

/** On each wall's data in time, at a few of its nodes. */
function adviseOnWallSignals(surroundings: Surroundings, duration: number, noted: ReadonlySet<Formula>): string[] {
  const { grid, walls } = surroundings;
  return walls.flatMap(({ data }, wall) => {
    if (data.constant !== undefined || noted.has(data)) return [];
    const sites = grid.components.flatMap((component) =>
      range(2 * grid.dimension).flatMap((face): Place[] => {
        const [axis, side] = [face >> 1, component.sides[face >> 1][face % 2]];
        if (side.kind !== "wall" || side.wall !== wall) return [];
        const nodeAt = (share: number): Float64Array =>
          Float64Array.from(component.cells, (cells, along) => Math.round(cells * (along === axis ? face % 2 : share)));
        return [0.29, 0.41, 0.5, 0.62, 0.73].map((share) => ({ component, coordinates: nodeAt(share) }));
      }),
    );
    if (sites.length === 0) return [];
    const points = sites.map(({ component, coordinates }) => [...component.position(coordinates)]);
    const rows = timesToLook(surroundings, sites[0], duration, 1500).map((time) => valuesAt(data, points, time));
    const roughest = largest(points.map((_, place) => roughnessOf(rows.map((row) => row[place]))));
    return roughest > tooRough(grid.order) * largest(rows.map(largest)) ? [`${formatPath(data.path)}: ${tooFast}`] : [];
  });
}

/** Data that change outside the box by more than this share of their peak are noted. */
const layerShare = 1e-4;

/** On a formula that still changes where the layers would distort it. Wall data are given with the wall's place. */
export function adviseOnLayers(
  grid: CompositeGrid,
  formula: Formula,
  times: readonly number[],
  wall?: { axis: number; position: number },
): string[] {
  const { bounds } = grid;
  const axes = grid.ascending.find(({ plan }) => hasLayer(plan))?.mapping.axes;
  if (!axes || formula.constant !== undefined) return [];
  const lengths = sideLengths(bounds);
  const last = lengths.map((_, axis) => (axis === wall?.axis ? 0 : 48));
  const [inside, entries, beyond] = range(3).map((): number[][] => []);
  forEachNode(
    last.map(() => 0),
    last,
    (node) => {
      const point = node.map((step, axis) =>
        axis === wall?.axis ? wall.position : bounds.min[axis] + (lengths[axis] * step) / last[axis],
      );
      inside.push(point);
      axes.forEach((along, axis) => {
        const end = [0, last[axis]].indexOf(node[axis]);
        if (axis === wall?.axis || !along.layers[end]) return;
        const placeAt = (depth: number): number[] =>
          point.with(axis, along.position(end ? along.lastEven + depth : along.firstEven - depth));
        for (const depth of [8, 12, 16, 20, 24, 28, 32]) {
          entries.push(placeAt(4));
          beyond.push(placeAt(depth));
        }
      });
    },
  );
  let [peak, change] = [0, 0];
  for (const time of times) {
    const atEntries = valuesAt(formula, entries, time);
    peak = Math.max(peak, largest(valuesAt(formula, inside, time)));
    change = Math.max(change, largest(valuesAt(formula, beyond, time).map((value, index) => value - atEntries[index])));
  }
  if (change <= layerShare * peak) return [];
  return [
    `${formatPath(formula.path)}: still changes beyond an absorbing side, where the layer damps and distorts it. ` +
      "If waves from there matter, enlarge the box to hold it.",
  ];
}

/** The same for the data of the walls that run on into a layer. */
export function adviseOnWallsInLayers(
  grid: CompositeGrid,
  walls: readonly WallCondition[],
  times: readonly number[],
): string[] {
  const notes = grid.components.flatMap(({ plan, sides }) =>
    sides.flatMap((ends, axis) =>
      ends.flatMap((side, end) => {
        if (side.kind !== "wall" || !hasLayer(plan)) return [];
        const position = (end ? grid.bounds.max : grid.bounds.min)[axis];
        return dataOf(walls[side.wall]).flatMap((data) => adviseOnLayers(grid, data, times, { axis, position }));
      }),
    ),
  );
  return [...new Set(notes)];
}

/** Implicit steps that leave waves this many radians behind get a note. */
const largestLag = 0.2;

export function adviseOnLag({ lag, stepsPerPeriod }: { lag: number; stepsPerPeriod: number }): string[] {
  if (lag <= largestLag) return [];
  return [
    `The implicit steps are too long for these waves: a period has about ${stepsPerPeriod.toPrecision(2)} of them, so the phase may be off by ${lag.toPrecision(2)} radians, and the shortest waves by more. Use a smaller wave.timeStep or wave.cfl.`,
  ];
}

/** Singles whose round-off may come to this share of the field get a note, and so does a field this small. */
const forSingles = { share: 0.01, leastPeak: 1e-28 };

/** `courant` is the step as a share of the longest that the background allows. */
export function adviseOnSingles(steps: number, courant: number, peak: number): string[] {
  const share = (2 ** -23 * steps) / courant;
  const remedy = "Remove wave.precision";
  return [
    ...(share > forSingles.share
      ? [
          `wave.precision: over ${steps} steps, the round-off of f32 may come to ${share.toPrecision(1)} of the field. ${remedy}.`,
        ]
      : []),
    ...(steps > 0 && peak < forSingles.leastPeak
      ? [
          `wave.precision: the field is at most ${peak.toPrecision(1)}, and f32 loses what is under 1e-38. ${remedy}, or choose other units.`,
        ]
      : []),
  ];
}

/** All the notes that need no field, for a run that lasts `duration`. Wall data among `noted` have a note on their roughness already. */
export function adviseOnData(
  discretization: Surroundings,
  data: WaveData,
  duration: number,
  noted: ReadonlySet<Formula> = new Set(),
): string[] {
  const { grid, walls } = discretization;
  const timesOver = (count: number): number[] => range(count + 1).map((index) => (index * duration) / count);
  return [
    ...data.pointSources.flatMap((source) => adviseOnSignal(discretization, source, duration)),
    ...[data.initialValue, data.initialVelocity].flatMap((formula) => adviseOnLayers(grid, formula, [0])),
    ...new Set(adviseOnWallSignals(discretization, duration, noted)),
    ...adviseOnLayers(grid, data.source, timesOver(23)),
    ...adviseOnWallsInLayers(grid, walls, timesOver(200)),
    ...(isDriven(data, walls) ? [] : ["The solution is 0: there are no initial data, sources or wall values."]),
  ];
}

function isDriven(
  { initialValue, initialVelocity, source, pointSources }: WaveData,
  walls: Discretization["walls"],
): boolean {
  const formulas = [initialValue, initialVelocity, source, ...walls.map(({ data }) => data)];
  return pointSources.length > 0 || formulas.some(({ constant }) => constant !== 0);
}
