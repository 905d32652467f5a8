import { constantSmoothers } from "../../build/generated/javascript-stencils.js";
import { JavaScriptHermiteKernels } from "./javascript-hermite-kernels.js";
import { blockLength, type ConstantStencil } from "./kernels.js";
import { Colour, type ConstantRelaxKernel, type SolverKernels } from "./solver-kernels.js";

/** `SolverKernels` in plain JavaScript. It gives each formula and layout. */
export class JavaScriptSolverKernels extends JavaScriptHermiteKernels implements SolverKernels {
  constantRelax({ name }: ConstantStencil): ConstantRelaxKernel {
    const loop = constantSmoothers[name];
    return (runs, runCount, weights, rowStride, planeStride, colours, colour, omega, source, rightSide, target) =>
      loop(
        this.doubles,
        this.integers,
        runs >>> 2,
        runCount,
        weights >>> 3,
        rowStride,
        planeStride,
        colours >>> 2,
        colour,
        omega,
        source >>> 3,
        rightSide >>> 3,
        target >>> 3,
      );
  }

  storedRelax: SolverKernels["storedRelax"] = (
    runs,
    runCount,
    offsets,
    count,
    colours,
    colour,
    omega,
    source,
    rightSide,
    target,
  ) => {
    const { doubles, integers } = this;
    const firstOffset = offsets >>> 2;
    const stride = colour === Colour.all ? 1 : 2;
    const relaxed = (point: number, weight: number): number => {
      const centre = (source >>> 3) + point;
      let residual = doubles[(rightSide >>> 3) + point];
      for (let k = 0; k < count; k++)
        residual += doubles[weight + k * blockLength] * doubles[centre + integers[firstOffset + k]];
      return doubles[centre] - (omega / doubles[weight]) * residual;
    };
    for (let run = runs >>> 2, index = 0; index < runCount; index++, run += 4) {
      const length = integers[run + 1];
      const first = colour === Colour.all ? 0 : integers[(colours >>> 2) + index] ^ colour;
      for (let along = first; along < length; along += 2 * stride) {
        const point = integers[run] + along;
        const weight = integers[run + 2] + (along >> 2) * integers[run + 3] + (along & 3);
        const value = relaxed(point, weight);
        if (along + stride < length)
          doubles[(target >>> 3) + point + stride] = relaxed(point + stride, weight + stride);
        doubles[(target >>> 3) + point] = value;
      }
    }
  };

  solveLines: SolverKernels["solveLines"] = (pairs, pairCount, indices, factors, scratch, residual, target) => {
    const { doubles, integers } = this;
    let [firstIndex, firstFactor] = [indices >>> 2, factors >>> 3];
    for (let pair = pairs >>> 2, left = pairCount; left > 0; left--, pair += 2) {
      const [length, band] = [integers[pair], integers[pair + 1]];
      const [width, values] = [2 * (2 * band + 1), (scratch >>> 3) + band];
      doubles.fill(0, values - band, values).fill(0, values + length, values + length + band);
      for (let line = 0; line < 2; line++) {
        for (let point = 0, row = firstFactor + line; point < length; point++, row += width) {
          let value = doubles[(residual >>> 3) + integers[firstIndex + 2 * point + line]];
          for (let k = 0; k < band; k++) value -= doubles[row + 2 * k] * doubles[values + point - 1 - k];
          doubles[values + point] = value;
        }
        for (let point = length - 1, row = firstFactor + line + point * width; point >= 0; point--, row -= width) {
          let value = doubles[values + point];
          for (let k = 0; k < band; k++) value -= doubles[row + 2 * (band + k)] * doubles[values + point + 1 + k];
          doubles[values + point] = value *= doubles[row + 4 * band];
          doubles[(target >>> 3) + integers[firstIndex + 2 * point + line]] += value;
        }
      }
      firstIndex += 2 * length;
      firstFactor += length * width;
    }
  };

  transfer: SolverKernels["transfer"] = (
    runs,
    runCount,
    rowStarts,
    rowWeights,
    columns,
    weights,
    width,
    places,
    line,
    source,
    keep,
    target,
  ) => {
    const { doubles, integers } = this;
    const [values, firstColumn, firstWeight] = [line >>> 3, columns >>> 2, weights >>> 3];
    for (let run = runs >>> 2, row = 0, left = runCount; left > 0; left--, run += 6) {
      const [least, end] = [integers[run + 3], integers[run + 3] + integers[run + 4]];
      doubles.fill(0, values + least, values + end);
      for (const last = row + integers[run + 5]; row < last; row++) {
        const from = (source >>> 3) + integers[(rowStarts >>> 2) + row];
        const weight = doubles[(rowWeights >>> 3) + row];
        for (let column = least; column < end; column++) doubles[values + column] += weight * doubles[from + column];
      }
      for (let along = 0, to = (target >>> 3) + integers[run]; along < integers[run + 1]; along++, to++) {
        let value = keep * doubles[to];
        for (let k = 0, entry = integers[run + 2] + along; k < width; k++, entry += places)
          value += doubles[firstWeight + entry] * doubles[values + integers[firstColumn + entry]];
        doubles[to] = value;
      }
    }
  };

