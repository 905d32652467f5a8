import { range } from "../algebra/arrays.js";
import { alone, type Communicator } from "../runtime/communicator.js";

/** Teams of ranks that take the solves of a sweep in turn. Each has the same blocks of one grid. Off a cluster there is one team. */
export class Teams {
  /** A rank of `communicator` is a team. */
  constructor(private readonly communicator: Communicator = alone) {}

  /** The places of this team's solves, among so many. */
  ownOf(count: number): number[] {
    return range(count).filter((index) => index % this.communicator.size === this.communicator.rank);
  }

  /** The plain data of all solves in order, from those of each team's own in order. */
  merge<Value>(own: readonly Value[]): Value[] {
    const all = this.communicator.gather(own);
    return range(all.reduce((sum, { length }) => sum + length, 0)).map(
      (index) => all[index % all.length][Math.floor(index / all.length)],
    );
  }

  /** A large value, from the one team that has it. */
  share<Value>(own: Value | undefined): Value {
    return this.communicator.first(own) as Value;
  }

  /** The sums of each team's counts. */
  total<Counts extends Record<string, number>>(own: Counts): Counts {
    return Object.fromEntries(Object.entries(own).map(([key, count]) => [key, this.communicator.sum(count)])) as Counts;
  }

  /** The notes of all teams, each once. */
  union(own: Iterable<string>): string[] {
    return [...new Set(this.communicator.gather([...own]).flat())];
  }
}
