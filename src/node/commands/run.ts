import { checkCase } from "../../case/schema/case.js";
import { solveChecked } from "../../case/solve.js";
import type { EngineOptions } from "../../runtime/engine.js";
import { formatNumber, formatPoint } from "../../runtime/errors.js";
import { type CaseOptions, withCase, withOutput } from "../loaded-case.js";
import { withProgress } from "../progress.js";
import { report } from "../report.js";

/** Only this many probes are printed for people; JSON and CSV have them all. */
const mostPrintedProbes = 20;

export function runCommand(file: string, options: CaseOptions & EngineOptions): Promise<void> {
  return withCase(file, options, async (input) => {
    const settings = await checkCase(input);
    await withOutput(file, options, async (folder) => {
      const outputs = folder && new (await import("../run-outputs.js")).RunOutputs(folder, settings.output ?? {});
      const output = { ...settings.output, ...(outputs && { snapshots: outputs.snapshots }) };
      const result = await withProgress((progress) =>
        solveChecked(
          { ...settings, output },
          { ...options, ...progress, onSnapshot: outputs && ((field) => outputs.addSnapshot(field)) },
          true,
        ),
      );
      outputs?.finish(result);
      const files = folder?.commit(".overset-run");

      const { probes, grid, steps, timeStep, iterations, energy, seconds, backend, threads, notes, field } = result;
      const lines = [
        `Reached t = ${formatNumber(field.time)} in ${steps} steps, on ${grid.points} points at order ${grid.order}, in ${seconds.total.toFixed(2)} s (${backend}).`,
        ...probes.slice(0, mostPrintedProbes).map(({ at, u }) => `  u${formatPoint(at)} = ${u.toPrecision(9)}`),
        ...(probes.length > mostPrintedProbes ? [`  and ${probes.length - mostPrintedProbes} more probes`] : []),
        ...(energy
          ? [
              `Energy went from ${formatNumber(energy.values[0])} to ${formatNumber(energy.values[energy.values.length - 1])}.`,
            ]
          : []),
        ...(files?.length ? [`Wrote ${files.join(", ")} in ${folder?.path}`] : []),
      ];
      report(
        options,
        { probes, grid, steps, timeStep, iterations, energy, seconds, backend, threads, notes, files },
        lines,
      );
    });
  });
}
