// The SIMD backend. The interfaces in src/runtime state each kernel's contract. Kernels take byte addresses and counts,
// allocate nothing and keep no state: the module owns no part of the memory that it imports.
export * from "../build/generated/simd-stencils";
export { storedRelax, scaledDifferences, blend } from "./stored-stencils";
export { interpolate, interpolateSingle } from "./interpolation";
export { sparseRows, sparseRowsSingle } from "./sparse-rows";
export { reflect, reflectSingle } from "./reflection";
export { solveLines, blockProducts } from "./direct-solves";
export { transfer } from "./transfer";
export { transformLines } from "./transforms";
export { combine, combineRuns, addRuns } from "./vectors";
export { innerProducts, addCombination } from "./bases";
export { stepMatter } from "./matter";
export { hermiteHalfStep, runCellProgram } from "./hermite";
export { chooseDegrees, groupCells } from "./adaptivity";
export { elementInteriors, elementFaces } from "./galerkin";
export {
  storedStencilSingle,
  scaledDifferencesSingle,
  combineSingle,
  combineRunsSingle,
  addRunsSingle,
} from "./singles";
