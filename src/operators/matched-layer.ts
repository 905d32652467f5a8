// A perfectly matched layer replaces ∂ by ∂/s along its axis, with s = 1 + i σ/ω. Its cells stay even, so L is as it is
// inside the box, and this file gives what the stretching adds. As in axis-differences.ts, ∂² is a polynomial in the
// second difference S, which here becomes −s⁻¹ δ s⁻¹ δ.
import { dot, range } from "../algebra/arrays.js";
import { type Complex, divided, minus, times } from "../algebra/complex.js";
import { halves } from "../algebra/vectors.js";
import type { CartesianAxis } from "../geometry/mapping.js";
import type { Arena } from "../runtime/arena.js";
import { secondDifferenceSeries } from "./axis-differences.js";
import type { Discretization } from "./discretization.js";
import type { Gather } from "./interpolation.js";
import { runsInLayer } from "./runs.js";
import { storedOperator } from "./stencil-operator.js";

/** The weights of ∂² at a node, given s at each offset from it. */
export function stretchedSecondDifference(reach: number, stretch: (offset: number) => Complex): Complex[] {
  const width = 2 * reach + 1;
  // Real and imaginary parts go in turn. Each row has a 0 before it and after it.
  const [factors, total] = [new Float64Array(4 * (width + 2)), new Float64Array(2 * (width + 2))];
  const halves = range(width + 1).map((entry) => stretch(entry - reach - 0.5));
  for (let entry = 0; entry < width; entry++) {
    const own = stretch(entry - reach);
    for (let side = 0; side < 2; side++)
      factors.set(divided([1, 0], times(own, halves[entry + side])), 4 * entry + 4 + 2 * side);
  }
  let row = new Float64Array(total.length);
  row[2 * reach + 2] = 1;
  for (let grade = 0; grade < reach; grade++) {
    const next = new Float64Array(row.length);
    for (let entry = 1; entry <= width; entry++) {
      for (let side = 0; side < 2; side++) {
        const [at, beside] = [4 * entry + 2 * side, 2 * (entry + 2 * side - 1)];
        const re = row[2 * entry] * factors[at] - row[2 * entry + 1] * factors[at + 1];
        const im = row[2 * entry] * factors[at + 1] + row[2 * entry + 1] * factors[at];
        next[2 * entry] += re;
        next[2 * entry + 1] += im;
        next[beside] -= re;
        next[beside + 1] -= im;
      }
    }
    row = next;
    for (let at = 0; at < row.length; at++) total[at] -= secondDifferenceSeries[grade] * row[at];
  }
  return range(width).map((entry) => [total[2 * entry + 2], total[2 * entry + 3]]);
}

/** Adds the layers' terms of a complex field to another. It does nothing on a grid that has no such layers. */
export function matchedLayerTerms(arena: Arena, { grid, parts }: Discretization, omega: number): Gather {
  const reach = grid.order / 2;
  const even = stretchedSecondDifference(reach, () => [1, 0]);
  const stencilAt = (along: CartesianAxis, coordinate: number): Complex[] =>
    stretchedSecondDifference(reach, (offset) => {
      const within = along.layerAt(coordinate + offset);
      return [1, (within?.layer.conductivity?.(within.depth) ?? 0) / omega];
    }).map((weight, entry) => minus(weight, even[entry]));
  const terms = parts.flatMap((part) =>
    (part.component.mapping.straight ?? []).flatMap((along, axis) => {
      if (!along?.layers.some((layer) => layer?.conductivity)) return [];
      const { component, coefficients } = part;
      const stencils = range(along.cells + 1).map((coordinate) => stencilAt(along, coordinate));
      const offsets = even.map((_, tap) => component.cells.map((_cells, other) => (other === axis ? tap - reach : 0)));
      const [real, imaginary] = [0, 1].map((half) =>
        storedOperator(arena, component, runsInLayer(part, axis), offsets, (node, out) => {
          const tile = coefficients.tileAt(node);
          const scale = tile.second[axis * node.length + axis][tile.origin + dot(node, tile.strides)];
          stencils[node[axis]].forEach((weight, tap) => (out[tap] = scale * weight[half]));
        }),
      );
      return [{ real, imaginary }];
    }),
  );
  return (source, target) => {
    for (const { real, imaginary } of terms) {
      const [[re, im], [toRe, toIm]] = [halves(source), halves(target)];
      // The two negations leave toRe + real · re − imaginary · im.
      imaginary(im, toRe, -1, toRe);
      real(re, toRe, -1, toRe);
      real(im, toIm, 1, toIm);
      imaginary(re, toIm, 1, toIm);
    }
  };
}
