// At one frequency, a few small cells need not set the time step. With any inertia m(x) ≥ 1, the equation
//
//   m (w_tt + ω² w) = L w + ω² w + f
//
// has the same periodic state as it has with m = 1, and its shortest waves are √m times slower. The price is that
// a disturbance of that state travels m times slower. Overlapping components must agree on m, or waves between them
// grow; so it is a function of place, made from the lowest of some flat-topped cones that stand on the smallest cells.
import { dot, forEachNode, range } from "../algebra/arrays.js";
import { type Box, enclose, widen } from "../geometry/box.js";
import { periodicShifts } from "../geometry/periods.js";
import { commonNodes } from "../grid/frame.js";
import { type Discretization, rateAt } from "./discretization.js";
import { forEachBatch, type Selection } from "./field-points.js";
import { forEachSample } from "./runs.js";

/** A cone allows this share of the step of the cell under it, out to this many cells. */
const flatShare = 0.92;
const flatCells = 3;

/** Beyond that, it allows the step of cells that grow by this share of the distance. */
const slope = 0.15;

/** A solve takes longer by this times the added inertia, as a share of the grid's own, and its steps by this factor. */
const slowing = 35;
const stepOverhead = 1.12;

export interface Inertia {
  /** No point's rate, over √m, is above this. */
  readonly rate: number;
  /** How many times as fast a solve should be with it. */
  readonly gain: number;
  /** m − 1, at each index of a field. */
  readonly extra: Float32Array;
}

interface Cone {
  readonly at: readonly number[];
  /** The reciprocal of the rate. */
  readonly time: number;
  readonly cellSize: number;
}

/** The inertia with which a solve should be fastest, unless that is none. */
export function chooseInertia(discretization: Discretization): Inertia | undefined {
  const { parts, walls, rate: fastest, grid } = discretization;
  const lowest = parts.find(({ component }) => component === grid.ascending[0])?.rate ?? fastest;
  if (lowest * stepOverhead >= fastest) return undefined;
  const rates: number[] = [];
  for (const part of parts) forEachSample(part, 4, (node) => rates.push(rateAt(part, node, walls)));
  // A point stands for a volume, over c^dimension, that goes as its rate to this power.
  const volumes = rates.map((rate) => rate ** -grid.dimension);
  const whole = grid.communicator.sum(volumes.reduce((sum, volume) => sum + volume, 0));
  const choices = range(24).map((step) => {
    const rate = lowest * (fastest / lowest) ** (step / 24);
    let added = 0;
    for (let index = 0; index < rates.length; index++)
      if (rates[index] > rate) added += volumes[index] * ((rates[index] / rate) ** 2 - 1);
    return { rate, gain: fastest / (rate * stepOverhead * (1 + (slowing * grid.communicator.sum(added)) / whole)) };
  });
  const { rate, gain } = choices.reduce((best, choice) => (choice.gain > best.gain ? choice : best));
  return gain > 1 ? { rate, gain, extra: spreadInertia(discretization, rate) } : undefined;
}

function spreadInertia({ grid, parts, walls }: Discretization, rate: number): Float32Array {
  const cones: Cone[] = [];
  for (const part of parts.filter((other) => other.rate > rate)) {
    forEachSample(part, 2, (node) => {
      const time = 1 / rateAt(part, node, walls);
      const tile = part.coefficients.tileAt(node);
      const cellSize = time * Math.sqrt(node.length) * tile.speed[tile.origin + dot(node, tile.strides)];
      if (time * rate < 1) cones.push({ at: [...part.component.position(node)], time, cellSize });
    });
  }
  const envelopeOf = (all: readonly Cone[]): Envelope =>
    new Envelope(all, 1 / rate, periodicShifts(grid.region.periods, grid.dimension));
  const own = envelopeOf(cones);
  const envelope = grid.communicator.size > 1 ? envelopeOf(grid.communicator.gather(own.cones).flat()) : own;
  const extra = new Float32Array(grid.length);
  const point = range(grid.dimension);
  const nearCones: Selection = (component) => {
    const { mask, mapping } = component;
    if (!mapping.axes || grid.region.periods.length > 0) return mask;
    const { min, max } = envelope.bounds;
    const first = mapping.axes.map((along, axis) => Math.floor(along.coordinate(min[axis])));
    const last = mapping.axes.map((along, axis) => Math.ceil(along.coordinate(max[axis])));
    const marks = new Uint8Array(mask.length);
    component.forEachRow(...commonNodes([first, last], component.storedNodes), (_node, start, length) =>
      marks.set(mask.subarray(start, start + length), start),
    );
    return marks;
  };
  forEachBatch(grid, nearCones, ({ coordinates, layout }) =>
    layout.indices.forEach((index, place) => {
      for (let axis = 0; axis < point.length; axis++) point[axis] = coordinates[axis][place];
      extra[index] = (envelope.ceiling / envelope.at(point)) ** 2 - 1;
    }),
  );
  return extra;
}

/** The lowest of some cones and of a ceiling. */
class Envelope {
  /** Those that no lower one hides. */
  readonly cones: Cone[] = [];
  /** Beyond this it is the ceiling, but for the cones' periodic copies. */
  readonly bounds: Box;
  /** The cones that reach each bucket, lowest first. */
  private readonly buckets = new Map<number, Cone[]>();
  private readonly bucketSize: number;

  constructor(
    cones: readonly Cone[],
    readonly ceiling: number,
    shifts: readonly (readonly number[])[],
  ) {
    const reachOf = ({ time, cellSize }: Cone): number => cellSize * (flatCells + (ceiling / time - flatShare) / slope);
    this.bucketSize = cones.reduce((largest, cone) => Math.max(largest, reachOf(cone) / 2), 0);
    for (const cone of cones.toSorted((first, second) => first.time - second.time)) {
      if (this.at(cone.at) <= cone.time) continue;
      this.cones.push(cone);
      for (const shift of shifts) {
        const copy = { ...cone, at: cone.at.map((position, axis) => position + shift[axis]) };
        const [first, last] = [-1, 1].map((side) =>
          copy.at.map((position) => Math.floor((position + side * reachOf(cone)) / this.bucketSize)),
        );
        forEachNode(first, last, (bucket) => {
          const key = keyOf(bucket, 1);
          const held = this.buckets.get(key) ?? [];
          this.buckets.set(key, held);
          held.push(copy);
        });
      }
    }
    const nowhere = { min: shifts[0].map(() => Infinity), max: shifts[0].map(() => -Infinity) };
    this.bounds = enclose([nowhere, ...this.cones.map((cone) => widen({ min: cone.at, max: cone.at }, reachOf(cone)))]);
  }

  at(point: readonly number[]): number {
    let least = this.ceiling;
    for (const { at, time, cellSize } of this.buckets.get(keyOf(point, this.bucketSize)) ?? []) {
      if (flatShare * time >= least) break;
      let square = 0;
      for (let axis = 0; axis < at.length; axis++) square += (at[axis] - point[axis]) ** 2;
      least = Math.min(least, time * (flatShare + slope * Math.max(0, Math.sqrt(square) / cellSize - flatCells)));
    }
    return least;
  }
}

/** Buckets that share a key share their cones, which does no harm. */
function keyOf(point: readonly number[], bucketSize: number): number {
  let key = 0;
  for (const position of point) key = (key * 8191 + Math.floor(position / bucketSize)) | 0;
  return key;
}
