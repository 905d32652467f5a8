// From the `wave` block of a case to the equation that the solver takes.
import { heldOutsideRun } from "../operators/time-samples.js";
import type { KeyPath } from "../runtime/errors.js";
import type { WaveEquation } from "../solvers/wave/set-up.js";
import type { WaveData } from "../solvers/wave/stepper.js";
import { gaussianWavelet, rickerWavelet, sampledWavelet, type Signal } from "../solvers/wave/wavelets.js";
import { toFormula } from "./expressions/formulas.js";
import { toMedium } from "./media.js";
import type { WaveletSettings, WaveSettings } from "./schema/wave.js";

export function toEquation(settings: WaveSettings): WaveEquation {
  const { source, initial, pointSources = [], endTime, method, cfl, timeStep, dissipation, precision } = settings;
  const medium = toMedium(settings, "wave");
  const data: WaveData = {
    source: heldOutsideRun(toFormula(source, ["wave", "source"]), endTime),
    initialValue: toFormula(initial?.u, ["wave", "initial", "u"]),
    initialVelocity: toFormula(initial?.ut, ["wave", "initial", "ut"]),
    pointSources: pointSources.map(({ at, wavelet, amplitude = 1 }, index) => {
      const path = ["wave", "pointSources", index];
      const signal = toSignal(wavelet, [...path, "wavelet"], endTime);
      return { at, path, signal: (time) => amplitude * signal(time) };
    }),
  };
  return { medium, data, endTime, method, cfl, timeStep, dissipation, precision };
}

export function toSignal(wavelet: WaveletSettings, path: KeyPath, endTime: number | undefined): Signal {
  if (typeof wavelet !== "function" && "type" in wavelet) {
    if (wavelet.type === "ricker") return rickerWavelet(wavelet.frequency, wavelet.delay);
    if (wavelet.type === "gaussian") return gaussianWavelet(wavelet.width, wavelet.delay);
    return sampledWavelet(wavelet.samples, wavelet.interval, wavelet.delay);
  }
  const [formula, value] = [heldOutsideRun(toFormula(wavelet, path), endTime), new Float64Array(1)];
  return (time) => {
    formula.evaluate([], time, value);
    return value[0];
  };
}
