import { dot } from "../../algebra/arrays.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { FormulaHistory, timeDifferences } from "../time-samples.js";
import type { DataSlots } from "./closure.js";

/** Samples in time lie at least this many cell crossings apart, or round-off would swamp their high differences. */
const leastCrossings = 0.15;

/** Writes time derivatives of one face's data into its slots. */
export class WallData {
  private readonly history: FormulaHistory | undefined;
  private readonly differences: number[][];

  constructor(
    private readonly arena: Arena,
    private readonly slots: DataSlots,
    timeStep: number,
  ) {
    const { component, nodes, condition, axis, part } = slots.face;
    const reach = component.order / 2;
    const slowest = nodes.reduce((least, node) => {
      const tile = part.coefficients.tileAt(node);
      return Math.min(least, tile.second[axis * node.length + axis][tile.origin + dot(node, tile.strides)]);
    }, Infinity);
    const stride = Math.max(1, Math.floor(leastCrossings / (timeStep * Math.sqrt(arena.communicator.min(slowest)))));
    this.differences = timeDifferences(reach, stride * timeStep);
    if (condition.data.constant === 0) return;
    this.history = new FormulaHistory(arena, condition.data, slots.face.samplePoints, timeStep, reach, stride);
  }

  /** Where the slots lie in a field. */
  get start(): number {
    return this.slots.start;
  }

  get length(): number {
    return this.slots.powers * this.slots.face.nodes.length;
  }

  /** Sets slot m to ∂_t^(2m + derivative) g at a step. */
  writeSlots(target: Vector, step: number, derivative: number): void {
    const { powers, face } = this.slots;
    const count = face.nodes.length;
    for (let power = 0; power < powers; power++) {
      const address = target.address + 8 * power * count;
      const weights = this.differences[2 * power + derivative];
      if (this.history && weights) this.history.combine(step, weights, address);
      else this.arena.kernels.combine(count, 0, address, 0, address, address);
    }
  }
}
