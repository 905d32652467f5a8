// What the probes have read, as a chart.
import { ticks } from "d3-array";
import { encodeCsv } from "../../src/formats/csv.js";
import { label } from "../../src/formats/pictures/plot.js";
import { accents } from "../colors.js";
import type { Points, Reading } from "../messages.js";
import { byId, freshContext, html } from "./dom.js";

const margins = { left: 50, right: 12, top: 8, bottom: 20 };

/** The chart is drawn no more often than this, which leaves the time to the field. */
const drawingMilliseconds = 50;

/** The chart spans at least this share of the colours, so that round-off does not look like a wave. */
const faintest = 0.1;

export class Traces {
  private times: number[] = [];
  /** By the probe's coordinates. Before a probe was added, it has NaN. */
  private series = new Map<string, number[]>();
  private endTime: number | undefined;
  private lastDrawn = 0;
  private legend = "";
  private limit = 0;

  restart(endTime = this.endTime): void {
    [this.times, this.series, this.endTime] = [[], new Map(), endTime];
  }

  /** `limit` is that of the field's colours. */
  add(probes: Points, readings: readonly Reading[], limit: number): void {
    this.limit = limit;
    for (const { time, values } of readings) {
      if (time <= (this.times.at(-1) ?? -1)) this.restart();
      const old = this.series;
      this.series = new Map(probes.map((at) => [at.join(", "), old.get(at.join(", ")) ?? this.times.map(() => NaN)]));
      probes.forEach((at, probe) => ((this.series.get(at.join(", ")) as number[])[this.times.length] = values[probe]));
      this.times.push(time);
    }
    if (readings.length > 1 || performance.now() - this.lastDrawn > drawingMilliseconds) this.draw();
  }

  toCsv(): string | undefined {
    const names = [...this.series.keys()].map((_, probe) => `probe${probe}`);
    return names.length > 0
      ? [...encodeCsv(["t", ...names], [this.times, ...this.series.values()])].join("")
      : undefined;
  }

  draw(): void {
    const canvas = byId<HTMLCanvasElement>("traces");
    const [context, { times }, all] = [freshContext(canvas), this, [...this.series.values()]];
    this.lastDrawn = performance.now();
    this.drawLegend();
    const peak = all.flat().reduce((most, value) => Math.max(most, Math.abs(value) || 0), faintest * this.limit) || 1;
    const [right, bottom] = [canvas.clientWidth - margins.right, canvas.clientHeight - margins.bottom];
    const endTime = this.endTime || times.at(-1) || 1;
    const xOf = (time: number): number => margins.left + (time / endTime) * (right - margins.left);
    const yOf = (value: number): number => margins.top + ((1 - value / peak) / 2) * (bottom - margins.top);

    Object.assign(context, {
      font: "11px system-ui, sans-serif",
      fillStyle: "#8b98ad",
      textAlign: "center",
      textBaseline: "middle",
    });
    for (const time of ticks(0, endTime, right / 90)) context.fillText(label(time), xOf(time), bottom + 12);
    context.textAlign = "right";
    for (const value of [-peak, 0, peak]) context.fillText(label(value, 2), margins.left - 6, yOf(value));
    context.fillStyle = "#ffffff12";
    for (const time of ticks(0, endTime, right / 90))
      context.fillRect(Math.round(xOf(time)), margins.top, 1, bottom - margins.top);
    context.fillRect(margins.left, Math.round(yOf(0)), right - margins.left, 1);
    all.forEach((values, probe) => {
      context.beginPath();
      values.forEach((value, sample) => context.lineTo(xOf(times[sample]), yOf(value)));
      Object.assign(context, { strokeStyle: accents[probe % accents.length], lineWidth: 1.5, lineJoin: "round" });
      context.stroke();
    });
  }

  private drawLegend(): void {
    const names = [...this.series].map(
      ([at, values]) => `(${at})${Number.isNaN(values.at(-1)) ? " is outside the region" : ""}`,
    );
    if (this.legend === `[${names}]`) return;
    this.legend = `[${names}]`;
    const entries = names.map((name, probe) => {
      const number = html("b", {}, String(probe + 1));
      number.style.color = accents[probe % accents.length];
      return html("span", {}, number, ` ${name}`);
    });
    byId("probes").replaceChildren(...(entries.length > 0 ? entries : ["Click the field to add one."]));
  }
}
