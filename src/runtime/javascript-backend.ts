import { constantStencils, constantSteps } from "../../build/generated/javascript-stencils.js";
import { stepMatter } from "./javascript-matter-kernels.js";
import { JavaScriptSolverKernels } from "./javascript-solver-kernels.js";
import {
  blockLength,
  type ConstantLeapKernel,
  type ConstantStencil,
  type ConstantStencilKernel,
  type ConstantStepKernel,
  type Kernels,
} from "./kernels.js";
import { leapWith } from "./javascript-single-kernels.js";

export { singleKernelsOn } from "./javascript-single-kernels.js";

/** The kernels in plain JavaScript, on a memory of their own. `Kernels` gives each formula and layout. */
export class JavaScriptBackend extends JavaScriptSolverKernels implements Kernels {
  together(work: () => number | undefined): number {
    return work() ?? 0;
  }

  constantStencil(stencil: ConstantStencil): ConstantStencilKernel {
    const [{ loop }] = constantStencils.filter(({ name }) => name === stencil.name);
    return (runs, runCount, weights, rowStride, planeStride, source, other, keep, target) =>
      loop(
        this.doubles,
        this.integers,
        runs >>> 2,
        runCount,
        weights >>> 3,
        rowStride,
        planeStride,
        source >>> 3,
        other >>> 3,
        keep,
        target >>> 3,
      );
  }

  constantLeap(stencil: ConstantStencil): ConstantLeapKernel {
    return leapWith(this.constantStencil(stencil));
  }

  stepMatter(...given: Parameters<Kernels["stepMatter"]>): number {
    return stepMatter(this.doubles, this.integers, ...given);
  }

  constantStep({ name }: ConstantStencil): ConstantStepKernel {
    const loop = constantSteps[name];
    return (runs, runCount, weights, rowStride, planeStride, numbers, current, previous, first, second, sum) =>
      loop(
        this.doubles,
        this.integers,
        runs >>> 2,
        runCount,
        weights >>> 3,
        rowStride,
        planeStride,
        numbers >>> 3,
        current >>> 3,
        previous >>> 3,
        first >>> 3,
        second >>> 3,
        sum >>> 3,
      );
  }

  storedStep: Kernels["storedStep"] = (
    runs,
    runCount,
    offsets,
    count,
    numbers,
    current,
    previous,
    first,
    second,
    sum,
  ) => {
    const { doubles, integers } = this;
    const firstOffset = offsets >>> 2;
    const [scale, firstShare, secondShare, currentWeight, previousWeight] = doubles.subarray(
      numbers >>> 3,
      (numbers >>> 3) + 5,
    );
    for (let run = runs >>> 2, left = runCount; left > 0; left--, run += 4) {
      for (let along = 0; along < integers[run + 1]; along++) {
        const point = integers[run] + along;
        const centre = (current >>> 3) + point;
        let weight = integers[run + 2] + (along >> 2) * integers[run + 3] + (along & 3);
        let stencil = 0;
        for (let k = 0; k < count; k++, weight += blockLength) {
          stencil += doubles[weight] * doubles[centre + integers[firstOffset + k]];
        }
        const now = doubles[centre];
        const before = doubles[(previous >>> 3) + point];
        const force = firstShare * doubles[(first >>> 3) + point] + secondShare * doubles[(second >>> 3) + point];
        doubles[(sum >>> 3) + point] += currentWeight * now + previousWeight * before;
        doubles[(previous >>> 3) + point] = now + now - before + scale * stencil + force;
      }
    }
  };

  blend: Kernels["blend"] = (runs, runCount, first, second, target) => {
    const { doubles, integers } = this;
    for (let run = runs >>> 2, left = runCount; left > 0; left--, run += 4) {
      for (let along = 0; along < integers[run + 1]; along++) {
        const point = integers[run] + along;
        const weight = integers[run + 2] + (along >> 2) * integers[run + 3] + (along & 3);
        doubles[(target >>> 3) + point] =
          doubles[weight] * doubles[(target >>> 3) + point] +
          doubles[weight + blockLength] * doubles[(first >>> 3) + point] +
          doubles[weight + 2 * blockLength] * doubles[(second >>> 3) + point];
      }
    }
  };

  storedStencil: Kernels["storedStencil"] = (runs, runCount, offsets, count, weights, source, other, keep, target) => {
    const { doubles, integers } = this;
    const firstOffset = offsets >>> 2;
    let total = 0;
    for (let run = runs >>> 2, left = runCount; left > 0; left--, run += 4) {
      for (let along = 0; along < integers[run + 1]; along++) {
        const point = integers[run] + along;
        const centre = (source >>> 3) + point;
        let weight = (weights >>> 3) + integers[run + 2] + (along >> 2) * integers[run + 3] + (along & 3);
        let value = keep * doubles[(other >>> 3) + point];
        for (let k = 0; k < count; k++, weight += blockLength) {
          value += doubles[weight] * doubles[centre + integers[firstOffset + k]];
        }
        doubles[(target >>> 3) + point] = value;
        total += value;
      }
    }
    return total;
  };