  transformLines: SolverKernels["transformLines"] = (
    lines,
    bundleCount,
    shifts,
    period,
    radices,
    turns,
    inputs,
    weights,
    outputs,
    divisors,
    outputCount,
    scratch,
    field,
  ) => {
    const { doubles, integers } = this;
    // Two lines at a time are the real and the imaginary part of one sequence.
    for (let line = 0; line < 4 * bundleCount; line += 2) {
      const [first, second] = [0, 1].map((part) => (field >>> 3) + integers[(lines >>> 2) + line + part]);
      if (line > 0 && integers[(lines >>> 2) + line] === integers[(lines >>> 2) + line - 1]) return;
      let [source, target] = [scratch >>> 3, (scratch >>> 3) + 2 * period];
      for (let entry = 0; entry < period; entry++) {
        const at = integers[(inputs >>> 2) + entry];
        const weight = doubles[(weights >>> 3) + entry] / 2;
        doubles[source + 2 * entry] = weight * doubles[first + at];
        doubles[source + 2 * entry + 1] = weight * doubles[second + at];
      }
      for (let radix = radices >>> 2, done = 1; done < period; done *= integers[radix++]) {
        fourierPass(doubles, integers[radix], 2 * period, 2 * done, turns >>> 3, source, target);
        [source, target] = [target, source];
      }
      for (let output = 0; output < outputCount; output++) {
        const mode = integers[(outputs >>> 2) + 2 * output];
        const at = integers[(outputs >>> 2) + 2 * output + 1];
        const own = source + 2 * mode;
        const mirror = source + 2 * (mode && period - mode);
        doubles[first + at] = doubles[own] + doubles[mirror] - (doubles[own + 1] - doubles[mirror + 1]);
        const value = doubles[own + 1] + doubles[mirror + 1] + (doubles[own] - doubles[mirror]);
        const divisor = doubles[(divisors >>> 3) + output];
        if (shifts) doubles[first + at] /= doubles[(shifts >>> 3) + line] + divisor;
        doubles[second + at] = shifts ? value / (doubles[(shifts >>> 3) + line + 1] + divisor) : value;
      }
    }
  };

  blockProducts: SolverKernels["blockProducts"] = (blocks, blockCount, indices, numbers, scratch, vector) => {
    const { doubles, integers } = this;
    const [values, gathered] = [vector >>> 3, scratch >>> 3];
    let [index, panel] = [indices >>> 2, numbers >>> 3];
    for (let block = blocks >>> 2, left = blockCount; left > 0; left--, block += 3) {
      const [rows, columns, set] = [integers[block], integers[block + 1], integers[block + 2]];
      for (let column = 0; column < columns; column++) doubles[gathered + column] = doubles[values + integers[index++]];
      for (let row = 0; row < rows; row++) {
        const to = values + integers[index++];
        let sum = row < set ? 0 : doubles[to];
        for (let column = 0, at = panel + (row & 3); column < columns; column++, at += 4)
          sum += doubles[at] * doubles[gathered + column];
        doubles[to] = sum;
        if ((row & 3) === 3 || row === rows - 1) panel += 4 * columns;
      }
    }
  };
}

/** A pass of Stockham's transform, on complex numbers in pairs. `done` is the product of the earlier radices. Lengths count doubles. */
function fourierPass(
  doubles: Float64Array,
  radix: number,
  length: number,
  done: number,
  turns: number,
  source: number,
  target: number,
): void {
  const part = length / radix;
  for (let group = 0; group < part; group += done) {
    for (let output = 0; output < radix; output++) {
      for (let from = source + group; from < source + group + done; from += 2, target += 2) {
        let real = 0;
        let imaginary = 0;
        for (let at = from, turn = output * group; at < from + length; at += part) {
          real += doubles[at] * doubles[turns + turn] + doubles[at + 1] * doubles[turns + turn + 1];
          imaginary += doubles[at + 1] * doubles[turns + turn] - doubles[at] * doubles[turns + turn + 1];
          turn += output * part;
          if (turn >= length) turn -= length;
        }
        doubles[target] = real;
        doubles[target + 1] = imaginary;
      }
    }
  }
}
