// The entry `overset/node`: all of the package, and what only Node has.
export * from "../index.js";
export { type Mpi, startMpi } from "./start.js";
