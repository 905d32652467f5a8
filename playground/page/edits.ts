// Changes to the text of a case, which keep its comments.
import { type Document, isCollection, isScalar, isSeq, parseDocument, visit } from "yaml";
import { evaluateScalar } from "../../src/case/expressions/evaluate.js";
import { parseExpression } from "../../src/case/expressions/parse.js";
import { isMapping } from "../../src/case/schema/values.js";
import { type Box, sideLengths } from "../../src/geometry/box.js";
import type { KeyPath } from "../../src/runtime/errors.js";

type Mapping = Record<string, unknown>;

/** p ↦ factor · p + shift */
export interface Motion {
  readonly factor: number;
  readonly shift: readonly number[];
}

/** A point source or a probe. `path` leads to its entry in a list. */
export interface Marker {
  readonly kind: "source" | "probe";
  readonly path: KeyPath;
  readonly at: readonly number[];
  /** The frequency of a source's wavelet, if it has one, which resizing changes. */
  readonly frequency?: number;
}

export type Addition = "circle" | "ellipse" | "box" | "source" | "probe";

/** NaN if it is neither a number nor a constant expression. */
function numberOf(value: unknown): number {
  try {
    return typeof value === "number"
      ? value
      : evaluateScalar(parseExpression(value as string, { coordinates: [], time: false }), 0);
  } catch {
    return NaN;
  }
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const mappingOf = (value: unknown): Mapping => (isMapping(value) ? value : {});

/** Where the point sources of a case's equation are listed. */
function sourcesPath(input: Mapping): [string, string] | undefined {
  const block = ["wave", "helmholtz", "poisson", "maxwell"].find((key) => input[key]);
  return block ? [block, block === "maxwell" ? "dipoles" : "pointSources"] : undefined;
}

export function markersOf(input: Mapping): Marker[] {
  const path = sourcesPath(input) ?? ["", ""];
  const sources = listOf(mappingOf(input[path[0]])[path[1]]).map(mappingOf);
  const markers: Marker[] = [
    ...sources.map(({ at, wavelet }, index): Marker => ({
      ...{ kind: "source", path: [...path, index], at: listOf(at).map(numberOf) },
      frequency: numberOf(mappingOf(wavelet).frequency) || undefined,
    })),
    ...listOf(input.probes).map((at, index): Marker => ({
      kind: "probe",
      path: ["probes", index],
      at: listOf(at).map(numberOf),
    })),
  ];
  return markers.filter(({ at }) => at.length >= 2 && at.every(Number.isFinite));
}

/** One text, and some changes to it. Numbers are rounded to about a thousandth of the picture. */
export class Edit {
  private readonly document: Document;
  private readonly input: Mapping;
  private readonly size: number;

  constructor(text: string, bounds: Box) {
    this.document = parseDocument(text, { merge: true });
    this.input = mappingOf(this.document.toJS());
    this.size = Math.max(...sideLengths(bounds));
  }

  toString(): string {
    return this.document.toString({ lineWidth: 0, flowCollectionPadding: false });
  }

  moveBody(index: number, { factor, shift }: Motion): this {
    const body = mappingOf(listOf(this.input.bodies)[index]);
    const moved = (point: unknown): number[] =>
      listOf(point).map((own, axis) => this.round(factor * numberOf(own) + shift[axis]));
    const scaled = (length: unknown): number => Number((factor * numberOf(length)).toPrecision(3));
    const changes: Mapping = {};
    for (const key of ["center", "min", "max"]) if (body[key]) changes[key] = moved(body[key]);
    for (const key of factor === 1 ? [] : ["radius", "cornerRadius", "tolerance"])
      if (body[key]) changes[key] = scaled(body[key]);
    if (body.radii && factor !== 1) changes.radii = listOf(body.radii).map(scaled);
    if (body.points) changes.points = listOf(body.points).map(moved);
    if (body.file) changes.offset = moved(body.offset ?? [0, 0]);
    if (body.file && factor !== 1) changes.scale = Number((factor * numberOf(body.scale ?? 1)).toPrecision(5));
    // Rounding must not leave a box thinner than its rounded corners.
    if (changes.min && body.cornerRadius) {
      const sides = sideLengths(changes as unknown as Box).map((side) => Number((side / 2).toPrecision(12)));
      changes.cornerRadius = Math.min(numberOf(changes.cornerRadius ?? body.cornerRadius), ...sides);
    }
    ["x", "y"].forEach((key, axis) => {
      if (body[key] === undefined) return;
      const [, offset = 0, scale = 1, shape = body[key]] = placedCurve(String(body[key])) ?? [];
      changes[key] = `${this.round(factor * Number(offset) + shift[axis])} + ${scaled(scale)}*(${shape})`;
    });
    for (const [key, value] of Object.entries(changes)) this.set(["bodies", index, key], value);
    return this;
  }

  /** A larger source has a longer wave. */
  moveMarker(path: KeyPath, { factor, shift }: Motion): this {
    const marker = markersOf(this.input).find((own) => String(own.path) === String(path));
    if (!marker) return this;
    const { kind, at, frequency } = marker;
    const moved = at.map((own, axis) => this.round(factor * own + shift[axis]));
    this.set(kind === "source" ? [...path, "at"] : path, moved);
    if (frequency && factor !== 1)
      this.set([...path, "wavelet", "frequency"], Number((frequency / factor).toPrecision(3)));
    return this;
  }

  remove(path: KeyPath): this {
    this.document.deleteIn(path);
    const list = this.document.getIn(path.slice(0, -1));
    if (isSeq(list) && list.items.length === 0) this.document.deleteIn(path.slice(0, -1));
    return this;
  }

  /** `spacing` is the grid's, which a new source's wave must suit. */
  add(addition: Addition, point: readonly number[], spacing: number): this {
    const near = (reach: readonly number[]): number[] =>
      point.map((own, axis) => this.round(own + this.size * reach[axis]));
    const [at, length] = [near([0, 0]), (share: number): number => this.round(share * this.size)];
    if (addition === "probe") return this.append(["probes"], at);
    if (addition === "source") return this.addSource(at, spacing);
    const shapes = {
      circle: { center: at, radius: length(0.045) },
      ellipse: { center: at, radii: [length(0.07), length(0.04)], angle: 0 },
      box: { min: near([-0.04, -0.06]), max: near([0.04, 0.06]), cornerRadius: length(0.025) },
    };
    return this.addBody({ shape: addition, ...shapes[addition] });
  }

  /** Fits the shapes of a file, which fill some box, to a quarter of the picture. */
  addOutline(file: string, own: Box, point: readonly number[]): this {
    const scale = Number((this.size / 4 / Math.max(...sideLengths(own))).toPrecision(3));
    const offset = point.map((middle, axis) => this.round(middle - (scale * (own.min[axis] + own.max[axis])) / 2));
    return this.addBody({ shape: "outline", file, scale, offset, cornerRadius: this.round(this.size / 400) });
  }

  private addBody(shape: Mapping): this {
    // Bodies that meet must have one boundary.
    const { boundary = this.input.maxwell ? "pec" : "dirichlet" } = mappingOf(listOf(this.input.bodies).at(-1));
    return this.append(["bodies"], { ...shape, boundary });
  }

  /** A new source is like the last, or else about as strong as initial data of size 1. */
  private addSource(at: readonly number[], spacing: number): this {
    const path = sourcesPath(this.input);
    if (!path) throw new Error("This equation has no sources. Try another scene.");
    const block = mappingOf(this.input[path[0]]);
    const speed = numberOf(block.speed ?? 1) || 1;
    const wavelet = { type: "ricker", frequency: Number((speed / (28 * spacing)).toPrecision(2)) };
    const fresh =
      path[0] === "wave"
        ? { wavelet, amplitude: Number((15 * speed ** 2).toPrecision(2)) }
        : block.endTime
          ? { wavelet }
          : {};
    return this.append(path, Object.assign({ at }, listOf(block[path[1]]).at(-1) ?? fresh, { at }));
  }

  private append(path: KeyPath, value: unknown): this {
    if (isSeq(this.document.getIn(path))) this.document.addIn(path, this.nodeOf(value, 1));
    else this.document.setIn(path, this.nodeOf([value], 2));
    return this;
  }

  private set(path: KeyPath, value: unknown): void {
    const old = this.document.getIn(path, true);
    if (isScalar(old) && !Array.isArray(value))
      Object.assign(old, { value, minFractionDigits: undefined, format: undefined });
    else
      this.document.setIn(
        path,
        Object.assign(this.nodeOf(value, 0), { comment: isCollection(old) ? old.comment : undefined }),
      );
  }

  /** Lists of numbers stand on one line, and so does all that is nested deeper than some levels. */
  private nodeOf(value: unknown, levels: number): object {
    const node = this.document.createNode(value, { aliasDuplicateObjects: false });
    visit(node, {
      Collection(_key, own, ancestors) {
        own.flow =
          ancestors.filter(isCollection).length >= levels ||
          [own.toJSON()].flat(3).every((leaf) => typeof leaf === "number");
      },
    });
    return node;
  }

  private round(value: number): number {
    const unit = 10 ** (Math.floor(Math.log10(this.size)) - 3);
    return Number((Math.round(value / unit) * unit).toPrecision(12));
  }
}

/** The parts of `offset + scale*(shape)`, which an earlier move left. */
function placedCurve(text: string): string[] | undefined {
  const parts = /^(-?[\d.e-]+) \+ ([\d.e-]+)\*\((.*)\)$/.exec(text);
  let depth = 0;
  const isOneTerm = [...(parts?.[3] ?? "")].every(
    (character) => (depth += Number(character === "(") - Number(character === ")")) >= 0,
  );
  return parts && isOneTerm ? parts : undefined;
}
