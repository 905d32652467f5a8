// Keeps the text of the case, the run and the picture in step.
import { CaseFile, CaseSyntaxError } from "../../src/case/case-file.js";
import { isMapping } from "../../src/case/schema/values.js";
import { decodeText } from "../../src/formats/text.js";
import type { Backend } from "../../src/runtime/engine.js";
import type { Files, FromLive, Scene } from "../messages.js";
import { byId, saveFile, toast } from "./dom.js";
import { CaseEditor, createListing } from "./editor.js";
import { type Addition, Edit, type Marker, markersOf } from "./edits.js";
import { createGallery } from "./gallery.js";
import { Handles } from "./handles.js";
import type { Shared } from "./link.js";
import { programOf } from "./program.js";
import { Readouts } from "./readouts.js";
import { Session } from "./session.js";
import { Stage } from "./stage.js";
import { Traces } from "./traces.js";

const typingMilliseconds = 400;
const mostFileBytes = 2 ** 21;
const mostTraces = 12;

export class Playground {
  /** What a click on the field adds. */
  tool: Addition = "probe";
  faultLine: number | undefined;
  readonly editor = new CaseEditor(byId("yaml"), () => this.onTyped());
  readonly traces = new Traces();
  readonly session = new Session((message, isStale) => this.receive(message, isStale));
  private readonly stage = new Stage(() => this.refreshView());
  private readonly readouts = new Readouts();
  private readonly showProgram = createListing(byId("program"));
  private readonly markExhibit = createGallery((text) => this.open({ text, files: {} }));
  private readonly handles = new Handles(this.stage, {
    text: () => (this.caseFile ? this.editor.text : undefined),
    change: (text, isDraft) => this.change(text, isDraft),
    click: (point) => this.add(point),
  });
  private files: Files = {};
  private caseFile: CaseFile | undefined;
  private markers: Marker[] = [];
  private scene: Scene | undefined;
  private backend: Backend = "simd";
  private isPlaying = true;
  private time = 0;
  /** What the run is of. While that stays the same, it goes on. */
  private running = "";
  private dropPoint: readonly number[] = [0, 0];
  private typingTimer: ReturnType<typeof setTimeout> | undefined;
  private frameRequest = 0;

  /** `onChange` is called after each finished change of the case. */
  constructor(private readonly onChange: () => void) {}

  /** The case, with those files that it names. */
  get shared(): Shared {
    const { text } = this.editor;
    return { text, files: Object.fromEntries(Object.entries(this.files).filter(([name]) => text.includes(name))) };
  }

  open({ text, files }: Shared): void {
    [this.files, this.time, this.running] = [{ ...this.files, ...files }, 0, ""];
    this.readouts.forgetRates();
    byId<HTMLSelectElement>("mode").value = "";
    this.change(text);
  }

  restart(): void {
    [this.time, this.running] = [0, ""];
    this.run();
  }

  setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    if (isPlaying) this.session.send({ kind: "next" });
    else this.traces.draw();
  }

  setBackend(backend: Backend): void {
    this.backend = backend;
    this.run();
  }

  refreshView(): void {
    const [showsGrids, { value }] = [byId("grids").ariaPressed === "true", byId<HTMLSelectElement>("mode")];
    const probes = this.markers.flatMap(({ kind, at }) => (kind === "probe" ? [at] : [])).slice(0, mostTraces);
    this.session.setView({ room: this.stage.room, probes, showsGrids, mode: value ? Number(value) : undefined });
    this.traces.draw();
    if (!showsGrids) this.stage.setLines(undefined);
    this.handles.draw();
  }

  /** Adds what the tool says, by default in the middle. */
  add(point: readonly number[] = this.middle): void {
    this.edit((edit, { grid }) => edit.add(this.tool, point, grid.spacing));
    byId("tool-probe").click();
  }

  /** Opens a case, or adds the shapes of any other file. */
  async take(file: File, event?: DragEvent): Promise<void> {
    if (file.size > mostFileBytes)
      return toast(`${file.name} is larger than 2 MiB, the most that the playground takes.`);
    const text = decodeText(new Uint8Array(await file.arrayBuffer()));
    if (/\.(ya?ml|json)$/i.test(file.name)) return this.open({ text, files: {} });
    this.dropPoint = event && byId("picture").contains(event.target as Node) ? this.stage.pointAt(event) : this.middle;
    this.session.send({ kind: "measure", name: file.name, text });
  }

  private get middle(): number[] {
    const { min, max } = this.stage.bounds;
    return min.map((least, axis) => (least + max[axis]) / 2);
  }

  private edit(change: (edit: Edit, scene: Scene) => Edit): void {
    const { scene, caseFile, editor } = this;
    if (!scene || !caseFile) return toast("Mend the case first.");
    if (scene.dimension === 3) return toast("In three dimensions, edit the text of the case.");
    try {
      this.change(String(change(new Edit(editor.text, scene.bounds), scene)));
    } catch (error) {
      toast((error as Error).message);
    }
  }

  private onTyped(): void {
    clearTimeout(this.typingTimer);
    this.caseFile = undefined;
    this.typingTimer = setTimeout(() => this.run(), typingMilliseconds);
  }

  private change(text: string, isDraft = false): void {
    this.editor.text = text;
    this.run(isDraft);
  }

  private run(isDraft = false): void {
    const { editor, backend } = this;
    clearTimeout(this.typingTimer);
    this.markExhibit(editor.text);
    if (!isDraft) this.onChange();
    const input = this.parse();
    if (!input) return;
    const { files } = this.shared;
    this.markers = markersOf(input);
    // The worker reads plain probes as the run goes, so they can change without starting it again.
    const plainProbes = this.markers.filter(({ kind, at }) => kind === "probe" && at.length === this.scene?.dimension);
    const arePlain = plainProbes.length === [input.probes ?? []].flat().length && !input.maxwell;
    const problem = JSON.stringify([{ ...input, probes: arePlain ? undefined : input.probes }, files, backend]);
    const isRunning = [`${problem} final`, isDraft && `${problem} draft`].includes(this.running);
    this.refreshView();
    if (isRunning) return this.handles.draw(this.scene, this.markers);
    this.running = `${problem} ${isDraft ? "draft" : "final"}`;
    this.readouts.showProgress({ phase: "grid", fraction: 0 });
    this.session.run({ input, files, backend, isDraft, startTime: this.time });
  }

  private parse(): Record<string, unknown> | undefined {
    try {
      this.caseFile = undefined;
      const caseFile = new CaseFile(this.editor.text);
      const input = caseFile.value;
      if (!isMapping(input))
        throw new CaseSyntaxError(1, "A case must be a mapping of keys, such as domain, grid and wave.");
      this.showProgram(programOf(input, Object.keys(this.shared.files).length > 0));
      this.caseFile = caseFile;
      return input;
    } catch (error) {
      const message =
        error instanceof CaseSyntaxError ? error.message : "This case contains itself, or is nested too deep.";
      this.setFault(message, error instanceof CaseSyntaxError ? error.line : undefined);
      return undefined;
    }
  }

  private setFault(message?: string, line?: number): void {
    if (message) this.running = "";
    this.faultLine = line;
    this.editor.markFault(line, message);
    this.readouts.showFault(message, line);
  }

  private receive(message: FromLive, isStale: boolean): void {
    const { stage, readouts } = this;
    if (message.kind === "frame") {
      const { frame, probes, readings } = message;
      stage.show(frame);
      this.traces.add(probes, readings, frame.limit);
      readouts.showFrame(frame, this.backend);
      if (!isStale) readouts.showProgress();
      // A run that has only hurried part of the way does not set back where the next is to start.
      if (!isStale && (this.running.endsWith("final") || frame.time > this.time)) this.time = frame.time;
      cancelAnimationFrame(this.frameRequest);
      this.frameRequest = requestAnimationFrame(() => this.isPlaying && this.session.send({ kind: "next" }));
    } else if (message.kind === "scene") {
      stage.setScene((this.scene = message.scene));
      readouts.showScene(message.scene);
      this.traces.restart(message.scene.endTime ?? 0);
      if (!isStale) this.handles.draw(message.scene, this.markers);
      if (this.running) this.setFault();
    } else if (message.kind === "bodies") {
      if (!isStale)
        this.handles.draw(this.scene && (this.scene = { ...this.scene, bodies: message.bodies }), this.markers);
    } else if (message.kind === "failed") {
      if (!isStale && this.caseFile) this.setFault(message.message, this.caseFile.locate(message.path).line);
    } else if (message.kind === "measured") {
      const { name, text, found } = message;
      if (typeof found === "string") return toast(found.replace(/^bodies\[0\](\.file)?: /, ""));
      this.files = { ...this.files, [name]: text };
      this.edit((edit) => edit.addOutline(name, found, this.dropPoint));
    } else if (message.kind === "progress") readouts.showProgress(message.progress);
    else if (message.kind === "lines") stage.setLines(byId("grids").ariaPressed === "true" ? message.lines : undefined);
    else if (message.kind === "picture") stage.show(message.picture);
    else if (message.kind === "notes") readouts.showNotes(message.notes);
    else saveFile(message.name, [message.bytes]);
  }
}
