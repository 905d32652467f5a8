// Each SIMD kernel against the pure-JS one, on seeded random sizes and masks.
import { describe, expect, it } from "vitest";
import { SparseRows } from "../src/operators/sparse-rows.js";
import { constantStencil } from "../src/runtime/kernels.js";
import { engines, expectBackendsAgree, maskedBox, randomWeights, weightsFor, withNumbers } from "./support/backends.js";
import { FieldStore } from "../src/operators/field-store.js";

describe.each([2, 3])("in %i dimensions", (dimension) => {
  const reaches = dimension === 2 ? [1, 2, 3, 4] : [1, 2, 3];
  const stencils = reaches.flatMap((reach) => [
    ["diamond", reach],
    ["cross", reach + 1],
  ]);

  it.each(stencils)("the constant %s of reach %i matches, and is the sum that it claims", (shape, reach) => {
    const stencil = constantStencil(shape, dimension, reach);
    expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
      const { strides, length, runs } = maskedBox(whole, dimension, reach);
      const [weights, [keep], source, other] = [
        numbers(stencil.offsets.length),
        numbers(1),
        vector(length),
        vector(length),
      ];
      const target = whole(0, 1) ? other : vector(length);
      const expected = target.values.slice();
      for (const point of runs.flatMap(([start, count]) => Array.from({ length: count }, (_, step) => start + step))) {
        expected[point] = keep * other.values[point];
        stencil.offsets.forEach(([x, y, z], index) => {
          const images = new Set(
            [x, -x].flatMap((i) =>
              [y, -y].flatMap((j) => [z, -z].map((k) => point + i + j * strides[1] + k * strides[2])),
            ),
          );
          for (const image of images) expected[point] += weights[index] * source.values[image];
        });
      }
      const tables = [arena.integers(runs.flat()), runs.length, arena.doubles(weights)];
      const total = kernels.constantStencil(stencil)(
        ...tables,
        strides[1],
        strides[2],
        source.address,
        other.address,
        keep,
        target.address,
      );
      expect(Math.max(...target.values.map((value, index) => Math.abs(value - expected[index])))).toBeLessThan(1e-12);
      return [total, ...target.values];
    });
  });

  it.each(reaches.flatMap((reach) => ["f64", "f32"].map((precision) => [reach, precision])))(
    "the leap of reach %i in %s is the stencil less the older level, at its runs alone",
    (reach, precision) => {
      expectBackendsAgree(({ arena, whole, numbers }) => {
        const { stencil, weights } = randomWeights(constantStencil("diamond", dimension, reach), whole, numbers);
        const { strides, length, runs } = maskedBox(whole, dimension, reach, 80);
        const store = new FieldStore(arena, precision);
        const [current, previous, expected] = [0, 1, 2].map(() => store.create(length));
        const [now, before] = [numbers(length), numbers(length)];
        [current, previous, expected].forEach((field, level) =>
          store.set(field, 0, length, ({ values }) => values.set(level ? before : now)),
        );
        const head = [
          arena.integers(runs.flat()),
          runs.length,
          arena.doubles(weights),
          strides[1],
          strides[2],
          current.address,
        ];
        const { kernels } = store.arena;
        kernels.constantStencil(stencil)(...head, expected.address, -1, expected.address);
        kernels.constantLeap(stencil)(...head, previous.address);
        const [found, wanted] = [previous, expected].map((field) => store.read(field, length));
        const tolerance = precision === "f64" ? 1e-12 : 1e-5;
        expect(Math.max(...found.map((value, at) => Math.abs(value - wanted[at])))).toBeLessThan(tolerance);
        return found.map((value) => (value * 1e-12) / tolerance);
      });
    },
  );

  it.each(reaches)("the fused step of reach %i matches, and is the stencil and the sums that it claims", (reach) => {
    expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
      const { stencil, weights } = randomWeights(constantStencil("cross", dimension, reach), whole, numbers);
      const { strides, length, runs } = maskedBox(whole, dimension, reach);
      const head = [arena.integers(runs.flat()), runs.length, arena.doubles(weights), strides[1], strides[2]];
      const [scalars, ...fields] = [5, ...Array(6).fill(length)].map(vector);
      const [current, previous, first, second, sum, applied] = fields;
      kernels.constantStencil(stencil)(...head, current.address, applied.address, 0, applied.address);
      const [before, sumBefore] = [previous.values.slice(), sum.values.slice()];
      kernels.constantStep(stencil)(...head, scalars.address, ...fields.slice(0, 5).map(({ address }) => address));
      const [scale, firstShare, secondShare, currentWeight, previousWeight] = scalars.values;
      for (const at of runs.map(([start, count]) => start + count - 1)) {
        const force = firstShare * first.values[at] + secondShare * second.values[at];
        expect(previous.values[at]).toBeCloseTo(
          2 * current.values[at] - before[at] + scale * applied.values[at] + force,
          12,
        );
        expect(sum.values[at]).toBeCloseTo(
          sumBefore[at] + currentWeight * current.values[at] + previousWeight * before[at],
          12,
        );
      }
      return [...previous.values, ...sum.values];
    });
  });

  it("stored steps, blends and sums over runs match", () => {
    expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
      const { strides, length, runs } = maskedBox(whole, dimension, 1, 60);
      const { table, count } = withNumbers(runs, whole, 3);
      const weights = arena.doubles(weightsFor({ table, count }, numbers, 3)) / 8;
      const placed = arena.integers(table.map((entry, at) => (at % 4 === 2 ? entry + weights : entry)));
      const fields = Array(5).fill(length).map(vector);
      const addresses = fields.map(({ address }) => address);
      kernels.storedStep(placed, runs.length, arena.integers([-1, 0, strides[1]]), 3, vector(5).address, ...addresses);
      kernels.blend(placed, runs.length, ...addresses.slice(0, 3));
      kernels.combineRuns(arena.integers(runs.flat()), runs.length, 0.3, addresses[0], -2, addresses[1], addresses[3]);
      return fields.flatMap(({ values }) => [...values]);
    });
  });

  it("stored stencils match", () => {
    expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
      const { strides, length, runs } = maskedBox(whole, dimension, 2, 60);
      const offsets = Array.from({ length: whole(1, 25) }, () =>
        strides.slice(0, dimension).reduce((sum, stride) => sum + stride * whole(-2, 2), 0),
      );
      const { table, count } = withNumbers(runs, whole, offsets.length);
      const [source, other, target] = [vector(length), vector(length), vector(length)];
      const tables = [
        arena.integers(table),
        runs.length,
        arena.integers(offsets),
        offsets.length,
        arena.doubles(weightsFor({ table, count }, numbers, offsets.length)),
      ];
      return [
        kernels.storedStencil(...tables, source.address, other.address, numbers(1)[0], target.address),
        ...target.values,
      ];
    });
  });

  it("scaled differences match", () => {
    expectBackendsAgree(({ arena, kernels, whole, vector }) => {
      const reach = whole(2, 5);
      const { strides, length, runs } = maskedBox(whole, dimension, reach);
      const { table, count } = withNumbers(runs, whole, dimension);
      const [source, target] = [vector(length), vector(length)];
      const tables = [
        arena.integers(table),
        runs.length,
        arena.integers(strides),
        dimension,
        vector(reach + 1).address,
        reach,
      ];
      return [
        kernels.scaledDifferences(...tables, vector(count).address, source.address, target.address),
        ...target.values,
      ];
    });
  });

  it.each([3, 5, 7, 9])("interpolation of width %i matches", (width) => {
    expectBackendsAgree(({ arena, kernels, whole, vector }) => {
      const [side, count] = [width + whole(0, 4), whole(1, 17)];
      const corner = () =>
        [1, side, side ** 2].slice(0, dimension).reduce((sum, stride) => sum + stride * whole(0, side - width), 0);
      const points = arena.integers(Array.from({ length: count }, (_, point) => [2 * point, corner()]).flat());
      const [weights, source, target] = [
        vector(count * dimension * width),
        vector(side ** dimension),
        vector(2 * count),
      ];
      kernels.interpolate(
        points,
        count,
        weights.address,
        width,
        dimension,
        side,
        side ** 2,
        source.address,
        target.address,
      );
      return [...target.values];
    });
  });
});

