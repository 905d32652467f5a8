// The functions in a case stay on the caller's thread. The worker lays points on a desk of shared memory, and waits until the
// caller has laid their values beside them.
import {
  type Calling,
  callings,
  type PointFunction,
  type StandIn,
  toPointFunction,
  type UsersFunction,
} from "../case/expressions/callings.js";
import { quote } from "../case/suggest.js";
import type { Coordinates } from "../geometry/formula.js";
import { nextTurn } from "../runtime/next-turn.js";

/** Among the desk's integers. */
const at = { state: 0, isAttended: 1, function: 2, calling: 3, count: 4, dimension: 5 };
const states = { answered: 0, asked: 1, threw: 2, notANumber: 3 };

/** The desk holds this many numbers: the time, then each axis of the points, then their values. */
const capacity = 2 ** 16;
const integerBytes = 64;

/** Questions come in bursts, so each side watches this long before it sleeps. The caller gives way after a slice. */
const milliseconds = { watching: 0.05, slice: 8 };

/** What a worker throws in place of what a function threw, which the caller's thread keeps. */
export class FunctionFailure extends Error {}

function viewsOf(buffer: SharedArrayBuffer): [Int32Array, Float64Array] {
  return [new Int32Array(buffer, 0, integerBytes / 4), new Float64Array(buffer, integerBytes)];
}

/** The worker's side. `ring` calls the caller to the desk. */
export function standInAt(buffer: SharedArrayBuffer, ring: () => void, index: number): StandIn {
  const [integers, numbers] = viewsOf(buffer);
  const ask = (calling: Calling, count: number, dimension: number, time: number): string | undefined => {
    [integers[at.function], integers[at.calling]] = [index, callings.indexOf(calling)];
    [integers[at.count], integers[at.dimension], numbers[0]] = [count, dimension, time];
    Atomics.store(integers, at.state, states.asked);
    if (!Atomics.load(integers, at.isAttended)) ring();
    const patience = performance.now() + milliseconds.watching;
    while (Atomics.load(integers, at.state) === states.asked)
      if (performance.now() > patience) Atomics.wait(integers, at.state, states.asked);
    if (integers[at.state] === states.threw) throw new FunctionFailure();
    if (integers[at.state] === states.answered) return undefined;
    return String.fromCharCode(...numbers.subarray(1, 1 + integers[at.count]));
  };
  const calledBy = (calling: Calling): PointFunction => {
    const atPoints = (coordinates: Coordinates, time: number, out: Float64Array): string | undefined => {
      const dimension = coordinates.length;
      const most = Math.floor((capacity - 1) / (dimension + 1));
      for (let start = 0; start < out.length; start += most) {
        const count = Math.min(most, out.length - start);
        for (let axis = 0; axis < dimension; axis++)
          for (let place = 0; place < count; place++)
            numbers[1 + axis * count + place] = coordinates[axis][start + place];
        const fault = ask(calling, count, dimension, time);
        if (fault) return fault;
        for (let place = 0; place < count; place++) out[start + place] = numbers[1 + dimension * count + place];
      }
      return undefined;
    };
    const atPoint = (point: number[], time: number): unknown => {
      numbers.set(point, 1);
      return ask(calling, 1, point.length, time) ?? numbers[1 + point.length];
    };
    return Object.assign(atPoint, { atPoints });
  };
  return Object.assign(() => NaN, { calledBy });
}

/** The caller's side. */
export class Desk {
  readonly buffer = new SharedArrayBuffer(integerBytes + 8 * capacity);
  /** What a function last threw. */
  thrown: unknown;
  private readonly integers: Int32Array;
  private readonly numbers: Float64Array;
  private isBusy = false;
  private isClosed = false;
  private sliceEnd = 0;

  constructor(private readonly functions: readonly UsersFunction[]) {
    [this.integers, this.numbers] = viewsOf(this.buffer);
  }

  /** No function is called after this. */
  close(): void {
    this.isClosed = true;
  }

  /** Answers questions for as long as they keep coming. */
  async attend(): Promise<void> {
    const { integers } = this;
    if (this.isBusy) return;
    this.isBusy = true;
    const isAsked = (): boolean => Atomics.load(integers, at.state) === states.asked;
    while (isAsked()) {
      Atomics.store(integers, at.isAttended, 1);
      for (let patience = Infinity; performance.now() < patience;) {
        if (!isAsked()) continue;
        for (let done = 0; (done = this.answerFrom(done)) >= 0; this.sliceEnd = performance.now() + milliseconds.slice)
          await nextTurn();
        patience = performance.now() + milliseconds.watching;
      }
      Atomics.store(integers, at.isAttended, 0);
    }
    this.isBusy = false;
  }

  /** Goes on with a question until its slice of time ends, and returns how far it came; or answers it, and returns −1. */
  private answerFrom(first: number): number {
    const { integers, numbers } = this;
    const [count, dimension, time] = [integers[at.count], integers[at.dimension], numbers[0]];
    const compute = toPointFunction(this.functions[integers[at.function]], callings[integers[at.calling]]);
    const point = Array.from({ length: dimension }, () => 0.5);
    if (this.isClosed) return this.reply(states.threw);
    try {
      // The clock is read less often while a function proves quick.
      for (let place = first, nextLook = first; place < count; place++) {
        if (place === nextLook && performance.now() > this.sliceEnd) return place;
        if (place === nextLook) nextLook += Math.min(64, 1 + place - first);
        for (let axis = 0; axis < dimension; axis++) point[axis] = numbers[1 + axis * count + place];
        const value = compute(point, time);
        if (typeof value !== "number") return this.refuse(quote(value).slice(0, 200));
        numbers[1 + dimension * count + place] = value;
      }
      return this.reply(states.answered);
    } catch (error) {
      this.thrown = error;
      return this.reply(states.threw);
    }
  }

  private refuse(description: string): number {
    for (let place = 0; place < description.length; place++) this.numbers[1 + place] = description.charCodeAt(place);
    this.integers[at.count] = description.length;
    return this.reply(states.notANumber);
  }

  private reply(state: number): number {
    Atomics.store(this.integers, at.state, state);
    Atomics.notify(this.integers, at.state);
    return -1;
  }
}
