// Stencils whose numbers change from point to point. These kernels walk runs of four integers (first point, length,
// first number, numbers to advance per block) in blocks of four points, and store only the points that a run holds.

/** Stores the first `count` (1 to 4, or more for all) of four values and returns their sum in two lanes. */
export function storeBlock(address: usize, low: v128, high: v128, count: i32): v128 {
  if (count >= 4) {
    v128.store(address, low);
    v128.store(address, high, 16);
    return f64x2.add(low, high);
  }
  if (count == 1) {
    v128.store64_lane(address, low, 0);
    return f64x2.replace_lane(low, 1, 0);
  }
  v128.store(address, low);
  if (count == 2) return low;
  v128.store64_lane(address, high, 0, 16);
  return f64x2.add(low, f64x2.replace_lane(high, 1, 0));
}

/**
 * target[i] = source[i] − omega · (rightSide[i] + Σ_k weight[i][k] · source[i + offset[k]]) / weight[i][0], at the points
 * of one colour (0 or 1), or of both (2).
 *
 * Layout: the weights are [block][k][point in block], and `colours` holds that of each run's first point.
 */
export function storedRelax(
  runs: usize,
  runCount: i32,
  offsets: usize,
  offsetCount: i32,
  colours: usize,
  colour: i32,
  omega: f64,
  source: usize,
  rightSide: usize,
  target: usize,
): void {
  const offsetsEnd = offsets + ((<usize>offsetCount) << 2);
  for (let run = runs; run < runs + ((<usize>runCount) << 4); run += 16, colours += 4) {
    const own = load<i32>(colours);
    const scales = f64x2(colour == (own ^ 1) ? 0 : omega, colour == own ? 0 : omega);
    let point = load<usize>(run) << 3;
    let block = load<usize>(run, 8) << 3;
    const advance = load<usize>(run, 12) << 3;
    for (let left = load<i32>(run, 4); left > 0; left -= 4, point += 32, block += advance) {
      let low = v128.load(rightSide + point);
      let high = v128.load(rightSide + point, 16);
      const centre = source + point;
      for (let offset = offsets, weight = block; offset != offsetsEnd; offset += 4, weight += 32) {
        const at = centre + (load<usize>(offset) << 3);
        low = f64x2.add(low, f64x2.mul(v128.load(weight), v128.load(at)));
        high = f64x2.add(high, f64x2.mul(v128.load(weight, 16), v128.load(at, 16)));
      }
      low = f64x2.sub(v128.load(centre), f64x2.mul(f64x2.div(scales, v128.load(block)), low));
      high = f64x2.sub(v128.load(centre, 16), f64x2.mul(f64x2.div(scales, v128.load(block, 16)), high));
      inline.always(storeBlock(target + point, low, high, left));
    }
  }
}

/**
 * target[i] = weight[i][0] · target[i] + weight[i][1] · first[i] + weight[i][2] · second[i]
 *
 * Layout of the weights: [block][3][point in block].
 */
export function blend(runs: usize, runCount: i32, first: usize, second: usize, target: usize): void {
  for (let run = runs; run < runs + ((<usize>runCount) << 4); run += 16) {
    let point = load<usize>(run) << 3;
    let block = load<usize>(run, 8) << 3;
    const advance = load<usize>(run, 12) << 3;
    for (let left = load<i32>(run, 4); left > 0; left -= 4, point += 32, block += advance) {
      const low = inline.always(blendPair(block, target + point, first + point, second + point));
      const high = inline.always(blendPair(block + 16, target + point + 16, first + point + 16, second + point + 16));
      inline.always(storeBlock(target + point, low, high, left));
    }
  }
}

function blendPair(weights: usize, own: usize, first: usize, second: usize): v128 {
  return f64x2.add(
    f64x2.mul(v128.load(weights), v128.load(own)),
    f64x2.add(
      f64x2.mul(v128.load(weights, 32), v128.load(first)),
      f64x2.mul(v128.load(weights, 64), v128.load(second)),
    ),
  );
}

/**
 * target[i] += Σ_axis scale[i][axis] · Σ_{|k| ≤ reach} tap[|k|] · source[i + k · stride[axis]]
 *
 * Layout of `scales`: [block][axis][point in block].
 */
export function scaledDifferences(
  runs: usize,
  runCount: i32,
  strides: usize,
  dimension: i32,
  taps: usize,
  reach: i32,
  scales: usize,
  source: usize,
  target: usize,
): f64 {
  const centreTap = v128.load64_splat(taps);
  const tapsEnd = taps + ((<usize>reach) << 3);
  let total = f64x2.splat(0);
  for (let run = runs; run < runs + ((<usize>runCount) << 4); run += 16) {
    let point = load<usize>(run) << 3;
    let block = scales + (load<usize>(run, 8) << 3);
    const advance = load<usize>(run, 12) << 3;
    for (let left = load<i32>(run, 4); left > 0; left -= 4, point += 32, block += advance) {
      const centre = source + point;
      const centreLow = f64x2.mul(centreTap, v128.load(centre));
      const centreHigh = f64x2.mul(centreTap, v128.load(centre, 16));
      let low = v128.load(target + point);
      let high = v128.load(target + point, 16);
      for (let axis: usize = 0; axis < <usize>dimension; axis++) {
        const stride = load<usize>(strides + (axis << 2)) << 3;
        let differenceLow = centreLow;
        let differenceHigh = centreHigh;
        for (let tap = taps, distance = stride; tap != tapsEnd; tap += 8, distance += stride) {
          const weight = v128.load64_splat(tap, 8);
          const before = centre - distance;
          const after = centre + distance;
          differenceLow = f64x2.add(differenceLow, f64x2.mul(weight, f64x2.add(v128.load(before), v128.load(after))));
          differenceHigh = f64x2.add(
            differenceHigh,
            f64x2.mul(weight, f64x2.add(v128.load(before, 16), v128.load(after, 16))),
          );
        }
        low = f64x2.add(low, f64x2.mul(v128.load(block + (axis << 5)), differenceLow));
        high = f64x2.add(high, f64x2.mul(v128.load(block + (axis << 5), 16), differenceHigh));
      }
      total = f64x2.add(total, inline.always(storeBlock(target + point, low, high, left)));
    }
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}
