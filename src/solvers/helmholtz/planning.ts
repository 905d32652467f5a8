// What is decided before a WaveHoltz solve: its memory, and how long each wave solve lasts.
import { clamp, dot } from "../../algebra/arrays.js";
import { sideLengths } from "../../geometry/box.js";
import { type Discretization, rateAt } from "../../operators/discretization.js";
import { forEachSample } from "../../operators/runs.js";
import { laplacianOffsets } from "../../operators/laplacian.js";
import { isUniform } from "../../operators/medium.js";
import type { HelmholtzOperator, LossyMedium } from "./operator.js";
import type { Arena } from "../../runtime/arena.js";

/** A Krylov basis may take this much memory, and hold between these numbers of vectors. */
const basisBytes = 256 * 2 ** 20;
const longestCycle = 200;
export const shortestCycle = 6;

/** Wave solves are made long enough that about this many should do, which keeps orthogonalisation cheap. */
const plannedIterations = 24;

/** The engine memory that a point of a Cartesian grid needs, at least. */
export function bytesPerPoint(order: number, dimension: number, medium: LossyMedium): number {
  const stencil = laplacianOffsets(order, dimension, true).length;
  return 8 * (17 + (isUniform(medium) ? 0 : stencil + dimension) + (medium.damping.constant === undefined ? 4 : 0));
}

/** The vectors of some length that a basis has room for. */
export function roomFor({ communicator }: Arena, length: number): number {
  return Math.min(longestCycle, Math.floor(basisBytes / (8 * communicator.max(length))));
}

/** The size of a problem in the times that waves take. */
export interface Extent {
  /** ∫ c^(−dimension), over all components. */
  readonly volume: number;
  /** The time to cross the largest cell, and the longest side. */
  readonly cellTime: number;
  readonly crossingTime: number;
}

export function measureExtent({ grid, parts, walls }: Discretization): Extent {
  const { dimension, communicator } = grid;
  let [volume, cellTime] = [0, 0];
  for (const part of parts) {
    const step = Math.min(...part.component.cells) >= 24 ? 3 : 1;
    forEachSample(part, step, (node) => {
      const time = Math.sqrt(dimension) / rateAt(part, node, walls);
      volume += (step * time) ** dimension;
      cellTime = Math.max(cellTime, time);
    });
  }
  const [{ component, coefficients, runs }] = parts.slice(-1);
  const node = communicator.first([...runs.constant, ...runs.stored].at(0)?.node) ?? component.cells.map(() => 0);
  const tile = coefficients.tileAt(node);
  const speed = tile.speed[tile.origin + dot(node, tile.strides)];
  return {
    volume: communicator.sum(volume),
    cellTime: communicator.max(cellTime),
    crossingTime: Math.max(...sideLengths(grid.bounds)) / speed,
  };
}

/** The number of modes below a frequency, by Weyl's law. */
export function modesBelow(omega: number, { volume }: Pick<Extent, "volume">, dimension: number): number {
  return (volume * omega ** dimension) / (dimension === 2 ? 4 * Math.PI : 6 * Math.PI ** 2);
}

/** A whole solve lasts until waves have left or died away, or else until the modes near ω can be told apart. */
export function totalPeriods(operator: HelmholtzOperator, extent: Extent, omega: number, tolerance: number): number {
  const { grid } = operator.discretization;
  const crossing = (omega * extent.crossingTime) / (2 * Math.PI);
  const decays = [
    grid.hasLayers ? (crossing + 8) / 4 : Infinity,
    operator.isLossy && operator.walls.some(({ admittance }) => admittance) ? crossing + 2 : Infinity,
    omega / (Math.PI * (operator.loss?.least ?? 0)),
  ];
  const resolving = 20 + 3 * grid.dimension * modesBelow(omega, extent, grid.dimension);
  return Math.min(grid.hasLayers ? Infinity : resolving, -Math.log(tolerance) * Math.min(...decays));
}

/** The periods in one wave solve. The total changes little with how it is divided, so it is divided to suit the basis. */
export function choosePeriods(total: number, cycle: number): number {
  return clamp(Math.round(total / Math.min(plannedIterations, 0.7 * cycle)), 2, 1000);
}
