import { fstatSync } from "node:fs";

/** What the launcher has told this process, before MPI is started. */
export interface Launch {
  readonly rank: number;
  readonly size: number | undefined;
  /** Whether it speaks as MPICH's does. */
  readonly isMpich: boolean;
  /** Whether an MPI launcher has started others too. Slurm's own tasks may have nothing to do with MPI. */
  readonly isOneOfSeveral: boolean;
}

export function launch(): Launch {
  const { env } = process;
  const size = env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS;
  return {
    rank: Number(env.OMPI_COMM_WORLD_RANK ?? env.PMI_RANK ?? env.PMIX_RANK ?? env.SLURM_PROCID ?? 0),
    size: size === undefined ? undefined : Number(size),
    isOneOfSeveral: Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE) > 1,
    isMpich: env.OMPI_COMM_WORLD_SIZE === undefined && env.PMI_SIZE !== undefined,
  };
}

/** MPICH's launcher hands each rank an open socket. A program between the two may close it, and MPI would then never start. */
export function hasLostLauncher(): boolean {
  const { PMI_FD } = process.env;
  try {
    return PMI_FD !== undefined && !fstatSync(Number(PMI_FD)).isSocket();
  } catch {
    return true;
  }
}
