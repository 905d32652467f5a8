// A sweep that changes its points in place depends on their order. So that threads can share it and get one result, its
// runs are cut into slabs, in a way that does not depend on the threads, and alternate slabs go together.
import type { Kernels } from "../runtime/kernels.js";

export interface Sweep {
  /** The address of the colour of each run's first point. */
  readonly colours: number;
  /** The first run of each slab, and last the number of runs. */
  readonly starts: readonly number[];
}

const fewestPoints = 8192;
const mostSlabs = 64;

/** `runs` start with their first index and their length. No stencil reaches beyond `halo` indices, so none reaches across a slab. */
export function slabsOf(runs: readonly (readonly number[])[], halo: number): number[] {
  const points = runs.reduce((sum, run) => sum + run[1], 0);
  const ascends = runs.every((run, place) => place === 0 || run[0] > runs[place - 1][0]);
  const count = ascends ? Math.min(mostSlabs, 4 * Math.floor(points / (4 * fewestPoints))) : 0;
  const starts = [0];
  for (let run = 0, held = 0; count > 0 && run < runs.length; held += runs[run++][1]) {
    const isThick = runs[run][0] - runs[starts[starts.length - 1]][0] > halo;
    if (isThick && held * count >= points * starts.length) starts.push(run);
  }
  return [...starts, runs.length];
}

export function sweep(
  kernels: Kernels,
  { colours, starts }: Sweep,
  relax: (firstRun: number, runCount: number, colours: number) => void,
): void {
  if (starts.length === 2) return relax(0, starts[1], colours);
  for (const parity of [0, 1]) {
    kernels.together(() => {
      for (let slab = parity; slab < starts.length - 1; slab += 2)
        relax(starts[slab], starts[slab + 1] - starts[slab], colours + 4 * starts[slab]);
      return 0;
    });
  }
}
