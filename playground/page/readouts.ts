// The figures and messages around the picture.
import type { Progress } from "../../src/case/pacer.js";
import { label } from "../../src/formats/pictures/plot.js";
import type { Backend } from "../../src/runtime/engine.js";
import type { Frame, Scene } from "../messages.js";
import { byId, html, setText } from "./dom.js";

const phases = { grid: "Building the grid…", setup: "Setting up…", solve: "Solving…" };

/** Rates are averaged over this long. */
const windowMilliseconds = 500;

export class Readouts {
  private counted = { since: 0, frames: 0 };
  private endTime: number | undefined;

  showScene({ grid: { points, components, order }, endTime, frequencies }: Scene): void {
    this.endTime = endTime;
    setText(
      "size",
      `${points.toLocaleString("en")} points · ${components} grid${components > 1 ? "s" : ""} · order ${order}`,
    );
    const modes = byId<HTMLSelectElement>("mode");
    const { value } = modes;
    const options = frequencies.map((omega, mode) =>
      html("option", { value: mode }, `Mode ${mode + 1}, ω = ${label(omega, 4)}`),
    );
    modes.hidden = frequencies.length === 0;
    byId("elapsed").hidden = !endTime;
    if (modes.hidden) return;
    modes.replaceChildren(html("option", { value: "" }, "Each mode in turn"), ...options);
    modes.selectedIndex = value === "" ? 0 : Math.min(Number(value) + 1, options.length);
  }

  /** With no progress, the work is done. */
  showProgress(progress?: Pick<Progress, "phase" | "fraction">): void {
    setText(
      "busy",
      progress
        ? `${phases[progress.phase]}${progress.fraction > 0 ? ` ${Math.floor(100 * progress.fraction)}%` : ""}`
        : "",
    );
  }

  showFrame({ time, caption, rate }: Frame, backend: Backend): void {
    const [now, { counted }] = [performance.now(), this];
    setText("caption", caption);
    byId<HTMLProgressElement>("elapsed").value = this.endTime ? time / this.endTime : 0;
    counted.frames++;
    if (now - counted.since < windowMilliseconds) return;
    if (counted.frames > 1) setText("fps", `${Math.round((1000 * counted.frames) / (now - counted.since))} fps`);
    if (rate) setText(`rate-${backend}`, `${Number((rate / 1e6).toPrecision(3))} M/s`);
    this.counted = { since: now, frames: 0 };
  }

  forgetRates(): void {
    for (const backend of ["simd", "js"]) setText(`rate-${backend}`, "–");
  }

  showNotes(notes: readonly string[]): void {
    byId("notes").replaceChildren(...notes.map((note) => html("li", {}, note)));
  }

  /** With no message, there is no fault. */
  showFault(message = "", line?: number): void {
    byId("fault").hidden = !message;
    byId("picture").classList.toggle("stale", !!message);
    setText("fault-line", line ? `Line ${line}` : "");
    setText("fault-text", message);
    setText("trouble", message && `The case has an error${line ? ` at line ${line}` : ""}.`);
    if (message) this.showProgress();
  }
}
