/** Some bytes, and the rank that they go to or come from. */
export interface Message {
  readonly rank: number;
  readonly bytes: Uint8Array;
}

/**
 * The processes, called ranks, among which a grid is divided. This class is one rank alone, and a cluster overrides the first
 * seven methods. All ranks must make the same calls in the same order, except that `start` and `finish` concern only those that
 * they name.
 */
export class Communicator {
  readonly rank: number = 0;
  readonly size: number = 1;

  /** Replaces each value by its sum or its maximum over the ranks. */
  reduce: (values: Float64Array, how: "sum" | "max") => Float64Array = (values) => values;

  /** Each rank's value, which must be plain data. */
  gather<Value>(value: Value): Value[] {
    return [value];
  }

  /** Gives each rank the value in its place, and returns what each gave this one. */
  trade<Value>(values: readonly (Value | undefined)[]): (Value | undefined)[] {
    return [...values];
  }

  /** Begins to send and to receive. Nothing may touch the bytes until `finish` returns. */
  start: (sends: readonly Message[], receives: readonly Message[]) => void = () => {};

  finish(): void {}

  /** Returns once all ranks have come here, and throws if any is making another call. */
  meet(): void {}

  /** Throws if a rank has failed. Unlike the rest, it may be called at any time. */
  check(): void {}

  sum(value: number): number {
    return this.size === 1 ? value : this.reduce(Float64Array.of(value), "sum")[0];
  }

  max(value: number): number {
    return this.size === 1 ? value : this.reduce(Float64Array.of(value), "max")[0];
  }

  min(value: number): number {
    return -this.max(-value);
  }

  some(holds: boolean): boolean {
    return this.max(Number(holds)) > 0;
  }

  every(holds: boolean): boolean {
    return !this.some(!holds);
  }

  /** The value of the lowest rank that has one. */
  first<Value>(value: Value | undefined): Value | undefined {
    return this.some(value !== undefined) ? this.gather(value).find((own) => own !== undefined) : undefined;
  }
}

export const alone = new Communicator();

/** Ranks that were started together, or a team of those. */
export interface Cluster extends Communicator {
  /** Does some work on all ranks. If it fails on any, it stops on all, and each throws that rank's error. */
  together<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Parts the ranks into so many teams of one size. Among `teams` are the ranks that have this one's place in theirs. */
  formTeams(count: number): { readonly team: Cluster; readonly teams: Communicator };
}