  scaledDifferences: Kernels["scaledDifferences"] = (
    runs,
    runCount,
    strides,
    axes,
    taps,
    reach,
    scales,
    source,
    target,
  ) => {
    const { doubles, integers } = this;
    const firstTap = taps >>> 3;
    let total = 0;
    for (let run = runs >>> 2, left = runCount; left > 0; left--, run += 4) {
      for (let along = 0; along < integers[run + 1]; along++) {
        const point = integers[run] + along;
        const centre = (source >>> 3) + point;
        const scale = (scales >>> 3) + integers[run + 2] + (along >> 2) * integers[run + 3] + (along & 3);
        let value = doubles[(target >>> 3) + point];
        for (let axis = 0; axis < axes; axis++) {
          const stride = integers[(strides >>> 2) + axis];
          let difference = doubles[firstTap] * doubles[centre];
          for (let k = 1; k <= reach; k++) {
            difference += doubles[firstTap + k] * (doubles[centre - k * stride] + doubles[centre + k * stride]);
          }
          value += doubles[scale + axis * blockLength] * difference;
        }
        doubles[(target >>> 3) + point] = value;
        total += value;
      }
    }
    return total;
  };

  interpolate: Kernels["interpolate"] = (
    points,
    count,
    weights,
    width,
    dimension,
    rowStride,
    planeStride,
    source,
    target,
  ) => {
    const { doubles, integers } = this;
    const planes = dimension === 3 ? width : 1;
    for (
      let point = points >>> 2, x = weights >>> 3, left = count;
      left > 0;
      left--, point += 2, x += dimension * width
    ) {
      let value = 0;
      for (let k = 0; k < planes; k++) {
        let planeSum = 0;
        let row = (source >>> 3) + integers[point + 1] + k * planeStride;
        for (let j = 0; j < width; j++, row += rowStride) {
          let rowSum = 0;
          for (let i = 0; i < width; i++) rowSum += doubles[x + i] * doubles[row + i];
          planeSum += doubles[x + width + j] * rowSum;
        }
        value += dimension === 3 ? doubles[x + 2 * width + k] * planeSum : planeSum;
      }
      doubles[(target >>> 3) + integers[point]] = value;
    }
  };

  sparseRows: Kernels["sparseRows"] = (pairs, pairCount, columns, weights, scratch, source, keep, target) => {
    const { doubles, integers } = this;
    const from = source >>> 3;
    const to = target >>> 3;
    const end = (pairs >>> 2) + 3 * pairCount;
    let column = columns >>> 2;
    let weight = weights >>> 3;
    for (let pair = pairs >>> 2, result = scratch >>> 3; pair < end; pair += 3, result += 2) {
      let first = keep ? doubles[to + integers[pair]] : 0;
      let second = keep ? doubles[to + integers[pair + 1]] : 0;
      for (let left = integers[pair + 2]; left > 0; left--, column += 2, weight += 2) {
        first += doubles[weight] * doubles[from + integers[column]];
        second += doubles[weight + 1] * doubles[from + integers[column + 1]];
      }
      doubles[result] = first;
      doubles[result + 1] = second;
    }
    for (let pair = pairs >>> 2, result = scratch >>> 3; pair < end; pair += 3, result += 2) {
      doubles[to + integers[pair]] = doubles[result];
      doubles[to + integers[pair + 1]] = doubles[result + 1];
    }
  };

  reflect: Kernels["reflect"] = (walls, count, layers, field) => {
    const { doubles, integers } = this;
    for (let point = walls >>> 2, left = count; left > 0; left--, point += 3) {
      const wall = (field >>> 3) + integers[point];
      for (let layer = 1; layer <= layers; layer++)
        doubles[wall + layer * integers[point + 1]] = integers[point + 2] * doubles[wall - layer * integers[point + 1]];
    }
  };

  combine: Kernels["combine"] = (count, firstScale, first, secondScale, second, target) => {
    const { doubles } = this;
    for (let i = 0; i < count; i++) {
      doubles[(target >>> 3) + i] = firstScale * doubles[(first >>> 3) + i] + secondScale * doubles[(second >>> 3) + i];
    }
  };

  combineRuns: Kernels["combineRuns"] = (runs, runCount, firstScale, first, secondScale, second, target) => {
    for (let run = runs >>> 2, left = runCount; left > 0; left--, run += 2) {
      const start = 8 * this.integers[run];
      this.combine(this.integers[run + 1], firstScale, first + start, secondScale, second + start, target + start);
    }
  };

  innerProducts: Kernels["innerProducts"] = (length, vectors, count, other, results) => {
    const { doubles, integers } = this;
    const second = other >>> 3;
    for (let index = 0; index < count; index++) {
      const first = integers[(vectors >>> 2) + index] >>> 3;
      let sum = 0;
      for (let i = 0; i < length; i++) sum += doubles[first + i] * doubles[second + i];
      doubles[(results >>> 3) + index] = sum;
    }
  };

  addCombination: Kernels["addCombination"] = (length, vectors, count, scales, target) => {
    const { doubles, integers } = this;
    const to = target >>> 3;
    for (let index = 0; index < count; index++) {
      const from = integers[(vectors >>> 2) + index] >>> 3;
      const scale = doubles[(scales >>> 3) + index];
      for (let i = 0; i < length; i++) doubles[to + i] += scale * doubles[from + i];
    }
  };

  addRuns: Kernels["addRuns"] = (runs, runCount, values, scale, target) => {
    const { doubles, integers } = this;
    let value = values >>> 3;
    for (let run = runs >>> 2, left = runCount; left > 0; left--, run += 2) {
      const start = (target >>> 3) + integers[run];
      for (let i = start; i < start + integers[run + 1]; i++) doubles[i] += scale * doubles[value++];
    }
  };
}
