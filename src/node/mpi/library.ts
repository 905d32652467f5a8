// The system's MPI, called through koffi. Its two families differ in their handles: Open MPI's are the addresses of symbols, and
// those of MPICH and its kin (Intel MPI, MVAPICH, Cray MPICH) are fixed integers.
import { OversetError } from "../../runtime/errors.js";
import { launch } from "./launch.js";

export type Handle = number | bigint;
type Argument = Handle | ArrayBufferView | null;

/** The parameters of each function: an integer, a pointer, or a handle. */
const signatures = {
  Init_thread: "ppip",
  Finalize: "",
  Comm_rank: "hp",
  Comm_size: "hp",
  Comm_split: "hiip",
  Comm_set_errhandler: "hh",
  Isend: "pihiihp",
  Irecv: "pihiihp",
  Testany: "ipppp",
  Iallreduce: "ppihhhp",
  Iallgather: "pihpihhp",
  Iallgatherv: "pihppphhp",
  Ialltoall: "pihpihhp",
  Ialltoallv: "ppphppphhp",
} as const;

const handles = {
  world: ["ompi_mpi_comm_world", 0x44000000],
  byte: ["ompi_mpi_byte", 0x4c00010d],
  integer: ["ompi_mpi_int", 0x4c000405],
  double: ["ompi_mpi_double", 0x4c00080b],
  max: ["ompi_mpi_op_max", 0x58000001],
  sum: ["ompi_mpi_op_sum", 0x58000003],
  fatalErrors: ["ompi_mpi_errors_are_fatal", 0x54000000],
} as const;

/** Its functions have MPI's names and arguments. */
export interface Library
  extends Record<keyof typeof signatures, (...given: Argument[]) => number>, Record<keyof typeof handles, Handle> {
  readonly anySource: number;
  /** Lets any other process that is waiting for this core run. */
  yieldCore(): void;
  /** Room for some handles that MPI is to write. */
  handleArray(count: number): Int32Array | BigUint64Array;
}

const names = {
  openMpi: ["libmpi.so.40", "libmpi.40.dylib"],
  mpich: ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"],
  any: ["libmpi.so", "libmpi.dylib"],
};

export function unavailable(message: string, cause?: unknown): OversetError {
  return new OversetError("mpi-unavailable", message, { cause });
}

export async function loadLibrary(): Promise<Library> {
  const { default: koffi } = await import("koffi").catch((cause) => {
    throw unavailable(
      "MPI is called through the optional package koffi, which did not load. Run `npm install koffi`.",
      cause,
    );
  });
  const named = process.env.OVERSET_MPI_LIBRARY;
  const families = launch().isMpich ? [names.mpich, names.openMpi] : [names.openMpi, names.mpich];
  const candidates = named ? [named] : [...families.flat(), ...names.any];
  // Open MPI's plug-ins look for its symbols among the global ones.
  const found = firstOf(candidates, (name) => koffi.load(name, { global: true }));
  if (!found || !firstOf(["MPI_Init_thread"], (name) => found.symbol(name)))
    throw unavailable(
      `No MPI library was found as ${named ?? `${names.openMpi[0]} or ${names.mpich[0]}`}. Install Open MPI or MPICH (on Debian or Ubuntu, ` +
        "`apt install openmpi-bin`), load your cluster's MPI module, or set OVERSET_MPI_LIBRARY to the library's path.",
    );
  const isOpenMpi = firstOf([handles.world[0]], (name) => found.symbol(name)) !== undefined;
  const types: Record<string, string> = { i: "int", p: "void *", h: isOpenMpi ? "void *" : "int" };
  const functions = Object.entries(signatures).map(([name, letters]) => [
    name,
    found.func(
      `MPI_${name}`,
      "int",
      Array.from(letters, (letter) => types[letter]),
    ),
  ]);
  const constants = Object.entries(handles).map(([name, [symbol, value]]) => [
    name,
    isOpenMpi ? found.symbol(symbol) : value,
  ]);
  return {
    ...Object.fromEntries([...functions, ...constants]),
    anySource: isOpenMpi ? -1 : -2,
    yieldCore: found.func("sched_yield", "int", []),
    handleArray: (count: number) => (isOpenMpi ? new BigUint64Array(count) : new Int32Array(count)),
  };
}

/** What `open` gives for the first of some names for which it does not throw. */
function firstOf<Opened>(candidates: readonly string[], open: (name: string) => Opened): Opened | undefined {
  for (const name of candidates) {
    try {
      return open(name);
    } catch {
      continue;
    }
  }
  return undefined;
}
