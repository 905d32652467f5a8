// What `overset run` says of a result: its JSON, and its lines for people.
import type { Complex } from "../algebra/complex.js";
import { type Components, entriesOf } from "../case/maxwell/fields.js";
import { powersIn } from "../case/maxwell/results.js";
import type {
  HelmholtzResult,
  MaxwellResult,
  ModesResult,
  PoissonResult,
  Result,
  SystemResult,
  WaveResult,
} from "../case/solve.js";
import { formatTable } from "../formats/table.js";
import { formatNumber, formatPoint } from "../runtime/errors.js";

/** Only this many of anything are printed for people; JSON and CSV have them all. */
const mostPrinted = 20;

export interface Summary {
  readonly data: Record<string, unknown>;
  readonly lines: readonly string[];
}

export function summarize(result: Result): Summary {
  const { probes, grid, steps, iterations, accuracy, seconds, backend, threads, ranks, notes } = result;
  const where = `on ${grid.points} points at order ${grid.order}, in ${seconds.total.toFixed(2)} s (${backend}${ranks > 1 ? `, ${ranks} ranks` : ""}).`;
  const { data, lines } = ofEquation(result, where);
  return {
    data: { probes, ...data, grid, steps, iterations, accuracy, seconds, backend, threads, ranks, notes },
    lines: [...lines, ...(accuracy ? [describeAccuracy(accuracy)] : [])],
  };
}

function ofEquation(result: Result, where: string): Summary {
  if ("divergence" in result) return ofMaxwell(result, where);
  if ("degrees" in result) return ofSystem(result, where);
  if ("modes" in result) return ofModes(result, where);
  if ("hierarchy" in result) return ofPoisson(result, where);
  return "solutions" in result ? ofHelmholtz(result, where) : ofWave(result, where);
}

function ofSystem({ fields, probes, degrees, steps, timeStep }: SystemResult, where: string): Summary {
  const values = probes.flatMap((probe) =>
    Object.keys(fields).map((name) => `  ${name}${formatPoint(probe.at)} = ${probe[name].toPrecision(9)}`),
  );
  return {
    data: { timeStep, degrees },
    lines: [
      `Reached t = ${formatNumber(steps * timeStep)} in ${steps} hermite steps, ${where}`,
      ...firstFew(values, "values"),
      `The mean degrees along the axes are ${degrees.map(formatNumber).join(", ")}.`,
    ],
  };
}

function describeAccuracy({
  asked,
  estimate,
  basis,
  order,
  spacing,
  layerCells,
  tolerance,
}: NonNullable<Result["accuracy"]>): string {
  const choices = [
    `order ${order}`,
    `spacing ${formatNumber(spacing)}`,
    layerCells > 0 && `layers of ${layerCells} cells`,
    tolerance && `tolerance ${tolerance.toExponential(0)}`,
  ];
  const verdicts = {
    model: "The error model vouches for that.",
    "second grid": `A second grid puts the error at about ${estimate.toExponential(1)}.`,
    unverified: "It is unverified.",
  };
  return `For an accuracy of ${asked.toExponential()}: ${choices.filter(Boolean).join(", ")}. ${verdicts[basis]}`;
}

function firstFew(lines: readonly string[], what: string): string[] {
  return [
    ...lines.slice(0, mostPrinted),
    ...(lines.length > mostPrinted ? [`  and ${lines.length - mostPrinted} more ${what}`] : []),
  ];
}

function counted(count: number, what: string): string {
  return `${count} ${what}${count === 1 ? "" : "s"}`;
}

function formatComplex([re, im]: Complex): string {
  return `${re.toPrecision(9)} ${im < 0 ? "-" : "+"} ${Math.abs(im).toPrecision(9)}i`;
}

function describeProbes(probes: WaveResult["probes"]): string[] {
  return firstFew(
    probes.map(({ at, u }) => `  u${formatPoint(at)} = ${u.toPrecision(9)}`),
    "probes",
  );
}

function ofWave({ field, steps, method, timeStep, probes, energy }: WaveResult, where: string): Summary {
  const [first, last] = [energy?.values[0] ?? 0, energy?.values.at(-1) ?? 0];
  return {
    data: { method, timeStep, energy },
    lines: [
      `Reached t = ${formatNumber(field.time)} in ${steps}${method === "explicit" ? "" : ` ${method}`} steps, ${where}`,
      ...describeProbes(probes),
      ...(energy ? [`Energy went from ${formatNumber(first)} to ${formatNumber(last)}.`] : []),
    ],
  };
}

