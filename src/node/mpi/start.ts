import type { SolveOptions } from "../../case/solve.js";
import type { Case } from "../../case/types/case.js";
import type { Cluster } from "../../runtime/communicator.js";
import { InputError } from "../../runtime/errors.js";
import type { solve } from "../../workers/calls.js";
import { checkTaskOptions } from "../../workers/dispatch.js";
import { snapshotOf } from "../../workers/sendable.js";

/** This process, as one of the ranks that `mpirun` started. */
export interface Mpi {
  /** From 0. */
  readonly rank: number;
  /** The number of ranks. */
  readonly ranks: number;
  /**
   * `solve` on all ranks at once, each of which must call it with the same case. Each gets the result, or the same error. It
   * runs on the caller's thread, and calls wait their turn.
   */
  readonly solve: typeof solve;
}

let turn = Promise.resolve();

function nothing(): void {}

/** Starts MPI, which ends with the process. It rejects with the code `mpi-unavailable` if there is none. */
export async function startMpi(): Promise<Mpi> {
  const cluster = await (await import("./world.js")).joinWorld();
  const inTurn = (input: Case, options: SolveOptions = {}): Promise<unknown> => {
    const snapshot = snapshotOf(input) as Case;
    const result = turn.then(() => solveOn(cluster, snapshot, options));
    turn = result.then(nothing, nothing);
    return result;
  };
  return { rank: cluster.rank, ranks: cluster.size, solve: inTurn as typeof solve };
}

function solveOn(cluster: Cluster, input: Case, options: SolveOptions): Promise<unknown> {
  return cluster.together(async () => {
    checkTaskOptions("solve", options);
    if (options.worker)
      throw new InputError([], "worker cannot be used with MPI, where each rank solves on its own thread.");
    return (await import("../../case/cluster/solve-on-cluster.js")).solveCaseOnCluster(cluster, input, options);
  });
}
