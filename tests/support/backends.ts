// Compares the two backends on seeded random sizes and masks.
import fc from "fast-check";
import { expect } from "vitest";
import { createEngine } from "../../src/runtime/engine.js";
import { seededRandom } from "./scenes.js";
import { withWeights } from "../../src/runtime/kernels.js";

/** Test files share this module, so these last as long as the process. */
export const engines = [await createEngine({ backend: "simd" }), await createEngine({ backend: "js" })];

/** `run` builds a problem from random numbers and returns every number that the kernel could have changed. */
export function expectBackendsAgree(run) {
  const property = fc.property(fc.nat(), (seed) => {
    const [simd, javascript] = engines.map((engine) => {
      const random = seededRandom(seed);
      const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
      const numbers = (count) => Float64Array.from({ length: count }, () => 2 * random() - 1);
      return engine.createArena().temporary((arena) => {
        const vector = (count) => {
          const result = arena.vector(count);
          result.values.set(numbers(count));
          return result;
        };
        return run({ arena, kernels: arena.kernels, whole, numbers, vector });
      });
    });
    expect(simd.length).toBe(javascript.length);
    expect(simd.reduce((worst, value, index) => Math.max(worst, Math.abs(value - javascript[index])), 0)).toBeLessThan(
      1e-11,
    );
  });
  fc.assert(property, { seed: 2, numRuns: 25 });
}

/** A padded box of points, and runs of any length from 1 up, with holes between. */
export function maskedBox(whole, dimension, reach, longest = 23) {
  const sizes = [whole(1, longest), whole(1, 4), dimension === 3 ? whole(1, 3) : 1];
  const pads = [reach, reach, dimension === 3 ? reach : 0];
  const [rowStride, rows, planes] = sizes.map((size, axis) => size + 2 * pads[axis]);
  const strides = [1, rowStride, rowStride * rows];
  const runs = [];
  for (let row = 0; row < sizes[1] * sizes[2]; row++) {
    const rowStart =
      reach + (reach + (row % sizes[1])) * strides[1] + (pads[2] + Math.floor(row / sizes[1])) * strides[2];
    for (let start = whole(0, 1); start < sizes[0]; start += whole(0, 2)) {
      runs.push([rowStart + start, whole(1, sizes[0] - start)]);
      start += runs.at(-1)[1];
    }
  }
  return { strides, length: strides[2] * planes, runs };
}

/** Weights for a stencil, which by turns are the same along every axis. */
export function randomWeights(shape, whole, numbers) {
  const kinds = shape.offsets.map((offset) => offset.toSorted().join());
  const [drawn, isIsotropic] = [numbers(kinds.length), whole(0, 1) === 1];
  const weights = kinds.map((kind, entry) => drawn[isIsotropic ? kinds.indexOf(kind) : entry]);
  const stencil = withWeights(shape, weights);
  expect(stencil.isIsotropic).toBe(isIsotropic);
  return { stencil, weights };
}

/** The weights of a table from `withNumbers`, which are alike at the points of a block that a run uses throughout. */
export function weightsFor({ table, count }, numbers, width) {
  const weights = numbers(count);
  for (let run = 0; run < table.length; run += 4) {
    for (let at = table[run + 2]; table[run + 3] === 0 && at < table[run + 2] + 4 * width; at += 4)
      weights.fill(weights[at], at, at + 4);
  }
  return weights;
}

/** Gives runs places for `width` numbers a point. Some use one block throughout. */
export function withNumbers(runs, whole, width) {
  let count = 0;
  const table = runs.flatMap(([start, length]) => {
    const entry = [start, length, count, whole(0, 3) ? 4 * width : 0];
    count += 4 * width * Math.ceil(length / 4);
    return entry;
  });
  return { table, count };
}
