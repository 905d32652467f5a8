import type { Case } from "../../case/types/case.js";
import { converge, type ConvergeOptions } from "../../case/converge.js";
import { formatTable } from "../../formats/table.js";
import { formatNumber } from "../../runtime/errors.js";
import { noLimits } from "../../runtime/limits.js";
import { type CaseOptions, withCase } from "../loaded-case.js";
import { withProgress } from "../progress.js";
import { report } from "../report.js";

export function convergeCommand(file: string, options: CaseOptions & ConvergeOptions): Promise<void> {
  const { levels, ratio, backend, threads } = options;
  return withCase(file, options, async (input, readFile) => {
    const study = await withProgress((progress) =>
      converge(input as Case, { levels, ratio, backend, threads, readFile, limits: noLimits, ...progress }),
    );
    const small = (value: number | null): string => value?.toExponential(1) ?? "-";
    const rows = study.levels.map((level) => [
      formatNumber(level.spacing),
      level.points,
      small(level.change),
      level.order?.toFixed(2) ?? "-",
      small(level.errorEstimate),
    ]);
    const { errorEstimate } = study.levels[0];
    report(options, { ...study }, [
      formatTable([["spacing", "points", "change", "order", "error estimate"], ...rows]),
      `Observed order: ${study.observedOrder?.toFixed(2) ?? "none"}.`,
      errorEstimate === null
        ? "The solutions do not converge, so there is no error estimate."
        : `At the case's own spacing the largest error is about ${small(errorEstimate)}, where the solution reaches ${formatNumber(study.amplitude)}.`,
    ]);
  });
}
