// The bodies, sources and probes over the picture, which pointers and keys move, resize and remove.
import { clamp, extent } from "../../src/algebra/arrays.js";
import { sideLengths } from "../../src/geometry/box.js";
import { formatPath, type KeyPath } from "../../src/runtime/errors.js";
import { accents } from "../colors.js";
import type { Scene } from "../messages.js";
import { byId, svg } from "./dom.js";
import { Edit, type Marker, type Motion } from "./edits.js";
import type { Stage } from "./stage.js";

export interface Handled {
  /** The text that the handles stand for, or undefined while that is faulty. */
  text(): string | undefined;
  change(text: string, isDraft: boolean): void;
  click(point: readonly number[]): void;
}

interface Item {
  readonly path: KeyPath;
  readonly name: string;
  /** It is resized about this point. */
  readonly middle: readonly number[];
  readonly grip: readonly number[] | undefined;
  readonly look: readonly SVGElement[];
  move(edit: Edit, motion: Motion): Edit;
}

const directions: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const factors: Record<string, number> = { "+": 1.08, "=": 1.08, "-": 1 / 1.08 };

/** A pointer that moves fewer pixels than this has clicked. */
const slack = 3;

export class Handles {
  private readonly layer = byId<SVGSVGElement>("handles");
  private isDragging = false;
  private latest: [Scene, readonly Marker[]] | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly handled: Handled,
  ) {
    this.layer.onclick = (event) => event.target === this.layer && handled.click(stage.pointAt(event));
  }

  /** While something is being dragged, it alone moves, and the rest are drawn afresh afterwards. */
  draw(scene = this.latest?.[0], markers = this.latest?.[1] ?? []): void {
    if (!scene) return;
    this.latest = [scene, markers];
    if (this.isDragging) return;
    const focused = this.layer.contains(document.activeElement)
      ? document.activeElement?.getAttribute("data-path")
      : undefined;
    const probes = markers.filter(({ kind }) => kind === "probe");
    const items = [
      ...scene.bodies.map((chains, index) => this.bodyItem(chains, index)),
      ...markers.map((marker) => this.markerItem(marker, probes.indexOf(marker), scene)),
    ];
    const groups = (scene.dimension === 2 ? items : []).map((item) => this.groupOf(item));
    this.layer.replaceChildren(...groups);
    groups.find((group) => group.getAttribute("data-path") === focused)?.focus({ preventScroll: true });
  }

  private bodyItem(chains: readonly Float32Array[], index: number): Item {
    const { bounds } = this.stage;
    const rings = chains.map((chain) =>
      Array.from({ length: chain.length / 2 }, (_, at) => [chain[2 * at], chain[2 * at + 1]]),
    );
    const [x, y] = [0, 1].map((axis) =>
      extent(rings.flat().map((point) => point[axis])).map((end) => clamp(end, bounds.min[axis], bounds.max[axis])),
    );
    const d = rings.map(
      (ring) => `M${ring.map((point) => this.stage.pixelOf(point).map((own) => own.toFixed(1))).join("L")}Z`,
    );
    const corner = rings.flat().reduce((best, point) => (point[0] - point[1] > best[0] - best[1] ? point : best));
    return {
      path: ["bodies", index],
      name: `Body ${index + 1}`,
      middle: [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2],
      grip: [clamp(corner[0], x[0], x[1]), clamp(corner[1], y[0], y[1])],
      look: [svg("path", { class: "body", d: d.join("") })],
      move: (edit, motion) => edit.moveBody(index, motion),
    };
  }

  /** `probe` is its place among the probes, or −1 for a source. */
  private markerItem(marker: Marker, probe: number, { bounds }: Scene): Item {
    const [{ at, path, frequency }, [cx, cy]] = [marker, this.stage.pixelOf(marker.at)];
    const reach = sideLengths(bounds)[0] / 45;
    const look =
      probe < 0
        ? [svg("circle", { class: "ring", cx, cy, r: 10 }), svg("circle", { class: "source", cx, cy, r: 4 })]
        : [
            svg("circle", { class: "probe", cx, cy, r: 8, stroke: accents[probe % accents.length] }),
            svg("text", { x: cx, y: cy }, String(probe + 1)),
          ];
    return {
      path,
      name: probe < 0 ? `Source ${Number(path.at(-1)) + 1}` : `Probe ${probe + 1}`,
      middle: at,
      grip: frequency ? [at[0] + reach, at[1] - reach] : undefined,
      look: [svg("circle", { class: "reach", cx, cy, r: 15 }), ...look],
      move: (edit, motion) => edit.moveMarker(path, motion),
    };
  }

  private groupOf(item: Item): SVGGElement {
    const label = `${item.name}. Arrow keys move it, ${item.grip ? "plus and minus resize it, " : ""}and Delete removes it.`;
    const group = svg(
      "g",
      { tabindex: 0, role: "button", "aria-label": label, "data-path": formatPath(item.path) },
      ...item.look,
    );
    const [cx, cy] = this.stage.pixelOf(item.grip ?? []);
    const grip = item.grip && group.appendChild(svg("circle", { class: "grip", cx, cy, r: 6 }));
    group.onpointerdown = (event) => this.drag(item, group, event, event.target === grip);
    // Browsers do not heed touch-action within an SVG.
    group.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
    group.onkeydown = (event) => this.press(item, event);
    group.ondblclick = () => this.edit((edit) => edit.remove(item.path));
    return group;
  }

  private edit(change: (edit: Edit) => Edit, isDraft = false, text = this.handled.text()): void {
    if (text !== undefined) this.handled.change(String(change(new Edit(text, this.stage.bounds))), isDraft);
  }

  private press(item: Item, event: KeyboardEvent): void {
    const [direction, factor] = [directions[event.key], factors[event.key]];
    const stride = sideLengths(this.stage.bounds)[0] / (event.shiftKey ? 20 : 100);
    if (event.ctrlKey || event.metaKey) return;
    if (direction) this.edit((edit) => item.move(edit, { factor: 1, shift: direction.map((share) => share * stride) }));
    else if (factor && item.grip) this.edit((edit) => item.move(edit, about(item.middle, factor)));
    else if (event.key === "Delete" || event.key === "Backspace") this.edit((edit) => edit.remove(item.path));
    else return;
    event.preventDefault();
  }

  private drag(item: Item, group: SVGGElement, first: PointerEvent, isResizing: boolean): void {
    const [text, start] = [this.handled.text(), this.stage.pointAt(first)];
    if (first.button !== 0 || this.isDragging) return;
    const distanceOf = (point: readonly number[]): number =>
      Math.hypot(point[0] - item.middle[0], point[1] - item.middle[1]);
    let motion: Motion | undefined;
    this.isDragging = true;
    group.setPointerCapture(first.pointerId);
    group.onpointermove = (event) => {
      if (!motion && Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) < slack) return;
      const { min, max } = this.stage.bounds;
      const point = this.stage.pointAt(event).map((own, axis) => clamp(own, min[axis], max[axis]));
      const own = (motion = isResizing
        ? about(item.middle, clamp(distanceOf(point) / distanceOf(start), 0.2, 5))
        : { factor: 1, shift: point.map((place, axis) => place - start[axis]) });
      const from = this.stage.pixelOf(item.middle);
      const to = this.stage.pixelOf(item.middle.map((place, axis) => own.factor * place + own.shift[axis]));
      group.setAttribute(
        "transform",
        `translate(${to}) scale(${own.factor}) translate(${from.map((place) => -place)})`,
      );
      this.edit((edit) => item.move(edit, own), true, text);
    };
    group.onlostpointercapture = () => {
      const last = motion;
      [group.onpointermove, this.isDragging] = [null, false];
      if (last) this.edit((edit) => item.move(edit, last), false, text);
    };
  }
}

function about(middle: readonly number[], factor: number): Motion {
  return { factor, shift: middle.map((own) => (1 - factor) * own) };
}
