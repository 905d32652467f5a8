// The JavaScript backend on fields of singles. It works in doubles and rounds what it stores. These loops are apart from
// the others, which would be slower if they met two kinds of array.
import type { Memory } from "./heap.js";
import { blockLength, type ConstantLeapKernel, type ConstantStencilKernel, type SingleKernels } from "./kernels.js";

export function leapWith(kernel: ConstantStencilKernel): ConstantLeapKernel {
  return (runs, runCount, weights, rowStride, planeStride, current, previous) =>
    kernel(runs, runCount, weights, rowStride, planeStride, current, previous, -1, previous);
}

export function singleKernelsOn(memory: Memory): SingleKernels {
  const views = (): { singles: Float32Array; doubles: Float64Array; integers: Int32Array } => ({
    singles: new Float32Array(memory.buffer),
    doubles: new Float64Array(memory.buffer),
    integers: new Int32Array(memory.buffer),
  });

  /** Sets a target at each point of some runs, of `width` integers each, and returns the sum. A value also gets the place of its stored numbers. */
  function setOnRuns(
    runs: number,
    runCount: number,
    width: number,
    target: number,
    valueAt: (point: number, numbers: number) => number,
  ): number {
    const { singles, integers } = views();
    let total = 0;
    for (let run = runs / 4; run < runs / 4 + width * runCount; run += width) {
      for (let along = 0; along < integers[run + 1]; along++) {
        const point = integers[run] + along;
        singles[target / 4 + point] = valueAt(
          point,
          integers[run + 2] + (along >> 2) * integers[run + 3] + (along & 3),
        );
        total += singles[target / 4 + point];
      }
    }
    return total;
  }

  const constantStencil: SingleKernels["constantStencil"] =
    ({ offsets }) =>
    (runs, runCount, weights, rowStride, planeStride, source, other, keep, target) => {
      const { singles, doubles } = views();
      const strides = [1, rowStride, planeStride];
      const images = offsets.map((offset) =>
        offset.reduce(
          (found, steps, axis) =>
            found.flatMap((at) => (steps ? [at - steps * strides[axis], at + steps * strides[axis]] : at)),
          [source / 4],
        ),
      );
      const [starts, factors] = [
        images.flat(),
        images.flatMap((own, entry) => own.map(() => doubles[weights / 8 + entry])),
      ];
      return setOnRuns(runs, runCount, 2, target, (point) => {
        let value = keep * singles[other / 4 + point];
        for (let term = 0; term < starts.length; term++) value += factors[term] * singles[starts[term] + point];
        return value;
      });
    };

  return {
    constantStencil,
    constantLeap: (stencil) => leapWith(constantStencil(stencil)),

    storedStencil(runs, runCount, offsets, count, weights, source, other, keep, target) {
      const { singles, integers } = views();
      return setOnRuns(runs, runCount, 4, target, (point, numbers) => {
        const [centre, first] = [source / 4 + point, weights / 4 + numbers];
        let value = keep * singles[other / 4 + point] + singles[first + count * blockLength] * singles[centre];
        for (let k = 0; k < count; k++)
          value += singles[first + k * blockLength] * (singles[centre + integers[offsets / 4 + k]] - singles[centre]);
        return value;
      });
    },

    scaledDifferences(runs, runCount, strides, axes, taps, reach, scales, source, target) {
      const { singles, doubles, integers } = views();
      return setOnRuns(runs, runCount, 4, target, (point, numbers) => {
        let value = singles[target / 4 + point];
        for (let axis = 0; axis < axes; axis++) {
          const scale = singles[scales / 4 + numbers + axis * blockLength];
          for (let k = -reach; k <= reach; k++)
            value +=
              scale * doubles[taps / 8 + Math.abs(k)] * singles[source / 4 + point + k * integers[strides / 4 + axis]];
        }
        return value;
      });
    },

    interpolate(points, count, weights, width, dimension, rowStride, planeStride, source, target) {
      const { singles, doubles, integers } = views();
      for (let point = 0; point < count; point++) {
        const [x, corner] = [
          weights / 8 + point * dimension * width,
          source / 4 + integers[points / 4 + 2 * point + 1],
        ];
        let value = 0;
        for (let k = 0; k < (dimension === 3 ? width : 1); k++) {
          for (let j = 0; j < width; j++) {
            const share = doubles[x + width + j] * (dimension === 3 ? doubles[x + 2 * width + k] : 1);
            for (let i = 0; i < width; i++)
              value += share * doubles[x + i] * singles[corner + i + j * rowStride + k * planeStride];
          }
        }
        singles[target / 4 + integers[points / 4 + 2 * point]] = value;
      }
    },

    sparseRows(pairs, pairCount, columns, weights, scratch, source, keep, target) {
      const { singles, doubles, integers } = views();
      const placeOf = (row: number): number => target / 4 + integers[pairs / 4 + 3 * (row >> 1) + (row & 1)];
      for (let row = 0, start = 0; row < 2 * pairCount; row++) {
        const end = start + 2 * integers[pairs / 4 + 3 * (row >> 1) + 2];
        let sum = keep ? singles[placeOf(row)] : 0;
        for (let entry = start + (row & 1); entry < end; entry += 2)
          sum += doubles[weights / 8 + entry] * singles[source / 4 + integers[columns / 4 + entry]];
        doubles[scratch / 8 + row] = sum;
        if (row & 1) start = end;
      }
      for (let row = 0; row < 2 * pairCount; row++) singles[placeOf(row)] = doubles[scratch / 8 + row];
    },

    reflect(walls, count, layers, field) {
      const { singles, integers } = views();
      for (let point = walls / 4, left = count; left > 0; left--, point += 3) {
        const wall = field / 4 + integers[point];
        for (let layer = 1; layer <= layers; layer++)
          singles[wall + layer * integers[point + 1]] =
            integers[point + 2] * singles[wall - layer * integers[point + 1]];
      }
    },

    combine(count, firstScale, first, secondScale, second, target) {
      const { singles } = views();
      for (let i = 0; i < count; i++)
        singles[target / 4 + i] = firstScale * singles[first / 4 + i] + secondScale * singles[second / 4 + i];
    },

    combineRuns(runs, runCount, firstScale, first, secondScale, second, target) {
      const { singles } = views();
      setOnRuns(
        runs,
        runCount,
        2,
        target,
        (point) => firstScale * singles[first / 4 + point] + secondScale * singles[second / 4 + point],
      );
    },

    addRuns(runs, runCount, values, scale, target) {
      const { singles, doubles } = views();
      let next = values / 8;
      setOnRuns(runs, runCount, 2, target, (point) => singles[target / 4 + point] + scale * doubles[next++]);
    },
  };
}
