import { range } from "../algebra/arrays.js";
import type { Archive } from "../runtime/archive.js";
import { InputError } from "../runtime/errors.js";
import { formatBytes } from "../runtime/heap.js";
import type { Limits } from "../runtime/limits.js";
import type { CaseSettings } from "./schema/case.js";
import type { WaveSolver } from "./wave-solver.js";

/** What is recorded along a run. */
export interface Recordings {
  /** The probes' time series: `values[probe][sample]` was taken at `times[sample]`. The last is at the end time. */
  readonly series: { readonly times: Float64Array; readonly values: readonly Float64Array[] };
  /** The energy over time, if `output.energy` asked for it. */
  readonly energy: { readonly times: number[]; readonly values: number[] } | undefined;
}

const energySamples = 50;
const mostSeriesBytes = 2 ** 30;

export function requireRoomForSeries(bytes: number, probeEvery: number, limits: Required<Limits>): void {
  const most = Math.min(mostSeriesBytes, limits.bytes);
  if (bytes <= most) return;
  const detail = `the probes' time series would take ${formatBytes(bytes)}, and may take ${formatBytes(most)}. Set it to ${Math.ceil((probeEvery * bytes) / most)} or more.`;
  throw new InputError(["output", "probeEvery"], detail, "too-large");
}

/** Samples the probes, the energy and the snapshots of a run at their steps. */
export class Recorder {
  readonly recordings: Recordings;
  private readonly read: () => Float64Array;
  private readonly lastStep: number;
  private readonly probeEvery: number;
  /** Snapshots are taken at the nearest steps, so that asking for them does not change the solution. */
  private readonly dueSteps: Set<number>;
  private readonly onSnapshot: (() => void | Promise<void>) | undefined;

  constructor(
    private readonly solver: WaveSolver,
    probes: readonly (readonly number[])[],
    { snapshots = 0, energy = false, probeEvery = 1 }: NonNullable<CaseSettings["output"]>,
    limits: Required<Limits>,
    onSnapshot: () => void | Promise<void>,
  ) {
    this.lastStep = solver.stepsToEnd ?? 0;
    this.probeEvery = probeEvery;
    const samples = probes.length > 0 ? Math.ceil(this.lastStep / probeEvery) + 1 : 0;
    requireRoomForSeries(8 * samples * (probes.length + 1), probeEvery, limits);
    this.read = solver.probes(probes);
    this.onSnapshot = snapshots > 0 ? onSnapshot : undefined;
    const intervals = snapshots || (energy ? energySamples : 0);
    this.dueSteps = new Set(
      range(intervals && intervals + 1).map((index) => Math.round((index * this.lastStep) / intervals)),
    );
    this.recordings = {
      series: { times: new Float64Array(samples), values: probes.map(() => new Float64Array(samples)) },
      energy: energy ? { times: [], values: [] } : undefined,
    };
  }

  sampleProbes(step: number): void {
    const { times, values } = this.recordings.series;
    if (values.length === 0 || (step % this.probeEvery !== 0 && step !== this.lastStep)) return;
    const sample = Math.ceil(step / this.probeEvery);
    times[sample] = this.solver.time;
    this.read().forEach((value, probe) => (values[probe][sample] = value));
  }

  archive(archive: Archive): void {
    const { series, energy } = this.recordings;
    archive.values("series", [series.times, ...series.values]);
    if (!energy) return;
    const taken = [...this.dueSteps].filter((step) => step <= archive.step).length;
    for (const key of ["times", "values"] as const) {
      const all = range(this.dueSteps.size).map((sample) => energy[key][sample] ?? 0);
      energy[key].splice(0, Infinity, ...archive.numbers(`energy.${key}`, all).slice(0, taken));
    }
  }

  isDue(step: number): boolean {
    return this.dueSteps.has(step);
  }

  async takeSnapshot(): Promise<void> {
    const { energy } = this.recordings;
    energy?.times.push(this.solver.time);
    energy?.values.push(this.solver.energy());
    await this.onSnapshot?.();
  }
}
