// The exact condition on the end of a periodic strip, after Alpert, Greengard and Hagstrom, "Nonreflecting boundary
// conditions for the time-dependent wave equation". A Fourier mode of wavenumber k along the side obeys
//
//   u_t + c u_n + (ck)² ∫ K(ck (t − τ)) u(τ) dτ = 0        K(t) = J₁(t)/t = (1/π) ∫ √(1 − w²) e^(iwt) dw, from −1 to 1
//
// On a path through the upper half plane, quadrature turns K into a sum of decaying exponentials, so the history is one
// equation for each. The condition holds all through the empty space beyond the side. So each ghost line obeys it, with
// backward differences in time and differences that lean into the grid.
import { inverse, Matrix } from "ml-matrix";
import { forEachNode, product, range } from "../../algebra/arrays.js";
import { type Complex, exponential, minus, plus, scaled, squareRoot, times } from "../../algebra/complex.js";
import { gaussRule } from "../../algebra/gauss.js";
import { lagrangeSlopes, lagrangeWeights } from "../../algebra/polynomials.js";
import { outwardStep, type WallSide } from "../../grid/zones/interfaces.js";
import type { Gather, Pass } from "../../operators/interpolation.js";
import { SparseRows } from "../../operators/sparse-rows.js";
import type { Arena, Vector } from "../../runtime/arena.js";
import { speedOf } from "./matter.js";
import { createTransform, type Transform } from "./dense-transform.js";
import type { Model } from "./model.js";
import type { OpenSide } from "./open-sides.js";
import { Frame } from "../../grid/frame.js";

/** Modes that turn by more than this in a cell are not resolved, and are only absorbed as if they met the side squarely. */
const largestCellPhase = 1.3;

/** The panels of the path, by the root of the angle from its end, which is where late times come from. */
const panelEnds = [0, 0.04, 0.12, 0.3, 0.65, 1];

/** K(t) = Re Σ weight · e^(rate · t), to about 1e-6. The path is the half circle. */
export const kernelTerms: readonly { rate: Complex; weight: Complex }[] = panelEnds.slice(1).flatMap((end, panel) =>
  gaussRule.map(([node, share]) => {
    const half = (end - panelEnds[panel]) / 2;
    const root = end - half + half * node;
    const w = exponential([0, (Math.PI / 2) * root ** 2]);
    const slope = times([0, -2 * root * half * share], w);
    return { rate: times([0, 1], w), weight: times(slope, squareRoot(minus([1, 0], times(w, w)))) };
  }),
);

/** The real Fourier basis of a periodic axis, as [mode][node], with each mode's turn in a cell. */
function basisOf(cells: number): { turn: number; values: number[] }[] {
  return range(cells).map((mode) => {
    const turn = (2 * Math.PI * Math.ceil(mode / 2)) / cells;
    const size = Math.sqrt((mode === 0 || 2 * Math.ceil(mode / 2) === cells ? 1 : 2) / cells);
    const isSine = mode > 0 && mode % 2 === 0;
    return { turn, values: range(cells).map((node) => size * (isSine ? Math.sin : Math.cos)(turn * node)) };
  });
}

/** ∫ e^(z (1 − s)) ℓ(s) ds over the last step, for the Lagrange polynomial ℓ of each level from the newest. */
function stepIntegrals(z: Complex, levels: number): Complex[] {
  const weights = new Float64Array(levels);
  return gaussRule.reduce<Complex[]>(
    (sums, [node, share]) => {
      const back = (1 + node) / 2;
      lagrangeWeights(back, levels, weights);
      return sums.map((sum, level) => plus(sum, scaled((share / 2) * weights[level], exponential(scaled(back, z)))));
    },
    range(levels).map(() => [0, 0]),
  );
}