function ofHelmholtz(result: HelmholtzResult, where: string): Summary {
  const {
    omega,
    probes,
    fluxes,
    farField,
    crossSections,
    residual,
    krylovResidual,
    residuals,
    applications,
    solutions,
    iterations,
  } = result;
  const methods = [...new Set(solutions.map(({ method }) => method))].join(", ");
  const isAlone = solutions.length === 1;
  const rows = solutions.map((one) => [
    formatNumber(one.omega),
    one.excitation,
    one.iterations,
    ...one.probes.slice(0, 1).map(({ u }) => formatComplex(u)),
    ...(crossSections ? [one.crossSections?.scattering.toPrecision(6) ?? "-"] : []),
  ]);
  const header = [
    "omega",
    "excitation",
    "iterations",
    ...probes.slice(0, 1).map(({ at }) => `u${formatPoint(at)}`),
    ...(crossSections ? ["cross-section"] : []),
  ];
  const details = [
    ...firstFew(
      probes.map(({ at, u }) => `  u${formatPoint(at)} = ${formatComplex(u)}`),
      "probes",
    ),
    ...firstFew(
      fluxes.map((flux, line) => `  flux ${line} = ${flux.toPrecision(7)}`),
      "fluxes",
    ),
    ...(crossSections
      ? [
          `  cross-sections: ${Object.entries(crossSections)
            .map(([name, width]) => `${name} ${width.toPrecision(6)}`)
            .join(", ")}`,
        ]
      : []),
  ];
  const all = isAlone ? undefined : solutions.map((one) => ({ ...one, field: undefined, residuals: undefined }));
  return {
    data: {
      omega,
      method: result.method,
      fluxes,
      farField,
      crossSections,
      residual,
      krylovResidual,
      residuals,
      applications,
      solutions: all,
    },
    lines: [
      `Solved ${isAlone ? `at omega = ${formatNumber(omega)}` : `${solutions.length} problems`} in ${counted(iterations, "iteration")} (${methods}), ${where}`,
      `The Helmholtz residual is ${residual.toExponential(1)}, and the Krylov residual ${krylovResidual.toExponential(1)}${isAlone ? "" : ", at worst"}.`,
      ...(isAlone ? details : firstFew(formatTable([header, ...rows]).split("\n"), "solutions")),
      ...(!isAlone && (probes.length > 1 || fluxes.length > 0)
        ? ["Every probe and flux is in response.csv, and in what --json prints."]
        : []),
    ],
  };
}

function ofMaxwell(result: MaxwellResult, where: string): Summary {
  const { spectrum, divergence, steps, iterations } = result;
  const probes: readonly ({ at: readonly number[] } & Components<number | Complex>)[] = result.probes;
  const values = probes.flatMap((probe) =>
    entriesOf(probe).map(
      ([name, value]) =>
        `  ${name}${formatPoint(probe.at)} = ${typeof value === "number" ? value.toPrecision(9) : formatComplex(value)}`,
    ),
  );
  const powers = spectrum.map(powersIn);
  const rows = spectrum.map(({ omega, wavelength }, index) => [
    formatNumber(omega),
    formatNumber(wavelength),
    ...Object.values(powers[index]).map((value) => value.toPrecision(6)),
  ]);
  const names = Object.keys(powers[0] ?? {});
  const isSweep = !("series" in result) && spectrum.length > 1;
  const lines = [
    ...(isSweep && values.length > 0 ? [`At the first, omega = ${formatNumber(result.omega)}:`] : []),
    ...firstFew(values, "values"),
    ...(names.length > 0
      ? firstFew(formatTable([["omega", "wavelength", ...names], ...rows]).split("\n"), "frequencies")
      : []),
    ...(divergence > 0 ? [`The divergence of E is at most ${divergence.toExponential(1)} of its gradient.`] : []),
  ];
  if (!("series" in result)) {
    const what = isSweep ? `${spectrum.length} frequencies` : `omega = ${formatNumber(result.omega)}`;
    return {
      data: {
        ...spectrum[0],
        method: result.method,
        divergence,
        residual: result.residual,
        residuals: result.residuals,
        spectrum: spectrum.length > 1 ? spectrum : undefined,
      },
      lines: [`Solved at ${what} in ${counted(iterations, "iteration")}, ${where}`, ...lines],
    };
  }
  const { method, timeStep, resonances, fits, field } = result;
  const found = (resonances ?? []).map(({ omega, q, amplitude }) => [
    omega.toPrecision(8),
    q?.toPrecision(5) ?? "-",
    amplitude.toPrecision(2),
  ]);
  return {
    data: {
      method,
      timeStep,
      divergence,
      spectrum: spectrum.length > 0 ? spectrum : undefined,
      resonances,
      fits: fits.length > 0 ? fits : undefined,
    },
    lines: [
      `Reached t = ${formatNumber(field.time)} in ${steps}${method === "yee" ? " Yee" : ""} steps, ${where}`,
      ...lines,
      ...(found.length > 0
        ? firstFew(formatTable([["resonance", "Q", "amplitude"], ...found]).split("\n"), "resonances")
        : []),
      ...(resonances?.length === 0 ? ["No resonance was found in that band."] : []),
    ],
  };
}

function ofModes({ frequencies, modes, method, iterations }: ModesResult, where: string): Summary {
  const rows = modes.map(({ omega, multiplicity }, index) => [index, omega.toPrecision(9), multiplicity]);
  return {
    data: { method, frequencies, modes: modes.map((mode) => ({ ...mode, field: undefined })) },
    lines: [
      `Found ${counted(modes.length, "mode")} in ${iterations} ${method} wave solves, ${where}`,
      formatTable([["mode", "omega", "multiplicity"], ...rows]),
    ],
  };
}

function ofPoisson(result: PoissonResult, where: string): Summary {
  const { iterations, residual, residuals, atRoundOff, imbalance, hierarchy, probes } = result;
  const rows = residuals.map((value, index) => [
    index + 1,
    value.toExponential(1),
    (value / (residuals[index - 1] ?? 1)).toPrecision(2),
  ]);
  return {
    data: { residual, residuals, atRoundOff, imbalance, hierarchy },
    lines: [
      `Solved in ${counted(iterations, "cycle")}, ${where}`,
      ...describeProbes(probes),
      String(hierarchy),
      ...(rows.length > 0
        ? firstFew(formatTable([["cycle", "residual", "factor"], ...rows]).split("\n"), "cycles")
        : []),
    ],
  };
}

/** The names of some files, with those that differ only in the number of a solution or a mode as one. */
export function describeFiles(files: readonly string[]): string {
  const patternOf = (name: string): string => name.replace(/^(solution|mode)-\d+/, "$1-*");
  const isRepeated = (name: string): boolean =>
    files.some((other) => other !== name && patternOf(other) === patternOf(name));
  return [...new Set(files.map((name) => (isRepeated(name) ? patternOf(name) : name)))].join(", ");
}
