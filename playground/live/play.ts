// Solves a case and shows it, over and over: a run in time as it goes, and any other by turning its phase.
import { clamp } from "../../src/algebra/arrays.js";
import { ComplexField } from "../../src/case/complex-field.js";
import { Field } from "../../src/case/field.js";
import type { Grid } from "../../src/case/grid.js";
import { unitsOf } from "../../src/case/maxwell/units.js";
import { speedRange, toMedium } from "../../src/case/media.js";
import { requireProblem } from "../../src/case/problems.js";
import { type CaseSettings, checkCase } from "../../src/case/schema/case.js";
import { gridFor, type Result, solveChecked, type SolveOptions } from "../../src/case/solve.js";
import { label } from "../../src/formats/pictures/plot.js";
import { sideLengths } from "../../src/geometry/box.js";
import { withinLimits } from "../../src/grid/size-limit.js";
import type { Files, Run } from "../messages.js";
import { bodiesOf, sceneOf } from "./geometry.js";
import type { Screen } from "./screen.js";

/** A link may hold anyone's case. */
const limits = { bytes: 2 ** 30, points: 4e6, seconds: Infinity };

/**
 * A wave crosses the picture in so many frames, and a steady one turns once in so many. If the steps of a frame take more than
 * some milliseconds, its parts are shown too: the wave slows down, and stays smooth.
 */
const frames = { crossing: 330, parts: 4, milliseconds: 12, most: 100_000, period: 70, mode: 210 };

/** A draft has cells this many times as large, if the grid had more than so many points. */
const draft = { coarsening: 2, points: 40_000 };

/** A run hurries towards its starting time for no longer than this. */
const hurryMilliseconds = { draft: 250, final: 1200 };

/** One core is left to the page, and a frame has too little work for more than this many. */
const mostThreads = 4;

let lastPoints = 0;

function readerOf(files: Files): (name: string) => Uint8Array {
  return (name) => {
    if (Object.hasOwn(files, name)) return new TextEncoder().encode(files[name]);
    throw new Error("the playground has no such file. Drop an SVG or airfoil file on the picture to add one");
  };
}

export async function play(run: Run, screen: Screen, signal: AbortSignal): Promise<void> {
  const checked = await checkCase(run.input, readerOf(run.files));
  // The screen reads the probes, so that one can be added without starting again.
  const needsProbes = checked.maxwell?.spectrum ?? checked.maxwell?.resonances;
  const [settings, grid] = gridded({ ...checked, probes: needsProbes && checked.probes }, run.isDraft, screen);
  const options: SolveOptions = {
    ...{ backend: run.backend === "js" ? "js" : undefined, signal, limits },
    threads: self.crossOriginIsolated ? clamp(navigator.hardwareConcurrency - 1, 1, mostThreads) : 1,
    onProgress: (progress) => screen.report(progress),
    onSolution() {},
  };
  const endTime = (settings.wave ?? settings.maxwell)?.endTime;
  screen.setScene(sceneOf(settings, grid, endTime), grid.composite, settings.output ?? {});
  screen.tell(grid.notes);
  if (endTime) return playInTime(run, settings, grid, options, screen);
  const result = await solveChecked(settings, options, { grid });
  screen.tell(result.notes);
  if ("modes" in result) screen.setFrequencies(result.frequencies);
  return playSteady(result, screen, signal);
}

function gridded(settings: CaseSettings, isDraft: boolean, screen: Screen): [CaseSettings, Grid] {
  const build = (own: CaseSettings): Grid =>
    withinLimits(limits, () => gridFor(own, requireProblem(own, { onSolution() {} }))).built;
  const spacing = settings.grid?.spacing;
  if (isDraft && spacing && lastPoints > draft.points) {
    const coarse = { ...settings, grid: { ...settings.grid, spacing: draft.coarsening * spacing } };
    try {
      return [coarse, build(coarse)];
    } catch {
      // The case's own spacing may still do, and if not, its error is the one to show.
    }
  }
  try {
    const grid = build(settings);
    lastPoints = grid.summary.points;
    return [settings, grid];
  } catch (error) {
    screen.setBodies(bodiesOf(settings));
    throw error;
  }
}