it("sparse rows match, and read the field as it was before any store", () => {
  expectBackendsAgree(({ arena, whole, numbers, vector }) => {
    const field = vector(40);
    const mode = whole(0, 1) ? "set" : "add";
    const rows = new SparseRows(mode);
    const expected = field.values.slice();
    for (let target = whole(0, 3); target < 40; target += whole(1, 4)) {
      rows.startRow(target);
      if (mode === "set") expected[target] = 0;
      for (const weight of numbers(whole(0, 7))) {
        const column = whole(0, 39);
        rows.addEntry(column, weight);
        expected[target] += weight * field.values[column];
      }
    }
    rows.compile(arena)[0](field, field);
    expect(Math.max(...field.values.map((value, index) => Math.abs(value - expected[index])))).toBeLessThan(1e-13);
    return [...field.values];
  });
});

it("reflection mirrors each layer in its wall", () => {
  expectBackendsAgree(({ arena, kernels, whole, vector }) => {
    const [layers, width] = [whole(1, 5), whole(1, 6)];
    const field = vector(width * (2 * layers + 1));
    const expected = field.values.slice();
    const walls = Array.from({ length: width }, (_, column) => [
      layers * width + column,
      whole(0, 1) ? width : -width,
      whole(0, 1) ? 1 : -1,
    ]);
    for (const [wall, outward, sign] of walls)
      for (let layer = 1; layer <= layers; layer++)
        expected[wall + layer * outward] = sign * expected[wall - layer * outward];
    kernels.reflect(arena.integers(walls.flat()), width, layers, field.address);
    expect(field.values).toEqual(expected);
    return expected;
  });
});

