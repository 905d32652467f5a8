// One vector against many, as orthogonalisation needs. Both kernels take the one vector a block at a time, so that it
// stays in the cache, and the many four at a time. Layout: `vectors` is a list of their addresses.

const blockBytes: usize = 8192;

/** The address of a vector, or of the last one if there are not that many. */
function vectorAt(vectors: usize, index: i32, count: i32): usize {
  return load<usize>(vectors + ((<usize>min(index, count - 1)) << 2));
}

function addLanes(results: usize, index: i32, count: i32, sum: v128): void {
  if (index >= count) return;
  const at = results + ((<usize>index) << 3);
  store<f64>(at, load<f64>(at) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}

/** results[j] = Σ_i vector[j][i] · other[i], for j < count and i < length. */
export function innerProducts(length: i32, vectors: usize, count: i32, other: usize, results: usize): void {
  const bytes = ((<usize>length) >> 1) << 4;
  for (let index = 0; index < count; index++) {
    const last = length & 1 ? load<f64>(vectorAt(vectors, index, count) + bytes) * load<f64>(other + bytes) : 0;
    store<f64>(results + ((<usize>index) << 3), last);
  }
  for (let start: usize = 0; start < bytes; start += blockBytes) {
    const end = min(start + blockBytes, bytes);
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
      addLanes(results, index, count, firstSum);
      addLanes(results, index + 1, count, secondSum);
      addLanes(results, index + 2, count, thirdSum);
      addLanes(results, index + 3, count, fourthSum);
    }
  }
}

function scaleAt(scales: usize, index: i32, count: i32): v128 {
  return f64x2.splat(index < count ? load<f64>(scales + ((<usize>index) << 3)) : 0);
}

/** target[i] += Σ_j scales[j] · vector[j][i], for j < count and i < length. `target` is none of the vectors. */
export function addCombination(length: i32, vectors: usize, count: i32, scales: usize, target: usize): void {
  const bytes = ((<usize>length) >> 1) << 4;
  for (let start: usize = 0; start < bytes; start += blockBytes) {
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
