import { range } from "../../../algebra/arrays.js";
import { withDisposal } from "../../../runtime/disposal.js";
import { InputError } from "../../../runtime/errors.js";
import type { Experiment } from "../../../solvers/maxwell/experiment.js";
import { speedOf } from "../../../solvers/maxwell/matter.js";
import type { State } from "../../../solvers/maxwell/state.js";
import { Transient } from "../../../solvers/maxwell/transient.js";
import { Field } from "../../field.js";
import type { Attempt, Outcome, Problem } from "../../problem.js";
import type { Callbacks } from "../../problems.js";
import type { CaseSettings } from "../../schema/case.js";
import type { WaveSettings } from "../../schema/wave.js";
import { toEquation } from "../../wave-equation.js";
import type { WaveDetails } from "../../wave-problem.js";
import { transientLayers } from "../../layers.js";
import { adviseOnDipoles, adviseOnResolution } from "../advice.js";
import { highestOrder, refuseKeys } from "../common.js";
import { runToEnd } from "../time-run.js";
import { alongZ, asConductors, axes, cannot, type MatterOf } from "./as-light.js";
import { noSingles } from "../../../solvers/wave/set-up.js";

export function soundInTime(
  settings: CaseSettings,
  wave: WaveSettings,
  matterOf: MatterOf,
  [slowest, fastest]: readonly number[],
  { onSnapshot }: Callbacks,
): Problem<WaveDetails> {
  const { probes = [], output = {} } = settings;
  const { data, endTime = 0, cfl, dissipation } = toEquation(wave);
  const sources = data.source.constant === 0 ? [] : data.source.separate();
  if (!sources)
    throw new InputError(
      data.source.path,
      "beside a body with a material, it must be an expression that is a sum of products, each of a function of place and one of time.",
    );
  refuseKeys(wave, ["wave"], ["timeStep"], `${cannot}. Give cfl instead.`);
  if (wave.precision === "f32") throw noSingles("bodies that have a material");
  refuseKeys(output.energy ? output : {}, ["output"], ["energy"], `${cannot}. Remove it.`);
  if (cfl && cfl > 1) throw new InputError(["wave", "cfl"], "must be at most 1, beyond which the steps are unstable.");
  const field = { values: [data.initialValue], rates: [data.initialVelocity] };
  const experiment: Experiment = {
    ...{ path: ["wave"], axes, matterOf, cfl, dissipation, sources },
    initialOf: () => ({ field, oscillators: [], populations: [], magnetic: [] }),
    dipoles: data.pointSources.map((source) => ({ ...source, type: "scalar", moment: alongZ, amplitude: [1, 0] })),
  };
  const highest = 2 * Math.PI * (wave.highestFrequency ?? 0);
  const fieldOf = (state: State, time: number): Field => new Field(state.grid, state.nodal(2)[0], time);
  const run = (attempt: Attempt): Promise<Outcome<WaveDetails>> =>
    withDisposal(attempt.engine.createArena(), async (arena) => {
      const { grid, pacer, comparison } = attempt;
      await pacer.begin("setup");
      const evolution = new Transient(arena, grid.composite, asConductors(grid.walls), experiment, endTime, false);
      const { state, times, series, samples } = await runToEnd(evolution, experiment, settings, attempt, {
        onSnapshot: async (own, time) => onSnapshot?.(fieldOf(own, time)),
      });
      const last = fieldOf(state, endTime);
      const details: WaveDetails = {
        series: { times, values: series[2] },
        energy: undefined,
        field: last,
        sample: (point) => last.sample(point),
        raster: (options) => last.raster(options),
        probes: probes.map((at, probe) => ({ at, u: series[2][probe].at(-1) ?? NaN })),
        sources: data.pointSources.map(({ at }) => at),
        ...{ steps: evolution.stepsToEnd, timeStep: evolution.timeStep, method: "explicit", iterations: 0 },
      };
      const notes = [
        ...evolution.notes,
        ...adviseOnResolution(grid, (body) => highest / speedOf(matterOf(body))),
        ...adviseOnDipoles(probes, experiment.dipoles, grid),
      ];
      return {
        details,
        samples,
        notes,
        deliver: comparison && onSnapshot && output.snapshots ? undefined : async () => {},
      };
    });
  return {
    pointSourceCount: data.pointSources.length,
    bytesPerPoint: () => 24,
    demands() {
      if (!highest)
        throw new InputError(
          ["wave", "highestFrequency"],
          "is missing, and grid.accuracy needs it. Give the highest frequency that matters, in cycles per unit of time.",
        );
      return {
        highestOrder,
        lowestOrder: highestOrder,
        wavenumber: highest / slowest,
        phase: highest * endTime,
        fields: [data.initialValue, data.initialVelocity],
        sources: [data.source],
        times: range(9).map((step) => (step * endTime) / 8),
        isPredictable: false,
      };
    },
    layers: (bounds, echo) => (echo ? transientLayers(bounds, fastest * endTime, highest / slowest, echo) : undefined),
    run,
  };
}
