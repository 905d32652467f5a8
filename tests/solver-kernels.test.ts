// Multigrid's SIMD kernels against the pure-JS ones, and against what they claim. direct.test.ts has the direct solves.
import { describe, expect, it } from "vitest";
import { dot, product, range } from "../src/algebra/arrays.js";
import { constantStencil } from "../src/runtime/kernels.js";
import { expectBackendsAgree, maskedBox, withNumbers } from "./support/backends.js";

describe.each([2, 3])("in %i dimensions", (dimension) => {
  const stencils = [
    ["box", 1],
    ...[1, 2, 3, 4].slice(0, 6 - dimension).map((reach) => ["cross", reach]),
    ...(dimension === 2 ? [["diamond", 2]] : []),
  ];

  it.each(stencils)("relaxing with the %s of reach %i is that stencil's residual, a run at a time", (shape, reach) => {
    const stencil = constantStencil(shape, dimension, reach);
    expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
      const { strides, length, runs } = maskedBox(whole, dimension, reach);
      const weights = numbers(stencil.offsets.length).with(0, -20);
      const [colour, colours] = [whole(0, 2), runs.map(() => whole(0, 1))];
      const [source, rightSide, other, residual, expected] = [0, 1, 2, 3, 4].map(() => vector(length));
      const target = colour === 2 ? other : source;
      const layout = [arena.doubles(weights), strides[1], strides[2]];
      expected.values.set(target.values);
      const read = colour === 2 ? source : expected;
      runs.forEach(([first, count], run) => {
        kernels.constantStencil(stencil)(
          arena.integers([first, count]),
          1,
          ...layout,
          read.address,
          rightSide.address,
          1,
          residual.address,
        );
        for (let point = first; point < first + count; point++)
          if (colour === 2 || (colours[run] + point - first) % 2 === colour)
            expected.values[point] = read.values[point] + (1.1 / 20) * residual.values[point];
      });
      kernels.constantRelax(stencil)(
        arena.integers(runs.flat()),
        runs.length,
        ...layout,
        arena.integers(colours),
        colour,
        1.1,
        source.address,
        rightSide.address,
        target.address,
      );
      target.values.forEach((value, point) => expect(value).toBeCloseTo(expected.values[point], 12));
      return target.values.slice();
    });
  });

  it("relaxing with stored weights matches", () =>
    expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
      const { strides, length, runs } = maskedBox(whole, dimension, 2);
      const offsets = [0, 1, -2, 2, strides[1], -1 - strides[dimension - 1]];
      const { table, count } = withNumbers(runs, whole, offsets.length);
      const place =
        arena.doubles(numbers(count).map((weight, entry) => (entry % (4 * offsets.length) < 4 ? weight - 8 : weight))) /
        8;
      const [source, rightSide, other] = [0, 1, 2].map(() => vector(length));
      const colour = whole(0, 2);
      const target = colour === 2 ? other : source;
      const before = target.values.slice();
      const entries = arena.integers(table.map((value, entry) => (entry % 4 === 2 ? value + place : value)));
      const colours = arena.integers(runs.map(() => (colour === 2 ? 1 : colour)));
      kernels.storedRelax(
        entries,
        runs.length,
        arena.integers(offsets),
        offsets.length,
        colours,
        colour,
        0.9,
        source.address,
        rightSide.address,
        target.address,
      );
      for (const [first] of runs) expect(target.values[first]).not.toBe(before[first]);
      return target.values.slice();
    }));
});

it("a transfer is the product of its two maps", () =>
  expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
    const [width, places, nodes, keep] = [whole(1, 5), whole(2, 20), whole(1, 15), whole(0, 1)];
    const [columns, weights] = [
      Array.from({ length: width * places }, () => whole(0, nodes - 1)),
      numbers(width * places),
    ];
    const [source, target] = [vector(4 * nodes + 1), vector(3 * places)];
    const expected = target.values.slice();
    const rows = [0, 1, 2].map(() =>
      [...numbers(whole(1, 4))].map((weight) => ({ start: nodes * whole(0, 3), weight })),
    );
    const runs = rows.flatMap((own, run) => {
      const place = whole(0, places - 2);
      const length = whole(1, places - 1 - place);
      for (let along = 0; along < length; along++) {
        expected[run * places + along] *= keep;
        for (let entry = place + along; entry < columns.length; entry += places)
          for (const { start, weight } of own)
            expected[run * places + along] += weights[entry] * weight * source.values[start + columns[entry]];
      }
      return [run * places, length, place, 0, nodes, own.length];
    });
    const [starts, shares] = ["start", "weight"].map((key) => rows.flat().map((row) => row[key]));
    kernels.transfer(
      arena.integers(runs),
      3,
      arena.integers(starts),
      arena.doubles(shares),
      arena.integers(columns),
      arena.doubles(weights),
      width,
      places,
      arena.vector(nodes + 1).address,
      source.address,
      keep,
      target.address,
    );
    target.values.forEach((value, point) => expect(value).toBeCloseTo(expected[point], 12));
    return target.values.slice();
  }));

it("a transform of lines is Hartley's sum", () =>
  expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
    const radices = range(whole(0, 3)).map(() => [4, 4, 2, 3, 5, 7][whole(0, 5)]);
    const [period, size, count, divides] = [product(radices), whole(1, 9), whole(1, 9), whole(0, 1)];
    const [inputs, weights] = [range(period).map(() => whole(0, size - 1)), numbers(period)];
    const [modes, divisors] = [range(size).map(() => whole(0, period - 1)), numbers(size)];
    const lines = range(4 * Math.ceil(count / 4)).map((line) => Math.min(line, count - 1));
    const angleOf = (steps) => (2 * Math.PI * steps) / period;
    const field = vector(size * count);
    const expected = field.values.map((_, index) => {
      const [line, place] = [index % count, Math.floor(index / count)];
      const basis = (entry) => Math.cos(angleOf(modes[place] * entry)) + Math.sin(angleOf(modes[place] * entry));
      const terms = inputs.map((input, entry) => field.values[line + input * count] * basis(entry));
      return dot(terms, weights) / (divides ? 2 + line + divisors[place] : 1);
    });
    kernels.transformLines(
      arena.integers(lines),
      lines.length / 4,
      divides && arena.doubles(lines.map((line) => 2 + line)),
      period,
      arena.integers(radices),
      arena.doubles(range(period).flatMap((entry) => [Math.cos(angleOf(entry)), Math.sin(angleOf(entry))])),
      arena.integers(inputs.map((input) => input * count)),
      arena.doubles(weights),
      arena.integers(modes.flatMap((mode, place) => [mode, place * count])),
      arena.doubles(divisors),
      size,
      arena.vector(8 * period).address,
      field.address,
    );
    field.values.forEach((value, index) => expect(value).toBeCloseTo(expected[index], 10));
    return field.values.slice();
  }));
