import type { Cluster } from "../../runtime/communicator.js";
import { MpiCluster } from "./cluster.js";
import { Collectives } from "./collectives.js";
import { hasLostLauncher, launch } from "./launch.js";
import { loadLibrary, unavailable } from "./library.js";

/** MPI_THREAD_FUNNELED: there are other threads, but only this one calls MPI. */
const threadLevel = 1;

let world: Promise<Cluster> | undefined;
let end = (): void => {};

/** All the ranks that the launcher started. MPI starts with the first call, and ends with the process. */
export function joinWorld(): Promise<Cluster> {
  return (world ??= start());
}

/** Waits for the other ranks, and ends MPI. A process that is to end with a failure on all ranks alike calls this first. */
export function leaveWorld(): void {
  end();
}

async function start(): Promise<Cluster> {
  const library = await loadLibrary();
  if (hasLostLauncher())
    throw unavailable(
      "The line to the launcher was closed by a program in between, such as npx or npm. Have the launcher start node_modules/.bin/overset, or node, itself.",
    );
  library.Init_thread(null, null, threadLevel, new Int32Array(1));
  library.Comm_set_errhandler(library.world, library.fatalErrors);
  const cluster = new MpiCluster(new Collectives(library, library.world).split(0));
  end = () => {
    end = () => {};
    if (cluster.leave()) return void library.Finalize();
    console.error(`overset: rank ${cluster.rank} was ended in the midst of a solve.`);
    process.exitCode = 1;
  };
  // A process that has failed does not wait for the others, and the launcher then ends them.
  process.once("exit", (status) => status === 0 && end());
  const { size = cluster.size } = launch();
  if (size > 1 && cluster.size === 1)
    throw unavailable(
      `The launcher started ${size} ranks, but the MPI library sees only one, so the two are of different MPIs. ` +
        "Set OVERSET_MPI_LIBRARY to the path of the launcher's own library or, with srun, give --mpi=pmix or --mpi=pmi2.",
    );
  return cluster;
}