async function playInTime(
  run: Run,
  settings: CaseSettings,
  grid: Grid,
  options: SolveOptions,
  screen: Screen,
): Promise<never> {
  const [{ wave, maxwell }, { bounds }] = [settings, grid.composite];
  const speed = wave ? speedRange(toMedium(wave, "wave"), bounds)[1] : unitsOf(maxwell?.units).speed;
  const frameTime = Math.max(...sideLengths(bounds)) / speed / frames.crossing;
  const snapshots = Math.min(
    frames.most,
    Math.ceil(((wave ? frames.parts : 1) * ((wave ?? maxwell)?.endTime ?? 0)) / frameTime),
  );
  const own = { ...settings, output: { ...settings.output, snapshots, energy: false } };
  let [startTime, deadline] = [run.startTime, NaN];
  for (let isFirst = true; ; [isFirst, startTime] = [false, 0]) {
    let [timeStep, last] = [NaN, { time: 0, clock: NaN }];
    let shown = { time: -Infinity, clock: 0 };
    const meter = { steps: 0, milliseconds: 0 };
    const { notes } = await solveChecked(
      own,
      {
        ...options,
        onProgress(progress) {
          if (progress.step) timeStep = progress.time / progress.step;
          else if (isFirst && progress.step === undefined) screen.report(progress);
        },
        async onSnapshot(field) {
          const [{ time }, now] = [field, performance.now()];
          deadline ||= now + hurryMilliseconds[run.isDraft ? "draft" : "final"];
          if (timeStep && last.clock) {
            meter.steps = 0.99 * meter.steps + (time - last.time) / timeStep;
            meter.milliseconds = 0.99 * meter.milliseconds + now - last.clock;
          }
          const rate = (1000 * meter.steps * grid.summary.points) / meter.milliseconds || undefined;
          screen.record({ terms: [field], weights: [1] }, time);
          const isDue = time - shown.time > 0.99 * frameTime || now - shown.clock > frames.milliseconds || time === 0;
          if (isDue && (time >= startTime - frameTime / frames.parts / 2 || now > deadline)) {
            const moment = { time, caption: `t = ${time.toPrecision(3)}`, rate: run.isDraft ? undefined : rate };
            await screen.show({ terms: [field.copy()], weights: [1] }, moment);
            shown = { time, clock: performance.now() };
          }
          last = { time, clock: performance.now() };
        },
      },
      { grid, borrow: true },
    );
    screen.tell(notes);
  }
}

/** The fields whose sum with the weights cos ωt and sin ωt is a steady wave. */
function partsOf(field: ComplexField): Pick<Field, "sample" | "raster" | "name">[] {
  return (["real", "imaginary"] as const).map((part, place) => ({
    name: field.name,
    sample: (point) => field.sample(point)[place],
    raster: (size) => field.raster({ ...size, part }),
  }));
}

async function playSteady(result: Result, screen: Screen, signal: AbortSignal): Promise<void> {
  const fields =
    "modes" in result
      ? result.modes.map(({ field }) => field)
      : "degrees" in result
        ? Object.values(result.fields).slice(0, 1)
        : [result.field];
  const rate = (result.steps * result.grid.points) / result.seconds.solve || undefined;
  const parts = fields.map((field) => (field instanceof Field ? [field] : partsOf(field)));
  for (let frame = 0, [mode, start] = [0, 0]; !signal.aborted; frame++) {
    const wanted = Math.min(screen.view.mode ?? Math.floor(frame / frames.mode) % fields.length, fields.length - 1);
    if (wanted !== mode) [mode, start] = [wanted, frame];
    const field = fields[mode];
    const { omega } = field;
    const phase = omega ? (2 * Math.PI * ((frame - start) % (3 * frames.period))) / frames.period : 0;
    const time = omega ? phase / omega : 0;
    const sum = { terms: parts[mode], weights: [Math.cos(phase), Math.sin(phase)], steady: field };
    screen.record(sum, time);
    const caption = omega === undefined ? "" : `${"modes" in result ? `mode ${mode + 1}, ` : ""}ω = ${label(omega, 5)}`;
    await screen.show(sum, { time, caption, rate });
  }
}