export function createNonlocalSide(arena: Arena, model: Model, side: WallSide, timeStep: number): OpenSide {
  const { component, axis } = side;
  const { order, ghost, cells } = component;
  const spacings = (component.mapping.axes ?? []).map(({ spacing }) => spacing);
  const speed = speedOf(model.matters[component.zone]);
  const others = range(cells.length).filter((other) => other !== axis);
  const bases = others.map((other) => basisOf(cells[other]));
  const sizes = others.map((other) => cells[other]);
  const [count, outward, solved, inner] = [product(sizes), outwardStep(side), order / 2, order / 2 + 1];
  // The condition couples the whole side, so every rank solves it, and reads and writes only its own columns.
  const columns: (number | undefined)[] = [];
  forEachNode(...new Frame(component.plan, order).nodesOn(axis, side.end), (node) =>
    columns.push(component.owns(node) ? component.offset + component.index(node) : undefined),
  );

  // Lines run from the innermost that is read, through the wall's, to the last ghost that is solved for.
  const [lines, spare] = range(2).map(() => arena.vector((inner + solved) * count));
  const lineRows = (
    chosen: readonly number[],
    fill: (rows: SparseRows, line: number, place: number) => void,
  ): Pass[] => {
    const rows = new SparseRows("set");
    for (const line of chosen)
      for (let place = 0; place < count; place++) if (columns[place] !== undefined) fill(rows, line, place);
    return rows.compile(arena);
  };
  const [realLines, ghostLines] = [range(inner), range(solved).map((line) => inner + line)];
  const indexOf = (line: number, place: number): number => (columns[place] ?? 0) + (line + 1 - inner) * outward;
  const [forward, backward] = [false, true].map((isInverse) =>
    createTransform(
      arena,
      bases.map((basis) => basis.map(({ values }) => values)),
      isInverse,
    ),
  );
  const transform = (way: Transform, chosen: readonly number[], all: Vector): void =>
    chosen.forEach((line) => way(all.slice(line * count, count)));
  const gatherOf = (chosen: readonly number[]): Gather => {
    const passes = lineRows(chosen, (rows, line, place) =>
      rows.startRow(line * count + place).addEntry(indexOf(line, place), 1),
    );
    return (source, target) => {
      const values = target.slice(chosen[0] * count, chosen.length * count).values.fill(0);
      for (const pass of passes) pass(source, target);
      arena.communicator.reduce(values, "sum");
    };
  };
  const [gather, gatherGhosts] = [gatherOf(realLines), gatherOf(ghostLines)];
  const scatter = lineRows(ghostLines, (rows, line, place) =>
    rows.startRow(indexOf(line, place)).addEntry(line * count + place, 1),
  );
  const beyond = lagrangeWeights(order + 1, order + 1, new Float64Array(order + 1));
  const outermost = lineRows([inner + ghost - 1], (rows, line, place) => {
    rows.startRow(indexOf(line, place));
    beyond.forEach((weight, other) => rows.addEntry(indexOf(other, place), weight));
  });

  // The state holds the past levels of each ghost line's modes, newest first, and then their histories.
  const pastAt = (level: number, line: number, place: number): number => (level * solved + line) * count + place;
  let length = order * solved * count;
  const [ofLines, ofState, toState, advance] = (["set", "add", "add", "set"] as const).map(
    (mode) => new SparseRows(mode),
  );
  const backwards = lagrangeSlopes(0, order + 1, new Float64Array(order + 1)).map((weight) => -weight / timeStep);
  const slopes = ghostLines.map((line) =>
    lagrangeSlopes(line, order + 1, new Float64Array(order + 1)).map((weight) => (speed * weight) / spacings[axis]),
  );
  for (let place = 0; place < count; place++) {
    const turns = bases.map((basis, which) => basis[Math.floor(place / (which ? sizes[0] : 1)) % sizes[which]].turn);
    const rate =
      Math.hypot(...turns) > largestCellPhase
        ? 0
        : speed * Math.hypot(...turns.map((turn, which) => turn / spacings[others[which]]));
    const terms = (rate > 0 ? kernelTerms : []).map((term) => {
      const z = scaled(rate * timeStep, term.rate);
      const inputs = stepIntegrals(z, order).map((integral) => scaled(rate * timeStep, times(term.weight, integral)));
      return { decay: exponential(z), inputs };
    });
    const heard = range(order + 1).map(
      (level) => backwards[level] + rate * terms.reduce((sum, { inputs }) => sum + (inputs[level]?.[0] ?? 0), 0),
    );
    const gains = inverse(
      new Matrix(slopes.map((row, line) => ghostLines.map((other, own) => row[other] + (own === line ? heard[0] : 0)))),
    );
    const starts = ghostLines.map((_, line) => length + 2 * line * terms.length);
    length += 2 * solved * terms.length;
    ghostLines.forEach((own, line) => {
      for (const rows of [ofLines, ofState]) rows.startRow(own * count + place);
      for (const real of realLines)
        ofLines.addEntry(
          real * count + place,
          -slopes.reduce((sum, row, other) => sum + gains.get(line, other) * row[real], 0),
        );
      for (let other = 0; other < solved; other++) {
        const gain = -gains.get(line, other);
        for (let level = 0; level < order; level++)
          ofState.addEntry(pastAt(level, other, place), gain * heard[level + 1]);
        terms.forEach(({ decay }, term) =>
          [1, -1].forEach((sign, part) =>
            ofState.addEntry(starts[other] + 2 * term + part, sign * gain * rate * decay[part]),
          ),
        );
      }
      for (let level = 0; level < order; level++)
        advance
          .startRow(pastAt(level, line, place))
          .addEntry(pastAt(Math.max(0, level - 1), line, place), level ? 1 : 0);
      toState.startRow(pastAt(0, line, place)).addEntry(own * count + place, 1);
      terms.forEach(({ decay: [re, im], inputs }, term) =>
        range(2).forEach((part) => {
          const at = starts[line] + 2 * term;
          advance.startRow(at + part);
          (part ? [im, re] : [re, -im]).forEach((weight, other) => advance.addEntry(at + other, weight));
          for (let level = 1; level < order; level++)
            advance.addEntry(pastAt(level - 1, line, place), inputs[level][part]);
          toState.startRow(at + part).addEntry(own * count + place, inputs[0][part]);
        }),
      );
    });
  }
  const passes = [ofLines, ofState, advance, toState].map((rows) => rows.compile(arena));
  const state = model.axes.map(() => arena.vector(length));
  const apply = (chosen: readonly Pass[], source: Vector, target: Vector): void =>
    chosen.forEach((pass) => pass(source, target));
  return {
    state,
    start: (current, previous) =>
      state.forEach((own, place) => {
        [spare, lines].forEach((target, level) => {
          gatherGhosts((level ? previous : current)[place], target);
          transform(forward, ghostLines, target);
        });
        const [now, before] = [spare, lines].map(({ values }) => values.subarray(inner * count));
        for (let level = 0; level < order; level++)
          own.values.set(
            now.map((value, at) => value + level * (before[at] - value)),
            pastAt(level, 0, 0),
          );
      }),
    prepare() {},
    close: (next) =>
      state.forEach((own, place) => {
        gather(next[place], lines);
        transform(forward, realLines, lines);
        apply(passes[0], lines, lines);
        apply(passes[1], own, lines);
        apply(passes[2], own, own);
        apply(passes[3], lines, own);
        transform(backward, ghostLines, lines);
        apply(scatter, lines, next[place]);
        apply(outermost, next[place], next[place]);
      }),
  };
}