it("products with many vectors, and their combinations, match across blocks", () => {
  expectBackendsAgree(({ arena, kernels, whole, vector }) => {
    const [length, count] = [whole(1, 2500), whole(1, 9)];
    const vectors = arena.integers(Array.from({ length: count }, () => vector(length).address));
    const [other, results] = [vector(length + 1), vector(count + 1)];
    kernels.innerProducts(length, vectors, count, other.address, results.address);
    kernels.addCombination(length, vectors, count, results.address, other.address);
    return [...results.values, ...other.values];
  });
});

it("vector sums match", () => {
  expectBackendsAgree(({ arena, kernels, whole, numbers, vector }) => {
    const { length, runs } = maskedBox(whole, 2, 1);
    const [first, second, target] = [vector(length), vector(length), vector(length)];
    const [firstScale, secondScale] = numbers(2);
    kernels.combine(whole(0, length), firstScale, first.address, secondScale, second.address, target.address);
    kernels.addRuns(arena.integers(runs.flat()), runs.length, first.address, firstScale, second.address);
    return [...target.values, ...second.values];
  });
});

it.each(engines)("a stencil on $backend reports a value that is not finite, and only one that it wrote", (engine) => {
  engine.createArena().temporary((arena) => {
    const [source, target] = [arena.vector(60), arena.vector(60)];
    const [runs, weights] = [arena.integers([22, 3]), arena.doubles([1, 1, 1])];
    const apply = () =>
      arena.kernels.constantStencil(constantStencil("diamond", 2, 1))(
        runs,
        1,
        weights,
        20,
        0,
        source.address,
        source.address,
        0,
        target.address,
      );
    source.values[26] = source.values[20] = source.values[45] = NaN;
    expect(apply()).toBe(0);
    source.values[25] = Infinity;
    expect(Number.isFinite(apply())).toBe(false);
  });
});
