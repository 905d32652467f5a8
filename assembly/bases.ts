// One vector against many, as orthogonalisation needs. Both kernels take the one vector a block at a time, so that it
// stays in the cache, and the many four at a time. Layout: `vectors` is a list of their addresses. Entries count from `from`.

/** `productBlock` doubles. */
const blockBytes: usize = 65536;

/** The address of a vector, or of the last one if there are not that many. */
function vectorAt(vectors: usize, index: i32, count: i32): usize {
  return load<usize>(vectors + ((<usize>min(index, count - 1)) << 2));
}

/** Adds a block's sum to one result. If the block is odd, `last` is the address of its last entry, and `factor` is that of `other`. */
function addLanes(results: usize, index: i32, count: i32, sum: v128, last: usize, factor: f64): void {
  if (index >= count) return;
  const at = results + ((<usize>index) << 3);
  const odd = factor != 0 ? factor * load<f64>(last) : 0;
  store<f64>(at, load<f64>(at) + (f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + odd));
}

/** results[j] = Σ_i vector[j][i] · other[i], for j < count and `length` entries. */
export function innerProducts(length: i32, vectors: usize, count: i32, other: usize, results: usize, from: i32): void {
  const stop = (<usize>(from + length)) << 3;
  for (let index = 0; index < count; index++) store<f64>(results + ((<usize>index) << 3), 0);
  for (let start = (<usize>from) << 3; start < stop; start += blockBytes) {
    const bytes = min(blockBytes, stop - start);
    const end = start + (bytes & ~15);
    const factor = bytes & 8 ? load<f64>(other + end) : 0;
    for (let index = 0; index < count; index += 4) {
      const first = vectorAt(vectors, index, count);
      const second = vectorAt(vectors, index + 1, count);
      const third = vectorAt(vectors, index + 2, count);
      const fourth = vectorAt(vectors, index + 3, count);
      let firstSum = f64x2.splat(0);
      let secondSum = firstSum;
      let thirdSum = firstSum;
      let fourthSum = firstSum;
      for (let at = start; at != end; at += 16) {
        const values = v128.load(other + at);
        firstSum = f64x2.add(firstSum, f64x2.mul(values, v128.load(first + at)));
        secondSum = f64x2.add(secondSum, f64x2.mul(values, v128.load(second + at)));
        thirdSum = f64x2.add(thirdSum, f64x2.mul(values, v128.load(third + at)));
        fourthSum = f64x2.add(fourthSum, f64x2.mul(values, v128.load(fourth + at)));
      }
      addLanes(results, index, count, firstSum, first + end, factor);
      addLanes(results, index + 1, count, secondSum, second + end, factor);
      addLanes(results, index + 2, count, thirdSum, third + end, factor);
      addLanes(results, index + 3, count, fourthSum, fourth + end, factor);
    }
  }
}

function scaleAt(scales: usize, index: i32, count: i32): v128 {
  return f64x2.splat(index < count ? load<f64>(scales + ((<usize>index) << 3)) : 0);
}

/** target[i] += Σ_j scales[j] · vector[j][i], for j < count and `length` entries. `target` is none of the vectors. */
export function addCombination(length: i32, vectors: usize, count: i32, scales: usize, target: usize, from: i32): void {
  const bytes = (<usize>(from + (length & ~1))) << 3;
  for (let start = (<usize>from) << 3; start < bytes; start += blockBytes) {
    const end = min(start + blockBytes, bytes);
    for (let index = 0; index < count; index += 4) {
      const first = vectorAt(vectors, index, count);
      const second = vectorAt(vectors, index + 1, count);
      const third = vectorAt(vectors, index + 2, count);
      const fourth = vectorAt(vectors, index + 3, count);
      const firstScale = scaleAt(scales, index, count);
      const secondScale = scaleAt(scales, index + 1, count);
      const thirdScale = scaleAt(scales, index + 2, count);
      const fourthScale = scaleAt(scales, index + 3, count);
      for (let at = start; at != end; at += 16) {
        const sum = f64x2.add(
          f64x2.add(f64x2.mul(firstScale, v128.load(first + at)), f64x2.mul(secondScale, v128.load(second + at))),
          f64x2.add(f64x2.mul(thirdScale, v128.load(third + at)), f64x2.mul(fourthScale, v128.load(fourth + at))),
        );
        v128.store(target + at, f64x2.add(v128.load(target + at), sum));
      }
    }
  }
  for (let index = 0; length & 1 && index < count; index++) {
    const term = load<f64>(scales + ((<usize>index) << 3)) * load<f64>(vectorAt(vectors, index, count) + bytes);
    store<f64>(target + bytes, load<f64>(target + bytes) + term);
  }
}
