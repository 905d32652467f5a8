// What is recorded along a run: the probes' time series, and Fourier transforms at the monitors.
import { range } from "../../algebra/arrays.js";
import { type Complex, divided, exponential, plus, scaled, times } from "../../algebra/complex.js";
import { VectorAlgebra } from "../../algebra/vectors.js";
import type { Archive } from "../../runtime/archive.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import type { Signal } from "../wave/wavelets.js";
import type { Six } from "./incident.js";
import type { Observer } from "./transient.js";
import type { Communicator } from "../../runtime/communicator.js";

/** E and H at some sites after each step, less any incident wave. H is the integral of its rate, as in transient.ts. */
export class Series {
  /** [place among the six][site][sample] */
  readonly values: Float64Array[][];
  readonly times: Float64Array;
  /** The rates of H at the last three levels, newest first, and their running sum. */
  private readonly rates: Float64Array[];
  private readonly sum: Float64Array;

  constructor(
    private readonly communicator: Communicator,
    private readonly observer: Observer,
    /** H at time 0, as [axis][site]. */
    private readonly initial: Float64Array,
    places: readonly number[],
    private readonly timeStep: number,
    private readonly lastStep: number,
    private readonly every: number,
  ) {
    const count = observer.values.length / 6;
    this.times = new Float64Array(count && Math.ceil(lastStep / every) + 1);
    this.values = range(6).map((place) =>
      range(places.includes(place) ? count : 0).map(() => new Float64Array(this.times.length)),
    );
    this.rates = range(3).map(() => new Float64Array(3 * count));
    this.rates[0].set(this.read(true).subarray(3 * count));
    this.sum = this.rates[0].map((rate) => -rate / 24);
  }

  archive(archive: Archive): void {
    archive.values("series", [this.times, ...this.values.flat()]);
    archive.values("magneticRates", [...this.rates, this.sum]);
  }

  record(step: number): void {
    const { rates, sum, values, timeStep } = this;
    const count = sum.length / 3;
    if (count === 0) return;
    const now = this.read(false);
    rates.unshift(...rates.splice(2));
    rates[0].set(now.subarray(3 * count));
    for (let at = 0; at < sum.length; at++) sum[at] += (step === 0 ? 1 / 2 : step === 1 ? 25 / 24 : 1) * rates[0][at];
    if (step % this.every !== 0 && step !== this.lastStep) return;
    const sample = Math.ceil(step / this.every);
    this.times[sample] = step * timeStep;
    values.forEach((sites, place) =>
      sites.forEach((series, site) => {
        const at = (place - 3) * count + site;
        const integral =
          place < 3 || step === 0
            ? 0
            : timeStep * (sum[at] - (15 * rates[0][at] - 4 * rates[1][at] + rates[2][at]) / 24);
        series[sample] = place < 3 ? now[place * count + site] : this.initial[at] + integral;
      }),
    );
  }

  private read(isOlder: boolean): Float64Array {
    this.observer.read(isOlder);
    return this.communicator.reduce(this.observer.values.values.slice(), "sum");
  }
}

/** The ring-down is judged over this last share of a run. */
const tailShare = 0.05;

/** ∫ u e^(iωt) dt at some sites, from every few steps, over the same of the signal that drives the field. */
export class Transforms {
  private readonly sums: Vector[][];
  private readonly ofSignal: Complex[];
  private readonly algebra: VectorAlgebra;
  private signalSize = 0;
  private peak = 0;
  private tail = 0;

  constructor(
    private readonly arena: Arena,
    private readonly observer: Observer,
    private readonly omegas: readonly number[],
    private readonly signal: Signal,
    private readonly timeStep: number,
    private readonly lastStep: number,
    private readonly every: number,
  ) {
    this.sums = omegas.map(() => range(2).map(() => arena.vector(observer.values.length)));
    this.ofSignal = omegas.map(() => [0, 0]);
    this.algebra = new VectorAlgebra(arena);
  }

  record(step: number): void {
    const { observer, algebra, ofSignal } = this;
    if (step % this.every !== 0) return;
    observer.read();
    const time = step * this.timeStep;
    const [value, size] = [
      this.signal(time),
      algebra.norm(observer.values.slice(observer.values.length / 2, observer.values.length / 2)),
    ];
    this.signalSize += Math.abs(value);
    this.peak = Math.max(this.peak, size);
    if (step + this.every > (1 - tailShare) * this.lastStep) this.tail = Math.max(this.tail, size);
    this.omegas.forEach((omega, which) => {
      const phase = exponential([0, omega * time]);
      ofSignal[which] = plus(ofSignal[which], scaled(value, phase));
      phase.forEach((share, part) => algebra.add(share, observer.values, this.sums[which][part]));
    });
  }

  archive(archive: Archive): void {
    const { sums, ofSignal } = this;
    archive.values(
      "transforms",
      sums.flat().map(({ values }) => values),
    );
    const parts = archive.numbers("signalTransforms", ofSignal.flat());
    ofSignal.forEach((_, which) => (ofSignal[which] = [parts[2 * which], parts[2 * which + 1]]));
    [this.signalSize, this.peak, this.tail] = archive.numbers("ringing", [this.signalSize, this.peak, this.tail]);
  }

  /** The share of its peak at which the field still rings at the end. */
  get leftOver(): number {
    return this.peak && this.tail / this.peak;
  }

  /** The signal's spectrum at one of the frequencies, over the most that it could be. */
  strengthAt(which: number): number {
    return this.signalSize && Math.hypot(...this.ofSignal[which]) / this.signalSize;
  }

  /** The field at each site, had the signal been e^(−iω(t + lead)). */
  fieldAt(which: number, lead: number): Six<Complex>[] {
    const omega = this.omegas[which];
    const [re, im] = this.sums[which].map(({ values }) => this.arena.communicator.reduce(values.slice(), "sum"));
    const electric = divided(exponential([0, -omega * lead]), this.ofSignal[which]);
    const magnetic = times(electric, [0, 1 / omega]);
    const count = re.length / 6;
    return range(count).map((site) =>
      range(6).map((place) =>
        times(place < 3 ? electric : magnetic, [re[place * count + site], im[place * count + site]]),
      ),
    );
  }
}
